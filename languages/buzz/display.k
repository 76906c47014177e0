// What traces and reports show of a tick and of a robot.
requires "properties.k"

module BUZZ-DISPLAY
  imports BUZZ-PROPERTIES

  rule [[ #description => #step("tick " +String Int2String(T) +String losses(lostLinks(keys_list(Rs))) +String ":") ]]
       <tick> T </tick> <robots> Rs </robots>

  syntax String ::= losses(List) [function]
  rule losses(.List) => ""
  rule losses(Links) => " (lost " +String #join(Links, ", ") +String ")" requires 0 <Int size(Links) andBool size(Links) <=Int 30
  rule losses(Links) => " (" +String Int2String(size(Links)) +String " links lost)" [owise]

  syntax List ::= lostLinks(receivers: List) [function] | arrows(senders: List, Int) [function]
  rule lostLinks(.List) => .List
  rule lostLinks(ListItem(I:Int) Is) => arrows(unheard(I), I) lostLinks(Is)
  rule arrows(.List, _) => .List
  rule arrows(ListItem(Sender:String) Senders, I) => ListItem(Sender +String "->" +String Int2String(I)) arrows(Senders, I)

  // A robot is shown by the globals that hold data: not functions, objects or libraries.
  rule [[ #view => parts(keys_list(Rs), Rs) ]] <robots> Rs </robots>

  syntax List ::= parts(ids: List, robots: Map) [function] | variables(names: List, globals: Map, heap: Map) [function]
  rule parts(.List, _) => .List
  rule parts(ListItem(I:Int) Is, ((I |-> R:RobotCell) _:Map) #as Rs)
    => ListItem(#part("robot " +String Int2String(I), variables(sortedKeys(globalsOf(R)), globalsOf(R), heapOf(R)), coordinates(I)))
       parts(Is, Rs)

  rule variables(.List, _, _) => .List
  rule variables(ListItem(X) Xs, Gs, Heap) => ListItem(#variable(spelling(X), shown(field(Gs, X), Heap, 2))) variables(Xs, Gs, Heap)
    requires X =/=K id andBool isData(field(Gs, X), Heap)
  rule variables(ListItem(_) Xs, Gs, Heap) => variables(Xs, Gs, Heap) [owise]

  syntax Bool ::= isData(Value, heap: Map) [function]
  rule isData(_:Closure, _) => false
  rule isData(table(T), T |-> (_ |-> F:Closure _:Map) _) => false requires notBool closure(_, _, _) :=K F
  rule isData(_, _) => true [owise]

  // A number stays one, for plots.
  syntax KItem ::= shown(Value, heap: Map, depth: Int) [function]
  rule shown(N:Number, _, _) => N
  rule shown(V, Heap, Depth) => spelt(V, Heap, Depth) [owise]

  syntax String ::= spelt(Value, heap: Map, depth: Int) [function]
  rule spelt(table(T), (T |-> Fields:Map _) #as Heap, Depth)
    => "{" +String #join(speltRows(rows(Fields), Heap, Depth -Int 1), ", ") +String "}"
    requires Depth >Int 0 andBool size(Fields) <=Int 10
  rule spelt(S:String, _, _) => "\"" +String S +String "\""
  rule spelt(V, Heap, _) => printed(V, Heap) [owise]

  syntax List ::= speltRows(List, heap: Map, depth: Int) [function]
  rule speltRows(.List, _, _) => .List
  rule speltRows(ListItem(row(Key, (V:Value, _:Values))) Rows, Heap, Depth)
    => ListItem(printed(keyValue(Key), Heap) +String " = " +String spelt(V, Heap, Depth)) speltRows(Rows, Heap, Depth)
endmodule
