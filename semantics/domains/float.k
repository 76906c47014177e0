// Binary floating point, rounded to nearest with ties to even. Each value carries its format: a
// literal is a double, or a single with the suffix `f`, or has P bits of precision and E of
// exponent with the suffix `pPxE`.
module FLOAT-SYNTAX
  syntax Float [hook(FLOAT.Float)]
  syntax Float ::= r"([\\+\\-]?[0-9]+(\\.[0-9]*)?|\\.[0-9]+)([eE][\\+\\-]?[0-9]+)?([dDfF]|[pP][0-9]+[xX][0-9]+)?" [token, prec(1)]
                 | r"([\\+\\-]?Infinity|NaN)([dDfF]|[pP][0-9]+[xX][0-9]+)?" [token, prec(3)]
endmodule

module FLOAT
  imports FLOAT-SYNTAX
  imports private BOOL
  imports private INT-SYNTAX

  // A result has the format of the first operand.
  syntax Float ::= "--Float" Float      [function, total, hook(FLOAT.neg)]
                 > Float "^Float" Float [function, hook(FLOAT.pow), left]
                 > left:
                   Float "*Float" Float [function, hook(FLOAT.mul)]
                 | Float "/Float" Float [function, hook(FLOAT.div)]
                 | Float "%Float" Float [function, hook(FLOAT.rem)]
                 > left:
                   Float "+Float" Float [function, hook(FLOAT.add)]
                 | Float "-Float" Float [function, hook(FLOAT.sub)]

  // As in IEEE 754, the zeros are equal and NaN equals nothing. `==K` compares them as terms.
  syntax Bool ::= Float "==Float" Float  [function, hook(FLOAT.eq), symbol(_==Float_)]
                | Float "=/=Float" Float [function, hook(FLOAT.ne)]
                | Float "<Float" Float   [function, hook(FLOAT.lt)]
                | Float "<=Float" Float  [function, hook(FLOAT.le)]
                | Float ">Float" Float   [function, hook(FLOAT.gt)]
                | Float ">=Float" Float  [function, hook(FLOAT.ge)]

  syntax Float ::= absFloat(Float)          [function, total, hook(FLOAT.abs)]
                 | minFloat(Float, Float)   [function, hook(FLOAT.min)]
                 | maxFloat(Float, Float)   [function, hook(FLOAT.max)]
                 | floorFloat(Float)        [function, total, hook(FLOAT.floor)]
                 | ceilFloat(Float)         [function, total, hook(FLOAT.ceil)]
                 | truncFloat(Float)        [function, total, hook(FLOAT.trunc)]
                 | sqrtFloat(Float)         [function, hook(FLOAT.sqrt)]
                 | rootFloat(Float, Int)    [function, hook(FLOAT.root)]
                 | expFloat(Float)          [function, total, hook(FLOAT.exp)]
                 | logFloat(Float)          [function, hook(FLOAT.log)]
                 | sinFloat(Float)          [function, total, hook(FLOAT.sin)]
                 | cosFloat(Float)          [function, total, hook(FLOAT.cos)]
                 | tanFloat(Float)          [function, hook(FLOAT.tan)]
                 | asinFloat(Float)         [function, hook(FLOAT.asin)]
                 | acosFloat(Float)         [function, hook(FLOAT.acos)]
                 | atanFloat(Float)         [function, total, hook(FLOAT.atan)]
                 | atan2Float(Float, Float) [function, hook(FLOAT.atan2)]

  // The parts of a value. `signFloat` is true if it is negative.
  syntax Bool ::= signFloat(Float)  [function, total, hook(FLOAT.sign)]
                | isNaN(Float)      [function, total, hook(FLOAT.isNaN)]
                | isInfinite(Float) [function, total, hook(FLOAT.isInfinite)]
  syntax Int ::= exponentFloat(Float)     [function, total, hook(FLOAT.exponent)]
               | precisionFloat(Float)    [function, total, hook(FLOAT.precision)]
               | exponentBitsFloat(Float) [function, total, hook(FLOAT.exponentBits)]

  // A single has the format (24, 8) and a double (53, 11).
  syntax Float ::= roundFloat(Float, precision: Int, exponentBits: Int) [function, hook(FLOAT.round)]
                 | Int2Float(Int, precision: Int, exponentBits: Int)    [function, hook(FLOAT.int2float)]
                 | maxValueFloat(precision: Int, exponentBits: Int)     [function, hook(FLOAT.maxValue)]
                 | minValueFloat(precision: Int, exponentBits: Int)     [function, hook(FLOAT.minValue)]

  // The nearest integer.
  syntax Int ::= Float2Int(Float) [function, total, hook(FLOAT.float2int)]
endmodule
