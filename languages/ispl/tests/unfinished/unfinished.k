// An edit that leaves work in <k> must be an error, and not pass for a state with no step.
requires "../../ispl.k"

module UNFINISHED
  imports ISPL

  syntax KItem ::= "unfinished"
  rule <k> act => unfinished ... </k> [priority(10)]
endmodule
