// The static checks of conditions and assignments. Each gives the form that conditions.k runs.
requires "conditions.k"
requires "parameters.k"

module ISPL-TYPES
  imports ISPL-CONDITIONS
  imports PARAMETERS

  // Where a condition stands decides what it may read.
  syntax Scope ::= "global" | local(Who, readsActions: Bool)

  // ---- Names. `At` is the part of the file in which an error is shown. ----

  syntax Who ::= agentNamed(Who, at: KItem) [function]
  rule [[ agentNamed(W, _) => W ]] <players> Ws </players> requires W in Ws
  rule [[ agentNamed(W, At) => undeclared(W, "an agent", Ws, At) ]] <players> Ws </players> [owise]

  syntax Name ::= actionNamed(Who, Name, at: KItem) [function]
  rule [[ actionNamed(W, N, _) => N ]] <who> W </who> <actions> Ns </actions> requires N in Ns
  rule [[ actionNamed(W, N, At) => undeclared(N, "an action of " +String text(W), Ns, At) ]]
       <who> W </who> <actions> Ns </actions> [owise]

  syntax Name ::= variableNamed(Who, Name, at: KItem) [function]
  rule [[ variableNamed(W, N, _) => N ]] <who> W </who> <types> ... N |-> _ ... </types>
  rule [[ variableNamed(W, N, At) => undeclared(N, "a variable of " +String text(W), Ns, At) ]]
       <who> W </who> <variables> Ns </variables> [owise]

  syntax Name ::= undeclared(Who, kind: String, known: List, at: KItem) [function]
  rule undeclared(W, Kind, Known, At) =>
       #rejectPart(At, W, quoted(W) +String " is not " +String Kind
                          +String #didYouMean(text(W), texts(Known)))

  // ---- Expressions ----

  // A bare name that is no variable takes its type from the other side of its `=`.
  syntax Typed ::= typed(Expr, Domain) | bare(Name, Scope)

  // Only an assignment cares about a range, and it knows its own.
  syntax Domain ::= "numbers"

  syntax Typed ::= infer(Expr, Scope, at: KItem) [function]
  rule infer(I:Integer, _, _) => typed(integer(I), numbers)
  rule infer(B:Bool, _, _) => typed(B, booleans)
  rule [[ infer(N:Name, local(W, _), _) => variable(W, N) ]]
       <who> W </who> <types> ... N |-> _ ... </types>
  rule infer(N:Name, S, _) => bare(N, S) [owise]
  rule infer((W:Who . N:Name) #as At, S, _) => read(agentNamed(W, At), N, S, At)
  rule infer((E1 + E2) #as At, S, _) => typed(number(E1, S, At) + number(E2, S, At), numbers)
  rule infer((E1 - E2) #as At, S, _) => typed(number(E1, S, At) - number(E2, S, At), numbers)
  rule infer((E1 * E2) #as At, S, _) => typed(number(E1, S, At) * number(E2, S, At), numbers)
  rule infer((E1 / E2) #as At, S, _) =>
       typed(quotient(number(E1, S, At), number(E2, S, At), At), numbers)
  rule infer((~ E1) #as At, S, _) => typed(~ bit(E1, S, At), booleans)
  rule infer((E1 & E2) #as At, S, _) => typed(bit(E1, S, At) & bit(E2, S, At), booleans)
  rule infer((E1 | E2) #as At, S, _) => typed(bit(E1, S, At) | bit(E2, S, At), booleans)
  rule infer((E1 ^ E2) #as At, S, _) => typed(bit(E1, S, At) ^ bit(E2, S, At), booleans)

  syntax Int ::= integer(Integer) [function]
  rule integer(I:Int) => I
  rule integer(- I:Int) => 0 -Int I

  syntax Typed ::= variable(Who, Name) [function]
  rule variable(W, N) => typed(W . N, widen(domainOf(W, N)))

  syntax Domain ::= widen(Domain) [function]
  rule widen(integers(_, _)) => numbers
  rule widen(D) => D [owise]

  syntax Typed ::= read(owner: Who, Name, Scope, at: KItem) [function]
  rule read(W, N, global, At) => variable(W, variableNamed(W, N, At))
  rule read(W, N, local(W, _), At) =>
       #reject(At, text(W) +String " reads its own variables by their bare names: write "
                   +String quoted(N))
  rule [[ read(Environment, N, local(Reader, _), _) => variable(Environment, N) ]]
       <who> Reader </who> <observes> Ns </observes> requires N in Ns
  rule read(W, N, local(Reader, _), At) =>
       #reject(At, text(Reader) +String " does not observe the variable "
                   +String quoted(variableNamed(W, N, At)) +String " of " +String text(W)) [owise]

  syntax Expr ::= number(Expr, Scope, at: KItem) [function]
                | bit(Expr, Scope, at: KItem) [function]
  rule number(E1, S, At) => expect(numbers, infer(E1, S, At), At)
  rule bit(E1, S, At) => expect(booleans, infer(E1, S, At), At)

  // An expression that has exactly this type.
  syntax Expr ::= expect(Domain, Typed, at: KItem) [function]
  rule expect(D1, typed(E1, D2), _) => E1 requires within(D1, D2) andBool within(D2, D1)
  rule expect(D1, typed(_, D2), At) => mismatch(D1, D2, At) [owise]
  rule expect(enumeration(Values), bare(N, _), _) => N requires N in Values
  rule expect(enumeration(Values) #as D, bare(N, _), At) =>
       undeclared(N, "a value of " +String describe(D), Values, At) requires notBool N in Values
  rule expect(_, bare(N, local(W, _)), At) => variableNamed(W, N, At) [owise]
  rule expect(_, bare(N, global), At) =>
       #rejectPart(At, N, quoted(N) +String " is not a variable: here one is written `Agent."
                          +String text(N) +String "`") [owise]

  syntax Bool ::= within(Domain, Domain) [function]
  rule within(enumeration(L1), enumeration(L2)) => List2Set(L1) <=Set List2Set(L2)
  rule within(D1, D2) => D1 ==K D2 [owise]

  syntax Expr ::= mismatch(Domain, Domain, at: KItem) [function]
  rule mismatch(D1, D2, At) =>
       #reject(At, "type mismatch: expected " +String describe(D1)
                   +String ", found " +String describe(D2))

  syntax String ::= describe(Domain) [function]
  rule describe(booleans) => "a boolean"
  rule describe(numbers) => "an integer"
  rule describe(integers(Low, High)) => Int2String(Low) +String " .. " +String Int2String(High)
  rule describe(enumeration(Values)) => "{" +String #join(texts(Values), ", ") +String "}"

  // ---- Conditions ----

  syntax Cond ::= check(Cond, Scope) [function]
  rule check(! C, S) => ! check(C, S)
  // Grouped to the right, a long chain is left as soon as one link settles it.
  rule check((C1 and C2) and C3, S) => check(C1 and (C2 and C3), S) [priority(40)]
  rule check((C1 or C2) or C3, S) => check(C1 or (C2 or C3), S) [priority(40)]
  rule check(C1 and C2, S) => check(C1, S) and check(C2, S)
  rule check(C1 or C2, S) => check(C1, S) or check(C2, S)

  rule check((E1:Expr = E2:Expr)::Cond #as At, S) => equation(infer(E1, S, At), infer(E2, S, At), At)
  rule check((E1 <> E2) #as At, S) => ! equation(infer(E1, S, At), infer(E2, S, At), At)
  rule check((E1 != E2) #as At, S) => ! equation(infer(E1, S, At), infer(E2, S, At), At)
  rule check((E1 < E2) #as At, S) => number(E1, S, At) < number(E2, S, At)
  rule check((E1 > E2) #as At, S) => number(E2, S, At) < number(E1, S, At)
  rule check((E1 <= E2) #as At, S) => ! (number(E2, S, At) < number(E1, S, At))
  rule check((E1 >= E2) #as At, S) => ! (number(E1, S, At) < number(E2, S, At))

  rule check((Action = N) #as At, local(W, true)) => W . #action = actionNamed(W, N, At)
  rule check((W . Action = N) #as At, local(_, true)) =>
       W . #action = actionNamed(agentNamed(W, At), N, At)
  rule check(At, _) => #reject(At, "only the condition of an evolution line can test an action")
       [owise]

  // Two enumerations can be compared if one has all the values of the other.
  syntax Cond ::= equation(Typed, Typed, at: KItem) [function]
  rule equation(typed(E1, D1), typed(E2, D2), _) => E1 = E2
       requires within(D1, D2) orBool within(D2, D1)
  rule equation(typed(E1, D), Right, At) => E1 = expect(D, Right, At) [owise]
  rule equation(bare(_, _) #as Left, typed(E2, D), At) => E2 = expect(D, Left, At)
  rule equation(bare(N, _) #as Left, bare(_, _), At) => expect(numbers, Left, At) = N

  // ---- Assignments ----

  // `warning` is what to say if the value turns out not to be in the domain.
  syntax Assignments ::= assign(Name, Expr, Domain, warning: String)

  syntax Assignments ::= checkAssignments(Assignments, Who) [function]
  rule checkAssignments(As1 and As2, W) => checkAssignments(As1, W) and checkAssignments(As2, W)
  rule checkAssignments((N:Name = E1:Expr)::Assignments #as At, W) =>
       checkAssignment(W, N, domainOf(W, variableNamed(W, N, At)), E1, At)

  syntax Assignments ::= checkAssignment(Who, Name, Domain, Expr, at: KItem) [function]
  rule checkAssignment(_, N, integers(_, _) #as D, I:Integer, At) =>
       #reject(At, Int2String(integer(I)) +String " is outside " +String describe(D)
                   +String ", the range of " +String quoted(N))
       requires notBool admits(D, integer(I))
  rule checkAssignment(W, N, D, E1, At) =>
       assign(N, expect(widen(D), infer(E1, local(W, false), At), At), D,
              "line " +String Int2String(#lineOf(At)) +String " would give " +String text(W)
              +String "." +String text(N) +String " a value that is out of range, and so gives no successor")
       [owise]

  // The variables that a line assigns, added to a list.
  syntax List ::= targets(Assignments, List) [function]
  rule targets(As1 and As2, Ns) => targets(As2, targets(As1, Ns))
  rule targets((N:Name = _:Expr)::Assignments #as At, Ns) =>
       #reject(At, quoted(N) +String " is assigned twice in one line") requires N in Ns
  rule targets(N:Name = _:Expr, Ns) => Ns ListItem(N) [owise]
endmodule
