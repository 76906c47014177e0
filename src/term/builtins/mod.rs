//! The functions behind K's `hook` attribute, one subject a file.
//!
//! `KEQUAL.ite` and the hooks of `CHOICE` and `MESSAGES` steer evaluation, so they are the
//! machine's own. A definition can put any hook on any production, so each checks its arguments.

/// Defines a file's `hook` function from a table of `"name"(arguments) => result`.
macro_rules! hooks {
    ($call:ident; $($($name:literal)|+ ($($argument:ident),*) => $result:expr,)*) => {
        pub(in crate::term::builtins) fn hook(name: &str) -> Option<$crate::term::builtins::Hook> {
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
mod bytes;
mod float;
mod host;
mod int;
mod io;
mod json;
mod lists;
mod literal;
mod machine_int;
mod maps;
mod range_map;
mod reflection;
mod sets;
mod string;
mod substitution;
#[cfg(test)]
mod tests;

use std::fmt;

pub use host::Host;
pub use literal::{literal, literal_text};
pub use substitution::name_apart;

use super::{Signature, SortId, SymbolId, Term};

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

impl Call<'_> {
    /// The sort of the result.
    fn sort(&self) -> SortId {
        self.signature[self.symbol].sort
    }

    /// The head of a result that is a token or collection. Cells and users' sorts reuse the hooks.
    fn head(&self) -> SymbolId {
        self.signature[self.sort()].value
    }

    fn symbol(&self, label: &str) -> Outcome<SymbolId> {
        let missing = || format!("the result needs `{label}`, which is not imported").into();
        self.signature.find_symbol(label).ok_or_else(missing)
    }

    fn construct<const N: usize>(&self, label: &str, arguments: [Term; N]) -> Outcome {
        Ok(Term::apply(self.symbol(label)?, arguments))
    }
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
        "BUFFER" => string::buffer::hook(name),
        "BYTES" => bytes::hook(name),
        "FLOAT" => float::hook(name),
        "INT" => int::hook(name),
        "IO" => io::hook(name),
        "JSON" => json::hook(name),
        "KEQUAL" => boolean::equality::hook(name),
        "KREFLECTION" => reflection::hook(name),
        "LIST" => lists::hook(name),
        "MAP" => maps::hook(name),
        "MINT" => machine_int::hook(name),
        "RANGEMAP" => range_map::hook(name),
        "SET" => sets::hook(name),
        "STRING" => string::hook(name),
        "SUBSTITUTION" => substitution::hook(name),
        _ => None,
    }
}
