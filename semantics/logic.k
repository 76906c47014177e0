// What `karst check` asks of a language, and the formulas that it decides.
//
// A language imports LOGIC and gives rules to the functions that it needs. A function without
// rules is not used. Each may read the configuration:
//
//     rule [[ #holds(positive(X)) => V >Int 0 ]] <store> ... X |-> V ... </store>

module LOGIC-FORMULAS
  imports BOOL
  imports LIST

  // Atoms and agents are any terms of the language. A group is a List of agents.
  syntax LogicFormula ::=
      "#true" | "#false"
    | #atom(KItem)                          // true where #holds says so
    | "#deadlock"                           // the state has no step
    | #not(LogicFormula)
    | #and(LogicFormula, LogicFormula)
    | #or(LogicFormula, LogicFormula)
    | #implies(LogicFormula, LogicFormula)
    | #iff(LogicFormula, LogicFormula)

  // CTL. #ex, #ef and #eu need only a finite path, and #eg an infinite one. The others are their
  // duals, so #ax and #af are true in a deadlock unless deadlocks stutter.
  // #ag of a formula about one state is an invariant: it needs no graph, and gets a shortest trace.
  syntax LogicFormula ::=
      #ex(LogicFormula) | #ef(LogicFormula) | #eg(LogicFormula) | #eu(LogicFormula, LogicFormula)
    | #ax(LogicFormula) | #af(LogicFormula) | #ag(LogicFormula) | #au(LogicFormula, LogicFormula)

  // LTL and CTL*, over infinite fair paths. A path formula that stands where a state formula is
  // needed (as a property, or under any operator but these and the Boolean ones) gets an #A.
  syntax LogicFormula ::=
      #X(LogicFormula) | #F(LogicFormula) | #G(LogicFormula) | #U(LogicFormula, LogicFormula)
    | #A(LogicFormula) | #E(LogicFormula)

  // Knowledge, from #observation. #everywhere(F) says that F is true in every reachable fair state,
  // so an obligation is #everywhere(#implies(Compliant, F)).
  syntax LogicFormula ::=
      #knows(KItem, LogicFormula)
    | #everybodyKnows(List, LogicFormula)
    | #distributedKnowledge(List, LogicFormula)
    | #commonKnowledge(List, LogicFormula)
    | #everywhere(LogicFormula)

  // ATL, from #label and #enabledActions: the group can enforce an #X, #F, #G or #U formula.
  syntax LogicFormula ::= #enforce(List, LogicFormula)
endmodule

module LOGIC
  imports LOGIC-FORMULAS
  imports INT
  imports MAP
  imports STRING

  // ---- Properties ----

  // The program's LogicProperty and LogicOption items, with the properties in the report's order.
  // It is evaluated once: in an initial state or, if there is none, in the configuration where the
  // search for one gave up.
  syntax List ::= "#properties" [function]

  // A name, and a formula that should be true in every fair initial state. In the longer form, a
  // property that holds gets the remark if the second formula is true in some initial state.
  syntax LogicProperty ::=
      #property(String, LogicFormula)
    | #property(String, LogicFormula, vacuousIf: LogicFormula, remark: String)

  syntax LogicOption ::=
      "#stutter"              // a state with no step repeats for ever; otherwise paths end there
    | #fair(LogicFormula)     // a fair path meets this again and again; other states do not count
    | "#weakFairness"         // an agent of #label that can move from some point on does move
    | "#exhaustive"           // visit every state, even when the verdicts are known
    | "#warnOfDeadlock"       // report a state with no step, with a trace
    | "#checkRuns"            // `karst run` ends, with exit 1, where an invariant is false
    | #players(List)          // who picks an action in each step, for #enforce
    | #failure(String, String)  // a property's name, and what its counterexample shows in the language's words

  // ---- States ----

  // Whether an atom is true.
  syntax Bool ::= #holds(KItem) [function]

  // What an agent sees. It cannot tell apart two states that give equal terms.
  syntax KItem ::= #observation(KItem) [function]

  // How many actions a player can pick, those that lead to no successor included. Without rules,
  // the choices are those that the labels of the state's steps show.
  syntax Int ::= #enabledActions(KItem) [function]

  // Whether a bound of the language's own left out a step from here. If so in any state, `holds`
  // becomes `holds-to-depth`.
  syntax Bool ::= "#cut" [function]

  // Sets of keys of the cell with `group="symmetric"`, whose records may be swapped without the
  // rules or the properties noticing. Like #properties, it is evaluated once.
  syntax List ::= #interchangeable() [function]

  // ---- Steps ----
  // These are evaluated just after a step. Keep what they read in a cell with `group="ghost"`,
  // which is no part of a state's identity.

  // Each agent that moved, mapped to its action.
  syntax Map ::= "#label" [function]

  // The step as a line of a trace: the text, then optionally who moved and the program's line.
  // A text that ends in a colon is followed by what the step changed in #view.
  syntax LogicStep ::= "#description" [function]
                     | #step(String)
                     | #step(String, String)
                     | #step(String, String, Int)

  // ---- Display ----

  // A state in traces and plots: a List of LogicPart. A part has a name (empty for what belongs to
  // nobody), a List of LogicVariable, and optionally a List of Int or Float coordinates.
  // A value that is a String is shown without quotes.
  syntax List ::= "#view" [function]
  syntax LogicPart ::= #part(String, List) | #part(String, List, List)
  syntax LogicVariable ::= #variable(String, KItem)

  // What reports call an atom, an agent or an action. Where no rule applies, the term is printed.
  syntax String ::= #nameOf(KItem) [function]

  // What `karst run` prints at its end, in place of the configuration.
  syntax String ::= "#epilogue" [function]
endmodule
