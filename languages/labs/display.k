// How states and steps are shown in runs, traces and plots.
requires "agents.k"
requires "logic.k"

module LABS-DISPLAY
  imports LABS-AGENTS
  imports LOGIC

  // ---- States ----

  rule [[ #view => #if Slots ==K .List #then .List #else ListItem(#part("environment", shownVariables(Slots, 0))) #fi shownAgents(0) ]]
       <sharedSlots> Slots </sharedSlots>

  syntax List ::= shownAgents(Int) [function]
  rule [[ shownAgents(I) => ListItem(part(agentName(I), shownVariables(Slots, I), Interface)) shownAgents(I +Int 1) ]]
       <id> I </id> <type> Type </type> <interface> Interface </interface> <typeName> Type </typeName> <slots> Slots </slots>
  rule shownAgents(_) => .List [owise]

  // A plot puts an agent where its attributes `x` and `y` say.
  syntax LogicPart ::= part(String, List, Map) [function]
  rule part(Name, Variables, #token("x", "Name") |-> X:Int #token("y", "Name") |-> Y:Int _) => #part(Name, Variables, ListItem(X) ListItem(Y))
  rule part(Name, Variables, _) => #part(Name, Variables) [owise]

  syntax List ::= shownVariables(List, Int) [function]
  rule shownVariables(.List, _) => .List
  rule shownVariables(ListItem(slot(P, _, _)) Slots, I)
    => ListItem(#variable(placeName(P), plain(value(P, I, .Map)))) shownVariables(Slots, I)

  syntax KItem ::= plain(Value) [function]
  rule plain(I:Int) => I
  rule plain(V) => shown(V) [owise]

  // ---- Steps ----

  rule [[ #description => #step(agentName(Me) +String ": " +String narrated(Events), agentName(Me), lineOfStep(Events)) ]]
       <actor> Me </actor> <events> Events </events>

  syntax Int ::= lineOfStep(List) [function]
  rule [[ lineOfStep(ListItem(_:Write) _) => Line ]] <action> A </action> <lines> ... A |-> Line:Int ... </lines>
  rule lineOfStep(_) => 0 [owise]

  syntax String ::= narrated(List) [function]
  rule narrated(.List) => "Skip"
  rule narrated(Events) => told(Events, "") [owise]

  // The String is what comes before the first event.
  syntax String ::= told(List, String) [function]
  rule told(.List, _) => ""
  rule told(ListItem(write(P, Path, V)) Events, Gap)
    => Gap +String placeName(P) +String indices(Path, "[") +String arrow(P) +String shown(V) +String told(Events, ", ")
  rule [[ told(ListItem(sent(M, T, Copy)) Events, Gap)
       => #if Gap ==String "" #then "" #else "; " #fi +String verb(M) +String #join(names(Slots), ", ")
          +String receipts(Events, #join(assigned(Slots, Copy), ", ")) ]]
       <tuples> ... T |-> Slots:List ... </tuples>

  // The String is what a receiver that takes the tuple writes.
  syntax String ::= receipts(List, String) [function]
  rule receipts(ListItem(took(I)) Events, Writes) => " -> " +String agentName(I) +String ": " +String Writes +String receipts(Events, Writes)
  rule receipts(ListItem(answers(I)) Events, Writes) => " -> " +String agentName(I) +String ": has a newer copy" +String receipts(Events, Writes)
  rule receipts(Events, _) => told(Events, "; ") [owise]

  syntax List ::= names(List) [function] | assigned(List, Map) [function]
  rule names(.List) => .List
  rule names(ListItem(slot(P, _, _)) Slots) => ListItem(placeName(P)) names(Slots)
  rule assigned(.List, _) => .List
  rule assigned(ListItem(slot(stigmergic(_, X), _, _)) Slots, Copy)
    => ListItem(text(X) +String " <~ " +String shown({Copy[X]}:>Value)) assigned(Slots, Copy)

  // ---- Words ----

  syntax String ::= agentName(Int) [function]
  rule [[ agentName(I) => text(Type) +String " " +String Int2String(I) ]] <id> I </id> <type> Type </type>

  syntax String ::= placeName(Place) [function] | arrow(Place) [function] | verb(Message) [function]
  rule placeName(attribute(X)) => text(X)
  rule placeName(stigmergic(_, X)) => text(X)
  rule placeName(shared(X)) => text(X)
  rule arrow(attribute(_)) => " <- "
  rule arrow(stigmergic(_, _)) => " <~ "
  rule arrow(shared(_)) => " <-- "
  rule verb(propagate) => "propagate "
  rule verb(confirm) => "confirm "

  syntax String ::= indices(Path, String) [function]
  rule indices(whole, _) => ""
  rule indices(index(I, _, whole), Gap) => Gap +String Int2String(I) +String "]"
  rule indices(index(I, _, Path), Gap) => Gap +String Int2String(I) +String indices(Path, ", ") [owise]

  syntax String ::= shown(Value) [function]
  rule shown(I:Int) => Int2String(I)
  rule shown(undef) => "undef"
  rule shown(array(Vs)) => "[" +String #join(allShown(Vs), ", ") +String "]"

  syntax List ::= allShown(List) [function]
  rule allShown(.List) => .List
  rule allShown(ListItem(V:Value) Vs) => ListItem(shown(V)) allShown(Vs)
endmodule
