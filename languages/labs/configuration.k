// The state of a system, and the resolved forms of the program that the rules run.
requires "choice.k"
requires "messages.k"
requires "scheduling.k"
requires "syntax.k"
requires "text.k"

module LABS-CONFIGURATION
  imports LABS-OPERATORS
  imports BOOL
  imports COLLECTIONS
  imports INT
  imports K-EQUAL
  imports STRING
  imports ARITHMETIC
  imports CHOICE
  imports MESSAGES
  imports SCHEDULING
  imports TEXT

  syntax File

  configuration
    <k> $PGM:File </k>                                      // the work left in this step

    <agents>
      <agent multiplicity="*" type="Map" group="symmetric">
        <id> 0 </id>
        <type> #token("Agent", "Title") </type>
        <interface> .Map </interface>                       // I: Name |-> Value
        <copies> .Map </copies>                             // L: tuple |-> (Name |-> Value)
        <timestamps> .Map </timestamps>                     //    tuple |-> Int
        <process> idle:Process </process>                   // P
        <zc> .Set </zc>                                     // the tuples to confirm
        <zp> .Set </zp>                                     // the tuples to propagate
        <signed> .Set </signed>                             // environment variables that hold its id: symmetry.k
      </agent>
    </agents>
    <environment> .Map </environment>                       // E: Name |-> Value
    <turn> #anyone:Turn </turn>
    <stepsLeft> #unbounded:Budget </stepsLeft>

    // These last for one step.
    <actor group="ghost"> 0 </actor>
    <action group="ghost"> idle:Process </action>
    <locals group="ghost"> .Map </locals>
    <events group="ghost"> .List </events>

    // These do not change once the file has been read.
    <program>
      <scheduler> $SCHEDULER:String </scheduler>
      <steps> $STEPS:Int </steps>
      <sync> $SYNC:Bool </sync>
      <deadlock> $DEADLOCK:String </deadlock>
      <clock> $CLOCK:String </clock>
      <externs> $EXTERNS:Map </externs>                     // String |-> Int
      <formula> $FORMULA:K </formula>

      <declared> .Set </declared>                           // every name so far, to find repeats
      <deferred> .K </deferred>                             // what waits for all the declarations
      <variables> .Map </variables>                         // Name |-> variable(Place, dimensions)
      <sharedSlots> .List </sharedSlots>
      <sharedProcesses> .Map </sharedProcesses>             // Title |-> Process
      <lines> .Map </lines>                                 // Action |-> its line, or 0 if it has several
      <population> 0 </population>
      <agentTypes>
        <agentType multiplicity="*" type="Map">
          <typeName> #token("Agent", "Title") </typeName>
          <ids> ids(0, 0) </ids>
          <slots> .List </slots>                            // its interface, then its stigmergies
          <processes> .Map </processes>                     // Title |-> Process
        </agentType>
      </agentTypes>
      <stigmergies> .Map </stigmergies>                     // Title |-> List of Slot
      <tuples> .Map </tuples>                               // tuple |-> List of Slot
      <links> .Map </links>                                 // tuple |-> Exp
      <assumptions> true:Exp </assumptions>
      <properties> .List </properties>
      <observed> .List </observed>                          // the predicates in the properties
      <groups> .List </groups>                              // Sets of interchangeable agents
      <signatures> .Set </signatures>
    </program>

  syntax Value ::= Int | Undefined | array(List)

  // From the first up to, but not including, the second.
  syntax Ids ::= ids(Int, Int)

  // Where a variable lives. Tuples are numbered in the order of their declaration.
  syntax Place ::= Identity | attribute(Name) | stigmergic(Int, Name) | shared(Name) | local(Name)

  // A variable with the sizes of its dimensions and the way it starts.
  syntax Slot ::= slot(Place, List, Start)
  syntax Start ::= Undefined | exactly(Exp) | anyBetween(Exp, Exp) | anyOf(List)

  // A KItem in these is the text that an error points at.
  syntax Exp ::= Place
               | bound(Name)                                // the id that a quantifier binds
               | ofBound(Place, Name)                       // a variable of that agent
               | ofAgent(Place, Exp, KItem)                 // a variable of the agent with this id
               | element(Exp, Exp, KItem)
               | divisor(Exp, KItem)
               | every(Name, Ids, Exp) | some(Name, Ids, Exp) | howMany(Name, Ids, Exp)
               | picked(Exp, Ids, Exp)                      // how many, among whom, on what condition

  // Table 2, with several assignments at once (Section 2.4) and in a row. `idle` is the paper's 0,
  // and `done` has ended without a step, which `skip` takes.
  syntax Update ::= Exp "gets" Exp | Update "also" Update [right]
  syntax Action ::= Update | Action "andThen" Action [right] | block(Action)
  syntax Process ::= Action | "idle" | "done" | "skip" | call(Title)
                   | Exp "-->" Process
                   | Exp "-/->" Process                     // waits until the condition does not hold
                   > right: Process ";" Process
                   > right: Process "+" Process
                   > right: Process "|" Process

  syntax Message ::= "propagate" | "confirm"

  syntax Word ::= Name | Title | Extern
  syntax String ::= text(Word) [function, total, hook(STRING.token2string)]
                  | quoted(Word) [function, total]
  rule quoted(W) => #quote(text(W))

  // What a link or a `where` calls the second agent. The first is the one that evaluates it.
  syntax Name ::= "partner" [macro]
  rule partner => #token("c2", "Name")
endmodule
