// Checks the `-c` names that reach a language as a map, and suggests what a misspelt name meant.
requires "messages.k"

module PARAMETERS
  imports BOOL
  imports INT
  imports LIST
  imports MAP
  imports STRING
  imports private K-EQUAL
  imports private MESSAGES

  // Rejects the program unless each key of `given` is among the Strings in `known`.
  syntax K ::= #rejectUnknownParameters(given: Map, known: List) [function, impure]
  rule #rejectUnknownParameters(Given, Known) => #rejectUnknownNames(keys_list(Given), Known)

  // The end of a message: "; did you mean `x`?" with the nearest known String, or "" if none is near.
  syntax String ::= #didYouMean(name: String, known: List) [function]
  rule #didYouMean(Name, Known) => #nearestName(Name, Known, minInt(lengthString(Name) /Int 3 +Int 2, lengthString(Name)), "")

  syntax K ::= #rejectUnknownNames(List, List) [function, impure]
  rule #rejectUnknownNames(.List, _) => .K
  rule #rejectUnknownNames(ListItem(Name:String) Names, Known) => #rejectUnknownNames(Names, Known)
    requires Name in Known
  rule #rejectUnknownNames(ListItem(Name:String) _, Known)
    => #reject(.List, "unknown parameter `" +String Name +String "`" +String #didYouMean(Name, Known))
    requires notBool (Name in Known)

  // `best` is the suggestion so far, and only a name nearer than `distance` replaces it.
  syntax String ::= #nearestName(String, List, distance: Int, best: String) [function]
  rule #nearestName(_, .List, _, Best) => Best
  rule #nearestName(Name, ListItem(Other:String) Others, Distance, _)
    => #nearestName(Name, Others, #editDistance(Name, Other), "; did you mean `" +String Other +String "`?")
    requires #editDistance(Name, Other) <Int Distance
  rule #nearestName(Name, ListItem(_) Others, Distance, Best) => #nearestName(Name, Others, Distance, Best) [owise]

  // Levenshtein's distance, and that between the first I and the first J characters.
  syntax Int ::= #editDistance(String, String) [function]
               | #prefixDistance(String, Int, String, Int) [function, memo]
  rule #editDistance(A, B) => #prefixDistance(A, lengthString(A), B, lengthString(B))
  rule #prefixDistance(_, I, _, J) => I +Int J requires I ==Int 0 orBool J ==Int 0
  rule #prefixDistance(A, I, B, J)
    => minInt(minInt(#prefixDistance(A, I -Int 1, B, J), #prefixDistance(A, I, B, J -Int 1)) +Int 1,
              #prefixDistance(A, I -Int 1, B, J -Int 1)
                +Int #if substrString(A, I -Int 1, I) ==String substrString(B, J -Int 1, J) #then 0 #else 1 #fi)
    requires I >Int 0 andBool J >Int 0
endmodule
