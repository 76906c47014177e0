// K's builtin data types, under K's module names. Every start-up reads these files, so operations
// are hooks rather than rules.
requires "kast.k"
requires "domains/bool.k"
requires "domains/int.k"
requires "domains/float.k"
requires "domains/string.k"
requires "domains/collections.k"
requires "domains/array.k"
requires "domains/range-map.k"
requires "domains/bytes.k"
requires "domains/machine-int.k"
requires "domains/io.k"
requires "domains/older.k"

// The literals that most languages want in their programs.
module DOMAINS-SYNTAX
  imports SORT-K
  imports BOOL-SYNTAX
  imports UNSIGNED-INT-SYNTAX
  imports STRING-SYNTAX
  imports ID-SYNTAX
endmodule

// The operations that most languages want in their rules.
module DOMAINS
  imports DOMAINS-SYNTAX
  imports BASIC-K
  imports BOOL
  imports K-EQUAL
  imports INT
  imports STRING
  imports ID
  imports LIST
  imports SET
  imports MAP
  imports K-IO
endmodule

// K keeps its prover's lemmas in these modules. Concrete execution needs none of them.
module BOOL-KORE imports BOOL endmodule
module INT-KORE imports INT endmodule
module INT-SYMBOLIC imports INT endmodule
module INT-SYMBOLIC-KORE imports INT endmodule
module STRING-KORE imports STRING endmodule
module K-EQUAL-KORE imports K-EQUAL endmodule
module MAP-SYMBOLIC imports MAP endmodule
module MAP-KORE-SYMBOLIC imports MAP endmodule
module SET-SYMBOLIC imports SET endmodule
module SET-KORE-SYMBOLIC imports SET endmodule
module ARRAY-KORE imports ARRAY endmodule
module ARRAY-SYMBOLIC imports ARRAY endmodule
module BYTES-KORE imports BYTES endmodule
module BYTES-CONCRETE imports BYTES endmodule
