// The grammar of ISPL. A section that may be left out is a subsort that skips it.

module ISPL-CONDITIONS-GRAMMAR
  imports UNSIGNED-INT-SYNTAX
  imports BOOL-SYNTAX

  syntax Name [token]
  syntax Names ::= List{Name, ","}
  syntax Who ::= Name | "Environment"

  // The sign is a token of its own, so that `x-1` is a difference.
  syntax Integer ::= Int | "-" Int

  syntax Expr ::= Integer | Bool | Name
                | Who "." Name
                | "(" Expr ")" [bracket]
                > left: Expr "*" Expr | Expr "/" Expr
                > left: Expr "+" Expr | Expr "-" Expr
                > "~" Expr
                > left: Expr "&" Expr
                > left: Expr "|" Expr | Expr "^" Expr

  syntax Comparison ::= Expr "=" Expr | Expr "<>" Expr | Expr "!=" Expr
                      | Expr "<" Expr | Expr "<=" Expr | Expr ">" Expr | Expr ">=" Expr

  syntax Cond ::= Comparison
                | "Action" "=" Name
                | Who "." "Action" "=" Name
                | "(" Cond ")" [bracket]
                > "!" Cond
                > left: Cond "and" Cond
                > left: Cond "or" Cond
endmodule

module ISPL-FORMULAE-GRAMMAR
  imports ISPL-CONDITIONS-GRAMMAR

  syntax Formula ::= Ctl | "LTL" Path | "CTL*" Path

  syntax Atom ::= Name | Who "." "RedStates" | Who "." "GreenStates"

  syntax Ctl ::= Atom
               | "(" Ctl ")" [bracket]
               | "A" "(" Ctl "U" Ctl ")"
               | "E" "(" Ctl "U" Ctl ")"
               | "<" Name ">" "(" Ctl "U" Ctl ")"
               | "K" "(" Who "," Ctl ")"
               | "GK" "(" Name "," Ctl ")"
               | "GCK" "(" Name "," Ctl ")"
               | "DK" "(" Name "," Ctl ")"
               | "O" "(" Who "," Ctl ")"
               > "!" Ctl
               | "AX" Ctl | "EX" Ctl | "AF" Ctl | "EF" Ctl | "AG" Ctl | "EG" Ctl
               | "<" Name ">" "X" Ctl | "<" Name ">" "F" Ctl | "<" Name ">" "G" Ctl
               > left: Ctl "and" Ctl
               > left: Ctl "or" Ctl
               > right: Ctl "->" Ctl

  // In LTL and CTL* a prefix binds tighter than `U`, and `U` tighter than `!`, yet `!` may follow
  // either: `X !a U b` is `X !(a U b)`. No order of priorities says that, so each level is a sort.
  syntax Prefix ::= "X" | "F" | "G" | "A" | "E"

  syntax Tight ::= Atom
                 | "(" Path ")" [symbol(bracketed), avoid]
                 | "K" "(" Who "," Path ")"
                 | "GK" "(" Name "," Path ")"
                 | "GCK" "(" Name "," Path ")"
                 | "DK" "(" Name "," Path ")"
                 | Prefix Tight

  syntax Untils ::= Tight | Untils "U" Tight
  syntax Negated ::= "!" Operand | Prefix Negated
  syntax Operand ::= Untils | Negated | Untils "U" Negated

  syntax Path ::= Operand
                > left: Path "and" Path
                > left: Path "or" Path
                > right: Path "->" Path
endmodule

module ISPL-GRAMMAR
  imports ISPL-FORMULAE-GRAMMAR

  syntax Model ::= "Semantics" "=" Assigning ";" System | System
  syntax Assigning ::= "MultiAssignment" | "MA" | "SingleAssignment" | "SA"

  syntax System ::= AgentSections
                    "Evaluation" Propositions "end" "Evaluation"
                    "InitStates" Cond ";" "end" "InitStates"
                    FromGroups

  // ---- Agents ----

  syntax AgentSections ::= NeList{AgentSection, ""}
  syntax AgentSection ::=
      "Agent" "Environment" SharedSections Body "end" "Agent"
    | "Agent" Name VarsSection Body "end" "Agent"
    | "Agent" Name "Lobsvars" "=" "{" Names "}" ";" VarsSection Body "end" "Agent"

  syntax SharedSections ::= List{SharedSection, ""}
  syntax SharedSection ::= VarsSection
                         | "Obsvars" ":" Declarations "end" "Obsvars"
                         | "Obsvars" "=" "{" Names "}" ";"
  syntax VarsSection ::= "Vars" ":" Declarations "end" "Vars"

  syntax Declarations ::= List{Declaration, ""}
  syntax Declaration ::= Name ":" Type ";"
  syntax Type ::= "boolean" | Integer ".." Integer | "{" Names "}"

  syntax Body ::= Behaviour
                | "RedStates" ":" "end" "RedStates" Behaviour
                | "RedStates" ":" Cond "end" "RedStates" Behaviour
                | "RedStates" ":" Cond ";" "end" "RedStates" Behaviour

  syntax Behaviour ::= "Actions" "=" "{" Names "}" ";"
                       "Protocol" ":" ProtocolLines "end" "Protocol"
                       "Evolution" ":" EvolutionLines "end" "Evolution"

  syntax ProtocolLines ::= List{ProtocolLine, ""}
  syntax ProtocolLine ::= Cond ":" "{" Names "}" ";"
                        | "Other" ":" "{" Names "}" ";"

  syntax EvolutionLines ::= List{EvolutionLine, ""}
  syntax EvolutionLine ::= Assignments "if" Cond ";"
  syntax Assignments ::= Name "=" Expr
                       | "(" Assignments ")" [bracket]
                       > left: Assignments "and" Assignments

  // ---- The system as a whole ----

  syntax Propositions ::= NeList{Proposition, ""}
  syntax Proposition ::= Name "if" Cond ";"

  syntax FromGroups ::= "Groups" GroupLines "end" "Groups" FromFairness | FromFairness
  syntax GroupLines ::= List{GroupLine, ""}
  syntax GroupLine ::= Name "=" "{" Members "}" ";"
  syntax Members ::= NeList{Who, ","}

  syntax FromFairness ::= "Fairness" FormulaLines "end" "Fairness" FromFormulae | FromFormulae
  syntax FromFormulae ::= "Formulae" FormulaLines "end" "Formulae"
  syntax FormulaLines ::= List{FormulaLine, ""}
  syntax FormulaLine ::= Formula ";"
endmodule

module ISPL-SYNTAX
  imports ISPL-GRAMMAR

  syntax Name ::= r"[A-Za-z][A-Za-z0-9_]*" [token]
  syntax #Layout ::= r"--[^\\n\\r]*" | r"[ \\t\\n\\r]"
endmodule
