// Reads the sections of a file into the <program> cell. A process or a link may use a name that is
// declared after it, so those are deferred.
requires "behaviours.k"

module LABS-DECLARATIONS
  imports LABS-BEHAVIOURS

  syntax KItem ::= defer(K) | "resolveDeferred"
  rule <k> defer(Work) => .K ... </k> <deferred> Earlier => Earlier ~> Work </deferred>
  rule <k> resolveDeferred => Work ... </k> <deferred> Work => .K </deferred>

  // Records a name, under a key that says where it must be unique.
  syntax KItem ::= introduce(Word, KItem, KItem) | within(KItem, Word)
  rule <k> introduce(_, Key, _) => .K ... </k> <declared> Declared => Declared SetItem(Key) </declared>
    requires notBool Key in Declared
  rule <k> introduce(W, _, Text) => #rejectPart(Text, W, quoted(W) +String " is defined twice") ... </k> [owise]

  // ---- system ----

  syntax KItem ::= declareExterns(Externs, List)
  rule <k> system { Body:Situation } => declareExterns(.Externs, .List) ~> Body ... </k>
  rule <k> system { extern = Xs Body } => declareExterns(Xs, .List) ~> Body ... </k>

  rule <k> declareExterns((X:Extern, Xs:Externs) #as Text, Known)
        => introduce(X, X, Text) ~> declareExterns(Xs, Known ListItem(parameterOf(X))) ... </k>

  // An extern hides the parameter of its name. Only `steps` can have a value that suits both.
  rule <k> declareExterns(.Externs, Known)
        => #rejectUnknownParameters(Given, Known ListItem("scheduler") ListItem("steps") ListItem("sync")
                                           ListItem("deadlock") ListItem("clock")) ... </k>
       <externs> Given </externs> <steps> Steps => #if "steps" in Known #then 0 #else Steps #fi </steps>

  syntax KItem ::= declareShared(Declarations)
  rule <k> environment = Ds Rest => declareShared(Ds) ~> Rest ... </k>
  rule <k> declareShared(.Declarations) => .K ... </k>
  rule <k> declareShared(((V:Variable : I:Initialiser) #as Text) ; Ds:Declarations)
        => declare(shared(nameOf(V)), V, Text) ~> declareShared(Ds) ... </k>
       <sharedSlots> ... .List => ListItem(slotOf(shared(nameOf(V)), V, I, scope(inSize, .Map, Text))) </sharedSlots>

  rule <k> spawn = Ss Ds => defer(spawning(Ss, .Map) ~> defineShared(Ds)) ... </k>

  // Ids run through the types in alphabetical order.
  syntax KItem ::= spawning(Spawns, Map) | numbering(Map)
  rule <k> spawning((((Type:Title : E:Exp) #as Text), Ss:Spawns), Counts)
        => introduce(Type, within("spawn", Type), Text) ~> spawning(Ss, Counts[Type <- atLeast(0, constant(E, Text), Text)]) ... </k>
       <typeName> Type </typeName>
  rule <k> spawning((((Type:Title : _:Exp) #as Text), _:Spawns), _)
        => #rejectPart(Text, Type, "there is no agent type " +String quoted(Type)) ... </k> [owise]
  rule <k> spawning(.Spawns, Counts) => numbering(Counts) ... </k>

  rule <k> numbering(.Map) => .K ... </k>
  rule <k> numbering(Type:Title |-> Count:Int Others => Others) ... </k>
       <typeName> Type </typeName> <ids> _ => ids(N, N +Int Count) </ids> <population> N => N +Int Count </population>
    requires precedesAll(Type, keys_list(Others))

  syntax Bool ::= precedesAll(Title, List) [function]
  rule precedesAll(_, .List) => true
  rule precedesAll(A, ListItem(B:Title) Bs) => text(A) <String text(B) andBool precedesAll(A, Bs)

  syntax KItem ::= defineShared(Definitions)
  rule <k> defineShared(.Definitions) => .K ... </k>
  rule <k> defineShared(((K:Title = P:Term) #as Text) Ds:Definitions) => introduce(K, within("system", K), Text) ~> defineShared(Ds) ... </k>
       <sharedProcesses> Processes => Processes[K <- process(P)] </sharedProcesses> <lines> Ls => withLines(P, Ls) </lines>

  // ---- stigmergy ----

  rule <k> .Stigmergies => .K ... </k>
  rule <k> ((stigmergy S { link = G Ts }) #as Text) Ss:Stigmergies
        => introduce(S, within("stigmergy", S), Text) ~> declareTuples(Ts, S, G, Text) ~> Ss ... </k>
       <stigmergies> Known => Known[S <- .List] </stigmergies>

  syntax KItem ::= declareTuples(Tuples, Title, Exp, KItem) | declareTuple(Variables, Initialisers, Int, Title, Tuple)
                 | connect(Int, Exp, KItem)
  rule <k> declareTuples(.Tuples, _, _, _) => .K ... </k>
  rule <k> declareTuples(((Vs:Variables : Is:Initialisers) #as Tuple) ; Ts:Tuples, S, G, Text)
        => declareTuple(Vs, Is, size(Tuples), S, Tuple) ~> defer(connect(size(Tuples), G, Text)) ~> declareTuples(Ts, S, G, Text) ... </k>
       <tuples> Tuples => Tuples[size(Tuples) <- .List] </tuples>

  rule <k> declareTuple(.Variables, .Initialisers, _, _, _) => .K ... </k>
  rule <k> declareTuple((V:Variable, Vs:Variables), (I:Initialiser, Is:Initialisers), T, S, Text)
        => declare(stigmergic(T, nameOf(V)), V, Text)
        ~> addTo(S, slotOf(stigmergic(T, nameOf(V)), V, I, scope(inInitialiser, .Map, Text)))
        ~> declareTuple(Vs, Is, T, S, Text) ... </k>
  rule <k> declareTuple(_, _, _, _, Text) => #reject(Text, "a tuple needs as many initial values as it has variables") ... </k> [owise]

  syntax KItem ::= addTo(Title, Slot)
  rule <k> addTo(S, slot(stigmergic(T, _), _, _) #as Slot) => .K ... </k>
       <stigmergies> ... S |-> (OfStigmergy:List => OfStigmergy ListItem(Slot)) ... </stigmergies>
       <tuples> ... T |-> (OfTuple:List => OfTuple ListItem(Slot)) ... </tuples>

  rule <k> connect(T, G, Text) => .K ... </k> <links> ... .Map => T |-> condition(G, scope(inLink, .Map, Text)) ... </links>

  // ---- agent ----

  rule <k> .Agents => .K ... </k>
  rule <k> ((agent Type { Body }) #as Text) As:Agents
        => introduce(Type, within("agent", Type), Text) ~> addType(Type) ~> declareAgent(Body, Type, Text) ~> As ... </k>

  syntax KItem ::= addType(Title) | declareAgent(AgentBody, Title, Agent)
  rule <k> addType(Type) => .K ... </k> (.Bag => <agentType> <typeName> Type </typeName> ... </agentType>)

  rule <k> declareAgent(interface = ((V:Variable : I:Initialiser) #as D) ; Ds:Declarations Rest, Type, Text)
        => introduce(nameOf(V), within(Type, nameOf(V)), D) ~> declare(attribute(nameOf(V)), V, D)
        ~> declareAgent(interface = Ds Rest, Type, Text) ... </k>
       <typeName> Type </typeName>
       <slots> ... .List => ListItem(slotOf(attribute(nameOf(V)), V, I, scope(inInitialiser, .Map, D))) </slots>
  rule <k> declareAgent(interface = .Declarations Rest => Rest, _, _) ... </k>

  rule <k> declareAgent(stigmergies = ((S:Title ; Ss:Titles) #as Listed) Ds, Type, Text)
        => introduce(S, within(within(Type, S), S), Listed) ~> declareAgent(stigmergies = Ss Ds, Type, Text) ... </k>
       <typeName> Type </typeName> <slots> Slots => Slots More </slots> <stigmergies> ... S |-> More:List ... </stigmergies>
  rule <k> declareAgent(stigmergies = S:Title ; _:Titles _, _, Text)
        => #rejectPart(Text, S, "there is no stigmergy " +String quoted(S)) ... </k> [owise]
  rule <k> declareAgent(stigmergies = .Titles Ds => Ds, _, _) ... </k>

  rule <k> declareAgent(Ds:Definitions, Type, Text) => defer(define(Ds, Type, Text)) ... </k>

  syntax KItem ::= define(Definitions, Title, Agent)
  rule <k> define(((K:Title = P:Term) #as D) Ds:Definitions, Type, Text) => introduce(K, within(Type, K), D) ~> define(Ds, Type, Text) ... </k>
       <typeName> Type </typeName> <processes> Own => Own[K <- process(P)] </processes> <lines> Ls => withLines(P, Ls) </lines>

  // A type also has the system's processes, except where it has its own of the same name.
  rule <k> define(.Definitions, Type, _)
        => checkCalls(Set2List(reached(keys_list(Own), true, updateMap(Shared, Own), .Set)), updateMap(Shared, Own), Type) ... </k>
       <typeName> Type </typeName> <processes> Own => updateMap(Shared, Own) </processes> <sharedProcesses> Shared </sharedProcesses>
    requires #token("Behavior", "Title") in_keys(Own)
  rule <k> define(.Definitions, Type, Text) => #rejectPart(Text, Type, "agent type " +String quoted(Type) +String " has no `Behavior`") ... </k> [owise]

  // ---- Variables ----

  syntax KItem ::= declare(Place, Variable, KItem)
  rule <k> declare(P, V, _) => .K ... </k> <variables> Known => Known[nameOf(V) <- variable(P, size(indicesOf(V)))] </variables>
    requires notBool nameOf(V) in_keys(Known)
  // Two types may share an attribute.
  rule <k> declare(attribute(X), V, _) => .K ... </k> <variables> ... X |-> variable(attribute(X), N) ... </variables>
    requires N ==Int size(indicesOf(V))
  rule <k> declare(_, V, Text) => #rejectPart(Text, nameOf(V), quoted(nameOf(V)) +String " is defined twice") ... </k> [owise]

  syntax Slot ::= slotOf(Place, Variable, Initialiser, Scope) [function]
  rule slotOf(P, V, I, S) => slot(P, sizes(indicesOf(V), V), start(I, S))

  syntax List ::= sizes(List, Variable) [function]
  rule sizes(.List, _) => .List
  rule sizes(ListItem(E:Exp) Es, V) => ListItem(atLeast(1, constant(E, V), V)) sizes(Es, V)

  syntax Int ::= atLeast(Int, Int, KItem) [function]
  rule atLeast(Least, N, _) => N requires N >=Int Least
  rule atLeast(Least, N, Text) => #reject(Text, "this must be at least " +String Int2String(Least) +String ", but it is " +String Int2String(N)) [owise]

  syntax Start ::= start(Initialiser, Scope) [function] | range(Exp, Exp, Initialiser) [function]
  rule start(undef, _) => undef
  rule start(E:Exp, S) => exactly(number(E, S))
  rule start((A:Exp .. B:Exp) #as Text, S) => range(number(A, S), number(B, S), Text)
  rule start([ Es:Exps ], S) => anyOf(numbers(listed(Es), S))
  rule range(I:Int, J:Int, Text)
    => #reject(Text, "there is no initial state, since " +String Int2String(I) +String ".." +String Int2String(J) +String " is empty")
    requires I >=Int J
  rule range(A, B, _) => anyBetween(A, B) [owise]

  syntax List ::= numbers(List, Scope) [function]
  rule numbers(.List, _) => .List
  rule numbers(ListItem(E:Exp) Es, S) => ListItem(number(E, S)) numbers(Es, S)

  // ---- assume ----

  rule <k> .Assumptions => .K ... </k>
  rule <k> ((A:Title = P:Predicate) #as Text) As:Assumptions => introduce(A, within("assume", A), Text) ~> As ... </k>
       <assumptions> G => G and condition(P, scope(inProperty, .Map, Text)) </assumptions>
endmodule
