// Arrays, in which each place that was never set holds a default.
module ARRAY-SYNTAX
  imports private LIST

  syntax Array ::= Array "[" key: Int "<-" value: KItem "]"                [function, symbol(_[_<-_])]
                 | Array "[" Int "<-" "undef" "]"                          [function]
                 | updateArray(Array, index: Int, List)                    [function]
                 | fillArray(Array, index: Int, length: Int, value: KItem) [function]
  syntax KItem ::= Array "[" Int "]"          [function]
  syntax Bool ::= Int "in_keys" "(" Array ")" [function, total]
endmodule

module ARRAY-IN-K
  imports ARRAY-SYNTAX
  imports private BOOL
  imports private INT
  imports private LIST

  syntax Array ::= makeArray(length: Int, value: KItem) [function]

  // The elements up to the last that was set, the declared length, and the default.
  syntax Array ::= arr(List, Int, KItem) [private]

  rule makeArray(Length, Default) => arr(.List, Length, Default)

  rule Index:Int in_keys(arr(_, Length, _)) => 0 <=Int Index andBool Index <Int Length

  rule arr(Items, _, _)[Index:Int] => Items[Index] requires 0 <=Int Index andBool Index <Int size(Items)
  rule arr(_, _, Default)[_:Int] => Default [owise]

  rule A:Array[Index:Int <- Value:KItem] => updateArray(A, Index, ListItem(Value))
  rule (arr(_, _, Default) #as A:Array)[Index:Int <- undef] => updateArray(A, Index, ListItem(Default))
  rule fillArray(A, Index, Count, Value) => updateArray(A, Index, makeList(Count, Value))

  rule updateArray(arr(Items, Length, Default), Index, New)
    => arr(updateList(Items makeList(maxInt(0, Index +Int size(New) -Int size(Items)), Default), Index, New),
           Length, Default)
endmodule

module ARRAY
  imports ARRAY-IN-K
endmodule
