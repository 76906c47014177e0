//! The language designer's tools: a first language, its tests, explanations and a stepper.

mod cells;
mod changes;
mod matcher;
mod notation;
pub mod scaffold;
pub mod stepper;
pub mod testing;
mod trail;
pub mod watching;
pub mod why;
