// Virtual stigmergy: tables that a swarm shares by gossip (the paper's III-D and IV-E).
requires "swarms.k"

module BUZZ-STIGMERGY
  imports BUZZ-SWARMS

  // The data of a stored entry is a value, and that of a travelling one a copy.
  syntax Entry ::= entry(contents: Exp, time: Int, author: Int)
  syntax Update ::= update(Kind, structure: Int, key: KItem, Entry)
  syntax Kind ::= "put" | "query"

  syntax Native ::= "stigmergy.create" [token] | "stigmergy.put" [token] | "stigmergy.get" [token] | "stigmergy.size" [token]
                  | "stigmergy.foreach" [token] | "stigmergy.map" [token] | "stigmergy.reduce" [token]
                  | "stigmergy.onconflict" [token] | "stigmergy.onconflictlost" [token]

  rule [stigmergy-create]:
       <k> stigmergy.create(S:Int)
        => allocate(methods(( stigmergy.put, stigmergy.get, stigmergy.size, stigmergy.foreach, stigmergy.map, stigmergy.reduce
                            , stigmergy.onconflict, stigmergy.onconflictlost), S)[id <- S]) ... </k>
       <stigmergies> All => All[S <- .Map] </stigmergies>
       <handlers> Hs => Hs[resolver(S) <- undef][loser(S) <- undef] </handlers>

  syntax KItem ::= resolver(Int) | loser(Int)
  rule <k> stigmergy.onconflict(S:Int, F:Closure) => nil ... </k> <handlers> Hs => Hs[resolver(S) <- F] </handlers>
  rule <k> stigmergy.onconflictlost(S:Int, F:Closure) => nil ... </k> <handlers> Hs => Hs[loser(S) <- F] </handlers>

  // ---- Writing and reading ----

  rule [put]:
       <k> stigmergy.put(S:Int, I:Index, V:Value) => keep(S, keyOf(I), succeeding(held(Es, keyOf(I), Me), V, Me)) ~> share(S, keyOf(I)) ~> nil ... </k>
       <stigmergies> ... S |-> Es:Map ... </stigmergies> <id> Me </id>
    requires V =/=K nil
  rule [delete]:
       <k> stigmergy.put(S:Int, I:Index, nil)
        => #if keyOf(I) in_keys(Es) #then queue(update(put, S, keyOf(I), succeeding(held(Es, keyOf(I), Me), nil, Me))) #else .K #fi ~> nil ... </k>
       <stigmergies> ... S |-> (Es:Map => Es[keyOf(I) <- undef]) ... </stigmergies> <id> Me </id>
  rule [get]:
       <k> stigmergy.get(S:Int, I:Index)
        => #let E = held(Es, keyOf(I), Me) #in (queue(update(query, S, keyOf(I), travelling(E))) ~> contents(E)) ... </k>
       <stigmergies> ... S |-> Es:Map ... </stigmergies> <id> Me </id>

  syntax Entry ::= held(Map, key: KItem, me: Int) [function]
                 | succeeding(Entry, Value, me: Int) [function]
                 | travelling(Entry) [function]
  rule held(Key |-> E:Entry _, Key, _) => E
  rule held(_, _, Me) => entry(nil, 0, Me) [owise]
  rule succeeding(entry(_, Time, _), V, Me) => entry(V, Time +Int 1, Me)
  rule travelling(entry(V:Value, Time, Robot)) => entry(copied(V, true), Time, Robot)

  rule <k> stigmergy.size(S:Int) => size(Es) ... </k> <stigmergies> ... S |-> Es:Map ... </stigmergies>
  rule <k> stigmergy.foreach(S:Int, F:Closure) => traverse(rows(Es), F, visiting) ... </k> <stigmergies> ... S |-> Es:Map ... </stigmergies>
  rule <k> stigmergy.map(S:Int, F:Closure) => traverse(rows(Es), F, mapping(.Map)) ... </k> <stigmergies> ... S |-> Es:Map ... </stigmergies>
  rule <k> stigmergy.reduce(S:Int, F:Closure, V:Value) => traverse(rows(Es), F, folding(V)) ... </k>
       <stigmergies> ... S |-> Es:Map ... </stigmergies>
  rule columns(entry(V:Value, _, Robot)) => V, Robot, .Values

  // Builds an entry's data in this robot's heap, and stores it.
  syntax KItem ::= keep(Int, KItem, Entry)
  context keep(_, _, entry(HOLE, _, _))
  rule <k> keep(S, Key, entry(_:Value, _, _) #as E) => .K ... </k> <stigmergies> ... S |-> (Es:Map => Es[Key <- E]) ... </stigmergies>

  // Queues the stored entry as a put.
  syntax KItem ::= share(Int, KItem)
  rule <k> share(S, Key) => queue(update(put, S, Key, travelling(E))) ... </k> <stigmergies> ... S |-> (Key |-> E:Entry _:Map) ... </stigmergies>
  rule <k> share(_, _) => .K ... </k> [owise]    // `onconflictlost` has removed it

  // ---- The queue holds one update for each key: the first with the greatest timestamp ----

  syntax KItem ::= queue(Update) | slot(Int, KItem)
  rule <k> queue(update(_, S, Key, entry(_, Time, _))) => .K ... </k>
       <latest> ... slot(S, Key) |-> update(_, _, _, entry(_, Queued, _)) ... </latest>
    requires Queued >=Int Time
  rule <k> queue(update(_, S, Key, _) #as U) => .K ... </k>
       <latest> Latest => Latest[slot(S, Key) <- U] </latest> <updates> ... .List => ListItem(U) </updates> [owise]

  syntax List ::= standing(Kind, List, latest: Map) [function]
  rule standing(_, .List, _) => .List
  rule standing(Kind, ListItem(update(Kind, S, Key, _) #as U) Us, Latest) => ListItem(U) standing(Kind, Us, Latest)
    requires Latest[slot(S, Key)] ==K U
  rule standing(Kind, ListItem(_) Us, Latest) => standing(Kind, Us, Latest) [owise]

  // ---- Receiving ----

  syntax KItem ::= reconcile(Update, local: Entry)
  rule <k> receive(_, update(_, S, Key, _) #as U) => reconcile(U, Local) ... </k>
       <stigmergies> ... S |-> (Key |-> Local:Entry _:Map) ... </stigmergies> [priority(40)]
  rule [learn]:
       <k> receive(_, update(Kind, S, Key, Remote)) => keep(S, Key, Remote) ~> queue(update(put, S, Key, Remote)) ... </k>
       <stigmergies> ... S |-> _ ... </stigmergies>
    requires Kind ==K put orBool contents(Remote) =/=K nil
  rule [relay-query]: <k> receive(_, update(query, _, _, _) #as U) => queue(U) ... </k> [owise]
  rule <k> receive(_, update(put, _, _, _)) => .K ... </k> [owise]

  rule [propagate]:
       <k> reconcile(update(_, S, Key, entry(_, Theirs, _) #as Remote), entry(_, Ours, _))
        => keep(S, Key, Remote) ~> queue(update(put, S, Key, Remote)) ... </k>
    requires Ours <Int Theirs
  rule [reply]:
       <k> reconcile(update(query, S, Key, entry(_, Theirs, _)), entry(_, Ours, _)) => share(S, Key) ... </k>
    requires Ours >Int Theirs
  rule [conflict]:
       <k> reconcile(update(_, S, Key, entry(_, Time, Them) #as Remote), entry(_, Time, Us) #as Local)
        => resolve(S, Key, Local, Remote) ~> settle(S, Key, Local) ... </k>
    requires Us =/=Int Them
  rule <k> reconcile(_, _) => .K ... </k> [owise]

  // ---- Conflicts ----

  syntax Name ::= "data" [token] | "timestamp" [token] | "robot" [token]
  syntax Exp ::= described(Entry) [function]
  rule described(entry(E, Time, Robot)) => withField(record(timestamp |-> Time robot |-> Robot, .List), data, E)

  // Leaves the entry that wins.
  syntax KItem ::= resolve(Int, KItem, local: Entry, remote: Entry) | chosen(Exp, timestamp: Int) [strict(1)]
  rule [on-conflict]:
       <k> resolve(S, Key, Local, Remote) => chosen(F(keyValue(Key), described(Local), described(Remote)), time(Local)) ... </k>
       <handlers> ... resolver(S) |-> F:Closure ... </handlers>
  rule [highest-id-wins]: <k> resolve(_, _, Local, Remote) => #if beats(Local, Remote) #then Local #else Remote #fi ... </k> [owise]

  rule <k> chosen(table(T), Time) => entry(field(Fields, data), Time, Robot) ... </k>
       <heap> ... T |-> ((robot |-> Robot:Int _:Map) #as Fields) ... </heap>
  rule <k> chosen(_:Value, _) ~> settle(_, _, _)
        => #warn("an `onconflict` handler gave no table with an integer `robot`, so the conflict stays") ... </k> [owise]

  syntax Bool ::= beats(Entry, Entry) [function]
  rule beats(entry(A, _, _), entry(B, _, _)) => B ==K nil requires A ==K nil xorBool B ==K nil
  rule beats(entry(_, _, A), entry(_, _, B)) => A >Int B [owise]

  syntax KItem ::= settle(Int, KItem, old: Entry) | lament(Int, KItem, old: Entry, winner: Int)
  rule <k> (entry(_, _, Robot) #as Winner) ~> settle(S, Key, Old) => keep(S, Key, Winner) ~> lament(S, Key, Old, Robot) ~> share(S, Key) ... </k>
  rule [on-conflict-lost]:
       <k> lament(S, Key, entry(_, _, Me) #as Old, Winner) => F(keyValue(Key), described(Old)) ~> discard ... </k>
       <id> Me </id> <handlers> ... loser(S) |-> F:Closure ... </handlers>
    requires Winner =/=Int Me
  rule <k> lament(_, _, _, _) => .K ... </k> [owise]
endmodule
