//! A whole definition: its grammar, tokens, rules and configuration, their elaboration, and the
//! first steps that they take. Its main module is `T`.

#![no_main]

mod words;

use std::sync::LazyLock;
use std::time::Duration;

use karst::explore::Limits;
use karst::model::{Error, Inputs, Language, LoadOptions};
use karst::term::builtins::Host;
use tempfile::NamedTempFile;

const WORDS: &str = "=> ~> ... .K .Bag .Map .List .Set _ _X ?X !X HOLE #as #Or #let #in #fun \
    |-> ListItem SetItem K KItem Bag Map List Set Int Bool String Id KResult KLabel 0 -1 \"\" \
    :K :KItem ::Int :>Int syntax rule context configuration requires ensures imports left \
    function macro macro-rec alias anywhere token bracket strict seqstrict hybrid owise heat cool \
    binder assoc comm unit memo impure simplification priority symbol klabel hook format result \
    overload avoid prefer multiplicity stream exit type $PGM $X [function] [macro] [anywhere] \
    [strict] [token] [bracket] [owise] <k> </k> <generatedTop> <generatedCounter>";

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

fn load_and_run() -> Result<(), Error> {
    let options = LoadOptions { main_module: Some("T".into()), ..LoadOptions::default() };
    let language = Language::load(FILE.path(), &options)?;
    for warning in language.warnings() {
        warning.render(language.sources(), false);
    }
    let program = language.program(&Inputs::default());
    let program = program.or_else(|_| language.program(&Inputs::text("1")))?;
    let host = Host::new(&b"1 2"[..], std::io::sink(), std::io::sink());
    let timeout = Some(Duration::from_millis(100));
    let run = program.run(None, host, &Limits { depth: Some(20), timeout, ..Limits::default() })?;
    run.configuration.map(|last| program.printer().clipped(&last));
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FILE.path(), bytes).unwrap();
    if let Err(error) = load_and_run() {
        error.render(false);
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    words::mutate(data, size, most, seed, WORDS)
});
