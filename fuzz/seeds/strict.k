module T imports INT-SYNTAX
  syntax E ::= Int | "(" E ")" [bracket] > left: E "*" E [strict] | E "/" E [seqstrict(2,1)]
             > right: E "=" E [group(set), format(%1%n%2%i%3%d)] | f(a: E, b: Es) [hybrid, strict(2)]
  syntax Es ::= List{E, ","} [strict]
  syntax KResult ::= Int
  syntax priority set > g
  syntax E ::= "g" E [symbol(g), prefer]
  context g HOLE:E
  context alias [c]: <k> HERE:K ... </k>
  rule f(... a: A) => A
endmodule
