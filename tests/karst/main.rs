//! Integration tests. They are one binary, since each further one costs a link.

mod annotated;
mod checking;
mod definitions;
mod elaboration;
mod ispl;
mod mable;
