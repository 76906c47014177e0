// The neighbours of a robot, and its broadcasts to them (the paper's III-C and IV-D).
requires "swarms.k"

module BUZZ-NEIGHBORS
  imports BUZZ-SWARMS

  // A structure is a table of methods. Their receiver is a second table, from ids to data.
  syntax KItem ::= structure(more: Values)
  rule <k> table(T) ~> structure(More)
        => allocate(methods(( neighbors.count, neighbors.get, neighbors.foreach, neighbors.reduce, neighbors.map
                            , neighbors.filter, neighbors.kin, neighbors.nonkin, More), table(T))) ... </k>

  // The global stays one table, which scripts add to. Each tick replaces its data, at address 0.
  syntax KItem ::= "installNeighbors" | "nameNeighbors"
  rule <k> installNeighbors => table(0) ~> structure(neighbors.broadcast, neighbors.listen, neighbors.ignore) ~> nameNeighbors ... </k>
  rule <k> V:Value ~> nameNeighbors => define("neighbors", V) ... </k>

  // Where a neighbour is, in doubles. It becomes a table only when the script looks at it.
  syntax KItem ::= offset(x: Float, y: Float) | measure(address: Int, ids: List) | measureAll(address: Int)
  syntax Name ::= "distance" [token] | "azimuth" [token] | "elevation" [token]
  rule [measure]:
       <k> (.K => store(table(T), I, allocate(distance |-> single(norm(X, Y)) azimuth |-> single(atan2Float(Y, X)) elevation |-> 0.0f)))
        ~> measure(T, (ListItem(I) => .List) _) ... </k>
       <heap> ... T |-> (I |-> offset(X, Y) _:Map) ... </heap>
  rule <k> measure(_, (ListItem(_) => .List) _) ... </k> [owise]
  rule <k> measure(_, .List) => .K ... </k>
  rule <k> measureAll(T) => measure(T, keys_list(Data)) ... </k> <heap> ... T |-> Data:Map ... </heap>

  syntax Float ::= norm(Float, Float) [function]
  rule norm(X, Y) => sqrtFloat(X *Float X +Float Y *Float Y)

  // ---- Iteration, transformation, reduction and filtering ----

  syntax Native ::= "neighbors.count" [token] | "neighbors.get" [token] | "neighbors.foreach" [token] | "neighbors.reduce" [token]
                  | "neighbors.map" [token] | "neighbors.filter" [token] | "neighbors.kin" [token] | "neighbors.nonkin" [token]
  rule <k> neighbors.count(table(T)) => size(table(T)) ... </k>
  rule <k> neighbors.get(table(T), I:Index) => measure(T, ListItem(keyOf(I))) ~> index(nil, table(T), I) ... </k>
  rule [iterate]: <k> neighbors.foreach(table(T), F:Closure) => measureAll(T) ~> traverseTable(T, F, visiting) ... </k>
  rule [reduce]: <k> neighbors.reduce(table(T), F:Closure, V:Value) => measureAll(T) ~> traverseTable(T, F, folding(V)) ... </k>
  rule [transform]:
       <k> neighbors.map(table(T), F:Closure) => measureAll(T) ~> traverseTable(T, F, mappingAll(.Map)) ~> structure(.Values) ... </k>
  rule [filter]:
       <k> neighbors.filter(table(T), F:Closure) => measureAll(T) ~> traverseTable(T, F, filtering(.Map)) ~> structure(.Values) ... </k>

  rule [kin]: <k> neighbors.kin(table(T)) => neighbors.filter(table(T), method(hasKinship, 1)) ... </k>
  rule [nonkin]: <k> neighbors.nonkin(table(T)) => neighbors.filter(table(T), method(hasKinship, 0)) ... </k>

  // Outside every swarm function call, all are kin.
  syntax Native ::= "hasKinship" [token]
  rule <k> hasKinship(Wanted:Int, _:Values) => Wanted ... </k> <swarmStack> .List </swarmStack>
  rule <k> hasKinship(Wanted:Int, I:Int, _:Values) => flag(flag(S in swarmsOf(I, Known)) ==Int Wanted) ... </k>
       <swarmStack> ListItem(S) ... </swarmStack> <acquaintances> Known </acquaintances>

  // ---- Communication ----

  syntax Native ::= "neighbors.broadcast" [token] | "neighbors.listen" [token] | "neighbors.ignore" [token]
  syntax KItem ::= message(topic: String, Exp)

  rule [broadcast]:
       <k> neighbors.broadcast(_:Value, Topic:String, V:Value) => nil ... </k>
       <broadcasts> ... .List => ListItem(message(Topic, copied(V, true))) </broadcasts>
  rule [listen]:
       <k> neighbors.listen(_:Value, Topic:String, F:Closure) => nil ... </k> <listeners> Ls => Ls[Topic <- F] </listeners>
  rule [ignore]:
       <k> neighbors.ignore(_:Value, Topic:String) => nil ... </k> <listeners> Ls => Ls[Topic <- undef] </listeners>

  rule [receive-broadcast]:
       <k> receive(Sender, message(Topic, E)) => F(Topic, E, Sender) ~> discard ... </k>
       <listeners> ... Topic |-> F:Closure ... </listeners>
  rule <k> receive(_, message(_, _)) => .K ... </k> [owise]
endmodule
