// What a process can do next, whatever the state of its agent: Table 3.
requires "expressions.k"

module LABS-PROCESSES
  imports LABS-EXPRESSIONS

  // A move is an action, the tuples to confirm after it, and the process that remains.
  syntax Move ::= move(Process, Set, Process)
  syntax Offers ::= Move | "nothing" | either(Offers, Offers) | provided(Exp, Offers) | unless(Exp, Offers)

  // The processes around the one that moves, from the inside out.
  syntax Context ::= "outermost" | before(Process, Context) | leftOf(Process, Context) | rightOf(Process, Context)

  // The offers of a process, given the definitions of its agent's type.
  syntax Offers ::= offers(Process, Map) [function, memo]
                  | offersIn(Process, Context, Set, Map) [function]
  rule offers(P, Ds) => offersIn(P, outermost, .Set, Ds)

  rule [act]:    offersIn(A:Action, C, Keys, Ds) => move(A, Keys |Set keysRead(A), unfolded(plug(done, C), Ds))
  // As in SLiVER, and unlike rule AWAIT, a Skip confirms nothing, whatever its guards read.
  rule [tick]:   offersIn(skip, C, _, Ds) => move(skip, .Set, unfolded(plug(done, C), Ds))
  rule [choice]: offersIn(P + Q, C, Keys, Ds) => either(offersIn(P, C, Keys, Ds), offersIn(Q, C, Keys, Ds))
  rule [seq1]:   offersIn(P ; Q, C, Keys, Ds) => offersIn(P, before(Q, C), Keys, Ds)
  rule [par1]:   offersIn(P | Q, C, Keys, Ds) => either(offersIn(P, leftOf(Q, C), Keys, Ds), offersIn(Q, rightOf(P, C), Keys, Ds))
  rule [con]:    offersIn(call(K), C, Keys, Ds) => offersIn({Ds[K]}:>Process, C, Keys, Ds)

  rule offersIn(G --> P, C, Keys, Ds) => provided(G, offersIn(P, C, Keys |Set keysOf(G), Ds))
  rule offersIn(G -/-> P, C, Keys, Ds) => unless(G, offersIn(P, C, Keys |Set keysOf(G), Ds))
  rule offersIn(idle, _, _, _) => nothing
  rule offersIn(done, _, _, _) => nothing

  syntax Process ::= plug(Process, Context) [function]
  rule plug(P, outermost) => P
  rule plug(P, before(Q, C)) => plug(sequence(P, Q), C)
  rule [par2]: plug(done, leftOf(Q, C)) => plug(Q, C)
  rule [par-comm]: plug(done, rightOf(P, C)) => plug(P, C)
  rule plug(P, leftOf(Q, C)) => plug(P | Q, C) [owise]
  rule plug(Q, rightOf(P, C)) => plug(P | Q, C) [owise]

  // Sequences nest to the right, and names that could move next give way to their bodies,
  // so that one process is one state however it came about.
  syntax Process ::= sequence(Process, Process) [function]
  rule [seq2]: sequence(done, Q) => Q
  rule sequence(P ; Q, R) => sequence(P, sequence(Q, R))
  rule sequence(P, Q) => P ; Q [owise]

  syntax Process ::= unfolded(Process, Map) [function]
  rule unfolded(call(K), Ds) => unfolded({Ds[K]}:>Process, Ds)
  rule unfolded(P ; Q, Ds) => sequence(unfolded(P, Ds), Q)
  rule unfolded(P | Q, Ds) => unfolded(P, Ds) | unfolded(Q, Ds)
  rule unfolded(P, _) => P [owise]

  // The tuples in an action's values and indices. A variable that is only written is not read.
  syntax Set ::= keysRead(Action) [function] | keysOfIndices(Exp) [function]
  rule keysRead(Target gets E) => keysOfIndices(Target) |Set keysOf(E)
  rule keysRead(A also B) => keysRead(A) |Set keysRead(B)
  rule keysRead(A andThen B) => keysRead(A) |Set keysRead(B)
  rule keysRead(block(A)) => keysRead(A)
  rule keysOfIndices(element(A, E, _)) => keysOfIndices(A) |Set keysOf(E)
  rule keysOfIndices(_:Place) => .Set
endmodule
