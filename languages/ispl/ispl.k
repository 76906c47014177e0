// ISPL, the input language of the MCMAS model checker. README.md is its manual.
requires "initial.k"
requires "display.k"

module ISPL
  imports ISPL-INITIAL-STATES
  imports ISPL-DISPLAY

  rule <k> Semantics = How ; S:System => S ... </k> <assigning> _ => spelledOut(How) </assigning>

  syntax Assigning ::= spelledOut(Assigning) [function]
  rule spelledOut(MA) => MultiAssignment
  rule spelledOut(SA) => SingleAssignment
  rule spelledOut(How) => How [owise]

  // The initial states come last: there may be none, and the formulae are checked even then.
  syntax KItem ::= initStates(Cond)
  rule [system]:
       <k> Ss:AgentSections Evaluation Ps end Evaluation InitStates C ; end InitStates Rest:FromGroups
        => declare(Ss) ~> someAgent(Ss) ~> define(Ss) ~> evaluation(Ps) ~> Rest ~> initStates(C) </k>
  rule <k> initStates(C) => initially check(C, global) </k>

  syntax K ::= someAgent(AgentSections) [function]
  rule someAgent(((Agent Environment _:SharedSections _:Body end Agent) #as At) .AgentSections) =>
       #rejectPart(At, Environment, "a model needs an agent besides `Environment`")
  rule someAgent(_) => .K [owise]

  // Work that no rule finishes would pass for a deadlock, and so change verdicts.
  rule <k> _:KItem => #fail("no rule of ISPL applies in the middle of a step") ... </k> [priority(300)]
endmodule
