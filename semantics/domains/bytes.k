// Arrays of bytes, indexed from 0. They are values: an update never shows through another copy.
module BYTES-SYNTAX
  imports private STRING-SYNTAX

  syntax Bytes [hook(BYTES.Bytes)]
  syntax Bytes ::= r"b[\\\"]([ !#-\\[\\]-~]|[\\\\]([\\\"\\\\fnrt]|x[0-9a-fA-F]{2}))*[\\\"]" [token]
endmodule

// The encodings are "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE" and "UTF-32BE".
module BYTES-STRING-ENCODE
  imports BYTES-SYNTAX

  syntax Bytes ::= encodeBytes(encoding: String, contents: String) [function, hook(BYTES.encodeBytes)]
  syntax String ::= decodeBytes(encoding: String, contents: Bytes) [function, hook(BYTES.decodeBytes)]
endmodule

module BYTES-HOOKED
  imports BYTES-SYNTAX
  imports BYTES-STRING-ENCODE
  imports MINT-SYNTAX
  imports STRING-SYNTAX

  syntax Bytes ::= ".Bytes"             [function, total, hook(BYTES.empty)]
                 | Bytes "+Bytes" Bytes [function, total, hook(BYTES.concat), right]
                 | reverseBytes(Bytes)  [function, total, hook(BYTES.reverse)]

  syntax Int ::= lengthBytes(Bytes) [function, total, hook(BYTES.length)]
               | Bytes "[" Int "]"  [function, hook(BYTES.get)]

  syntax Bytes ::= substrBytes(Bytes, startIndex: Int, endIndex: Int)       [function, hook(BYTES.substr)]
                 // These three overwrite bytes that are there.
                 | Bytes "[" index: Int "<-" value: Int "]"                 [function, hook(BYTES.update)]
                 | replaceAtBytes(dest: Bytes, index: Int, src: Bytes)      [function, hook(BYTES.replaceAt)]
                 | memsetBytes(dest: Bytes, index: Int, count: Int, v: Int) [function, hook(BYTES.memset)]
                 // These two add `value` until there are at least `length` bytes.
                 | padLeftBytes(Bytes, length: Int, value: Int)             [function, hook(BYTES.padLeft)]
                 | padRightBytes(Bytes, length: Int, value: Int)            [function, hook(BYTES.padRight)]

  syntax Endianness ::= "BE" [symbol(bigEndianBytes)]
                      | "LE" [symbol(littleEndianBytes)]
  syntax Signedness ::= "Signed" [symbol(signedBytes)]
                      | "Unsigned" [symbol(unsignedBytes)]

  // An integer's two's complement: cut or extended to a length, or in as few bytes as hold it.
  syntax Bytes ::= Int2Bytes(length: Int, Int, Endianness) [function, total, hook(BYTES.int2bytes)]
                 | Int2Bytes(Int, Endianness, Signedness)  [function, total, hook(BYTES.int2fewestBytes), symbol(Int2BytesNoLen)]
  syntax Int ::= Bytes2Int(Bytes, Endianness, Signedness)  [function, total, hook(BYTES.bytes2int)]

  syntax Bytes ::= String2Bytes(String) [function, total, hook(BYTES.string2bytes)]
  syntax String ::= Bytes2String(Bytes) [function, total, hook(BYTES.bytes2string)]
                  | Bytes2Hex(Bytes)    [function, total, hook(BYTES.bytes2hex)]

  // The same operations with machine integers.
  syntax {Width} MInt{Width} ::= lengthBytes(Bytes)        [function, total, hook(BYTES.lengthMInt)]
                               | Bytes "[" MInt{Width} "]" [function, hook(BYTES.getMInt)]
  syntax {Width} Bytes ::= substrBytes(Bytes, startIndex: MInt{Width}, endIndex: MInt{Width}) [function, hook(BYTES.substrMInt)]
                         | Bytes "[" index: MInt{Width} "<-" value: MInt{Width} "]"           [function, hook(BYTES.updateMInt)]
                         | replaceAtBytes(dest: Bytes, index: MInt{Width}, src: Bytes)        [function, hook(BYTES.replaceAtMInt)]
                         | padLeftBytes(Bytes, length: MInt{Width}, value: MInt{Width})       [function, hook(BYTES.padLeftMInt)]
                         | padRightBytes(Bytes, length: MInt{Width}, value: MInt{Width})      [function, hook(BYTES.padRightMInt)]
endmodule

module BYTES
  imports BYTES-HOOKED
  imports private INT
endmodule
