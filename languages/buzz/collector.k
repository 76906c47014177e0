// Frees the tables that a robot can no longer reach, at the end of its turn.
//
// The rest are numbered in the order in which they are found. So two states that differ only in
// their addresses become one, which a search needs after every turn. A run can wait.
requires "stigmergy.k"

module BUZZ-COLLECTOR
  imports BUZZ-STIGMERGY

  syntax KItem ::= "collect" | move(addresses: Map)
  rule <k> collect => .K ... </k> <heap> Heap </heap> <collectAt> Limit </collectAt> requires size(Heap) <Int Limit
  rule <k> collect => move(reach(ListItem(table(0)) ListItem(Gs) ListItem(Ls) ListItem(Ss) ListItem(Hs), Heap, .Map)) ... </k>
       <globals> Gs </globals> <listeners> Ls </listeners> <stigmergies> Ss </stigmergies> <handlers> Hs </handlers>
       <heap> Heap </heap> [owise]

  rule <k> move(New) => .K ... </k>
       <globals> Gs => movedMap(Gs, New) </globals> <listeners> Ls => movedMap(Ls, New) </listeners>
       <stigmergies> Ss => movedMap(Ss, New) </stigmergies> <handlers> Hs => movedMap(Hs, New) </handlers>
       <heap> Heap => movedHeap(keys_list(New), Heap, New) </heap>
       <collectAt> _ => #if #isSearch() #then 0 #else 2 *Int size(New) +Int 100 #fi </collectAt>

  // Maps the address of each table that can be reached to its new one.
  syntax Map ::= reach(List, heap: Map, new: Map) [function] | reachFrom(KItem, heap: Map, new: Map) [function]
  rule reach(.List, _, New) => New
  rule reach(ListItem(X) Xs, Heap, New) => reach(Xs, Heap, reachFrom(X, Heap, New))

  rule reachFrom(table(T), Heap, New) => reachFrom(Heap[T], Heap, New[T <- size(New)]) requires notBool T in_keys(New)
  rule reachFrom(M:Map, Heap, New) => reach(values(M), Heap, New)
  rule reachFrom(closure(_, _, Locals), Heap, New) => reachFrom(Locals, Heap, New)
  rule reachFrom(method(_, Receiver), Heap, New) => reachFrom(Receiver, Heap, New)
  rule reachFrom(entry(V, _, _), Heap, New) => reachFrom(V, Heap, New)
  rule reachFrom(_, _, New) => New [owise]

  syntax KItem ::= moved(KItem, new: Map) [function]
  rule moved(table(T), T |-> Address:Int _) => table(Address)
  rule moved(M:Map, New) => movedMap(M, New)
  rule moved(closure(Ps, Ss, Locals), New) => closure(Ps, Ss, movedMap(Locals, New))
  rule moved(method(N, Receiver), New) => method(N, {moved(Receiver, New)}:>Value)
  rule moved(entry(V, Time, Robot), New) => entry({moved(V, New)}:>Value, Time, Robot)
  rule moved(X, _) => X [owise]

  syntax Map ::= movedMap(Map, new: Map) [function] | movedValues(keys: List, Map, new: Map) [function]
               | movedHeap(addresses: List, heap: Map, new: Map) [function]
  rule movedMap(M, New) => movedValues(keys_list(M), M, New)
  rule movedValues(.List, M, _) => M
  rule movedValues(ListItem(Key) Keys, M, New) => movedValues(Keys, M[Key <- moved(M[Key], New)], New)
  rule movedHeap(.List, _, _) => .Map
  rule movedHeap(ListItem(T) Ts, Heap, New) => movedHeap(Ts, Heap, New)[New[T] <- moved(Heap[T], New)]
endmodule
