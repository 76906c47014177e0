//! Integration tests. They are one binary, since each further one costs a link.

mod annotated;
mod checking;
mod bad_input;
mod commands;
mod definitions;
mod elaboration;
mod ispl;
mod mable;
mod bundled;
mod definitions;
mod elaboration;
mod labs;
mod pccl;
mod pebble;
mod printing;
mod reports;
mod sandbox;
