// The life of a swarm: set-up, ticks and the end. One tick is one step.
requires "collector.k"
requires "math.k"

// What the ticks ask of a world. world.k is one.
module BUZZ-WORLD-INTERFACE
  imports BUZZ-NEIGHBORS
  imports BUZZ-MATH

  syntax KItem ::= placeRobots(count: Int)   // once, before anything runs
                 | "equip"                   // defines the sensors and actuators that every robot has
                 | "moveRobots"              // at the start of each tick
                 | "sense"                   // at the start of each robot's turn

  // The others that a robot could hear, each with its `offset`.
  syntax Map ::= inRange(Int) [function]

  // Whether a robot hears one of those in this tick. It may be a choice.
  syntax Bool ::= delivers(sender: Int, receiver: Int) [function, impure]

  // Where traces and plots show a robot.
  syntax List ::= coordinates(Int) [function]
endmodule

module BUZZ-TICKS
  imports BUZZ-COLLECTOR
  imports BUZZ-WORLD-INTERFACE

  // ---- Set-up ----

  // Every robot starts as a copy of one with the named functions and the libraries. A script may
  // have a `print` of its own.
  rule <k> launch(Script)
        => define("print", log) ~> defineFunctions(Script)
        ~> installLibrary ~> installMath ~> installSwarms ~> install(stigmergy.create) ~> setNeighbors(.Map)
        ~> equip ~> installActuators(Paths) ~> populate(N, topLevelOf(Script)) ~> observe ~> finish </k>
       <count> N </count> <actuators> Paths </actuators>

  syntax KItem ::= defineFunctions(Script)
  rule <k> defineFunctions(.Script) => .K ... </k>
  rule <k> defineFunctions(_:Stmt Rest:Script => Rest) ... </k>
  rule <k> defineFunctions(function X L Rest:Script => Rest) ... </k> <globals> Gs => Gs[X <- closed(L, self |-> nil)] </globals>

  syntax Stmts ::= topLevelOf(Script) [function]
  rule topLevelOf(.Script) => .Stmts
  rule topLevelOf(S:Stmt Rest:Script) => S topLevelOf(Rest)
  rule topLevelOf(function _ _ Rest:Script) => topLevelOf(Rest)

  syntax KItem ::= populate(Int, Stmts) | create(ids: List) | enlist(Int) | "identify"
  rule [alone]: <k> populate(0, Ss) => placeRobots(2) ~> create(ListItem(1)) ~> everyRobot(identify ~> runTopLevel(Ss)) ... </k>
  rule <k> populate(N, Ss) => placeRobots(N) ~> create(upTo(N)) ~> everyRobot(identify ~> runTopLevel(Ss) ~> invoke("init")) ... </k>
    requires N >Int 0

  rule <k> create(.List) => .K ... </k>
  rule <k> (.K => enlist(I)) ~> create((ListItem(I:Int) => .List) _) ... </k> <id> _ => I </id>
  rule <k> enlist(I) => .K ... </k> Blank:RobotCell <robots> Rs => Rs[I <- Blank] </robots>
  rule <k> identify => assign(id, I) ~> sense ... </k> <id> I </id>

  syntax List ::= upTo(Int) [function]
  rule upTo(0) => .List
  rule upTo(N) => upTo(N -Int 1) ListItem(N -Int 1) [owise]

  // ---- Turns ----

  syntax KItem ::= everyRobot(K) | turns(ids: List, K) | exchange(Int)
  rule <k> everyRobot(Work) => turns(keys_list(Rs), Work) ... </k> <robots> Rs </robots>
  rule <k> turns(.List, _) => .K ... </k>
  rule <k> (.K => exchange(I) ~> Work ~> collect ~> exchange(I)) ~> turns((ListItem(I:Int) => .List) _, Work) ... </k>

  // Brings a robot in, and the second time puts it back.
  rule <k> exchange(I) => .K ... </k> (Present:RobotCell => Waiting) <robots> ... I |-> (Waiting:RobotCell => Present) ... </robots>

  syntax KItem ::= invoke(String)
  rule <k> invoke(F) => #if named(F) in_keys(Gs) #then named(F)(.Values) ~> discard #else .K #fi ... </k> <globals> Gs </globals>

  // ---- Ticks ----

  rule [tick]:
       <k> .K => moveRobots ~> everyRobot(sense ~> hear ~> forget ~> invoke("step") ~> announce ~> send) ~> endTick ~> observe ~> finish </k>
       <tick> T => T +Int 1 </tick> <steps> Steps </steps> <count> N </count>
    requires T <Int Steps andBool N >Int 0 [group(transition)]

  syntax KItem ::= "hear" | deliver(senders: List) | handle(sender: Int, packet: List)
  rule [hear]: <k> hear => audible(keys_list(inRange(I)), I, inRange(I)) ~> heardFrom ... </k> <id> I </id>

  syntax KItem ::= "heardFrom"
  rule <k> Offsets:Map ~> heardFrom => setNeighbors(Offsets) ~> deliver(keys_list(Offsets)) ... </k>
       <id> I </id> <heard> Heard => #if #isSingleRun() #then Heard #else Heard[I <- Offsets] #fi </heard>

  syntax Map ::= audible(senders: List, receiver: Int, offsets: Map) [function, impure]
  rule audible(.List, _, _) => .Map
  rule audible(ListItem(J:Int) Js, I, Offsets)
    => #if delivers(J, I) #then audible(Js, I, Offsets)[J <- Offsets[J]] #else audible(Js, I, Offsets) #fi

  rule <k> deliver(.List) => .K ... </k>
  rule <k> (.K => handle(J, Packet)) ~> deliver((ListItem(J:Int) => .List) _) ... </k> <arriving> ... J |-> Packet:List ... </arriving>
  rule <k> deliver((ListItem(_) => .List) _) ... </k> [owise]

  // A sender's last message is handled first.
  rule <k> handle(_, .List) => .K ... </k>
  rule <k> (.K => receive(J, Message)) ~> handle(J, _ (ListItem(Message) => .List)) ... </k>

  syntax KItem ::= "send" | "endTick"
  rule [send]:
       <k> Membership:List ~> send => .K ... </k> <id> I </id>
       <broadcasts> Bs => .List </broadcasts> <updates> Us => .List </updates> <latest> Latest => .Map </latest>
       <leaving> Packets => Packets[I <- Bs standing(put, Us, Latest) standing(query, Us, Latest) Membership] </leaving>
  rule <k> endTick => .K ... </k> <leaving> Packets => .Map </leaving> <arriving> _ => Packets </arriving>

  // ---- The end ----

  syntax KItem ::= "observe" | "finish"
  rule <k> finish => #if T ==Int Steps andBool N >Int 0 andBool #isSingleRun() #then everyRobot(invoke("destroy")) #else .K #fi ... </k>
       <tick> T </tick> <steps> Steps </steps> <count> N </count>
endmodule
