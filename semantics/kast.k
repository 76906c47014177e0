// The modules in which K describes its own notation. karst's rule parser has that notation built
// in (variables, `~>`, rewrites, casts, cells, `#fun`, `#Or`), so most of them are empty here and
// exist only to be imported.
module SORT-K
  syntax K [hook(K.K)]
endmodule

module BASIC-K
  imports SORT-K
  imports SORT-BOOL

  syntax KItem [hook(K.KItem)]

  // A configuration variable, such as `$PGM`.
  syntax KConfigVar [token]
endmodule

// Words that K's own notation also uses. A sort of identifiers that is to be written in rules
// takes them in: `syntax Name ::= #LowerId [token]`.
module BUILTIN-ID-TOKENS
  syntax #LowerId ::= r"[a-z][a-zA-Z0-9]*" [token, prec(2)]
  syntax #UpperId ::= r"[A-Z][a-zA-Z0-9]*" [token, prec(2)]
endmodule

// What separates tokens in a module that declares no `#Layout` of its own.
module DEFAULT-LAYOUT
  syntax #Layout ::= r"[ \\t\\r\\n]"
                   | r"//[^\\r\\n]*"
                   | r"/\\*([^\\*]|\\*+[^\\*/])*\\*+/"
endmodule

module DEFAULT-CONFIGURATION
  imports BASIC-K

  configuration <k> $PGM:K </k>
endmodule

// The parser wraps each term of a sort with the `locations` attribute: the term, its file, and the
// line and column of its start and of its end.
module K-LOCATIONS
  imports INT-SYNTAX
  imports STRING-SYNTAX

  syntax {Sort} Sort ::= #location(Sort, String, Int, Int, Int, Int) [symbol(#location), format(%3)]
endmodule

module K-AMBIGUITIES
  syntax {Sort} Sort ::= amb(Sort, Sort) [symbol(amb)]
endmodule

module KAST
  imports BASIC-K
  imports BUILTIN-ID-TOKENS
endmodule

module KSEQ imports KAST endmodule
module KSEQ-SYMBOLIC imports KSEQ endmodule
module KCELLS imports KAST endmodule
module RULE-CELLS imports KCELLS endmodule
module CONFIG-CELLS imports KCELLS endmodule
module K imports KSEQ endmodule
module K-TERM imports KSEQ endmodule
module ML-SYNTAX imports SORT-K endmodule
module REQUIRES-ENSURES imports BASIC-K endmodule

module AUTO-CASTS endmodule
module AUTO-FOLLOW endmodule
module K-BOTTOM-SORT endmodule
module K-SORT-LATTICE endmodule
module K-TOP-SORT endmodule
module KREWRITE endmodule
module KSTRING endmodule
module KVARIABLE-SYNTAX endmodule
module PROGRAM-LISTS endmodule
module RECORD-PRODUCTIONS endmodule
module RULE-LISTS endmodule
module SORT-KBOTT endmodule
module SORT-PREDICATES endmodule
