// Swarms: who is a member, and what a robot knows of the others' memberships (the paper's III-B and IV-C).
requires "library.k"

module BUZZ-SWARMS
  imports BUZZ-LIBRARY

  syntax KItem ::= "installSwarms"
  rule <k> installSwarms => install(swarm.create, swarm.id, swarm.union, swarm.intersection, swarm.difference) ... </k>

  syntax Name ::= "id" [token]
  syntax Native ::= "swarm.create" [token] | "swarm.in" [token] | "swarm.join" [token] | "swarm.leave" [token]
                  | "swarm.select" [token] | "swarm.unselect" [token]

  rule [swarm-create]:
       <k> swarm.create(S:Int)
        => allocate(methods((swarm.in, swarm.join, swarm.leave, swarm.select, swarm.unselect, swarm.exec, swarm.others), S)[id <- S]) ... </k>
       <memberships> Swarms => updateMap(S |-> false, Swarms) </memberships>

  rule <k> swarm.in(S:Int) => flag(isMember(S)) ... </k>
  rule [join]: <k> swarm.join(S:Int) => belong(S, true) ~> nil ... </k>
  rule [leave]: <k> swarm.leave(S:Int) => belong(S, false) ~> nil ... </k>
  rule [select]: <k> swarm.select(S:Int, V:Value) => belong(S, isTrue(V)) ~> nil ... </k>
  rule [unselect]: <k> swarm.unselect(S:Int, V:Value) => #if isTrue(V) #then swarm.leave(S) #else nil #fi ... </k>

  syntax KItem ::= belong(Int, Bool)
  rule <k> belong(S, In) => .K ... </k>
       <memberships> Swarms => Swarms[S <- In] </memberships> <announcements> News => News[S <- In] </announcements>

  syntax Bool ::= isMember(Value) [function]
  rule [[ isMember(S) => (Swarms[S] orDefault false) ==K true ]] <memberships> Swarms </memberships>

  // ---- Set operations. The new swarm does not follow later changes of its operands ----

  syntax Native ::= "swarm.union" [token] | "swarm.intersection" [token] | "swarm.difference" [token] | "swarm.others" [token]
  rule [union]: <k> swarm.union(S:Int, table(A), table(B)) => derive(S, isIn(A) orBool isIn(B)) ... </k>
  rule [intersection]: <k> swarm.intersection(S:Int, table(A), table(B)) => derive(S, isIn(A) andBool isIn(B)) ... </k>
  rule [difference]: <k> swarm.difference(S:Int, table(A), table(B)) => derive(S, isIn(A) andBool notBool isIn(B)) ... </k>
  rule [negation]: <k> swarm.others(A:Int, S:Int) => derive(S, notBool isMember(A)) ... </k>

  syntax Bool ::= isIn(address: Int) [function]
  rule [[ isIn(T) => isMember(S) ]] <heap> ... T |-> (id |-> S:Int _:Map) ... </heap>
  rule isIn(_) => error("a set operation needs swarms, and this table is none") ==K nil [owise]

  // As in the VM, a robot that drops out when a swarm is derived again tells nobody.
  syntax KItem ::= derive(Int, Bool)
  rule <k> derive(S, true) => belong(S, true) ~> swarm.create(S) ... </k>
  rule <k> derive(S, false) => swarm.create(S) ... </k> <memberships> Swarms => Swarms[S <- false] </memberships>

  // ---- Swarm function calls ----

  syntax Native ::= "swarm.exec" [token] | "swarm.id" [token]
  syntax KItem ::= "popSwarm"
  rule [exec]:
       <k> swarm.exec(S:Int, F:Closure) => F(.Values) ~> popSwarm ... </k> <swarmStack> .List => ListItem(S) ... </swarmStack>
    requires isMember(S)
  rule <k> swarm.exec(S:Int, _:Closure) => nil ... </k> requires notBool isMember(S)
  rule <k> _:Value ~> popSwarm => nil ... </k> <swarmStack> ListItem(_) => .List ... </swarmStack>

  rule <k> swarm.id(.Values) => swarm.id(1) ... </k>
  rule <k> swarm.id(N:Int) => #if 0 <Int N andBool N <=Int size(Stack) #then Stack[N -Int 1] #else nil #fi ... </k>
       <swarmStack> Stack </swarmStack>

  // ---- Membership messages ----

  syntax KItem ::= changes(Map) | swarmList(Set) | swarms(Set, updated: Int) | receive(sender: Int, KItem)

  rule [receive-join-or-leave]:
       <k> receive(Sender, changes(News)) => .K ... </k> <tick> T </tick>
       <acquaintances> Known => Known[Sender <- swarms(changed(swarmsOf(Sender, Known), News), T)] </acquaintances>
  rule [receive-swarm-list]:
       <k> receive(Sender, swarmList(Swarms)) => .K ... </k> <tick> T </tick>
       <acquaintances> Known => #if size(Swarms) >Int 0 #then Known[Sender <- swarms(Swarms, T)] #else Known #fi </acquaintances>

  syntax Set ::= swarmsOf(KItem, Map) [function] | changed(Set, Map) [function]
  rule swarmsOf(Robot, Robot |-> swarms(Swarms, _) _) => Swarms
  rule swarmsOf(_, _) => .Set [owise]
  rule changed(Swarms, .Map) => Swarms
  rule changed(Swarms, S |-> In:Bool News) => changed(#if In #then Swarms |Set SetItem(S) #else Swarms -Set SetItem(S) #fi, News)

  syntax KItem ::= "forget"
  rule [forget]: <k> forget => .K ... </k> <tick> T </tick> <acquaintances> Known => recent(keys_list(Known), Known, T) </acquaintances>

  syntax Map ::= recent(List, Map, now: Int) [function]
  rule recent(.List, Known, _) => Known
  rule recent(ListItem(Robot) Robots, Robot |-> swarms(_, Then) Known, T) => recent(Robots, Known, T) requires T >=Int Then +Int 50
  rule recent(ListItem(_) Robots, Known, T) => recent(Robots, Known, T) [owise]

  // Leaves the end of the packet. Every tenth tick the whole list goes in place of the changes.
  syntax KItem ::= "announce"
  rule [send-swarm-list]:
       <k> announce => ListItem(swarmList(changed(.Set, Swarms))) ... </k>
       <memberships> Swarms </memberships> <announcements> _ => .Map </announcements> <listDue> Due => 10 </listDue>
    requires Due <=Int 1 andBool size(Swarms) >Int 0
  rule [send-join-or-leave]:
       <k> announce => #if size(News) >Int 0 #then ListItem(changes(News)) #else .List #fi ... </k>
       <announcements> News => .Map </announcements> <listDue> Due => maxInt(0, Due -Int 1) </listDue> [owise]
endmodule
