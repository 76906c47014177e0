// Closures and calls. A closure has a copy of the locals, and every call starts from that copy.
requires "statements.k"

module BUZZ-CALLS
  imports BUZZ-STATEMENTS

  rule [lambda]: <k> function L:Lambda => closed(L, Locals) ... </k> <locals> Locals </locals>

  syntax Closure ::= closed(Lambda, Map) [function]
  rule closed((Ps:Parameters) { Ss:Stmts }, Locals) => closure(Ps, Ss, Locals)
  rule closed((Ps:Parameters) _:Text { Ss:Stmts }, Locals) => closure(Ps, Ss, Locals)

  // The function is evaluated first, and then its arguments. Its expression is kept for errors.
  syntax KItem ::= callee(Ref, Exps)
  rule <k> R:Ref (Es:Exps) => R ~> callee(R, Es) ... </k> requires notBool isValue(R)
  rule <k> F:Closure ~> callee(_, Es) => F(Es) ... </k>
  context _:Closure (HOLE:Exps)

  syntax KItem ::= caller(K, locals: Map, shadowed: KItem, statement: KItem)
  rule [call]:
       <k> closure(Ps, Ss, Captured)(Vs:Values) ~> Rest => Ss ~> return nil </k>
       <callers> .K => caller(Rest, Locals, Hidden, S) ... </callers>
       <locals> Locals => bound(Ps, Vs, Captured) </locals>
       <shadowed> Hidden => .Map </shadowed>
       <statement> S </statement>
  rule [call-method]: <k> method(N, Receiver)(Vs:Values) => N(Receiver, Vs) ... </k>

  // Extra arguments are ignored, and a missing one is an error only when it is read.
  syntax KItem ::= notGiven(Name)
  syntax Map ::= bound(Parameters, Values, Map) [function]
  rule bound(.Parameters, _, Locals) => Locals
  rule bound((X:Name, Ps), (V:Value, Vs), Locals) => bound(Ps, Vs, Locals[X <- V])
  rule bound((X:Name, Ps), .Values, Locals) => bound(Ps, .Values, Locals[X <- notGiven(X)])

  rule <k> return => return nil ... </k>
  rule [return]:
       <k> return V:Value ~> _ => V ~> Rest </k>
       <callers> caller(Rest, Locals, Hidden, S) => .K ... </callers>
       <locals> _ => Locals </locals>
       <shadowed> _ => Hidden </shadowed>
       <statement> _ => S </statement>

  // The top level is a call too, since it can return.
  syntax KItem ::= runTopLevel(Stmts)
  rule <k> runTopLevel(Ss) ~> Rest => Ss ~> return nil </k>
       <callers> .K => caller(discard ~> Rest, .Map, topLevel, .List) </callers>
       <locals> _ => self |-> nil </locals>
endmodule
