// PCCL, the language for distributed robots of Ghosh and Mitra. Section numbers, cells and rule
// names in these files are the paper's.
requires "syntax.k"         // Section 4.7
requires "configuration.k"  // Section 4.2

// What a system does.
requires "operations.k"
requires "statements.k"
requires "memory.k"
requires "time.k"           // Section 4.4
requires "locks.k"          // Section 4.5
requires "dynamics.k"       // Section 4.6
requires "motion.k"         // the black boxes behind doReach

// From a file to its initial states.
requires "evaluation.k"
requires "types.k"
requires "checks.k"
requires "initial.k"        // Section 4.3

// What is asked and shown.
requires "invariants.k"
requires "display.k"

module PCCL
  imports PCCL-STATEMENTS
  imports PCCL-MEMORY
  imports PCCL-TIME
  imports PCCL-LOCKS
  imports PCCL-DYNAMICS
  imports PCCL-MOTION-MODELS
  imports PCCL-CHECKS
  imports PCCL-INITIAL
  imports PCCL-INVARIANTS
  imports PCCL-DISPLAY

  rule <setup> _:AgentWord :: _:Id Sections:Heading => Sections ~> checkParameters ~> populate </setup>
endmodule
