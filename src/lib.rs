//! Run, search and model-check languages defined in K.

pub mod source;

pub mod term;

pub mod syntax;

pub mod elaborate;

pub mod machine;

pub mod explore;

pub mod logic;

pub mod reason;

pub mod model;

pub mod report;

mod workbench;

pub mod cli;
