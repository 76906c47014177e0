// Nondeterministic values. A run samples a choice from its seed, and a search follows every
// alternative. A choice may be made on the right side of any rule or equation and in the initial
// configuration, but not while a `requires` clause is evaluated.
module CHOICE
  imports BOOL
  imports INT
  imports LIST
  imports SET

  // Any integer from `low` up to, but not including, `high`. With none, the step is discarded.
  syntax Int ::= #chooseInt(low: Int, high: Int) [function, impure, hook(CHOICE.int)]

  // Any element. With none, the step is discarded.
  syntax KItem ::= #chooseItem(List) [function, impure, hook(CHOICE.item)]
                 | #chooseMember(Set) [function, impure, hook(CHOICE.member)]

  // True in `favourable` cases out of `possible`. A search follows each outcome that can happen.
  syntax Bool ::= #chance(favourable: Int, possible: Int) [function, impure, hook(CHOICE.chance)]

  // Like `#chooseInt`, for a range that no search could follow: in a search it is an error.
  syntax Int ::= #sampleInt(low: Int, high: Int) [function, impure, hook(CHOICE.sample)]

  // Gives up the current step, or initial state, as if it had never been enabled. A search drops
  // it. A run goes back to its latest choice that has an untried alternative.
  syntax {Sort} Sort ::= #discard() [function, impure, hook(CHOICE.discard)]

  // Discards the step unless the condition holds.
  syntax K ::= #assume(Bool) [function, impure, hook(CHOICE.assume)]

  // In a search, gives up this branch of a step if another has stood in the same configuration
  // just before this rule. So choices that make no difference do not multiply those that follow.
  // Ghost cells are not compared, and keep what the first branch gave them. It does nothing in a
  // run, and nothing unless it is in an eager rule.
  syntax K ::= #mergeBranches() [function, impure, hook(CHOICE.merge)]

  // Whether every alternative of the current step's choices is followed, and not just a sample.
  syntax Bool ::= #isSearch() [function, impure, hook(CHOICE.isSearch)]
endmodule
