// Formulas over the robots' variables.
requires "errors.k"
requires "logic.k"

module BUZZ-PROPERTIES
  imports BUZZ-ERRORS
  imports LOGIC

  // The last state of an execution repeats. Any run-time error ends a check, formula or not.
  rule [[ #properties => ListItem(#property(#textOf(F), translated(F))) ListItem(#stutter) ]] <formula> F:Formula </formula>
  rule #properties => ListItem(#property("no run-time error", #ag(#true))) ListItem(#exhaustive) [owise]

  syntax LogicFormula ::= translated(KItem) [function] | path(KItem) [function]
  rule translated(always E:Exp) => #ag(#atom(every E)) [priority(40)]
  rule translated(F) => path(F)

  rule path(E:Exp) => #atom(every E)
  rule path(A:Atom) => #atom(A)
  rule path(group(F)) => path(F)
  rule path(notModality(F)) => #not(path(F))
  rule path(notCombination(F)) => #not(path(F))
  rule path(F:Combination and G:Group) => #and(path(F), path(G))
  rule path(F:Combination or G:Group) => #or(path(F), path(G))
  rule path(F implies G) => #implies(path(F), path(G))
  rule path(always F) => #G(path(F))
  rule path(eventually F) => #F(path(F))
  rule path(next F) => #X(path(F))
  rule path(F until G) => #U(path(F), path(G))

  syntax List ::= atoms(LogicFormula) [function] | atomsOf(K) [function]
  rule atoms(#atom(A)) => ListItem(A)
  rule atoms(#not(F) #Or #G(F) #Or #F(F) #Or #X(F)) => atoms(F)
  rule atoms(#and(F, G) #Or #or(F, G) #Or #implies(F, G) #Or #U(F, G)) => atoms(F) atoms(G)
  rule atomsOf(F:Formula) => atoms(path(F))
  rule atomsOf(.K) => .List

  rule [[ #holds(A) => Truth ]] <truths> ... A |-> Truth:Bool ... </truths>
  rule [[ isDone => Truth ]] <until> E:Exp </until> <truths> ... every E |-> Truth:Bool ... </truths>
  rule isDone => false [owise]

  rule #nameOf(every E) => #textOf(E)
  rule #nameOf(some E) => "some " +String #textOf(E)

  // ---- Atoms ----
  // They are Buzz, and may call the script's functions. So each is run on a copy of each robot
  // after a tick, and only its truth is kept.

  syntax KItem ::= decide(atoms: List) | poll(Atom, ids: List) | answer(Exp) [strict] | become(RobotCell)
  rule [observe]:
       <k> observe => decide(atomsOf(F) atomsOf(Until)) ~> become(Blank) ... </k>
       <formula> F </formula> <until> Until </until> Blank:RobotCell
  rule <k> become(R) => .K ... </k> (_:RobotCell => R) <locals> _ => .Map </locals>

  rule <k> (.K => poll(A, keys_list(Rs))) ~> decide((ListItem(A:Atom) => .List) _) ... </k> <robots> Rs </robots>
  rule <k> decide(.List) => .K ... </k>

  rule [poll]:
       <k> (.K => answer(asked(A))) ~> poll(A, (ListItem(I) => .List) _) ... </k>
       (_:RobotCell => R) <robots> ... I |-> R:RobotCell ... </robots> <tick> T </tick>
       <locals> _ => named("tick") |-> T robot |-> everyone </locals> <statement> _ => asked(A) </statement>

  // One false answer decides `every`, and one true answer `some`.
  rule <k> answer(V:Value) ~> poll(A, _) => .K ... </k> <truths> Truths => Truths[A <- isTrue(V)] </truths>
    requires isTrue(V) =/=Bool isUniversal(A)
  rule <k> answer(_:Value) => .K ... </k> [owise]
  rule <k> poll(A, .List) => .K ... </k> <truths> Truths => Truths[A <- isUniversal(A)] </truths>

  syntax Exp ::= asked(Atom) [function]
  rule asked(every E #Or some E) => E
  syntax Bool ::= isUniversal(Atom) [function]
  rule isUniversal(A) => A ==K every asked(A)

  // `robot[i].x` is a copy of robot i's global `x`.
  syntax Value ::= "everyone" | peer(RobotCell)
  rule typeOf(everyone #Or peer(_)) => "robot"
  rule <k> index(_, everyone, I:Int) => peer(R) ... </k> <robots> ... I |-> R:RobotCell ... </robots>
  rule complaint(index(_, everyone, I:Value)) => "there is no robot " +String printed(I, .Map) requires isIndex(I) [priority(40)]
  rule <k> peer(R) ~> select(_, X)
        => #if X in_keys(globalsOf(R)) #then copyOf(globalsOf(R)[X], true, heapOf(R), .Set) #else unset(X) #fi ... </k>

  syntax Map ::= globalsOf(RobotCell) [function] | heapOf(RobotCell) [function]
  rule globalsOf(<robot>... <globals> Gs </globals> ...</robot>) => Gs
  rule heapOf(<robot>... <heap> Heap </heap> ...</robot>) => Heap

  // A misspelt variable would be nil for ever, and its formula might well hold. A bare name is
  // looked up at its first occurrence, which is in the script if the script has it.
  syntax Value ::= unset(Name) [function, impure]
  rule <k> X:Name => unset(X) ... </k> <statement> _:Exp </statement> <globals> Gs </globals>
    requires notBool X in_keys(Gs) [priority(60)]
  rule unset(X)
    => #if substrString(#fileOf(X) +String " ", 0, 1) ==String "-"
       #then #reject(X, "the script has no " +String #quote(spelling(X))) #else nil #fi

  // ---- Whether a search keeps the neighbours ----
  // It does for a formula that names them, or one of the script's functions.

  rule <k> prepareChecks(Functions) => .K ... </k> <formula> F </formula> <until> Until </until>
       <keepsNeighbors> _ => notBool #isSearch() orBool mentions(textOf(F) +String textOf(Until), Functions) </keepsNeighbors>

  syntax String ::= textOf(K) [function, impure]
  rule textOf(F:Formula) => #textOf(F)
  rule textOf(.K) => ""

  syntax Bool ::= mentions(String, functions: List) [function]
  rule mentions(Text, ListItem(X) Xs) => findString(Text, spelling(X), 0) >=Int 0 orBool mentions(Text, Xs)
  rule mentions(Text, .List) => findString(Text, "neighbors", 0) >=Int 0

  rule <k> method(_, table(0))(_:Values) => error("a formula can read `neighbors` only directly, or through a named function") ... </k>
       <heap> ... 0 |-> withheld ... </heap> [priority(40)]
endmodule
