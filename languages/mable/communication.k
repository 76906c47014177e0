// Messages (section 2.4). What one needs and what it does come from its performative's entry.
requires "attitudes.k"
requires "mailboxes.k"

module MABLE-COMMUNICATION
  imports MABLE-ATTITUDES
  imports MAILBOXES

  syntax Map ::= "builtInEntries" [function]
  rule builtInEntries =>
       (inform |-> entry(true, (believe #recipient (intend #sender (believe #recipient #content)))))
       (request |-> entry(true, (believe #recipient (intend #sender (intend #recipient #content)))))

  syntax Channel ::= channel(sender: Id, recipient: Id)
  syntax Message ::= message(Channel, Performative, content: Expr)
  syntax Letter ::= letter(Route, Message)

  // One side of an entry, as this agent reads it for this message.
  syntax Expr ::= instance(Expr, reader: Id, Message) [function, memo]
  rule instance(C, Reader, message(channel(I, J), _, Content)) =>
       filled(C, (self |-> Reader) (#sender |-> I) (#recipient |-> J) (#content |-> Content))

  // ---- Sending ----

  syntax KItem ::= offer(Route, Message) | transmit(Route, Message) | announce(Message)
  rule <k> emit(Route, P, J, C) => offer(Route, message(channel(I, {named(J, I)}:>Id), P, condition(C, I))) ... </k>
       <mover> I:Id </mover>

  rule [send]:
       <k> offer(Route, message(channel(I, _), P, _) #as M)
        => #assume(believed(instance(Pre, I, M))) ~> transmit(Route, M) ~> announce(M) ~> done ... </k>
       <entries> ... P |-> entry(Pre, _) ... </entries>

  rule [immediate]: <k> transmit(#pushed, M) => arrive(M) ... </k> <delivery> "immediate" </delivery>
  rule [enqueue]:
       <k> transmit(Route, message(Ch, _, _) #as M) => #assume(size(#mailbox(Boxes, Ch)) <Int N) ... </k>
       <channels> Boxes => #post(Boxes, Ch, letter(Route, M)) </channels> <capacity> N </capacity>
       [owise]

  rule [happens]: <k> announce(M) => .K ... </k> <watching> true </watching> <sent> _ => M </sent>
  rule <k> announce(_) => .K ... </k> <watching> false </watching>

  // ---- Arriving ----

  syntax KItem ::= arrive(Message)
  rule [arrive]:
       <k> arrive(message(channel(_, J), P, _) #as M) => adopt(J, instance(Post, J, M)) ... </k>
       <entries> ... P |-> entry(_, Post) ... </entries>

  // A delivery is a step of the channel, whatever the recipient is doing.
  syntax KItem ::= deliver(Message) | delivered(Message) | dropped(Message)
  rule [deliver]:
       <k> .K => deliver(M) </k> <mover> _ => Ch </mover> <sent> _ => .K </sent>
       <channels> ... Ch:Channel |-> (ListItem(letter(#pushed, M)) _:List) ... </channels>
       [group(transition)]

  syntax KItem ::= conclude(Message, isLost: Bool)
  rule <k> deliver(message(Ch, _, _) #as M) => conclude(M, #if How ==String "lossy" #then #chance(1, 2) #else false #fi) </k>
       <channels> Boxes => #takeOldest(Boxes, Ch) </channels> <delivery> How </delivery>
  rule <k> conclude(M, false) => arrive(M) </k> <site> _ => delivered(M) </site>
  rule [lose]: <k> conclude(M, true) => .K </k> <site> _ => dropped(M) </site>

  // `#any` stands for the part of a message that a `receive` leaves open.
  syntax KItem ::= fetch(from: Agent, performative: KItem, content: KItem) | "#any"
                 | take(mailbox: List, performative: KItem, content: KItem)
  rule <k> receive (J:Agent) ; => fetch(J, #any, #any) ... </k>
  rule <k> receive (P:Performative J:Agent) ; => fetch(J, P, #any) ... </k>
  rule <k> receive (P J of C) ; => fetch(J, P, condition(C, I)) ... </k> <mover> I:Id </mover>

  rule <k> fetch(J, P, C) => take(#mailbox(Boxes, channel({named(J, I)}:>Id, I)), P, C) ... </k>
       <mover> I:Id </mover> <channels> Boxes </channels>
  rule [receive]:
       <k> take(ListItem(letter(#fetched, message(Ch, P, C) #as M)) _:List, WantedP, WantedC)
        => arrive(M) ~> done ... </k>
       <channels> Boxes => #takeOldest(Boxes, Ch) </channels>
       requires suits(WantedP, P) andBool suits(WantedC, C)
  rule <k> take(_, _, _) => #discard() ... </k> [owise]

  syntax Bool ::= suits(wanted: KItem, KItem) [function]
  rule suits(Wanted, X) => Wanted ==K #any orBool Wanted ==K X
endmodule
