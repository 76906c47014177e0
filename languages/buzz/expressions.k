// Literals and operators. Operands are evaluated from the left, and always all of them.
requires "values.k"

module BUZZ-EXPRESSIONS
  imports BUZZ-VALUES

  // ---- Literals ----

  rule <k> L:LongInteger => literal(L) ... </k>
  rule <k> L:Decimal => literal(L) ... </k>
  rule <k> L:Text => literal(L) ... </k>
  rule <k> signedNumeral(S, N) => signed(S, literal(N)) ... </k>
  rule <k> parenthesised(E) => E ... </k>

  syntax Value ::= literal(KItem) [function, memo]
  rule literal(I:Int) => I
  rule literal(L:LongInteger) => wrap(String2Int(spelling(L)))
  rule literal(D:Decimal) => single(String2Float(spelling(D)))
  rule literal(T:Text) => unescaped(substrString(spelling(T), 1, lengthString(spelling(T)) -Int 1))

  syntax String ::= unescaped(String) [function] | escape(String) [function]
  rule unescaped(S) => S requires findChar(S, "\\", 0) <Int 0
  rule unescaped(S)
    => #let At = findChar(S, "\\", 0) #in
       substrString(S, 0, At) +String escape(substrString(S, At +Int 1, At +Int 2))
         +String unescaped(substrString(S, At +Int 2, lengthString(S))) [owise]
  rule escape("n") => "\n"
  rule escape("t") => "\t"
  rule escape(C) => C [owise]

  // ---- Arithmetic ----

  rule <k> A:Int + B:Int => wrap(A +Int B) ... </k>
  rule <k> A:Int - B:Int => wrap(A -Int B) ... </k>
  rule <k> A:Int * B:Int => wrap(A *Int B) ... </k>
  rule <k> A:Int / B:Int => wrap(A /Int B) ... </k> requires B =/=Int 0
  rule <k> A:Int % B:Int => wrap(A %Int B +Int B *Int flag(A %Int B <Int 0)) ... </k> requires B =/=Int 0
  rule <k> (_:Int / 0 #Or _:Int % 0) => error("division by zero") ... </k>

  // With a float on either side, both are floats.
  rule <k> A:Number + B:Number => single(A) +Float single(B) ... </k> [priority(60)]
  rule <k> A:Number - B:Number => single(A) -Float single(B) ... </k> [priority(60)]
  rule <k> A:Number * B:Number => single(A) *Float single(B) ... </k> [priority(60)]
  rule <k> A:Number / B:Number => single(A) /Float single(B) ... </k> [priority(60)]
  rule <k> A:Number % B:Number => lifted(fmod(single(A), single(B)), single(B)) ... </k> [priority(60)]
  rule <k> A:Number ^ B:Number => single(A) ^Float single(B) ... </k>

  // C's remainder, which has the sign of the dividend.
  syntax Float ::= fmod(Float, Float) [function] | lifted(Float, by: Float) [function]
  rule fmod(A, B) => --Float fmod(--Float A, B) requires A <Float 0.0f
  rule fmod(A, B) => lifted(A %Float B, absFloat(B)) [owise]
  rule lifted(R, By) => #if R <Float 0.0f #then R +Float By #else R #fi

  syntax Number ::= signed(Sign, Value) [function]
  rule signed(+, N:Number) => N
  rule signed(-, I:Int) => wrap(0 -Int I)
  rule signed(-, F:Float) => --Float F

  rule <k> negation(S, N:Number) => signed(S, N) ... </k>

  // ---- Bits. The processor reads five bits of a shift's count ----

  rule <k> A:Int & B:Int => A &Int B ... </k>
  rule <k> A:Int | B:Int => A |Int B ... </k>
  rule <k> A:Int << B:Int => wrap(A <<Int (B &Int 31)) ... </k>
  rule <k> A:Int >> B:Int => A >>Int (B &Int 31) ... </k>
  rule <k> ! A:Int => ~Int A ... </k>

  // These have productions of their own only for the sake of the sign's reach.
  rule <k> signedPower(A, S, B) => A ^ negation(S, B) ... </k>
  rule <k> signedBits(A, O:Bitwise, S, B) => A O negation(S, B) ... </k>
  rule <k> signedShift(A, O:Shift, S, B) => A O negation(S, B) ... </k>
  rule <k> signedComplement(S, B) => -1 - (negation(S, B) | 0) ... </k>

  // ---- Comparison and logic ----

  rule <k> A:Value == B:Value => flag(compare(A, B) ==Int 0) ... </k>
  rule <k> A:Value != B:Value => flag(compare(A, B) =/=Int 0) ... </k>
  rule <k> A:Value < B:Value => flag(compare(A, B) <Int 0) ... </k>
  rule <k> A:Value <= B:Value => flag(compare(A, B) <=Int 0) ... </k>
  rule <k> A:Value > B:Value => flag(compare(A, B) >Int 0) ... </k>
  rule <k> A:Value >= B:Value => flag(compare(A, B) >=Int 0) ... </k>

  rule <k> A:Value and B:Value => flag(isTrue(A) andBool isTrue(B)) ... </k>
  rule <k> A:Value or B:Value => flag(isTrue(A) orBool isTrue(B)) ... </k>
  rule <k> not A:Value => flag(notBool isTrue(A)) ... </k>
endmodule
