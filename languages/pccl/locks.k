// The one lock behind every `atomic` block, granted in the order of the requests: Section 4.5.
requires "configuration.k"

module PCCL-LOCKS
  imports PCCL-CONFIGURATION

  syntax KItem ::= "atomicEnd"

  rule <k> Atomic : B => atomic : B ... </k>

  rule [lock-request]:
    <k> atomic : _ ~> (.K => atomicEnd) ... </k> <id> Me </id> <lockState> idle => request </lockState>
    <lockQueue> ... .List => ListItem(Me) </lockQueue>
    <journal> _ => ListItem(moved(Me, "lock-request")) </journal>
    [group(transition)]

  // Waiting raises the counter, so that time can pass before the lock is granted.
  rule [atomic-wait]:
    <id> Me </id> <lockState> request </lockState> <counter> N => N +Int 1 </counter>
    <lockQueue> ListItem(First:Int) ... </lockQueue>
    <counterMap> ... Me |-> (_ => N +Int 1) ... </counterMap> <n0> N0 </n0>
    <journal> _ => ListItem(moved(Me, "atomic-wait")) </journal>
    requires Me =/=Int First andBool N <Int N0
    [group(transition)]

  rule [atomic-execution]:
    <k> atomic : B => B ... </k> <id> Me </id> <lockState> request => lock </lockState>
    <lockQueue> ListItem(Me) ... </lockQueue>
    <journal> _ => ListItem(moved(Me, "atomic-execution")) </journal>
    [group(transition)]

  rule [lock-release]:
    <k> atomicEnd => .K ... </k> <id> Me </id> <lockState> lock => idle </lockState>
    <lockQueue> ListItem(Me) => .List ... </lockQueue>
    <journal> _ => ListItem(moved(Me, "lock-release")) </journal>
    [group(transition)]

  // An agent gives the lock back before it exits.
  rule <k> exit(.Arguments); ~> _ => atomicEnd ~> exit(.Arguments); </k> <lockState> lock </lockState>
endmodule
