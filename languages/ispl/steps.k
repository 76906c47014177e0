// One step: every agent picks an action that its protocol allows, and then each evolves by itself.
//
// What an agent may do, and how it would then react, depends only on what it observes. That is
// worked out once for each observation, so a step is mostly look-ups.
requires "agents.k"
requires "choice.k"

module ISPL-STEPS
  imports ISPL-AGENTS
  imports CHOICE

  syntax KItem ::= consult(agents: List) | "act"
  rule [step]: <k> .K => consult(Ws) ~> act </k> <players> Ws </players> [group(transition)]

  // ---- Protocols ----

  rule <k> consult(.List) => .K ... </k>
  rule [consult]:
       <k> consult(ListItem(W) Ws:List)
        => plan(W, Ps, Es, {Locals[W]}:>Map, visible(Ns, Locals)) ~> consult(Ws) ... </k>
       <state> Locals </state>
       <who> W </who> <observes> Ns </observes> <protocol> Ps </protocol> <evolution> Es </evolution>

  // These variables of the environment, with their values.
  syntax Map ::= visible(names: List, state: Map) [function]
  rule visible(.List, _) => .Map
  rule visible(ListItem(N) Ns:List, Locals) => visible(Ns, Locals)[N <- {Locals[Environment]}:>Map[N]]

  // Each action that the agent may pick, with how it then reacts to the actions of the others.
  syntax Plan ::= intends(Who, options: List)
  syntax Option ::= option(action: Name, reactions: K)

  syntax Plan ::= plan(Who, ProtocolLines, evolution: List, own: Map, seen: Map) [function, memo]
  rule plan(W, Ps, Es, Own, Seen) =>
       intends(W, optionsOf(W, enabled(Ps, (Environment |-> Seen)[W <- Own], .List), Es, Own, Seen))

  syntax List ::= optionsOf(Who, actions: List, evolution: List, own: Map, seen: Map) [function]
  rule optionsOf(_, .List, _, _, _) => .List
  rule optionsOf(W, ListItem(N:Name) Ns:List, Es, Own, Seen) =>
       ListItem(option(N, reactions(W, Es, (Environment |-> Seen)[W <- Own[#action <- N]])))
       optionsOf(W, Ns, Es, Own, Seen)

  syntax List ::= enabled(ProtocolLines, facts: Map, found: List) [function]
  rule enabled(.ProtocolLines, _, Found) => Found
  rule [protocol-line]: enabled((C:Cond : { Ns } ;) Ps:ProtocolLines, Facts, Found) =>
       enabled(Ps, Facts, #if holds(C, Facts) #then including(Found, Ns) #else Found #fi)
  rule [protocol-other]: enabled((Other : { Ns } ;) _:ProtocolLines, _, .List) => including(.List, Ns)
  rule enabled(_, _, Found) => Found [owise]

  // ---- The joint action ----

  // Choices wait until every agent is consulted, so that a search does that once for each state.
  rule [no-action]: <k> intends(_, .List) => #discard() ... </k>
  rule [only-action]:
       <k> intends(W, ListItem(option(N, Rs))) => .K ... </k>
       <joint> Joint => Joint[W <- N] </joint>
       <reactions> Others => Rs ~> Others </reactions>
  rule <k> intends(W, Options) => .K ... </k> <choices> .K => pick(W, Options) ... </choices>
       requires size(Options) >Int 1

  syntax KItem ::= pick(Who, options: List) | does(Who, KItem) | "react"
  rule <k> act => Cs ~> react </k> <choices> Cs => .K </choices>
  rule [pick-action]: <k> pick(W, Options) => does(W, #chooseItem(Options)) ... </k>
  rule <k> does(W, option(N, Rs)) => .K ... </k>
       <joint> Joint => Joint[W <- N] </joint> <picked> Picked => Picked[W <- N] </picked>
       <reactions> Others => Rs ~> Others </reactions>

  // ---- Evolution ----

  // Right sides are evaluated with the plan, and so in the old state. What is left of a group of
  // lines waits for some agent's action, until the lines that are enabled are known.
  syntax Reaction ::= waits(Who, for: Absent, EvolutionLines) | evolves(Who, effects: List)
  syntax Assignments ::= update(Map) | outOfRange(warning: String)

  rule <k> react => Rs </k> <reactions> Rs => .K </reactions>

  rule [read-action]:
       <k> waits(_, unknown(Actor, _), _) #as R => after(R, N) ... </k>
       <joint> ... Actor |-> N:Name ... </joint>
  rule <k> waits(_, Gap:Undefined, _) => divisionByZero(Gap) ... </k>

  rule [pick-line]:
       <k> evolves(_, Effects => ListItem(#chooseItem(Effects))) ... </k> requires size(Effects) >Int 1
  rule [assign]:
       <k> evolves(W, ListItem(update(Changes))) => .K ... </k>
       <state> ... W |-> (Local:Map => updateMap(Local, Changes)) ... </state>
  rule [out-of-range]:
       <k> evolves(_, ListItem(outOfRange(Warning))) => #warn(Warning) ~> #discard() ... </k>

  syntax K ::= reactions(Who, evolution: List, facts: Map) [function]
  rule reactions(_, .List, _) => .K
  rule reactions(W, ListItem(Es:EvolutionLines) Rest:List, Facts) =>
       reaction(W, narrow(Es, Facts)) ~> reactions(W, Rest, Facts)

  syntax K ::= after(Reaction, action: Name) [function, memo]
  rule after(waits(W, unknown(Actor, _), Es), N) => reaction(W, narrow(Es, Actor |-> (#action |-> N)))

  syntax K ::= reaction(Who, EvolutionLines) [function]
             | gather(Who, EvolutionLines, all: EvolutionLines, effects: Set) [function]
  rule [no-line]: reaction(_, .EvolutionLines) => .K
  rule reaction(W, Es) => gather(W, Es, Es, .Set) [owise]
  rule gather(W, .EvolutionLines, _, Effects) => evolves(W, Set2List(Effects))
  rule gather(W, (As if true ;) Es:EvolutionLines, All, Effects) => gather(W, Es, All, Effects |Set SetItem(As))
  rule gather(W, (_:Assignments if C ;) _:EvolutionLines, All, _) => waits(W, missing(C, .Map), All) [owise]

  // The lines that the facts do not rule out.
  syntax EvolutionLines ::= narrow(EvolutionLines, facts: Map) [function]
                          | keep(Assignments, Cond, EvolutionLines, facts: Map) [function]
  rule narrow(.EvolutionLines, _) => .EvolutionLines
  rule narrow((As if C ;) Es:EvolutionLines, Facts) => keep(As, given(C, Facts), Es, Facts)
  rule keep(_, false, Es, Facts) => narrow(Es, Facts)
  rule keep(As, C, Es, Facts) => (effect(As, Facts) if C ;) narrow(Es, Facts) [owise]

  syntax Assignments ::= effect(Assignments, facts: Map) [function]
                       | store(Name, Result, Domain, warning: String) [function]
                       | merge(Assignments, Assignments) [function]
  rule effect(assign(N, E1, D, Warning), Facts) => store(N, value(E1, Facts), D, Warning)
  rule effect(As1 and As2, Facts) => merge(effect(As1, Facts), effect(As2, Facts))
  rule effect(Known, _) => Known [owise]

  rule store(N, V, D, _) => update(N |-> V) requires admits(D, V)
  rule store(_, _, _, Warning) => outOfRange(Warning) [owise]

  rule merge(update(M1), update(M2)) => update(M1 M2)
  rule merge(update(_), outOfRange(_) #as Failure) => Failure
  rule merge(outOfRange(_) #as Failure, _) => Failure
endmodule
