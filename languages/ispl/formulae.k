// Propositions, groups, fairness and formulae, said in the terms of logic.k.
requires "steps.k"
requires "logic.k"

module ISPL-FORMULAE
  imports ISPL-STEPS
  imports LOGIC

  // ---- Sections ----

  syntax KItem ::= evaluation(Propositions) | groups(GroupLines)
                 | fairness(FormulaLines) | formulae(FormulaLines)

  rule <k> evaluation(.Propositions) => .K ... </k>
  rule [proposition]:
       <k> evaluation((N:Name if C ;) Ps:Propositions) => redefining(N, Atoms) ~> evaluation(Ps) ... </k>
       <atoms> Atoms => Atoms[N <- check(C, global)] </atoms>

  rule <k> Groups Gs end Groups Rest:FromFairness => groups(Gs) ~> Rest ... </k>
  rule <k> groups(.GroupLines) => .K ... </k>
  rule [group]:
       <k> groups(((N = { Ws:Members } ;) #as At) Gs:GroupLines) => redefining(N, Known) ~> groups(Gs) ... </k>
       <groups> Known => Known[N <- agentsIn(Ws, .List, At)] </groups>

  syntax List ::= agentsIn(Members, found: List, at: KItem) [function]
  rule agentsIn(.Members, Found, _) => Found
  rule agentsIn((W:Who, Ws:Members), Found, At) => agentsIn(Ws, Found, At) requires W in Found
  rule agentsIn((W:Who, Ws:Members), Found, At) => agentsIn(Ws, Found ListItem(agentNamed(W, At)), At) [owise]

  syntax K ::= redefining(Name, Map) [function]
  rule redefining(N, Known) => #warn(quoted(N) +String " is defined twice: the later line counts")
       requires N in_keys(Known)
  rule redefining(_, _) => .K [owise]

  rule <k> Fairness Fs end Fairness Rest:FromFormulae => fairness(Fs) ~> Rest ... </k>
  rule <k> fairness(.FormulaLines) => .K ... </k>
  rule [fairness]:
       <k> fairness(((P:Ctl ;) #as At) Fs:FormulaLines) => fairness(Fs) ... </k>
       <fairness> ... .List => ListItem(#fair(ctl(P, At))) </fairness>
  rule <k> fairness(((P:Formula ;) #as At) _:FormulaLines)
        => #reject(At, "a fairness condition cannot be in LTL or CTL*") ... </k>
       requires notBool isCtl(P)

  rule <k> (Formulae Fs end Formulae) #as At => someFormula(Fs, At) ~> formulae(Fs) ... </k>
  rule [formula]:
       <k> formulae(((P:Formula ;) #as At) Fs:FormulaLines) => formulae(Fs) ... </k>
       <formulae> Ps => Ps ListItem(#property("formula" +String Int2String(size(Ps) +Int 1), formula(P, At))) </formulae>
  rule <k> formulae(.FormulaLines) => .K ... </k> [owise]
  rule <k> formulae(.FormulaLines) => .K ... </k>
       <requested> P:Formula => .K </requested>
       <formulae> _ => ListItem(#property("formula", formula(P, P))) </formulae>

  syntax K ::= someFormula(FormulaLines, at: KItem) [function]
  rule someFormula(.FormulaLines, At) => #reject(At, "`Formulae` needs at least one formula")
  rule someFormula(_, _) => .K [owise]

  // ---- Formulae ----

  syntax LogicFormula ::= formula(Formula, at: KItem) [function]
  rule formula(P:Ctl, At) => ctl(P, At)
  rule formula(LTL P, At) => #A(path(P, linear, At))
  rule formula(CTL* P, At) => path(P, unquantified, At)

  syntax LogicFormula ::= atom(Atom, at: KItem) [function]
  rule atom(W . RedStates, At) => #atom(agentNamed(W, At) . RedStates)
  rule atom(W . GreenStates, At) => #not(atom(W . RedStates, At))
  rule [[ atom(N:Name, _) => #atom(N) ]] <atoms> ... N |-> _ ... </atoms>
  rule [[ atom(N:Name, At) => #atom(undeclared(N, "a proposition", namesAmong(keys_list(Atoms)), At)) ]]
       <atoms> Atoms </atoms> [owise]

  syntax List ::= namesAmong(List) [function]
  rule namesAmong(.List) => .List
  rule namesAmong(ListItem(N:Name) Rest:List) => ListItem(N) namesAmong(Rest)
  rule namesAmong(ListItem(_) Rest:List) => namesAmong(Rest) [owise]

  syntax List ::= members(Name, at: KItem) [function]
  rule [[ members(N, _) => Ws ]] <groups> ... N |-> Ws:List ... </groups>
  rule [[ members(N, At) => ListItem(undeclared(N, "a group", keys_list(Known), At)) ]]
       <groups> Known </groups> [owise]

  syntax LogicFormula ::= ctl(Ctl, at: KItem) [function]
  rule ctl(P:Atom, At) => atom(P, At)
  rule ctl(! P:Ctl, At) => #not(ctl(P, At))
  rule ctl(P:Ctl and Q:Ctl, At) => #and(ctl(P, At), ctl(Q, At))
  rule ctl(P:Ctl or Q:Ctl, At) => #or(ctl(P, At), ctl(Q, At))
  rule ctl(P:Ctl -> Q:Ctl, At) => #implies(ctl(P, At), ctl(Q, At))
  rule ctl(AX P, At) => #ax(ctl(P, At))
  rule ctl(EX P, At) => #ex(ctl(P, At))
  rule ctl(AF P, At) => #af(ctl(P, At))
  rule ctl(EF P, At) => #ef(ctl(P, At))
  rule ctl(AG P, At) => #ag(ctl(P, At))
  rule ctl(EG P, At) => #eg(ctl(P, At))
  rule ctl(A (P:Ctl U Q:Ctl), At) => #au(ctl(P, At), ctl(Q, At))
  rule ctl(E (P:Ctl U Q:Ctl), At) => #eu(ctl(P, At), ctl(Q, At))
  rule ctl(K(W, P:Ctl), At) => #knows(agentNamed(W, At), ctl(P, At))
  rule ctl(GK(N, P:Ctl), At) => #everybodyKnows(members(N, At), ctl(P, At))
  rule ctl(GCK(N, P:Ctl), At) => #commonKnowledge(members(N, At), ctl(P, At))
  rule ctl(DK(N, P:Ctl), At) => #distributedKnowledge(members(N, At), ctl(P, At))
  rule ctl(O(W, P), At) => #everywhere(#implies(atom(W . GreenStates, At), ctl(P, At)))
  rule ctl(< N > X P, At) => #enforce(members(N, At), #X(ctl(P, At)))
  rule ctl(< N > F P, At) => #enforce(members(N, At), #F(ctl(P, At)))
  rule ctl(< N > G P, At) => #enforce(members(N, At), #G(ctl(P, At)))
  rule ctl(< N > (P U Q), At) => #enforce(members(N, At), #U(ctl(P, At), ctl(Q, At)))

  // LTL has no `A` or `E`, and in CTL* a temporal operator must stand under one of them.
  syntax Position ::= "linear" | "quantified" | "unquantified"

  syntax LogicFormula ::= path(Path, Position, at: KItem) [function]
  rule path(P:Atom, _, At) => atom(P, At)
  rule path(`bracketed`(P), In, At) => path(P, In, At)
  rule path(! P:Operand, In, At) => #not(path(P, In, At))
  rule path(P:Path and Q:Path, In, At) => #and(path(P, In, At), path(Q, In, At))
  rule path(P:Path or Q:Path, In, At) => #or(path(P, In, At), path(Q, In, At))
  rule path(P:Path -> Q:Path, In, At) => #implies(path(P, In, At), path(Q, In, At))
  rule path(Op:Prefix P:Tight, In, At) => prefixed(Op, P, In, At)
  rule path(Op:Prefix P:Negated, In, At) => prefixed(Op, P, In, At)
  rule path(P:Untils U Q:Tight, In, At) => #U(later(P, In, At), later(Q, In, At))
  rule path(P:Untils U Q:Negated, In, At) => #U(later(P, In, At), later(Q, In, At))
  rule path(K(W, P:Path), In, At) => #knows(agentNamed(W, At), known(P, In, At))
  rule path(GK(N, P:Path), In, At) => #everybodyKnows(members(N, At), known(P, In, At))
  rule path(GCK(N, P:Path), In, At) => #commonKnowledge(members(N, At), known(P, In, At))
  rule path(DK(N, P:Path), In, At) => #distributedKnowledge(members(N, At), known(P, In, At))

  syntax LogicFormula ::= prefixed(Prefix, Path, Position, at: KItem) [function]
  rule prefixed(X, P, In, At) => #X(later(P, In, At))
  rule prefixed(F, P, In, At) => #F(later(P, In, At))
  rule prefixed(G, P, In, At) => #G(later(P, In, At))
  rule prefixed(A, P, In, At) => #A(path(P, quantified, At)) requires In =/=K linear
  rule prefixed(E, P, In, At) => #E(path(P, quantified, At)) requires In =/=K linear
  rule prefixed(_, _, _, At) => #reject(At, "LTL has no `A` or `E`: begin the formula with `CTL*`") [owise]

  syntax LogicFormula ::= later(Path, Position, at: KItem) [function]
  rule later(_, unquantified, At) => #reject(At, "in CTL*, `X`, `F`, `G` and `U` need an `A` or `E` around them")
  rule later(P, In, At) => path(P, In, At) [owise]

  syntax LogicFormula ::= known(Path, Position, at: KItem) [function]
  rule known(P, linear, At) => #A(path(P, linear, At))
  rule known(P, _, At) => path(P, unquantified, At) [owise]

  // ---- What the checker asks ----

  rule [[ #properties => Ps Fs ListItem(#players(Ws)) ListItem(#exhaustive) ListItem(#warnOfDeadlock) ]]
       <formulae> Ps </formulae> <fairness> Fs </fairness> <players> Ws </players>

  rule [[ #holds(P) => holds(C, Locals) ]] <atoms> ... P |-> C:Cond ... </atoms> <state> Locals </state>

  syntax KItem ::= observation(own: KItem, seen: Map)
  rule [[ #observation(W) => observation(Locals[W], visible(Ns, Locals)) ]]
       <who> W </who> <observes> Ns </observes> <state> Locals </state>

  rule [[ #enabledActions(W) => optionsIn(plan(W, Ps, Es, {Locals[W]}:>Map, visible(Ns, Locals))) ]]
       <state> Locals </state>
       <who> W </who> <observes> Ns </observes> <protocol> Ps </protocol> <evolution> Es </evolution>

  syntax Int ::= optionsIn(Plan) [function]
  rule optionsIn(intends(_, Options)) => size(Options)

  // A forced action says nothing about a strategy, and leaving it out keeps the labels few.
  rule [[ #label => Picked ]] <picked> Picked </picked>
endmodule
