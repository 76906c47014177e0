// Exact fractions. A whole one is an `Int`.
module RAT-SYNTAX
  imports INT-SYNTAX
  imports private BOOL
  imports private FLOAT-SYNTAX

  syntax Rat ::= Int
  syntax Rat ::= Rat "^Rat" Int [function, total, symbol(_^Rat_)]
               > left:
                 Rat "*Rat" Rat [function, total, symbol(_*Rat_)]
               | Rat "/Rat" Rat [function, symbol(_/Rat_)]
               > left:
                 Rat "+Rat" Rat [function, total, symbol(_+Rat_)]
               | Rat "-Rat" Rat [function, total, symbol(_-Rat_)]

  syntax Bool ::= Rat "==Rat" Rat  [function, total, symbol(_==Rat_)]
                | Rat "=/=Rat" Rat [function, total, symbol(_=/=Rat_)]
                | Rat "<Rat" Rat   [function, total, symbol(_<Rat_)]
                | Rat "<=Rat" Rat  [function, total, symbol(_<=Rat_)]
                | Rat ">Rat" Rat   [function, total, symbol(_>Rat_)]
                | Rat ">=Rat" Rat  [function, total, symbol(_>=Rat_)]

  syntax Rat ::= minRat(Rat, Rat) [function, total, symbol(minRat)]
               | maxRat(Rat, Rat) [function, total, symbol(maxRat)]

  syntax Float ::= Rat2Float(Rat, precision: Int, exponentBits: Int) [function]
endmodule

module RAT-COMMON
  imports RAT-SYNTAX

  // Always in lowest terms, with a denominator above 1, so that equal fractions are equal terms.
  syntax Rat ::= "<" Int "," Int ">Rat" [format(%2 /Rat %4)]
endmodule

module RAT
  imports RAT-SYNTAX
  imports private RAT-COMMON
  imports private BOOL
  imports private INT
  imports private FLOAT-SYNTAX
  imports private K-EQUAL

  syntax Int ::= gcdInt(Int, Int) [function, hook(INT.gcd)]

  syntax Int ::= #over(Rat)  [function, total, private]
               | #under(Rat) [function, total, private]
  rule #over(< N, _ >Rat) => N
  rule #over(N:Int) => N
  rule #under(< _, D >Rat) => D
  rule #under(_:Int) => 1

  syntax Rat ::= #fraction(Int, Int) [function, private]
  rule #fraction(N, D) => N /Int D requires N %Int D ==Int 0
  rule #fraction(N, D) => #fraction(0 -Int N, 0 -Int D) requires D <Int 0
  rule #fraction(N, D) => < N /Int gcdInt(N, D), D /Int gcdInt(N, D) >Rat [owise]

  // Most numbers are whole.
  rule I:Int +Rat J:Int => I +Int J [priority(40)]
  rule I:Int -Rat J:Int => I -Int J [priority(40)]
  rule I:Int *Rat J:Int => I *Int J [priority(40)]

  rule A +Rat B => #fraction(#over(A) *Int #under(B) +Int #over(B) *Int #under(A), #under(A) *Int #under(B))
  rule A -Rat B => #fraction(#over(A) *Int #under(B) -Int #over(B) *Int #under(A), #under(A) *Int #under(B))
  rule A *Rat B => #fraction(#over(A) *Int #over(B), #under(A) *Int #under(B))
  rule A /Rat B => #fraction(#over(A) *Int #under(B), #under(A) *Int #over(B)) requires #over(B) =/=Int 0

  rule A ^Rat N => #fraction(#over(A) ^Int N, #under(A) ^Int N) requires N >=Int 0
  rule A ^Rat N => (1 /Rat A) ^Rat (0 -Int N) requires N <Int 0 andBool A =/=K 0
  // K defines every power of zero but the zeroth as zero.
  rule 0 ^Rat N => 0 requires N <Int 0

  rule A ==Rat B => A ==K B
  rule A =/=Rat B => A =/=K B
  rule A <Rat B => #over(A -Rat B) <Int 0
  rule A <=Rat B => #over(A -Rat B) <=Int 0
  rule A >Rat B => #over(A -Rat B) >Int 0
  rule A >=Rat B => #over(A -Rat B) >=Int 0

  rule minRat(A, B) => #if A <=Rat B #then A #else B #fi
  rule maxRat(A, B) => #if A >=Rat B #then A #else B #fi

  syntax Float ::= #Rat2Float(Int, Int, Int, Int) [function, hook(FLOAT.rat2float), private]
  rule Rat2Float(A, Precision, ExponentBits) => #Rat2Float(#over(A), #under(A), Precision, ExponentBits)
endmodule

module RAT-KORE imports RAT endmodule
module RAT-SYMBOLIC imports RAT endmodule
