// Booleans, the equality of terms, and the conditional.
module SORT-BOOL
  syntax Bool [hook(BOOL.Bool)]
endmodule

module BOOL-SYNTAX
  imports SORT-BOOL

  syntax Bool ::= "true" [token]
                | "false" [token]
endmodule

module BOOL-COMMON
  imports BOOL-SYNTAX
  imports private BASIC-K

  syntax Bool ::= "notBool" Bool          [function, total, hook(BOOL.not), symbol(notBool_), group(boolOperation)]
                > Bool "andBool" Bool     [function, total, hook(BOOL.and), symbol(_andBool_), group(boolOperation), left]
                | Bool "andThenBool" Bool [function, total, hook(BOOL.andThen), symbol(_andThenBool_), group(boolOperation), left]
                | Bool "orBool" Bool      [function, total, hook(BOOL.or), symbol(_orBool_), group(boolOperation), left]
                | Bool "orElseBool" Bool  [function, total, hook(BOOL.orElse), symbol(_orElseBool_), group(boolOperation), left]
                | Bool "xorBool" Bool     [function, total, hook(BOOL.xor), symbol(_xorBool_), group(boolOperation), left]
                | Bool "impliesBool" Bool [function, total, hook(BOOL.implies), symbol(_impliesBool_), group(boolOperation), left]
                > left:
                  Bool "==Bool" Bool      [function, total, hook(BOOL.eq), symbol(_==Bool_)]
                | Bool "=/=Bool" Bool     [function, total, hook(BOOL.ne), symbol(_=/=Bool_)]
endmodule

module BOOL
  imports BOOL-COMMON
endmodule

module K-EQUAL-SYNTAX
  imports private BASIC-K
  imports private BOOL

  syntax Bool ::= left:
                  K "==K" K  [function, total, hook(KEQUAL.eq), symbol(_==K_), group(equalEqualK)]
                | K "=/=K" K [function, total, hook(KEQUAL.ne), symbol(_=/=K_), group(notEqualEqualK)]
  syntax priority equalEqualK notEqualEqualK > boolOperation

  // Only the branch that is taken is evaluated.
  syntax {Sort} Sort ::= "#if" Bool "#then" Sort "#else" Sort "#fi" [function, total, hook(KEQUAL.ite), symbol(ite)]
endmodule

module K-EQUAL
  imports K-EQUAL-SYNTAX
  imports private BOOL
endmodule
