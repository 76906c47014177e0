// What an agent makes of an expression: an integer, or unknown.
requires "configuration.k"

module MABLE-EVALUATION
  imports MABLE-CONFIGURATION

  // All that an evaluation can read. An agent has no `others`: it cannot see into another's mind.
  syntax Mind ::= mind(owner: Agent, vocabulary: Map, store: Map, locals: Map, view: Map,
                       beliefs: Set, desires: Set, intentions: Set, others: Map)

  syntax Mind ::= mindOf(Id) [function]
  rule [[ mindOf(I) => mind(I, Names, Store, Locals, View, Bs, Ds, Is, .Map) ]]
       <store> Store </store>
       <name> I </name> <vocabulary> Names </vocabulary> <locals> Locals </locals> <view> View </view>
       <beliefs> Bs </beliefs> <desires> Ds </desires> <intentions> Is </intentions>

  // A fault is a run-time error on its way to the step, which knows its line.
  syntax Fault ::= fault(String)
  syntax Result ::= Int | "#unknown" | Fault

  syntax Result ::= value(Expr, Mind) [function]
  rule value(I:Int, _) => I
  rule value(B:Bool, _) => #bit(B)
  rule value(self, M) => value(owner(M), M)
  rule value(P:Place, M) => read(locate(P, M), P, M)
  rule value(- E:Expr, M) => operate(-, 0, value(E, M))
  rule value(! E:Expr, M) => operate(==, 0, value(E, M))
  rule value(binary(Op:Arithmetic, E1, E2), M) => operate(Op, value(E1, M), value(E2, M))
  rule value(binary(Op:Comparison, E1, E2) #as C, M) => recall(operate(Op, value(E1, M), value(E2, M)), C, M)
  rule value((C1:Expr && C2:Expr) #as C, M) => recall(connect(0, truth(value(C1, M)), C2, M), C, M)
  rule value((C1:Expr || C2:Expr) #as C, M) => recall(connect(1, truth(value(C1, M)), C2, M), C, M)
  rule value((At:Attitude Ag:Agent C:Expr) #as Whole, M) =>
       recall(attitude(At, named(Ag, owner(M)), C, M), Whole, M)

  // ---- Operators ----

  syntax Result ::= operate(Operator, Result, Result) [function]
  rule operate(_, F:Fault, _) => F [priority(40)]
  rule operate(_, _, F:Fault) => F [priority(41)]
  rule operate(/, _, 0) => fault("division by zero") [priority(42)]
  rule operate(%, _, 0) => fault("division by zero") [priority(42)]
  rule operate(Op, I:Int, J:Int) => #calculate(Op, I, J)
  rule operate(_, _, _) => #unknown [owise]

  syntax Result ::= truth(Result) [function]
  rule truth(I:Int) => #bit(I =/=Int 0)
  rule truth(R) => R [owise]

  // One operand decides, on either side: 0 for `&&`, and 1 for `||`.
  syntax Result ::= connect(decisive: Int, left: Result, right: Expr, Mind) [function]
                  | afterUnknown(decisive: Int, right: Result) [function]
  rule connect(D, D, _, _) => D
  rule connect(_, F:Fault, _, _) => F
  rule connect(D, #unknown, C, M) => afterUnknown(D, truth(value(C, M)))
  rule connect(_, _, C, M) => truth(value(C, M)) [owise]
  rule afterUnknown(D, D) => D
  rule afterUnknown(_, F:Fault) => F
  rule afterUnknown(_, _) => #unknown [owise]

  // ---- Mental states ----

  syntax Result ::= attitude(Attitude, Agent, Expr, Mind) [function]
  rule [believe]: attitude(believe, I, C, M) => certain(value(C, M)) requires I ==K owner(M)
  rule [desire]: attitude(desire, I, C, M) => #bit(condition(C, I) in desires(M)) requires I ==K owner(M)
  rule [intend]: attitude(intend, I, C, M) => #bit(condition(C, I) in intentions(M)) requires I ==K owner(M)
  rule attitude(At, I, C, M) => attitude(At, I, C, {others(M)[I]}:>Mind)
    requires I =/=K owner(M) andBool I in_keys(others(M))
  rule attitude(_, _, _, _) => #unknown [owise]

  syntax Result ::= certain(Result) [function]
  rule certain(#unknown) => 0
  rule certain(R) => truth(R) [owise]

  // What comes out unknown is looked up among the beliefs, so a value beats an asserted belief.
  syntax Result ::= recall(Result, Expr, Mind) [function]
                  | lookUp(Expr, beliefs: Set) [function]
  rule [recall]: recall(#unknown, C, M) => lookUp(condition(C, owner(M)), beliefs(M))
  rule recall(R, _, _) => R [owise]
  rule lookUp(C, Bs) => 1 requires C in Bs
  rule lookUp(C, Bs) => 0 requires negation(C) in Bs
  rule lookUp(_, _) => #unknown [owise]

  // ---- Conditions as symbols (section 3.2) ----

  // The tree by which an agent's condition is known: without `!!`, and with its name for `self`.
  syntax Expr ::= condition(Expr, Agent) [function, memo]
  rule condition(C, I) => filled(C, self |-> I)

  syntax Expr ::= filled(Expr, pronouns: Map) [function]
  rule filled(X:Pronoun, Xs) => {Xs[X]}:>Expr
  rule filled(P:Place[E:Expr], Xs) => ({filled(P, Xs)}:>Place[filled(E, Xs)])
  rule filled(P:Place . F:Id, Xs) => {filled(P, Xs)}:>Place . F
  rule filled((At:Attitude Ag:Agent C:Expr), Xs) => (At {filled(Ag, Xs)}:>Agent filled(C, Xs))
  rule filled(! C:Expr, Xs) => negation(filled(C, Xs))
  rule filled(- E:Expr, Xs) => - filled(E, Xs)
  rule filled(binary(Op, E1, E2), Xs) => binary(Op, filled(E1, Xs), filled(E2, Xs))
  rule filled(C1:Expr && C2:Expr, Xs) => filled(C1, Xs) && filled(C2, Xs)
  rule filled(C1:Expr || C2:Expr, Xs) => filled(C1, Xs) || filled(C2, Xs)
  rule filled(E, _) => E [owise]

  syntax Expr ::= negation(Expr) [function]
  rule negation(! C:Expr) => C
  rule negation(C) => ! C [owise]

  syntax Agent ::= named(Agent, speaker: Agent) [function]
  rule named(self, I) => I
  rule named(J, _) => J [owise]

  // ---- Places ----

  // `spot` has the place with its indices evaluated. `lost` is one that the agent cannot find: an
  // index is unknown, or it is another agent's local, which counts as a bool.
  syntax Location ::= spot(Storage, Place, Type) | lost(Type) | fixed(Int) | Fault

  syntax Location ::= locate(Place, Mind) [function]
                    | root(Place, KItem) [function]
                    | element(Location, index: Result) [function]
                    | field(Location, Id) [function]
  rule locate(P:Place[E:Expr], M) => element(locate(P, M), value(E, M))
  rule locate(P:Place . F:Id, M) => field(locate(P, M), F)
  rule locate(X, M) => root(X, vocabulary(M)[X] orDefault #unknown) [owise]

  rule root(X, variable(In, T)) => spot(In, X, T)
  rule root(_, constant(I)) => fixed(I)
  rule root(_, agentNumber(I)) => fixed(I)
  rule root(_, #unknown) => lost(bool)

  rule element(F:Fault, _) => F [priority(40)]
  rule element(_, F:Fault) => F [priority(41)]
  rule element(spot(In, P, array(N, T)), I:Int) =>
       #if 0 <=Int I andBool I <Int N #then spot(In, P[I], T) #else outside(I, N) #fi
  rule element(spot(_, _, array(_, T)), #unknown) => lost(T)
  rule element(lost(array(N, T)), I:Int) => #if 0 <=Int I andBool I <Int N #then lost(T) #else outside(I, N) #fi
  rule element(lost(array(_, T)), #unknown) => lost(T)
  rule element(_, _) => lost(bool) [owise]

  rule field(F:Fault, _) => F
  rule field(spot(In, P, record(_, F |-> T:Type _:Map)), F) => spot(In, P . F, T)
  rule field(lost(record(_, F |-> T:Type _:Map)), F) => lost(T)
  rule field(_, _) => lost(bool) [owise]

  syntax Location ::= outside(index: Int, length: Int) [function]
  rule outside(I, N) =>
       fault("index " +String Int2String(I) +String " is out of range for an array of " +String Int2String(N))

  syntax Result ::= read(Location, written: Place, Mind) [function]
  rule read(fixed(I), _, _) => I
  rule read(F:Fault, _, _) => F
  rule [read-local]: read(spot(#local, P, _:Scalar), _, M) => {locals(M)[P] orDefault 0}:>Result
  rule [read-shared]: read(spot(shared, P, _:Scalar), _, M) => {store(M)[P] orDefault 0}:>Result
  rule [read-view]: read(spot(global, P, int), _, M) => {view(M)[P] orDefault #unknown}:>Result
  rule read(spot(global, P, bool), C, M) => recall({view(M)[P] orDefault #unknown}:>Result, C, M)
  rule read(lost(int), _, _) => #unknown
  rule read(_, C, M) => recall(#unknown, C, M) [owise]
endmodule
