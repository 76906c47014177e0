//! What `run`, `search` and `check` do before and after their work.

use std::path::Path;

use super::arguments::Reading;
use super::console;
use crate::model::{Error, Language, LoadOptions, default_cache_folder};
use crate::source::Sources;

impl Reading {
    pub fn options(&self) -> LoadOptions {
        LoadOptions {
            main_module: self.main_module.clone(),
            syntax_module: self.syntax_module.clone(),
            md_selector: self.md_selector.clone(),
            include_folders: self.include.clone(),
            cache: default_cache_folder(),
            ..LoadOptions::default()
        }
    }
}

/// Loads the language that the user named, or else that of the program, and shows its warnings.
pub fn load(
    definition: Option<&Path>,
    program: Option<&Path>,
    options: &LoadOptions,
) -> Result<Language, Error> {
    let language = match (definition, program) {
        (Some(definition), _) => Language::load(definition, options),
        // That the file cannot be read says more than that its extension is unknown.
        (None, Some(program)) => Language::for_program(program, options).map_err(|error| {
            let unreadable = (!program.is_file()).then(|| Sources::default().read(program).err());
            unreadable.flatten().map_or(error, |cause| Error::at(cause, &Sources::default()))
        }),
        (None, None) => Err(Error::plain("give a program, or a definition with --definition")),
    }?;
    console::diagnose(language.warnings(), language.sources());
    Ok(language)
}
