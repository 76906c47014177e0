module T imports BOOL imports INT-SYNTAX
  syntax {S} S ::= pick(Bool, S, S) [function, total]
  syntax Int ::= f(K) [function, memo] | "two" [macro] | "one" [alias]
  syntax N = Int
  syntax KItem ::= w(K) | v(Int)
  configuration <k> w(1) ~> w(two) ~> v(3) </k>
  rule two => 2
  rule v(3) => v(4) [anywhere]
  rule w(X) => f(X)
  rule <k> _:Int => .K ... </k>
  rule f((1 #Or 3) #as X) => #fun(Y => Y)(X) requires notBool false ensures true
  rule [[ f(_) => #let Z = {X}:>Int #in Z ]] <k> X ... </k> [owise]
endmodule
