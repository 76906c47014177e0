// Tables: their fields, their traversal, and their deep copies.
requires "expressions.k"

module BUZZ-TABLES
  imports BUZZ-EXPRESSIONS

  // Addresses have no gaps, since the collector closes them.
  syntax Exp ::= allocate(Map)
  rule <k> allocate(Fields) => table(size(Heap)) ... </k> <heap> Heap => Heap[size(Heap) <- Fields] </heap>

  // ---- Reading ----

  rule [read-field]: <k> table(T) . X:Name => field(Fields, X) ... </k> <heap> ... T |-> Fields:Map ... </heap>
  rule [read-index]: <k> table(T)[I:Index] => field(Fields, keyOf(I)) ... </k> <heap> ... T |-> Fields:Map ... </heap>

  rule <k> V:Value . X:Name => badAccess(V, spelling(X)) ... </k> [owise]
  rule <k> V:Value [ I:Value ] => badAccess(V, I) ... </k> [owise]

  syntax Value ::= field(Map, KItem) [function]
  rule field(Fields, Key) => {Fields[Key] orDefault nil}:>Value

  syntax KItem ::= badAccess(Value, Value) [function]
  rule badAccess(table(_), I) => error("a key must be a number or a string, not " +String typeOf(I))
  rule badAccess(V, I) => error("only a table has `" +String shortly(I) +String "`, and this is " +String typeOf(V)) [owise]

  syntax String ::= shortly(Value) [function]
  rule shortly(table(_)) => "[table]"
  rule shortly(V) => printed(V, .Map) [owise]

  // ---- Writing ----

  rule <k> R:Ref . X:Name = E => store(R, X, E) ... </k>
  rule <k> R:Ref [ I ] = E => storeAt(R, I, E) ... </k>

  syntax KItem ::= store(Exp, KItem, Exp) [seqstrict(1, 3)]
                 | storeAt(Exp, Exp, Exp) [seqstrict]
  rule [write-field]:
       <k> store(table(T), Key, V:Value) => .K ... </k> <heap> ... T |-> (Fields:Map => with(Fields, Key, owned(V, T))) ... </heap>
  rule <k> storeAt(table(T), I:Index, V:Value) => store(table(T), keyOf(I), V) ... </k>
  rule <k> store(V:Value, Key, _:Value) => badAccess(V, keyValue(Key)) ... </k> [owise]
  rule <k> storeAt(V:Value, I:Value, _:Value) => badAccess(V, I) ... </k> [owise]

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

  // ---- Traversal, of tables, neighbours and stigmergies alike ----

  // A row has a key, and what the function gets after the key.
  syntax KItem ::= traverse(rows: List, Closure, Purpose) | row(KItem, Values) | gather(KItem, Value)
  syntax Purpose ::= "visiting" | folding(Value) | mapping(Map) | mappingAll(Map) | filtering(Map)

  rule <k> (.K => F(keyValue(Key), V, carrying(Vs, P)) ~> gather(Key, V))
        ~> traverse((ListItem(row(Key, (V, Vs))) => .List) _, F, P) ... </k>
  rule <k> (R:Value ~> gather(Key, V) => .K) ~> traverse(_, _, P => gathered(P, Key, V, R)) ... </k>

  rule <k> traverse(.List, _, visiting) => nil ... </k>
  rule <k> traverse(.List, _, folding(V)) => V ... </k>
  rule <k> traverse(.List, _, mapping(Fields)) => allocate(Fields) ... </k>
  rule <k> traverse(.List, _, mappingAll(Fields)) => allocate(Fields) ... </k>
  rule <k> traverse(.List, _, filtering(Fields)) => allocate(Fields) ... </k>

  syntax Values ::= carrying(Values, Purpose) [function]
  rule carrying((V:Value, Vs:Values), P) => V, carrying(Vs, P)
  rule carrying(.Values, folding(V)) => V, .Values
  rule carrying(.Values, _) => .Values [owise]

  syntax Purpose ::= gathered(Purpose, key: KItem, Value, result: Value) [function]
  rule gathered(visiting, _, _, _) => visiting
  rule gathered(folding(_), _, _, R) => folding(R)
  rule gathered(mapping(Fields), Key, _, R) => mapping(with(Fields, Key, R))
  rule gathered(mappingAll(Fields), Key, _, R) => mappingAll(Fields[Key <- R])
  rule gathered(filtering(Fields), Key, V, R) => filtering(#if isTrue(R) #then Fields[Key <- V] #else Fields #fi)

  syntax List ::= rows(Map) [function] | rowsOf(List, Map) [function]
  rule rows(Fields) => rowsOf(sortedKeys(Fields), Fields)
  rule rowsOf(.List, _) => .List
  rule rowsOf(ListItem(Key) Keys, Fields) => ListItem(row(Key, columns(Fields[Key]))) rowsOf(Keys, Fields)

  syntax Values ::= columns(KItem) [function]
  rule columns(V:Value) => V, .Values

  // ---- Deep copies ----

  // A value apart from any heap, as an expression that builds it again. A closure that leaves the
  // robot is only its code.
  syntax Exp ::= copied(Value, leaves: Bool) [function]
               | copyOf(KItem, leaves: Bool, heap: Map, around: Set) [function]
               | record(Map)
  rule [[ copied(V, Leaves) => copyOf(V, Leaves, Heap, .Set) ]] <heap> Heap </heap>

  rule copyOf(table(T), _, _, Around) => error("a table that contains itself cannot be copied")
    requires T in Around [priority(40)]
  rule copyOf(table(T), Leaves, (T |-> Fields:Map _) #as Heap, Around)
    => record(copiesOf(keys_list(Fields), Fields, Leaves, Heap, Around SetItem(T)))
  rule copyOf(closure(Ps, Ss, _), true, _, _) => closure(Ps, Ss, self |-> nil)
  rule copyOf(method(N, table(_)), true, _, _) => N
  rule copyOf(V:Value, _, _, _) => V [owise]

  syntax Map ::= copiesOf(keys: List, Map, Bool, heap: Map, Set) [function]
  rule copiesOf(.List, Fields, _, _, _) => Fields
  rule copiesOf(ListItem(Key) Keys, Fields, Leaves, Heap, Around)
    => copiesOf(Keys, Fields[Key <- copyOf(Fields[Key], Leaves, Heap, Around)], Leaves, Heap, Around)

  syntax KItem ::= rebuild(keys: List, Map) | rebuilt(KItem)
  rule <k> record(Fields) => rebuild(keys_list(Fields), Fields) ... </k>
  rule <k> (.K => Fields[Key] ~> rebuilt(Key)) ~> rebuild((ListItem(Key) => .List) _, Fields) ... </k>
  rule <k> (V:Value ~> rebuilt(Key) => .K) ~> rebuild(_, Fields => Fields[Key <- V]) ... </k>
  rule <k> rebuild(.List, Fields) => allocate(Fields) ... </k>
endmodule
