// Expressions and guards: Tables 4, 5 and 6.
requires "configuration.k"

module LABS-EXPRESSIONS
  imports LABS-CONFIGURATION

  // ---- Table 4: the value of an expression for an agent, given the local and bound names ----

  syntax Value ::= value(Exp, Int, Map) [function]

  rule value(I:Int, _, _) => I
  rule value(id, Me, _) => Me
  rule value(local(X), _, X |-> V:Value _) => V
  rule value(bound(X), _, X |-> I:Int _) => I
  rule [[ value(attribute(X), Me, _) => V ]] <id> Me </id> <interface> ... X |-> V:Value ... </interface>
  rule [[ value(stigmergic(T, X), Me, _) => {Copy[X]}:>Value ]] <id> Me </id> <copies> ... T |-> Copy:Map ... </copies>
  rule [[ value(shared(X), _, _) => V ]] <environment> ... X |-> V:Value ... </environment>
  rule value(_:Place, _, _) => undef [owise]

  rule value(ofBound(P, X), _, X |-> Owner:Int _) => value(P, Owner, .Map)
  rule value(ofAgent(P, E, Source), Me, L) => valueOf(P, value(E, Me, L), Source)
  rule value(element(A, E, Source), Me, L) => elementOf(value(A, Me, L), value(E, Me, L), Source)

  rule value(A Op:Plus B, Me, L) => sum(Op, value(A, Me, L), value(B, Me, L))
  rule value(A Op:Product B, Me, L) => product(Op, value(A, Me, L), value(B, Me, L))
  rule value(divisor(E, Source), Me, L) => nonzero(value(E, Me, L), Source)
  rule value(abs(E), Me, L) => magnitude(value(E, Me, L))
  rule value(min(A, B), Me, L) => least(value(A, Me, L), value(B, Me, L))
  rule value(max(A, B), Me, L) => greatest(value(A, Me, L), value(B, Me, L))
  rule value([ A .. B ], Me, L) => anyFrom(value(A, Me, L), value(B, Me, L))
  rule value(if G then A else B, Me, L) => #if holds(G, Me, L) #then value(A, Me, L) #else value(B, Me, L) #fi

  syntax Value ::= valueOf(Place, Value, KItem) [function]
  rule [[ valueOf(P, Owner:Int, _) => value(P, Owner, .Map) ]] <id> Owner </id>
  rule valueOf(_, undef, _) => undef
  rule valueOf(_, Owner:Int, Source) => #failAt(Source, "there is no agent " +String Int2String(Owner)) [owise]

  syntax Value ::= elementOf(Value, Value, KItem) [function]
  rule elementOf(array(Vs), I:Int, Source) => {Vs[inside(I, size(Vs), Source)]}:>Value
  rule elementOf(_, _, _) => undef [owise]

  syntax Int ::= inside(Int, Int, KItem) [function]
  rule inside(I, Size, _) => I requires 0 <=Int I andBool I <Int Size
  rule inside(I, Size, Source)
    => #failAt(Source, "index " +String Int2String(I) +String " is outside an array of size " +String Int2String(Size)) [owise]

  // An operator gives `undef` if an operand is.
  syntax Value ::= sum(Plus, Value, Value) [function]
  rule sum(Op, I:Int, J:Int) => #calculate(Op, I, J)
  rule sum(_, _, _) => undef [owise]

  syntax Value ::= product(Product, Value, Value) [function]
  rule product(%, I:Int, J:Int) => I modInt J [priority(40)]
  rule product(Op:Times, I:Int, J:Int) => #calculate(Op, I, J)
  rule product(:, I:Int, J:Int) => (2 *Int I +Int #if I <Int 0 #then 0 -Int absInt(J) #else absInt(J) #fi) /Int (2 *Int J)
  rule product(_, _, _) => undef [owise]

  syntax Value ::= nonzero(Value, KItem) [function]
  rule nonzero(0, Source) => #failAt(Source, "division by zero")
  rule nonzero(V, _) => V [owise]

  syntax Value ::= magnitude(Value) [function]
                 | least(Value, Value) [function]
                 | greatest(Value, Value) [function]
                 | anyFrom(Value, Value) [function]
  rule magnitude(I:Int) => absInt(I)
  rule magnitude(_) => undef [owise]
  rule least(I:Int, J:Int) => minInt(I, J)
  rule least(_, _) => undef [owise]
  rule greatest(I:Int, J:Int) => maxInt(I, J)
  rule greatest(_, _) => undef [owise]
  rule anyFrom(I:Int, J:Int) => #chooseInt(I, J)
  rule anyFrom(_, _) => undef [owise]

  // ---- Table 5: satisfaction ----

  syntax Bool ::= holds(Exp, Int, Map) [function]
  rule holds(A and B, Me, L) => holds(A, Me, L) andThenBool holds(B, Me, L)
  rule holds(A or B, Me, L) => holds(A, Me, L) orElseBool holds(B, Me, L)
  rule holds(A Op:Relation B, Me, L) => compare(Op, value(A, Me, L), value(B, Me, L))
  rule holds(every(X, ids(I, End), G), Me, L) => firstWhere(false, X, I, End, G, Me, L) ==Int End
  rule holds(some(X, ids(I, End), G), Me, L) => firstWhere(true, X, I, End, G, Me, L) <Int End
  rule holds(G, Me, L) => compare(!=, value(G, Me, L), 0) [owise]

  syntax Bool ::= compare(Relation, Value, Value) [function]
  rule compare(=, I:Int, J:Int) => I ==Int J
  rule compare(!=, I:Int, J:Int) => I =/=Int J
  rule compare(Op:Order, I:Int, J:Int) => #compare(Op, I, J)
  rule compare(_, _, _) => false [owise]

  // The first id from I on for which the guard has the wanted truth, or End.
  syntax Int ::= firstWhere(Bool, Name, Int, Int, Exp, Int, Map) [function]
  rule firstWhere(Wanted, X, I, End, G, Me, L)
    => #if I ==Int End orElseBool (holds(G, Me, L[X <- I]) ==Bool Wanted)
       #then I #else firstWhere(Wanted, X, I +Int 1, End, G, Me, L) #fi

  // ---- Table 6: under a negation a guard is 1, 0 or, once it reads `undef`, neither ----

  rule value(B:Bool, _, _) => #bit(B)
  rule value(! G, Me, L) => compared(=, value(G, Me, L), 0)
  rule value(A Op:Relation B, Me, L) => compared(Op, value(A, Me, L), value(B, Me, L))
  rule value(A Op:Connective B, Me, L) => connected(compared(!=, value(A, Me, L), 0), Op, B, Me, L)

  syntax Value ::= compared(Relation, Value, Value) [function]
  rule compared(Op, I:Int, J:Int) => #bit(compare(Op, I, J))
  rule compared(_, _, _) => undef [owise]

  syntax Value ::= connected(Value, Connective, Exp, Int, Map) [function]
  rule connected(1, and, B, Me, L) => value(B, Me, L)
  rule connected(0, or, B, Me, L) => value(B, Me, L)
  rule connected(V, _, _, _, _) => V [owise]

  // ---- What a block can ask about the other agents ----

  rule value(every(X, Ids, G), Me, L) => #bit(holds(every(X, Ids, G), Me, L))
  rule value(some(X, Ids, G), Me, L) => #bit(holds(some(X, Ids, G), Me, L))
  rule value(howMany(X, Ids, G), Me, L) => size(those(X, Ids, G, Me, L))
  rule value(picked(E, Ids, G), Me, L) => picks(value(E, Me, L), those(partner, Ids, G, Me, L), .List)

  syntax Set ::= those(Name, Ids, Exp, Int, Map) [function]
  rule those(_, ids(End, End), _, _, _) => .Set
  rule those(X, ids(I, End), G, Me, L)
    => #if holds(G, Me, L[X <- I]) #then SetItem(I) #else .Set #fi those(X, ids(I +Int 1, End), G, Me, L) [owise]

  syntax Value ::= picks(Value, Set, List) [function]
  rule picks(0, _, Picked) => array(Picked)
  rule picks(N:Int, Free, Picked)
    => #let I = #chooseMember(Free) #in picks(N -Int 1, Free -Set SetItem(I), Picked ListItem(I))
    requires 0 <Int N andBool N <=Int size(Free)
  rule picks(_, _, _) => undef [owise]

  // ---- Table 4: the keys, or tuples, that an expression names ----

  syntax Set ::= keysOf(Exp) [function] | keysOfAll(List) [function]
  rule keysOf(stigmergic(T, _)) => SetItem(T)
  rule keysOf(E) => keysOfAll(operands(E)) [owise]
  rule keysOfAll(.List) => .Set
  rule keysOfAll(ListItem(E:Exp) Es) => keysOf(E) |Set keysOfAll(Es)

  syntax List ::= operands(Exp) [function]
  rule operands(A _:Product B) => ListItem(A) ListItem(B)
  rule operands(A _:Plus B) => ListItem(A) ListItem(B)
  rule operands(A _:Relation B) => ListItem(A) ListItem(B)
  rule operands(A _:Connective B) => ListItem(A) ListItem(B)
  rule operands(min(A, B)) => ListItem(A) ListItem(B)
  rule operands(max(A, B)) => ListItem(A) ListItem(B)
  rule operands([ A .. B ]) => ListItem(A) ListItem(B)
  rule operands(if G then A else B) => ListItem(G) ListItem(A) ListItem(B)
  rule operands(! G) => ListItem(G)
  rule operands(abs(E)) => ListItem(E)
  rule operands(divisor(E, _)) => ListItem(E)
  rule operands(element(A, E, _)) => ListItem(A) ListItem(E)
  rule operands(ofBound(P, _)) => ListItem(P)
  rule operands(ofAgent(P, E, _)) => ListItem(P) ListItem(E)
  rule operands(every(_, _, G)) => ListItem(G)
  rule operands(some(_, _, G)) => ListItem(G)
  rule operands(howMany(_, _, G)) => ListItem(G)
  rule operands(picked(E, _, G)) => ListItem(E) ListItem(G)
  rule operands(_) => .List [owise]
endmodule
