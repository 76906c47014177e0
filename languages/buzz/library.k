// The global functions, and how natives get their names.
requires "calls.k"
requires "copies.k"
requires "traversal.k"

module BUZZ-LIBRARY
  imports BUZZ-CALLS
  imports BUZZ-COPIES
  imports BUZZ-TRAVERSAL

  // ---- Installing ----

  // Sets a global, or with dots in the path a field, making the tables on the way.
  syntax KItem ::= define(path: String, Value) | defineIn(Place, path: String, Value) | makeTable(Place, Exp) [strict(2)]
  rule <k> define(Path, V) => defineIn(toName(before(".", Path)), after(".", Path), V) ... </k>
  rule <k> defineIn(P, "", V) => (P = V):Stmt ... </k>
  rule <k> defineIn(P, Path, V) => makeTable(P, P) ~> defineIn(P . toName(before(".", Path)), after(".", Path), V) ... </k> [owise]
  rule <k> makeTable(_, table(_)) => .K ... </k>
  rule <k> makeTable(P, _:Value) => (P = allocate(.Map)):Stmt ... </k> [owise]

  // Defines each native under its own spelling.
  syntax KItem ::= install(Values)
  rule <k> install(.Values) => .K ... </k>
  rule <k> install(N:Native, Ns) => define(spelling(N), N) ~> install(Ns) ... </k>

  // The fields of an object: each native under the last word of its spelling.
  syntax Map ::= methods(Values, receiver: Value) [function]
  rule methods(.Values, _) => .Map
  rule methods((N:Native, Ns), Receiver) => methods(Ns, Receiver)[methodName(N) <- method(N, Receiver)]

  syntax Name ::= methodName(Native) [function, memo]
  rule methodName(N) => toName(after(".", spelling(N)))

  // What stands before and after the first separator. Without one, all stands before.
  syntax String ::= before(separator: String, String) [function] | after(separator: String, String) [function]
  rule before(C, S) => substrString(S, 0, findChar(S +String C, C, 0))
  rule after(C, S) => substrString(S, minInt(findChar(S +String C, C, 0) +Int 1, lengthString(S)), lengthString(S))

  syntax KItem ::= "installLibrary"
  rule <k> installLibrary
        => install(log, type, isnil, isint, isfloat, isstring, istable, isclosure, isuserdata, int, float)
        ~> install(size, clone, foreach, map, filter, reduce) ... </k>

  // ---- Output ----

  syntax Native ::= "log" [token]
  rule [log]: <k> log(Vs:Values) => say(#join(allPrinted(Vs, Heap), "")) ~> nil ... </k> <heap> Heap </heap>

  syntax KItem ::= say(String)
  rule <k> say(Line) => #print(Line +String "\n") ... </k> <count> 0 </count>
  rule <k> say(Line) => #print("t=" +String Int2String(T) +String " id=" +String Int2String(I) +String ": "
                               +String Line +String "\n") ... </k>
       <count> N </count> <tick> T </tick> <id> I </id>
    requires N >Int 0

  // An actuator of `-c actuators=` only prints its call.
  syntax Native ::= "actuator" [token]
  rule [actuator]:
       <k> actuator(X:String, Vs:Values) => say(X +String "(" +String #join(allPrinted(Vs, Heap), ", ") +String ")") ~> nil ... </k>
       <heap> Heap </heap>

  syntax KItem ::= installActuators(Exps)
  rule <k> installActuators(.Values) => .K ... </k>
  rule <k> installActuators(E:Exp, Es:Exps)
        => define(pathOf(E), method(actuator, pathOf(E))) ~> installActuators(Es) ... </k>

  syntax String ::= pathOf(Exp) [function]
  rule pathOf(X:Name) => spelling(X)
  rule pathOf(R:Ref . X:Name) => pathOf(R) +String "." +String spelling(X)
  rule pathOf(_) => #reject(.List, "`actuators` takes names, such as `goto,debug.print`") [owise]

  // ---- Types ----

  syntax Native ::= "type" [token] | "int" [token] | "float" [token] | "isnil" [token] | "isint" [token] | "isfloat" [token]
                  | "isstring" [token] | "istable" [token] | "isclosure" [token] | "isuserdata" [token]
  rule <k> type(V:Value) => typeOf(V) ... </k>
  rule <k> isnil(V:Value) => flag(V ==K nil) ... </k>
  rule <k> isint(V:Value) => flag(isInt(V)) ... </k>
  rule <k> isfloat(V:Value) => flag(isFloat(V)) ... </k>
  rule <k> isstring(V:Value) => flag(isString(V)) ... </k>
  rule <k> istable(V:Value) => flag(typeOf(V) ==String "table") ... </k>
  rule <k> isclosure(V:Value) => flag(isClosure(V)) ... </k>
  rule <k> isuserdata(_:Value) => 0 ... </k>
  rule <k> int(I:Int) => I ... </k>
  rule <k> int(F:Float) => whole(truncFloat(F)) ... </k>
  rule <k> float(N:Number) => single(N) ... </k>

  // ---- Tables ----

  syntax Native ::= "size" [token] | "clone" [token] | "foreach" [token] | "map" [token] | "filter" [token] | "reduce" [token]
  rule <k> size(table(T)) => size(Fields) ... </k> <heap> ... T |-> Fields:Map ... </heap>
  rule <k> clone(V:Value) => copied(V, false) ... </k>
  rule <k> foreach(table(T), F:Closure) => traverseTable(T, F, visiting) ... </k>
  rule <k> map(table(T), F:Closure) => traverseTable(T, F, mapping(.Map)) ... </k>
  rule <k> filter(table(T), F:Closure) => traverseTable(T, F, filtering(.Map)) ... </k>
  rule <k> reduce(table(T), F:Closure, V:Value) => traverseTable(T, F, folding(V)) ... </k>
endmodule
