// Checks a file from top to bottom, and puts its parts in the <program> cell.
requires "dynamics.k"
requires "types.k"

module PCCL-CHECKS
  imports PCCL-MOTION
  imports PCCL-TYPES

  // A type that has been found leaves nothing to do.
  rule <setup> _:Type => .K ... </setup>

  // ---- Sections ----

  syntax KItem ::= declare(Kind, Decls) | statements(K, Bool) | agentCount(Int, KItem)

  // The count at the end of the file wins, so this one waits.
  rule <setup> (nagents : N Rest) #as Text => Rest ~> agentCount(N, Text) ... </setup>
  rule <setup> _:AllwriteWord : Ds Rest => declare(allwriteKind, Ds) ~> Rest ... </setup>
  rule <setup> _:AllreadWord : Ds Rest => declare(allreadKind, Ds) ~> Rest ... </setup>
  rule <setup> _:LocWord : Ds Rest => declare(locKind, Ds) ~> Rest ... </setup>
  rule <setup> W:InitWord : Ss:Stmts Rest:Behaviour => W Ss Rest ... </setup>
  rule <setup> _:InitWord Ss:Stmts Rest:Behaviour => statements(Ss, false) ~> Rest ... </setup> <initBlock> _ => Ss </initBlock>
  rule <setup> _:EventsWord : Es Rest => Es ~> Rest ... </setup>
  rule <setup> Es:Events Rest:Closing => Es ~> Rest ... </setup>
  rule <setup> (NAgents N; Is) #as Text => agentCount(N, Text) ~> Is ... </setup>

  rule <setup> agentCount(0, Text) => #rejectPart(Text, 0, "there must be at least one agent") ... </setup>
  rule <setup> agentCount(N, _) => .K ... </setup> <n> Given => #if Given ==K .K #then N #else Given #fi </n> requires N >Int 0

  // ---- Declarations ----

  syntax KItem ::= introduce(Id, Meaning, Decl) | members(Members, Id, Decl) | declareVariable(Kind, Type, Declarator, K, Decl)

  rule <setup> declare(_, .Decls) => .K ... </setup>
  rule <setup> declare(Kind, ((enum X { Ms };) #as D) Ds:Decls)
            => introduce(X, enumeration, D) ~> members(Ms, X, D) ~> declare(Kind, Ds) ... </setup>
  rule <setup> declare(Kind, ((T:Type V:Declarator;) #as D) Ds:Decls)
            => declareVariable(Kind, known(T, D), V, .K, D) ~> declare(Kind, Ds) ... </setup>
  rule <setup> declare(Kind, ((T:Type V:Declarator = E;) #as D) Ds:Decls)
            => expect(known(T, D), E, scopeOf(Kind, D)) ~> declareVariable(Kind, known(T, D), V, E, D) ~> declare(Kind, Ds) ... </setup>

  rule <setup> members(.Members, _, _) => .K ... </setup>
  rule <setup> members((M:Id, Ms:Members), X, D) => introduce(M, memberOf(X), D) ~> members(Ms, X, D) ... </setup>

  rule <setup> declareVariable(Kind, T, X:Id, Initial, D) => replacements(Kind, X, T) ~> introduce(X, variable(Kind, T, false), D) ... </setup>
       <variables> ... .List => ListItem(declared(Kind, X, .K, Initial, D)) </variables>
  rule <setup> declareVariable(allreadKind, _, _:Id [ _ ], _, D) => #reject(D, "an `allread` variable cannot be an array") ... </setup>
  rule <setup> declareVariable(Kind, T, X:Id [ Size ], Initial, D)
            => expect(int, Size, scopeOf(Kind, D)) ~> replacements(Kind, X, T) ~> introduce(X, variable(Kind, T, true), D) ... </setup>
       <variables> ... .List => ListItem(declared(Kind, X, Size, Initial, D)) </variables>
    requires Kind =/=K allreadKind

  rule <setup> introduce(X, M, _) => .K ... </setup> <names> Names => Names[X <- M] </names> requires notBool X in_keys(Names)
  rule <setup> introduce(X, _, D) => #rejectPart(D, X, quoted(X) +String " is declared twice") ... </setup> [owise]

  syntax Scope ::= scopeOf(Kind, KItem) [function]
  rule scopeOf(allwriteKind, Text) => scope(inAllwrite, .Set, Text)
  rule scopeOf(_, Text) => scope(inAgent, .Set, Text) [owise]

  // A type in its one spelling.
  syntax Type ::= known(Type, Decl) [function]
  rule known(boolean, _) => bool
  rule known(ObstacleList, _) => List < ItemPosition >
  rule known(List < T >, D) => List < known(T, D) >
  rule [[ known(X:Id, D) => #rejectPart(D, X, "there is no type " +String quoted(X)) ]]
       <names> Names </names> requires Names[X] orDefault 0 =/=K enumeration
  rule known(T, _) => T [owise]

  // ---- Statements; the Bool says whether they are inside `atomic` ----

  rule <setup> statements(.Stmts, _) => .K ... </setup>
  rule <setup> statements(S:Stmt Ss:Stmts, Locked) => statements(S, Locked) ~> statements(Ss, Locked) ... </setup>
  rule <setup> statements(INDENT Ss DEDENT => Ss, _) ... </setup>

  rule <setup> statements((if (E) : B) #as S, Locked) => expect(bool, E, code(S)) ~> statements(B, Locked) ... </setup>
  rule <setup> statements((if (E) : B else : C) #as S, Locked)
            => expect(bool, E, code(S)) ~> statements(B, Locked) ~> statements(C, Locked) ... </setup>
  rule <setup> statements((while (E) : B) #as S, Locked) => expect(bool, E, code(S)) ~> statements(B, Locked) ... </setup>

  rule <setup> statements(atomic : B, false) => statements(B, true) ... </setup>
  rule <setup> statements(Atomic : B, false) => statements(B, true) ... </setup>
  rule <setup> statements((atomic : _) #as S, true) => #reject(S, "`atomic` cannot stand inside `atomic`") ... </setup>
  rule <setup> statements((Atomic : _) #as S, true) => #reject(S, "`atomic` cannot stand inside `atomic`") ... </setup>

  rule <setup> statements((P:Place = E;) #as S, _) => expect(typeOf(written(P, S), code(S)), E, code(S)) ... </setup>
  rule <setup> statements((F:Id (P:Place, E:Exp, .Arguments);) #as S, _)
            => expect(itemOf(expect(List < anything >, written(P, S), code(S))), E, code(S)) ... </setup>
    requires F ==K add orBool F ==K remove
  rule <setup> statements((doReach(T:Exp, O:Exp, .Arguments);) #as S, _)
            => expect(ItemPosition, T, code(S)) ~> expect(List < ItemPosition >, O, code(S)) ... </setup>
  rule <setup> statements(exit(.Arguments);, _) => .K ... </setup>
  rule <setup> statements((F:Id (_:Arguments);) #as S, _) => #reject(S, misuse(F)) ... </setup> [owise]

  syntax Scope ::= code(KItem) [function]
  rule code(Text) => scope(inAgent, .Set, Text)

  syntax Place ::= written(Place, Stmt) [function]
  rule written(F:Flag, S) => #rejectPart(S, F, "a flag cannot be assigned: only `doReach` and time change it")
  rule [[ written(X:Id, S) => #rejectPart(S, X, quoted(X) +String " is a member of an enum, not a variable") ]]
       <names> ... X |-> memberOf(_) ... </names>
  rule written(P, _) => P [owise]

  // ---- Events and invariants ----

  syntax KItem ::= entitle(String, Id, KItem)
  rule <setup> entitle(What, X, Text) => .K ... </setup> <titles> Titles => Titles[What +String quoted(X) <- #lineOf(Text)] </titles>
    requires notBool (What +String quoted(X)) in_keys(Titles)
  rule <setup> entitle(What, X, Text) => #rejectPart(Text, X, What +String quoted(X) +String " is declared twice") ... </setup> [owise]

  rule <setup> .Events => .K ... </setup>
  rule <setup> ((T:Title _:PreWord (G); _:EffWord : Ss) #as E) Es:Events
            => entitle("event ", nameIn(T), E) ~> expect(bool, G, code(E)) ~> statements(Ss, false) ~> Es ... </setup>
       <eventBlock> ... .List => ListItem(event(nameIn(T), G, Ss, noEvent)) </eventBlock>

  syntax Id ::= nameIn(Title) [function]
  rule nameIn(X:Id ( )) => X
  rule nameIn(X:Id ( ) :) => X

  rule <setup> .Invariants => .K ... </setup>
  rule <setup> ((invariant X : E;) #as I) Is:Invariants
            => entitle("invariant ", X, I) ~> expect(bool, E, scope(inInvariant, .Set, I)) ~> Is ... </setup>
       <invariants> ... .List => ListItem(I) </invariants>

  // ---- Parameters ----

  syntax KItem ::= "checkParameters" | replacements(Kind, Id, Type) | expectEach(Type, K, Scope)

  rule <setup> checkParameters
            => #rejectUnknownParameters(Given, variableNames(Variables) ListItem("n") ListItem("n0") ListItem("delta")
                 ListItem("maxtime") ListItem("motion") ListItem("events") ListItem("positions") ListItem("input") ListItem("obstacles"))
            ~> #if isMotionModel(Model) #then .K
               #else #reject(.List, "parameter `motion`: there is no motion model `" +String Model +String "`") #fi
            ~> expectEach(ItemPosition, Positions, scope(inParameter, .Set, .List))
            ~> expect(List < ItemPosition >, Input, scope(inParameter, .Set, Input))
            ~> expect(List < ItemPosition >, Obstacles, scope(inParameter, .Set, Obstacles))
            ~> expectEach(bool, Formula, scope(inInvariant, .Set, .List))
            ~> agentCount(2, .List) ... </setup>
       <initialisers> Given </initialisers> <variables> Variables </variables> <motion> Model </motion> <positions> Positions </positions>
       <input> Input </input> <knownObstacles> Obstacles </knownObstacles> <formula> Formula </formula>

  rule <setup> replacements(Kind, X, T) => expectEach(T, Es, scopeOf(Kind, .List)) ... </setup>
       <initialisers> ... Name:String |-> Es:Exps ... </initialisers> requires Name ==String Id2String(X)
  rule <setup> replacements(_, _, _) => .K ... </setup> [owise]

  // Each value is the text around itself.
  rule <setup> expectEach(T, E:Exp, scope(Where, Bound, _)) => expect(T, E, scope(Where, Bound, E)) ... </setup>
  rule <setup> expectEach(T, ((E:Exp, Es:Exps):Exps) #as Text, scope(Where, Bound, _) #as S)
            => expect(T, E, scope(Where, Bound, Text)) ~> expectEach(T, Es, S) ... </setup>
  rule <setup> expectEach(_, _, _) => .K ... </setup> [owise]

  syntax List ::= variableNames(List) [function]
  rule variableNames(.List) => .List
  rule variableNames(ListItem(declared(_, X, _, _, _)) Vs) => ListItem(Id2String(X)) variableNames(Vs)
endmodule
