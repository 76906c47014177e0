// The table `string`.
requires "library.k"

module BUZZ-STRINGS
  imports BUZZ-LIBRARY

  syntax KItem ::= "installStrings"
  rule <k> installStrings
        => install(string.length, string.concat, string.sub, string.tostring, string.toint, string.tofloat) ... </k>

  syntax Native ::= "string.length" [token] | "string.concat" [token] | "string.sub" [token]
                  | "string.tostring" [token] | "string.toint" [token] | "string.tofloat" [token]
  rule <k> string.length(S:String) => lengthString(S) ... </k>
  rule <k> string.concat(A:String, B:String) => A +String B ... </k>
  rule <k> string.concat(A:String, B:String, C:Value, Vs:Values) => string.concat(A +String B, C, Vs) ... </k>
  rule <k> string.sub(S:String, From:Int) => string.sub(S, From, lengthString(S)) ... </k>
  rule <k> string.sub(S:String, From:Int, To:Int)
        => #if From <Int 0 orBool From >=Int lengthString(S) orBool To <Int From
           #then nil #else substrString(S, From, minInt(To, lengthString(S))) #fi ... </k>
  rule <k> string.tostring(N:Number) => printed(N, .Map) ... </k>

  // These two read as much of a number as there is, like C's strtol and strtof.
  rule <k> string.toint(S:String) => #let From = skip(S, 0, " \t\n\r\f") #in integerIn(S, From, signedDigits(S, From)) ... </k>
  rule <k> string.tofloat(S:String) => #let From = skip(S, 0, " \t\n\r\f") #in floatIn(S, From, mantissa(S, From)) ... </k>

  syntax Value ::= integerIn(String, from: Int, to: Int) [function] | floatIn(String, from: Int, to: Int) [function]
  rule integerIn(S, From, To) => wrap(String2Int(substrString(S, From, To))) requires hasDigit(S, From, To)
  rule integerIn(_, _, _) => nil [owise]
  rule floatIn(S, From, To) => String2Float(substrString(S, From, exponent(S, To)) +String "f") requires hasDigit(S, From, To)
  rule floatIn(_, _, _) => nil [owise]

  // Each gives the index after what it reads.
  syntax Int ::= skipOne(String, Int, among: String) [function] | skip(String, Int, among: String) [function]
               | signedDigits(String, Int) [function] | mantissa(String, Int) [function] | exponent(String, Int) [function]
  rule skipOne(S, At, Among) => At +Int flag(findChar(S, Among, At) ==Int At)
  rule skip(S, At, Among) => #if skipOne(S, At, Among) >Int At #then skip(S, At +Int 1, Among) #else At #fi
  rule signedDigits(S, At) => skip(S, skipOne(S, At, "+-"), "0123456789")
  rule mantissa(S, At) => skip(S, skipOne(S, signedDigits(S, At), "."), "0123456789")
  rule exponent(S, At) => signedDigits(S, At +Int 1)
    requires skipOne(S, At, "eE") >Int At andBool hasDigit(S, At, signedDigits(S, At +Int 1))
  rule exponent(_, At) => At [owise]

  syntax Bool ::= hasDigit(String, from: Int, to: Int) [function]
  rule hasDigit(S, From, To) => findChar(substrString(S, From, minInt(To, lengthString(S))), "0123456789", 0) >=Int 0
endmodule
