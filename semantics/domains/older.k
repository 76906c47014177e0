// What K 4 and K 5 gave a definition without being asked. karst adds these modules to one that
// cannot be read without them, and warns.
module K5-BUILTINS
  imports BOOL
  imports K-EQUAL
  imports INT
  imports STRING
  imports LIST
  imports SET
  imports MAP
  imports K-REFLECTION

  // The token of the sort that the first argument names.
  syntax KItem ::= #parseToken(String, String) [function, hook(STRING.parseToken), deprecated]

  // These give way to a definition's own. A label is a string here, so two can be compared.
  syntax KItem ::= getKLabel(K)  [function, hook(KREFLECTION.getKLabel), avoid]
  syntax Bool ::= #isConcrete(K) [function, hook(KREFLECTION.isConcrete), avoid]
                | #isVariable(K) [function, hook(KREFLECTION.isVariable), avoid]

  // These need K's tool chain. Calling one is an error.
  syntax {Sort} Sort ::= #parseKORE(String)               [function, hook(KREFLECTION.parseKORE), avoid]
  syntax KItem ::= #parse(String, String)                 [function, hook(IO.parse), avoid]
                 | #parseInModule(String, String, String) [function, hook(IO.parseInModule), avoid]
endmodule

// K 4's machine integers, whose width is part of the value: `mi(Width, Unsigned)`.
module K4-MINT
  imports BOOL
  imports INT
  imports LIST

  syntax MInt ::= mi(Int, Int) [deprecated]
  rule mi(W, V => V modInt (1 <<Int W)) requires uoverflowMInt(W, V) [anywhere]

  syntax Int ::= bitwidthMInt(MInt) [function] | uvalueMInt(MInt) [function] | svalueMInt(MInt) [function]
  rule bitwidthMInt(mi(W, _)) => W
  rule uvalueMInt(mi(_, V)) => V
  rule svalueMInt(mi(W, V)) => signExtendBitRangeInt(V, 0, W)

  syntax Int ::= sminMInt(Int) [function] | smaxMInt(Int) [function]
               | uminMInt(Int) [function] | umaxMInt(Int) [function]
  rule sminMInt(W) => -1 -Int smaxMInt(W)
  rule smaxMInt(W) => umaxMInt(W -Int 1)
  rule uminMInt(_) => 0
  rule umaxMInt(W) => 2 ^Int W -Int 1

  syntax Bool ::= soverflowMInt(Int, Int) [function] | uoverflowMInt(Int, Int) [function]
                | zeroMInt(MInt) [function]
  rule soverflowMInt(W, V) => V =/=Int signExtendBitRangeInt(V, 0, W)
  rule uoverflowMInt(W, V) => V >>Int W =/=Int 0
  rule zeroMInt(mi(_, V)) => V ==Int 0

  syntax MInt ::= addMInt(MInt, MInt) [function]  | subMInt(MInt, MInt) [function]
                | mulMInt(MInt, MInt) [function]  | udivMInt(MInt, MInt) [function]
                | uremMInt(MInt, MInt) [function] | andMInt(MInt, MInt) [function]
                | orMInt(MInt, MInt) [function]   | xorMInt(MInt, MInt) [function]
                | shlMInt(MInt, Int) [function]   | lshrMInt(MInt, Int) [function]
                | ashrMInt(MInt, Int) [function]
  rule addMInt(mi(W, A), mi(W, B))  => mi(W, A +Int B)
  rule subMInt(mi(W, A), mi(W, B))  => mi(W, A -Int B)
  rule mulMInt(mi(W, A), mi(W, B))  => mi(W, A *Int B)
  rule udivMInt(mi(W, A), mi(W, B)) => mi(W, A /Int B)
  rule uremMInt(mi(W, A), mi(W, B)) => mi(W, A %Int B)
  rule andMInt(mi(W, A), mi(W, B))  => mi(W, A &Int B)
  rule orMInt(mi(W, A), mi(W, B))   => mi(W, A |Int B)
  rule xorMInt(mi(W, A), mi(W, B))  => mi(W, A xorInt B)
  rule shlMInt(mi(W, A), N)         => mi(W, A <<Int N)
  rule lshrMInt(mi(W, A), N)        => mi(W, A >>Int N)
  rule ashrMInt(A, N)               => mi(bitwidthMInt(A), svalueMInt(A) >>Int N)

  syntax Bool ::= eqMInt(MInt, MInt) [function]  | neMInt(MInt, MInt) [function]
                | ultMInt(MInt, MInt) [function] | uleMInt(MInt, MInt) [function]
                | ugtMInt(MInt, MInt) [function] | ugeMInt(MInt, MInt) [function]
                | sltMInt(MInt, MInt) [function] | sleMInt(MInt, MInt) [function]
                | sgtMInt(MInt, MInt) [function] | sgeMInt(MInt, MInt) [function]
  rule eqMInt(mi(W, A), mi(W, B))  => A ==Int B
  rule neMInt(A, B)                => notBool eqMInt(A, B)
  rule ultMInt(mi(W, A), mi(W, B)) => A <Int B
  rule uleMInt(A, B)               => notBool ultMInt(B, A)
  rule ugtMInt(A, B)               => ultMInt(B, A)
  rule ugeMInt(A, B)               => uleMInt(B, A)
  rule sltMInt(A, B)               => svalueMInt(A) <Int svalueMInt(B)
  rule sleMInt(A, B)               => notBool sltMInt(B, A)
  rule sgtMInt(A, B)               => sltMInt(B, A)
  rule sgeMInt(A, B)               => sleMInt(B, A)

  // Bit 0 is the most significant, and the end of a range is not in it.
  syntax MInt ::= concatenateMInt(MInt, MInt) [function] | extractMInt(MInt, Int, Int) [function]
  rule concatenateMInt(mi(W, High), mi(V, Low)) => mi(W +Int V, (High <<Int V) |Int Low)
  rule extractMInt(mi(W, A), Start, End) => mi(End -Int Start, A >>Int (W -Int End))

  // These give a list of the result and of whether it overflowed.
  syntax List ::= saddMInt(MInt, MInt) [function] | uaddMInt(MInt, MInt) [function]
                | ssubMInt(MInt, MInt) [function] | usubMInt(MInt, MInt) [function]
                | smulMInt(MInt, MInt) [function] | umulMInt(MInt, MInt) [function]
                | sdivMInt(MInt, MInt) [function]
                | #signed(MInt, Int) [function, private] | #unsigned(MInt, Int) [function, private]
  rule saddMInt(A, B) => #signed(A, svalueMInt(A) +Int svalueMInt(B))
  rule ssubMInt(A, B) => #signed(A, svalueMInt(A) -Int svalueMInt(B))
  rule smulMInt(A, B) => #signed(A, svalueMInt(A) *Int svalueMInt(B))
  rule sdivMInt(A, B) => #signed(A, svalueMInt(A) /Int svalueMInt(B))
  rule uaddMInt(A, B) => #unsigned(A, uvalueMInt(A) +Int uvalueMInt(B))
  rule usubMInt(A, B) => #unsigned(A, uvalueMInt(A) -Int uvalueMInt(B))
  rule umulMInt(A, B) => #unsigned(A, uvalueMInt(A) *Int uvalueMInt(B))
  rule #signed(mi(W, _), V)   => ListItem(mi(W, V)) ListItem(soverflowMInt(W, V))
  rule #unsigned(mi(W, _), V) => ListItem(mi(W, V)) ListItem(uoverflowMInt(W, V))

  syntax List ::= sremMInt(MInt, MInt) [function]
  rule sremMInt(A, B)
    => ListItem(mi(bitwidthMInt(A), svalueMInt(A) %Int svalueMInt(B))) ListItem(overflowMInt(sdivMInt(A, B)))

  syntax MInt ::= miMInt(List) [function]
  syntax Bool ::= overflowMInt(List) [function]
  rule miMInt(Pair) => {Pair[0]}:>MInt
  rule overflowMInt(Pair) => {Pair[1]}:>Bool
endmodule
