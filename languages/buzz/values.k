// What can be asked of a value: its type, truth, text and order.
requires "configuration.k"

module BUZZ-VALUES
  imports BUZZ-CONFIGURATION

  syntax String ::= typeOf(Value) [function]
  rule typeOf(nil) => "nil"
  rule typeOf(_:Int) => "integer"
  rule typeOf(_:Float) => "float"
  rule typeOf(_:String) => "string"
  rule typeOf(_:Closure) => "closure"
  rule typeOf(table(_)) => "table"

  syntax Bool ::= isTrue(Value) [function]
  rule isTrue(nil) => false
  rule isTrue(0) => false
  rule isTrue(_) => true [owise]

  syntax Int ::= flag(Bool) [function]
  rule flag(true) => 1
  rule flag(false) => 0

  // ---- Numbers ----

  syntax Int ::= wrap(Int) [function]
  rule wrap(I) => ((I +Int 2147483648) &Int 4294967295) -Int 2147483648

  syntax Float ::= single(Number) [function] | double(Number) [function]
  rule single(I:Int) => Int2Float(I, 24, 8)
  rule single(F:Float) => roundFloat(F, 24, 8)
  rule double(I:Int) => Int2Float(I, 53, 11)
  rule double(F:Float) => roundFloat(F, 53, 11)

  // A whole float as an integer. One that does not fit gives the least, as it does in the VM.
  syntax Int ::= whole(Float) [function]
  rule whole(F) => Float2Int(F) requires absFloat(F) <Float 2147483648.0
  rule whole(_) => -2147483648 [owise]

  // ---- Text ----

  syntax String ::= printed(Value, heap: Map) [function]
  rule printed(nil, _) => "[nil]"
  rule printed(I:Int, _) => Int2String(I)
  rule printed(F:Float, _) => Float2String(F, "%f")
  rule printed(S:String, _) => S
  rule printed(_:Closure, _) => "[closure]"
  rule printed(table(T), T |-> Fields:Map _) => "[table with " +String Int2String(size(Fields)) +String " elems]"

  syntax List ::= allPrinted(Values, heap: Map) [function]
  rule allPrinted(.Values, _) => .List
  rule allPrinted((V:Value, Vs:Values), Heap) => ListItem(printed(V, Heap)) allPrinted(Vs, Heap)

  // ---- Order: -1, 0 or 1 ----

  syntax Int ::= compare(Value, Value) [function]
  rule compare(A:Int, B:Int) => flag(A >Int B) -Int flag(A <Int B) [priority(40)]
  rule compare(A:Number, B:Number) => flag(single(A) >Float single(B)) -Int flag(single(A) <Float single(B))
  rule compare(A:String, B:String) => flag(A >String B) -Int flag(A <String B)
  rule compare(A:Number, B:String) => compare(printed(A, .Map), B)
  rule compare(A:String, B:Number) => compare(A, printed(B, .Map))
  rule compare(A:Closure, B:Closure) => flag(A =/=K B)
  rule compare(table(A), table(B)) => compare(A, B)
  rule compare(A, B) => compare(rank(A), rank(B)) [owise]

  syntax Int ::= rank(Value) [function]
  rule rank(nil) => 0
  rule rank(_:Closure) => 2
  rule rank(table(_)) => 3
  rule rank(_) => 1 [owise]

  // ---- Keys ----
  // A string is kept as a Name, so that `t.a` needs no conversion, and a whole float as an integer.

  syntax Index ::= Number | String
  syntax Value ::= Index

  syntax KItem ::= keyOf(Index) [function]
  rule keyOf(S:String) => toName(S)
  rule keyOf(F:Float) => whole(F) requires single(whole(F)) ==Float F
  rule keyOf(N) => N [owise]

  syntax Value ::= keyValue(KItem) [function]
  rule keyValue(X:Name) => spelling(X)
  rule keyValue(N:Number) => N

  // Numbers ascend, and then strings. K's own order is right as long as all are integers.
  syntax List ::= sortedKeys(Map) [function] | sorted(List) [function] | merged(List, List) [function]
  rule sortedKeys(M) => #let Keys = keys_list(M) #in #if size(Keys) ==Int 0 orElseBool isInt(Keys[-1]) #then Keys #else sorted(Keys) #fi

  rule sorted(Keys) => Keys requires size(Keys) <=Int 1
  rule sorted(Keys) => merged(sorted(range(Keys, 0, (size(Keys) +Int 1) /Int 2)), sorted(range(Keys, size(Keys) /Int 2, 0))) [owise]

  rule merged(ListItem(A) As, (ListItem(B) _) #as Bs) => ListItem(A) merged(As, Bs) requires precedes(A, B) [priority(40)]
  rule merged((ListItem(_) _) #as As, ListItem(B) Bs) => ListItem(B) merged(As, Bs)
  rule merged(As, Bs) => As Bs [owise]

  syntax Bool ::= precedes(KItem, KItem) [function]
  rule precedes(A:Number, B:Number) => compare(A, B) <Int 0
  rule precedes(A:Name, B:Name) => spelling(A) <String spelling(B)
  rule precedes(A, _) => isNumber(A) [owise]
endmodule
