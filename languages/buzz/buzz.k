// Buzz, after Pinciroli, Lee-Brown and Beltrame. Where its virtual machine differs from the paper,
// these rules follow the machine.
requires "display.k"
requires "world.k"

module BUZZ
  imports BUZZ-DISPLAY
  imports BUZZ-WORLD

  configuration <buzz> <swarm/> <world/> </buzz>
endmodule
