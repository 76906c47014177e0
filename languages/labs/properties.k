// The `check` section, as formulas of CTL.
requires "declarations.k"
requires "logic.k"

module LABS-PROPERTIES
  imports LABS-DECLARATIONS
  imports LOGIC

  syntax KItem ::= specify(Claims) | pose(String, Property)
  rule <k> specify(Cs) => Cs ... </k> <formula> .K </formula>
  rule <k> specify(_) => pose(#oneLine(#textOf(P)), P) ... </k> <formula> P:Property </formula>

  rule <k> .Claims => .K ... </k>
  rule <k> ((C:Title = P:Property) #as Text) Cs:Claims => introduce(C, within("check", C), Text) ~> pose(text(C), P) ~> Cs ... </k>

  rule <k> pose(Name, P) => .K ... </k>
       <properties> ... .List => ListItem(property(Name, P)) ListItem(#failure(Name, failure(P))) </properties>
       <observed> Gs => Gs predicates(P, P) </observed>

  rule [[ #properties => Properties ListItem(#checkRuns) ]] <k> .K </k> <properties> Properties </properties>
  rule #properties => #reject(.List, "there is no initial state: no choice of initial values meets the assumptions") [owise]

  // ---- States ----

  syntax KItem ::= predicate(Exp, String) | "outOfSteps"
  rule #holds(predicate(G, _)) => holds(G, 0, .Map)
  rule [[ #holds(outOfSteps) => #isSpent(Left) ]] <stepsLeft> Left </stepsLeft>
  rule #nameOf(predicate(_, Text)) => Text
  rule #nameOf(outOfSteps) => "no steps are left"

  syntax LogicFormula ::= atom(Predicate, Property) [function]
  rule atom(P, Text) => #atom(predicate(condition(P, scope(inProperty, .Map, Text)), #oneLine(#textOf(P))))

  syntax List ::= predicates(KItem, Property) [function]
  rule predicates(P:Predicate, Text) => ListItem(condition(P, scope(inProperty, .Map, Text)))
  rule predicates((_:Modality P:Predicate):Property, Text) => predicates(P, Text)
  rule predicates(between ( O ) and ( C ) , S, Text) => predicates(O, Text) predicates(C, Text) predicates(S, Text)
  rule predicates(from ( O ) until ( C ) , S, Text) => predicates(O, Text) predicates(C, Text) predicates(S, Text)
  rule predicates((always P:Predicate):Scoped, Text) => predicates(P, Text)
  rule predicates(thereIs P, Text) => predicates(P, Text)

  // ---- Modalities ----

  syntax LogicProperty ::= property(String, Property) [function]
  rule property(Name, (M:Modality P:Predicate) #as Text) => modal(Name, M, atom(P, Text), Text)

  syntax LogicProperty ::= modal(String, Modality, LogicFormula, Property) [function]
  rule modal(Name, always, P, _) => #property(Name, #ag(P)) [priority(40)]

  // An execution that blocks says nothing about its goal, unless deadlocks count.
  rule [[ modal(Name, M, P, Text)
       => #property(Name, live(M, P, Steps >Int 0, false, Text), blocksWithout(M, P, Steps >Int 0),
                    "some executions block before the goal, and pass; `-c deadlock=count` fails them") ]]
       <deadlock> "ignore" </deadlock> <steps> Steps </steps>
  rule [[ modal(Name, M, P, Text) => #property(Name, live(M, P, Steps >Int 0, true, Text)) ]]
       <deadlock> "count" </deadlock> <steps> Steps </steps>

  // The Booleans say whether executions are bounded, and whether deadlocks count.
  syntax LogicFormula ::= live(Modality, LogicFormula, Bool, Bool, Property) [function]
  rule live(finally, P, false, Counts, Text) => live(eventually, P, false, Counts, Text)
  rule live(eventually, P, false, false, _) => #af(P)
  rule live(eventually, P, false, true, _) => #and(#not(missing(P, #deadlock)), #af(P))
  rule live(fairly, P, false, Counts, _) => #not(missing(P, #not(#ef(goal(P, Counts)))))
  rule live(fairly_inf, P, false, Counts, _) => #ag(#ef(goal(P, Counts)))

  // This is an invariant, but it is not `always`, and only that may end a single run.
  rule live(finally, P, true, Counts, _) => #if #isSingleRun() #then #true #else #ag(#implies(lastState(Counts), P)) #fi
  rule live(eventually, P, true, Counts, _) => #not(missing(P, lastState(Counts)))
  rule live(_, _, _, _, Text) => #atom(needsNoBound(Text)) [owise]

  // This is a mistake only if the property is among those that are checked.
  syntax KItem ::= needsNoBound(Property)
  rule #holds(needsNoBound(Text)) => #reject(Text, "this speaks of endless executions, so it cannot be checked with `steps`")

  syntax LogicFormula ::= goal(LogicFormula, Bool) [function] | lastState(Bool) [function]
  rule goal(P, true) => P
  rule goal(P, false) => #or(P, #deadlock)
  rule lastState(true) => #deadlock
  rule lastState(false) => #atom(outOfSteps)

  // Some execution comes to a state with Q, and has no P up to there.
  syntax LogicFormula ::= missing(LogicFormula, LogicFormula) [function]
  rule missing(P, Q) => #eu(#not(P), #and(#not(P), Q))

  syntax LogicFormula ::= blocksWithout(Modality, LogicFormula, Bool) [function]
  rule blocksWithout(fairly_inf, P, _) => #ef(#and(#deadlock, #not(P)))
  rule blocksWithout(finally, P, true) => #ef(#and(#and(#deadlock, #not(#atom(outOfSteps))), #not(P)))
  rule blocksWithout(_, P, _) => missing(P, #and(#deadlock, #not(#atom(outOfSteps)))) [owise]

  // ---- Scopes: one opens in a state with O and not C, and closes at the next with C ----

  rule property(Name, (between ( O ) and ( C ) , S) #as Text) => #property(Name, #not(broken(atom(O, Text), atom(C, Text), S, Text)))
  rule property(Name, (from ( O ) until ( C ) , S) #as Text) => #property(Name, #not(broken(atom(O, Text), atom(C, Text), S, Text)))

  syntax LogicFormula ::= broken(LogicFormula, LogicFormula, Scoped, Property) [function]
  rule broken(O, C, always P, Text) => #ef(#and(O, missing(C, #and(#not(atom(P, Text)), #ef(C)))))
  rule broken(O, C, thereIs P, Text)
    => #let Next = nextScopeLacks(#and(O, #not(C)), C, atom(P, Text)) #in #or(Next, #ef(#and(C, Next)))
  rule broken(_, _, (_ precedes _) #as Text, _) => #reject(Text, "`precedes` is not supported")

  syntax LogicFormula ::= nextScopeLacks(LogicFormula, LogicFormula, LogicFormula) [function]
  rule nextScopeLacks(Opens, C, P) => #eu(#not(Opens), #and(Opens, #eu(#not(P), C)))

  // ---- What a counterexample shows ----

  syntax String ::= failure(Property) [function] | inScope(Scoped) [function] | cited(Predicate) [function]
  rule failure((always P:Predicate):Property) => cited(P) +String " is false in the last state of this execution"
  rule [[ failure(finally P) => failure(#if Steps >Int 0 #then always P #else eventually P #fi) ]] <steps> Steps </steps>
  rule failure(eventually P) => cited(P) +String " is never true in this execution"
  rule failure(fairly P) => cited(P) +String " is never true in this execution, and after it cannot become true"
  rule failure(fairly_inf P) => cited(P) +String " cannot become true after this execution"
  rule failure(between ( _ ) and ( _ ) , S) => inScope(S)
  rule failure(from ( _ ) until ( _ ) , S) => inScope(S)
  rule inScope((always P:Predicate):Scoped) => cited(P) +String " is not always true in a scope that this execution closes"
  rule inScope(thereIs P) => cited(P) +String " is never true in a scope that this execution closes"
  rule cited(P) => #quote(#oneLine(#textOf(P)))
endmodule
