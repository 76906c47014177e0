//! Removes K's conveniences, one pass each, until only plain rules are left.

pub mod core;
