// Agents of one type are interchangeable if nothing tells them apart, and a search then keeps one
// state for each way of renaming them. Initial values may differ: only steps and properties matter.
//
// Ids tell nobody apart while they are only compared for equality, used with `of`, or left in an
// environment variable as a signature.
requires "agents.k"
requires "logic.k"

module LABS-SYMMETRY
  imports LABS-AGENTS
  imports LOGIC

  rule [[ #interchangeable() => Groups ]] <groups> Groups </groups>

  syntax KItem ::= "findSymmetry" | trySymmetry(List, Set, List)

  // Turns go by id, and Lamport clocks break ties by id.
  rule <k> findSymmetry => trySymmetry(typeGroups(0), signatures(allCode(0)), allCode(0) values(Links) Observed) ... </k>
       <scheduler> "interleaving" </scheduler> <clock> "global" </clock> <links> Links </links> <observed> Observed </observed>
  rule <k> findSymmetry => .K ... </k> [owise]

  rule <k> trySymmetry(Groups, Signatures, Code) => .K ... </k> <groups> _ => Groups </groups> <signatures> _ => Signatures </signatures>
    requires Groups =/=K .List andBool allBlind(Code, Signatures)
  rule <k> trySymmetry(_, _, _) => .K ... </k> [owise]

  // ---- A signature is kept in the record of the agent that it names, and so is renamed with it ----

  syntax KItem ::= erase(Name) | sign(Name, Value)
  rule <k> write(shared(X), whole, V) #as W => erase(X) ~> sign(X, V) ... </k>
       <signatures> ... SetItem(X) ... </signatures> <events> ... .List => ListItem(W) </events> [priority(40)]

  rule <k> erase(X) => .K ... </k> <environment> ... (X |-> _ => .Map) ... </environment>
  rule <k> erase(X) => .K ... </k> <signed> ... (SetItem(X) => .Set) ... </signed>
  rule <k> erase(_) => .K ... </k> [owise]

  rule <k> sign(X, I:Int) => .K ... </k> <id> I </id> <signed> ... .Set => SetItem(X) ... </signed>
  rule <k> sign(X, V) => .K ... </k> <environment> E => E[X <- V] </environment> [owise]

  rule [[ value(shared(X), _, _) => I ]] <id> I </id> <signed> ... SetItem(X) ... </signed> [priority(60)]

  // To know whether a signature is its own, an agent need not find out whose it is.
  rule [[ holds(shared(X) Op:Relation id, Me, _) => (X in Signed) ==Bool (Op ==K =) ]]
       <id> Me </id> <signed> Signed </signed> <environment> E </environment> requires notBool X in_keys(E) [priority(40)]

  // ---- The agents and the code of each type, from the one whose first id is given ----

  syntax List ::= typeGroups(Int) [function] | allCode(Int) [function]
  rule [[ typeGroups(I) => #if End -Int I >Int 1 #then ListItem(span(I, End)) #else .List #fi typeGroups(End) ]]
       <ids> ids(I, End) </ids> requires End >Int I
  rule typeGroups(_) => .List [owise]
  rule [[ allCode(I) => codeOfAll(values(Ds)) allCode(End) ]] <ids> ids(I, End) </ids> <processes> Ds </processes> requires End >Int I
  rule allCode(_) => .List [owise]

  syntax Set ::= span(Int, Int) [function]
  rule span(End, End) => .Set
  rule span(I, End) => SetItem(I) span(I +Int 1, End) [owise]

  // Guards and single assignments.
  syntax List ::= code(Process) [function] | codeOfAll(List) [function]
  rule codeOfAll(.List) => .List
  rule codeOfAll(ListItem(P:Process) Ps) => code(P) codeOfAll(Ps)
  rule code(Target gets E) => ListItem(Target gets E)
  rule code(A also B) => code(A) code(B)
  rule code(A andThen B) => code(A) code(B)
  rule code(block(A)) => code(A)
  rule code(G --> P) => ListItem(G) code(P)
  rule code(P ; Q) => code(P) code(Q)
  rule code(P + Q) => code(P) code(Q)
  rule code(P | Q) => code(P) code(Q)
  rule code(_) => .List [owise]

  syntax Set ::= signatures(List) [function]
  rule signatures(.List) => .Set
  rule signatures(ListItem(shared(X) gets id) Code) => SetItem(X) |Set signatures(Code)
  rule signatures(ListItem(_) Code) => signatures(Code) [owise]

  // ---- Code that is blind to who is who ----

  syntax Bool ::= blind(KItem, Set) [function] | allBlind(List, Set) [function]
  rule allBlind(.List, _) => true
  rule allBlind(ListItem(C) Code, S) => blind(C, S) andThenBool allBlind(Code, S)

  rule blind(shared(X) gets E, S) => namesAnyone(E, S) requires X in S [priority(40)]
  rule blind(Target gets E, S) => blind(Target, S) andBool blind(E, S)
  rule blind(A Op:Relation B, S) => true
    requires (Op ==K = orBool Op ==K !=) andBool namesAnyone(A, S) andBool namesAnyone(B, S)
  rule blind(ofAgent(P, Owner, _), S) => P =/=K id andBool namesAnyone(Owner, S)
  rule blind(E:Exp, S) => notBool isIdentifying(E, S) andBool allBlind(operands(E), S) [owise]

  // An id that could be any agent's, or a number that is nobody's.
  syntax Bool ::= namesAnyone(Exp, Set) [function]
  rule [[ namesAnyone(I:Int, _) => I <Int 0 orBool I >=Int N ]] <population> N </population>
  rule namesAnyone(element(local(_), Index, _), S) => blind(Index, S)
  rule namesAnyone(E, S) => isIdentifying(E, S) [owise]

  // Only `pick` makes a local array.
  syntax Bool ::= isIdentifying(Exp, Set) [function]
  rule isIdentifying(id, _) => true
  rule isIdentifying(bound(_), _) => true
  rule isIdentifying(ofBound(id, _), _) => true
  rule isIdentifying(element(local(_), _, _), _) => true
  rule isIdentifying(shared(X), S) => X in S
  rule isIdentifying(_, _) => false [owise]
endmodule
