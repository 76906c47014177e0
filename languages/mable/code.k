// The static checks of statements. They turn a body into a sequence of steps, each at its site.
requires "names.k"

module MABLE-CODE
  imports MABLE-NAMES

  // What surrounds a statement: whether `break`, `continue` and `return` have somewhere to go.
  syntax Exits ::= exits(home: Within, forBreak: Exit, forContinue: Exit, forReturn: Exit)
  syntax Exit ::= "#open" | "#none" | "#locked"

  syntax Exits ::= inLoop(Exits) [function]
                 | inSwitch(Exits) [function]
                 | inLock(Exits) [function]
  rule inLoop(exits(In, _, _, R)) => exits(In, #open, #open, R)
  rule inSwitch(exits(In, _, C, R)) => exits(In, #open, C, R)
  rule inLock(exits(In, B, C, R)) => exits(In, barred(B), barred(C), barred(R))

  syntax Exit ::= barred(Exit) [function]
  rule barred(#none) => #none
  rule barred(_) => #locked [owise]

  syntax K ::= leave(Exit, Statement, word: String, around: KItem) [function]
  rule leave(#open, _, _, _) => .K
  rule leave(#none, S, Word, At) => #rejectPart(At, S, #quote(Word) +String " has nowhere to go")
  rule leave(#locked, S, Word, At) => #rejectPart(At, S, #quote(Word) +String " would leave a `lock`")

  syntax Context ::= here(Exits, at: KItem) [function]
  rule here(Xs, At) => setting(home(Xs), false, .Map, At)

  // The number tells apart two steps that read the same.
  syntax Site ::= siteOf(at: KItem, text: String) [function]
  rule siteOf(At, Text) => site(!_:Int, #fileOf(At), #lineOf(At), Text)

  // ---- Sequences. `around` holds the statement, and places one that is a bare keyword. ----

  syntax K ::= sequence(Statements, Exits) [function]
             | code(Statement, Exits, around: KItem) [function]
  rule sequence(.Statements, _) => .K
  rule sequence((S:Statement Ss:Statements) #as At, Xs) => code(S, Xs, At) ~> sequence(Ss, Xs)

  rule code({ Ss:Statements }, Xs, _) => sequence(Ss, Xs)
  rule code(;, _, _) => .K
  rule code(As:Assignment ;, Xs, _) => assignment(As, Xs)
  rule code(break ;, Xs, At) => leave(forBreak(Xs), break ;, "break", At) ~> #break
  rule code(continue ;, Xs, At) => leave(forContinue(Xs), continue ;, "continue", At) ~> #continue

  // ---- Selection ----

  rule code((if G:Guard S1:Statement) #as At, Xs, _) => conditional(G, code(S1, Xs, At), .K, .K, Xs)
  rule code((if G:Guard S1:Statement else S2:Statement) #as At, Xs, _) =>
       #let No = block(code(S2, Xs, At)) #in conditional(G, code(S1, Xs, At), No, No, Xs)
  rule code((if G:Guard S1:Statement unsure S3:Statement) #as At, Xs, _) =>
       conditional(G, code(S1, Xs, At), .K, code(S3, Xs, At), Xs)
  rule code((if G:Guard S1:Statement else S2:Statement unsure S3:Statement) #as At, Xs, _) =>
       conditional(G, code(S1, Xs, At), code(S2, Xs, At), code(S3, Xs, At), Xs)

  syntax K ::= conditional(Guard, K, K, K, Exits) [function]
  rule conditional(T:Test then, Yes, No, Unsure, Xs) => conditional(T, Yes, No, Unsure, Xs)
  rule conditional(T:Test, Yes, No, Unsure, Xs) =>
       at(testSite("if", T), branch(check(tested(T), here(Xs, T)), Yes, No, Unsure))

  syntax Site ::= testSite(keyword: String, Test) [function]
  rule testSite(Word, T) => siteOf(T, Word +String " " +String #textOf(T))

  rule code(switch T:Test { Cs:Cases }, Xs, _) =>
       breakable(at(testSite("switch", T),
                    select(check(tested(T), here(Xs, T)), targets(table(Cs, .Set, inSwitch(Xs))))))

  // Where each case starts, and the code of them all: one falls through into the next.
  syntax Table ::= jumps(targets: Map, all: K)
  syntax Table ::= table(Cases, above: Set, Exits) [function]
                 | labelled(label: KItem, Statements, Cases, above: Set, Exits, at: KItem) [function]
                 | prepend(label: KItem, K, Table) [function]
  rule table(.Cases, _, _) => jumps(.Map, .K)
  rule table(((case E : Ss) #as At) Cs:Cases, Above, Xs) => labelled(constantValue(E, At), Ss, Cs, Above, Xs, At)
  rule table(((default : Ss) #as At) Cs:Cases, Above, Xs) => labelled(#default, Ss, Cs, Above, Xs, At)

  rule labelled(Label, _, _, Above, _, At) => #reject(At, "this case is repeated") requires Label in Above
  rule labelled(Label, Ss, Cs, Above, Xs, _) =>
       prepend(Label, sequence(Ss, Xs), table(Cs, Above SetItem(Label), Xs)) [owise]

  rule prepend(Label, Code, jumps(Targets, Rest)) => jumps(Targets[Label <- block(Code ~> Rest)], Code ~> Rest)

  // ---- Loops ----

  rule code((while T:Test S:Statement) #as At, Xs, _) => breakable(looping(T, round(S, Xs, At), Xs))
  rule code((do S:Statement while T:Test ;) #as At, Xs, _) =>
       #let Round = round(S, Xs, At) #in breakable(Round ~> looping(T, Round, Xs))
  rule code((for (Start ; Es ; Next) S:Statement) #as At, Xs, _) =>
       #let C = check(forTest(Es, At), here(Xs, At)) #in
       breakable(forPart(Start, Xs)
                 ~> at(siteOf(At, "for (; " +String show(C) +String " ;)"),
                       loop(C, round(S, Xs, At) ~> forPart(Next, Xs))))

  syntax KItem ::= breakable(K) [function]
  rule breakable(Code) => block(Code ~> #breakHere)

  syntax KItem ::= round(Statement, Exits, around: KItem) [function]
  rule round(S, Xs, At) => block(code(S, inLoop(Xs), At) ~> #continueHere)

  syntax K ::= looping(Test, KItem, Exits) [function]
  rule looping(T, Round, Xs) => at(testSite("while", T), loop(check(tested(T), here(Xs, T)), Round))

  syntax Expr ::= forTest(Exprs, at: KItem) [function]
  rule forTest(.Exprs, _) => true
  rule forTest((C:Expr, .Exprs), _) => C
  rule forTest(_, At) => #reject(At, "a `for` has one test at most") [owise]

  syntax K ::= forPart(Assignments, Exits) [function]
  rule forPart(.Assignments, _) => .K
  rule forPart((As:Assignment, .Assignments), Xs) => assignment(As, Xs)
  rule forPart(At, _) => #reject(At, "each part of a `for` has one assignment at most") [owise]

  // ---- Locks and returns ----

  rule code((lock (L) S:Statement) #as At, Xs, _) =>
       at(siteOf(At, "lock (" +String show(L) +String ")"),
          acquire(L, code(S, inLock(Xs), At) ~> at(siteOf(At, "end of lock (" +String show(L) +String ")"), release(L))))

  rule code(return ;, Xs, At) =>
       leave(forReturn(Xs), return ;, "return", At) ~> fits(home(Xs), false, return ;, At)
       ~> at(siteOf(At, "return"), return ;)
  rule code((return E ;) #as S, Xs, At) =>
       leave(forReturn(Xs), S, "return", At) ~> fits(home(Xs), true, S, At)
       ~> at(siteOf(S, #textOf(S)), return check(E, here(Xs, S)) ;)

  syntax K ::= fits(Within, givesValue: Bool, Statement, around: KItem) [function]
  rule [[ fits(inFunction(F), true, S, At) => #rejectPart(At, S, quoted(F) +String " is `void`, and returns no value") ]]
       <names> ... F |-> routine(void, _) ... </names>
  rule [[ fits(inFunction(F), false, S, At) => #rejectPart(At, S, quoted(F) +String " must return a value") ]]
       <names> ... F |-> routine(_:Scalar, _) ... </names>
  rule fits(_, _, _, _) => .K [owise]

  // ---- Statements of one step ----

  rule code(S, Xs, _) => at(siteOf(S, #textOf(S)), step(S, here(Xs, S))) [owise]

  syntax K ::= assignment(Assignment, Exits) [function]
  rule assignment(As, Xs) => at(siteOf(As, #textOf(As)), assigning(plain(As), here(Xs, As)))

  syntax Step ::= assigning(Assignment, Context) [function]
  rule assigning(P:Place = E:Expr, Cx) => assignable(P, Cx) = check(E, Cx) ;

  syntax Assignment ::= plain(Assignment) [function]
  rule plain(P += E) => P = P + E
  rule plain(P -= E) => P = P - E
  rule plain(P *= E) => P = P * E
  rule plain(P /= E) => P = P / E
  rule plain(P %= E) => P = P % E
  rule plain(P ++) => P = P + 1
  rule plain(P --) => P = P - 1
  rule plain(As) => As [owise]

  syntax Step ::= step(Statement, Context) [function]
  rule step(await C ;, Cx) => await check(C, Cx) ;
  rule step(assert C ;, Cx) => assert check(C, quoting(Cx)) ;
  rule step(retract C ;, Cx) => retract check(C, quoting(Cx)) ;
  rule step(observe P:Place ;, Cx) => observe anyPlace(P, Cx) ;
  rule step(`observeInBrackets`(P), Cx) => observe anyPlace(P, Cx) ;

  rule step(choose (_, .Exprs) ;, Cx) => #reject(culprit(Cx), "`choose` needs at least one value")
  rule step(choose (P, Es) ;, Cx) => choose (assignable(P, Cx), checkAll(Es, Cx)) ; requires Es =/=K .Exprs

  rule step(print (Format) ;, Cx) => step(print (Format, .Exprs) ;, Cx)
  rule step(print (Format, Es) ;, Cx) => print (Format, checkAll(Es, Cx)) ;
       requires holes(Format, 0, Cx) ==Int count(Es)
  rule step(print (Format, Es) ;, Cx) =>
       #reject(culprit(Cx), "the format has " +String Int2String(holes(Format, 0, Cx)) +String " `%d`, but "
                            +String #counted(count(Es), "value follows it", "values follow it")) [owise]

  rule step(inform J of C ;, Cx) => emit(#pushed, inform, checkAgent(J, Cx), check(C, quoting(Cx)))
  rule step(request J to C ;, Cx) => emit(#pushed, request, checkAgent(J, Cx), check(C, quoting(Cx)))
  rule step(send (P J of C) ;, Cx) =>
       emit(#fetched, checkPerformative(P, Cx), checkAgent(J, Cx), check(C, quoting(Cx)))
  rule step(receive (J:Agent) ;, Cx) => receive (checkAgent(J, Cx)) ;
  rule step(receive (P:Performative J:Agent) ;, Cx) => receive (checkPerformative(P, Cx) checkAgent(J, Cx)) ;
  rule step(receive (P J of C) ;, Cx) =>
       receive (checkPerformative(P, Cx) checkAgent(J, Cx) of check(C, quoting(Cx))) ;

  rule step(F:Id (Es:Exprs) ;, Cx) => calling(F, Es, #nowhere, Cx)
  rule step(P:Place = F:Id (Es:Exprs) ;, Cx) => calling(F, Es, assignable(P, Cx), Cx)

  syntax Step ::= calling(Id, Exprs, Destination, Context) [function]
  rule [[ calling(F, _, _:Place, Cx) => #rejectPart(culprit(Cx), F, quoted(F) +String " is `void`, and gives no value") ]]
       <names> ... F |-> routine(void, _) ... </names> [priority(40)]
  rule [[ calling(F, Es, To, Cx) => call(F, checkAll(Es, Cx), To) ]]
       <names> ... F |-> routine(_, Ps) ... </names> requires size(Ps) ==Int count(Es)
  rule [[ calling(F, Es, _, Cx) =>
          #rejectPart(culprit(Cx), F, quoted(F) +String " takes " +String #counted(size(Ps), "argument", "arguments")
                                      +String ", not " +String Int2String(count(Es))) ]]
       <names> ... F |-> routine(_, Ps) ... </names> requires size(Ps) =/=Int count(Es)
  rule calling(F, _, _, Cx) => #rejectPart(culprit(Cx), F, quoted(F) +String " is not a function") [owise]

  syntax Int ::= count(Exprs) [function]
  rule count(.Exprs) => 0
  rule count(_:Expr, Es:Exprs) => 1 +Int count(Es)

  // How many `%d` a format has, from an index on.
  syntax Int ::= holes(String, from: Int, Context) [function]
               | holesAt(String, percent: Int, Context) [function]
  rule holes(Format, From, Cx) => holesAt(Format, findString(Format, "%", From), Cx)
  rule holesAt(_, I, _) => 0 requires I <Int 0
  rule holesAt(Format, I, Cx) => 1 +Int holes(Format, I +Int 2, Cx)
       requires I >=Int 0 andThenBool findString(Format, "%d", I) ==Int I
  rule holesAt(Format, I, Cx) => holes(Format, I +Int 2, Cx)
       requires I >=Int 0 andThenBool findString(Format, "%%", I) ==Int I
  rule holesAt(_, _, Cx) => #reject(culprit(Cx), "a format knows only `%d` and `%%`") [owise]

  // ---- Recursion ----

  // The functions that some code calls, directly or through others, added to a set.
  syntax Set ::= reached(K, Set) [function]
               | reachedFromCases(List, Set) [function]
  rule reached(.K, Fs) => Fs
  rule reached(block(Code) ~> Rest, Fs) => reached(Code ~> Rest, Fs)
  rule reached(at(_, branch(_, Yes, No, Unsure)) ~> Rest, Fs) =>
       reached(Yes ~> No ~> #if Unsure ==K No #then .K #else Unsure #fi ~> Rest, Fs)
  rule reached(at(_, loop(_, Code)) ~> Rest, Fs) => reached(Code ~> Rest, Fs)
  rule reached(at(_, acquire(_, Code)) ~> Rest, Fs) => reached(Code ~> Rest, Fs)
  rule reached(at(_, select(_, Targets)) ~> Rest, Fs) => reached(Rest, reachedFromCases(values(Targets), Fs))
  rule [[ reached(at(_, call(F, _, _)) ~> Rest, Fs) => reached(Code ~> Rest, Fs SetItem(F)) ]]
       <functions> ... F |-> definition(_, Code) ... </functions> requires notBool F in Fs
  rule reached(_:KItem ~> Rest, Fs) => reached(Rest, Fs) [owise]

  rule reachedFromCases(.List, Fs) => Fs
  rule reachedFromCases(ListItem(Code) Rest:List, Fs) => reachedFromCases(Rest, reached(Code, Fs))
endmodule
