// The initial states. Each variable is chosen in turn, so a run draws one state without listing the others.
requires "agents.k"

module LABS-INITIAL
  imports LABS-AGENTS

  syntax KItem ::= "populate" | create(Int) | launch(Int) | "begin"

  rule <k> populate => create(0) ~> initialise(Slots) ~> launch(0) ~> begin ... </k> <sharedSlots> Slots </sharedSlots>

  // Every agent has a copy of every tuple. Those of a stigmergy that it does not list stay
  // undefined, and older than the others.
  rule <k> create(I => I +Int 1) ... </k>
       <typeName> Type </typeName> <ids> ids(First, End) </ids> <processes> Ds </processes> <tuples> Tuples </tuples>
       (.Bag => <agent>
                  <id> I </id> <type> Type </type>
                  <process> unfolded(call(#token("Behavior", "Title")), Ds) </process>
                  <copies> blankCopies(Tuples) </copies> <timestamps> zeroes(size(Tuples)) </timestamps>
                  ...
                </agent>)
    requires First <=Int I andBool I <Int End
  rule <k> create(N) => .K ... </k> <population> N </population>

  // Agents write their initial values in the order of their ids, so a higher id has the newer copy.
  syntax KItem ::= "forgetMessages"
  rule <k> launch(I) => initialise(Slots) ~> forgetMessages ~> launch(I +Int 1) ... </k>
       <actor> _ => I </actor> <id> I </id> <type> Type </type> <typeName> Type </typeName> <slots> Slots </slots>
  rule <k> launch(N) => .K ... </k> <population> N </population>
  rule <k> forgetMessages => .K ... </k> <actor> Me </actor> <id> Me </id> <zp> _ => .Set </zp> <events> _ => .List </events>

  rule <k> begin => #assume(holds(G, 0, .Map)) ... </k>
       <assumptions> G </assumptions> <scheduler> Scheduler </scheduler> <steps> Steps </steps>
       <turn> _ => #if Scheduler ==String "round-robin" #then 0 #else #anyone #fi </turn>
       <stepsLeft> _ => #if Steps >Int 0 #then Steps #else #unbounded #fi </stepsLeft>

  // ---- Variables ----

  syntax KItem ::= initialise(List) | draw(Exp, List, Start) | "prune"
  rule <k> initialise(.List) => .K ... </k>
  rule <k> initialise(ListItem(slot(P, Sizes, undef)) Slots) => write(P, whole, filled(Sizes, undef)) ~> initialise(Slots) ... </k>
  rule <k> initialise(ListItem(slot(P, Sizes, exactly(E))) Slots)
        => write(P, whole, filled(Sizes, value(E, Me, .Map))) ~> initialise(Slots) ... </k> <actor> Me </actor>
  rule <k> initialise(ListItem(slot(P, Sizes, Start)) Slots)
        => write(P, whole, filled(Sizes, undef)) ~> draw(P, Sizes, Start) ~> initialise(Slots) ... </k> [owise]

  // Each element of an array chooses for itself.
  rule <k> draw(Target, .List, anyBetween(A, B)) => Target gets [ A .. B ] ~> prune ... </k>
  rule <k> draw(Target, .List, anyOf(Es)) => Target gets {#chooseItem(Es)}:>Exp ~> prune ... </k>
  rule <k> draw(_, ListItem(0) _, _) => .K ... </k>
  rule <k> draw(Target, ListItem(N:Int) Sizes, Start)
        => draw(Target, ListItem(N -Int 1) Sizes, Start) ~> draw(element(Target, N -Int 1, Target), Sizes, Start) ... </k>
    requires N >Int 0

  syntax Value ::= filled(List, Value) [function]
  rule filled(.List, V) => V
  rule filled(ListItem(N:Int) Sizes, V) => array(makeList(N, filled(Sizes, V)))

  syntax Map ::= blankCopies(Map) [function] | blankCopy(List) [function] | zeroes(Int) [function]
  rule blankCopies(.Map) => .Map
  rule blankCopies(T |-> Slots:List Tuples) => T |-> blankCopy(Slots) blankCopies(Tuples)
  rule blankCopy(.List) => .Map
  rule blankCopy(ListItem(slot(stigmergic(_, X), Sizes, _)) Slots) => X |-> filled(Sizes, undef) blankCopy(Slots)
  rule zeroes(0) => .Map
  rule zeroes(N) => (N -Int 1) |-> 0 zeroes(N -Int 1) [owise]

  // ---- Assumptions ----

  // A choice that already breaks an assumption is taken back at once. What is still to be chosen
  // is `undef`, and refutes nothing.
  rule <k> prune => #assume(notBool refuted(G, .Map)) ... </k> <assumptions> G </assumptions>

  syntax Bool ::= refuted(Exp, Map) [function]
  rule refuted(A and B, L) => refuted(A, L) orElseBool refuted(B, L)
  rule refuted(A or B, L) => refuted(A, L) andThenBool refuted(B, L)
  rule refuted(every(X, ids(I, End), G), L)
    => I <Int End andThenBool (refuted(G, L[X <- I]) orElseBool refuted(every(X, ids(I +Int 1, End), G), L))
  rule refuted(some(X, ids(I, End), G), L)
    => I ==Int End orElseBool (refuted(G, L[X <- I]) andThenBool refuted(some(X, ids(I +Int 1, End), G), L))
  rule refuted(G, L) => isPlain(G) andThenBool value(G, 0, L) ==K 0 [owise]

  // Whether an expression can be tried early: it cannot fail, and takes no branch on `undef`.
  syntax Bool ::= isPlain(Exp) [function, memo] | arePlain(List) [function]
  rule isPlain(if _ then _ else _) => false
  rule isPlain(divisor(_, _)) => false
  rule isPlain(element(_, E, _)) => false requires notBool isInt(E)
  rule isPlain(E) => arePlain(operands(E)) [owise]
  rule arePlain(.List) => true
  rule arePlain(ListItem(E:Exp) Es) => isPlain(E) andThenBool arePlain(Es)
endmodule
