module T imports INT
  syntax E ::= Int | "(" E ")" [bracket] > left: E "*" E [strict] | E "/" E [seqstrict(2,1)]
             > right: E "=" E [group(set), format(%1%n%2%i%3%d)] | f(a: E, b: Es) [strict(2)]
  syntax Es ::= List{E, ","} [strict, hybrid]
  syntax KResult ::= Int
  syntax E ::= "g" E [symbol(g), prefer]
  syntax priority g > set
  configuration <k> f(1, (g (2 * 3), 4 / 5, .Es)) </k>
  context g HOLE:E
  rule g A:Int => A
  rule A:Int * B:Int => A *Int B
  rule f(... a: A) => A
endmodule
