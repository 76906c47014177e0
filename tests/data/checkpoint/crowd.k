// Four interchangeable agents, each in one of three moods, and five bits in a list:
// 15 * 32 states. The folder `crowd` has a cluster's checkpoint of this very text.
requires "choice.k"
requires "logic.k"

module CROWD-SYNTAX
endmodule

module CROWD
  imports LOGIC
  imports CHOICE
  imports K-IO
  imports SET

  configuration
    <k> 0 ~> 1 ~> 2 ~> 3 </k>
    <agents>
      <agent multiplicity="*" type="Map" group="symmetric"> <id> 0 </id> <mood> .K </mood> </agent>
    </agents>
    <bits> makeList(5, 0) </bits>
    <errors> SetItem(#E2BIG) SetItem(#EACCES) SetItem(1) </errors>

  rule <k> Id:Int => .K ... </k> (.Bag => <agent> <id> Id </id> <mood> .K </mood> </agent>)
  rule <mood> .K => #E2BIG </mood> [group(transition)]
  rule <mood> #E2BIG => #EACCES </mood> [group(transition)]
  rule <bits> Bits => Bits[#chooseInt(0, 5) <- 1] </bits> [group(transition)]

  rule #interchangeable() => ListItem(SetItem(0) SetItem(1) SetItem(2) SetItem(3))
  rule #properties => ListItem(#property("lively", #ag(#not(#deadlock))))
endmodule
