// Formulas over the robots' variables, and what a trace shows.
requires "ticks.k"
requires "logic.k"

module BUZZ-PROPERTIES
  imports BUZZ-TICKS
  imports LOGIC

  // The last state of an execution repeats. Any run-time error ends a check, formula or not.
  rule [[ #properties => ListItem(#property(#textOf(F), translated(F))) ListItem(#stutter) ]] <formula> F:Formula </formula>
  rule #properties => ListItem(#property("no run-time error", #ag(#true))) ListItem(#exhaustive) [owise]

  syntax LogicFormula ::= translated(KItem) [function]
  rule translated(always E:Exp) => #ag(#atom(every E)) [priority(40)]
  rule translated(F) => path(F)

  syntax LogicFormula ::= path(KItem) [function]
  rule path(E:Exp) => #atom(every E)
  rule path(every E) => #atom(every E)
  rule path(some E) => #atom(some E)
  rule path(group(F)) => path(F)
  rule path(not F:Combination) => #not(path(F))
  rule path(F:Combination and G:Group) => #and(path(F), path(G))
  rule path(F:Combination or G:Group) => #or(path(F), path(G))
  rule path(F implies G) => #implies(path(F), path(G))
  rule path(always F) => #G(path(F))
  rule path(eventually F) => #F(path(F))
  rule path(next F) => #X(path(F))
  rule path(F until G) => #U(path(F), path(G))

  syntax List ::= atoms(LogicFormula) [function]
  rule atoms(#atom(A)) => ListItem(A)
  rule atoms(#not(F) #Or #G(F) #Or #F(F) #Or #X(F)) => atoms(F)
  rule atoms(#and(F, G) #Or #or(F, G) #Or #implies(F, G) #Or #U(F, G)) => atoms(F) atoms(G)

  // ---- Atoms ----
  // They are Buzz, and may call the script's functions. So each is run on a copy of each robot
  // after a tick, and only its truth is kept.

  rule [[ #holds(A) => Truth ]] <truths> ... A |-> Truth:Bool ... </truths>
  rule #nameOf(every E) => #textOf(E)
  rule #nameOf(some E) => "some " +String #textOf(E)

  syntax KItem ::= decide(atoms: List) | poll(Temporal, ids: List) | answer(Exp) [strict] | become(RobotCell)
  rule <k> observe => .K ... </k> [owise]
  rule <k> observe => decide(atoms(path(F))) ~> become(Blank) ... </k> <formula> F:Formula </formula> Blank:RobotCell
  rule <k> become(R) => .K ... </k> (_:RobotCell => R) <locals> _ => .Map </locals>

  rule <k> decide(.List) => .K ... </k>
  rule <k> (.K => poll(A, keys_list(Rs))) ~> decide((ListItem(A:Temporal) => .List) _) ... </k> <robots> Rs </robots>

  rule <k> (.K => answer(asked(A))) ~> poll(A, (ListItem(I) => .List) _) ... </k>
       (_:RobotCell => R) <robots> ... I |-> R:RobotCell ... </robots> <tick> T </tick>
       <locals> _ => named("tick") |-> T robot |-> everyone </locals> <statement> _ => asked(A) </statement>

  // One false answer decides `every`, and one true answer `some`.
  rule <k> answer(V:Value) ~> poll(A, _) => .K ... </k> <truths> Truths => Truths[A <- isTrue(V)] </truths>
    requires isTrue(V) =/=Bool isUniversal(A)
  rule <k> answer(_:Value) => .K ... </k> [owise]
  rule <k> poll(A, .List) => .K ... </k> <truths> Truths => Truths[A <- isUniversal(A)] </truths>

  syntax Exp ::= asked(Temporal) [function]
  rule asked(every E #Or some E) => E
  syntax Bool ::= isUniversal(Temporal) [function]
  rule isUniversal(A) => A ==K every asked(A)

  // `robot[i].x` is a copy of robot i's global `x`.
  syntax Value ::= "everyone" | peer(RobotCell)
  rule typeOf(everyone #Or peer(_)) => "a robot"
  rule printed(everyone #Or peer(_), _) => "[robot]"
  rule <k> everyone[I:Int] => peer(R) ... </k> <robots> ... I |-> R:RobotCell ... </robots>
  rule <k> everyone[I:Value] => error("there is no robot " +String shortly(I)) ... </k> [priority(60)]
  rule <k> peer(R) . X:Name => copyOf(field(globalsOf(R), X), true, heapOf(R), .Set) ... </k>

  syntax Map ::= globalsOf(RobotCell) [function] | heapOf(RobotCell) [function]
  rule globalsOf(<robot>... <globals> Gs </globals> ...</robot>) => Gs
  rule heapOf(<robot>... <heap> Heap </heap> ...</robot>) => Heap

  // ---- Traces ----

  rule [[ #description => #step("tick " +String Int2String(T) +String losses(lostLinks(keys_list(Heard), Heard))) ]]
       <tick> T </tick> <heard> Heard </heard>

  syntax String ::= losses(List) [function]
  rule losses(.List) => ": nothing is lost"
  rule losses(Links) => ": lost " +String #join(Links, ", ") requires 0 <Int size(Links) andBool size(Links) <=Int 30
  rule losses(Links) => ": " +String Int2String(size(Links)) +String " links are lost" [owise]

  syntax List ::= lostLinks(receivers: List, heard: Map) [function] | arrows(senders: List, Int) [function]
  rule lostLinks(.List, _) => .List
  rule lostLinks(ListItem(I:Int) Is, (I |-> Offsets:Map _) #as Heard) => arrows(keys_list(inRange(I) -Map Offsets), I) lostLinks(Is, Heard)
  rule arrows(.List, _) => .List
  rule arrows(ListItem(J:Int) Js, I) => ListItem(Int2String(J) +String "->" +String Int2String(I)) arrows(Js, I)

  // A robot is shown by the globals that hold data: not functions, objects or libraries.
  rule [[ #view => parts(keys_list(Rs), Rs) ]] <robots> Rs </robots>

  syntax List ::= parts(List, robots: Map) [function] | variables(List, globals: Map, heap: Map) [function]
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

  syntax String ::= shown(Value, heap: Map, depth: Int) [function]
  rule shown(table(T), (T |-> Fields:Map _) #as Heap, Depth) => "{" +String #join(shownRows(rows(Fields), Heap, Depth -Int 1), ", ") +String "}"
    requires Depth >Int 0 andBool size(Fields) <=Int 10
  rule shown(S:String, _, _) => "\"" +String S +String "\""
  rule shown(V, Heap, _) => printed(V, Heap) [owise]

  syntax List ::= shownRows(List, heap: Map, depth: Int) [function]
  rule shownRows(.List, _, _) => .List
  rule shownRows(ListItem(row(Key, (V:Value, _:Values))) Rows, Heap, Depth)
    => ListItem(shortly(keyValue(Key)) +String " = " +String shown(V, Heap, Depth)) shownRows(Rows, Heap, Depth)
endmodule
