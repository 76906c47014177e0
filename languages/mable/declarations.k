// The top level of a program. A name is visible above its declaration, so a first pass declares
// every name, and a second checks what uses them.
requires "code.k"
requires "steps.k"

module MABLE-DECLARATIONS
  imports MABLE-CODE
  imports MABLE-STEPS

  // ---- First pass ----

  syntax KItem ::= declare(Top) | introduce(Id, Meaning, at: KItem)

  rule <k> introduce(X, _, At) => #rejectPart(At, X, quoted(X) +String " is declared twice") ... </k> <names> ... X |-> _ ... </names>
  rule <k> introduce(X, M, _) => .K ... </k> <names> Names => Names[X <- M] </names>
       requires notBool X in_keys(Names)

  rule <k> declare(D:Declaration) => introduceAll(global, membersOf(D)) ... </k>
  rule <k> declare(global D) => introduceAll(global, membersOf(D)) ... </k>
  rule <k> declare(shared D) => introduceAll(shared, membersOf(D)) ... </k>

  syntax KItem ::= introduceAll(Storage, members: List)
  rule <k> introduceAll(_, .List) => .K ... </k>
  rule [variable]:
       <k> introduceAll(In, ListItem(member(X, T, _, At)) Ms:List)
        => introduce(X, variable(In, T), At) ~> introduceAll(In, Ms) ... </k>
       <variables> ... .List => ListItem(X) </variables>

  rule [struct]:
       <k> declare((struct X { Ds } ;) #as At) => introduce(X, structure(recordOf(members(Ds), .List, .Map, At)), At) ... </k>

  syntax Type ::= recordOf(members: List, order: List, fields: Map, at: KItem) [function]
  rule recordOf(.List, .List, _, At) => #reject(At, "a struct needs at least one field")
  rule recordOf(.List, Order, Types, _) => record(Order, Types) requires Order =/=K .List
  rule recordOf(ListItem(member(F, _, _, At)) _:List, _, F |-> _ _:Map, _) =>
       #rejectPart(At, F, "the field " +String quoted(F) +String " is declared twice")
  rule recordOf(ListItem(member(F, _, _:Expr, At)) _:List, _, _, _) => #rejectPart(At, F, "a field has no initial value")
  rule recordOf(ListItem(member(F, T, _, _)) Ms:List, Order, Types, At) =>
       recordOf(Ms, Order ListItem(F), Types[F <- T], At) [owise]

  syntax KItem ::= enumerate(Ids, from: Int, at: KItem)
  rule <k> declare((enum { Xs } ;) #as At) => enumerate(Xs, 0, At) ... </k>
  rule <k> declare((enum _:Id { Xs } ;) #as At) => enumerate(Xs, 0, At) ... </k>
  rule <k> enumerate(.Ids, _, _) => .K ... </k>
  rule [enum]:
       <k> enumerate((X:Id, Xs:Ids), I, At) => introduce(X, constant(I), At) ~> enumerate(Xs, I +Int 1, At) ... </k>

  rule [agent]:
       <k> declare((agent I { Ds:Declarations _:Statements }) #as At)
        => introduce(I, agentNumber(size(Is) +Int 1), At) ... </k>
       <cast> Is => Is ListItem(I) </cast>
       <scopes> Scopes => Scopes[I <- scope(members(Ds), .Map)] </scopes>

  rule [function]:
       <k> declare((function R F (Ps) { Ds:Declarations _:Statements }) #as At)
        => introduce(F, routine(R, parameterNames(Ps)), At) ~> introduceInner(F, parameters(Ps) members(Ds)) ... </k>
       <scopes> Scopes => Scopes[F <- scope(parameters(Ps) members(Ds), .Map)] </scopes>

  syntax KItem ::= introduceInner(function: Id, members: List)
  rule <k> introduceInner(_, .List) => .K ... </k>
  rule <k> introduceInner(F, (ListItem(member(X, T, _, _)) => .List) _:List) ... </k>
       <names> Names => Names[inner(F, X) <- variable(#local, T)] </names>

  syntax Map ::= scope(members: List, Map) [function]
  rule scope(.List, Scope) => Scope
  rule scope(ListItem(member(X, _, _, At)) _:List, X |-> _ _:Map) =>
       #rejectPart(At, X, quoted(X) +String " is declared twice")
  rule scope(ListItem(member(X, T, _, _)) Ms:List, Scope) => scope(Ms, Scope[X <- variable(#local, T)]) [owise]

  // A program's entry replaces a built-in one, but not another of its own.
  syntax KItem ::= "#promised"
  rule <k> declare((_:Id : P (_, _) _ _) #as At)
        => #rejectPart(At, P, "the performative " +String quoted(P) +String " has two entries") ... </k>
       <entries> ... P |-> #promised ... </entries>
  rule <k> declare(_:Id : P (_, _) _ _) => .K ... </k>
       <entries> Entries => Entries[P <- #promised] </entries>
       requires (Entries[P] orDefault 0) =/=K #promised

  rule <k> declare(claim _ ;) => .K ... </k>

  // ---- Declarations, as lists of members ----

  syntax Member ::= member(Id, Type, initial: KItem, at: KItem)
  syntax KItem ::= "#uninitialised"

  syntax List ::= members(Declarations) [function]
                | membersOf(Declaration) [function]
                | declarators(Declarators, Type, at: KItem) [function]
                | parameters(Parameters) [function]
                | parameterNames(Parameters) [function]
  rule members(.Declarations) => .List
  rule members(D:Declaration Ds:Declarations) => membersOf(D) members(Ds)
  rule membersOf((B:Base Ds:Declarators ;) #as At) => declarators(Ds, baseType(B, At), At)

  rule declarators(.Declarators, _, _) => .List
  rule declarators((D:Declarator, Ds:Declarators), T, At) => ListItem(declarator(D, T, At)) declarators(Ds, T, At)

  rule parameters(.Parameters) => .List
  rule parameters(((T:Scalar X:Id) #as At), Ps:Parameters) => ListItem(member(X, T, #uninitialised, At)) parameters(Ps)
  rule parameterNames(.Parameters) => .List
  rule parameterNames(_:Scalar X:Id, Ps:Parameters) => ListItem(X) parameterNames(Ps)

  syntax Member ::= declarator(Declarator, Type, at: KItem) [function]
  rule declarator(X:Id, T, At) => member(X, T, #uninitialised, At)
  rule declarator(X:Id = E:Expr, T:Scalar, At) => member(X, T, E, At)
  rule declarator(X:Id = _:Expr, record(_, _), At) => #rejectPart(At, X, "only an `int` or a `bool` has an initial value")
  rule declarator(X:Id [ Ns:Dimensions, T, At) => member(X, modest(arrayOf(Ns, T, At), X, At), #uninitialised, At)

  syntax Type ::= baseType(Base, at: KItem) [function]
                | arrayOf(Dimensions, Type, at: KItem) [function]
                | sized(Int, Type, at: KItem) [function]
                | modest(Type, Id, at: KItem) [function]
  rule baseType(T:Scalar, _) => T
  rule [[ baseType(struct X, _) => T ]] <names> ... X |-> structure(T) ... </names>
  rule baseType(struct X, At) => #rejectPart(At, X, "no struct " +String quoted(X) +String " is declared above") [owise]

  rule arrayOf(N:Int ], T, At) => sized(N, T, At)
  rule arrayOf(N:Int ] [ Ns, T, At) => sized(N, arrayOf(Ns, T, At), At)
  rule sized(0, _, At) => #reject(At, "an array needs at least one element")
  rule sized(N, T, _) => array(N, T) [owise]

  rule modest(T, _, _) => T requires sizeOf(T) <=Int 1000000
  rule modest(_, X, At) => #rejectPart(At, X, quoted(X) +String " has more than 1000000 scalars") [owise]

  syntax Int ::= sizeOf(Type) [function, memo]
               | sizeOfAll(List) [function]
  rule sizeOf(_:Scalar) => 1
  rule sizeOf(array(N, T)) => N *Int sizeOf(T)
  rule sizeOf(record(_, Types)) => sizeOfAll(values(Types))
  rule sizeOfAll(.List) => 0
  rule sizeOfAll(ListItem(T:Type) Ts:List) => sizeOf(T) +Int sizeOfAll(Ts)

  // ---- Second pass ----

  syntax KItem ::= define(Top)

  rule <k> define(D:Declaration) => .K ... </k> <store> Store => initialised(membersOf(D), #nowhere, Store) </store>
  rule <k> define(global D => D) ... </k>
  rule <k> define(shared D => D) ... </k>
  rule <k> define(struct _ { _ } ;) => .K ... </k>
  rule <k> define(enum { _ } ;) => .K ... </k>
  rule <k> define(enum _:Id { _ } ;) => .K ... </k>

  rule <k> define(agent I { Ds:Declarations Ss:Statements }) => .K ... </k>
       <names> Names </names> <scopes> ... I |-> Scope:Map ... </scopes>
       (.Bag => <agent>
          <name> I </name>
          <locals> initialised(distinct(members(Ds)), #nowhere, .Map) </locals>
          <code> next(sequence(Ss, exits(inAgent(I), #none, #none, #none))) </code>
          <vocabulary> updateMap(Names, Scope) </vocabulary>
          ...
        </agent>)

  // Reaching the end of the body is a `return`.
  rule <k> define((function _ F (Ps) { Ds:Declarations Ss:Statements }) #as At) => .K ... </k>
       <functions> Functions => Functions[F <- definition(
           initialised(distinct(parameters(Ps) members(Ds)), F, .Map),
           sequence(Ss, exits(inFunction(F), #none, #none, #open))
           ~> at(siteOf(At, "end of " +String show(F)), return ;))] </functions>

  rule [entry]:
       <k> define((I:Id : P (J, Phi) Pre Post) #as At) => .K ... </k>
       <entries> Entries => Entries[P <- #let Cx = setting(#inEntry, true, roles(I, J, Phi, At), At) #in
                                         entry(requirement(Pre, Cx), requirement(Post, Cx))] </entries>

  syntax Map ::= roles(Id, Id, Id, at: KItem) [function]
  rule roles(I, J, Phi, _) => (I |-> #sender) (J |-> #recipient) (Phi |-> #content)
       requires I =/=K J andBool I =/=K Phi andBool J =/=K Phi
  rule roles(_, _, _, At) => #reject(At, "the sender, the recipient and the content need three different names") [owise]

  syntax Expr ::= requirement(Requirement, Context) [function]
  rule requirement(true, _) => true
  rule requirement(false, Cx) => #rejectPart(culprit(Cx), false, "expected `true` or a condition in parentheses")
  rule requirement(T:Test, Cx) => check(tested(T), Cx)

  // The same members, if none reuses a name from the top level.
  syntax List ::= distinct(members: List) [function]
  rule distinct(.List) => .List
  rule [[ distinct(ListItem(member(X, _, _, At)) _:List) =>
          #rejectPart(At, X, "the local " +String quoted(X) +String " reuses a top-level name") ]]
       <names> ... X |-> _ ... </names>
  rule distinct(ListItem(M) Ms:List) => ListItem(M) distinct(Ms) [owise]

  // Values with those of the members that have one, which may belong to a function.
  syntax Map ::= initialised(members: List, function: Destination, Map) [function]
  rule initialised(.List, _, Values) => Values
  rule initialised(ListItem(member(_, _, #uninitialised, _)) Ms:List, F, Values) => initialised(Ms, F, Values)
  rule initialised(ListItem(member(X, T, E:Expr, At)) Ms:List, F, Values) =>
       initialised(Ms, F, written(Values, qualified(F, X), T, constantValue(E, At)))

  syntax Place ::= qualified(Destination, Id) [function]
  rule qualified(#nowhere, X) => X
  rule qualified(F:Id, X) => inner(F, X)

  // ---- Last pass ----

  syntax K ::= forbidRecursion(Top) [function]
  rule [[ forbidRecursion((function _ F (_) _) #as At) =>
          #rejectPart(At, F, quoted(F) +String " calls itself, and MABLE has no recursion") ]]
       <functions> ... F |-> definition(_, Code) ... </functions> requires F in reached(Code, .Set)
  rule forbidRecursion(_) => .K [owise]
endmodule
