// Passes over the event block, and the time model (delta, n0): Section 4.4.
requires "configuration.k"

module PCCL-TIME
  imports PCCL-CONFIGURATION

  syntax KItem ::= "endEventBlock"

  rule [event-block]:
    <k> .K => Pass ~> endEventBlock </k> <id> Me </id> <status> running </status> <counter> N </counter>
    <pass> Pass </pass> <n0> N0 </n0>
    <journal> _ => ListItem(moved(Me, "event-block")) </journal> <activity> A => A[Me <- undef] </activity>
    requires N <Int N0
    [group(transition)]

  // A pass runs at most one event.
  rule <k> event(Name, true, Effect, _) => Effect ... </k> <id> Me </id> <activity> A => A[Me <- Name] </activity>
  rule <k> event(_, false, _, Others) => Others ... </k>
  rule <k> noEvent => .K ... </k>

  // With `events=any`, the next event to try is any that has not been tried.
  rule <k> anyOf(.Set) => .K ... </k>
  rule <k> anyOf(Events) => tryFirst({#chooseMember(Events)}:>Pass, Events) ... </k> requires Events =/=K .Set

  syntax Pass ::= tryFirst(Pass, Set) [function]
  rule tryFirst(event(Name, G, Effect, _) #as E, Events) => event(Name, G, Effect, anyOf(Events -Set SetItem(E)))

  rule [counter-advance]:
    <k> endEventBlock => .K </k> <id> Me </id> <counter> N => N +Int 1 </counter>
    <counterMap> ... Me |-> (_ => N +Int 1) ... </counterMap> <n0> N0 </n0>
    <journal> _ => ListItem(moved(Me, "counter-advance")) </journal>
    requires N <Int N0
    [group(transition)]

  // The robots then move, in the same step: see dynamics.k.
  rule [time-advance]:
    <transitionState> discrete => dynamic </transitionState>
    <time> T => #if Limit ==K .K #then T #else T +Int Delta #fi </time> <delta> Delta </delta> <maxtime> Limit </maxtime>
    <journal> _ => ListItem(ticked) </journal> <elapsed> E => E +Int Delta </elapsed>
    requires tickIsOver andThenBool notBool outOfTime
    [group(transition)]

  // No counter passes n0, so the paper's test of the greatest is not needed.
  syntax Bool ::= "tickIsOver" [function] | "outOfTime" [function]
  rule [[ tickIsOver => findMin(Counters) ==Int N0 ]]
       <counterMap> Counters </counterMap> <n0> N0 </n0> <someoneStuck> 0 </someoneStuck>
    requires Counters =/=K .Map
  rule tickIsOver => false [owise]

  rule [[ outOfTime => T +Int Delta >Int Limit ]] <time> T </time> <delta> Delta </delta> <maxtime> Limit:Int </maxtime>
  rule outOfTime => false [owise]

  syntax Int ::= findMin(Map) [function, memo]
  rule findMin(_ |-> N:Int) => N
  rule findMin(_ |-> N:Int Others) => minInt(N, findMin(Others)) [owise]
endmodule
