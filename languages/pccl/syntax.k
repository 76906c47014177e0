// The grammar of a `.pccl` file. language.toml puts INDENT and DEDENT around an indented block.
requires "arithmetic.k"

module PCCL-SYNTAX
  imports ARITHMETIC-SYNTAX
  imports BOOL-SYNTAX
  imports ID-SYNTAX
  imports UNSIGNED-INT-SYNTAX

  // ---- Expressions ----

  syntax Flag ::= "doReach_done" | "doReach_fail"
  syntax Place ::= Id | Flag | Place "[" Exp "]" [strict(2)]

  syntax Prefix ::= "!" | "-"
  syntax Quantifier ::= "forall" | "exists"

  syntax Exp ::= Int | Bool | Place | "agentid"
               | Id "(" Arguments ")"
               | "[" Arguments "]"
               | "(" Exp "," Exp "," Exp ")"     [seqstrict]
               | Quantifier "(" Id ":" Exp ")"
               | "(" Exp ")"                     [bracket]
               > Exp "." Id                      [strict(1)]
               > Prefix Exp                      [strict(2)]
               > left: Exp Times Exp             [seqstrict(1, 3)]
               > left: Exp Plus Exp              [seqstrict(1, 3)]
               > non-assoc: Exp Comparison Exp   [seqstrict(1, 3)]
               > left: Exp "&&" Exp              [strict(1)]
               > left: Exp "||" Exp              [strict(1)]
  syntax Arguments ::= List{Exp, ","}

  // The value of a parameter that can differ from agent to agent.
  syntax Exps ::= NeList{Exp, ","}

  // ---- Statements ----

  syntax Stmt ::= Place "=" Exp ";"
                | Id "(" Arguments ")" ";"
                | "if" "(" Exp ")" ":" Block                   [strict(1)]
                | "if" "(" Exp ")" ":" Block "else" ":" Block  [strict(1), avoid]
                | "while" "(" Exp ")" ":" Block
                | "atomic" ":" Block
                | "Atomic" ":" Block
  syntax Block ::= Stmt | "INDENT" Stmts "DEDENT"
  syntax Stmts ::= List{Stmt, ""}

  // ---- Declarations ----

  syntax Type ::= "int" | "bool" | "boolean" | "ItemPosition" | "ObstacleList" | "List" "<" Type ">" | Id
  syntax Declarator ::= Id | Id "[" Exp "]"
  syntax Decl ::= "enum" Id "{" Members "}" ";"
                | Type Declarator ";"
                | Type Declarator "=" Exp ";"
  syntax Members ::= List{Id, ","}
  syntax Decls ::= List{Decl, ""}

  syntax Event ::= Title PreWord "(" Exp ")" ";" EffWord ":" Stmts
  syntax Title ::= Id "(" ")" | Id "(" ")" ":"
  syntax Events ::= NeList{Event, ""}

  syntax Invariant ::= "invariant" Id ":" Exp ";"
  syntax Invariants ::= List{Invariant, ""}

  // ---- A program: each sort is one optional section and all that follows it ----

  syntax Program   ::= AgentWord "::" Id Heading
  syntax Heading   ::= "nagents" ":" Int Writable        | Writable
  syntax Writable  ::= AllwriteWord ":" Decls Readable   | Readable
  syntax Readable  ::= AllreadWord ":" Decls Private     | Private
  syntax Private   ::= LocWord ":" Decls Opening         | Opening
  syntax Opening   ::= InitWord ":" Stmts Behaviour
                     | InitWord Stmts Behaviour          | Behaviour
  syntax Behaviour ::= EventsWord ":" Events Closing     | Events Closing
  syntax Closing   ::= "NAgents" Int ";" Invariants      | Invariants

  // The paper's listings and its grammar spell the keywords differently.
  syntax AgentWord ::= "Agent" | "agent"
  syntax AllwriteWord ::= "allwrite" | "MW"
  syntax AllreadWord ::= "allread" | "SW"
  syntax LocWord ::= "loc" | "Loc" | "local"
  syntax InitWord ::= "Init" | "init"
  syntax EventsWord ::= "EventBlock" | "events"
  syntax PreWord ::= "pre" | "Pre"
  syntax EffWord ::= "eff" | "Eff"
endmodule
