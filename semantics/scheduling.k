// Whose turn it is among agents numbered from 0, and how many steps an execution has left.
//
// Keep a Turn and a Budget in cells. A transition then tests them in its `requires`, and passes them on:
//
//     rule <id> Me </id> <turn> T => #nextTurn(T, N) </turn> <left> B => #spend(B) </left> ...
//       requires #mayAct(T, Me) andBool notBool #isSpent(B) [group(transition)]
module SCHEDULING
  imports BOOL
  imports INT

  // `#anyone` interleaves the agents freely. An id starts a round robin.
  syntax Turn ::= Int | "#anyone"

  syntax Bool ::= #mayAct(Turn, agent: Int) [function, total]
  rule #mayAct(#anyone, _) => true
  rule #mayAct(I:Int, Me) => I ==Int Me

  syntax Turn ::= #nextTurn(Turn, agents: Int) [function]
  rule #nextTurn(#anyone, _) => #anyone
  rule #nextTurn(I:Int, N) => (I +Int 1) %Int N

  // `#unbounded` never changes, so it adds no states.
  syntax Budget ::= Int | "#unbounded"

  syntax Bool ::= #isSpent(Budget) [function, total]
  rule #isSpent(#unbounded) => false
  rule #isSpent(N:Int) => N <=Int 0

  syntax Budget ::= #spend(Budget) [function, total]
  rule #spend(#unbounded) => #unbounded
  rule #spend(N:Int) => N -Int 1
endmodule
