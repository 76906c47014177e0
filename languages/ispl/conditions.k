// What a condition comes to, given some facts. The same rules serve a whole state, the part that
// an agent observes, one agent's action, and an initial state that is still being solved for:
// what the facts do not settle is left over as a smaller condition.
requires "configuration.k"
requires "messages.k"
requires "rat.md"

module ISPL-CONDITIONS
  imports ISPL-CONFIGURATION
  imports K-EQUAL
  imports MESSAGES
  imports RAT

  // After the static checks, a variable is always `Who . Name`, a bare Name is a value, and the
  // only comparisons are `=` and `<`. An agent's action reads like one more of its variables.
  syntax Name ::= "#action" [token]
  syntax Expr ::= quotient(Expr, Expr, source: Expr)
  syntax Cond ::= Bool | Undefined

  // Division is exact, so a number is a Rat.
  syntax Value ::= Rat | Bool | Name
  syntax Undefined ::= undefined(source: Expr)
  syntax Absent ::= Undefined | unknown(Who, Name)
  syntax Result ::= Value | Absent

  // ---- Expressions. Facts have the shape of <state>. ----

  syntax Result ::= value(Expr, facts: Map) [function]
  rule value(I:Int, _) => I
  rule value(B:Bool, _) => B
  rule value(N:Name, _) => N
  rule value(W:Who . N:Name, Facts) =>
       {{Facts[W] orDefault .Map}:>Map[N] orDefault unknown(W, N)}:>Result
  rule value(E1 + E2, Facts) => apply(plus, value(E1, Facts), value(E2, Facts))
  rule value(E1 - E2, Facts) => apply(minus, value(E1, Facts), value(E2, Facts))
  rule value(E1 * E2, Facts) => apply(times, value(E1, Facts), value(E2, Facts))
  rule value(quotient(E1, E2, Source), Facts) =>
       apply(over(Source), value(E1, Facts), value(E2, Facts))
  rule value(E1 & E2, Facts) => apply(conjunction, value(E1, Facts), value(E2, Facts))
  rule value(E1 | E2, Facts) => apply(disjunction, value(E1, Facts), value(E2, Facts))
  rule value(E1 ^ E2, Facts) => apply(difference, value(E1, Facts), value(E2, Facts))
  rule value(~ E1, Facts) => apply(difference, value(E1, Facts), true)

  syntax Operator ::= "plus" | "minus" | "times" | over(source: Expr)
                    | "conjunction" | "disjunction" | "difference" | "equal" | "less"

  syntax Result ::= apply(Operator, Result, Result) [function]
  rule apply(plus, R1:Rat, R2:Rat) => R1 +Rat R2
  rule apply(minus, R1:Rat, R2:Rat) => R1 -Rat R2
  rule apply(times, R1:Rat, R2:Rat) => R1 *Rat R2
  rule apply(over(Source), _:Rat, 0) => undefined(Source)
  rule apply(over(_), R1:Rat, R2:Rat) => R1 /Rat R2 requires R2 =/=K 0
  rule apply(conjunction, B1:Bool, B2:Bool) => B1 andBool B2
  rule apply(disjunction, B1:Bool, B2:Bool) => B1 orBool B2
  rule apply(difference, B1:Bool, B2:Bool) => B1 xorBool B2
  rule apply(equal, V1:Value, V2:Value) => V1 ==K V2
  rule apply(less, R1:Rat, R2:Rat) => R1 <Rat R2
  rule apply(_, Gap:Absent, _) => Gap
  rule apply(_, _:Value, Gap:Absent) => Gap

  // ---- Conditions ----

  syntax Cond ::= given(Cond, facts: Map) [function]
  rule given(B:Bool, _) => B
  rule given(Gap:Undefined, _) => Gap
  rule given(C:Comparison, Facts) => settle(C, compare(C, Facts))
  rule given(! C, Facts) => negate(given(C, Facts))
  rule given(C1 and C2, Facts) => andGiven(given(C1, Facts), C2, Facts)
  rule given(C1 or C2, Facts) => orGiven(given(C1, Facts), C2, Facts)

  syntax Result ::= compare(Comparison, facts: Map) [function]
  rule compare(E1 = E2, Facts) => apply(equal, value(E1, Facts), value(E2, Facts))
  rule compare(E1 < E2, Facts) => apply(less, value(E1, Facts), value(E2, Facts))

  syntax Cond ::= settle(Comparison, Result) [function]
  rule settle(_, B:Bool) => B
  rule settle(_, Gap:Undefined) => Gap
  rule settle(C, unknown(_, _)) => C

  syntax Cond ::= negate(Cond) [function]
  rule negate(B:Bool) => notBool B
  rule negate(C) => ! C [owise]

  syntax Cond ::= andGiven(Cond, Cond, facts: Map) [function]
  rule andGiven(false, _, _) => false
  rule andGiven(true, C, Facts) => given(C, Facts)
  rule andGiven(Open, C, Facts) => conjoin(Open, given(C, Facts)) [owise]

  syntax Cond ::= orGiven(Cond, Cond, facts: Map) [function]
  rule orGiven(true, _, _) => true
  rule orGiven(false, C, Facts) => given(C, Facts)
  rule orGiven(Open, C, Facts) => disjoin(Open, given(C, Facts)) [owise]

  syntax Cond ::= conjoin(Cond, Cond) [function]
  rule conjoin(_, false) => false
  rule conjoin(C, true) => C
  rule conjoin(C1, C2) => C1 and C2 [owise]

  syntax Cond ::= disjoin(Cond, Cond) [function]
  rule disjoin(_, true) => true
  rule disjoin(C, false) => C
  rule disjoin(C1, C2) => C1 or C2 [owise]

  // Why a left-over condition is still open: its first unknown, or else a division by zero. So a
  // division is no error as long as the rest of the condition can settle the matter.
  syntax Absent ::= missing(Cond, facts: Map) [function]
  rule missing(Gap:Undefined, _) => Gap
  rule missing(C:Comparison, Facts) => {compare(C, Facts)}:>Absent
  rule missing(! C, Facts) => missing(C, Facts)
  rule missing(C1 and C2, Facts) => orMissing(missing(C1, Facts), C2, Facts)
  rule missing(C1 or C2, Facts) => orMissing(missing(C1, Facts), C2, Facts)

  syntax Absent ::= orMissing(Absent, Cond, facts: Map) [function]
  rule orMissing(unknown(_, _) #as Gap, _, _) => Gap
  rule orMissing(_:Undefined, C, Facts) => missing(C, Facts)

  // The truth of a condition whose variables the facts all give.
  syntax Bool ::= holds(Cond, facts: Map) [function]
  rule holds(C, Facts) => truth(given(C, Facts))

  syntax Bool ::= truth(Cond) [function]
  rule truth(B:Bool) => B
  rule truth(C) => divisionByZero(missing(C, .Map)) [owise]

  syntax Bool ::= divisionByZero(Absent) [function]
  rule divisionByZero(undefined(Source)) => #failAt(Source, "division by zero")
endmodule
