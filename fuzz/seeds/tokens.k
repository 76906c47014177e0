module A [private]
  syntax lexical D = r"[0-9a-f]"
  syntax Hex ::= r"0x{D}+(\\.{D}{1,3})?" [token, prec(2)] | "nan" [token]
  syntax #Layout ::= r"[ \\n]|(;[^\\n]*)"
endmodule
module T imports public A
  syntax Hs ::= NeList{Hex, ""} [overload(hs), terminator-symbol(.hs)]
  rule #token("0x1", "Hex") => nan
  claim nan => nan
endmodule
