// The types of expressions. A mistake rejects the program at its place.
requires "configuration.k"
requires "parameters.k"

module PCCL-TYPES
  imports PCCL-CONFIGURATION
  imports PARAMETERS

  // Where an expression stands, the names that quantifiers bind there, and the text around it.
  syntax Scope ::= scope(Setting, Set, KItem)
  syntax Setting ::= "inAgent" | "inAllwrite" | "inInvariant" | "inParameter"

  // The type of the items of `[]`.
  syntax Type ::= "anything" | "mismatch"

  syntax Type ::= typeOf(Exp, Scope) [function]
  rule typeOf(_:Int, _) => int
  rule typeOf(_:Bool, _) => bool
  rule typeOf(agentid, S) => personal(agentid, int, S)
  rule typeOf(! E, S) => expect(bool, E, S)
  rule typeOf(- E, S) => expect(int, E, S)
  rule typeOf(A _:Times B, S) => given(expect(int, A, S), expect(int, B, S))
  rule typeOf(A _:Plus B, S) => given(expect(int, A, S), expect(int, B, S))
  rule typeOf(A && B, S) => given(expect(bool, A, S), expect(bool, B, S))
  rule typeOf(A || B, S) => given(expect(bool, A, S), expect(bool, B, S))
  rule typeOf(A == B, S) => given(expect(typeOf(A, S), B, S), bool)
  rule typeOf(A != B, S) => given(expect(typeOf(A, S), B, S), bool)
  rule typeOf(A _:Comparison B, S) => given(given(expect(int, A, S), expect(int, B, S)), bool) [owise]

  rule typeOf((X:Exp, Y:Exp, Z:Exp):Exp, S) => given(given(given(expect(int, X, S), expect(int, Y, S)), expect(int, Z, S)), ItemPosition)
  rule typeOf(E . Axis, S) => given(expect(ItemPosition, E, S), int) requires Axis ==K x orBool Axis ==K y orBool Axis ==K z
  rule typeOf((_ . Axis) #as E, _) => #rejectPart(E, Axis, "a position has the fields `x`, `y` and `z`") [owise]

  rule typeOf([ Es:Arguments ], S) => List < commonType(anything, Es, S) >

  syntax Type ::= commonType(Type, Arguments, Scope) [function]
  rule commonType(T, .Arguments, _) => T
  rule commonType(T, (E:Exp, Es:Arguments), S) => commonType(expect(T, E, S), Es, S)

  rule [[ typeOf(_:Quantifier ( X : E ), scope(inInvariant, Bound, Text)) => expect(bool, E, scope(inInvariant, Bound SetItem(X), Text)) ]]
       <names> Names </names> requires notBool (X in Bound orBool X in_keys(Names)) [priority(40)]
  rule typeOf((_:Quantifier ( X : _ )) #as E, scope(inInvariant, _, _)) => #rejectPart(E, X, quoted(X) +String " is declared twice")
  rule typeOf((_:Quantifier ( _ : _ )) #as E, _) => #reject(E, "only an invariant can have a quantifier") [owise]

  // The second type, once the first has been found.
  syntax Type ::= given(Type, Type) [function]
  rule given(_, T) => T

  // What only an agent has: its id, its position and its flags.
  syntax Type ::= personal(Exp, Type, Scope) [function]
  rule personal(_, T, scope(inAgent, _, _)) => T
  rule personal(E, _, scope(_, _, Text)) => #rejectPart(Text, E, "this belongs to one agent, and no agent evaluates it here") [owise]

  // ---- Agreement ----

  syntax Type ::= expect(Type, Exp, Scope) [function] | agreed(Type, Type, Exp, Scope) [function]
  rule expect(T, E, S) => agreed(T, typeOf(E, inside(E, S)), E, S)
  rule agreed(T, U, _, _) => unified(T, U) requires unified(T, U) =/=K mismatch
  rule agreed(T, U, E, scope(_, _, Text))
    => #rejectPart(Text, E, "expected " +String typeName(T) +String ", but this is " +String typeName(U)) [owise]

  // A name or a literal is found by its first occurrence, so the text around it must be small.
  syntax Scope ::= inside(Exp, Scope) [function]
  rule inside(E, S) => S requires isId(E) orBool isValue(E) orBool isFlag(E) orBool E ==K agentid
  rule inside(E, scope(Where, Bound, _)) => scope(Where, Bound, E) [owise]

  syntax Type ::= unified(Type, Type) [function]
  rule unified(T, T) => T [priority(40)]
  rule unified(anything, T) => T
  rule unified(T, anything) => T
  rule unified(List < T >, List < U >) => List < unified(T, U) > requires unified(T, U) =/=K mismatch
  rule unified(_, _) => mismatch [owise]

  syntax Type ::= itemOf(Type) [function]
  rule itemOf(List < T >) => T

  syntax String ::= typeName(Type) [function]
  rule typeName(int) => "int"
  rule typeName(bool) => "bool"
  rule typeName(ItemPosition) => "ItemPosition"
  rule typeName(List < anything >) => "a list"
  rule typeName(List < T >) => "List<" +String typeName(T) +String ">" [owise]
  rule typeName(X:Id) => Id2String(X)

  // ---- Variables and flags ----

  rule typeOf(P:Place, S) => indexed(P, 0, P, S)

  // Checks and counts the indices on the way to the name.
  syntax Type ::= indexed(Place, Int, Place, Scope) [function]
  rule indexed(P:Place [ E:Exp ], N, Whole, S) => given(expect(int, E, S), indexed(P, N +Int 1, Whole, S))
  rule indexed(_:Flag, N, Whole, scope(inInvariant, _, _) #as S) => withIndices(1, N, bool, Whole, S)
  rule indexed(_:Flag, N, Whole, S) => withIndices(0, N, personal(Whole, bool, S), Whole, S) [owise]
  rule indexed(X:Id, N, Whole, scope(_, Bound, _) #as S) => withIndices(0, N, int, Whole, S) requires X in Bound
  rule [[ indexed(X:Id, N, Whole, S) => withIndices(0, N, Enum, Whole, S) ]] <names> ... X |-> memberOf(Enum) ... </names>
  rule [[ indexed(X:Id, N, Whole, scope(Where, _, _) #as S) => withIndices(indices(Kind, IsArray, Where), N, T, Whole, S) ]]
       <names> ... X |-> variable(Kind, T, IsArray) ... </names> requires Where =/=K inParameter
  rule [[ indexed(X:Id, _, _, scope(_, _, Text)) => #rejectPart(Text, X, quoted(X) +String " is a type, not a value") ]]
       <names> ... X |-> enumeration ... </names>
  rule [[ indexed(X:Id, _, _, scope(_, _, Text))
       => #rejectPart(Text, X, quoted(X) +String " is not declared" +String #didYouMean(Id2String(X), texts(keys_list(Names)))) ]]
       <names> Names </names> [owise]

  syntax Int ::= indices(Kind, Bool, Setting) [function]
  rule indices(allreadKind, _, _) => 1
  rule indices(locKind, IsArray, inInvariant) => #if IsArray #then 2 #else 1 #fi
  rule indices(_, IsArray, _) => #if IsArray #then 1 #else 0 #fi [owise]

  syntax Type ::= withIndices(Int, Int, Type, Place, Scope) [function]
  rule withIndices(N, N, T, _, _) => T
  rule withIndices(Wanted, N, _, P, scope(_, _, Text))
    => #rejectPart(Text, P, "this takes " +String #counted(Wanted, "index", "indices") +String " here, not " +String Int2String(N)) [owise]

  syntax List ::= texts(List) [function]
  rule texts(.List) => .List
  rule texts(ListItem(X:Id) Xs) => ListItem(Id2String(X)) texts(Xs)

  // ---- Functions ----

  rule typeOf((F:Id ( Es:Arguments )) #as E, S) => result(F, Es, E, S)

  syntax Type ::= result(Id, Arguments, Exp, Scope) [function]
  rule result(getAgentIndex, .Arguments, E, S) => personal(E, int, S)
  rule result(getPosition, .Arguments, E, S) => personal(E, ItemPosition, S)
  rule result(getNumAgents, .Arguments, _, _) => int
  rule result(getInput, .Arguments, _, scope(Where, _, _)) => List < ItemPosition > requires Where =/=K inParameter
  rule result(getObs, .Arguments, _, scope(Where, _, _)) => List < ItemPosition > requires Where =/=K inParameter
  rule [[ result(getTime, .Arguments, _, _) => int ]] <maxtime> _:Int </maxtime>
  rule [[ result(getTime, .Arguments, E, _) => #reject(E, "there is no clock to read: give a limit with `-c maxtime=...`") ]]
       <maxtime> .K </maxtime>
  rule result(rand, (Most:Exp, .Arguments), _, scope(Where, _, _) #as S) => expect(int, Most, S) requires Where =/=K inInvariant

  rule result(isEmpty, (L:Exp, .Arguments), _, S) => given(expect(List < anything >, L, S), bool)
  rule result(size, (L:Exp, .Arguments), _, S) => given(expect(List < anything >, L, S), int)
  rule result(head, (L:Exp, .Arguments), _, S) => itemOf(expect(List < anything >, L, S))
  rule result(contains, (L:Exp, V:Exp, .Arguments):Arguments, _, S) => given(expect(itemOf(expect(List < anything >, L, S)), V, S), bool)

  rule result(getPosition, (I:Exp, .Arguments), _, scope(inInvariant, _, _) #as S) => given(expect(int, I, S), ItemPosition)
  rule result(hasLock, (I:Exp, .Arguments), _, scope(inInvariant, _, _) #as S) => given(expect(int, I, S), bool)
  rule result(hasExited, (I:Exp, .Arguments), _, scope(inInvariant, _, _) #as S) => given(expect(int, I, S), bool)
  rule result(stuck, .Arguments, _, scope(inInvariant, _, _)) => bool
  rule result(endOfTick, .Arguments, _, scope(inInvariant, _, _)) => bool

  rule result(F, _, E, _) => #reject(E, misuse(F)) [owise]

  // Why a call fits no rule.
  syntax String ::= misuse(Id) [function] | usage(Id) [function]
  rule misuse(F) => #if usage(F) ==String "" #then "there is no function " +String quoted(F)
                    #else quoted(F) +String " cannot be used like this: it is " +String usage(F) #fi
  rule usage(F) => "a function with no arguments"
    requires F ==K getAgentIndex orBool F ==K getNumAgents orBool F ==K getTime orBool F ==K getInput orBool F ==K getObs
  rule usage(getPosition) => "a function with no arguments, or in an invariant with an agent's id"
  rule usage(rand) => "a function of one int, for use outside invariants"
  rule usage(F) => "a function of one list" requires F ==K isEmpty orBool F ==K size orBool F ==K head
  rule usage(contains) => "a function of a list and a value"
  rule usage(F) => "a function of an agent's id, for invariants" requires F ==K hasLock orBool F ==K hasExited
  rule usage(F) => "a function with no arguments, for invariants" requires F ==K stuck orBool F ==K endOfTick
  rule usage(F) => "a statement that takes a list variable and a value" requires F ==K add orBool F ==K remove
  rule usage(doReach) => "a statement that takes a target and a list of obstacles"
  rule usage(exit) => "a statement with no arguments"
  rule usage(_) => "" [owise]
endmodule
