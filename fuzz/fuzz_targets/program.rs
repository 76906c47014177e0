//! Programs of the bundled languages. An input's first line is its file's extension, and the rest
//! is the program.

#![no_main]

mod words;

use std::sync::LazyLock;

use karst::model::{Language, LoadOptions, Manifest, Source};
use karst::source::decode;
use karst::syntax::print::Lists;
use libfuzzer_sys::Corpus;

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let load = |it: &Manifest| Language::load(&it.name, &LoadOptions::default()).unwrap();
    Manifest::bundled().unwrap().iter().map(load).collect()
});

fn parse(bytes: &[u8]) -> Option<()> {
    let text = decode(bytes)?;
    let (extension, program) = text.split_once('\n')?;
    let reads = |it: &&Language| it.manifest().extensions.iter().any(|own| own == extension);
    let language = LANGUAGES.iter().find(reads)?;
    match language.parse(&Source::Text(program.into())) {
        Ok(tree) => language.program_printer().program(&tree, Lists::Bare),
        Err(error) => error.render(false),
    };
    Some(())
}

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&LANGUAGES); }, |bytes: &[u8]| -> Corpus {
    parse(bytes).map_or(Corpus::Reject, |()| Corpus::Keep)
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    words::mutate(data, size, most, seed, "0 -1 99999999999999999999 1e999 \"\" \"\\x\" ( ) \n \t")
});
