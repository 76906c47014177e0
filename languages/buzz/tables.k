// Tables: reading and writing their fields, and their constructors.
requires "expressions.k"

module BUZZ-TABLES
  imports BUZZ-EXPRESSIONS

  // Addresses have no gaps, since the collector closes them.
  syntax Exp ::= allocate(Map)
  rule <k> allocate(Fields) => table(size(Heap)) ... </k> <heap> Heap => Heap[size(Heap) <- Fields] </heap>

  // ---- Reading ----

  // Each keeps the table's expression, so that an error can name it.
  syntax KItem ::= select(Ref, Name) | index(Ref, Exp, Exp) [seqstrict(2, 3)]
  rule <k> R:Ref . X:Name => R ~> select(R, X) ... </k>
  rule <k> R:Ref [ I:Exp ] => index(R, R, I) ... </k>

  rule [read-field]: <k> table(T) ~> select(_, X) => field(Fields, X) ... </k> <heap> ... T |-> Fields:Map ... </heap>
  rule [read-index]: <k> index(_, table(T), I:Index) => field(Fields, keyOf(I)) ... </k> <heap> ... T |-> Fields:Map ... </heap>

  syntax Value ::= field(Map, KItem) [function]
  rule field(Fields, Key) => {Fields[Key] orDefault nil}:>Value

  // ---- Writing ----

  rule <k> R:Ref . X:Name = E => store(R, X, E) ... </k>
  rule <k> R:Ref [ I ] = E => storeAt(R, I, E) ... </k>

  syntax KItem ::= store(Exp, KItem, Exp) [seqstrict(1, 3)]
                 | storeAt(Exp, Exp, Exp) [seqstrict]
  rule [write-field]:
       <k> store(table(T), Key, V:Value) => .K ... </k> <heap> ... T |-> (Fields:Map => with(Fields, Key, owned(V, T))) ... </heap>
  rule <k> storeAt(table(T), I:Index, V:Value) => store(table(T), keyOf(I), V) ... </k>

  // Nil is what a missing key holds.
  syntax Map ::= with(Map, KItem, Value) [function]
  rule with(Fields, Key, nil) => Fields[Key <- undef]
  rule with(Fields, Key, V) => Fields[Key <- V] [owise]

  // A closure that is stored in a table has that table as its `self`, however it is called later.
  syntax Name ::= "self" [token]
  syntax Value ::= owned(Value, Int) [function]
  rule owned(closure(Ps, Ss, Locals), T) => closure(Ps, Ss, Locals[self <- table(T)])
  rule owned(V, _) => V [owise]

  // ---- Constructors ----

  syntax KItem ::= fill(Exp, Fields) [strict(1)]
  rule <k> { Fs:Fields } => fill(allocate(.Map), Fs) ... </k>
  rule <k> fill(T:Value, .Fields) => T ... </k>
  rule <k> fill(T:Value, (. L:Label = E, Fs)) => store(T, labelKey(L), E) ~> fill(T, Fs) ... </k>
  rule <k> fill(T:Value, (L:Label = E, Fs)) => store(T, labelKey(L), E) ~> fill(T, Fs) ... </k>

  syntax KItem ::= labelKey(Label) [function]
  rule labelKey(X:Name) => X
  rule labelKey(N:Numeral) => keyOf({literal(N)}:>Index)
endmodule
