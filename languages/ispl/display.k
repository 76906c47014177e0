// How states, joint actions and atoms read in a run or a trace.
requires "formulae.k"

module ISPL-DISPLAY
  imports ISPL-FORMULAE

  rule [[ #view => parts(Ws) ]] <players> Ws </players>

  syntax List ::= parts(agents: List) [function]
  rule parts(.List) => .List
  rule [[ parts(ListItem(W) Ws:List) => ListItem(#part(text(W), valuesOf(Ns, Local))) parts(Ws) ]]
       <who> W </who> <variables> Ns </variables> <state> ... W |-> Local:Map ... </state>
       requires Ns =/=K .List
  rule parts(ListItem(_) Ws:List) => parts(Ws) [owise]

  syntax List ::= valuesOf(names: List, Map) [function]
  rule valuesOf(.List, _) => .List
  rule valuesOf(ListItem(N:Name) Ns:List, Local) => ListItem(#variable(text(N), Local[N])) valuesOf(Ns, Local)

  rule [[ #description => #step(#join(moves(Ws, Joint), ", ") +String ":") ]] <players> Ws </players> <joint> Joint </joint>

  syntax List ::= moves(agents: List, joint: Map) [function]
  rule moves(.List, _) => .List
  rule moves(ListItem(W) Ws:List, Joint) => moves(Ws, Joint) requires Joint[W] ==K #nameless
  rule moves(ListItem(W:Who) Ws:List, Joint) =>
       ListItem(text(W) +String "." +String text({Joint[W]}:>Name)) moves(Ws, Joint) [owise]

  rule #nameOf(W . RedStates) => text(W) +String ".RedStates"
endmodule
