// First-in first-out mailboxes, kept in a Map from any address to a List of messages.
//
// An empty mailbox has no entry. So equal contents are equal states, and a rule finds the
// mailboxes that hold something by matching: `... Address |-> ListItem(Oldest) _ ...`.
module MAILBOXES
  imports INT
  imports LIST
  imports MAP

  // The messages at an address, oldest first.
  syntax List ::= #mailbox(Map, address: KItem) [function, total]
  rule #mailbox(Boxes, Address) => {Boxes[Address] orDefault .List}:>List

  syntax Map ::= #post(Map, address: KItem, message: KItem) [function, total]
  rule #post(Boxes, Address, Message) => Boxes[Address <- #mailbox(Boxes, Address) ListItem(Message)]

  // The mailboxes without the oldest message at an address, if there is one.
  syntax Map ::= #takeOldest(Map, address: KItem) [function, total]
  rule #takeOldest(Boxes, Address) => Boxes[Address <- undef]
    requires size(#mailbox(Boxes, Address)) <=Int 1
  rule #takeOldest(Boxes, Address) => Boxes[Address <- range(#mailbox(Boxes, Address), 1, 0)] [owise]
endmodule
