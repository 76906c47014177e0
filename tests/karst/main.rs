//! Integration tests. They are one binary, since each further one costs a link.

mod bad_input;
mod bundled;
mod buzz;
mod checking;
mod commands;
mod definitions;
mod elaboration;
mod equiv;
mod idioms;
mod ispl;
mod labs;
mod large_searches;
mod lint;
mod mable;
mod manual;
mod older;
mod pccl;
mod pebble;
mod printing;
mod reports;
mod sandbox;
mod sizes;
mod symmetry;
mod workbench;
