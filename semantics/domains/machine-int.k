// Integers of a fixed width, whose arithmetic wraps. A definition declares each width that it
// uses, as `syntax MInt{8}`, and writes its values as `255p8`.
module MINT-SYNTAX
  syntax {Width} MInt{Width} [hook(MINT.MInt)]
  syntax {Width} MInt{Width} ::= r"[\\+\\-]?[0-9]+[pP][0-9]+" [token, prec(2), hook(MINT.literal)]
endmodule

module MINT
  imports MINT-SYNTAX
  imports private BOOL
  imports private INT
  imports private BYTES

  // A value has no sign: `s` marks the operators that read it as signed, and `u` as unsigned.
  // `>>aMInt` shifts the sign bit in, and `>>lMInt` zeros.
  syntax {Width} MInt{Width} ::= "~MInt" MInt{Width}               [function, total, hook(MINT.not)]
                               | "--MInt" MInt{Width}              [function, total, hook(MINT.neg)]
                               > left:
                                 MInt{Width} "^MInt" MInt{Width}   [function, total, hook(MINT.pow)]
                               | MInt{Width} "*MInt" MInt{Width}   [function, total, hook(MINT.mul)]
                               | MInt{Width} "/sMInt" MInt{Width}  [function, hook(MINT.sdiv)]
                               | MInt{Width} "/uMInt" MInt{Width}  [function, hook(MINT.udiv)]
                               | MInt{Width} "%sMInt" MInt{Width}  [function, hook(MINT.srem)]
                               | MInt{Width} "%uMInt" MInt{Width}  [function, hook(MINT.urem)]
                               > left:
                                 MInt{Width} "+MInt" MInt{Width}   [function, total, hook(MINT.add)]
                               | MInt{Width} "-MInt" MInt{Width}   [function, total, hook(MINT.sub)]
                               > left:
                                 MInt{Width} "<<MInt" MInt{Width}  [function, hook(MINT.shl)]
                               | MInt{Width} ">>aMInt" MInt{Width} [function, hook(MINT.ashr)]
                               | MInt{Width} ">>lMInt" MInt{Width} [function, hook(MINT.lshr)]
                               > MInt{Width} "&MInt" MInt{Width}   [function, total, hook(MINT.and), left]
                               > MInt{Width} "xorMInt" MInt{Width} [function, total, hook(MINT.xor), left]
                               > MInt{Width} "|MInt" MInt{Width}   [function, total, hook(MINT.or), left]

  syntax {Width} Bool ::= MInt{Width} "==MInt" MInt{Width}  [function, total, hook(MINT.eq)]
                        | MInt{Width} "=/=MInt" MInt{Width} [function, total, hook(MINT.ne)]
                        | MInt{Width} "<sMInt" MInt{Width}  [function, total, hook(MINT.slt)]
                        | MInt{Width} "<=sMInt" MInt{Width} [function, total, hook(MINT.sle)]
                        | MInt{Width} ">sMInt" MInt{Width}  [function, total, hook(MINT.sgt)]
                        | MInt{Width} ">=sMInt" MInt{Width} [function, total, hook(MINT.sge)]
                        | MInt{Width} "<uMInt" MInt{Width}  [function, total, hook(MINT.ult)]
                        | MInt{Width} "<=uMInt" MInt{Width} [function, total, hook(MINT.ule)]
                        | MInt{Width} ">uMInt" MInt{Width}  [function, total, hook(MINT.ugt)]
                        | MInt{Width} ">=uMInt" MInt{Width} [function, total, hook(MINT.uge)]

  syntax {Width} MInt{Width} ::= sMinMInt(MInt{Width}, MInt{Width}) [function, total, hook(MINT.smin)]
                               | sMaxMInt(MInt{Width}, MInt{Width}) [function, total, hook(MINT.smax)]
                               | uMinMInt(MInt{Width}, MInt{Width}) [function, total, hook(MINT.umin)]
                               | uMaxMInt(MInt{Width}, MInt{Width}) [function, total, hook(MINT.umax)]

  // Conversions. Bytes are big-endian. `roundMInt` widens with zeros.
  syntax {Width} MInt{Width} ::= Int2MInt(Int)       [function, total, hook(MINT.integer)]
                               | Bytes2MInt(Bytes)   [function, total, hook(MINT.bytes2MInt)]
  syntax {Width} Int ::= MInt2Signed(MInt{Width})    [function, total, hook(MINT.svalue)]
                       | MInt2Unsigned(MInt{Width})  [function, total, hook(MINT.uvalue)]
                       | bitwidthMInt(MInt{Width})   [function, total, hook(MINT.bitwidth)]
  syntax {Width} Bytes ::= MInt2Bytes(MInt{Width})   [function, total, hook(MINT.MInt2bytes)]
  syntax {Width1, Width2} MInt{Width1} ::= roundMInt(MInt{Width2})      [function, total, hook(MINT.round)]
                                         | signExtendMInt(MInt{Width2}) [function, total, hook(MINT.sext)]

  // The bounds of a width, and whether an integer lies outside them.
  syntax Int ::= sminMInt(Int) [function, hook(MINT.leastSigned)]
               | smaxMInt(Int) [function, hook(MINT.greatestSigned)]
               | uminMInt(Int) [function, hook(MINT.leastUnsigned)]
               | umaxMInt(Int) [function, hook(MINT.greatestUnsigned)]
  syntax Bool ::= soverflowMInt(width: Int, Int) [function, hook(MINT.overflowsSigned)]
                | uoverflowMInt(width: Int, Int) [function, hook(MINT.overflowsUnsigned)]
endmodule
