// A flat world without obstacles, in which all robots face along x (the paper's section VI).
// Lengths are centimetres, as doubles.
//
// README.md says how to add to it, or to replace it.
requires "interface.k"

module BUZZ-WORLD
  imports BUZZ-WORLD-INTERFACE

  configuration
    <world>
      <positions> .Map </positions>     // robot |-> point
      <velocities> .Map </velocities>
      <squares> .Map </squares>         // square |-> the robots in it, while robots are surveyed
      <nearby> .Map </nearby>
      <topology> $TOPOLOGY:String </topology>
      <spacing> $SPACING:Float </spacing>
      <density> $DENSITY:Float </density>
      <range> $RANGE:Float </range>
      <loss> $LOSS:Float </loss>
      <speed> $SPEED:Float </speed>
    </world>

  syntax Point ::= point(Float, Float)
  rule [[ coordinates(I) => ListItem(X) ListItem(Y) ]] <positions> ... I |-> point(X, Y) ... </positions>

  // ---- Placement ----

  syntax KItem ::= place(next: Int, count: Int) | tryAt(Int, Point)
  rule <k> placeRobots(N) => place(0, N) ~> survey ... </k>
  rule <k> place(N, N) => .K ... </k> <squares> _ => .Map </squares> [priority(40)]

  rule [line]:
       <k> place(I => I +Int 1, _) ... </k> <topology> "line" </topology> <spacing> D </spacing>
       <positions> Ps => Ps[I <- point(double(I) *Float D, 0.0)] </positions>
  rule [grid]:
       <k> place(I => I +Int 1, N) ... </k> <topology> "grid" </topology> <spacing> D </spacing>
       <positions> Ps => Ps[I <- point(double(I %Int width(N)) *Float D, double(I /Int width(N)) *Float D)] </positions>

  syntax Int ::= width(Int) [function]
  rule width(N) => Float2Int(ceilFloat(sqrtFloat(double(N))))

  // The arena is as large as gives the density. A place that overlaps a robot is drawn again.
  syntax Float ::= "radius" [macro]
  rule radius => 8.5

  rule [random]:
       <k> (.K => #let Side = radius *Float sqrtFloat(double(N) *Float pi /Float Density) #in tryAt(I, point(anywhere(Side), anywhere(Side))))
        ~> place(I, N) ... </k>
       <topology> "random" </topology> <density> Density </density>
  rule <k> (tryAt(I, P) => .K) ~> place(I => I +Int 1, _) ... </k>
       <positions> Ps => Ps[I <- P] </positions> <squares> Squares => filed(I, P, 2.0 *Float radius, Squares) </squares>
    requires size(around(I, P, 2.0 *Float radius, Squares)) ==Int 0
  rule <k> tryAt(_, _) => .K ... </k> [owise]

  syntax Float ::= anywhere(Float) [function, impure]
  rule anywhere(Side)
    => #if #isSearch() #then #reject(.List, "a search cannot follow every random placement; use --runs, or another topology")
       #else Side *Float double(#chooseInt(0, 4294967296)) /Float 4294967296.0 #fi

  // ---- Who is near whom ----
  // Robots are filed in squares as wide as the reach, so each is compared only with those in nine.

  syntax KItem ::= square(Int, Int) | at(Int, Point)
  syntax Int ::= along(Float, reach: Float) [function]
  rule along(X, Reach) => Float2Int(floorFloat(X /Float maxFloat(Reach, 1.0)))

  syntax Map ::= filed(Int, Point, reach: Float, squares: Map) [function]
  rule filed(I, point(X, Y) #as P, Reach, Squares)
    => #let S = square(along(X, Reach), along(Y, Reach)) #in Squares[S <- occupants(S, Squares) ListItem(at(I, P))]

  syntax List ::= occupants(KItem, squares: Map) [function] | strip(Int, Int, squares: Map) [function]
  rule occupants(S, Squares) => {Squares[S] orDefault .List}:>List
  rule strip(C, R, Squares)
    => occupants(square(C, R -Int 1), Squares) occupants(square(C, R), Squares) occupants(square(C, R +Int 1), Squares)

  syntax Map ::= around(Int, Point, reach: Float, squares: Map) [function] | within(Int, Point, reach: Float, List) [function]
  rule around(I, point(X, Y) #as P, Reach, Squares)
    => #let C = along(X, Reach) #in #let R = along(Y, Reach) #in
       within(I, P, Reach, strip(C -Int 1, R, Squares) strip(C, R, Squares) strip(C +Int 1, R, Squares))

  rule within(_, _, _, .List) => .Map
  rule within(I, point(X, Y) #as P, Reach, ListItem(at(J, point(U, V))) Rest) => within(I, P, Reach, Rest)[J <- offset(U -Float X, V -Float Y)]
    requires I =/=Int J andBool norm(U -Float X, V -Float Y) <=Float Reach
  rule within(I, P, Reach, ListItem(_) Rest) => within(I, P, Reach, Rest) [owise]

  syntax KItem ::= "survey" | file(List) | link(List)
  rule <k> survey => file(keys_list(Ps)) ~> link(keys_list(Ps)) ... </k> <positions> Ps </positions>
  rule <k> file(.List) => .K ... </k>
  rule <k> file((ListItem(I:Int) => .List) _) ... </k> <positions> ... I |-> P:Point ... </positions> <range> Range </range>
       <squares> Squares => filed(I, P, Range, Squares) </squares>
  rule <k> link(.List) => .K ... </k> <squares> _ => .Map </squares>
  rule <k> link((ListItem(I:Int) => .List) _) ... </k> <positions> ... I |-> P:Point ... </positions> <range> Range </range>
       <squares> Squares </squares> <nearby> Near => Near[I <- around(I, P, Range, Squares)] </nearby>

  rule [[ inRange(I) => Offsets ]] <nearby> ... I |-> Offsets:Map ... </nearby>

  // ---- Packet loss ----

  // Rounding never makes a loss that is possible impossible, or certain.
  rule [[ delivers(_, _) => notBool #chance(odds(Loss), 1099511627776) ]] <loss> Loss </loss>

  syntax Int ::= odds(Float) [function, memo]
  rule odds(Loss) => maxInt(Float2Int(floorFloat(Loss *Float 1099511627776.0)), flag(Loss >Float 0.0))

  // ---- Motion ----
  // `goto` sets a velocity in centimetres a second, which lasts until the next `goto`.

  syntax Float ::= "secondsPerTick" [macro]
  rule secondsPerTick => 0.1

  syntax Native ::= "goto" [token]
  rule <k> equip => #if Speed >Float 0.0 #then install(goto) #else .K #fi ... </k> <speed> Speed </speed>

  rule <k> goto(table(T)) => goto(field(Fields, named("x")), field(Fields, named("y"))) ... </k> <heap> ... T |-> Fields:Map ... </heap>
  rule [goto]:
       <k> goto(X:Number, Y:Number) => nil ... </k> <id> I </id> <speed> Speed </speed>
       <velocities> Vs => Vs[I <- limited(double(X), double(Y), Speed)] </velocities>

  // A direction that is not finite, such as an average over no neighbours, stops the robot.
  syntax Point ::= limited(Float, Float, speed: Float) [function]
  rule limited(X, Y, Speed) => point(X, Y) requires norm(X, Y) <=Float Speed
  rule limited(X, Y, _) => point(0.0, 0.0) requires isNaN(X +Float Y) orBool isInfinite(X +Float Y)
  rule limited(X, Y, Speed) => point(X *Float Speed /Float norm(X, Y), Y *Float Speed /Float norm(X, Y)) [owise]

  syntax KItem ::= advance(List)
  rule <k> moveRobots => #if size(Vs) >Int 0 #then advance(keys_list(Vs)) ~> survey #else .K #fi ... </k> <velocities> Vs </velocities>
  rule <k> advance(.List) => .K ... </k>
  rule [move]:
       <k> advance((ListItem(I) => .List) _) ... </k> <velocities> ... I |-> point(U, V) ... </velocities>
       <positions> ... I |-> point(X => X +Float U *Float secondsPerTick, Y => Y +Float V *Float secondsPerTick) ... </positions>

  rule [sense]:
       <k> sense => assign(named("position"), allocate(named("x") |-> single(X) named("y") |-> single(Y))) ... </k>
       <id> I </id> <positions> ... I |-> point(X, Y) ... </positions> <speed> Speed </speed>
    requires Speed >Float 0.0
  rule <k> sense => .K ... </k> [owise]
endmodule
