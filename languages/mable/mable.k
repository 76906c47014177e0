// MABLE (Wooldridge, Fisher, Huget and Parsons, AAMAS 2002). README.md is its manual.
requires "declarations.k"
requires "display.k"

module MABLE
  imports MABLE-DECLARATIONS
  imports MABLE-DISPLAY

  syntax KItem ::= declareAll(Program) | defineAll(Program) | finish(Program) | someAgent(Program) | "useFormula"

  rule [program]:
       <k> P:Program => declareAll(P) ~> someAgent(P) ~> defineAll(P) ~> finish(P) ~> useFormula </k>
       <entries> _ => builtInEntries </entries>

  rule <k> declareAll(.Program) => .K ... </k>
  rule <k> declareAll(T:Top Ts:Program) => declare(T) ~> declareAll(Ts) ... </k>

  rule <k> someAgent(P) => #reject(P, "a program needs at least one agent") ... </k> <cast> .List </cast>
  rule <k> someAgent(_) => .K ... </k> <cast> ListItem(_) ... </cast>

  rule <k> defineAll(.Program) => .K ... </k>
  rule <k> defineAll(T:Top Ts:Program) => define(T) ~> defineAll(Ts) ... </k>

  rule <k> define((claim C ;) #as At) => state("claim" +String Int2String(size(Claims) +Int 1), claimed(C, At)) ... </k>
       <claims> Claims </claims>

  rule <k> finish(.Program) => .K ... </k>
  rule <k> finish(T:Top Ts:Program) => forbidRecursion(T) ~> finish(Ts) ... </k>

  rule <k> useFormula => .K </k> [owise]
  rule <k> useFormula => state("formula", claimed(C, C)) </k>
       <requested> C:Claim => .K </requested> <claims> _ => .List </claims> <watching> _ => false </watching>

  // Work that no rule finishes would pass for a state with no step, and so change verdicts.
  rule <k> _:KItem => #fail("no rule of MABLE applies in the middle of a step") ... </k> [priority(300)]
endmodule
