// Buzz, after Pinciroli, Lee-Brown and Beltrame. Where its virtual machine differs from the paper,
// these rules follow the machine.
requires "properties.k"
requires "world.k"

module BUZZ
  imports BUZZ-PROPERTIES
  imports BUZZ-WORLD

  configuration <buzz> <swarm/> <world/> </buzz>
endmodule
