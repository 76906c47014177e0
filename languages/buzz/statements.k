// Variables, blocks and control.
requires "tables.k"

module BUZZ-STATEMENTS
  imports BUZZ-TABLES

  rule <k> .Stmts => .K ... </k>
  rule <k> S:Stmt Ss:Stmts => S ~> Ss ... </k>
  rule <k> #location(S, _, _, _, _, _) #as Located => S ... </k> <statement> _ => Located </statement>
  rule <k> command(F, Es) => F(Es) ~> discard ... </k>

  // ---- Variables ----

  rule [local]: <k> X:Name => V ... </k> <locals> ... X |-> V ... </locals>
  rule [global]: <k> X:Name => field(Globals, X) ... </k> <globals> Globals </globals> [owise]

  syntax KItem ::= assign(Name, Exp) [strict(2)]
  rule <k> (X:Name = E):Stmt => assign(X, E) ... </k>
  rule [assign-local]: <k> assign(X, V:Value) => .K ... </k> <locals> ... X |-> (_ => V) ... </locals>
  rule [assign-global]: <k> assign(X, V:Value) => .K ... </k> <globals> Globals => with(Globals, X, V) </globals> [owise]

  syntax KItem ::= declare(Name) | "undeclared"
  rule <k> var X => var X = nil ... </k>
  rule <k> var X = E => declare(X) ~> assign(X, E) ... </k>
  rule [declare]:
       <k> declare(X) => .K ... </k>
       <locals> Locals => Locals[X <- nil] </locals>
       <shadowed> Hidden:Map => #if X in_keys(Hidden) #then Hidden #else Hidden[X <- Locals[X] orDefault undeclared] #fi </shadowed>

  // Outside every block there are only globals.
  rule <k> declare(_) => .K ... </k> <shadowed> topLevel </shadowed>

  // ---- Blocks ----

  syntax KItem ::= endBlock(outer: KItem)
  rule [block]: <k> { Ss:Stmts } => Ss ~> endBlock(Outer) ... </k> <shadowed> Outer => .Map </shadowed>
  rule <k> endBlock(Outer) => .K ... </k>
       <shadowed> Hidden:Map => Outer </shadowed> <locals> Locals => uncovered(Locals, Hidden) </locals>

  syntax Map ::= uncovered(Map, hidden: Map) [function]
  rule uncovered(Locals, .Map) => Locals
  rule uncovered(Locals, X |-> V Hidden)
    => uncovered(#if V ==K undeclared #then Locals[X <- undef] #else Locals[X <- V] #fi, Hidden)

  // ---- Control ----

  rule [if]: <k> if (V:Value) B => #if isTrue(V) #then B #else skipped(B) #fi ... </k>
  rule [if-else]: <k> if (V:Value) B else C => #if isTrue(V) #then skipped(C) ~> B #else skipped(B) ~> C #fi ... </k>

  // A `var` with no braces around it belongs to the enclosing block, whether or not it runs.
  syntax K ::= skipped(Body) [function]
  rule skipped(#location(var X #Or var X = _, _, _, _, _, _)) => declare(X)
  rule skipped(_) => .K [owise]

  syntax KItem ::= loop(statement: KItem, Exp, round: K) | test(Exp) [strict]
  rule [while]: <k> while (E) B => loop(S, E, B) ... </k> <statement> S </statement>
  rule [for]: <k> for (First, E, Next) B => First ~> loop(S, E, B ~> Next) ... </k> <statement> S </statement>

  rule <k> (.K => test(E)) ~> loop(S, E, _) ... </k> <statement> _ => S </statement>
  rule <k> (test(V:Value) => Round) ~> loop(_, _, Round) ... </k> requires isTrue(V)
  rule <k> test(V:Value) ~> loop(_, _, _) => .K ... </k> requires notBool isTrue(V)
endmodule
