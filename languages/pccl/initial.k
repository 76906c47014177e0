// The initial states: agents, then variables in the order of the file (Section 4.3), then `Init`.
requires "evaluation.k"

module PCCL-INITIAL
  imports PCCL-EVALUATION

  syntax KItem ::= "populate" | create(Int) | initialise(List) | start(Int)

  rule <setup> populate => create(0) ~> initialise(Variables) ~> start(0) ... </setup>
       <variables> Variables </variables> <eventBlock> Events </eventBlock> <eventOrder> Order </eventOrder>
       <pass> _ => #if Order ==String "any" #then anyOf(List2Set(Events)) #else inOrder(Events) #fi </pass>
       <input> Input => defined(Input, observer, Input) </input>
       <knownObstacles> Obstacles => defined(Obstacles, observer, Obstacles) </knownObstacles>

  syntax Pass ::= inOrder(List) [function]
  rule inOrder(.List) => noEvent
  rule inOrder(ListItem(event(Name, G, Effect, _)) Events) => event(Name, G, Effect, inOrder(Events))

  // ---- Agents ----

  syntax KItem ::= place(Int, Point)
  rule <setup> create(I) => place(I, startOf(I, Positions)) ~> create(I +Int 1) ... </setup> <n> N:Int </n> <positions> Positions </positions>
    requires I <Int N
  rule <setup> create(N) => .K ... </setup> <n> N:Int </n>
  rule <setup> place(I, P) => .K ... </setup> <counterMap> ... .Map => I |-> 0 ... </counterMap>
       (.Bag => <agent> <id> I </id> <position> P </position> <target> P </target> ... </agent>)

  syntax Point ::= startOf(Int, K) [function]
  rule startOf(I, .K) => point(I, 0, 0)
  rule startOf(I, Es:Exps) => {defined(share("positions", Es, I), I, Es)}:>Point

  rule <setup> start(I => I +Int 1) ... </setup> <id> I </id> <k> _ => Ss </k> <initBlock> Ss </initBlock>
  rule <setup> start(N) => .K ... </setup> <n> N:Int </n>

  // ---- Variables ----

  syntax KItem ::= allocate(Id, Contents) | giveEach(Variable, Int, List)

  rule <setup> initialise(.List) => .K ... </setup>
  rule <setup> initialise(ListItem(declared(allwriteKind, X, _, _, _) #as V) Vs)
            => allocate(X, contents(V, observer)) ~> initialise(Vs) ... </setup>
  rule <setup> initialise(ListItem(V:Variable) Vs) => giveEach(V, 0, .List) ~> initialise(Vs) ... </setup> [owise]

  rule [local-declaration]:
    <setup> giveEach(declared(locKind, X, _, _, _) #as V, I => I +Int 1, _) ... </setup>
    <id> I </id> <memory> M => M[X <- contents(V, I)] </memory>
  rule <setup> giveEach(declared(locKind, _, _, _, _), N, _) => .K ... </setup> <n> N:Int </n>

  rule <setup> giveEach(declared(allreadKind, _, _, _, _) #as V, I => I +Int 1, Cs => Cs ListItem(contents(V, I))) ... </setup> <id> I </id>
  rule <setup> giveEach(declared(allreadKind, X, _, _, _), N, Cs) => .K ... </setup> <n> N:Int </n>
       <gMemory> ... .Map => X |-> components(size(M), N) ... </gMemory> <MMap> M:Map => extended(M, Cs) </MMap>

  rule <setup> allocate(X, array(Cs:List)) => .K ... </setup>
       <gMemory> ... .Map => X |-> row(size(M), size(Cs)) ... </gMemory> <MMap> M:Map => extended(M, Cs) </MMap>
  rule <setup> allocate(X, C) => .K ... </setup>
       <gMemory> ... .Map => X |-> single(size(M)) ... </gMemory> <MMap> M:Map => extended(M, ListItem(C)) </MMap> [owise]

  syntax Map ::= extended(Map, List) [function]
  rule extended(M, .List) => M
  rule extended(M:Map, ListItem(C) Cs) => extended(M[size(M) <- C], Cs)

  // What a variable starts with, for one agent.
  syntax Contents ::= contents(Variable, Int) [function] | initial(Id, K, Int, Decl) [function]
                    | filled(Value, Contents, Decl) [function]
  rule contents(declared(_, X, .K, E, D), Me) => initial(X, E, Me, D)
  rule contents(declared(_, X, Size:Exp, E, D), Me) => filled(defined(Size, Me, D), initial(X, E, Me, D), D)

  rule [[ initial(X, _, Me, D) => defined(share(Name, Es, Me), Me, D) ]]
       <initialisers> ... Name:String |-> Es:Exps ... </initialisers> requires Name ==String Id2String(X) [priority(40)]
  rule initial(_, E:Exp, Me, D) => defined(E, Me, D)
  rule initial(_, .K, _, _) => undefined

  rule filled(Size:Int, C, _) => array(makeList(Size, C)) requires Size >=Int 0
  rule filled(_, _, D) => #reject(D, "the size of an array cannot be negative") [owise]

  syntax Value ::= defined(Exp, Int, KItem) [function] | orReject(Outcome, KItem) [function]
  rule defined(E, Me, Text) => orReject(value(E, Me, .Map), Text)
  rule orReject(V:Value, _) => V
  rule orReject(noRule(Why), Text) => #reject(Text, "this has no initial value: " +String Why)

  // An agent's share of a parameter that has one value for all, or one for each.
  syntax Exp ::= share(String, Exps, Int) [function]
  rule share(_, (E:Exp, .Exps), _) => E [priority(40)]
  rule [[ share(_, Es, Me) => {listed(Es)[Me]}:>Exp ]] <n> N:Int </n> requires Me =/=Int observer andBool size(listed(Es)) ==Int N
  rule [[ share(Name, Es, Me)
       => #reject(Es, "parameter `" +String Name +String "` takes one value"
                      +String #if Me ==Int observer #then "" #else ", or one for each of " +String #counted(N, "agent", "agents") #fi) ]]
       <n> N:Int </n> [owise]

  syntax List ::= listed(Exps) [function]
  rule listed(.Exps) => .List
  rule listed((E:Exp, Es:Exps)) => ListItem(E) listed(Es)
endmodule
