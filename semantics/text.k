// Small helpers for the text of messages, traces and output.
module TEXT
  imports INT
  imports LIST
  imports STRING
  imports private K-EQUAL

  // The Strings of a list, with the separator between them.
  syntax String ::= #join(List, String) [function]
  rule #join(.List, _) => ""
  rule #join(ListItem(First:String) Rest, Separator) => #joinOnto(First, Rest, Separator)

  syntax String ::= #joinOnto(String, List, String) [function]
  rule #joinOnto(Text, .List, _) => Text
  rule #joinOnto(Text, ListItem(Next:String) Rest, Separator) => #joinOnto(Text +String Separator +String Next, Rest, Separator)

  // A number with the singular or the plural: "1 index", "2 indices".
  syntax String ::= #counted(Int, String, String) [function]
  rule #counted(N, One, Many) => Int2String(N) +String " " +String #if N ==Int 1 #then One #else Many #fi

  // Text with each run of blanks and line ends made one blank.
  syntax String ::= #oneLine(String) [function] | #singleBlanks(String) [function]
  rule #oneLine(Text) => #singleBlanks(replaceAll(replaceAll(replaceAll(Text, "\r", " "), "\n", " "), "\t", " "))
  rule #singleBlanks(Text) => #if findString(Text, "  ", 0) <Int 0 #then Text #else #singleBlanks(replaceAll(Text, "  ", " ")) #fi

  // A name as an error message shows it.
  syntax String ::= #quote(String) [function, total]
  rule #quote(Name) => "`" +String Name +String "`"
endmodule
