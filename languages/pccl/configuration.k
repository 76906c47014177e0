// The state of a system: Figures 3 and 4.
requires "choice.k"
requires "messages.k"
requires "syntax.k"
requires "text.k"

module PCCL-CONFIGURATION
  imports PCCL-SYNTAX
  imports BOOL
  imports COLLECTIONS
  imports ID
  imports INT
  imports K-EQUAL
  imports STRING
  imports CHOICE
  imports MESSAGES
  imports TEXT

  configuration
    <setup> $PGM:Program ~> .K </setup>                // empty once the agents have started

    <agents>
      <agent multiplicity="*" type="Map">
        <id> 0 </id>
        <k> .K </k>
        <memory> .Map </memory>                        // its `loc` variables: Id |-> Contents
        <counter> 0 </counter>
        <lockState> idle:LockState </lockState>
        <status> running:Status </status>
        <position> point(0, 0, 0) </position>
        <target> point(0, 0, 0) </target>
        <obstacles> .List </obstacles>
        <progress> underway:Progress </progress>       // both flags, which are never true together
      </agent>
    </agents>
    <gMemory> .Map </gMemory>                          // shared variables: Id |-> Addresses
    <MMap> .Map </MMap>                                // address |-> Contents
    <time> 0 </time>                                   // stays 0 without `maxtime`
    <counterMap> .Map </counterMap>                    // of the agents that have not exited
    <lockQueue> .List </lockQueue>
    <transitionState> discrete:TransitionState </transitionState>
    <someoneStuck exit=""> 0 </someoneStuck>

    // Only timelines and traces read these, so they are no part of a state's identity.
    <journal group="ghost"> .List </journal>           // what the last step did
    <elapsed group="ghost"> 0 </elapsed>               // the time, with or without `maxtime`
    <activity group="ghost"> .Map </activity>          // agent |-> the event that its pass has chosen

    // These do not change once the file has been read.
    <program>
      <n> $N:K </n>
      <n0> $N0:Int </n0>
      <delta> $DELTA:Int </delta>
      <maxtime> $MAXTIME:K </maxtime>
      <motion> $MOTION:String </motion>
      <eventOrder> $EVENTS:String </eventOrder>
      <positions> $POSITIONS:K </positions>
      <input> $INPUT:Exp </input>
      <knownObstacles> $OBSTACLES:Exp </knownObstacles>
      <initialisers> $INITIALISERS:Map </initialisers> // String |-> Exps
      <formula> $FORMULA:K </formula>

      <names> .Map </names>                            // Id |-> Meaning
      <titles> .Map </titles>                          // "event `X`" or "invariant `X`" |-> its line
      <variables> .List </variables>                   // of Variable, in the order of declaration
      <initBlock> .Stmts </initBlock>
      <eventBlock> .List </eventBlock>                 // of event(..., noEvent)
      <pass> noEvent:Pass </pass>                      // the same, as one pass tries them
      <invariants> .List </invariants>
    </program>

  syntax LockState ::= "idle" | "request" | "lock"
  syntax Status ::= "running" | "exited" | stuckOn(String)
  syntax Progress ::= "underway" | "arrived" | "failed"
  syntax TransitionState ::= "discrete" | "dynamic"

  // ---- Values ----

  syntax Point ::= point(Int, Int, Int)
  syntax Value ::= Int | Bool | Point | list(List) | member(Id)
  syntax Exp ::= Value
  syntax KResult ::= Value

  // An operation gives a value, or says why the paper has no rule for it.
  syntax Fault ::= noRule(String)
  syntax Outcome ::= Value | Fault

  syntax Contents ::= Value | "undefined" | array(List)

  // An array or an `allread` variable has a row of addresses: the first, and how many.
  syntax Addresses ::= single(Int) | row(Int, Int) | components(Int, Int)

  // The index of a variable that has none.
  syntax Value ::= "whole"

  // ---- The checked program ----

  syntax Kind ::= "allwriteKind" | "allreadKind" | "locKind"
  syntax Meaning ::= variable(Kind, Type, Bool)        // the Bool says whether it is an array
                   | "enumeration" | memberOf(Id)

  // The K is the array's size and then the initialiser. Each is an Exp, or .K if there is none.
  syntax Variable ::= declared(Kind, Id, K, K, Decl)

  // An event, and what is tried if its precondition is false.
  syntax Pass ::= "noEvent" | event(Id, Exp, Stmts, Pass) [strict(2)] | anyOf(Set)

  // ---- Names that are not reserved ----

  syntax Id ::= "getAgentIndex" [token] | "getNumAgents" [token] | "getPosition" [token] | "getTime" [token]
              | "getInput" [token] | "getObs" [token] | "rand" [token]
              | "isEmpty" [token] | "size" [token] | "head" [token] | "contains" [token]
              | "add" [token] | "remove" [token] | "doReach" [token] | "exit" [token]
              | "hasLock" [token] | "hasExited" [token] | "stuck" [token] | "endOfTick" [token]
              | "x" [token] | "y" [token] | "z" [token]

  syntax String ::= quoted(Id) [function, total]
  rule quoted(X) => #quote(Id2String(X))

  // ---- The journal ----

  syntax Entry ::= moved(Int, String)                  // always first: who took which step
                 | fetched(Id, Value, Outcome) | changed(Id, Value, Contents)
                 | aimed(Point) | "stopped" | gotStuck(String)
                 | "ticked" | travelled(Int, Point, Progress)
endmodule
