// Claims (section 3.1), said in the terms of logic.k.
requires "communication.k"
requires "names.k"
requires "logic.k"

module MABLE-CLAIMS
  imports MABLE-COMMUNICATION
  imports MABLE-NAMES
  imports LOGIC

  syntax KItem ::= state(name: String, LogicFormula)
  rule [claim]:
       <k> state(Name, P) => .K ... </k>
       <claims> ... .List => ListItem(#property(Name, asInvariant(P))) </claims>
       <watching> Watching => Watching orBool mentionsMessage(P) </watching>

  syntax LogicFormula ::= claimed(Claim, at: KItem) [function]
  rule claimed(C, At) => formula(C, setting(#inClaim, false, .Map, At))

  // ---- Formulas ----

  syntax LogicFormula ::= formula(Claim, Context) [function]
  rule formula(`enclosed`(C), Cx) => formula(C, Cx)
  rule formula(! C:Expr, Cx) => opposite(formula(C, Cx))
  rule formula(`notTemporal`(C), Cx) => opposite(formula(C, Cx))
  rule formula([] C:Expr, Cx) => #G(formula(C, Cx))
  rule formula(<> C:Expr, Cx) => #F(formula(C, Cx))
  rule formula(C1:Expr U C2:Expr, Cx) => #U(formula(C1, Cx), formula(C2, Cx))
  rule formula(C1:Expr && C2:Expr, Cx) => both(formula(C1, Cx), formula(C2, Cx))
  rule formula(C1:Expr || C2:Expr, Cx) => either(formula(C1, Cx), formula(C2, Cx))
  rule formula(C1:Expr -> C2:Expr, Cx) => either(opposite(formula(C1, Cx)), formula(C2, Cx))

  rule formula(! C:Quantified, Cx) => opposite(formula(C, Cx))
  rule formula([] C:Quantified, Cx) => #G(formula(C, Cx))
  rule formula(<> C:Quantified, Cx) => #F(formula(C, Cx))
  rule formula(C1:Expr U C2:Quantified, Cx) => #U(formula(C1, Cx), formula(C2, Cx))
  rule formula(C1:Expr && C2:Quantified, Cx) => both(formula(C1, Cx), formula(C2, Cx))
  rule formula(C1:Expr || C2:Quantified, Cx) => either(formula(C1, Cx), formula(C2, Cx))
  rule formula(C1:Expr -> C2:Quantified, Cx) => either(opposite(formula(C1, Cx)), formula(C2, Cx))

  rule formula((Q:Quantifier X:Id : D:Domain C:Claim), Cx) => expand(Q, X, valuesIn(D, Cx), C, Cx)

  rule formula((happens I P (J, C)), Cx) =>
       #atom(message(channel({checkAgent(I, Cx)}:>Id, {checkAgent(J, Cx)}:>Id), checkPerformative(P, Cx),
                     filled(check(C, quoting(Cx)), .Map)))

  rule formula(C:Expr, Cx) => #atom(check(C, Cx)) [owise]

  // What speaks of one state stays one condition, so that `i < 2 -> a[i] == 0` stops in time.
  syntax LogicFormula ::= opposite(LogicFormula) [function]
                        | both(LogicFormula, LogicFormula) [function]
                        | either(LogicFormula, LogicFormula) [function]
  rule opposite(#atom(C:Expr)) => #atom(! C)
  rule opposite(P) => #not(P) [owise]
  rule both(#atom(C1:Expr), #atom(C2:Expr)) => #atom(C1 && C2)
  rule both(#G(P), #G(Q)) => #G(both(P, Q))
  rule both(P, Q) => #and(P, Q) [owise]
  rule either(#atom(C1:Expr), #atom(C2:Expr)) => #atom(C1 || C2)
  rule either(P, Q) => #or(P, Q) [owise]

  // ---- Quantifiers are removed by expansion (section 3.2) ----

  syntax LogicFormula ::= expand(Quantifier, Id, values: List, Claim, Context) [function]
                        | expandOnto(LogicFormula, Quantifier, Id, values: List, Claim, Context) [function]
                        | joined(Quantifier, LogicFormula, LogicFormula) [function]
  rule expand(Q, X, ListItem(V) Vs:List, C, Cx) => expandOnto(formula(C, binding(X, V, Cx)), Q, X, Vs, C, Cx)
  rule expandOnto(P, _, _, .List, _, _) => P
  rule expandOnto(P, Q, X, ListItem(V) Vs:List, C, Cx) =>
       expandOnto(joined(Q, P, formula(C, binding(X, V, Cx))), Q, X, Vs, C, Cx)
  rule [forall]: joined(forall, P1, P2) => both(P1, P2)
  rule [exists]: joined(exists, P1, P2) => either(P1, P2)

  syntax Context ::= binding(Id, KItem, Context) [function]
  rule binding(X, V, setting(In, Quoted, Bound, At)) => setting(In, Quoted, Bound[X <- V], At)

  syntax List ::= valuesIn(Domain, Context) [function]
                | upTo(Int, Int, List) [function]
                | replaced(Ids, Context) [function]
  rule [[ valuesIn(agent, _) => Is ]] <cast> Is </cast>
  rule valuesIn({ Xs:Ids }, Cx) => replaced(Xs, Cx)
  rule valuesIn((Low .. High) #as At, _) => #reject(At, "this range is empty") requires Low >Int High
  rule valuesIn((Low .. High) #as At, _) => #reject(At, "this range has more than 10000 values")
       requires High -Int Low >=Int 10000
  rule valuesIn(Low .. High, _) => upTo(Low, High, .List) [owise]

  rule upTo(Low, High, Found) => Found requires Low >Int High
  rule upTo(Low, High, Found) => upTo(Low +Int 1, High, Found ListItem(Low)) [owise]

  rule replaced(.Ids, _) => .List
  rule replaced((X:Id, Xs:Ids), Cx) => ListItem(bound(Cx)[X] orDefault X) replaced(Xs, Cx)
       requires size(meanings(X, quoting(Cx))) >Int 0

  // ---- What the checker asks ----

  // Every path starts a fair run, so `[]` of one state is an invariant, which needs no graph.
  syntax LogicFormula ::= asInvariant(LogicFormula) [function]
  rule asInvariant(#G(P)) => #ag(P) requires notBool speaksOfPaths(P)
  rule asInvariant(P) => P [owise]

  syntax Bool ::= speaksOfPaths(LogicFormula) [function]
  rule speaksOfPaths(#atom(_)) => false
  rule speaksOfPaths(#not(P)) => speaksOfPaths(P)
  rule speaksOfPaths(#and(P, Q)) => speaksOfPaths(P) orBool speaksOfPaths(Q)
  rule speaksOfPaths(#or(P, Q)) => speaksOfPaths(P) orBool speaksOfPaths(Q)
  rule speaksOfPaths(_) => true [owise]

  syntax Bool ::= mentionsMessage(LogicFormula) [function]
  rule mentionsMessage(#atom(X)) => isMessage(X)
  rule mentionsMessage(#not(P)) => mentionsMessage(P)
  rule mentionsMessage(#G(P)) => mentionsMessage(P)
  rule mentionsMessage(#F(P)) => mentionsMessage(P)
  rule mentionsMessage(#U(P, Q)) => mentionsMessage(P) orBool mentionsMessage(Q)
  rule mentionsMessage(#and(P, Q)) => mentionsMessage(P) orBool mentionsMessage(Q)
  rule mentionsMessage(#or(P, Q)) => mentionsMessage(P) orBool mentionsMessage(Q)

  rule [[ #properties => Claims ListItem(#stutter) coverage(Claims)
                         #if Fairness ==String "weak" #then ListItem(#weakFairness) #else .List #fi ]]
       <claims> Claims </claims> <fairness> Fairness </fairness>

  // A reachable run-time error must show even if the claims hold. An invariant that holds has
  // seen every state anyway, and one that fails may end the search of an infinite system.
  syntax List ::= coverage(claims: List) [function]
  rule coverage(.List) => ListItem(#exhaustive)
  rule coverage(ListItem(#property(_, #ag(_))) _:List) => .List
  rule coverage(ListItem(_) Claims:List) => coverage(Claims) [owise]

  rule [[ #holds(M:Message) => Sent ==K M ]] <sent> Sent </sent>
  rule [[ #holds(C:Expr) => decided(factual(C, Names, Store), C) ]] <names> Names </names> <store> Store </store>

  // Most conditions depend on the variables alone, and many states share those.
  syntax Result ::= factual(Expr, names: Map, store: Map) [function, memo]
  rule factual(C, Names, Store) => value(C, onlooker(Names, Store, .Map))

  syntax Bool ::= decided(Result, Expr) [function]
  rule decided(I:Int, _) => I =/=Int 0
  rule [[ decided(#unknown, C) => decided(value(C, onlooker(Names, Store, minds(Is))), C) ]]
       <names> Names </names> <store> Store </store> <cast> Is </cast>
  rule decided(fault(Cause), C) => #fail("a claim's condition " +String #quote(show(C)) +String ": " +String Cause)

  // A claim sees each global's true value, and asks the agent that a modality names.
  syntax Mind ::= onlooker(names: Map, store: Map, minds: Map) [function]
  rule onlooker(Names, Store, Minds) => mind(self, omniscient(Names), Store, .Map, .Map, .Set, .Set, .Set, Minds)

  syntax Map ::= omniscient(names: Map) [function, memo]
               | minds(agents: List) [function]
  rule omniscient((X |-> variable(global, T)) Names:Map) => omniscient(Names)[X <- variable(shared, T)]
  rule omniscient(Names) => Names [owise]
  rule minds(.List) => .Map
  rule minds(ListItem(I:Id) Is:List) => minds(Is)[I <- mindOf(I)]

  rule [[ #label => Mover |-> #any ]] <mover> Mover:KItem </mover>
endmodule
