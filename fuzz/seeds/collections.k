module T imports INT-SYNTAX imports MAP imports SET imports LIST
  configuration <k> 1 ~> 2 </k> <m> 1 |-> 2 3 |-> SetItem(4) </m> <l> ListItem(1) ListItem(2) </l>
  rule <k> X:Int => Y ... </k> <m> M (X |-> Y => .Map) </m> <l> _ ListItem(Z) => keys_list(M) ListItem(Z) </l>
  rule <k> X => .K ... </k> <m> ... _ |-> (SetItem(Y) S => S) ... </m> <l> (ListItem(_) => ListItem(X ~> Y)) ... </l>
endmodule
