// The static checks of expressions. Each gives the form that evaluation.k runs.
requires "configuration.k"
requires "parameters.k"

module MABLE-NAMES
  imports MABLE-CONFIGURATION
  imports PARAMETERS

  // Where an expression stands. `bound` has what replaces each quantified name or parameter of an
  // entry, and an error is shown in `culprit`.
  syntax Context ::= setting(within: Within, isQuoted: Bool, bound: Map, culprit: KItem)
  syntax Within ::= inAgent(Id) | inFunction(Id) | "#inClaim" | "#inEntry"

  // Quoted text stands in a modality, a message, `assert`, `retract` or an entry.
  syntax Context ::= quoting(Context) [function]
  rule quoting(setting(In, _, Bound, At)) => setting(In, true, Bound, At)

  syntax Expr ::= check(Expr, Context) [function]
  rule check(I:Int, _) => I
  rule check(B:Bool, _) => B
  rule check(self, Cx) => checkAgent(self, Cx)
  rule check(X:Id, Cx) => {bound(Cx)[X]}:>Expr requires X in_keys(bound(Cx)) andBool notBool isId(bound(Cx)[X])
  rule check(P:Place, Cx) => scalarPlace(P, Cx) [priority(60)]
  rule check((At:Attitude Ag:Agent C:Expr), Cx) => (At checkAgent(Ag, Cx) check(C, quoting(Cx)))
  rule check(! E:Expr, Cx) => ! check(E, Cx)
  rule check(- E:Expr, Cx) => - check(E, Cx)
  rule check(E1:Expr Op:Times E2:Expr, Cx) => binary(Op, check(E1, Cx), check(E2, Cx))
  rule check(E1:Expr Op:Plus E2:Expr, Cx) => binary(Op, check(E1, Cx), check(E2, Cx))
  rule check(E1:Expr Op:Order E2:Expr, Cx) => binary(Op, check(E1, Cx), check(E2, Cx))
  rule check(E1:Expr Op:Equality E2:Expr, Cx) => binary(Op, check(E1, Cx), check(E2, Cx))
  rule check(C1:Expr && C2:Expr, Cx) => check(C1, Cx) && check(C2, Cx)
  rule check(C1:Expr || C2:Expr, Cx) => check(C1, Cx) || check(C2, Cx)
  rule check(C, _) =>
       #reject(C, "`[]`, `<>`, `U`, `->`, quantifiers and `happens` belong in a claim, "
                  +String "outside any modality, comparison or sum") [owise]

  syntax Exprs ::= checkAll(Exprs, Context) [function]
  rule checkAll(.Exprs, _) => .Exprs
  rule checkAll((E:Expr, Es:Exprs), Cx) => check(E, Cx), checkAll(Es, Cx)

  syntax Expr ::= tested(Test) [function]
  rule tested(M:Modal) => M
  rule tested(`test`(C)) => C

  // ---- Agents, performatives and constants ----

  syntax Agent ::= checkAgent(Agent, Context) [function]
                 | agentFor(Id, KItem, Context) [function]
  rule checkAgent(self, setting(#inClaim, _, _, At)) => #rejectPart(At, self, "a claim has no `self`")
  rule checkAgent(X:Id, Cx) => agentFor(X, bound(Cx)[X] orDefault X, Cx)
  rule checkAgent(Ag, _) => Ag [owise]

  rule agentFor(_, #sender, _) => #sender
  rule agentFor(_, #recipient, _) => #recipient
  rule [[ agentFor(_, J:Id, _) => J ]] <names> ... J |-> agentNumber(_) ... </names>
  rule [[ agentFor(X, _, Cx) => #rejectPart(culprit(Cx), X, quoted(X) +String " is not an agent" +String nearest(X, Js)) ]]
       <cast> Js </cast> [owise]

  syntax Performative ::= checkPerformative(Performative, Context) [function]
  rule [[ checkPerformative(P, _) => P ]] <entries> ... P |-> _ ... </entries>
  rule [[ checkPerformative(P, Cx) =>
          #rejectPart(culprit(Cx), P, "the performative " +String quoted(P) +String " has no entry"
                                      +String nearest(P, keys_list(Entries))) ]]
       <entries> Entries </entries> [owise]

  syntax Int ::= constantValue(Expr, at: KItem) [function]
  rule constantValue(I:Int, _) => I
  rule constantValue(- I:Int, _) => 0 -Int I
  rule constantValue(B:Bool, _) => #bit(B)
  rule [[ constantValue(X:Id, _) => I ]] <names> ... X |-> constant(I) ... </names>
  rule [[ constantValue(X:Id, _) => I ]] <names> ... X |-> agentNumber(I) ... </names>
  rule constantValue(E, At) =>
       #rejectPart(At, E, "expected a constant: a number, `true`, `false`, an enum constant or an agent") [owise]

  syntax String ::= nearest(KItem, List) [function]
  rule nearest(X, Known) => #didYouMean(word(X), words(Known))

  syntax List ::= words(List) [function]
  rule words(.List) => .List
  rule words(ListItem(_:Inner) Xs:List) => words(Xs)
  rule words(ListItem(X) Xs:List) => ListItem(word(X)) words(Xs) [owise]

  // ---- Places ----

  // A place that is read, one that is assigned, and one that is observed.
  syntax Place ::= scalarPlace(Place, Context) [function]
                 | assignable(Place, Context) [function]
                 | anyPlace(Place, Context) [function]
  rule scalarPlace(P, Cx) => fitting(P, meanings(rootOf(P), Cx), true, Cx)
  rule assignable(P, Cx) => fitting(P, variablesOnly(P, meanings(rootOf(P), Cx), Cx), true, Cx)
  rule anyPlace(P, Cx) => fitting(P, variablesOnly(P, meanings(rootOf(P), Cx), Cx), false, Cx)

  syntax List ::= variablesOnly(Place, meanings: List, Context) [function]
  rule variablesOnly(_, ListItem(variable(_, _)) #as Ms, _) => Ms
  rule variablesOnly(P, _, Cx) =>
       #rejectPart(culprit(Cx), rootOf(P), quoted(rootOf(P)) +String " is not a variable") [owise]

  syntax Id ::= rootOf(Place) [function]
  rule rootOf(X:Id) => X
  rule rootOf(P:Place[_:Expr]) => rootOf(P)
  rule rootOf(P:Place . _:Id) => rootOf(P)

  // What a name can mean. In quoted text it may be a local of several agents, each with its type.
  syntax List ::= meanings(Id, Context) [function]
                | unbound(Id, written: Id, Context) [function]
                | localsNamed(Id, agents: List) [function]
  rule meanings(X, Cx) => unbound({bound(Cx)[X] orDefault X}:>Id, X, Cx)
       requires isId(bound(Cx)[X] orDefault X)
  rule meanings(_, _) => ListItem(constant(0)) [owise]

  rule [[ unbound(X, _, _) => ListItem(M) ]] <names> ... X |-> M ... </names>
  rule [[ unbound(X, _, setting(inAgent(I), _, _, _)) => ListItem(M) ]]
       <scopes> ... I |-> (X |-> M _:Map) ... </scopes>
  rule [[ unbound(X, _, setting(inFunction(F), false, _, _)) => ListItem(M) ]]
       <scopes> ... F |-> (X |-> M _:Map) ... </scopes>
  rule [[ unbound(X, _, setting(inFunction(F), true, _, At)) =>
          #rejectPart(At, X, quoted(X) +String " is a variable of " +String quoted(F)
                             +String ", which a modality, message, `assert` or `retract` cannot name") ]]
       <scopes> ... F |-> (X |-> _ _:Map) ... </scopes>
  rule [[ unbound(X, _, setting(_, true, _, _)) => localsNamed(X, Js) ]]
       <cast> Js </cast> requires localsNamed(X, Js) =/=K .List [priority(60)]
  rule [[ unbound(X, Written, setting(_, false, _, At)) =>
          #rejectPart(At, Written, quoted(X) +String " is an agent's own: from here only a modality or a message can name it") ]]
       <cast> Js </cast> requires localsNamed(X, Js) =/=K .List [priority(60)]
  rule [[ unbound(X, Written, Cx) =>
          #rejectPart(culprit(Cx), Written, quoted(X) +String " is not declared here"
                      +String nearest(X, keys_list(Names) keys_list(scopeOf(within(Cx))))) ]]
       <names> Names </names> [owise]

  rule localsNamed(_, .List) => .List
  rule [[ localsNamed(X, ListItem(J) Js:List) => ListItem(M) localsNamed(X, Js) ]]
       <scopes> ... J |-> (X |-> M _:Map) ... </scopes>
  rule localsNamed(X, ListItem(_) Js:List) => localsNamed(X, Js) [owise]

  syntax Map ::= scopeOf(Within) [function]
  rule [[ scopeOf(inAgent(I)) => Scope ]] <scopes> ... I |-> Scope:Map ... </scopes>
  rule [[ scopeOf(inFunction(F)) => Scope ]] <scopes> ... F |-> Scope:Map ... </scopes>
  rule scopeOf(_) => .Map [owise]

  // The checked place, if it suits one of the meanings of its name.
  syntax Place ::= fitting(Place, meanings: List, needsScalar: Bool, Context) [function]
                 | judge(Shape, Place, rest: List, needsScalar: Bool, Context) [function]
  rule fitting(P, ListItem(M:Meaning) Ms:List, Needs, Cx) => judge(needing(Needs, P, shape(P, M)), P, Ms, Needs, Cx)
  rule judge(_:Type, P, _, _, Cx) => checkPlace(P, Cx)
  rule judge(misfit(Why), P, .List, _, Cx) => #rejectPart(culprit(Cx), P, Why)
  rule judge(_, P, Ms, Needs, Cx) => fitting(P, Ms, Needs, Cx) [owise]

  syntax Shape ::= Type | misfit(String)
  syntax Shape ::= shape(Place, Meaning) [function]
                 | indexed(Shape, Id) [function]
                 | selected(Shape, Id, field: Id) [function]
                 | needing(Bool, Place, Shape) [function]
  rule shape(_:Id, variable(_, T)) => T
  rule shape(_:Id, constant(_)) => int
  rule shape(_:Id, agentNumber(_)) => int
  rule shape(X:Id, structure(_)) => misfit(quoted(X) +String " is a struct type, not a value")
  rule shape(X:Id, routine(_, _)) => misfit(quoted(X) +String " is a function, not a value")
  rule shape(P:Place[_:Expr], M) => indexed(shape(P, M), rootOf(P))
  rule shape(P:Place . F:Id, M) => selected(shape(P, M), rootOf(P), F)

  rule indexed(array(_, T), _) => T
  rule indexed(misfit(Why), _) => misfit(Why)
  rule indexed(_, X) => misfit("an index on a part of " +String quoted(X) +String " that is not an array") [owise]

  rule selected(record(_, F |-> T:Type _:Map), _, F) => T
  rule selected(misfit(Why), _, _) => misfit(Why)
  rule selected(_, X, F) => misfit(quoted(X) +String " has no field " +String quoted(F) +String " here") [owise]

  rule needing(true, P, array(_, _)) => misfit("an array is not a value: " +String quoted(rootOf(P)) +String " needs an index")
  rule needing(true, P, record(_, _)) => misfit("a struct is not a value: " +String quoted(rootOf(P)) +String " needs a field")
  rule needing(_, _, S) => S [owise]

  syntax Place ::= checkPlace(Place, Context) [function]
  rule checkPlace(P:Place[E:Expr], Cx) => (checkPlace(P, Cx)[check(E, Cx)])
  rule checkPlace(P:Place . F:Id, Cx) => checkPlace(P, Cx) . F
  rule [[ checkPlace(X:Id, setting(inFunction(F), false, _, _)) => inner(F, X) ]]
       <scopes> ... F |-> (X |-> _ _:Map) ... </scopes>
  rule checkPlace(X:Id, Cx) => {bound(Cx)[X] orDefault X}:>Place [owise]
endmodule
