// What `karst check` decides. Invariants are an addition to the paper's language.
requires "evaluation.k"
requires "logic.k"

module PCCL-INVARIANTS
  imports PCCL-EVALUATION
  imports LOGIC

  rule [[ #properties => ListItem(always(#oneLine(#textOf(E)), E, #textOf(E))) ]] <formula> E:Exp </formula>
  rule [[ #properties => ListItem(always("noStuck", ! stuck(.Arguments), "!stuck()")) ]]
       <formula> .K </formula> <invariants> .List </invariants>
  rule [[ #properties => properties(Is) ]] <invariants> Is </invariants> [owise]

  syntax List ::= properties(List) [function]
  rule properties(.List) => .List
  rule properties(ListItem(invariant X : E;) Is) => ListItem(always(Id2String(X), E, #textOf(E))) properties(Is)

  syntax LogicProperty ::= always(String, Exp, String) [function]
  rule always(Name, E, Text) => #property(Name, #ag(#atom(stated(E, #oneLine(Text)))))

  syntax KItem ::= stated(Exp, String)
  rule #nameOf(stated(_, Text)) => Text

  // An invariant that meets an operation with no rule is false.
  rule #holds(stated(E, _)) => value(E, observer, .Map) ==K true

  rule #cut => outOfTime andThenBool tickIsOver
endmodule
