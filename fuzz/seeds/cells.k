module T imports INT-SYNTAX imports MAP imports LIST
  configuration <t> <ps> <p multiplicity="*" type="Map"> <id> 0 </id> <k> $PGM:K </k> </p> </ps>
    <m multiplicity="?"> .Map </m> <x exit=""> 0 </x> </t>
  rule <k> 1 => !N:Int ... </k> (.Bag => <p> <id> !N </id> <k> 2 </k> </p>) [group(transition)]
  rule [a]: <m> ... K |-> (_ => V) ... </m> <k> K ~> V:Int => .K </k> [priority(10)]
  rule <p> <id> 1 </id> _ </p> => .Bag
endmodule
