// Run-time errors. What no other rule can rewrite is one, so a robot never stops without a word.
requires "ticks.k"

module BUZZ-ERRORS
  imports BUZZ-TICKS

  rule [run-time-error]:
       [[ error(Reason) => #failAt(S, "robot " +String Int2String(I) +String during(N, T, I) +String ": " +String Reason) ]]
       <statement> S </statement> <id> I </id> <count> N </count> <tick> T </tick>

  // A trace ends before the tick that fails, so the error itself says what was lost in that one.
  syntax String ::= during(robots: Int, tick: Int, robot: Int) [function] | without(senders: List) [function]
  rule during(0, _, _) => ""
  rule during(_, T, I)
    => " in tick " +String Int2String(T) +String #if #isSearch() #then without(unheard(I)) #else "" #fi [owise]
  rule without(.List) => ""
  rule without(Senders) => ", not hearing " +String #join(Senders, ", ") [owise]

  // The ids, as text, of those in range that a robot missed in this tick.
  syntax List ::= unheard(Int) [function] | numerals(List) [function]
  rule [[ unheard(I) => numerals(keys_list(inRange(I) -Map Offsets)) ]] <heard> ... I |-> Offsets:Map ... </heard>
  rule unheard(_) => .List [owise]
  rule numerals(.List) => .List
  rule numerals(ListItem(J:Int) Js) => ListItem(Int2String(J)) numerals(Js)

  // A term that has no complaint is a mistake in the rules, such as a world's. karst then shows it.
  syntax String ::= complaint(KItem) [function]
  rule [stuck]: <k> X:KItem => error(complaint(X)) ... </k> [priority(300)]

  // ---- Operators and arguments ----

  rule complaint(A:Value O:Sign B:Value) => needs(spelling(O), "numbers", A, B)
  rule complaint(A:Value O:Product B:Value) => needs(spelling(O), "numbers", A, B)
  rule complaint(A:Value % B:Value) => needs("%", "numbers", A, B)
  rule complaint(A:Value ^ B:Value) => needs("^", "numbers", A, B)
  rule complaint(A:Value O:Bitwise B:Value) => needs(spelling(O), "integers", A, B)
  rule complaint(A:Value O:Shift B:Value) => needs(spelling(O), "integers", A, B)
  rule complaint(negation(_, V:Value)) => "a sign needs a number, not " +String kindOf(V)
  rule complaint(! V:Value) => "`!` needs an integer, not " +String kindOf(V)

  syntax String ::= needs(operator: String, wanted: String, Value, Value) [function]
  rule needs(O, Wanted, A, B)
    => #quote(O) +String " needs " +String Wanted +String ", not " +String kindOf(A) +String " and " +String kindOf(B)

  rule complaint(notGiven(X)) => "the argument " +String #quote(spelling(X)) +String " was not given"

  // A method's first argument is its receiver, which the script did not write.
  rule complaint(N:Native (Vs:Values))
    => #quote(spelling(N)) +String " cannot take ("
         +String #join(range(types(Vs), flag(isMethod(N) andBool Vs =/=K .Values), 0), ", ") +String ")"

  syntax Bool ::= isMethod(Native) [function]
  rule isMethod(swarm.create #Or swarm.id #Or swarm.union #Or swarm.intersection #Or swarm.difference #Or stigmergy.create) => false
  rule isMethod(N) => before(".", spelling(N)) in (ListItem("neighbors") ListItem("swarm") ListItem("stigmergy")) [owise]

  syntax List ::= types(Values) [function]
  rule types(.Values) => .List
  rule types(V:Value, Vs:Values) => ListItem(typeOf(V)) types(Vs)

  syntax String ::= kindOf(Value) [function]
  rule kindOf(nil) => "nil"
  rule kindOf(_:Int) => "an integer"
  rule kindOf(V:Value) => "a " +String typeOf(V) [owise]

  // ---- Tables ----

  rule complaint(index(_, table(_), I:Value) #Or storeAt(table(_), I:Value, _))
    => "a key must be a number or a string, not " +String kindOf(I) [priority(40)]
  rule complaint(index(R, V:Value, _)) => "cannot index " +String #quote(written(R)) +String ", which is " +String kindOf(V)
  rule complaint(store(V:Value, _, _) #Or storeAt(V:Value, _, _)) => "only a table has fields to set, and this is " +String kindOf(V)

  // ---- What is read or called, and is not there ----

  // A part of a reference has a value that the rest cannot use. The whole is gathered, to be named.
  syntax KItem ::= lacking(part: Ref, Value, whole: Ref) | uncallable(part: Ref, Value, whole: Ref, Exps) [strict(4)]
  rule <k> V:Value ~> select(R, X) => lacking(R, V, R . X) ... </k> [owise]
  rule <k> lacking(R, V, _) ~> select(Whole, X) => lacking(R, V, Whole . X) ... </k>
  rule <k> lacking(R, V, Whole) ~> callee(_, _) => uncallable(R, V, Whole, .Values) ... </k>
  rule <k> V:Value ~> callee(R, Es) => uncallable(R, V, R, Es) ... </k> [owise]

  rule complaint(lacking(R, V, Whole))
    => "cannot read " +String culprit(R, V, Whole) +String hint(V, "a sensor, set it in a function that `-c sensors=` names")
  rule complaint(uncallable(R, V, Whole, _))
    => "cannot call " +String culprit(R, V, Whole) +String hint(V, "an actuator, define it or name it in `-c actuators=`")

  syntax String ::= culprit(part: Ref, Value, whole: Ref) [function] | hint(Value, String) [function]
  rule culprit(R, V, R) => #quote(written(R)) +String ", which is " +String kindOf(V)
  rule culprit(R, V, Whole)
    => #quote(written(Whole)) +String ", since " +String #quote(written(R)) +String " is " +String kindOf(V) [owise]
  rule hint(nil, Advice) => "; if it is " +String Advice
  rule hint(_, _) => "" [owise]

  syntax String ::= written(Ref) [function]
  rule written(X:Name) => spelling(X)
  rule written(R:Ref . X:Name) => written(R) +String "." +String spelling(X)
  rule written(R:Ref [ _:Exp ]) => written(R) +String "[...]"
  rule written(R:Ref (_:Exps)) => written(R) +String "(...)"
endmodule
