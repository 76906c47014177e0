// Substitution that avoids capture. A production with the `binder` attribute binds its first
// argument, a `KVar`, in its last.
module KVAR-SYNTAX
  syntax KVar [token, hook(KVAR.KVar)]
endmodule

module KVAR-SYNTAX-PROGRAM-PARSING
  imports KVAR-SYNTAX
  imports BUILTIN-ID-TOKENS

  syntax KVar ::= r"[A-Za-z_][A-Za-z0-9_]*" [token, prec(1)]
                | #LowerId [token]
                | #UpperId [token]
endmodule

module KVAR-COMMON
  imports KVAR-SYNTAX
  imports private STRING

  syntax KVar ::= String2KVar(String) [function, total, hook(STRING.string2token)]
  syntax KVar ::= freshKVar(Int)      [function, total, hook(STRING.freshToken), freshGenerator, private]
endmodule

module KVAR
  imports KVAR-COMMON
endmodule

module SUBSTITUTION
  imports KVAR
  imports private MAP

  // `Term[Value / Variable]`, and all the entries of a map at once.
  syntax {Sort} Sort ::= Sort "[" KItem "/" KItem "]" [function, hook(SUBSTITUTION.substOne)]
                       | Sort "[" Map "]"             [function, hook(SUBSTITUTION.substMany)]
endmodule
