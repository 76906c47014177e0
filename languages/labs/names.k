// Checks the expressions of a file, and resolves their names.
requires "expressions.k"
requires "parameters.k"

module LABS-NAMES
  imports LABS-GRAMMAR
  imports LABS-EXPRESSIONS
  imports PARAMETERS

  // What a name stands for, and how many indices it takes.
  syntax Meaning ::= variable(Exp, Int)

  // Where an expression stands, the local and bound names there, and the text around it.
  syntax Scope ::= scope(Setting, Map, KItem)
  syntax Setting ::= Constant | Acting | Observing
  syntax Constant ::= "inSize" | "inInitialiser"
  syntax Acting ::= "inGuard" | "inAssignment"
  syntax Observing ::= "inLink" | "inProperty"

  // ---- Conditions ----

  syntax Exp ::= condition(Predicate, Scope) [function]
  rule condition(B:Bool, _) => B
  rule condition(! G, S) => ! condition(G, S)
  rule condition(A Op:Connective B, S) => condition(A, S) Op condition(B, S)
  rule condition(A Op:Relation B, S) => number(A, S) Op number(B, S)
  rule condition(parenthesised(G:Exp), S) => condition(G, S)
  rule condition(forall Type:Title X:Name , P:Predicate, S) => every(X, idsOf(Type, S), condition(P, binding(X, S)))
  rule condition(exists Type:Title X:Name , P:Predicate, S) => some(X, idsOf(Type, S), condition(P, binding(X, S)))
  rule condition(Q:Quantifier Type:Title X:Name P:Predicate, S) => condition(Q Type X , P, S)
  rule condition(E:Exp, S) => number(E, S) [owise]

  syntax Scope ::= binding(Name, Scope) [function]
  rule binding(X, scope(Where, Names, Text)) => scope(Where, Names[X <- variable(bound(X), 0)], Text)

  syntax Ids ::= idsOf(Title, Scope) [function]
  rule [[ idsOf(Type, _) => Ids ]] <typeName> Type </typeName> <ids> Ids </ids>
  rule idsOf(Type, scope(_, _, Text)) => #rejectPart(Text, Type, "there is no agent type " +String quoted(Type)) [owise]

  // ---- Numbers ----

  syntax Exp ::= number(Exp, Scope) [function]
  rule number(I:Int, _) => I
  rule number(X:Extern, S) => externValue(X, S)
  rule number(parenthesised(E:Exp), S) => number(E, S)
  rule number(- E, S) => folded(0 - number(E, S))
  rule number(abs(E), S) => abs(number(E, S))
  rule number(min(A, B), S) => min(number(A, S), number(B, S))
  rule number(max(A, B), S) => max(number(A, S), number(B, S))
  rule number(if G then A else B, S) => if condition(G, S) then number(A, S) else number(B, S)

  rule number(A Op:Plus B, S) => number(absorb(A, plus(Op, B), S), S) requires reachesOn(A, S) [priority(40)]
  rule number(A Op:Product B, S) => number(absorb(A, times(Op, B), S), S) requires reachesOn(A, S) [priority(40)]
  rule number(A * B, S) => folded(number(A, S) * number(B, S)) [priority(45)]
  rule number((A Op:Product B) #as Source, S) => folded(number(A, S) Op checkedDivisor(number(B, S), Source))
  rule number(A Op:Plus B, S) => folded(number(A, S) Op number(B, S))

  rule number([ A .. B ], scope(inAssignment, _, _) #as S) => [ number(A, S) .. number(B, S) ] [priority(40)]
  rule number([ _ .. _ ] #as E, _) => #reject(E, "`[a..b]` can only stand in an assignment")
  rule number($ F ( _ ) #as E, _) => #reject(E, "`$" +String text(F) +String "` is a call into C, which karst cannot run")
  rule number(E, scope(_, _, Text)) => #rejectPart(Text, E, "expected a number, but this is a condition") [owise]

  syntax Exp ::= folded(Exp) [function]
  rule folded(I:Int Op:Plus J:Int) => {sum(Op, I, J)}:>Int
  rule folded(I:Int Op:Product J:Int) => {product(Op, I, J)}:>Int
  rule folded(E) => E [owise]

  syntax Exp ::= checkedDivisor(Exp, Exp) [function]
  rule checkedDivisor(I:Int, _) => I requires I =/=Int 0
  rule checkedDivisor(E, Source) => divisor(E, Source) [owise]

  syntax Int ::= externValue(Extern, Scope) [function]
  rule [[ externValue(X, scope(_, _, Text)) => #rejectPart(Text, X, quoted(X) +String " is not declared in `extern`") ]]
       <declared> Declared </declared> requires notBool X in Declared [priority(40)]
  rule [[ externValue(X, _) => {Given[parameterOf(X)]}:>Int ]] <externs> Given </externs> requires parameterOf(X) in_keys(Given)
  rule externValue(X, scope(_, _, Text))
    => #rejectPart(Text, X, quoted(X) +String " has no value: give it one with `-c " +String parameterOf(X) +String "=...`") [owise]

  syntax String ::= parameterOf(Extern) [function]
  rule parameterOf(X) => substrString(text(X), 1, lengthString(text(X)))

  // A size or a count.
  syntax Int ::= constant(Exp, KItem) [function]
  rule constant(E, Text) => {value(number(E, scope(inSize, .Map, Text)), 0, .Map)}:>Int

  // ---- `else`, and in a process `of`, take all the arithmetic to their right ----

  syntax Bool ::= reachesOn(Exp, Scope) [function]
  rule reachesOn(if _ then _ else _, _) => true
  rule reachesOn(_ of _, scope(_:Acting, _, _)) => true
  rule reachesOn(- E, S) => reachesOn(E, S)
  rule reachesOn(A _:Plus B, S) => reachesOn(A, S) orBool reachesOn(B, S)
  rule reachesOn(A _:Product B, S) => reachesOn(A, S) orBool reachesOn(B, S)
  rule reachesOn(_, _) => false [owise]

  // Moves an operator and its right operand into the first open part of an expression.
  syntax Tail ::= plus(Plus, Exp) | times(Product, Exp)
  syntax Exp ::= absorb(Exp, Tail, Scope) [function] | followedBy(Exp, Tail) [function]
  rule absorb(if G then A else B, Tail, _) => if G then A else followedBy(B, Tail)
  rule absorb(F of E, Tail, _) => F of followedBy(E, Tail)
  rule absorb(- E, Tail, S) => - absorb(E, Tail, S)
  rule absorb(A Op:Plus B, Tail, S) => #if reachesOn(A, S) #then absorb(absorb(A, plus(Op, B), S), Tail, S) #else A Op absorb(B, Tail, S) #fi
  rule absorb(A Op:Product B, Tail, S) => #if reachesOn(A, S) #then absorb(absorb(A, times(Op, B), S), Tail, S) #else A Op absorb(B, Tail, S) #fi
  rule followedBy(A, plus(Op, B)) => A Op B
  rule followedBy(A, times(Op, B)) => A Op B

  // ---- Variables ----

  rule number(F:Feature, S) => indexed(unowned(placeOf(F, S), F, S), F, S)
  rule number((F:Feature of Owner) #as E, S) => indexed(owned(placeOf(F, S), Owner, E, S), F, S)

  syntax Exp ::= placeOf(Feature, Scope) [function]
  rule placeOf(id, scope(inSize, _, Text)) => #rejectPart(Text, id, "only an agent has an `id`, so this must be a constant")
  rule placeOf(id, _) => id [owise]
  rule placeOf(V:Variable, scope(_:Constant, _, Text))
    => #rejectPart(Text, nameOf(V), "this must be a constant, so it cannot read " +String quoted(nameOf(V)))
  rule placeOf(V:Variable, S) => withDimensions(meaning(nameOf(V), S), V, S) [owise]

  syntax Meaning ::= meaning(Name, Scope) [function]
  rule meaning(X, scope(_, X |-> M:Meaning _, _)) => M [priority(40)]
  rule [[ meaning(X, _) => M ]] <variables> ... X |-> M:Meaning ... </variables>
  rule [[ meaning(X, scope(_, Names, Text))
       => #rejectPart(Text, X, "undefined variable " +String quoted(X)
                               +String #didYouMean(text(X), texts(keys_list(Names) keys_list(Variables)))) ]]
       <variables> Variables </variables> [owise]

  syntax List ::= texts(List) [function]
  rule texts(.List) => .List
  rule texts(ListItem(W:Word) Ws) => ListItem(text(W)) texts(Ws)

  syntax Exp ::= withDimensions(Meaning, Variable, Scope) [function]
  rule withDimensions(variable(P, N), V, _) => P requires N ==Int size(indicesOf(V))
  rule withDimensions(variable(_, N), V, scope(_, _, Text))
    => #rejectPart(Text, V, quoted(nameOf(V)) +String " takes " +String #counted(N, "index", "indices")
                            +String ", not " +String Int2String(size(indicesOf(V)))) [owise]

  syntax Exp ::= indexed(Exp, Feature, Scope) [function] | elements(Exp, List, Feature, Scope) [function]
  rule indexed(A, F, S) => elements(A, indicesOf(F), F, S)
  rule elements(A, .List, _, _) => A
  rule elements(A, ListItem(E:Exp) Es, F, S) => elements(element(A, number(E, S), F), Es, F, S)

  syntax Name ::= nameOf(Variable) [function]
  rule nameOf(X:Name) => X
  rule nameOf(X:Name [ _:Exps ]) => X

  syntax List ::= indicesOf(Feature) [function] | listed(Exps) [function]
  rule indicesOf(_:Name [ Es:Exps ]) => listed(Es)
  rule indicesOf(_) => .List [owise]
  rule listed(.Exps) => .List
  rule listed(E:Exp, Es:Exps) => ListItem(E) listed(Es)

  // ---- Owners ----

  syntax Bool ::= isPersonal(Exp) [function]
  rule isPersonal(id) => true
  rule isPersonal(attribute(_)) => true
  rule isPersonal(stigmergic(_, _)) => true
  rule isPersonal(_) => false [owise]

  syntax Exp ::= unowned(Exp, Feature, Scope) [function]
  rule unowned(P, F, scope(inLink, _, Text)) => #rejectPart(Text, F, "say whose this is, with `of c1` or `of c2`") requires isPersonal(P)
  rule unowned(P, F, scope(inProperty, _, Text)) => #rejectPart(Text, F, "say whose this is, with `of` and an agent") requires isPersonal(P)
  rule unowned(P, _, _) => P [owise]

  syntax Exp ::= owned(Exp, Exp, Exp, Scope) [function]
  rule owned(P, _, Source, _) => #reject(Source, "only an agent's own variables and its `id` take `of`")
    requires notBool isPersonal(P) [priority(30)]
  rule owned(_, _, Source, scope(_:Constant, _, _)) => #reject(Source, "this must be a constant, so it cannot use `of`")

  rule owned(P:Place, Owner, _, scope(inLink, _, _)) => P requires Owner ==K 1 orBool Owner ==K #token("c1", "Name")
  rule owned(P:Place, Owner, _, scope(inLink, _, _)) => ofBound(P, partner) requires Owner ==K 2 orBool Owner ==K partner
  rule owned(_, _, Source, scope(inLink, _, _)) => #reject(Source, "here the owner is `c1` or `c2`") [owise]

  rule owned(P:Place, X:Name, _, scope(_, X |-> variable(bound(_), _) _, _)) => ofBound(P, X)
    [priority(60)]
  rule owned(P:Place, Owner, Source, scope(_:Acting, _, _) #as S) => ofAgent(P, number(Owner, S), Source) [priority(70)]
  rule owned(P:Place, I:Int, Source, scope(inProperty, _, _)) => ofAgent(P, I, Source)
  rule owned(_, _, Source, scope(inProperty, _, _)) => #reject(Source, "here the owner is an id, or a name that a quantifier binds") [owise]
endmodule
