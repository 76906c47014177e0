// JSON values as terms, and as text.
module JSON-SYNTAX
  imports BOOL-SYNTAX
  imports INT-SYNTAX
  imports FLOAT-SYNTAX
  imports STRING-SYNTAX

  syntax JSON ::= Bool | Int | Float | String
                | "null"           [symbol(JSONnull)]
                | "[" JSONs "]"    [symbol(JSONList)]
                // The members of an object are entries.
                | "{" JSONs "}"    [symbol(JSONObject)]
                | JSONKey ":" JSON [symbol(JSONEntry)]
  syntax JSONKey ::= String
  syntax JSONs ::= List{JSON, ","} [symbol(JSONs)]
endmodule

module JSON
  imports JSON-SYNTAX

  syntax JSON ::= String2JSON(String) [function, hook(JSON.string2json), symbol(String2JSON)]
  syntax String ::= JSON2String(JSON) [function, hook(JSON.json2string), symbol(JSON2String)]
endmodule
