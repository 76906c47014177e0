// The state of a MABLE system, and the tables that its declarations fill in.
requires "syntax.k"
requires "messages.k"
requires "text.k"

module MABLE-CONFIGURATION
  imports MABLE-SYNTAX
  imports ARITHMETIC
  imports COLLECTIONS
  imports ID
  imports K-EQUAL
  imports MESSAGES
  imports TEXT

  // A map of variables takes each scalar, such as `robots[1].x`, to its value.
  configuration
    <k> $PGM:Program </k>                          // the step under way
    <mover group="ghost"> .K </mover>              // the agent or channel that takes it
    <site group="ghost"> .K </site>                // where it stands in the program

    <agents>
      <agent multiplicity="*" type="Map">
        <name> String2Id(""):Id </name>
        <code> .K </code>                          // its next step, and all that follows
        <locals> .Map </locals>                    // without the scalars that are 0
        <view> .Map </view>                        // the globals as last seen; absent is unknown
        <beliefs> .Set </beliefs>
        <desires> .Set </desires>
        <intentions> .Set </intentions>
        <vocabulary> .Map </vocabulary>            // <names> and its own locals
      </agent>
    </agents>
    <store> .Map </store>                          // shared and global, without those that are 0
    <locks> .Set </locks>                          // those that are held
    <channels> .Map </channels>                    // mailboxes, at channel(Sender, Recipient)
    <sent> .K </sent>                              // what the latest step sent, if a claim asks

    <program>
      <names> .Map </names>                        // Id or Inner |-> Meaning
      <variables> .List </variables>               // the top-level ones, in the file's order
      <cast> .List </cast>                         // the agents, in the file's order
      <scopes> .Map </scopes>                      // agent or function |-> (Id |-> Meaning)
      <functions> .Map </functions>                // Id |-> Definition
      <entries> .Map </entries>                    // Performative |-> Entry
      <claims> .List </claims>
      <watching> false </watching>                 // whether a claim has `happens`
      <requested> $FORMULA:K </requested>
      <capacity> $CAPACITY:Int </capacity>
      <delivery> $DELIVERY:String </delivery>
      <fairness> $FAIRNESS:String </fairness>
    </program>

  // ---- Names and types ----

  syntax Meaning ::= constant(Int) | agentNumber(Int) | variable(Storage, Type)
                   | structure(Type) | routine(Returns, parameters: List)
  syntax Storage ::= "shared" | "global" | "#local"
  syntax Type ::= Scalar | array(length: Int, Type) | record(order: List, fields: Map)

  // There is no recursion, so a function's variables can live among its caller's locals.
  syntax Inner ::= inner(function: Id, Id)
  syntax Place ::= Inner

  // The scalars in a place, in order.
  syntax List ::= scalars(Place, Type) [function, memo]
                | elements(Place, Type, from: Int, to: Int, List) [function]
                | fields(Place, order: List, Map) [function]
  rule scalars(P, _:Scalar) => ListItem(P)
  rule scalars(P, array(N, T)) => elements(P, T, 0, N, .List)
  rule scalars(P, record(Order, Types)) => fields(P, Order, Types)
  rule elements(_, _, N, N, Found) => Found
  rule elements(P, T, I, N, Found) => elements(P, T, I +Int 1, N, Found scalars(P[I], T)) [owise]
  rule fields(_, .List, _) => .List
  rule fields(P, ListItem(F:Id) Fs:List, Types) => scalars(P . F, {Types[F]}:>Type) fields(P, Fs, Types)

  syntax Map ::= written(Map, Place, Type, Int) [function]
  rule written(Values, P, _, 0) => Values[P <- undef]
  rule written(Values, P, T, I) => Values[P <- converted(T, I)] [owise]

  syntax Int ::= converted(Type, Int) [function]
  rule converted(bool, I) => #bit(I =/=Int 0)
  rule converted(int, I) => I

  // ---- Checked expressions ----

  syntax Expr ::= binary(Operator, Expr, Expr)

  // What the parameters of a performative's entry become.
  syntax Pronoun ::= "#sender" | "#recipient" | "#content"
  syntax Entry ::= entry(pre: Expr, post: Expr)

  // ---- Checked code: a sequence of these ----

  syntax Site ::= site(number: Int, file: String, line: Int, text: String)
  syntax KItem ::= at(Site, Step) | block(K)
                 | "#break" | "#continue" | "#breakHere" | "#continueHere" | Frame
  syntax Frame ::= frame(function: Id, result: Destination)

  syntax Step ::= Statement                        // those that contain no other
                | branch(Expr, yes: K, no: K, unsure: K)
                | loop(Expr, body: K)
                | select(Expr, cases: Map)         // Int or #default |-> block(K)
                | acquire(Id, body: K) | release(Id)
                | call(Id, Exprs, Destination)
                | emit(Route, Performative, Agent, Expr)

  syntax KItem ::= "#default"
  syntax Destination ::= Place | "#nowhere"
  syntax Definition ::= definition(initial: Map, body: K)

  // A message from the statements `inform` and `request` is pushed, and one from `send` is fetched.
  syntax Route ::= "#pushed" | "#fetched"

  // ---- Text ----

  syntax String ::= show(Expr) [function]
                  | operand(Expr) [function]
  rule show(I:Int) => Int2String(I)
  rule show(B:Bool) => Bool2String(B)
  rule show(X:Id) => Id2String(X)
  rule show(self) => "self"
  rule show(inner(F, X)) => show(F) +String "." +String show(X)
  rule show(P:Place[E:Expr]) => show(P) +String "[" +String show(E) +String "]"
  rule show(P:Place . F:Id) => show(P) +String "." +String show(F)
  rule show((M:Attitude Ag:Agent C:Expr)) =>
       "(" +String word(M) +String " " +String show(Ag) +String " " +String show(C) +String ")"
  rule show(! E:Expr) => "!" +String operand(E)
  rule show(- E:Expr) => "-" +String operand(E)
  rule show(binary(Op, E1, E2)) => infix(E1, #spelling(Op), E2)
  rule show(E1:Expr && E2:Expr) => chained(E1, "&&") +String " && " +String operand(E2)
  rule show(E1:Expr || E2:Expr) => chained(E1, "||") +String " || " +String operand(E2)

  rule operand(binary(_, _, _) #as E) => "(" +String show(E) +String ")"
  rule operand((_:Expr && _:Expr) #as E) => "(" +String show(E) +String ")"
  rule operand((_:Expr || _:Expr) #as E) => "(" +String show(E) +String ")"
  rule operand(E) => show(E) [owise]

  syntax String ::= infix(Expr, String, Expr) [function]
                  | chained(Expr, String) [function]
  rule infix(E1, Op, E2) => operand(E1) +String " " +String Op +String " " +String operand(E2)
  rule chained((_:Expr && _:Expr) #as E, "&&") => show(E)
  rule chained((_:Expr || _:Expr) #as E, "||") => show(E)
  rule chained(E, _) => operand(E) [owise]

  syntax String ::= word(KItem) [function]
  rule word(believe) => "believe"
  rule word(desire) => "desire"
  rule word(intend) => "intend"
  rule word(inform) => "inform"
  rule word(request) => "request"
  rule word(X:Id) => Id2String(X)

  syntax String ::= quoted(KItem) [function]
  rule quoted(X) => #quote(word(X))
endmodule
