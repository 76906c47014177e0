// Deep copies, for `clone` and for messages.
requires "tables.k"

module BUZZ-COPIES
  imports BUZZ-TABLES

  // A value apart from any heap, as an expression that builds it again. A closure that leaves the
  // robot is only its code.
  syntax Exp ::= copied(Value, leaves: Bool) [function]
               | copyOf(KItem, leaves: Bool, heap: Map, around: Set) [function]
  rule [[ copied(V, Leaves) => copyOf(V, Leaves, Heap, .Set) ]] <heap> Heap </heap>

  rule copyOf(table(T), _, _, Around) => error("a table that contains itself cannot be copied")
    requires T in Around [priority(40)]
  rule copyOf(table(T), Leaves, (T |-> Fields:Map _) #as Heap, Around)
    => copying(keys_list(Fields), record(Fields, .List), Leaves, Heap, Around SetItem(T))
  rule copyOf(closure(Ps, Ss, _), true, _, _) => closure(Ps, Ss, self |-> nil)
  rule copyOf(method(N, table(_)), true, _, _) => N
  rule copyOf(V:Value, _, _, _) => V [owise]

  syntax Record ::= copying(keys: List, Record, leaves: Bool, heap: Map, around: Set) [function]
  rule copying(.List, R, _, _, _) => R
  rule copying(ListItem(Key) Keys, record(Fields, _) #as R, Leaves, Heap, Around)
    => copying(Keys, withField(R, Key, copyOf(Fields[Key], Leaves, Heap, Around)), Leaves, Heap, Around)

  // A table to be built, with the keys whose values are records themselves.
  syntax Record ::= record(Map, nested: List) | withField(Record, KItem, Exp) [function]
  syntax Exp ::= Record
  rule withField(record(Fields, Nested), Key, R:Record) => record(Fields[Key <- R], Nested ListItem(Key))
  rule withField(record(Fields, Nested), Key, V:Value) => record(with(Fields, Key, V), Nested)

  syntax KItem ::= builtAs(key: KItem)
  rule <k> (.K => Fields[Key] ~> builtAs(Key)) ~> record(Fields, (ListItem(Key) => .List) _) ... </k>
  rule <k> (V:Value ~> builtAs(Key) => .K) ~> record(Fields => Fields[Key <- V], _) ... </k>
  rule <k> record(Fields, .List) => allocate(Fields) ... </k>
endmodule
