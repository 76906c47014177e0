//! Integration tests. They are one binary, since each further one costs a link.

mod annotated;
mod checking;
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
