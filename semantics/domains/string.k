// Strings, string buffers and identifiers. A string is a sequence of bytes, indexed from 0.
module STRING-SYNTAX
  syntax String [hook(STRING.String)]
  syntax String ::= r"[\\\"]([^\\\"\\\\\\r\\n]|[\\\\]([\\\"\\\\fnrt]|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}))*[\\\"]" [token]
endmodule

module STRING-COMMON
  imports STRING-SYNTAX
  imports private BOOL
  imports private INT
  imports private FLOAT-SYNTAX
  imports private K-EQUAL

  syntax String ::= String "+String" String [function, total, hook(STRING.concat), left]
  syntax Int ::= lengthString(String)       [function, total, hook(STRING.length)]

  // From `startIndex` up to, but not including, `endIndex`.
  syntax String ::= substrString(String, startIndex: Int, endIndex: Int) [function, total, hook(STRING.substr)]

  syntax Bool ::= String "==String" String  [function, total, hook(STRING.eq)]
                | String "=/=String" String [function, total, hook(STRING.ne)]
                | String "<String" String   [function, total, hook(STRING.lt)]
                | String "<=String" String  [function, total, hook(STRING.le)]
                | String ">String" String   [function, total, hook(STRING.gt)]
                | String ">=String" String  [function, total, hook(STRING.ge)]

  // The first place at or after `index`, or with `r` the last at or before it, or else -1.
  syntax Int ::= findString(haystack: String, needle: String, index: Int)  [function, hook(STRING.find)]
               | rfindString(haystack: String, needle: String, index: Int) [function, hook(STRING.rfind)]
               | findChar(haystack: String, needles: String, index: Int)   [function, hook(STRING.findChar)]
               | rfindChar(haystack: String, needles: String, index: Int)  [function, hook(STRING.rfindChar)]

  // Occurrences are taken from the left, and do not overlap.
  syntax Int ::= countAllOccurrences(haystack: String, needle: String) [function, total, hook(STRING.countAllOccurrences)]
  syntax String ::= replaceFirst(haystack: String, needle: String, replacement: String)        [function, total, hook(STRING.replaceFirst)]
                  | replaceAll(haystack: String, needle: String, replacement: String)          [function, total, hook(STRING.replaceAll)]
                  | replace(haystack: String, needle: String, replacement: String, times: Int) [function, hook(STRING.replace)]

  syntax String ::= chrChar(Int)                        [function, hook(STRING.chr)]
                  | Bool2String(Bool)                   [function, total, hook(STRING.bool2string)]
                  | Int2String(Int)                     [function, total, hook(STRING.int2string)]
                  | Base2String(Int, base: Int)         [function, hook(STRING.base2string)]
                  | Float2String(Float)                 [function, total, hook(STRING.float2string)]
                  // The format is printf's, with one conversion such as `%.3f` or `%g`.
                  | Float2String(Float, format: String) [function, hook(STRING.floatFormat), symbol(FloatFormat)]
  syntax Int ::= ordChar(String)                [function, hook(STRING.ord)]
               | String2Int(String)             [function, hook(STRING.string2int)]
               | String2Base(String, base: Int) [function, hook(STRING.string2base)]
  syntax Bool ::= String2Bool(String)   [function, hook(STRING.string2bool)]
  syntax Float ::= String2Float(String) [function, hook(STRING.string2float)]

  syntax String ::= "newUUID" [function, impure, hook(STRING.uuid)]

  // Declared by K, but run by none of its backends. Calling one is an error.
  syntax String ::= categoryChar(String)       [function, hook(STRING.category)]
                  | directionalityChar(String) [function, hook(STRING.directionality)]
endmodule

module STRING
  imports STRING-COMMON
endmodule

// Appending to a string that nothing else holds is just as cheap, so new rules need no buffers.
module STRING-BUFFER-HOOKED
  imports STRING
  imports private BASIC-K

  syntax StringBuffer [hook(BUFFER.StringBuffer)]
  syntax StringBuffer ::= ".StringBuffer"               [function, total, hook(BUFFER.empty)]
                        | StringBuffer "+String" String [function, total, hook(BUFFER.concat), avoid]
  syntax String ::= StringBuffer2String(StringBuffer)   [function, total, hook(BUFFER.toString)]
endmodule

module STRING-BUFFER
  imports STRING-BUFFER-HOOKED
endmodule

// Only programs can spell an identifier: in a rule it would be taken for a variable.
module ID-SYNTAX
  syntax Id [token]
endmodule

module ID-SYNTAX-PROGRAM-PARSING
  imports ID-SYNTAX
  imports BUILTIN-ID-TOKENS

  syntax Id ::= r"[A-Za-z_][A-Za-z0-9_]*" [token, prec(1)]
              | #LowerId [token]
              | #UpperId [token]
endmodule

module ID-COMMON
  imports ID-SYNTAX
  imports private STRING

  syntax String ::= Id2String(Id) [function, total, hook(STRING.token2string)]
  syntax Id ::= String2Id(String) [function, total, hook(STRING.string2token)]
  syntax Id ::= freshId(Int)      [function, total, hook(STRING.freshToken), freshGenerator, private]
endmodule

module ID
  imports ID-COMMON
endmodule
