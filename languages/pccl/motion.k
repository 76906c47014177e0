// The motion models. Nothing else depends on this file: edit it, or add a module to the list at its end.
requires "dynamics.k"

// Up to delta moves. In each, every coordinate goes 1 toward the target's. An obstacle stops the robot before it.
module PCCL-LINE
  imports PCCL-MOTION

  rule isMotionModel("line") => true
  rule doReachBB("line", P, T, O, Delta, _) => walk(P, T, O, Delta)

  syntax Motion ::= walk(Point, Point, List, Int) [function]
  rule walk(T, T, _, _) => at(T, arrived) [priority(30)]
  rule walk(P, _, _, 0) => at(P, underway) [priority(40)]
  rule walk(P, T, O, _) => at(P, failed) requires toward(P, T) in O
  rule walk(P, T, O, Moves) => walk(toward(P, T), T, O, Moves -Int 1) [owise]

  syntax Point ::= toward(Point, Point) [function]
  rule toward(point(X, Y, Z), point(TX, TY, TZ)) => point(nearer(X, TX), nearer(Y, TY), nearer(Z, TZ))

  syntax Int ::= nearer(Int, Int) [function]
  rule nearer(From, To) => maxInt(From -Int 1, minInt(To, From +Int 1))
endmodule

// The robot is at its target at once, unless that is an obstacle.
module PCCL-INSTANT
  imports PCCL-MOTION

  rule isMotionModel("instant") => true
  rule doReachBB("instant", P, T, O, _, _) => #if T in O #then at(P, failed) #else at(T, arrived) #fi
endmodule

// A controller about which nothing is known: it may wait, give up or arrive.
module PCCL-ANY
  imports PCCL-INSTANT

  rule isMotionModel("any") => true
  rule doReachBB("any", P, T, O, Delta, Me)
    => {#chooseMember(SetItem(at(P, underway)) |Set SetItem(at(P, failed))
                      |Set SetItem(doReachBB("instant", P, T, O, Delta, Me)))}:>Motion
endmodule

module PCCL-MOTION-MODELS
  imports PCCL-LINE
  imports PCCL-INSTANT
  imports PCCL-ANY
endmodule
