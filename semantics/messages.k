// What a language says to its user: static errors, run-time errors, warnings and output.
//
// A `culprit` is a part of the program as it was parsed. Hand on the very term (bind it with a
// variable or `#as`): one that was rebuilt, a bare token, or any term of a stored state is looked
// up by value, and so stands for its first occurrence.
module MESSAGES
  imports INT
  imports STRING

  // A static error, shown at the culprit's place like a syntax error. karst exits with 2.
  // `#rejectPart` shows the first occurrence of `part`, such as a name, inside `culprit`.
  syntax {Sort} Sort ::= #reject(culprit: KItem, message: String) [function, impure, hook(MESSAGES.reject)]
                       | #rejectPart(culprit: KItem, part: KItem, message: String) [function, impure, hook(MESSAGES.rejectPart)]

  // A run-time error of the program, with or without a place. karst exits with 1.
  syntax {Sort} Sort ::= #fail(message: String) [function, impure, hook(MESSAGES.fail)]
                       | #failAt(culprit: KItem, message: String) [function, impure, hook(MESSAGES.failAt)]

  // A warning. Each distinct message is shown once, even if its step is then discarded.
  syntax K ::= #warn(message: String) [function, impure, hook(MESSAGES.warn)]

  // Text for standard output or standard error, written only in a single run.
  syntax K ::= #print(String) [function, impure, hook(MESSAGES.print)]
             | #printError(String) [function, impure, hook(MESSAGES.printError)]

  // Whether this is a single run, as opposed to a search or a sample of many runs.
  syntax Bool ::= #isSingleRun() [function, impure, hook(MESSAGES.isSingleRun)]

  // Where a part of the program stands and how it was written: 0 or "" if it is no such part.
  syntax Int ::= #lineOf(culprit: KItem) [function, impure, hook(MESSAGES.line)]
  syntax String ::= #fileOf(culprit: KItem) [function, impure, hook(MESSAGES.file)]
                  | #textOf(culprit: KItem) [function, impure, hook(MESSAGES.text)]
endmodule
