// How states and steps read in a counterexample.
requires "claims.k"

module MABLE-DISPLAY
  imports MABLE-CLAIMS

  // ---- Steps ----

  rule [[ #description => #step(show(I) +String ", line " +String Int2String(Line) +String ", "
                                +String #quote(Text) +String ":", show(I), Line) ]]
       <mover> I:Id </mover> <site> site(_, _, Line, Text) </site>
  rule [[ #description => #step(#nameOf(Ch) +String " delivers " +String gist(M) +String ":", #nameOf(Ch)) ]]
       <mover> Ch:Channel </mover> <site> delivered(M) </site>
  rule [[ #description => #step(#nameOf(Ch) +String " loses " +String gist(M), #nameOf(Ch)) ]]
       <mover> Ch:Channel </mover> <site> dropped(M) </site>

  syntax String ::= gist(Message) [function]
  rule gist(message(_, P, C)) => word(P) +String "(" +String show(C) +String ")"

  rule #nameOf(C:Expr) => show(C)
  rule #nameOf(channel(I, J)) => show(I) +String " -> " +String show(J)
  rule #nameOf(message(channel(I, J), P, C)) =>
       "(happens " +String show(I) +String " " +String word(P)
       +String "(" +String show(J) +String ", " +String show(C) +String "))"

  // ---- States ----

  rule [[ #view => ListItem(#part("", shown(Xs, Names, Store))) agentParts(Is) ]]
       <variables> Xs </variables> <names> Names </names> <store> Store </store> <cast> Is </cast>

  syntax List ::= agentParts(agents: List) [function]
  rule agentParts(.List) => .List
  rule [[ agentParts(ListItem(I:Id) Is:List) =>
          ListItem(#part(show(I),
                         shown(keys_list(Scope), Scope, Locals) seen(Xs, Names, View)
                         ListItem(#variable("beliefs", setText(Bs)))
                         ListItem(#variable("desires", setText(Ds)))
                         ListItem(#variable("intentions", setText(Ns)))
                         ListItem(#variable("inbox", "[" +String #join(inbox(I, Cast, Boxes), ", ") +String "]"))))
          agentParts(Is) ]]
       <name> I </name> <locals> Locals </locals> <view> View </view>
       <beliefs> Bs </beliefs> <desires> Ds </desires> <intentions> Ns </intentions>
       <scopes> ... I |-> Scope:Map ... </scopes> <variables> Xs </variables> <names> Names </names>
       <cast> Cast </cast> <channels> Boxes </channels>

  syntax List ::= shown(variables: List, meanings: Map, values: Map) [function]
                | seen(variables: List, meanings: Map, view: Map) [function]
                | listing(places: List, prefix: String, values: Map, absent: KItem, List) [function]
  rule shown(.List, _, _) => .List
  rule shown(ListItem(X:Id) Xs:List, (X |-> variable(_, T) _:Map) #as Names, Values) =>
       listing(scalars(X, T), "", Values, 0, .List) shown(Xs, Names, Values)

  rule seen(.List, _, _) => .List
  rule seen(ListItem(X:Id) Xs:List, (X |-> variable(global, T) _:Map) #as Names, View) =>
       listing(scalars(X, T), "view of ", View, "unknown", .List) seen(Xs, Names, View)
  rule seen(ListItem(_) Xs:List, Names, View) => seen(Xs, Names, View) [owise]

  rule listing(.List, _, _, _, Found) => Found
  rule listing(ListItem(P:Place) Ps:List, Prefix, Values, Absent, Found) =>
       listing(Ps, Prefix, Values, Absent, Found ListItem(#variable(Prefix +String show(P), Values[P] orDefault Absent)))

  syntax String ::= setText(Set) [function]
  rule setText(Cs) => "{" +String #join(showAll(Set2List(Cs)), ", ") +String "}"

  syntax List ::= showAll(List) [function]
                | inbox(Id, senders: List, channels: Map) [function]
                | letters(List) [function]
  rule showAll(.List) => .List
  rule showAll(ListItem(C:Expr) Cs:List) => ListItem(show(C)) showAll(Cs)
  rule inbox(_, .List, _) => .List
  rule inbox(J, ListItem(I:Id) Is:List, Boxes) => letters(#mailbox(Boxes, channel(I, J))) inbox(J, Is, Boxes)
  rule letters(.List) => .List
  rule letters(ListItem(letter(_, message(channel(I, _), _, _) #as M)) Rest:List) =>
       ListItem(gist(M) +String " from " +String show(I)) letters(Rest)
endmodule
