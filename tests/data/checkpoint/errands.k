// Its states have every kind of term. Seven errands, done in any order, make 2^7 of them.
// The folder format-1 has a checkpoint of this very text, so it must not change.
requires "logic.k"

module ERRANDS-SYNTAX
endmodule

module ERRANDS
  imports LOGIC
  imports FLOAT
  imports ID
  imports K-IO
  imports SET

  syntax KItem ::= note(K)

  configuration
    <k> .K </k>
    <todo>
      SetItem(#E2BIG) SetItem(#EACCES) SetItem(-7) SetItem(2 ^Int 70) SetItem("text") SetItem(0.1)
      SetItem(note(String2Id("name") ~> true))
    </todo>
    <done> .Map </done>
    <long> makeList(40, 1) </long>

  rule <todo> ... (SetItem(Errand) => .Set) ... </todo>
       <done> ... (.Map => Errand |-> ListItem(Errand)) ... </done>

  rule [[ #label => "me" |-> size(Done) ]] <done> Done </done>
  rule [[ #observation(_) => keys(Done) ]] <done> Done </done>
  rule [[ #holds(Errand) => Errand in_keys(Done) ]] <done> Done </done>
  rule #properties =>
    ListItem(#weakFairness)
    ListItem(#property("ends", #F(#atom(#EACCES))))
    ListItem(#property("remembers", #ag(#implies(#atom(-7), #knows("me", #atom(-7))))))
    ListItem(#property("idle", #ag(#not(#deadlock))))
endmodule
