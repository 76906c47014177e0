// What `karst check` decides. Invariants are an addition to the paper's language.
requires "evaluation.k"
requires "logic.k"

module PCCL-INVARIANTS
  imports PCCL-EVALUATION
  imports LOGIC

  rule [[ #properties => ListItem(#property(#textOf(E), #ag(#atom(E)))) ]] <formula> E:Exp </formula>
  rule [[ #properties => ListItem(#property("noStuck", #ag(#atom(! stuck(.Arguments))))) ]]
       <formula> .K </formula> <invariants> .List </invariants>
  rule [[ #properties => properties(Is) ]] <invariants> Is </invariants> [owise]

  syntax List ::= properties(List) [function]
  rule properties(.List) => .List
  rule properties(ListItem(invariant X : E;) Is) => ListItem(#property(Id2String(X), #ag(#atom(E)))) properties(Is)

  // An invariant that meets an operation with no rule is false.
  rule #holds(E:Exp) => value(E, observer, .Map) ==K true

  rule #cut => outOfTime andThenBool tickIsOver
endmodule
