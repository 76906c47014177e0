//! Files, places in them, and the messages that point at those places.

pub mod bundled;
mod decode;
mod diagnostic;
mod files;
mod render;
mod span;

pub use decode::decode;
pub use diagnostic::{Diagnostic, Severity};
pub use files::{SourceFile, Sources};
pub use span::{FileId, Span};
