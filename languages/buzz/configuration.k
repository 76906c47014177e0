// The values of a script, and the state of a swarm.
requires "syntax.k"
requires "choice.k"
requires "messages.k"
requires "text.k"

module BUZZ-CONFIGURATION
  imports BUZZ-GRAMMAR
  imports BUZZ-FORMULA-GRAMMAR
  imports BOOL
  imports INT
  imports FLOAT
  imports STRING
  imports COLLECTIONS
  imports K-EQUAL
  imports CHOICE
  imports MESSAGES
  imports TEXT

  // Floats are singles. A table is an address in the robot's heap.
  syntax Number ::= Int | Float
  syntax Value ::= Nil | Number | String | Closure | table(Int)
  syntax Values ::= List{Value, ","} [overload(arguments)]

  // A native is a function that rules implement. A method gets its receiver as first argument.
  syntax Native [token]
  syntax Closure ::= closure(Parameters, Stmts, locals: Map)
                   | Native
                   | method(Native, receiver: Value)

  syntax Ref ::= Value
  syntax Exps ::= Values
  syntax KResult ::= Value | Values

  // The parser wraps every statement in its place. Two that read alike thus stay apart in a stored
  // state, and an error in a search shows the right one.
  syntax Stmt ::= #location(Stmt, file: String, Int, Int, Int, Int) [symbol(#location), format(%3)]

  configuration
    <swarm>
      <k> launch($PGM:Script) </k>
      <locals> .Map </locals>
      <shadowed> topLevel:KItem </shadowed>     // what the block's `var`s hide
      <callers> .K </callers>
      <swarmStack> .List </swarmStack>
      <statement group="ghost"> .List:KItem </statement>

      // The robot whose turn it is. Between turns it is a blank one, and the rest wait in <robots>.
      <robot>
        <id> 1 </id>
        <globals> .Map </globals>
        <heap> 0 |-> (.Map) </heap>             // address |-> (key |-> value); 0 has the neighbours
        <collectAt> 0 </collectAt>
        <seed> .K </seed>
        <listeners> .Map </listeners>           // topic |-> closure
        <memberships> .Map </memberships>       // swarm |-> whether this robot is in it
        <acquaintances> .Map </acquaintances>   // robot |-> its swarms
        <listDue> 10 </listDue>
        <stigmergies> .Map </stigmergies>       // structure |-> (key |-> entry)
        <handlers> .Map </handlers>
        <outbox>
          <broadcasts> .List </broadcasts>
          <updates> .List </updates>            // puts and queries, superseded ones included
          <latest> .Map </latest>               // the update that stands for each key
          <announcements> .Map </announcements>
        </outbox>
      </robot>
      <robots> .Map </robots>

      <tick> 0 </tick>
      <arriving> .Map </arriving>               // sender |-> its packet of the previous tick
      <leaving> .Map </leaving>
      <heard group="ghost"> .Map </heard>       // robot |-> its neighbours in this tick
      <truths> .Map </truths>                   // of the atoms of the formula and of `until`
      <keepsNeighbors> true </keepsNeighbors>   // whether a search's states have them

      <count> $ROBOTS:Int </count>              // 0 for a robot that is alone
      <steps> $STEPS:Int </steps>
      <until> $UNTIL:K </until>
      <actuators> $ACTUATORS:Exps </actuators>
      <sensors> $SENSORS:Exps </sensors>
      <formula parser="FORMULA, BUZZ-FORMULA-SYNTAX"> $FORMULA:K </formula>
    </swarm>

  syntax KItem ::= launch(Script) | "topLevel"

  syntax KItem ::= "discard"
  rule <k> _:Value ~> discard => .K ... </k>

  // A run-time error of the current robot, at its current statement. It ends the whole run.
  syntax Exp ::= error(String) [function, impure]

  syntax String ::= spelling(KItem) [function, hook(STRING.token2string)]
  syntax Name ::= toName(String) [function, hook(STRING.string2token)]

  // A name that the rules spell out is found once.
  syntax Name ::= named(String) [function, memo]
  rule named(S) => toName(S)
endmodule
