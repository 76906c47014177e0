// Checks the processes of a file, and turns them into those of the paper.
requires "names.k"

module LABS-BEHAVIOURS
  imports LABS-NAMES

  syntax Process ::= process(Term) [function]
  rule process(Skip) => skip
  rule process(Nil) => idle
  rule process(K:Title) => call(K)
  rule process(enclosed(P:Term)) => process(P)
  rule process(P:Closed ; Q:Closed) => process(P) ; process(Q)
  rule process(P:Closed ; Q:Open) => process(P) ; process(Q)
  rule process(P:Closed ++ Q:Closed) => process(P) + process(Q)
  rule process(P:Closed ++ Q:Open) => process(P) + process(Q)
  rule process(P:Closed || Q:Closed) => process(P) | process(Q)
  rule process(P:Closed || Q:Open) => process(P) | process(Q)
  rule process((G:Exp -> P:Term) #as Text) => guard(G, Text) --> process(P)
  rule process(conditional(G:Exp, P:Term) #as Text) => (guard(G, Text) --> process(P)) + (guard(G, Text) -/-> skip)

  rule process({ As:Assignments }) => block(actions(As, .Map))
  rule process(A:Assignment) => update(A, scope(inAssignment, .Map, A)) requires localsAfter(A, .Map) ==K .Map
  rule process(A:Assignment) => #reject(A, "`:=` can only stand in a block: `{ ... }`") [owise]

  syntax Exp ::= guard(Exp, KItem) [function]
  rule guard(G, Text) => condition(G, scope(inGuard, .Map, Text))

  // ---- Blocks: a name made with `:=` lasts to the end ----

  syntax Action ::= actions(Assignments, Map) [function]
  rule actions(A:Assignment ; .Assignments, Names) => update(A, scope(inAssignment, Names, A))
  rule actions(A:Assignment ; As:Assignments, Names)
    => update(A, scope(inAssignment, Names, A)) andThen actions(As, localsAfter(A, Names)) [owise]

  syntax Map ::= localsAfter(Assignment, Map) [function] | withLocals(Variables, Map) [function]
  rule localsAfter(Vs:Variables := _:Exps, Names) => withLocals(Vs, Names)
  rule localsAfter(X:Name := _:Quantified, Names) => Names[X <- variable(local(X), 0)]
  rule localsAfter(X:Name := count _ _ , _, Names) => Names[X <- variable(local(X), 0)]
  rule localsAfter(X:Name [ ] := pick _, Names) => Names[X <- variable(local(X), 1)]
  rule localsAfter(X:Name [ ] := pick _ where _, Names) => Names[X <- variable(local(X), 1)]
  rule localsAfter(_, Names) => Names [owise]
  rule withLocals(.Variables, Names) => Names
  rule withLocals((V:Variable, Vs:Variables), Names) => withLocals(Vs, Names[nameOf(V) <- variable(local(nameOf(V)), 0)])

  // ---- Assignments ----

  syntax Update ::= update(Assignment, Scope) [function]
  rule update(Vs:Variables Arrow:Arrow Es:Exps, S) => updates(Vs, Arrow, Es, S)
  rule update(X:Name := Q:Quantified, S) => target(X, :=, S) gets condition(Q, S)
  rule update(X:Name := count Type Y , G, S) => target(X, :=, S) gets howMany(Y, idsOf(Type, S), condition(G, binding(Y, S)))
  rule update(X:Name [ ] := pick P, S) => update(X [ ] := pick P where true, S)
  rule update(X:Name [ ] := pick P where G, scope(_, Names, Text) #as S)
    => target(X, :=, S) gets picking(P, (ofBound(id, partner) != id) and condition(G, scope(inLink, Names, Text)), S)

  syntax Exp ::= picking(Picking, Exp, Scope) [function]
  rule [[ picking(E:Exp, G, S) => picked(number(E, S), ids(0, N), G) ]] <population> N </population>
  rule picking(E:Exp Type:Title, G, S) => picked(number(E, S), idsOf(Type, S), G)

  syntax Update ::= updates(Variables, Arrow, Exps, Scope) [function]
  rule updates((V:Variable, .Variables), Arrow, (E:Exp, .Exps), S) => target(V, Arrow, S) gets number(E, S) [priority(40)]
  rule updates((V:Variable, Vs:Variables), Arrow, (E:Exp, Es:Exps), S)
    => (target(V, Arrow, S) gets number(E, S)) also updates(Vs, Arrow, Es, S)
  rule updates(.Variables, _, _, scope(_, _, Text)) => #reject(Text, "this assignment has more values than variables")
  rule updates(_, _, .Exps, scope(_, _, Text)) => #reject(Text, "this assignment has more variables than values")

  syntax Exp ::= target(Variable, Arrow, Scope) [function]
  rule [[ target(X:Name, :=, _) => local(X) ]] <variables> Variables </variables> requires notBool X in_keys(Variables)
  rule target(V, Arrow, S) => indexed(written(placeOf(V, S), nameOf(V), Arrow, S), V, S) [owise]

  syntax Exp ::= written(Exp, Name, Arrow, Scope) [function]
  rule written(attribute(X), _, <-, _) => attribute(X)
  rule written(stigmergic(T, X), _, <~, _) => stigmergic(T, X)
  rule written(shared(X), _, <--, _) => shared(X)
  rule written(P, X, _, scope(_, _, Text)) => #rejectPart(Text, X, quoted(X) +String howToWrite(P)) [owise]

  syntax String ::= howToWrite(Exp) [function]
  rule howToWrite(attribute(_)) => " is an attribute, so it is assigned with `<-`"
  rule howToWrite(stigmergic(_, _)) => " is in a stigmergy, so it is assigned with `<~`"
  rule howToWrite(shared(_)) => " is in the environment, so it is assigned with `<--`"
  rule howToWrite(local(_)) => " is local to this block, so it is assigned whole, with `:=`"

  // ---- Lines. Equal actions are one in a state, so their lines are kept apart from it ----

  syntax Map ::= withLines(Term, Map) [function] | withLine(Process, Int, Map) [function]
  rule withLines(A:Assignment, Ls) => withLine(process(A), #lineOf(A), Ls)
  rule withLines({ _:Assignments } #as B, Ls) => withLine(process(B), #lineOf(B), Ls)
  rule withLines(enclosed(P:Term), Ls) => withLines(P, Ls)
  rule withLines(P:Closed ; Q:Closed, Ls) => withLines(Q, withLines(P, Ls))
  rule withLines(P:Closed ; Q:Open, Ls) => withLines(Q, withLines(P, Ls))
  rule withLines(P:Closed ++ Q:Closed, Ls) => withLines(Q, withLines(P, Ls))
  rule withLines(P:Closed ++ Q:Open, Ls) => withLines(Q, withLines(P, Ls))
  rule withLines(P:Closed || Q:Closed, Ls) => withLines(Q, withLines(P, Ls))
  rule withLines(P:Closed || Q:Open, Ls) => withLines(Q, withLines(P, Ls))
  rule withLines(_:Exp -> P:Term, Ls) => withLines(P, Ls)
  rule withLines(conditional(_:Exp, P:Term), Ls) => withLines(P, Ls)
  rule withLines(_, Ls) => Ls [owise]
  rule withLine(A, Line, Ls) => Ls[A <- #if (Ls[A] orDefault Line) ==K Line #then Line #else 0 #fi]

  // ---- Calls ----

  // The names that a process calls: all of them, or only those that can come before any action.
  syntax List ::= calls(Process, Bool) [function]
  rule calls(call(K), _) => ListItem(K)
  rule calls(P ; Q, All) => calls(P, All) #if All #then calls(Q, All) #else .List #fi
  rule calls(P + Q, All) => calls(P, All) calls(Q, All)
  rule calls(P | Q, All) => calls(P, All) calls(Q, All)
  rule calls(_ --> P, All) => calls(P, All)
  rule calls(_, _) => .List [owise]

  // Adds the names in the list, and those that they call in turn.
  syntax Set ::= reached(List, Bool, Map, Set) [function]
  rule reached(.List, _, _, Seen) => Seen
  rule reached(ListItem(K) Ks, All, Ds, Seen)
    => reached(calls({Ds[K] orDefault idle}:>Process, All) Ks, All, Ds, Seen SetItem(K)) requires notBool K in Seen
  rule reached(ListItem(_) Ks, All, Ds, Seen) => reached(Ks, All, Ds, Seen) [owise]

  // Each name that an agent type can come to must be defined, and must act before it recurs.
  syntax KItem ::= checkCalls(List, Map, Title)
  rule <k> checkCalls(.List, _, _) => .K ... </k>
  rule <k> checkCalls(ListItem(K:Title) Ks => Ks, Ds, _) ... </k>
    requires K in_keys(Ds) andThenBool notBool K in reached(calls({Ds[K]}:>Process, false), false, Ds, .Set)
  rule <k> checkCalls(ListItem(K:Title) _, Ds, Type)
        => #reject(K, "agent type " +String quoted(Type) +String " has no process " +String quoted(K)
                      +String #didYouMean(text(K), texts(keys_list(Ds)))) ... </k>
    requires notBool K in_keys(Ds)
  rule <k> checkCalls(ListItem(K:Title) _, _, _) => #reject(K, quoted(K) +String " can call itself before any action") ... </k> [owise]
endmodule
