// The steps of an agent. Its code moves into <k>, the step at the front runs up to `done`, and
// what is left goes back. A step that is not enabled is discarded.
requires "evaluation.k"
requires "choice.k"

module MABLE-STEPS
  imports MABLE-EVALUATION
  imports CHOICE

  syntax KItem ::= "done"

  rule [interleave]:
       <k> .K => Step ~> Rest </k> <mover> _ => I </mover> <site> _ => Site </site> <sent> _ => .K </sent>
       <name> I </name> <code> at(Site, Step) ~> Rest </code>
       [group(transition)]

  rule <k> done ~> Rest => .K </k> <mover> I:Id </mover> <name> I </name> <code> _ => next(Rest) </code>

  // Blocks, `break` and `continue` take no step, so code at rest is empty or begins with one.
  syntax K ::= next(K) [function, memo]
             | skipTo(marker: KItem, K) [function]
  rule next(block(Code) ~> Rest) => next(Code ~> Rest)
  rule [break]: next(#break ~> Rest) => next(skipTo(#breakHere, Rest))
  rule [continue]: next(#continue ~> Rest) => next(skipTo(#continueHere, Rest))
  rule next(#breakHere ~> Rest) => next(Rest)
  rule next(#continueHere ~> Rest) => next(Rest)
  rule next(Code) => Code [owise]

  // A loop or `switch` that has not begun is one block, so its markers are out of sight.
  rule skipTo(Marker, Marker ~> Rest) => Rest
  rule skipTo(Marker, _:KItem ~> Rest) => skipTo(Marker, Rest) [owise]

  // ---- The mover's evaluations, and its run-time errors ----

  syntax Result ::= evaluate(Expr) [function]
                  | sound(Result) [function]
  rule [[ evaluate(E) => sound(value(E, mindOf(I))) ]] <mover> I:Id </mover>
  rule sound(fault(Cause)) => #fail(located(Cause))
  rule sound(R) => R [owise]

  syntax Int ::= known(Expr) [function]
               | insist(Result, Expr) [function]
  rule known(E) => insist(evaluate(E), E)
  rule insist(I:Int, _) => I
  rule insist(#unknown, E) => #fail(located("the value of " +String #quote(show(E)) +String " is unknown to it"))

  syntax List ::= allKnown(Exprs) [function]
  rule allKnown(.Exprs) => .List
  rule allKnown(E:Expr, Es:Exprs) => ListItem(known(E)) allKnown(Es)

  syntax Location ::= find(Place) [function]
                    | found(Location, Place) [function]
  rule [[ find(P) => found(locate(P, mindOf(I)), P) ]] <mover> I:Id </mover>
  rule found(fault(Cause), _) => #fail(located(Cause))
  rule found(lost(_), P) => #fail(located("an index in " +String #quote(show(P)) +String " is unknown to it"))
  rule found(L, _) => L [owise]

  syntax String ::= located(cause: String) [function]
  rule [[ located(Cause) => File +String ":" +String Int2String(Line) +String ": agent " +String quoted(I)
                            +String " at " +String #quote(Text) +String ": " +String Cause ]]
       <mover> I </mover> <site> site(_, File, Line, Text) </site>

  // ---- Variables ----

  rule [assign]: <k> P:Place = E:Expr ; => write(find(P), known(E)) ~> done ... </k>
  rule [choose]: <k> choose (P, Es) ; => P = {#chooseItem(listed(Es))}:>Expr ; ... </k>

  syntax List ::= listed(Exprs) [function]
  rule listed(.Exprs) => .List
  rule listed(E:Expr, Es:Exprs) => ListItem(E) listed(Es)

  syntax KItem ::= write(Location, Int)
  rule [write-local]:
       <k> write(spot(#local, P, T), V) => .K ... </k>
       <mover> I:Id </mover> <name> I </name> <locals> Locals => written(Locals, P, T, V) </locals>
  rule [write-shared]:
       <k> write(spot(shared, P, T), V) => .K ... </k> <store> Store => written(Store, P, T, V) </store>
  rule [write-global]:
       <k> write(spot(global, P, T), V) => .K ... </k> <store> Store => written(Store, P, T, V) </store>
       <mover> I:Id </mover> <name> I </name> <view> View => View[P <- converted(T, V)] </view>

  syntax KItem ::= look(Location)
  rule <k> observe P:Place ; => look(find(P)) ~> done ... </k>
  rule [observe]:
       <k> look(spot(global, P, T)) => .K ... </k> <store> Store </store>
       <mover> I:Id </mover> <name> I </name> <view> View => copied(scalars(P, T), Store, View) </view>
  rule <k> look(spot(In, _, _)) => .K ... </k> requires In =/=K global

  syntax Map ::= copied(places: List, from: Map, to: Map) [function]
  rule copied(.List, _, View) => View
  rule copied(ListItem(P) Ps:List, Store, View) => copied(Ps, Store, View[P <- Store[P] orDefault 0])

  // ---- Control ----

  syntax KItem ::= follow(Result, yes: K, no: K, unsure: K)
  rule <k> branch(C, Yes, No, Unsure) => follow(truth(evaluate(C)), Yes, No, Unsure) ... </k>
  rule [if-then]: <k> follow(1, Yes, _, _) => done ~> block(Yes) ... </k>
  rule [if-else]: <k> follow(0, _, No, _) => done ~> block(No) ... </k>
  rule [if-unsure]: <k> follow(#unknown, _, _, Unsure) => done ~> block(Unsure) ... </k>

  rule [while]:
       <k> loop(C, Body) #as Loop
        => #if believed(C) #then done ~> Body ~> at(Site, Loop) #else done #fi ... </k>
       <site> Site </site>

  rule [switch]:
       <k> select(E, Targets) => done ~> Targets[evaluate(E)] orDefault (Targets[#default] orDefault block(.K)) ... </k>

  rule [await]: <k> await C ; => #assume(believed(C)) ~> done ... </k>

  syntax Bool ::= believed(Expr) [function]
  rule believed(C) => truth(evaluate(C)) ==K 1

  rule [lock]:
       <k> acquire(L, Body) => done ~> block(Body) ... </k> <locks> Held => Held SetItem(L) </locks>
       requires notBool L in Held
  rule [lock-busy]: <k> acquire(L, _) => #discard() ... </k> <locks> Held </locks> requires L in Held
  rule [unlock]: <k> release(L) => done ... </k> <locks> ... SetItem(L) => .Set ... </locks>

  // ---- Output ----

  rule [print]: <k> print (Format, Es) ; => output(Format, allKnown(Es)) ~> done ... </k>

  syntax K ::= output(String, List) [function, impure]
  rule output(Format, Values) => #if #isSingleRun() #then #print(formatted(Format, 0, Values)) #else .K #fi

  syntax String ::= formatted(String, from: Int, List) [function]
                  | formattedAt(String, from: Int, percent: Int, List) [function]
  rule formatted(Format, From, Vs) => formattedAt(Format, From, findString(Format, "%", From), Vs)
  rule formattedAt(Format, From, I, _) => substrString(Format, From, lengthString(Format)) requires I <Int 0
  rule formattedAt(Format, From, I, ListItem(V:Int) Vs:List) =>
       substrString(Format, From, I) +String Int2String(V) +String formatted(Format, I +Int 2, Vs)
       requires I >=Int 0 andThenBool findString(Format, "%d", I) ==Int I
  rule formattedAt(Format, From, I, Vs) =>
       substrString(Format, From, I +Int 1) +String formatted(Format, I +Int 2, Vs) [owise]

  // ---- Functions ----

  rule [call]:
       <k> call(F, Es, To) => pass(F, Ps, allKnown(Es)) ~> done ~> block(Body) ~> frame(F, To) ... </k>
       <names> ... F |-> routine(_, Ps) ... </names>
       <functions> ... F |-> definition(Initial, Body) ... </functions>
       <mover> I:Id </mover> <name> I </name> <locals> Locals => updateMap(Locals, Initial) </locals>

  syntax KItem ::= pass(function: Id, parameters: List, values: List)
  rule <k> pass(_, .List, .List) => .K ... </k>
  rule <k> pass(F, ListItem(X:Id) Xs:List, ListItem(V:Int) Vs:List)
        => write(find(inner(F, X)), V) ~> pass(F, Xs, Vs) ... </k>

  syntax KItem ::= returning(Result)
  rule <k> return ; => returning(#unknown) ... </k>
  rule <k> return E ; => returning(known(E)) ... </k>
  rule <k> returning(_) ~> (Item:KItem => .K) ... </k> requires notBool isFrame(Item)

  syntax KItem ::= handBack(function: Id, Returns, Result, Destination)
  rule [return]:
       <k> returning(V) ~> frame(F, To) => handBack(F, R, V, To) ... </k>
       <names> ... F |-> routine(R, _) ... </names>
       <mover> I:Id </mover> <name> I </name> <locals> Locals => without(F, keys_list(Locals), Locals) </locals>

  rule <k> handBack(_, void, _, _) => done ... </k>
  rule <k> handBack(_, _:Scalar, _:Int, #nowhere) => done ... </k>
  rule <k> handBack(_, T:Scalar, V:Int, P:Place) => P = converted(T, V) ; ... </k>
  rule <k> handBack(F, _:Scalar, #unknown, _) => #fail(located(quoted(F) +String " ends without a result")) ... </k>

  syntax Map ::= without(function: Id, places: List, Map) [function]
  rule without(_, .List, Locals) => Locals
  rule without(F, ListItem(P:Place) Ps:List, Locals) =>
       without(F, Ps, #if belongs(P, F) #then Locals[P <- undef] #else Locals #fi)

  syntax Bool ::= belongs(Place, function: Id) [function]
  rule belongs(inner(G, _), F) => G ==K F
  rule belongs(P:Place[_:Expr], F) => belongs(P, F)
  rule belongs(P:Place . _:Id, F) => belongs(P, F)
  rule belongs(_:Id, _) => false
endmodule
