// The grammar of MABLE. README.md says which forms are not the paper's.
requires "arithmetic.k"

module MABLE-EXPRESSIONS-SYNTAX
  imports ARITHMETIC-SYNTAX
  imports BOOL-SYNTAX
  imports ID-SYNTAX
  imports UNSIGNED-INT-SYNTAX

  syntax Ids ::= NeList{Id, ","}
  syntax Pronoun ::= "self"
  syntax Agent ::= Id | Pronoun
  syntax Performative ::= Id | "inform" | "request"

  syntax Place ::= Id | Place "[" Expr "]" | Place "." Id

  syntax Attitude ::= "believe" | "desire" | "intend"
  syntax Modal ::= "(" Attitude Agent Expr ")"

  // `avoid` leaves the parentheses in a rule to K.
  syntax Test ::= Modal | "(" Expr ")" [symbol(test), avoid]

  syntax Exprs ::= List{Expr, ","}
  syntax Expr ::= Int | Bool | Agent | Place | Modal | Temporal
                | "(" "happens" Id Performative "(" Id "," Expr ")" ")"
                | "(" Expr ")" [bracket]
                | "(" Quantified ")" [symbol(enclosed), avoid]
                | "!" Expr [group(prefix)]
                | "-" Expr [group(prefix)]
                | Expr Times Expr [left, group(product)]
                | Expr Plus Expr [left, group(sum)]
                | Expr Order Expr [left, group(order)]
                | Expr Equality Expr [left, group(equality)]
                | Expr "U" Expr [right, group(until)]
                | Expr "&&" Expr [left, group(conjunction)]
                | Expr "||" Expr [left, group(disjunction)]
                | Expr "->" Expr [right, group(implication)]

  // A `!` before `[]` or `<>` binds as loosely as they do: `![] x == 0` is `!([] (x == 0))`.
  syntax Temporal ::= "[]" Expr [group(temporal)]
                    | "<>" Expr [group(temporal)]
                    | "!" Temporal [symbol(notTemporal), avoid, group(temporal)]

  // A quantifier reaches as far right as it can, and yet may follow any logical operator. So a
  // formula that ends in one is a sort of its own, which nothing can follow.
  syntax Claim ::= Expr | Quantified
  syntax Quantifier ::= "forall" | "exists"
  syntax Domain ::= "agent" | Int ".." Int | "{" Ids "}"
  syntax Quantified ::= Quantifier Id ":" Domain Claim
                      | "[]" Quantified [group(temporal)]
                      | "<>" Quantified [group(temporal)]
                      | "!" Quantified [group(temporal)]
                      | Expr "U" Quantified [group(until)]
                      | Expr "&&" Quantified [group(conjunction)]
                      | Expr "||" Quantified [group(disjunction)]
                      | Expr "->" Quantified [group(implication)]

  syntax priority prefix > product > sum > order > equality > temporal
                > until > conjunction > disjunction > implication
  syntax right until
  syntax left conjunction
  syntax left disjunction
  syntax right implication
endmodule

module MABLE-SYNTAX
  imports MABLE-EXPRESSIONS-SYNTAX
  imports STRING-SYNTAX

  syntax Program ::= List{Top, ""}
  syntax Top ::= Declaration | "shared" Declaration | "global" Declaration
               | "struct" Id "{" Declarations "}" ";"
               | "enum" "{" Ids "}" ";"
               | "enum" Id "{" Ids "}" ";"
               | "agent" Id Body
               | "claim" Claim ";"
               | "function" Returns Id "(" Parameters ")" Body
               | Id ":" Performative "(" Id "," Id ")" Requirement Requirement

  syntax Requirement ::= Bool | Test

  syntax Scalar ::= "int" | "bool"
  syntax Returns ::= Scalar | "void"
  syntax Parameters ::= List{Parameter, ","}
  syntax Parameter ::= Scalar Id

  syntax Declarations ::= List{Declaration, ""}
  syntax Declaration ::= Base Declarators ";"
  syntax Base ::= Scalar | "struct" Id
  syntax Declarators ::= NeList{Declarator, ","}
  syntax Declarator ::= Id | Id "=" Expr | Id "[" Dimensions
  syntax Dimensions ::= Int "]" | Int "]" "[" Dimensions

  syntax Body ::= "{" Declarations Statements "}"

  syntax Statements ::= List{Statement, ""}
  syntax Statement ::= "{" Statements "}" | ";" | Assignment ";" | "break" ";" | "continue" ";"
                     // `else` and `unsure` join the nearest `if` that can take them.
                     | "if" Guard Statement [prefer]
                     | "if" Guard Statement "else" Statement
                     | "if" Guard Statement "unsure" Statement
                     | "if" Guard Statement "else" Statement "unsure" Statement [avoid]
                     | "while" Test Statement
                     | "do" Statement "while" Test ";"
                     | "for" "(" Assignments ";" Exprs ";" Assignments ")" Statement
                     | "switch" Test "{" Cases "}"
                     | "await" Expr ";"
                     | "assert" Expr ";"
                     | "retract" Expr ";"
                     | "lock" "(" Id ")" Statement
                     | "observe" Place ";"
                     | "observe" "(" Place ")" ";" [symbol(observeInBrackets), avoid]
                     | "print" "(" String ")" ";"
                     | "print" "(" String "," Exprs ")" ";"
                     | "inform" Agent "of" Expr ";"
                     | "request" Agent "to" Expr ";"
                     | "send" "(" Performative Agent "of" Expr ")" ";"
                     | "receive" "(" Agent ")" ";"
                     | "receive" "(" Performative Agent ")" ";"
                     | "receive" "(" Performative Agent "of" Expr ")" ";"
                     | "choose" "(" Place "," Exprs ")" ";"
                     | Id "(" Exprs ")" ";"
                     | Place "=" Id "(" Exprs ")" ";"
                     | "return" ";"
                     | "return" Expr ";"

  syntax Guard ::= Test | Test "then"

  syntax Cases ::= List{Case, ""}
  syntax Case ::= "case" Expr ":" Statements | "default" ":" Statements

  syntax Assignments ::= List{Assignment, ","}
  syntax Assignment ::= Place "=" Expr
                      | Place "+=" Expr | Place "-=" Expr
                      | Place "*=" Expr | Place "/=" Expr | Place "%=" Expr
                      | Place "++" | Place "--"
endmodule
