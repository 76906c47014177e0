// Local work: expressions, branches, loops and `exit`. None of it is a step of its own.
requires "operations.k"

module PCCL-STATEMENTS
  imports PCCL-OPERATIONS

  // ---- Expressions ----

  rule <k> Op:Prefix V:Value => prefix(Op, V) ... </k>
  rule <k> V:Value Op:Times W:Value => infix(Op, V, W) ... </k>
  rule <k> V:Value Op:Plus W:Value => infix(Op, V, W) ... </k>
  rule <k> V:Value Op:Comparison W:Value => infix(Op, V, W) ... </k>

  rule <k> true && E => E ... </k>
  rule <k> false && _ => false ... </k>
  rule <k> true || _ => true ... </k>
  rule <k> false || E => E ... </k>

  rule <k> (X:Int, Y:Int, Z:Int):Exp => point(X, Y, Z) ... </k>
  rule <k> P:Point . Axis:Id => coordinate(P, Axis) ... </k>

  rule <k> agentid => Me ... </k> <id> Me </id>
  rule <k> X:Id => member(X) ... </k> <names> ... X |-> memberOf(_) ... </names>

  // Arguments and the items of a list are evaluated from left to right.
  syntax Exp ::= gather(List, Exp, Arguments) [strict(2)] | apply(Id, Exp) [strict(2)]
  rule <k> [ .Arguments ] => list(.List) ... </k>
  rule <k> [ E:Exp, Es:Arguments ] => gather(.List, E, Es) ... </k>
  rule <k> gather(Vs, V:Value, .Arguments) => list(Vs ListItem(V)) ... </k>
  rule <k> gather(Vs, V:Value, (E:Exp, Es:Arguments)) => gather(Vs ListItem(V), E, Es) ... </k>

  rule <k> (F:Id ( Es:Arguments )):Exp => apply(F, [ Es ]) ... </k>
  rule <k> apply(F, list(Vs)) => call(F, Vs, Me) ... </k> <id> Me </id>

  // ---- Statements ----

  rule <k> .Stmts => .K ... </k>
  rule <k> S:Stmt Ss:Stmts => S ~> Ss ... </k>
  rule <k> INDENT Ss DEDENT => Ss ... </k>

  rule <k> if (true) : B => B ... </k>
  rule <k> if (false) : _ => .K ... </k>
  rule <k> if (true) : B else : _ => B ... </k>
  rule <k> if (false) : _ else : B => B ... </k>

  syntax KItem ::= repeat(Exp, Block, Stmt) [strict(1)]
  rule <k> (while (E) : B) #as Loop => repeat(E, B, Loop) ... </k>
  rule <k> repeat(true, B, Loop) => B ~> Loop ... </k>
  rule <k> repeat(false, _, _) => .K ... </k>

  // ---- The two ways to stop; locks.k has `exit` with the lock held ----

  rule [exit]:
    <k> exit(.Arguments); ~> _ => .K </k> <id> Me </id> <lockState> idle </lockState>
    <status> _ => exited </status> <counter> _ => 0 </counter> <counterMap> ... (Me |-> _ => .Map) ... </counterMap>
    <journal> ... .List => ListItem(stopped) </journal>

  rule [stuck]:
    <k> noRule(Why) ~> _ => .K </k> <status> _ => stuckOn(Why) </status> <someoneStuck> _ => 1 </someoneStuck>
    <journal> ... .List => ListItem(gotStuck(Why)) </journal>
endmodule
