module T imports DOMAINS
  syntax KItem ::= "go" | s(Set)
  configuration <k> go </k> <i stream="stdin"> .List </i> <o stream="stdout"> .List </o>
  rule <k> go => s(SetItem(3 ==K "a\n\x41")) </k> <i> ListItem(I:Int) => .List ... </i>
  rule <k> s(SetItem(X) _) => 2 ^Int 8 </k> <o> ... .List => ListItem(X) </o>
endmodule
