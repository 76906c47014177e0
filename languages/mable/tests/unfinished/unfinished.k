// An edit that leaves work in <k> must be an error, and not pass for a state with no step.
requires "../../mable.k"

module UNFINISHED
  imports MABLE

  syntax KItem ::= "unfinished"
  rule <k> done => unfinished ... </k> [priority(10)]
endmodule
