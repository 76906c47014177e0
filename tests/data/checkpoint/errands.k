// Its states have every kind of term. Seven errands, done in any order, make 2^7 of them.
// The folder `errands` has a checkpoint of this very text, so it must not change.
requires "logic.k"
requires "messages.k"

module ERRANDS-SYNTAX
endmodule

module ERRANDS
  imports LOGIC
  imports BYTES
  imports FLOAT
  imports ID
  imports K-EQUAL
  imports K-IO
  imports MESSAGES
  imports MINT
  imports SET

  syntax MInt{64}
  syntax Exp ::= Int | "never" | Exp "+" Exp [strict]
  syntax KResult ::= Int
  syntax KItem ::= note(K)

  configuration
    <k> 1 + never </k>
    <desk>
      <todo>
        SetItem(#E2BIG) SetItem(#EACCES) SetItem(-7) SetItem(2 ^Int 70) SetItem("text") SetItem(0.1)
        SetItem(note(String2Id("name") ~> true ~> b"\xff" ~> 1.5f ~> 9223372036854775807p64))
      </todo>
      <long> makeList(40, 1) </long>
    </desk>
    <done>
      <entry multiplicity="*" type="Map"> <errand> .K </errand> <proof> .List </proof> </entry>
    </done>
    <last group="ghost"> .K </last>

  rule <todo> ... (SetItem(Errand) => .Set) ... </todo>
       (.Bag => <entry> <errand> Errand </errand> <proof> ListItem(Errand) </proof> </entry>)
       <last> _ => Errand ~> #if Errand ==K -7 #then #warn("a debt") #else .K #fi </last>
       [group(transition)]

  rule [[ #label => "me" |-> size(Todo) ]] <todo> Todo </todo>
  rule [[ #observation(_) => Todo ]] <todo> Todo </todo>
  rule [[ #holds(Errand) => notBool Errand in Todo ]] <todo> Todo </todo>
  rule #properties =>
    ListItem(#weakFairness)
    ListItem(#property("ends", #F(#atom(#EACCES))))
    ListItem(#property("remembers", #ag(#implies(#atom(-7), #knows("me", #atom(-7))))))
    ListItem(#property("idle", #ag(#not(#deadlock))))
endmodule
