// What the ticks ask of a world. world.k is one, and buzz.k says which is used.
requires "math.k"
requires "neighbors.k"

module BUZZ-WORLD-INTERFACE
  imports BUZZ-MATH
  imports BUZZ-NEIGHBORS

  // A world rewrites each of these to nothing, at the front of <k>.
  syntax KItem ::= "equip"                   // once: defines the functions that every robot has
                 | placeRobots(count: Int)   // once, for the ids below the count
                 | "moveRobots"              // at the start of each tick
                 | "sense"                   // at the start of each robot's turn

  // The others that a robot could hear, each mapped to its `offset`.
  syntax Map ::= inRange(Int) [function]

  // Whether a robot hears one of those in this tick. It may be a choice.
  syntax Bool ::= delivers(sender: Int, receiver: Int) [function, impure]

  // Where traces and plots show a robot.
  syntax List ::= coordinates(Int) [function]
endmodule
