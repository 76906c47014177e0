// The state of an interpreted system, and the model that the declarations fill in.
requires "syntax.k"
requires "text.k"

module ISPL-CONFIGURATION
  imports ISPL-GRAMMAR
  imports BOOL
  imports INT
  imports COLLECTIONS
  imports TEXT

  configuration
    <k> $PGM:Model </k>

    // Each agent's local state: Who |-> (Name |-> Value). Nothing else differs between states.
    <state> .Map </state>

    // The work of one step. Its joint action, Who |-> Name, stays behind to describe it.
    <choices> .K </choices>
    <reactions> .K </reactions>
    <joint group="ghost"> .Map </joint>
    <picked group="ghost"> .Map </picked>         // the part of it in which an agent had a choice

    <model>
      <assigning> MultiAssignment:Assigning </assigning>
      <players> .List </players>                  // the agents, in the file's order
      <obsvars> .List </obsvars>
      <agents>
        <agent multiplicity="*" type="Map">
          <who> Environment:Who </who>
          <variables> .List </variables>          // in the file's order
          <types> .Map </types>                   // Name |-> Domain
          <observes> .List </observes>            // what it sees of the environment's variables
          <actions> .List </actions>
          <protocol> .ProtocolLines </protocol>
          <evolution> .List </evolution>          // EvolutionLines: a step picks one line of each
        </agent>
      </agents>
      <atoms> .Map </atoms>                       // Atom |-> Cond
      <groups> .Map </groups>                     // Name |-> List of Who
      <fairness> .List </fairness>
      <formulae> .List </formulae>
      <requested> $FORMULA:K </requested>         // --formula
    </model>

  // The values that a variable can take.
  syntax Domain ::= "booleans" | integers(Int, Int) | enumeration(List)

  syntax Bool ::= admits(Domain, KItem) [function, total]
  rule admits(booleans, _:Bool) => true
  rule admits(integers(Low, High), I:Int) => Low <=Int I andBool I <=Int High
  rule admits(enumeration(Values), N:Name) => N in Values
  rule admits(_, _) => false [owise]

  syntax Domain ::= domainOf(Who, Name) [function]
  rule [[ domainOf(W, N) => D ]] <who> W </who> <types> ... N |-> D:Domain ... </types>

  // ---- Lists of names, without repeats ----

  syntax List ::= including(List, Names) [function, total]
  rule including(L, .Names) => L
  rule including(L, (N:Name, Ns:Names)) => including(L, Ns) requires N in L
  rule including(L, (N:Name, Ns:Names)) => including(L ListItem(N), Ns) [owise]

  // ---- Text ----

  syntax String ::= spelling(Name) [function, total, hook(STRING.token2string)]

  syntax String ::= text(Who) [function]
  rule text(Environment) => "Environment"
  rule text(N:Name) => spelling(N)

  syntax String ::= quoted(Who) [function]
  rule quoted(W) => #quote(text(W))

  syntax List ::= texts(List) [function]
  rule texts(.List) => .List
  rule texts(ListItem(W:Who) Ws:List) => ListItem(text(W)) texts(Ws)
endmodule
