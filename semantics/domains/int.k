// Integers of any size.

// For languages with a minus operator, in which `1 -2` must not be two numbers.
module UNSIGNED-INT-SYNTAX
  syntax Int [hook(INT.Int)]
  syntax Int ::= r"[0-9]+" [token, prec(2), prefer]
endmodule

module INT-SYNTAX
  imports UNSIGNED-INT-SYNTAX

  syntax Int ::= r"[\\+\\-]?[0-9]+" [token, prec(2), prefer]
endmodule

module INT-COMMON
  imports INT-SYNTAX
  imports private BOOL

  // `/Int` rounds towards zero and `%Int` is its remainder. `modInt` is never negative, and `divInt`
  // is its quotient. The bitwise operators see a two's complement without end.
  syntax Int ::= "~Int" Int          [function, total, hook(INT.not), symbol(~Int_)]
               > left:
                 Int "^Int" Int      [function, hook(INT.pow), symbol(_^Int_)]
               | Int "^%Int" Int Int [function, hook(INT.powmod), symbol(_^%Int__)]
               > left:
                 Int "*Int" Int      [function, total, hook(INT.mul), symbol(_*Int_)]
               | Int "/Int" Int      [function, hook(INT.tdiv), symbol(_/Int_)]
               | Int "%Int" Int      [function, hook(INT.tmod), symbol(_%Int_)]
               | Int "divInt" Int    [function, hook(INT.ediv), symbol(_divInt_)]
               | Int "modInt" Int    [function, hook(INT.emod), symbol(_modInt_)]
               > left:
                 Int "+Int" Int      [function, total, hook(INT.add), symbol(_+Int_)]
               | Int "-Int" Int      [function, total, hook(INT.sub), symbol(_-Int_)]
               > left:
                 Int "<<Int" Int     [function, hook(INT.shl), symbol(_<<Int_)]
               | Int ">>Int" Int     [function, hook(INT.shr), symbol(_>>Int_)]
               > Int "&Int" Int      [function, total, hook(INT.and), symbol(_&Int_), left]
               > Int "xorInt" Int    [function, total, hook(INT.xor), symbol(_xorInt_), left]
               > Int "|Int" Int      [function, total, hook(INT.or), symbol(_|Int_), left]

  syntax Bool ::= Int "==Int" Int      [function, total, hook(INT.eq), symbol(_==Int_)]
                | Int "=/=Int" Int     [function, total, hook(INT.ne), symbol(_=/=Int_)]
                | Int "<Int" Int       [function, total, hook(INT.lt), symbol(_<Int_)]
                | Int "<=Int" Int      [function, total, hook(INT.le), symbol(_<=Int_)]
                | Int ">Int" Int       [function, total, hook(INT.gt), symbol(_>Int_)]
                | Int ">=Int" Int      [function, total, hook(INT.ge), symbol(_>=Int_)]
                | Int "dividesInt" Int [function, hook(INT.divides)]

  syntax Int ::= absInt(Int)      [function, total, hook(INT.abs)]
               | minInt(Int, Int) [function, total, hook(INT.min)]
               | maxInt(Int, Int) [function, total, hook(INT.max)]
               | log2Int(Int)     [function, hook(INT.log2)]

  // `length` bits from bit `index` up, read as unsigned or as signed.
  syntax Int ::= bitRangeInt(Int, index: Int, length: Int)           [function, hook(INT.bitRange)]
               | signExtendBitRangeInt(Int, index: Int, length: Int) [function, hook(INT.signExtendBitRange)]

  // A pseudo-random natural number below the argument. A search cannot follow it: see CHOICE.
  syntax Int ::= randInt(Int) [function, impure, hook(INT.rand)]
  syntax K ::= srandInt(Int)  [function, impure, hook(INT.srand)]
endmodule

module INT
  imports INT-COMMON
  imports private BOOL
  imports private K-EQUAL

  syntax Int ::= freshInt(Int) [function, total, hook(INT.fresh), freshGenerator, private]
endmodule
