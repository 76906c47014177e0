//! The parsers that need no grammar: encodings, Markdown and its selectors, K's outer syntax, and
//! the formulas of `--formula`.

#![no_main]

use karst::source::{Sources, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(text) = decode(bytes) else { return };
    let mut sources = Sources::default();
    let mut diagnostics = karst::syntax::fuzz_outer(&mut sources, &text);
    diagnostics.extend(karst::model::fuzz_formula(&mut sources, &text));
    for diagnostic in diagnostics {
        diagnostic.render(&sources, false);
    }
});
