// The grammar of scripts, and of the formulas that `karst check` decides.
module BUZZ-GRAMMAR
  imports UNSIGNED-INT-SYNTAX

  syntax Name [token]
  syntax Text [token]
  syntax Decimal [token]
  syntax LongInteger [token]
  syntax Numeral ::= Int | LongInteger | Decimal

  syntax Bitwise    ::= "&" [token] | "|" [token]
  syntax Shift      ::= "<<" [token] | ">>" [token]
  syntax Product    ::= "*" [token] | "/" [token]
  syntax Sign       ::= "+" [token] | "-" [token]
  syntax Connective ::= "and" [token] | "or" [token]
  syntax Relation   ::= "==" [token] | "!=" [token] | "<" [token] | "<=" [token] | ">" [token] | ">=" [token]

  syntax Place ::= Name | Ref "." Name | Ref "[" Exp "]"
  syntax Ref ::= Place | Ref "(" Exps ")"

  syntax Nil ::= "nil"
  syntax Operand ::= Nil | Numeral | Text | Ref
                   | Sign Numeral [symbol(signedNumeral)]
                   | "(" Exp ")" [avoid, symbol(parenthesised)]
                   | "function" Lambda
                   | "{" Fields "}"
                   | "!" Operand [strict]

  // A sign belongs to a number that follows it, which is why the others are avoided. Before
  // anything else it covers a whole power, even where it comes after a tighter operator.
  syntax Exp ::= Operand
               > Exp Bitwise Exp    [seqstrict(1, 3), left]
               > Exp Shift Exp      [seqstrict(1, 3), left]
               > right:
                 Exp "^" Exp        [seqstrict]
               | Exp "^" Sign Exp   [avoid, symbol(signedPower)]
               > Sign Exp           [avoid, symbol(negation), strict(2)]
               | "!" Sign Exp       [avoid, symbol(signedComplement)]
               | Operand Bitwise Sign Exp [avoid, symbol(signedBits)]
               | Operand Shift Sign Exp   [avoid, symbol(signedShift)]
               > Exp "%" Exp        [seqstrict, left]
               > Exp Product Exp    [seqstrict(1, 3), left]
               > Exp Sign Exp       [seqstrict(1, 3), left]
               > Exp Relation Exp   [seqstrict(1, 3), left]
               > Exp Connective Exp [seqstrict(1, 3), left]
               > "not" Exp          [strict]
  syntax Exps ::= List{Exp, ","} [seqstrict, overload(arguments)]

  syntax Label ::= Name | Numeral
  syntax Field ::= "." Label "=" Exp | Label "=" Exp
  syntax Fields ::= List{Field, ","}

  // The text is documentation.
  syntax Lambda ::= "(" Parameters ")" Block | "(" Parameters ")" Text Block
  syntax Parameter ::= Name
  syntax Parameters ::= List{Parameter, ","}

  // `prefer` gives an `else` to the nearest `if`, and a call to the `return` before it.
  syntax Stmt [locations]
  syntax Stmt ::= Ref "(" Exps ")" [avoid, symbol(command)]
                | Place "=" Exp
                | "var" Name
                | "var" Name "=" Exp
                | "return"
                | "return" Exp [strict, prefer]
                | "if" "(" Exp ")" Body [strict(1), prefer]
                | "if" "(" Exp ")" Body "else" Body [strict(1)]
                | "while" "(" Exp ")" Body
                | "for" "(" Stmt "," Exp "," Stmt ")" Body
  syntax Stmts ::= List{Stmt, ""}
  syntax Block ::= "{" Stmts "}"
  syntax Body ::= Stmt | Block

  syntax Part ::= Stmt | "function" Name Lambda
  syntax Script ::= List{Part, ""}
endmodule

module BUZZ-SYNTAX
  imports BUZZ-GRAMMAR

  syntax Name ::= r"[A-Za-z][A-Za-z0-9_]*" [token]
  syntax Decimal ::= r"[0-9]+\\.[0-9]*" [token]
  syntax Text ::= r"\\\"([^\\\"\\\\]|\\\\(.|\\n))*\\\"" [token]
                | r"'([^'\\\\]|\\\\(.|\\n))*'" [token]

  // Only so many digits can overflow.
  syntax LongInteger ::= r"[0-9]{10}[0-9]*" [token, prec(3)]

  syntax #Layout ::= r"[ \\t\\r\\n\\f;]" | r"#[^\\r\\n]*"
endmodule

// An expression on its own must be true on every robot.
module BUZZ-FORMULA-GRAMMAR
  imports BUZZ-GRAMMAR

  syntax Formula ::= Exp | Temporal
  syntax Atom ::= "every" Exp | "some" Exp
  syntax Modality ::= Atom | "always" Formula | "eventually" Formula | "next" Formula
  syntax Temporal ::= Modality | Combination
                    | "not" Modality [symbol(notModality)]
                    | "not" Combination [symbol(notCombination)]
                    | Premise "until" Formula
                    | Premise "implies" Formula
  syntax Premise ::= Exp | Atom | Combination
  syntax Combination ::= Group | Combination Connective Group
  syntax Group ::= "(" Temporal ")" [symbol(group)]
endmodule

module BUZZ-FORMULA-SYNTAX
  imports BUZZ-FORMULA-GRAMMAR
  imports BUZZ-SYNTAX
endmodule
