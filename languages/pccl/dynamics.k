// doReach, and the robots' movement when time advances: Section 4.6.
requires "operations.k"

// All that a motion model has to supply. motion.k has three.
module PCCL-MOTION
  imports PCCL-CONFIGURATION

  // Whether `-c motion=NAME` names a model.
  syntax Bool ::= isMotionModel(String) [function]
  rule isMotionModel(_) => false [owise]

  // Where a robot is after one advance of time, and whether it is `underway`, has `arrived` or has `failed`.
  // The arguments are the model's name, the position, the target (a different point), the obstacles,
  // delta and the agent's id.
  syntax Motion ::= doReachBB(String, Point, Point, List, Int, Int) [function]
                  | at(Point, Progress)
endmodule

module PCCL-DYNAMICS
  imports PCCL-MOTION
  imports PCCL-OPERATIONS

  rule <k> F:Flag => flag(F, Progress) ... </k> <progress> Progress </progress>

  syntax KItem ::= setTargetObs(Exp, Exp) [seqstrict]
  rule <k> doReach(T:Exp, O:Exp, .Arguments); => setTargetObs(T, O) ... </k>

  rule [doreach-update]:
    <k> setTargetObs(T:Point, list(O)) => .K ... </k>
    <target> _ => T </target> <obstacles> _ => O </obstacles> <progress> _ => underway </progress>
    <journal> ... .List => ListItem(aimed(T)) </journal>

  // After time-advance, each agent in turn resets its counter and moves.
  syntax KItem ::= Motion

  rule [doreach-invoke]:
    <transitionState> dynamic </transitionState> <motion> Model </motion> <delta> Delta </delta> <n0> N0 </n0>
    <k> .K => #if Progress =/=K underway #then at(P, Progress)
              #else #if P ==K T #then at(P, arrived) #else doReachBB(Model, P, T, O, Delta, Me) #fi #fi ... </k>
    <id> Me </id> <counter> N0 => 0 </counter> <counterMap> ... Me |-> (_ => 0) ... </counterMap>
    <position> P </position> <target> T </target> <obstacles> O </obstacles> <progress> Progress </progress>

  rule <k> at(P, Progress) => .K ... </k> <position> P </position> <progress> Progress </progress>
  rule <k> at(P, Progress) => .K ... </k> <id> Me </id> <position> _ => P </position> <progress> _ => Progress </progress>
       <journal> ... .List => ListItem(travelled(Me, P, Progress)) </journal> [priority(60)]

  rule <transitionState> dynamic => discrete </transitionState> [owise]
endmodule
