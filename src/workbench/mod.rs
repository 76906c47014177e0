//! The language designer's tools: a first language, its tests, explanations and a stepper.

pub mod testing;
