// The table `math`.
requires "library.k"

module BUZZ-MATH
  imports BUZZ-LIBRARY

  syntax Float ::= "pi" [macro]
  rule pi => 3.141592653589793

  syntax KItem ::= "installMath"
  rule <k> installMath
        => define("math.pi", single(pi))
        ~> install(math.abs, math.floor, math.ceil, math.round, math.min, math.max)
        ~> install(math.sqrt, math.exp, math.log, math.log2, math.log10)
        ~> install(math.sin, math.cos, math.tan, math.asin, math.acos, math.atan)
        ~> install(math.rng.setseed, math.rng.uniform, math.rng.gaussian, math.rng.exponential) ... </k>

  syntax Native ::= "math.abs" [token] | "math.floor" [token] | "math.ceil" [token] | "math.round" [token]
                  | "math.min" [token] | "math.max" [token]
  rule <k> math.abs(I:Int) => wrap(absInt(I)) ... </k>
  rule <k> math.abs(F:Float) => absFloat(F) ... </k>
  rule <k> math.floor(N:Number) => whole(floorFloat(double(N))) ... </k>
  rule <k> math.ceil(N:Number) => whole(ceilFloat(double(N))) ... </k>
  rule <k> math.round(N:Number) => whole(truncFloat(double(N) +Float #if signFloat(double(N)) #then -0.5 #else 0.5 #fi)) ... </k>
  rule <k> math.min(A:Value, B:Value) => #if B ==K nil orBool (A =/=K nil andBool compare(A, B) <=Int 0) #then A #else B #fi ... </k>
  rule <k> math.max(A:Value, B:Value) => #if compare(A, B) >=Int 0 #then A #else B #fi ... </k>

  syntax Native ::= "math.sqrt" [token] | "math.exp" [token] | "math.log" [token] | "math.log2" [token] | "math.log10" [token]
  rule <k> math.sqrt(N:Number) => sqrtFloat(single(N)) ... </k>
  rule <k> math.exp(N:Number) => expFloat(single(N)) ... </k>
  rule <k> math.log(N:Number) => logFloat(single(N)) ... </k>
  rule <k> math.log2(N:Number) => single(logFloat(double(single(N))) /Float logFloat(2.0)) ... </k>
  rule <k> math.log10(N:Number) => single(logFloat(double(single(N))) /Float logFloat(10.0)) ... </k>

  syntax Native ::= "math.sin" [token] | "math.cos" [token] | "math.tan" [token]
                  | "math.asin" [token] | "math.acos" [token] | "math.atan" [token]
  rule <k> math.sin(N:Number) => sinFloat(single(N)) ... </k>
  rule <k> math.cos(N:Number) => cosFloat(single(N)) ... </k>
  rule <k> math.tan(N:Number) => tanFloat(single(N)) ... </k>
  rule <k> math.asin(N:Number) => asinFloat(single(N)) ... </k>
  rule <k> math.acos(N:Number) => acosFloat(single(N)) ... </k>
  rule <k> math.atan(Y:Number, X:Number) => atan2Float(single(Y), single(X)) ... </k>

  // ---- Random numbers ----

  syntax Native ::= "math.rng.setseed" [token] | "math.rng.uniform" [token]
                  | "math.rng.gaussian" [token] | "math.rng.exponential" [token]
  rule <k> math.rng.setseed(I:Int) => nil ... </k> <seed> _ => scrambled(scrambled(I)) </seed>

  // As in the VM, the upper bound is left out.
  rule <k> math.rng.uniform(.Values) => -2147483648 + below(4294967296) ... </k>
  rule <k> math.rng.uniform(High:Number) => math.rng.uniform(0, High) ... </k>
  rule <k> math.rng.uniform(A:Int, B:Int) => minInt(A, B) + below(maxInt(absInt(B -Int A), 1)) ... </k>
  rule <k> math.rng.uniform(A:Number, B:Number) => A + (single(B) -Float single(A)) * fraction ... </k> [priority(60)]

  // By Box and Muller's transform.
  rule <k> math.rng.gaussian(.Values) => math.rng.gaussian(1, 0) ... </k>
  rule <k> math.rng.gaussian(Deviation:Number) => math.rng.gaussian(Deviation, 0) ... </k>
  rule <k> math.rng.gaussian(Deviation:Number, Mean:Number)
        => Mean + Deviation * math.sqrt(math.rng.exponential(2)) * math.cos(single(2.0 *Float pi) * fraction) ... </k>
  rule <k> math.rng.exponential(Mean:Number) => Mean * (0 - math.log(1 - fraction)) ... </k>

  // From 0 up to, but not including, 1.
  syntax Exp ::= "fraction" [macro]
  rule fraction => below(16777216) / 16777216.0f

  // A robot without a seed draws from karst's. A search then follows each of a few alternatives,
  // and refuses many.
  syntax Exp ::= below(Int)
  rule <k> below(N)
        => #if N <=Int 256 orBool notBool #isSearch() #then #chooseInt(0, N)
           #else error("a search follows only random integers with at most 256 values; call `math.rng.setseed`, or use --runs") #fi ... </k>
       <seed> .K </seed>
  rule <k> below(N) => (S *Int N) >>Int 48 ... </k> <seed> S:Int => scrambled(S) </seed>

  // The linear congruence of POSIX's drand48.
  syntax Int ::= scrambled(Int) [function]
  rule scrambled(S) => (S *Int 25214903917 +Int 11) &Int 281474976710655
endmodule
