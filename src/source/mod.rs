//! Files, places in them, and the messages that point at those places.

mod diagnostic;
mod files;
mod span;

pub use diagnostic::{Diagnostic, Severity};
pub use files::{SourceFile, Sources};
pub use span::{FileId, Span};
