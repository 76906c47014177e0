// The actions of an agent, on its own variables and on the environment: Tables 7, 15 and 16.
requires "processes.k"
requires "stigmergy.k"

module LABS-AGENTS
  imports LABS-PROCESSES
  imports LABS-STIGMERGY

  // Any agent with no pending message may act, if the scheduler lets it.
  rule [par]:
    <k> .K => #chooseItem(enabled(offers(P, Ds), Me, .List)) </k>
    <id> Me </id> <type> Type </type> <process> P </process> <zc> .Set </zc> <zp> .Set </zp>
    <typeName> Type </typeName> <processes> Ds </processes>
    <actor> _ => Me </actor> <turn> Turn </turn> <stepsLeft> Left </stepsLeft>
    requires #mayAct(Turn, Me) andBool notBool #isSpent(Left)
    [group(transition)]

  // Adds the moves whose guards hold.
  syntax List ::= enabled(Offers, Int, List) [function]
  rule enabled(M:Move, _, Moves) => Moves ListItem(M)
  rule enabled(nothing, _, Moves) => Moves
  rule enabled(either(A, B), Me, Moves) => enabled(B, Me, enabled(A, Me, Moves))
  rule [await]: enabled(provided(G, A), Me, Moves) => #if holds(G, Me, .Map) #then enabled(A, Me, Moves) #else Moves #fi
  rule enabled(unless(G, A), Me, Moves) => #if holds(G, Me, .Map) #then Moves #else enabled(A, Me, Moves) #fi

  rule <k> move(A, Keys, Rest) => A ~> #if Sync #then sendAll(confirm, 0) #else .K #fi </k>
       <actor> Me </actor> <id> Me </id> <process> _ => Rest </process> <zc> _ => Keys </zc>
       <turn> Turn => #nextTurn(Turn, N) </turn> <stepsLeft> Left => #spend(Left) </stepsLeft>
       <action> _ => A </action> <events> _ => .List </events> <population> N </population> <sync> Sync </sync>

  // ---- Assignments ----

  rule [skip]: <k> skip => .K ... </k>

  rule <k> A andThen B => A ~> B ... </k>

  syntax KItem ::= "endOfBlock"
  rule <k> block(A) => A ~> endOfBlock ... </k>
  rule <k> endOfBlock => .K ... </k> <locals> _ => .Map </locals>

  // All values and indices are worked out before anything is written.
  rule [eval]: <k> U:Update => writes(U, Me, L) ... </k> <actor> Me </actor> <locals> L </locals>

  syntax Write ::= write(Place, Path, Value)
  syntax Path ::= "whole" | index(Int, KItem, Path)

  syntax K ::= writes(Update, Int, Map) [function]
  rule writes(Target gets E, Me, L) => writeTo(Target, whole, defined(value(E, Me, L)), Me, L)
  rule writes(A also B, Me, L) => writes(A, Me, L) ~> writes(B, Me, L)

  syntax Write ::= writeTo(Exp, Path, Value, Int, Map) [function]
  rule writeTo(P:Place, Path, V, _, _) => write(P, Path, V)
  rule writeTo(element(A, E, Source), Path, V, Me, L)
    => writeTo(A, index({defined(value(E, Me, L))}:>Int, Source, Path), V, Me, L)

  // An action that reads `undef` is not enabled.
  syntax Value ::= defined(Value) [function]
  rule defined(undef) => #discard()
  rule defined(V) => V [owise]

  rule [attr]:
    <k> write(attribute(X), Path, V) #as W => .K ... </k>
    <actor> Me </actor> <id> Me </id> <interface> I => stored(I, X, Path, V) </interface>
    <events> ... .List => ListItem(W) </events>

  rule [lstig]:
    <k> write(stigmergic(T, X), Path, V) #as W => #if T in Zp #then .K #else timestamp(T) #fi ... </k>
    <actor> Me </actor> <id> Me </id>
    <copies> ... T |-> (Copy:Map => stored(Copy, X, Path, V)) ... </copies> <zp> Zp => Zp |Set SetItem(T) </zp>
    <events> ... .List => ListItem(W) </events>

  rule [env]:
    <k> write(shared(X), Path, V) #as W => .K ... </k>
    <environment> E => stored(E, X, Path, V) </environment>
    <events> ... .List => ListItem(W) </events>

  rule <k> write(local(X), whole, V) => .K ... </k> <locals> L => L[X <- V] </locals>

  syntax Map ::= stored(Map, Name, Path, Value) [function]
  rule stored(M, X, whole, V) => M[X <- V]
  rule stored(M, X, Path, V) => M[X <- replaced({M[X] orDefault undef}:>Value, Path, V)] [owise]

  syntax Value ::= replaced(Value, Path, Value) [function]
  rule replaced(_, whole, V) => V
  rule replaced(array(Vs), index(I, Source, Path), V) => array(Vs[I <- replaced(elementOf(array(Vs), I, Source), Path, V)])
  rule replaced(undef, index(_, Source, _), _) => #failAt(Source, "this array belongs to another type of agent")
endmodule
