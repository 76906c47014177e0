//! The builtins that a module imports without saying so, which depends on the version of K.

use indexmap::IndexMap;

use crate::syntax::outer::Module;

/// The version of K that a definition is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Dialect {
    K7,
    /// The builtins passed on all that they imported, calls with one name were overloads, and sorts
    /// were checked less.
    K5,
    /// Every module imported `DOMAINS` or `DOMAINS-SYNTAX`, productions with the same terminals
    /// were overloads, and a list of a subsort was a subsort of the list.
    K4,
}

#[derive(Clone, Copy)]
pub(super) struct Implied {
    dialect: Dialect,
    has_floats: bool,
    /// Whether `MINT` means K 4's module, whose sort has no width.
    pub has_plain_mint: bool,
}

impl Implied {
    pub fn new(modules: &IndexMap<String, Module>, dialect: Dialect) -> Implied {
        let own = modules.values().filter(|module| !module.is_builtin);
        let mentions = |head: &str, arguments: usize| {
            (own.clone().flat_map(Module::sorts))
                .any(|sort| sort.head == head && sort.arguments.len() == arguments)
        };
        let has_floats = dialect == Dialect::K4 && mentions("Float", 0);
        let has_plain_mint = dialect != Dialect::K7 && !mentions("MInt", 1);
        Implied { dialect, has_floats, has_plain_mint }
    }

    /// The names of the modules that one imports unasked.
    pub fn by(self, module: &Module) -> Vec<&'static str> {
        let is_syntax = module.name.text.ends_with("-SYNTAX");
        let has_terms = !module.sentences.is_empty() || !module.configurations.is_empty();
        let mut names = match self.dialect {
            _ if module.is_builtin => vec![],
            Dialect::K4 if is_syntax => vec!["DOMAINS-SYNTAX"],
            Dialect::K4 => vec!["DOMAINS", "K5-BUILTINS"],
            Dialect::K5 if !is_syntax && has_terms => vec!["K5-BUILTINS"],
            _ => vec![],
        };
        if self.has_floats && !module.is_builtin {
            names.push(if is_syntax { "FLOAT-SYNTAX" } else { "FLOAT" });
        }
        // A cell's initializer takes a map.
        names.extend((!module.configurations.is_empty()).then_some("MAP"));
        names
    }
}
