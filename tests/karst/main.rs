//! Integration tests. They are one binary, since each further one costs a link.

mod checking;
mod definitions;
mod elaboration;
