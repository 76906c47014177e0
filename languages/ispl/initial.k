// The initial states are solved from their condition: an equation fixes its variable, a disjunction
// splits into cases that do not overlap, and only a variable that neither reaches is tried at
// every value. What the condition leaves open takes each value of its type.
requires "conditions.k"
requires "choice.k"

module ISPL-INITIAL-STATES
  imports ISPL-CONDITIONS
  imports CHOICE

  // The values found so far, and what is left of the condition under them.
  syntax Problem ::= problem(facts: Map, Cond)

  syntax KItem ::= "initially" Cond
  rule <k> initially C => solve(propagate(Nothing, inwards(C))) ~> complete(Ws) ... </k>
       <state> Nothing </state> <players> Ws </players>

  syntax KItem ::= solve(Problem) | split(Problem, Split)
  rule [solved]: <k> solve(problem(Facts, true)) => .K ... </k> <state> _ => Facts </state>
  rule [contradiction]: <k> solve(problem(_, false)) => #discard() ... </k>
  rule <k> solve(problem(_, C) #as P) => split(P, cases(P)) ... </k> requires notBool isBool(C)

  rule [split]: <k> split(_, either(P1, P2)) => solve(#if #chance(1, 2) #then P1 #else P2 #fi) ... </k>
  rule [enumerate]:
       <k> split(problem(Facts, C), unknown(W, N))
        => solve(propagate(bind(Facts, W, N, anyOf(domainOf(W, N))), C)) ... </k>
  rule <k> split(_, Gap:Undefined) => divisionByZero(Gap) ... </k>

  // ---- Open variables ----

  syntax KItem ::= complete(agents: List) | completeAgent(Who, variables: List)
  rule <k> complete(.List) => .K ... </k>
  rule <k> complete(ListItem(W) Ws:List) => completeAgent(W, Ns) ~> complete(Ws) ... </k>
       <who> W </who> <variables> Ns </variables>

  rule <k> completeAgent(_, .List) => .K ... </k>
  rule <k> completeAgent(W, (ListItem(N) => .List) _:List) ... </k>
       <state> ... W |-> Local:Map ... </state> requires N in_keys(Local)
  rule [open-variable]:
       <k> completeAgent(W, (ListItem(N:Name) => .List) _:List) ... </k>
       <state> ... W |-> (Local:Map => Local[N <- anyOf(domainOf(W, N))]) ... </state>
       requires notBool N in_keys(Local)

  syntax KItem ::= anyOf(Domain) [function]
  rule anyOf(booleans) => #chance(1, 2)
  rule anyOf(integers(Low, High)) => #chooseInt(Low, High +Int 1)
  rule anyOf(enumeration(Values)) => #chooseItem(Values)

  // ---- Equations ----

  // With each negation moved onto a comparison, `and` and `or` mean what they seem to.
  syntax Cond ::= inwards(Cond) [function]
  rule inwards(C1 and C2) => inwards(C1) and inwards(C2)
  rule inwards(C1 or C2) => inwards(C1) or inwards(C2)
  rule inwards(! (C1 and C2)) => inwards(! C1) or inwards(! C2)
  rule inwards(! (C1 or C2)) => inwards(! C1) and inwards(! C2)
  rule inwards(! ! C) => inwards(C)
  rule inwards(C) => C [owise]

  // Fixes every variable that an equation forces, until there is none.
  syntax Problem ::= propagate(facts: Map, Cond) [function]
                   | repeat(before: Map, after: Map, Cond) [function]
  rule propagate(Facts, C) => #let Rest = given(C, Facts) #in repeat(Facts, forced(Rest, Facts), Rest)
  rule repeat(Facts, Facts, C) => problem(Facts, C)
  rule repeat(_, Facts, C) => propagate(Facts, C) [owise]

  syntax Map ::= forced(Cond, facts: Map) [function]
  rule forced(C1 and C2, Facts) => forced(C2, forced(C1, Facts))
  rule forced(E1:Expr = E2:Expr, Facts) => force(E2, E1, force(E1, E2, Facts))
  rule forced(_, Facts) => Facts [owise]

  // A variable that is forced out of its domain gets any value in it, which refutes the equation.
  syntax Map ::= force(Expr, Expr, facts: Map) [function]
  rule force(W:Who . N:Name, E2, Facts) => bind(Facts, W, N, clamp(domainOf(W, N), value(E2, Facts)))
       requires isAbsent(value(W . N, Facts)) andBool isValue(value(E2, Facts))
  rule force(_, _, Facts) => Facts [owise]

  syntax KItem ::= clamp(Domain, KItem) [function]
  rule clamp(D, V) => V requires admits(D, V)
  rule clamp(integers(Low, _), _) => Low [owise]
  rule clamp(enumeration(ListItem(First) _:List), _) => First [owise]

  syntax Map ::= bind(facts: Map, Who, Name, KItem) [function]
  rule bind(Facts, W, N, V) => Facts[W <- {Facts[W]}:>Map[N <- V]]

  // ---- Cases ----

  syntax Split ::= either(Problem, Problem) | Absent

  // Every initial state passes through the same few splits, hence the memo.
  syntax Split ::= cases(Problem) [function, memo]
  rule cases(problem(Facts, C)) => casesOf(Facts, disjunctionFirst(C))

  syntax Split ::= casesOf(facts: Map, Cond) [function]
  rule casesOf(Facts, (C1 or C2) and Rest) =>
       either(propagate(Facts, C2 and Rest), propagate(Facts, (C1 and Rest) and inwards(! C2)))
  rule casesOf(Facts, C) => missing(C, Facts) [owise]

  // The same conjuncts, as `(C1 or C2) and Rest` if one of them is a disjunction.
  syntax Cond ::= disjunctionFirst(Cond) [function]
                | lift(Cond, Cond) [function]
  rule disjunctionFirst((_ or _)::Cond #as C) => C and true
  rule disjunctionFirst(C1 and C2) => lift(disjunctionFirst(C1), C2)
  rule disjunctionFirst(C) => C [owise]

  rule lift(((_ or _)::Cond #as First) and Rest, C) => First and (Rest and C)
  rule lift(C1, C2) => liftRight(C1, disjunctionFirst(C2)) [owise]

  syntax Cond ::= liftRight(Cond, Cond) [function]
  rule liftRight(C, ((_ or _)::Cond #as First) and Rest) => First and (C and Rest)
  rule liftRight(C1, C2) => C1 and C2 [owise]
endmodule
