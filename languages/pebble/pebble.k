// Pebble: integers, loops, input, output and threads that share their variables.
// This file is the whole language. From it karst gets a parser, an interpreter, a search and a checker.
requires "logic.k"
requires "messages.k"

module PEBBLE-SYNTAX
  imports DOMAINS-SYNTAX

  // Groups between `>` bind ever more loosely. `strict` operands are evaluated before any rule
  // below sees them, and `seqstrict` ones from left to right.
  syntax Exp ::= Int | Bool | String | Id
               | "read" "(" ")"
               | "(" Exp ")"                [bracket]
               > "-" Exp                    [strict]
               | "!" Exp                    [strict]
               > left: Exp "*" Exp          [seqstrict]
                     | Exp "/" Exp          [seqstrict]
                     | Exp "%" Exp          [seqstrict]
               > left: Exp "+" Exp          [seqstrict]
                     | Exp "-" Exp          [seqstrict]
               > non-assoc: Exp "<" Exp     [seqstrict]
                          | Exp "<=" Exp    [seqstrict]
                          | Exp "==" Exp    [seqstrict]
                          | Exp "!=" Exp    [seqstrict]
               > left: Exp "&&" Exp         [strict(1)]
               > left: Exp "||" Exp         [strict(1)]

  syntax Stmt ::= Block
                | Id "=" Exp ";"                          [strict(2)]
                | "if" "(" Exp ")" Block "else" Block     [strict(1)]
                | "if" "(" Exp ")" Block
                | "while" "(" Exp ")" Block
                | "print" "(" Exps ")" ";"
                | "assert" "(" Exp ")" ";"                [strict]
                | "spawn" Block
                | "join" ";"

  syntax Block ::= "{" Stmts "}"
  syntax Stmts ::= List{Stmt, ""}
  syntax Exps ::= List{Exp, ","}
endmodule

module PEBBLE
  imports PEBBLE-SYNTAX
  imports DOMAINS
  imports LOGIC
  imports MESSAGES

  // The state. A rule names only the cells that it needs, and `...` stands for the rest of a cell.
  configuration
    <threads>
      <thread multiplicity="*" type="Map">
        <id> 0 </id>
        <k> $PGM:Stmts </k>                  // what the thread still has to do, joined by ~>
      </thread>
    </threads>
    <spawned> 0 </spawned>                   // the threads that `spawn` started and that have not ended
    <store> .Map </store>
    <input stream="stdin"> .List </input>
    <output stream="stdout"> .List </output>

  syntax Value ::= Int | Bool | String
  syntax Exp ::= Value
  syntax KResult ::= Value

  // ---- Expressions ----

  rule - I:Int => 0 -Int I
  rule I:Int * J:Int => I *Int J
  rule I:Int / J:Int => I /Int J requires J =/=Int 0
  rule I:Int % J:Int => I %Int J requires J =/=Int 0
  rule I:Int + J:Int => I +Int J
  rule I:Int - J:Int => I -Int J

  rule I:Int < J:Int => I <Int J
  rule I:Int <= J:Int => I <=Int J
  rule V:Value == W:Value => V ==K W
  rule V:Value != W:Value => V =/=K W

  rule ! B:Bool => notBool B
  rule true && E => E
  rule false && _ => false
  rule true || _ => true
  rule false || E => E

  // ---- Statements ----

  rule .Stmts => .K
  rule S:Stmt .Stmts => S
  rule S:Stmt Rest:Stmts => S ~> Rest [owise]
  rule { Body:Stmts } => Body

  rule if (true) Then else _ => Then
  rule if (false) _ else Else => Else
  rule if (E) Then => if (E) Then else { .Stmts }

  // A transition is a step. Other threads can come between two steps, but never into the rules
  // that follow one, so a search has few states to visit. Each round of a loop is a step too,
  // which lets a search see that an empty loop goes nowhere.
  rule [loop]: while (E) Body => if (E) { Body while (E) Body .Stmts } [group(transition)]

  rule [lookup]: <k> X:Id => V ... </k> <store> ... X |-> V ... </store> [group(transition)]
  rule [assign]: <k> X = V:Value; => .K ... </k> <store> Store => Store[X <- V] </store> [group(transition)]

  // ---- Input and output ----

  rule [read]: <k> read() => I ... </k> <input> ListItem(I:Int) => .List ... </input> [group(transition)]

  syntax KItem ::= write(Exp) [strict]
  rule print(E:Exp, Es:Exps); => write(E) ~> print(Es);
  rule print(.Exps); => write("\n")
  rule [write]: <k> write(V:Value) => .K ... </k> <output> ... .List => ListItem(V) </output> [group(transition)]

  // ---- Threads ----

  rule [spawn]: <k> spawn Body => .K ... </k> <spawned> N => N +Int 1 </spawned>
                (.Bag => <thread> <id> !_:Int +Int 1 </id> <k> Body </k> </thread>)

  rule [end]: (<thread> <id> I </id> <k> .K </k> </thread> => .Bag) <spawned> N => N -Int 1 </spawned>
    requires I =/=Int 0

  rule [join]: <k> join; => .K ... </k> <spawned> 0 </spawned> [group(transition)]

  // ---- Mistakes end a run with a message, and `karst check` looks for them in every run ----

  rule assert(true); => .K
  rule assert(false); => #fail("an assertion is false")

  rule _:Int / 0 => #fail("division by zero")
  rule _:Int % 0 => #fail("division by zero")
  rule <k> X:Id => #failAt(X, "`" +String Id2String(X) +String "` has no value") ... </k> <store> Store </store>
    requires notBool X in_keys(Store) [group(transition)]

  // A thread can also wait for ever, or be left with nonsense such as `1 + true`.
  syntax KItem ::= "finished"
  rule [[ #holds(finished) => true ]] <id> 0 </id> <k> .K </k> <spawned> 0 </spawned>
  rule #holds(finished) => false [owise]
  rule #properties => ListItem(#property("neverStuck", #ag(#implies(#deadlock, #atom(finished)))))

  // A counterexample names the rule of each step, and shows what it changed in this view of the state.
  rule [[ #view => ListItem(#part("", variables(Store))) ]] <store> Store </store>

  syntax List ::= variables(Map) [function]
  rule variables(.Map) => .List
  rule variables(X:Id |-> V Others) => ListItem(#variable(Id2String(X), V)) variables(Others)
endmodule
