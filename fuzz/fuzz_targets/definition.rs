//! A whole definition: its grammar, tokens, rules and configuration, and their elaboration. Its
//! main module is `T`.

#![no_main]

use std::sync::LazyLock;

use karst::model::{Language, LoadOptions};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FILE.path(), bytes).unwrap();
    let options = LoadOptions { main_module: Some("T".into()), ..LoadOptions::default() };
    match Language::load(FILE.path(), &options) {
        Ok(language) => {
            for warning in language.warnings() {
                warning.render(language.sources(), false);
            }
        }
        Err(error) => _ = error.render(false),
    }
});
