// Agents that run side by side, and share integer variables.
requires "logic.k"

module MYLANG-SYNTAX
  imports DOMAINS-SYNTAX

  // What follows `>` binds more loosely. A `strict` argument is evaluated before a rule sees it,
  // and `seqstrict` ones from left to right.
  syntax Exp ::= Int | Id
               | "(" Exp ")"        [bracket]
               > left: Exp "+" Exp  [seqstrict]
                     | Exp "-" Exp  [seqstrict]

  syntax Stmt ::= Id "=" Exp ";" [strict(2)]
  syntax Stmts ::= List{Stmt, ""}

  syntax Declaration ::= "var" Id "=" Int ";"
                       | "agent" Id "{" Stmts "}"
                       | "always" Id "<=" Int ";"
  syntax Program ::= List{Declaration, ""}
endmodule

module MYLANG
  imports MYLANG-SYNTAX
  imports DOMAINS
  imports LOGIC

  // The state. A rule names only the cells that it needs, and `...` stands for the rest of a cell.
  configuration
    <program> $PGM:Program </program>
    <agents>
      <agent multiplicity="*" type="Map">
        <name> "" </name>
        <k> .K </k>                        // what the agent still has to do, joined by ~>
      </agent>
    </agents>
    <store> .Map </store>
    <claims> .List </claims>
    <last group="ghost"> "" </last>        // the last step in words, which is no part of the state

  syntax KResult ::= Int                   // what needs no more evaluation

  // ---- Declarations ----

  rule <program> var X = I; Rest => Rest </program> <store> Store => Store[X <- I] </store>

  rule <program> agent A { Body } Rest => Rest </program>
       (.Bag => <agent> <name> Id2String(A) </name> <k> Body </k> </agent>)

  rule <program> ((always X <= _;) #as Claim) Rest => Rest </program>
       <claims> ... .List => ListItem(#property(Id2String(X), #ag(#atom(Claim)))) </claims>

  // ---- Expressions ----

  // A transition is a step. Other agents can come between two steps, but not between other rules.
  rule [read]: <k> X:Id => V ... </k> <store> ... X |-> V ... </store>
               <name> A </name> <last> _ => A +String " reads " +String Id2String(X) </last>
    [group(transition)]

  rule I:Int + J:Int => I +Int J
  rule I:Int - J:Int => I -Int J

  // ---- Statements ----

  rule .Stmts => .K
  rule S:Stmt Rest:Stmts => S ~> Rest

  rule [write]: <k> X = I:Int; => .K ... </k> <store> ... X |-> (_ => I) ... </store>
                <name> A </name> <last> _ => A +String " writes:" </last>
    [group(transition)]

  // ---- What `karst check` decides, and what a trace shows ----

  rule [[ #properties => Claims ]] <claims> Claims </claims>
  rule [[ #holds(always X <= Most;) => I <=Int Most ]] <store> ... X |-> I:Int ... </store>

  rule [[ #description => #step(Text) ]] <last> Text </last>
  rule [[ #view => ListItem(#part("", variables(keys_list(Store), Store))) ]] <store> Store </store>

  syntax List ::= variables(List, Map) [function]
  rule variables(.List, _) => .List
  rule variables(ListItem(X:Id) Xs, Store) => ListItem(#variable(Id2String(X), Store[X])) variables(Xs, Store)
endmodule
