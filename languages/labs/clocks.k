// Timestamps: the paper's global clock (Section 2.5), or the Lamport clocks that it leaves as future work.
//
// A clock that only grows would make every system infinite. But timestamps are only ever compared,
// and only within one tuple, so after each change they are renumbered from 0.
requires "configuration.k"

module LABS-CLOCKS
  imports LABS-CONFIGURATION

  // Gives a timestamp to the copy that the actor has written.
  syntax KItem ::= timestamp(Int)

  // The write is later than all others, whose ranks are below the number of agents.
  rule [tod]:
    <k> timestamp(T) => renumber(T) ... </k> <clock> "global" </clock>
    <actor> Me </actor> <id> Me </id> <timestamps> ... T |-> (_ => N) ... </timestamps> <population> N </population>

  // The write is later than the copy that it replaces, and ids break ties: counter * N + id.
  rule [lamport]:
    <k> timestamp(T) => renumber(T) ... </k> <clock> "lamport" </clock>
    <actor> Me </actor> <id> Me </id> <population> N </population>
    <timestamps> ... T |-> (Time:Int => (Time /Int N +Int 1) *Int N +Int Me) ... </timestamps>

  // Under the global clock only the order matters. Lamport counters also keep their distances.
  syntax KItem ::= renumber(Int) | lower(Int, Int, Int, Int)

  rule <k> renumber(T) => closeGap(T, inUse(T, 0, .Set), 0) ... </k> <clock> "global" </clock>
  rule <k> renumber(T) => lower(T, -1, earliest(T, N -Int 1) /Int N *Int N, 0) ... </k>
       <clock> "lamport" </clock> <population> N </population>

  // Looks for an unused rank that has others above it.
  syntax K ::= closeGap(Int, Set, Int) [function]
  rule closeGap(_, Used, Rank) => .K requires Rank ==Int size(Used)
  rule closeGap(T, Used, Rank) => closeGap(T, Used, Rank +Int 1) requires Rank in Used
  rule closeGap(T, Used, Rank) => lower(T, Rank, nextUsed(Used, Rank) -Int Rank, 0) ~> renumber(T) [owise]

  syntax Int ::= nextUsed(Set, Int) [function]
  rule nextUsed(Used, Rank) => #if Rank in Used #then Rank #else nextUsed(Used, Rank +Int 1) #fi

  // Lowers the timestamps above a given one, agent by agent.
  rule <k> lower(T, Above, By, I => I +Int 1) ... </k>
       <id> I </id> <timestamps> ... T |-> (Time:Int => #if Time >Int Above #then Time -Int By #else Time #fi) ... </timestamps>
  rule <k> lower(_, _, _, N) => .K ... </k> <population> N </population>

  syntax Set ::= inUse(Int, Int, Set) [function]
  rule [[ inUse(T, I, Used) => inUse(T, I +Int 1, Used |Set SetItem(Time)) ]]
       <id> I </id> <timestamps> ... T |-> Time ... </timestamps>
  rule inUse(_, _, Used) => Used [owise]

  syntax Int ::= earliest(Int, Int) [function]
  rule [[ earliest(T, I) => #if I ==Int 0 #then Time #else minInt(Time, earliest(T, I -Int 1)) #fi ]]
       <id> I </id> <timestamps> ... T |-> Time:Int ... </timestamps>
endmodule
