// `assert` and `retract`. They evaluate nothing, and the first rule that fits applies.
requires "steps.k"

module MABLE-ATTITUDES
  imports MABLE-STEPS

  syntax KItem ::= adopt(Id, Expr) | drop(Id, Expr)
  rule <k> assert C ; => adopt(I, condition(C, I)) ~> done ... </k> <mover> I:Id </mover>
  rule <k> retract C ; => drop(I, condition(C, I)) ~> done ... </k> <mover> I:Id </mover>

  rule [assert-each]: <k> adopt(I, C1:Expr && C2:Expr) => adopt(I, C1) ~> adopt(I, C2) ... </k>
  rule [retract-each]: <k> drop(I, C1:Expr && C2:Expr) => drop(I, C1) ~> drop(I, C2) ... </k>

  rule [assert-own-belief]: <k> adopt(I, (believe I C)) => adopt(I, C) ... </k>
  rule [retract-own-belief]: <k> drop(I, (believe I C)) => drop(I, C) ... </k>

  rule [assert-desire]:
       <k> adopt(I, (desire I C)) => .K ... </k> <name> I </name> <desires> Ds => Ds |Set SetItem(C) </desires>
  rule [retract-desire]:
       <k> drop(I, (desire I C)) => .K ... </k> <name> I </name> <desires> Ds => Ds -Set SetItem(C) </desires>

  rule [assert-intention]:
       <k> adopt(I, (intend I C)) => .K ... </k> <name> I </name> <intentions> Is => Is |Set SetItem(C) </intentions>
  rule [retract-intention]:
       <k> drop(I, (intend I C)) => .K ... </k> <name> I </name> <intentions> Is => Is -Set SetItem(C) </intentions>

  rule [assert-denial]: <k> adopt(I, ! ((_:Attitude I _:Expr) #as M)) => drop(I, M) ... </k>
  rule [retract-denial]: <k> drop(I, ! (_:Attitude I _:Expr)) => .K ... </k>

  rule <k> adopt(_, true) => .K ... </k>
  rule <k> drop(_, true) => .K ... </k>

  rule [assert-belief]:
       <k> adopt(I, C) => .K ... </k>
       <name> I </name> <beliefs> Bs => (Bs -Set SetItem(negation(C))) |Set SetItem(C) </beliefs>
       [owise]
  rule [retract-belief]:
       <k> drop(I, C) => .K ... </k> <name> I </name> <beliefs> Bs => Bs -Set SetItem(C) </beliefs>
       [owise]
endmodule
