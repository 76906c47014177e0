// Traversals of tables, neighbours and stigmergies alike. They go by ascending key, over the
// entries that were there at the start.
requires "tables.k"

module BUZZ-TRAVERSAL
  imports BUZZ-TABLES

  // A row has a key, and what the function gets after the key.
  syntax KItem ::= traverse(rows: List, Closure, Purpose) | row(KItem, Values) | gather(KItem, Value)
  syntax Purpose ::= "visiting" | folding(Value) | mapping(Map) | mappingAll(Map) | filtering(Map)

  rule <k> (.K => F(keyValue(Key), V, carrying(Vs, P)) ~> gather(Key, V))
        ~> traverse((ListItem(row(Key, (V, Vs))) => .List) _, F, P) ... </k>
  rule <k> (R:Value ~> gather(Key, V) => .K) ~> traverse(_, _, P => gathered(P, Key, V, R)) ... </k>

  rule <k> traverse(.List, _, visiting) => nil ... </k>
  rule <k> traverse(.List, _, folding(V)) => V ... </k>
  rule <k> traverse(.List, _, mapping(Fields) #Or mappingAll(Fields) #Or filtering(Fields)) => allocate(Fields) ... </k>

  syntax KItem ::= traverseTable(address: Int, Closure, Purpose)
  rule <k> traverseTable(T, F, P) => traverse(rows(Fields), F, P) ... </k> <heap> ... T |-> Fields:Map ... </heap>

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
endmodule
