// The sections of an agent, read into its cell. All agents are declared before any behaviour is
// checked, since an evolution line may test the action of an agent further down.
requires "types.k"

module ISPL-AGENTS
  imports ISPL-TYPES

  // ---- Declarations ----

  syntax KItem ::= declare(AgentSections)
  rule <k> declare(.AgentSections) => .K ... </k>
  rule <k> declare(S:AgentSection Ss:AgentSections) => S ~> declare(Ss) ... </k>

  rule [environment]:
       <k> (Agent Environment Ss:SharedSections B:Body end Agent) #as At
        => create(Environment, At) ~> share(Ss) ~> declareActions(Environment, B) ... </k>
       <players> .List </players>
  rule <k> (Agent Environment _:SharedSections _:Body end Agent) #as At
        => #rejectPart(At, Environment, "`Environment` is declared once, before the other agents") ... </k>
       <players> ListItem(_) ... </players>

  rule [agent]:
       <k> (Agent N:Name Vars : Ds end Vars B:Body end Agent) #as At
        => create(N, At) ~> declareVariables(N, Ds) ~> declareActions(N, B) ... </k>
  rule <k> (Agent N:Name Lobsvars = { Ns } ; Vars : Ds end Vars B:Body end Agent) #as At
        => create(N, At) ~> observe(N, Ns, At) ~> declareVariables(N, Ds) ~> declareActions(N, B) ... </k>

  syntax KItem ::= create(Who, at: KItem)
  rule <k> create(W, At) => #rejectPart(At, W, "the agent " +String quoted(W) +String " is declared twice") ... </k>
       <players> Ws </players> requires W in Ws
  rule <k> create(W, _) => .K ... </k>
       <players> Ws => Ws ListItem(W) </players>
       <obsvars> Ns </obsvars>
       <state> Locals => Locals[W <- .Map] </state>
       (.Bag => <agent> <who> W </who> <observes> Ns </observes> ... </agent>)
       requires notBool W in Ws

  syntax KItem ::= declareVariables(Who, Declarations)
  rule <k> declareVariables(_, .Declarations) => .K ... </k>
  rule <k> declareVariables(W, ((N : _ ;) #as At) _:Declarations)
        => #rejectPart(At, N, "the variable " +String quoted(N) +String " of " +String text(W)
                              +String " is declared twice") ... </k>
       <who> W </who> <types> ... N |-> _ ... </types>
  rule [variable]:
       <k> declareVariables(W, (N : T ;) Ds:Declarations) => declareVariables(W, Ds) ... </k>
       <who> W </who>
       <variables> ... .List => ListItem(N) </variables>
       <types> Types => Types[N <- domain(N, T)] </types>
       requires notBool N in_keys(Types)

  syntax Domain ::= domain(Name, Type) [function]
  rule domain(_, boolean) => booleans
  rule domain(_, Low .. High) => integers(integer(Low), integer(High))
       requires integer(Low) <=Int integer(High)
  rule domain(_, { Ns }) => enumeration(including(.List, Ns)) requires Ns =/=K .Names
  rule domain(N, T) => #reject(T, "the type of " +String quoted(N) +String " has no value") [owise]

  syntax KItem ::= declareActions(Who, Body)
  rule <k> declareActions(W, B) => .K ... </k>
       <who> W </who> <actions> _ => including(.List, actionsIn(behaviourOf(B))) </actions>

  syntax Names ::= actionsIn(Behaviour) [function]
  rule actionsIn(Actions = { Ns } ; Protocol : _ end Protocol Evolution : _ end Evolution) => Ns

  syntax Behaviour ::= behaviourOf(Body) [function]
  rule behaviourOf(B:Behaviour) => B
  rule behaviourOf(RedStates : end RedStates B) => B
  rule behaviourOf(RedStates : _:Cond end RedStates B) => B
  rule behaviourOf(RedStates : _:Cond ; end RedStates B) => B

  // ---- Observable variables ----

  // A list of Obsvars may stand before the Vars that it names, so it waits for them.
  syntax KItem ::= share(SharedSections) | publish(Names, at: KItem)
  rule <k> share(.SharedSections) => .K ... </k>
  rule <k> share((Vars : Ds end Vars) Ss:SharedSections)
        => declareVariables(Environment, Ds) ~> share(Ss) ... </k>
  rule <k> share(((Obsvars : Ds end Obsvars) #as At) Ss:SharedSections)
        => declareVariables(Environment, Ds) ~> share(Ss) ~> publish(namesIn(Ds), At) ... </k>
  rule <k> share(((Obsvars = { Ns } ;) #as At) Ss:SharedSections) => share(Ss) ~> publish(Ns, At) ... </k>

  rule [obsvars]:
       <k> publish(Ns, At) => .K ... </k>
       <obsvars> Old => including(Old, shared(Ns, At)) </obsvars>

  syntax KItem ::= observe(Who, Names, at: KItem)
  rule [lobsvars]:
       <k> observe(W, Ns, At) => .K ... </k>
       <who> W </who> <observes> Old => including(Old, shared(Ns, At)) </observes>

  syntax Names ::= shared(Names, at: KItem) [function]
  rule shared(.Names, _) => .Names
  rule [[ shared((N:Name, Ns:Names), At) => variableNamed(Environment, N, At), shared(Ns, At) ]]
       <players> ListItem(Environment) ... </players>
  rule shared((N:Name, _:Names), At) =>
       #rejectPart(At, N, quoted(N) +String " cannot be observed: there is no Environment") [owise]

  syntax Names ::= namesIn(Declarations) [function]
  rule namesIn(.Declarations) => .Names
  rule namesIn((N : _ ;) Ds:Declarations) => N, namesIn(Ds)

  // ---- Behaviour ----

  syntax KItem ::= define(AgentSections) | defineBody(Who, Body)
  rule <k> define(.AgentSections) => .K ... </k>
  rule <k> define((Agent Environment _:SharedSections B:Body end Agent) Ss:AgentSections)
        => defineBody(Environment, B) ~> define(Ss) ... </k>
  rule <k> define((Agent N:Name _:VarsSection B:Body end Agent) Ss:AgentSections)
        => defineBody(N, B) ~> define(Ss) ... </k>
  rule <k> define((Agent N:Name Lobsvars = { _ } ; _:VarsSection B:Body end Agent) Ss:AgentSections)
        => defineBody(N, B) ~> define(Ss) ... </k>

  rule <k> defineBody(W, B) => defineBehaviour(W, behaviourOf(B)) ... </k>
       <atoms> Atoms => Atoms[W . RedStates <- redCondition(B, local(W, false))] </atoms>

  syntax Cond ::= redCondition(Body, Scope) [function]
  rule redCondition(RedStates : C:Cond end RedStates _, S) => check(C, S)
  rule redCondition(RedStates : C:Cond ; end RedStates _, S) => check(C, S)
  rule redCondition(_, _) => false [owise]

  syntax KItem ::= defineBehaviour(Who, Behaviour)
  rule <k> defineBehaviour(W, Actions = { Ns } ; Protocol : Ps end Protocol Evolution : Es end Evolution)
        => defineEvolution(W, Es, .Map) ... </k>
       <who> W </who> <protocol> _ => protocolOf(W, Ns, Ps) </protocol>

  // An empty protocol allows every action, and an agent without actions has a nameless one.
  syntax Name ::= "#nameless" [token]
  syntax ProtocolLines ::= protocolOf(Who, Names, ProtocolLines) [function]
  rule protocolOf(_, .Names, .ProtocolLines) => (Other : { #nameless, .Names } ;) .ProtocolLines
  rule protocolOf(_, Ns, .ProtocolLines) => (Other : { Ns } ;) .ProtocolLines requires Ns =/=K .Names
  rule protocolOf(W, _, Ps) => checkProtocol(W, Ps) [owise]

  syntax ProtocolLines ::= checkProtocol(Who, ProtocolLines) [function]
  rule checkProtocol(_, .ProtocolLines) => .ProtocolLines
  rule checkProtocol(W, ((C:Cond : { Ns } ;) #as At) Ps:ProtocolLines) =>
       (check(C, local(W, false)) : { someActions(W, Ns, At) } ;) checkProtocol(W, Ps)
  rule checkProtocol(W, ((Other : { Ns } ;) #as At) .ProtocolLines) =>
       (Other : { someActions(W, Ns, At) } ;) .ProtocolLines
  rule checkProtocol(_, At:ProtocolLine _:ProtocolLines) =>
       #reject(At, "`Other` must be the last line of a protocol") [owise]

  syntax Names ::= someActions(Who, Names, at: KItem) [function]
  rule someActions(_, .Names, At) => #reject(At, "a protocol line needs at least one action")
  rule someActions(W, (N:Name, .Names), At) => actionNamed(W, N, At), .Names
  rule someActions(W, (N:Name, Ns:Names), At) => actionNamed(W, N, At), someActions(W, Ns, At) [owise]

  // Lines compete within a group, and a step picks one line from each group. That is all that
  // tells the two semantics apart: there is one group for the agent, or one for each variable.
  syntax KItem ::= defineEvolution(Who, EvolutionLines, grouped: Map)
                 | addLine(EvolutionLine, to: KItem)
  rule <k> defineEvolution(W, .EvolutionLines, Grouped) => .K ... </k>
       <who> W </who> <evolution> _ => values(Grouped) </evolution>
  rule <k> defineEvolution(W, (As if C ;) Es:EvolutionLines, Grouped)
        => addLine(checkAssignments(As, W) if check(C, local(W, true)) ;, groupOf(How, targets(As, .List), As))
        ~> defineEvolution(W, Es, Grouped) ... </k>
       <assigning> How </assigning>
  rule <k> (addLine(Line, Key) => .K)
        ~> defineEvolution(_, _, Grouped => Grouped[Key <- Line {Grouped[Key] orDefault .EvolutionLines}:>EvolutionLines]) ... </k>

  syntax KItem ::= groupOf(Assigning, targets: List, at: KItem) [function]
  rule [multi-assignment]: groupOf(MultiAssignment, _, _) => MultiAssignment
  rule [single-assignment]: groupOf(SingleAssignment, ListItem(N), _) => N
  rule groupOf(SingleAssignment, ListItem(N1:Name) ListItem(N2:Name) _:List, At) =>
       #reject(At, "under SingleAssignment a line assigns one variable, but this assigns "
                   +String quoted(N1) +String " and " +String quoted(N2))
endmodule
