// Operators and functions on values. Code, initialisers and invariants all use these.
requires "configuration.k"

module PCCL-OPERATIONS
  imports PCCL-CONFIGURATION
  imports ARITHMETIC

  syntax Outcome ::= prefix(Prefix, Value) [function]
  rule prefix(!, B:Bool) => notBool B
  rule prefix(-, I:Int) => 0 -Int I

  syntax Outcome ::= infix(Operator, Value, Value) [function]
  rule infix(==, V, W) => V ==K W
  rule infix(!=, V, W) => V =/=K W
  rule infix(Op:Order, I:Int, J:Int) => #compare(Op, I, J)
  rule infix(/, _, 0) => noRule("division by zero")
  rule infix(%, _, 0) => noRule("division by zero")
  rule infix(Op:Arithmetic, I:Int, J:Int) => #calculate(Op, I, J) [owise]

  syntax Outcome ::= coordinate(Value, Id) [function]
  rule coordinate(point(X, _, _), x) => X
  rule coordinate(point(_, Y, _), y) => Y
  rule coordinate(point(_, _, Z), z) => Z

  syntax Outcome ::= flag(Flag, Progress) [function]
  rule flag(doReach_done, Progress) => Progress ==K arrived
  rule flag(doReach_fail, Progress) => Progress ==K failed

  // ---- Functions: the name, the arguments' values and the agent that calls ----

  syntax Outcome ::= call(Id, List, Int) [function]
  rule call(getAgentIndex, .List, Me) => Me
  rule [[ call(getNumAgents, .List, _) => N ]] <n> N:Int </n>
  rule [[ call(getPosition, .List, Me) => P ]] <id> Me </id> <position> P </position>
  rule [[ call(getTime, .List, _) => T ]] <time> T </time>
  rule [[ call(getInput, .List, _) => V ]] <input> V:Value </input>
  rule [[ call(getObs, .List, _) => V ]] <knownObstacles> V:Value </knownObstacles>

  rule call(rand, ListItem(Most:Int), _) => #chooseInt(0, Most +Int 1) requires Most >=Int 0
  rule call(rand, ListItem(Most:Int), _) => noRule("`rand` of a negative number") requires Most <Int 0

  rule call(isEmpty, ListItem(list(Vs)), _) => Vs ==K .List
  rule call(size, ListItem(list(Vs:List)), _) => size(Vs)
  rule call(contains, ListItem(list(Vs)) ListItem(V), _) => V in Vs
  rule call(head, ListItem(list(ListItem(V:Value) _)), _) => V
  rule call(head, ListItem(list(.List)), _) => noRule("`head` of an empty list")

  // ---- Variables ----

  // The value of a variable, or of one element.
  syntax Outcome ::= contentsAt(Id, Contents, Value) [function]
  rule contentsAt(_, V:Value, whole) => V
  rule contentsAt(X, undefined, _) => noRule(quoted(X) +String " is undefined")
  rule contentsAt(X, array(Cs:List), I:Int) => contentsAt(X, {Cs[I]}:>Contents, whole) requires 0 <=Int I andBool I <Int size(Cs)
  rule contentsAt(X, _, I:Int) => outside(X, I) [owise]

  syntax Fault ::= outside(Id, Int) [function]
  rule outside(X, I) => noRule(quoted(X) +String " has no index " +String Int2String(I))

  // The address of a shared variable, or of one element.
  syntax Outcome ::= address(Id, Addresses, Value) [function]
  rule address(_, single(A), whole) => A
  rule address(_, row(A, Size), I:Int) => A +Int I requires 0 <=Int I andBool I <Int Size
  rule address(_, components(A, N), I:Int) => A +Int I requires 0 <=Int I andBool I <Int N
  rule address(X, _, I:Int) => outside(X, I) [owise]

  syntax Outcome ::= sharedValue(Id, Outcome, Map) [function]
  rule sharedValue(X, A:Int, M) => contentsAt(X, {M[A]}:>Contents, whole)
  rule sharedValue(_, F:Fault, _) => F

  // What an assignment, `add` or `remove` makes of the old value.
  syntax Change ::= "assigning" | "adding" | "removing"
  syntax Outcome ::= after(Change, Outcome, Value) [function]
  rule after(assigning, _, V) => V
  rule after(adding, list(Vs), V) => list(Vs ListItem(V))
  rule after(removing, list(Vs), V) => list(without(Vs, V)) requires V in Vs
  rule after(removing, list(Vs), V) => noRule("`remove` of an element that is not in the list") requires notBool V in Vs
  rule after(_, F:Fault, _) => F [owise]

  syntax List ::= without(List, Value) [function]
  rule without(ListItem(V) Vs, V) => Vs
  rule without(ListItem(W) Vs, V) => ListItem(W) without(Vs, V) [owise]
endmodule
