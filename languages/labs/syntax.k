// The grammar of a `.labs` file.
requires "arithmetic.k"

// What expressions keep of their written form once their names are resolved.
module LABS-OPERATORS
  imports ARITHMETIC-SYNTAX
  imports UNSIGNED-INT-SYNTAX
  imports BOOL-SYNTAX

  syntax Name [token]    // of a variable
  syntax Title [token]   // of a process, an agent type, a stigmergy or a property
  syntax Extern [token]
  syntax Identity ::= "id"
  syntax Undefined ::= "undef"

  syntax Product ::= Times | ":"
  syntax Relation ::= "=" | Inequality | Order
  syntax Connective ::= "and" | "or"

  // Numbers and conditions are one sort, since `(x)` can be either. names.k tells them apart.
  syntax Exp ::= Int | Bool
               | "abs" "(" Exp ")" | "min" "(" Exp "," Exp ")" | "max" "(" Exp "," Exp ")"
               | "[" Exp ".." Exp "]"
               > "-" Exp | "!" Exp | "if" Exp "then" Exp "else" Exp
               > left: Exp Product Exp [group(product)]
               > left: Exp Plus Exp
               > non-assoc: Exp Relation Exp
               > left: Exp Connective Exp
endmodule

module LABS-GRAMMAR
  imports LABS-OPERATORS

  // ---- Expressions ----

  syntax Variable ::= Name | Name "[" Exps "]"
  syntax Feature ::= Variable | Identity

  // How far `of` and `else` reach depends on where they stand, so here they take one operand and
  // names.k extends them. Parentheses stop that, and so are kept in the tree.
  syntax Exp ::= Feature | Extern
               | Feature "of" Exp [group(ownership)]
               | "$" Name "(" Arguments ")"
               | "(" Exp ")" [symbol(parenthesised), avoid]
  syntax priority ownership > product

  syntax Exps ::= NeList{Exp, ","}
  syntax Arguments ::= List{Exp, ","}
  syntax Variables ::= NeList{Variable, ","}

  syntax Quantifier ::= "forall" | "exists"
  syntax Quantified ::= Quantifier Title Name "," Predicate | Quantifier Title Name Predicate
  syntax Predicate ::= Exp | Quantified

  // ---- Processes ----

  syntax Arrow ::= "<-" | "<~" | "<--" | ":="
  syntax Assignment ::= Variables Arrow Exps [avoid]
                      | Name ":=" Quantified
                      | Name ":=" "count" Title Name "," Exp
                      | Name "[" "]" ":=" "pick" Picking
                      | Name "[" "]" ":=" "pick" Picking "where" Exp
  syntax Picking ::= Exp | Exp Title
  syntax Assignments ::= NeList{Assignment, ";"}

  // A guard reaches as far right as it can. So an Open term, which ends in one, is never a left operand.
  syntax Term ::= Closed | Open
  syntax Closed ::= Assignment | "{" Assignments "}" | "Skip" | "Nil" | Title
                  | "(" Term ")"       [symbol(enclosed), avoid]
                  | Closed ";" Closed  [group(sequence)]
                  | Closed "++" Closed [group(choice)]
                  | Closed "||" Closed [group(parallel)]
  syntax Open ::= Exp "->" Term
                | Exp "=>" Term        [symbol(conditional), avoid]
                | Closed ";" Open      [group(sequence)]
                | Closed "++" Open     [group(choice)]
                | Closed "||" Open     [group(parallel)]
  syntax priority sequence > choice > parallel
  syntax right sequence
  syntax right choice
  syntax right parallel

  syntax Definition ::= Title "=" Term
  syntax Definitions ::= List{Definition, ""}

  // ---- Declarations ----

  syntax Initialiser ::= Exp | Undefined | Exp ".." Exp | "[" Exps "]"
  syntax Initialisers ::= NeList{Initialiser, ","}
  syntax Declaration ::= Variable ":" Initialiser
  syntax Declarations ::= NeList{Declaration, ";"}

  syntax System ::= "system" "{" SystemBody "}"
  syntax SystemBody ::= "extern" "=" Externs Situation | Situation
  syntax Situation ::= "environment" "=" Declarations Population | Population
  syntax Population ::= "spawn" "=" Spawns Definitions
  syntax Externs ::= NeList{Extern, ","}
  syntax Spawn ::= Title ":" Exp
  syntax Spawns ::= NeList{Spawn, ","}

  syntax Stigmergy ::= "stigmergy" Title "{" "link" "=" Exp Tuples "}"
  syntax Stigmergies ::= List{Stigmergy, ""}
  syntax Tuple ::= Variables ":" Initialisers
  syntax Tuples ::= NeList{Tuple, ";"}

  syntax Agent ::= "agent" Title "{" AgentBody "}"
  syntax Agents ::= List{Agent, ""}
  syntax AgentBody ::= "interface" "=" Declarations Conduct | Conduct
  syntax Conduct ::= "stigmergies" "=" Titles Definitions | Definitions
  syntax Titles ::= NeList{Title, ";"}

  // ---- Properties ----

  syntax Modality ::= "always" | "finally" | "eventually" | "fairly" | "fairly_inf"
  syntax Property ::= Modality Predicate
                    | "between" "(" Predicate ")" "and" "(" Predicate ")" "," Scoped
                    | "from" "(" Predicate ")" "until" "(" Predicate ")" "," Scoped
  syntax Scoped ::= "always" Predicate | "thereIs" Predicate | Predicate "precedes" Predicate

  syntax Assumption ::= Title "=" Predicate
  syntax Assumptions ::= List{Assumption, ""}
  syntax Claim ::= Title "=" Property
  syntax Claims ::= List{Claim, ""}

  syntax File ::= System Stigmergies Agents "check" "{" Claims "}"
                | System Stigmergies Agents "assume" "{" Assumptions "}" "check" "{" Claims "}"
endmodule

module LABS-SYNTAX
  imports LABS-GRAMMAR

  syntax #Layout ::= r"#[^\\n\\r]*" | r"[ \\t\\n\\r]"
  syntax Title ::= r"[A-Z][A-Za-z0-9_]*" [token]
  syntax Extern ::= r"_[a-z][A-Za-z0-9_]*" [token]
  syntax Name ::= r"[a-z][A-Za-z0-9_]*" [token]

  // These words are not reserved.
  syntax Name ::= "system" [token] | "extern" [token] | "environment" [token] | "spawn" [token]
                | "stigmergy" [token] | "link" [token] | "agent" [token] | "interface" [token]
                | "stigmergies" [token] | "assume" [token] | "check" [token] | "count" [token]
                | "always" [token] | "finally" [token] | "eventually" [token] | "fairly" [token]
                | "fairly_inf" [token] | "between" [token] | "from" [token] | "until" [token]
                | "thereIs" [token] | "precedes" [token]
endmodule
