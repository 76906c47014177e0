// The life of a swarm: set-up, ticks and the end. One tick is one step.
requires "collector.k"
requires "interface.k"
requires "strings.k"

module BUZZ-TICKS
  imports BUZZ-COLLECTOR
  imports BUZZ-STRINGS
  imports BUZZ-WORLD-INTERFACE

  // properties.k has the rules of these.
  syntax KItem ::= prepareChecks(functions: List) | "observe"
  syntax Bool ::= "isDone" [function]

  // ---- Set-up ----

  // Every robot starts as a copy of one with the named functions and the libraries. A script may
  // have a `print` of its own.
  rule [launch]:
       <k> launch(Script)
        => prepareChecks(keys_list(functionsOf(Script))) ~> installLibrary ~> installMath ~> installStrings
        ~> installSwarms ~> installNeighbors ~> install(stigmergy.create) ~> equip ~> installActuators(Actuators)
        ~> populate(N, topLevelOf(Script)) ~> observe ~> finish </k>
       <globals> _ => updateMap(named("print") |-> log, functionsOf(Script)) </globals>
       <count> N </count> <actuators> Actuators </actuators>

  // The last definition of a name wins.
  syntax Map ::= functionsOf(Script) [function]
  rule functionsOf(.Script) => .Map
  rule functionsOf(_:Stmt Rest:Script) => functionsOf(Rest)
  rule functionsOf(function X L Rest:Script) => updateMap(X |-> closed(L, self |-> nil), functionsOf(Rest))

  syntax Stmts ::= topLevelOf(Script) [function]
  rule topLevelOf(.Script) => .Stmts
  rule topLevelOf(S:Stmt Rest:Script) => S topLevelOf(Rest)
  rule topLevelOf(function _ _ Rest:Script) => topLevelOf(Rest)

  // A robot that is alone has the id 1, as in `bzzrun`.
  syntax KItem ::= populate(count: Int, Stmts) | create(first: Int, end: Int) | "enlist" | "identify"
  rule [alone]: <k> populate(0, Ss) => placeRobots(2) ~> create(1, 2) ~> everyRobot(identify ~> sense ~> runTopLevel(Ss)) ... </k>
  rule [init]:
       <k> populate(N, Ss)
        => placeRobots(N) ~> create(0, N) ~> everyRobot(identify ~> sense ~> runTopLevel(Ss) ~> read(Sensors) ~> invoke("init")) ... </k>
       <sensors> Sensors </sensors>
    requires N >Int 0

  rule <k> create(End, End) => .K ... </k>
  rule <k> (.K => enlist) ~> create(I => I +Int 1, End) ... </k> <id> _ => I </id> requires I <Int End
  rule <k> enlist => .K ... </k> (<robot>... <id> I </id> ...</robot> #as Blank:RobotCell) <robots> Rs => Rs[I <- Blank] </robots>
  rule <k> identify => assign(id, I) ... </k> <id> I </id>

  // ---- Turns ----

  // In a search, the choices of one turn that leave the robot the same are followed as one.
  syntax KItem ::= everyRobot(K) | turns(ids: List, K) | exchange(Int) | "merge"
  rule <k> everyRobot(Work) => turns(keys_list(Rs), Work) ... </k> <robots> Rs </robots>
  rule [turn]: <k> (.K => exchange(I) ~> Work ~> collect ~> exchange(I) ~> merge) ~> turns((ListItem(I:Int) => .List) _, Work) ... </k>
  rule <k> turns(.List, _) => .K ... </k>
  rule <k> merge => #mergeBranches() ... </k>

  // Brings a robot in, and the second time puts it back.
  rule <k> exchange(I) => .K ... </k> (Present:RobotCell => Waiting) <robots> ... I |-> (Waiting:RobotCell => Present) ... </robots>

  // Calls a function of the script, if there is one.
  syntax KItem ::= invoke(String)
  rule <k> invoke(F) => #if named(F) in_keys(Gs) #then command(named(F), .Values) #else .K #fi ... </k> <globals> Gs </globals>

  syntax KItem ::= read(sensors: Exps)
  rule <k> read(.Values) => .K ... </k>
  rule [read-sensor]: <k> (.K => command(R, .Values)) ~> read(R:Place, Es:Exps => Es) ... </k> <statement> _ => R </statement>
  rule <k> read(_) => #reject(.List, "`sensors` takes the names of functions") ... </k> [owise]

  // ---- Ticks ----

  rule [tick]:
       <k> .K
        => moveRobots
        ~> everyRobot(sense ~> hear ~> read(Sensors) ~> deliver ~> forget ~> invoke("step") ~> announce ~> send ~> withhold)
        ~> endTick ~> observe ~> finish </k>
       <tick> T => T +Int 1 </tick> <sensors> Sensors </sensors> <count> N </count>
    requires N >Int 0 andBool notBool isOver [group(transition)]

  syntax KItem ::= "hear"
  rule [hear]:
       <k> hear => #let Offsets = inRange(I) #in among(audible(keys_list(Offsets), I, Offsets, .Map)) ... </k> <id> I </id>

  syntax Map ::= audible(senders: List, receiver: Int, offsets: Map, heard: Map) [function, impure]
  rule audible(.List, _, _, Heard) => Heard
  rule audible(ListItem(J:Int) Js, I, Offsets, Heard)
    => #if delivers(J, I) #then audible(Js, I, Offsets, Heard[J <- Offsets[J]]) #else audible(Js, I, Offsets, Heard) #fi

  syntax KItem ::= among(neighbors: Map)
  rule <k> among(Offsets) => .K ... </k>
       <id> I </id> <heap> ... 0 |-> (_ => Offsets) ... </heap> <heard> Heard => Heard[I <- Offsets] </heard>

  // The senders come in order of id, and each one's last message first.
  syntax KItem ::= "deliver" | unpack(senders: List) | handle(sender: Int, packet: List)
  rule <k> deliver => unpack(keys_list(Data)) ... </k> <heap> ... 0 |-> Data:Map ... </heap>
  rule [deliver]:
       <k> (.K => handle(J, {Packets[J] orDefault .List}:>List)) ~> unpack((ListItem(J:Int) => .List) _) ... </k>
       <arriving> Packets </arriving>
  rule <k> unpack(.List) => .K ... </k>
  rule <k> (.K => receive(J, Message)) ~> handle(J, _ (ListItem(Message) => .List)) ... </k>
  rule <k> handle(_, .List) => .K ... </k>

  syntax KItem ::= "send" | "endTick"
  rule [send]:
       <k> Membership:List ~> send => .K ... </k> <id> I </id>
       <broadcasts> Bs => .List </broadcasts> <updates> Us => .List </updates> <latest> Latest => .Map </latest>
       <leaving> Packets => Packets[I <- Bs standing(put, Us, Latest) standing(query, Us, Latest) Membership] </leaving>
  rule <k> endTick => .K ... </k> <leaving> Packets => .Map </leaving> <arriving> _ => Packets </arriving>

  // The next tick replaces the neighbours. Unless a formula reads them, they would only tell apart
  // states that have the same future.
  syntax KItem ::= "withhold" | "withheld"
  rule <k> withhold => .K ... </k> <keepsNeighbors> true </keepsNeighbors>
  rule <k> withhold => .K ... </k> <keepsNeighbors> false </keepsNeighbors> <heap> ... 0 |-> (_ => withheld) ... </heap>

  // ---- The end ----

  syntax Bool ::= "isOver" [function]
  rule [[ isOver => T >=Int Steps orBool isDone ]] <tick> T </tick> <steps> Steps </steps>

  syntax KItem ::= "finish"
  rule [destroy]:
       <k> finish => #if N >Int 0 andBool isOver andBool #isSingleRun() #then everyRobot(invoke("destroy")) #else .K #fi ... </k>
       <count> N </count>
endmodule
