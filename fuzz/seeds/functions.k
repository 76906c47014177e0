module T imports BOOL imports INT-SYNTAX
  syntax {S} S ::= pick(Bool, S, S) [function, total]
  syntax Int ::= f(K) [function, memo] | "two" [macro] | "one" [alias]
  syntax N = Int
  rule two => 2
  rule f((1 #Or 2) #as X) => #fun(Y => Y)(X) requires notBool false ensures true
  rule [[ f(_) => #let Z = {X}:>Int #in Z ]] <k> X ... </k> [owise]
endmodule
