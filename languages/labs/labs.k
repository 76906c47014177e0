// LAbS, from "Multi-Agent Systems with Virtual Stigmergy" by De Nicola, Di Stefano and Inverso.
// Table numbers and rule names in these files are the paper's.
requires "syntax.k"         // the files that SLiVER reads
requires "configuration.k"  // the state of a system

// What a system does.
requires "expressions.k"    // Tables 4 to 6
requires "processes.k"      // Table 3
requires "agents.k"         // Tables 7, 15 and 16
requires "stigmergy.k"      // Tables 1 and 8
requires "clocks.k"         // Section 2.5

// From a file to its initial states.
requires "names.k"
requires "behaviours.k"
requires "declarations.k"
requires "initial.k"

// What is asked and shown.
requires "properties.k"
requires "symmetry.k"
requires "display.k"

module LABS
  imports LABS-AGENTS
  imports LABS-STIGMERGY
  imports LABS-DECLARATIONS
  imports LABS-INITIAL
  imports LABS-PROPERTIES
  imports LABS-SYMMETRY
  imports LABS-DISPLAY

  rule <k> S:System Ss:Stigmergies As:Agents check { Ps }
        => S Ss As assume { .Assumptions } check { Ps } </k>

  rule <k> S:System Ss:Stigmergies As:Agents assume { Hs } check { Ps }
        => S ~> Ss ~> As ~> resolveDeferred ~> Hs ~> specify(Ps) ~> findSymmetry ~> populate </k>
endmodule
