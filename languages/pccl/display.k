// How states and steps are shown in timelines and traces, and the last state of a run.
requires "configuration.k"
requires "logic.k"

module PCCL-DISPLAY
  imports PCCL-CONFIGURATION
  imports LOGIC

  // ---- States ----

  rule [[ #view => #if sharedVariables(Vs) ==K .List #then .List #else ListItem(#part("shared", sharedVariables(Vs))) #fi agentParts(0) ]]
       <variables> Vs </variables>

  syntax List ::= agentParts(Int) [function]
  rule [[ agentParts(I)
       => ListItem(#part(agentName(I),
                         ListItem(#variable("position", shown(point(X, Y, Z)))) ListItem(#variable("status", statusName(Status)))
                         localVariables(Vs, M),
                         ListItem(X) ListItem(Y) ListItem(Z)))
          agentParts(I +Int 1) ]]
       <id> I </id> <memory> M </memory> <position> point(X, Y, Z) </position> <status> Status </status> <variables> Vs </variables>
  rule agentParts(_) => .List [owise]

  syntax List ::= sharedVariables(List) [function] | localVariables(List, Map) [function]
  rule sharedVariables(.List) => .List
  rule [[ sharedVariables(ListItem(declared(_, X, _, _, _)) Vs) => ListItem(#variable(Id2String(X), shown(stored(As, M)))) sharedVariables(Vs) ]]
       <gMemory> ... X |-> As:Addresses ... </gMemory> <MMap> M </MMap>
  rule sharedVariables(ListItem(_) Vs) => sharedVariables(Vs) [owise]

  rule localVariables(.List, _) => .List
  rule localVariables(ListItem(declared(locKind, X, _, _, _)) Vs, M)
    => ListItem(#variable(Id2String(X), shown({M[X]}:>Contents))) localVariables(Vs, M)
  rule localVariables(ListItem(_) Vs, M) => localVariables(Vs, M) [owise]

  syntax Contents ::= stored(Addresses, Map) [function]
  rule stored(single(A), M) => {M[A]}:>Contents
  rule stored(row(A, Size), M) => array(slice(A, A +Int Size, M))
  rule stored(components(A, N), M) => array(slice(A, A +Int N, M))

  syntax List ::= slice(Int, Int, Map) [function]
  rule slice(End, End, _) => .List
  rule slice(A, End, M) => ListItem(M[A]) slice(A +Int 1, End, M) [owise]

  // ---- The end of a run ----

  rule [[ #epilogue => "time " +String Int2String(T) +String "\n" +String lines(sharedVariables(Vs), "") +String agentLines(0) ]]
       <time> T </time> <variables> Vs </variables>

  syntax String ::= agentLines(Int) [function] | lines(List, String) [function]
  rule [[ agentLines(I)
       => agentName(I) +String " at " +String shown(P) +String ": " +String statusName(Status) +String "\n"
          +String lines(localVariables(Vs, M), "  ") +String agentLines(I +Int 1) ]]
       <id> I </id> <memory> M </memory> <position> P </position> <status> Status </status> <variables> Vs </variables>
  rule agentLines(_) => "" [owise]
  rule lines(.List, _) => ""
  rule lines(ListItem(#variable(Name, Text:String)) Vs, Indent) => Indent +String Name +String " = " +String Text +String "\n" +String lines(Vs, Indent)

  // ---- Steps ----

  rule [[ #description => #step(line(agentName(I) +String during(I) +String ": ", Journal), agentName(I), eventLine(I)) ]]
       <journal> (ListItem(moved(I, _)) _) #as Journal </journal>
  rule [[ #description => #step(line("", Journal)) ]] <journal> Journal </journal> [owise]

  syntax String ::= line(String, List) [function] | during(Int) [function]
  rule [[ line(Who, Journal) => "t=" +String Int2String(T) +String " " +String Who +String #join(entries(Journal), "; ") ]] <elapsed> T </elapsed>
  rule [[ during(I) => " in " +String Id2String(Name) ]] <activity> ... I |-> Name:Id ... </activity>
  rule during(_) => "" [owise]

  syntax Int ::= eventLine(Int) [function]
  rule [[ eventLine(I) => {Titles["event " +String quoted(Name)]}:>Int ]] <activity> ... I |-> Name:Id ... </activity> <titles> Titles </titles>
  rule eventLine(_) => 0 [owise]

  syntax List ::= entries(List) [function]
  rule entries(.List) => .List
  rule entries(ListItem(moved(_, "")) Es) => entries(Es)
  rule entries(ListItem(fetched(_, _, _:Fault)) Es) => entries(Es)
  rule entries(ListItem(E:Entry) Es) => ListItem(entry(E)) entries(Es) [owise]

  syntax String ::= entry(Entry) [function]
  rule entry(moved(_, Rule)) => Rule
  rule entry(fetched(X, I, V:Value)) => "reads " +String placeName(X, I) +String " == " +String shown(V)
  rule entry(changed(X, I, C)) => placeName(X, I) +String " = " +String shown(C)
  rule entry(aimed(P)) => "doReach " +String shown(P)
  rule entry(stopped) => "exits"
  rule entry(gotStuck(Why)) => "is stuck: " +String Why
  rule entry(ticked) => "time-advance"
  rule entry(travelled(I, P, Progress)) => agentName(I) +String " at " +String shown(P) +String flagName(Progress)

  // ---- Words ----

  syntax String ::= agentName(Int) [function] | statusName(Status) [function] | flagName(Progress) [function]
                  | placeName(Id, Value) [function]
  rule agentName(I) => "agent " +String Int2String(I)
  rule statusName(running) => "running"
  rule statusName(exited) => "exited"
  rule statusName(stuckOn(_)) => "stuck"
  rule flagName(underway) => ""
  rule flagName(arrived) => ", doReach_done"
  rule flagName(failed) => ", doReach_fail"
  rule placeName(X, whole) => Id2String(X)
  rule placeName(X, I:Int) => Id2String(X) +String "[" +String Int2String(I) +String "]"

  syntax String ::= shown(Contents) [function]
  rule shown(I:Int) => Int2String(I)
  rule shown(B:Bool) => Bool2String(B)
  rule shown(member(X)) => Id2String(X)
  rule shown(point(X, Y, Z)) => "(" +String Int2String(X) +String "," +String Int2String(Y) +String "," +String Int2String(Z) +String ")"
  rule shown(list(Vs)) => shown(array(Vs))
  rule shown(array(Cs)) => "[" +String #join(allShown(Cs), ", ") +String "]"
  rule shown(undefined) => "undefined"

  syntax List ::= allShown(List) [function]
  rule allShown(.List) => .List
  rule allShown(ListItem(C:Contents) Cs) => ListItem(shown(C)) allShown(Cs)
endmodule
