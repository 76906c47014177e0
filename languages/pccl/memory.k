// Reading and writing variables. Each access to a shared one is a step, and all agents see it at once.
requires "operations.k"

module PCCL-MEMORY
  imports PCCL-OPERATIONS

  // The three statements that write evaluate the index, then the value.
  syntax KItem ::= change(Id, Exp, Change, Exp) [seqstrict(2, 4)]
                 | changeOf(Place, Change, Exp) [function]
  rule <k> P:Place = E; => changeOf(P, assigning, E) ... </k>
  rule <k> add(P:Place, E:Exp, .Arguments); => changeOf(P, adding, E) ... </k>
  rule <k> remove(P:Place, E:Exp, .Arguments); => changeOf(P, removing, E) ... </k>
  rule changeOf(X:Id, How, E) => change(X, whole, How, E)
  rule changeOf(X:Id [ I:Exp ], How, E) => change(X, I, How, E)

  // ---- `loc` variables ----

  rule [local-read]: <k> X:Id => contentsAt(X, C, whole) ... </k> <memory> ... X |-> C:Contents ... </memory>
  rule <k> (X:Id [ I:Int ]):Place => contentsAt(X, C, I) ... </k> <memory> ... X |-> C:Contents ... </memory>

  syntax KItem ::= keep(Id, Value, Outcome)
  rule <k> change(X, I:Value, How, V:Value) => keep(X, I, after(How, contentsAt(X, C, I), V)) ... </k>
       <memory> ... X |-> C:Contents ... </memory>

  rule [local-write]:
    <k> keep(X, whole, V:Value) => .K ... </k> <memory> ... X |-> (_ => V) ... </memory>
    <journal> ... .List => ListItem(changed(X, whole, V)) </journal>
  rule <k> keep(X, I:Int, V:Value) => .K ... </k> <memory> ... X |-> array(Cs:List => Cs[I <- V]) ... </memory>
       <journal> ... .List => ListItem(changed(X, I, V)) </journal>
    requires 0 <=Int I andBool I <Int size(Cs)
  rule <k> keep(_, _, F:Fault) => F ... </k>
  rule <k> keep(X, I:Int, _) => outside(X, I) ... </k> [owise]

  // ---- `allwrite` and `allread` variables ----

  syntax KItem ::= fetch(Id, Value, Outcome)

  rule [shared-read]:
    <k> X:Id => fetch(X, whole, A) ... </k> <id> Me </id> <gMemory> ... X |-> single(A) ... </gMemory>
    <journal> _ => ListItem(moved(Me, "")) </journal>
    [group(transition)]

  rule [shared-read-element]:
    <k> (X:Id [ I:Int ]):Place => fetch(X, I, address(X, As, I)) ... </k> <id> Me </id> <gMemory> ... X |-> As:Addresses ... </gMemory>
    <journal> _ => ListItem(moved(Me, "")) </journal>
    [group(transition)]

  rule <k> fetch(X, I, A) => sharedValue(X, A, M) ... </k> <MMap> M </MMap>
       <journal> ... .List => ListItem(fetched(X, I, sharedValue(X, A, M))) </journal>

  syntax KItem ::= modify(Id, Value, Outcome, Change, Value) | store(Id, Value, Int, Outcome)

  rule [shared-write]:
    <k> change(X, I:Value, How, V:Value) => modify(X, I, writable(X, As, I, Me), How, V) ... </k> <id> Me </id>
    <gMemory> ... X |-> As:Addresses ... </gMemory>
    <journal> _ => ListItem(moved(Me, "")) </journal>
    [group(transition)]

  rule <k> modify(X, I, A:Int, How, V) => store(X, I, A, after(How, sharedValue(X, A, M), V)) ... </k> <MMap> M </MMap>
  rule <k> modify(_, _, F:Fault, _, _) => F ... </k>
  rule <k> store(X, I, A, V:Value) => .K ... </k> <MMap> ... A |-> (_ => V) ... </MMap>
       <journal> ... .List => ListItem(changed(X, I, V)) </journal>
  rule <k> store(_, _, _, F:Fault) => F ... </k>

  syntax Outcome ::= writable(Id, Addresses, Value, Int) [function]
  rule writable(X, components(_, _), I:Int, Me) => noRule("an agent can write only its own component of " +String quoted(X))
    requires I =/=Int Me
  rule writable(X, As, I, _) => address(X, As, I) [owise]
endmodule
