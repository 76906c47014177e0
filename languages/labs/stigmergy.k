// The messages that spread a tuple from one local stigmergy to others: Tables 1 and 8.
requires "clocks.k"
requires "expressions.k"

module LABS-STIGMERGY
  imports LABS-CLOCKS
  imports LABS-EXPRESSIONS

  // A message is a step of its own, and needs no turn.
  rule [propagate]:
    <k> .K => send(propagate, T) </k>
    <id> Me </id> <zp> ... SetItem(T:Int) ... </zp>
    <actor> _ => Me </actor> <events> _ => .List </events> <stepsLeft> Left => #spend(Left) </stepsLeft>
    requires notBool #isSpent(Left)
    [group(transition)]

  rule [confirm]:
    <k> .K => send(confirm, T) </k>
    <id> Me </id> <zc> ... SetItem(T:Int) ... </zc>
    <actor> _ => Me </actor> <events> _ => .List </events> <stepsLeft> Left => #spend(Left) </stepsLeft>
    requires notBool #isSpent(Left)
    [group(transition)]

  // ---- Sending: a message that is not pending is passed over ----

  syntax KItem ::= send(Message, Int)
  rule <k> send(propagate, T) => broadcast(propagate, T) ... </k>
       <actor> Me </actor> <id> Me </id> <zp> ... (SetItem(T) => .Set) ... </zp>
  rule <k> send(confirm, T) => broadcast(confirm, T) ... </k>
       <actor> Me </actor> <id> Me </id> <zc> ... (SetItem(T) => .Set) ... </zc>
  rule <k> send(_, _) => .K ... </k> [owise]

  // With `sync`, an action's confirms and then its propagates leave at once, in the order of declaration.
  syntax KItem ::= sendAll(Message, Int)
  rule <k> sendAll(M, T) => send(M, T) ~> sendAll(M, T +Int 1) ... </k> <links> ... T |-> _ ... </links>
  rule <k> sendAll(confirm, _) => sendAll(propagate, 0) ... </k> [owise]
  rule <k> sendAll(propagate, _) => .K ... </k> [owise]

  // ---- Receiving: the message goes past each agent in turn ----

  syntax Delivery ::= delivery(Message, Int, Map, Int)   // the tuple, with the sender's copy and timestamp
  syntax KItem ::= broadcast(Message, Int) | Delivery "passes" Int | Delivery "reaches" Int
  syntax Event ::= sent(Message, Int, Map) | took(Int) | answers(Int)

  rule <k> broadcast(M, T) => delivery(M, T, Copy, Time) passes 0 ... </k>
       <actor> Me </actor> <id> Me </id>
       <copies> ... T |-> Copy:Map ... </copies> <timestamps> ... T |-> Time:Int ... </timestamps>
       <events> ... .List => ListItem(sent(M, T, Copy)) </events>

  // It concerns the neighbours whose timestamp is another, which leaves out the sender.
  rule <k> (delivery(_, T, _, Time) #as D) passes You
        => #if Yours =/=Int Time andThenBool holds(Link, Me, partner |-> You) #then D reaches You #else .K #fi
        ~> D passes You +Int 1 ... </k>
       <actor> Me </actor> <id> You </id> <timestamps> ... T |-> Yours:Int ... </timestamps> <links> ... T |-> Link:Exp ... </links>
  rule <k> delivery(_, T, _, _) passes N => renumber(T) ... </k> <population> N </population>

  // A neighbour with an older copy takes the tuple, and will pass it on. To it, a confirm is like a propagate.
  rule [put]:
    <k> delivery(propagate, T, Copy, Time) reaches You => .K ... </k>
    <id> You </id> <copies> ... T |-> (_ => Copy) ... </copies> <timestamps> ... T |-> (Yours:Int => Time) ... </timestamps>
    <zc> Zc => Zc -Set SetItem(T) </zc> <zp> Zp => Zp |Set SetItem(T) </zp>
    <events> ... .List => ListItem(took(You)) </events>
    requires Yours <Int Time

  rule [qry1]:
    <k> delivery(confirm => propagate, T, _, Time) reaches You ... </k>
    <id> You </id> <timestamps> ... T |-> Yours:Int ... </timestamps>
    requires Yours <Int Time

  // One with a newer copy answers a confirm, in a later step, and ignores a propagate.
  rule [qry2]:
    <k> delivery(confirm, T, _, Time) reaches You => .K ... </k>
    <id> You </id> <timestamps> ... T |-> Yours:Int ... </timestamps> <zp> Zp => Zp |Set SetItem(T) </zp>
    <events> ... .List => ListItem(answers(You)) </events>
    requires Yours >Int Time

  rule [discard]: <k> delivery(propagate, _, _, _) reaches _ => .K ... </k> [owise]
endmodule
