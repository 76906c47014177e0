// C's operators on unbounded integers, for a language's grammar and its rules.

// Each level of precedence is a sort, so that a grammar needs one production for it:
//
//     syntax Exp ::= Int > left: Exp Times Exp > left: Exp Plus Exp
module ARITHMETIC-SYNTAX
  syntax Times ::= "*" | "/" | "%"
  syntax Plus ::= "+" | "-"
  syntax Order ::= "<" | "<=" | ">" | ">="
  syntax Inequality ::= "!="
  syntax Equality ::= "==" | Inequality

  syntax Arithmetic ::= Times | Plus
  syntax Comparison ::= Order | Equality
  syntax Operator ::= Arithmetic | Comparison
endmodule

module ARITHMETIC
  imports ARITHMETIC-SYNTAX
  imports BOOL
  imports INT
  imports STRING

  // `/` and `%` truncate, and have no result for a divisor of 0. A comparison gives 1 or 0.
  syntax Int ::= #calculate(Operator, Int, Int) [function]
  rule #calculate(*, I, J) => I *Int J
  rule #calculate(/, I, J) => I /Int J
  rule #calculate(%, I, J) => I %Int J
  rule #calculate(+, I, J) => I +Int J
  rule #calculate(-, I, J) => I -Int J
  rule #calculate(Op:Comparison, I, J) => #bit(#compare(Op, I, J))

  syntax Bool ::= #compare(Comparison, Int, Int) [function, total]
  rule #compare(<, I, J) => I <Int J
  rule #compare(<=, I, J) => I <=Int J
  rule #compare(>, I, J) => I >Int J
  rule #compare(>=, I, J) => I >=Int J
  rule #compare(==, I, J) => I ==Int J
  rule #compare(!=, I, J) => I =/=Int J

  syntax Int ::= #bit(Bool) [function, total]
  rule #bit(true) => 1
  rule #bit(false) => 0

  syntax String ::= #spelling(Operator) [function, total]
  rule #spelling(*) => "*"
  rule #spelling(/) => "/"
  rule #spelling(%) => "%"
  rule #spelling(+) => "+"
  rule #spelling(-) => "-"
  rule #spelling(<) => "<"
  rule #spelling(<=) => "<="
  rule #spelling(>) => ">"
  rule #spelling(>=) => ">="
  rule #spelling(==) => "=="
  rule #spelling(!=) => "!="
endmodule
