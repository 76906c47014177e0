// Peterson's lock for processes 0 and 1. docs/logic.md checks it.
module MUTEX
  imports BOOL
  imports INT
  imports K-EQUAL
  imports MAP

  syntax Place ::= "idle" | "announced" | "waiting" | "inside"

  configuration
    <k> .K </k>
    <at> 0 |-> idle 1 |-> idle </at>
    <turn> 0 </turn>

  rule [announce]: <at> ... _:Int |-> (idle => announced) ... </at>

  rule [yield]:
    <at> ... I:Int |-> (announced => waiting) ... </at>
    <turn> _ => 1 -Int I </turn>

  rule [enter]:
    <at> I:Int |-> (waiting => inside) _:Int |-> Other:Place </at>
    <turn> Turn </turn>
    requires Other ==K idle orBool Turn ==Int I

  rule [leave]: <at> ... _:Int |-> (inside => idle) ... </at>

  syntax Bool ::= waits(Int) [function]
  rule [[ waits(I) => Place ==K waiting ]] <at> ... I |-> Place:Place ... </at>
endmodule
