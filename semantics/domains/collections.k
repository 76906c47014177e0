// Lists, sets and maps. Rules match them by their unit, element and juxtaposition.
module LIST
  imports private BASIC-K
  imports private INT-SYNTAX
  imports private MINT-SYNTAX

  syntax List [hook(LIST.List)]
  syntax List ::= ".List"         [function, total, hook(LIST.unit), symbol(.List)]
                | ListItem(KItem) [function, total, hook(LIST.element), symbol(ListItem)]
                | List List       [function, total, hook(LIST.concat), symbol(_List_), left, assoc,
                                   unit(.List), element(ListItem), update(List:set), format(%1%n%2)]

  syntax Int ::= size(List)       [function, total, hook(LIST.size), symbol(sizeList)]
  syntax Bool ::= KItem "in" List [function, total, hook(LIST.in), symbol(_inList_)]

  // Indices start at 0. In a look-up, -1 is the last element.
  syntax KItem ::= List "[" Int "]"                          [function, hook(LIST.get), symbol(List:get)]
  syntax List ::= List "[" index: Int "<-" value: KItem "]"  [function, hook(LIST.update), symbol(List:set)]

  syntax List ::= pushList(KItem, List)               [function, total, hook(LIST.push), symbol(pushList)]
                | makeList(length: Int, value: KItem) [function, hook(LIST.make)]
                // Drops that many elements from each end.
                | range(List, fromFront: Int, fromBack: Int)            [function, hook(LIST.range), symbol(List:range)]
                // These two overwrite elements from `index` on.
                | updateList(dest: List, index: Int, src: List)         [function, hook(LIST.updateAll)]
                | fillList(List, index: Int, length: Int, value: KItem) [function, hook(LIST.fill)]

  syntax {Width} MInt{Width} ::= size(List)                                 [function, hook(LIST.sizeMInt), symbol(sizeMInt)]
  syntax {Width} KItem ::= List "[" MInt{Width} "]"                         [function, hook(LIST.getMInt), symbol(List:getMInt)]
  syntax {Width} List ::= List "[" index: MInt{Width} "<-" value: KItem "]" [function, hook(LIST.updateMInt), symbol(List:setMInt)]
endmodule

module SET
  imports private BASIC-K
  imports private INT-SYNTAX

  syntax Set [hook(SET.Set)]
  syntax Set ::= ".Set"         [function, total, hook(SET.unit), symbol(.Set)]
               | SetItem(KItem) [function, total, hook(SET.element), symbol(SetItem), injective]
               | Set Set        [function, hook(SET.concat), symbol(_Set_), left, assoc, comm, idem,
                                 unit(.Set), element(SetItem), format(%1%n%2)]

  syntax Set ::= Set "|Set" Set         [function, total, hook(SET.union), left]
               | Set "-Set" Set         [function, total, hook(SET.difference), symbol(Set:difference)]
               | intersectSet(Set, Set) [function, total, hook(SET.intersection)]

  syntax Int ::= size(Set)        [function, total, hook(SET.size)]
  syntax Bool ::= KItem "in" Set  [function, total, hook(SET.in), symbol(Set:in)]
                | Set "<=Set" Set [function, total, hook(SET.inclusion)]

  // Some element, always the same one for the same set.
  syntax KItem ::= choice(Set) [function, hook(SET.choice), symbol(Set:choice)]
endmodule

module MAP
  imports private BOOL-SYNTAX
  imports private INT-SYNTAX
  imports private LIST
  imports private SET

  // It is an error to put two maps side by side that share a key.
  syntax Map [hook(MAP.Map)]
  syntax Map ::= ".Map"            [function, total, hook(MAP.unit), symbol(.Map)]
               | KItem "|->" KItem [function, total, hook(MAP.element), symbol(_|->_), injective, non-assoc]
               | Map Map           [function, hook(MAP.concat), symbol(_Map_), left, assoc, comm,
                                    unit(.Map), element(_|->_), index(0), format(%1%n%2)]
  syntax priority _|->_ > _Map_ .Map

  syntax KItem ::= Map "[" KItem "]"                   [function, hook(MAP.lookup), symbol(Map:lookup)]
                 | Map "[" KItem "]" "orDefault" KItem [function, total, hook(MAP.lookupOrDefault), symbol(Map:lookupOrDefault)]

  syntax Map ::= Map "[" key: KItem "<-" value: KItem "]" [function, total, hook(MAP.update), symbol(Map:update), prefer]
               | Map "[" KItem "<-" "undef" "]"           [function, total, hook(MAP.remove), symbol(_[_<-undef])]
               // The second map wins.
               | updateMap(Map, Map) [function, total, hook(MAP.updateAll)]
               | removeAll(Map, Set) [function, total, hook(MAP.removeAll)]
               // Drops the entries that the second map has too, with the same value.
               | Map "-Map" Map      [function, total, hook(MAP.difference)]

  syntax Int ::= size(Map) [function, total, hook(MAP.size), symbol(sizeMap)]
  syntax Bool ::= KItem "in_keys" "(" Map ")" [function, total, hook(MAP.in_keys)]
                | Map "<=Map" Map             [function, total, hook(MAP.inclusion)]

  // The two lists are in one order: integer keys ascend, and the rest is fixed but arbitrary.
  syntax Set ::= keys(Map)                [function, total, hook(MAP.keys)]
  syntax List ::= "keys_list" "(" Map ")" [function, hook(MAP.keys_list)]
                | values(Map)             [function, hook(MAP.values)]

  // Some key, always the same one for the same map.
  syntax KItem ::= choice(Map) [function, hook(MAP.choice), symbol(Map:choice)]
endmodule

module COLLECTIONS
  imports LIST
  imports SET
  imports MAP

  syntax Set ::= List2Set(List) [function, total, hook(SET.list2set)]
  syntax List ::= Set2List(Set) [function, total, hook(SET.set2list)]
endmodule
