// Variables, statements and calls.
requires "tables.k"

module BUZZ-STATEMENTS
  imports BUZZ-TABLES

  // ---- Variables ----

  rule [local]: <k> X:Name => V ... </k> <locals> ... X |-> V:Value ... </locals>
  rule <k> X:Name => error("the argument `" +String spelling(X) +String "` was not given") ... </k>
       <locals> ... X |-> notGiven ... </locals>
  rule [global]: <k> X:Name => field(Globals, X) ... </k> <globals> Globals </globals> [owise]

  syntax KItem ::= assign(Name, Exp) [strict(2)]
  rule <k> (X:Name = E):Stmt => assign(X, E) ... </k>
  rule [assign-local]: <k> assign(X, V:Value) => .K ... </k> <locals> ... X |-> (_ => V) ... </locals>
  rule [assign-global]: <k> assign(X, V:Value) => .K ... </k> <globals> Globals => with(Globals, X, V) </globals> [owise]

  rule <k> var X = E => var X ~> assign(X, E) ... </k> <shadowed> _:Map </shadowed>
  rule [declare]:
       <k> var X => .K ... </k>
       <locals> Locals => Locals[X <- nil] </locals>
       <shadowed> Hidden:Map => updateMap(X |-> (Locals[X] orDefault undeclared), Hidden) </shadowed>

  // Outside every block there are only globals.
  rule <k> var X = E => assign(X, E) ... </k> <shadowed> topLevel </shadowed>
  rule <k> var _ => .K ... </k> <shadowed> topLevel </shadowed>

  // ---- Blocks ----

  rule <k> .Stmts => .K ... </k>
  rule <k> S:Stmt Ss:Stmts => started(S) ~> Ss ... </k> <statement> _ => S </statement>

  syntax K ::= started(Stmt) [function]
  rule started(C:Call) => C ~> discard
  rule started(S) => S [owise]

  syntax KItem ::= perform(Body) | endBlock(KItem) | "undeclared"
  rule <k> perform(S:Stmt) => started(S) ... </k> <statement> _ => S </statement>
  rule <k> perform({ Ss:Stmts }) => Ss ~> endBlock(Outer) ... </k> <shadowed> Outer => .Map </shadowed>
  rule <k> endBlock(Outer) => .K ... </k>
       <shadowed> Hidden:Map => Outer </shadowed> <locals> Locals => uncovered(Locals, Hidden) </locals>

  syntax Map ::= uncovered(Map, hidden: Map) [function]
  rule uncovered(Locals, .Map) => Locals
  rule uncovered(Locals, X |-> V Hidden) => uncovered(#if V ==K undeclared #then Locals[X <- undef] #else Locals[X <- V] #fi, Hidden)

  // ---- Control ----

  rule [if]: <k> if (V:Value) B => #if isTrue(V) #then perform(B) #else skipped(B) #fi ... </k>
  rule [if-else]: <k> if (V:Value) B else C => perform(#if isTrue(V) #then B #else C #fi) ... </k>

  // A `var` with no braces around it belongs to the enclosing block, whether or not it runs.
  syntax K ::= skipped(Body) [function]
  rule skipped(var X = _) => var X
  rule skipped(_) => .K [owise]

  syntax KItem ::= loop(Stmt, Exp, round: K) | test(Exp) [strict]
  rule [while]: <k> (while (E) B) #as S => loop(S, E, perform(B)) ... </k>
  rule [for]: <k> (for (First, E, Next) B) #as S => perform(First) ~> loop(S, E, perform(B) ~> perform(Next)) ... </k>

  rule <k> (.K => test(E)) ~> loop(S, E, _) ... </k> <statement> _ => S </statement>
  rule <k> (test(V:Value) => Round) ~> loop(_, _, Round) ... </k> requires isTrue(V)
  rule <k> test(V:Value) ~> loop(_, _, _) => .K ... </k> requires notBool isTrue(V)

  // ---- Closures: each has a copy of the locals, and every call starts from that copy ----

  rule [lambda]: <k> function L:Lambda => closed(L, Locals) ... </k> <locals> Locals </locals>

  syntax Closure ::= closed(Lambda, Map) [function]
  rule closed((Ps:Parameters) { Ss:Stmts }, Locals) => closure(Ps, Ss, Locals)
  rule closed((Ps:Parameters) _:Text { Ss:Stmts }, Locals) => closure(Ps, Ss, Locals)

  syntax KItem ::= caller(K, locals: Map, shadowed: KItem, statement: KItem)
  rule [call]:
       <k> closure(Ps, Ss, Captured)(Vs:Values) ~> Rest => Ss ~> return nil </k>
       <callers> .K => caller(Rest, Locals, Hidden, S) ... </callers>
       <locals> Locals => bound(Ps, Vs, Captured) </locals>
       <shadowed> Hidden => .Map </shadowed>
       <statement> S </statement>

  rule <k> return => return nil ... </k>
  rule [return]:
       <k> return V:Value ~> _ => V ~> Rest </k>
       <callers> caller(Rest, Locals, Hidden, S) => .K ... </callers>
       <locals> _ => Locals </locals>
       <shadowed> _ => Hidden </shadowed>
       <statement> _ => S </statement>

  syntax KItem ::= "notGiven"
  syntax Map ::= bound(Parameters, Values, Map) [function]
  rule bound(.Parameters, _, Locals) => Locals
  rule bound((X:Name, Ps), (V:Value, Vs), Locals) => bound(Ps, Vs, Locals[X <- V])
  rule bound((X:Name, Ps), .Values, Locals) => bound(Ps, .Values, Locals[X <- notGiven])

  rule [call-method]: <k> method(N, Receiver)(Vs:Values) => N(Receiver, Vs) ... </k>

  // The top level is a call too, since it can return.
  syntax KItem ::= runTopLevel(Stmts)
  rule <k> runTopLevel(Ss) ~> Rest => Ss ~> return nil </k>
       <callers> .K => caller(discard ~> Rest, .Map, topLevel, .List) </callers>
       <locals> _ => self |-> nil </locals>

  // ---- Calls that go wrong ----

  rule <k> V:Value (_:Values) => error("only a closure can be called, and this is " +String typeOf(V)) ... </k> [priority(210)]

  // An unset global that is called or indexed is most likely a part of a robot that is not there.
  rule <k> X:Name (Es:Exps) => method(unsupplied, spelling(X))(Es) ... </k> requires isUnset(X) [priority(40)]
  rule <k> X:Name . _:Name => unsupplied(spelling(X)) ... </k> requires isUnset(X) [priority(40)]

  syntax Native ::= "unsupplied" [token]
  rule <k> unsupplied(X:String, _:Values)
        => error("nothing supplies `" +String X +String "`: define it in the script, or name a function in `-c actuators=`") ... </k>

  syntax Bool ::= isUnset(Name) [function]
  rule [[ isUnset(X) => notBool (X in_keys(Globals) orElseBool X in_keys(Locals)) ]]
       <globals> Globals </globals> <locals> Locals </locals>
endmodule
