//! The ways in which evaluation ends without a value.

use crate::source::{Diagnostic, Span};
use crate::term::Term;

/// A run-time error.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The cause.
    pub message: String,
    /// Its place in the program or the definition.
    pub span: Span,
    /// The application that has no value, if that is the cause.
    pub call: Option<Term>,
}

/// Why the machine gave no answer.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    /// The language's rules rejected the program, or a rule cannot be run.
    #[error(transparent)]
    Rejected(Box<Diagnostic>),
    /// The program hit a run-time error.
    #[error("{}", .0.message)]
    Error(Box<Failure>),
    /// The stop flag was raised.
    #[error("stopped before the answer")]
    Stopped,
}

/// A fault, or the end of a branch that the rules gave up.
#[derive(Debug)]
pub(super) enum Halt {
    Discarded,
    Fault(Fault),
}

impl Halt {
    #[cold]
    pub fn error(span: Span, message: impl Into<String>, call: Option<Term>) -> Halt {
        Halt::Fault(Fault::Error(Box::new(Failure { message: message.into(), span, call })))
    }

    #[cold]
    pub fn rejected(span: Span, message: impl Into<String>) -> Halt {
        Halt::Fault(Fault::Rejected(Box::new(Diagnostic::error(span, message))))
    }

    /// The fault, where there is no step that could be discarded.
    pub fn into_fault(self) -> Fault {
        match self {
            Halt::Fault(fault) => fault,
            Halt::Discarded => {
                Halt::error(Span::NOWHERE, "only a step can be discarded", None).into_fault()
            }
        }
    }
}
