// Evaluates an expression all at once, in no step: for initialisers and invariants.
requires "operations.k"
requires "time.k"

module PCCL-EVALUATION
  imports PCCL-OPERATIONS
  imports PCCL-TIME

  // The Int is the agent that evaluates, or `observer`. The Map has the names that quantifiers bind.
  syntax Outcome ::= value(Exp, Int, Map) [function]
  syntax Int ::= "observer" [macro]
  rule observer => -1

  rule value(V:Value, _, _) => V
  rule value(agentid, Me, _) => Me
  rule value(Op:Prefix E:Exp, Me, B) => unary(Op, value(E, Me, B))
  rule value(E . Axis, Me, B) => unary(Axis, value(E, Me, B))
  rule value(E Op:Times F, Me, B) => binary(Op, value(E, Me, B), value(F, Me, B))
  rule value(E Op:Plus F, Me, B) => binary(Op, value(E, Me, B), value(F, Me, B))
  rule value(E Op:Comparison F, Me, B) => binary(Op, value(E, Me, B), value(F, Me, B))
  rule value(E && F, Me, B) => orIf(value(E, Me, B), true, F, Me, B)
  rule value(E || F, Me, B) => orIf(value(E, Me, B), false, F, Me, B)
  rule value([ Es:Arguments ], Me, B) => valuesOf(Es, list(.List), Me, B)
  rule value((X:Exp, Y:Exp, Z:Exp):Exp, Me, B) => asPoint(value([ X, Y, Z, .Arguments ], Me, B))
  rule value(F:Id ( Es:Arguments ), Me, B) => callWith(F, value([ Es ], Me, B), Me)

  // A fault in an operand is the outcome of the whole.
  syntax Outcome ::= unary(KItem, Outcome) [function] | binary(KItem, Outcome, Outcome) [function]
                   | asPoint(Outcome) [function] | callWith(Id, Outcome, Int) [function]
  rule unary(Op:Prefix, V:Value) => prefix(Op, V)
  rule unary(Axis:Id, V:Value) => coordinate(V, Axis)
  rule unary(_, F:Fault) => F
  rule binary(Op:Operator, V:Value, W:Value) => infix(Op, V, W)
  rule binary(adding, V:Value, W:Value) => after(adding, V, W)
  rule binary(_, F:Fault, _) => F
  rule binary(_, _:Value, F:Fault) => F
  rule asPoint(list(ListItem(X:Int) ListItem(Y:Int) ListItem(Z:Int))) => point(X, Y, Z)
  rule asPoint(F:Fault) => F
  rule callWith(F, list(Vs), Me) => call(F, Vs, Me)
  rule callWith(_, F:Fault, _) => F

  // The first outcome, or the expression's if the first is the given Bool.
  syntax Outcome ::= orIf(Outcome, Bool, Exp, Int, Map) [function]
  rule orIf(GoOn, GoOn:Bool, E, Me, B) => value(E, Me, B)
  rule orIf(First, _, _, _, _) => First [owise]

  syntax Outcome ::= valuesOf(Arguments, Outcome, Int, Map) [function]
  rule valuesOf(.Arguments, Vs, _, _) => Vs
  rule valuesOf((E:Exp, Es:Arguments), Vs, Me, B) => valuesOf(Es, binary(adding, Vs, value(E, Me, B)), Me, B)

  // ---- Variables and flags. For the observer, the first index of what is an agent's own is its id ----

  rule value(X:Id, _, X |-> I:Int _) => I [priority(40)]
  rule [[ value(X:Id, _, _) => member(X) ]] <names> ... X |-> memberOf(_) ... </names>
  rule value(P:Place, Me, _) => read(P, whole, Me) requires isId(P) orBool isFlag(P) [owise]
  rule value(P:Place [ J:Exp ] [ I:Exp ], Me, B) => readOf(value(J, Me, B), P, value(I, Me, B)) [priority(40)]
  rule [[ value(X:Id [ I:Exp ], Me, B) => read(X, value(I, Me, B), Me) ]] <gMemory> ... X |-> _ ... </gMemory> [priority(45)]
  rule value(P:Place [ I:Exp ], Me, B)
    => #if Me ==Int observer #then readOf(value(I, Me, B), P, whole) #else read(P, value(I, Me, B), Me) #fi

  syntax Outcome ::= readOf(Outcome, Place, Outcome) [function] | read(Place, Outcome, Int) [function]
  rule readOf(Owner:Int, P, I) => read(P, I, Owner)
  rule readOf(F:Fault, _, _) => F

  rule read(_, F:Fault, _) => F
  rule [[ read(X:Id, I:Value, _) => sharedValue(X, address(X, As, I), M) ]] <gMemory> ... X |-> As:Addresses ... </gMemory> <MMap> M </MMap>
  rule [[ read(X:Id, I:Value, Owner) => contentsAt(X, C, I) ]] <id> Owner </id> <memory> ... X |-> C:Contents ... </memory>
  rule [[ read(F:Flag, whole, Owner) => flag(F, Progress) ]] <id> Owner </id> <progress> Progress </progress>
  rule read(_, _, Owner) => noAgent(Owner) [owise]

  syntax Fault ::= noAgent(Int) [function]
  rule noAgent(I) => noRule("there is no agent " +String Int2String(I))

  // ---- What only invariants have ----

  rule value(forall ( X : E ), _, B) => through(true, true, X, 0, E, B)
  rule value(exists ( X : E ), _, B) => through(false, false, X, 0, E, B)

  // Goes through the ids from I on, while the outcome so far is the given Bool.
  syntax Outcome ::= through(Outcome, Bool, Id, Int, Exp, Map) [function]
  rule [[ through(GoOn, GoOn:Bool, X, I, E, B) => through(value(E, observer, B[X <- I]), GoOn, X, I +Int 1, E, B) ]] <id> I </id>
  rule through(SoFar, _, _, _, _, _) => SoFar [owise]

  rule [[ call(getPosition, ListItem(I), _) => P ]] <id> I:Int </id> <position> P </position>
  rule [[ call(hasLock, ListItem(I), _) => State ==K lock ]] <id> I:Int </id> <lockState> State </lockState>
  rule [[ call(hasExited, ListItem(I), _) => Status ==K exited ]] <id> I:Int </id> <status> Status </status>
  rule call(_, ListItem(I:Int), _) => noAgent(I) [owise]
  rule [[ call(stuck, .List, _) => Flag ==Int 1 ]] <someoneStuck> Flag </someoneStuck>
  rule call(endOfTick, .List, _) => tickIsOver
endmodule
