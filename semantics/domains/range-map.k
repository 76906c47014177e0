// Maps whose keys are given as ranges. Neighbouring ranges with equal values merge.
module RANGEMAP
  imports private BOOL-SYNTAX
  imports private INT-SYNTAX
  imports private LIST
  imports private SET

  // From the first key up to, but not including, the second.
  syntax Range ::= "[" KItem "," KItem ")" [symbol(RangeMap:Range)]

  // It is an error to put two range maps side by side that overlap.
  syntax RangeMap [hook(RANGEMAP.RangeMap)]
  syntax RangeMap ::= ".RangeMap"        [function, total, hook(RANGEMAP.unit), symbol(.RangeMap)]
                    | Range "r|->" KItem [function, hook(RANGEMAP.elementRng), symbol(_r|->_), injective, non-assoc]
                    | RangeMap RangeMap  [function, hook(RANGEMAP.concat), symbol(_RangeMap_), left, assoc, comm,
                                          unit(.RangeMap), element(_r|->_), index(0), format(%1%n%2)]
  syntax priority _r|->_ > _RangeMap_ .RangeMap

  syntax KItem ::= RangeMap "[" KItem "]"                   [function, hook(RANGEMAP.lookup), symbol(RangeMap:lookup)]
                 | RangeMap "[" KItem "]" "orDefault" KItem [function, total, hook(RANGEMAP.lookupOrDefault), symbol(RangeMap:lookupOrDefault)]
  syntax Range ::= "find_range" "(" RangeMap "," KItem ")"  [function, hook(RANGEMAP.find_range), symbol(RangeMap:find_range)]

  syntax RangeMap ::= RangeMap "[" keyRange: Range "<-" value: KItem "]" [function, hook(RANGEMAP.updateRng), symbol(RangeMap:update), prefer]
                    | RangeMap "[" Range "<-" "undef" "]"                [function, hook(RANGEMAP.removeRng), symbol(_r[_<-undef])]
                    | updateRangeMap(RangeMap, RangeMap) [function, total, hook(RANGEMAP.updateAll)]
                    | removeAll(RangeMap, Set)           [function, hook(RANGEMAP.removeAll)]
                    | RangeMap "-RangeMap" RangeMap      [function, total, hook(RANGEMAP.difference)]

  // These count and list ranges, not single keys.
  syntax Int ::= size(RangeMap)                [function, total, hook(RANGEMAP.size), symbol(sizeRangeMap)]
  syntax Set ::= keys(RangeMap)                [function, total, hook(RANGEMAP.keys)]
  syntax List ::= "keys_list" "(" RangeMap ")" [function, hook(RANGEMAP.keys_list)]
                | values(RangeMap)             [function, hook(RANGEMAP.values)]

  syntax Bool ::= KItem "in_keys" "(" RangeMap ")" [function, total, hook(RANGEMAP.in_keys)]
                | RangeMap "<=RangeMap" RangeMap   [function, total, hook(RANGEMAP.inclusion)]
  syntax KItem ::= choice(RangeMap) [function, hook(RANGEMAP.choice), symbol(RangeMap:choice)]
endmodule
