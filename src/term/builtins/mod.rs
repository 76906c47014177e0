//! The functions behind K's `hook` attribute, one subject a file.
//!
//! `KEQUAL.ite` and the hooks of `CHOICE` and `MESSAGES` steer evaluation, so they are the
//! machine's own. A definition can put any hook on any production, so each checks its arguments.

/// Defines a file's `hook` function from a table of `"name"(arguments) => result`.
macro_rules! hooks {
    ($call:ident; $($($name:literal)|+ ($($argument:ident),*) => $result:expr,)*) => {
        pub(super) fn hook(name: &str) -> Option<$crate::term::builtins::Hook> {
            match name {
                $($($name)|+ => Some(|$call, arguments| {
                    let _ = &$call;
                    let [$($argument),*] = arguments else {
                        return Err("its hook takes another number of arguments".into());
                    };
                    Ok($result)
                }),)*
                _ => None,
            }
        }
    };
}

mod argument;
mod boolean;
mod host;
mod int;
mod literal;

use std::fmt;

pub use host::Host;
pub use literal::{literal, literal_text};

use super::{Signature, SymbolId, Term};

/// A builtin function. It owns its arguments, and may [take](Term::take) one to update it in
/// place, but leaves them as they were if it fails.
pub type Hook = fn(&mut Call<'_>, &mut [Term]) -> Result<Term, HookError>;

/// What a hook knows besides its arguments.
pub struct Call<'a> {
    /// The definition's sorts and symbols.
    pub signature: &'a Signature,
    /// The symbol that carries the hook.
    pub symbol: SymbolId,
    /// The world outside the definition.
    pub host: &'a mut Host,
}

/// Why a hook has no value for its arguments, such as "division by zero".
// A thin pointer keeps a hook's result in two registers.
#[allow(clippy::box_collection)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HookError(Box<String>);

impl From<String> for HookError {
    #[cold]
    fn from(reason: String) -> HookError {
        HookError(Box::new(reason))
    }
}

impl From<&str> for HookError {
    #[cold]
    fn from(reason: &str) -> HookError {
        reason.to_owned().into()
    }
}

impl fmt::Display for HookError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for HookError {}

type Outcome<T = Term> = Result<T, HookError>;

/// The hook of this name, such as `INT.add`.
pub fn hook(name: &str) -> Option<Hook> {
    let (subject, name) = name.split_once('.')?;
    match subject {
        "BOOL" => boolean::hook(name),
        "INT" => int::hook(name),
        _ => None,
    }
}
