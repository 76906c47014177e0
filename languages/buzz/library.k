// The functions on values, tables and strings, and how natives get their names.
requires "statements.k"

module BUZZ-LIBRARY
  imports BUZZ-STATEMENTS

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

  rule <k> N:Native (Vs:Values) => refusal(N, Vs) ... </k> [priority(205)]

  syntax Exp ::= refusal(Native, Values) [function]
  rule refusal(N, Vs) => error("`" +String spelling(N) +String "` cannot take (" +String #join(types(Vs), ", ") +String ")")

  syntax List ::= types(Values) [function]
  rule types(.Values) => .List
  rule types(V:Value, Vs:Values) => ListItem(typeOf(V)) types(Vs)

  syntax KItem ::= "installLibrary"
  rule <k> installLibrary
        => install(log, type, isnil, isint, isfloat, isstring, istable, isclosure, isuserdata, int, float)
        ~> install(size, clone, foreach, map, filter, reduce)
        ~> install(string.length, string.concat, string.sub, string.tostring, string.toint, string.tofloat) ... </k>

  // ---- Output ----

  syntax Native ::= "log" [token] | "actuator" [token]
  rule <k> log(Vs:Values) => say(#join(allPrinted(Vs, Heap), "")) ~> nil ... </k> <heap> Heap </heap>
  rule <k> actuator(X:String, Vs:Values) => say(X +String "(" +String #join(allPrinted(Vs, Heap), ", ") +String ")") ~> nil ... </k>
       <heap> Heap </heap>

  syntax KItem ::= installActuators(String)
  rule <k> installActuators("") => .K ... </k>
  rule <k> installActuators(Paths)
        => #let Path = replaceAll(before(",", Paths), " ", "") #in define(Path, method(actuator, Path))
        ~> installActuators(after(",", Paths)) ... </k> [owise]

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

  syntax KItem ::= traverseTable(Int, Closure, Purpose)
  rule <k> traverseTable(T, F, P) => traverse(rows(Fields), F, P) ... </k> <heap> ... T |-> Fields:Map ... </heap>

  // ---- Strings ----

  syntax Native ::= "string.length" [token] | "string.concat" [token] | "string.sub" [token]
                  | "string.tostring" [token] | "string.toint" [token] | "string.tofloat" [token]
  rule <k> string.length(S:String) => lengthString(S) ... </k>
  rule <k> string.concat(A:String, B:String) => A +String B ... </k>
  rule <k> string.concat(A:String, B:String, C:Value, Vs:Values) => string.concat(A +String B, C, Vs) ... </k>
  rule <k> string.sub(S:String, From:Int) => string.sub(S, From, lengthString(S)) ... </k>
  rule <k> string.sub(S:String, From:Int, To:Int)
        => #if From <Int 0 orBool From >=Int lengthString(S) orBool To <Int From
           #then nil #else substrString(S, From, minInt(To, lengthString(S))) #fi ... </k>
  rule <k> string.tostring(N:Number) => printed(N, .Map) ... </k>

  // These two read as much of a number as there is, like C's strtol and strtof.
  rule <k> string.toint(S:String) => #let From = skip(S, 0, " \t\n\r\f") #in integerIn(S, From, signedDigits(S, From)) ... </k>
  rule <k> string.tofloat(S:String) => #let From = skip(S, 0, " \t\n\r\f") #in floatIn(S, From, mantissa(S, From)) ... </k>

  syntax Value ::= integerIn(String, from: Int, to: Int) [function] | floatIn(String, from: Int, to: Int) [function]
  rule integerIn(S, From, To) => wrap(String2Int(substrString(S, From, To))) requires hasDigit(S, From, To)
  rule integerIn(_, _, _) => nil [owise]
  rule floatIn(S, From, To) => String2Float(substrString(S, From, exponent(S, To)) +String "f") requires hasDigit(S, From, To)
  rule floatIn(_, _, _) => nil [owise]

  // Each gives the index after what it reads.
  syntax Int ::= skipOne(String, Int, among: String) [function] | skip(String, Int, among: String) [function]
               | signedDigits(String, Int) [function] | mantissa(String, Int) [function] | exponent(String, Int) [function]
  rule skipOne(S, At, Among) => At +Int flag(findChar(S, Among, At) ==Int At)
  rule skip(S, At, Among) => #if skipOne(S, At, Among) >Int At #then skip(S, At +Int 1, Among) #else At #fi
  rule signedDigits(S, At) => skip(S, skipOne(S, At, "+-"), "0123456789")
  rule mantissa(S, At) => skip(S, skipOne(S, signedDigits(S, At), "."), "0123456789")
  rule exponent(S, At) => signedDigits(S, At +Int 1)
    requires skipOne(S, At, "eE") >Int At andBool hasDigit(S, At, signedDigits(S, At +Int 1))
  rule exponent(_, At) => At [owise]

  syntax Bool ::= hasDigit(String, from: Int, to: Int) [function]
  rule hasDigit(S, From, To) => findChar(substrString(S, From, minInt(To, lengthString(S))), "0123456789", 0) >=Int 0
endmodule
