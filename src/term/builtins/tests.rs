//! The hooks, called by name. Arguments and results are written as K literals.

use std::io::{self, Write};
use std::sync::Arc;

use parking_lot::Mutex;

use super::{Call, HookError, Host, hook, literal, literal_text, name_apart};
use crate::source::Span;
use crate::term::{Item, Signature, SortId, Symbol, SymbolId, SymbolKind, Term, children, list};

struct Bench {
    signature: Signature,
    host: Host,
}

impl Bench {
    fn new() -> Bench {
        Bench {
            signature: Signature::default(),
            host: Host::new(io::empty(), io::sink(), io::sink()),
        }
    }

    fn sort(&mut self, name: &str) -> SortId {
        self.signature.add_sort(name, Span::NOWHERE).unwrap()
    }

    fn declare(&mut self, label: &str, sort: &str, arguments: &[&str]) -> SymbolId {
        let items = arguments.iter().map(|name| Item::NonTerminal(self.sort(name), None)).collect();
        let symbol = Symbol::new(label, self.sort(sort), items, SymbolKind::Constructor);
        self.signature.add_symbol(symbol).unwrap()
    }

    fn value(&mut self, text: &str) -> Term {
        let sort = match text.split_once('p') {
            _ if text.starts_with('"') => SortId::STRING,
            _ if text.starts_with("b\"") => SortId::BYTES,
            _ if text.ends_with("Bytes") => return Term::constant(self.declare(text, "Flag", &[])),
            _ if text.contains(['.', 'N', 'I']) => SortId::FLOAT,
            Some((_, width)) => self.sort(&format!("MInt{{{width}}}")),
            None => SortId::INT,
        };
        literal(&self.signature, sort, text).unwrap()
    }

    fn call(&mut self, name: &str, sort: &str, arguments: &[Term]) -> Result<Term, HookError> {
        let symbol = self.declare(name, sort, &[]);
        let mut call = Call { signature: &self.signature, symbol, host: &mut self.host };
        hook(name).unwrap()(&mut call, &mut arguments.to_vec())
    }

    /// Literals, with the parts of anything else in parentheses.
    fn show(&self, term: &Term) -> String {
        let parts: Vec<String> = children(term).map(|part| self.show(part)).collect();
        match literal_text(&self.signature, term) {
            Some(text) => text,
            None if parts.is_empty() => self.signature[term.head()].label.clone(),
            None => format!("({})", parts.join(" ")),
        }
    }
}

/// Each line is `HOOK arguments = result`, where the result `!` is an error.
fn check(sort: &str, table: &str) {
    let mut bench = Bench::new();
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (call, expected) = line.split_once(" = ").unwrap();
        let mut words = call.split(' ');
        let name = words.next().unwrap();
        let arguments: Vec<Term> = words.map(|word| bench.value(word)).collect();
        let result = bench.call(name, sort, &arguments);
        assert_eq!(result.map_or("!".into(), |term| bench.show(&term)), expected, "{call}");
    }
}

#[test]
fn integers_cross_the_word_boundary_and_refuse_what_is_undefined() {
    check(
        "Int",
        "
        INT.add 4611686018427387903 1 = 4611686018427387904
        INT.mul -4294967296 4294967296 = -18446744073709551616
        INT.tdiv -7 2 = -3
        INT.tmod -7 2 = -1
        INT.ediv -7 -2 = 4
        INT.emod -7 -2 = 1
        INT.emod -18446744073709551617 10 = 3
        INT.tdiv 1 0 = !
        INT.shl 1 64 = 18446744073709551616
        INT.shl 1 1000000000000 = !
        INT.shl 0 100000000000000000000 = 0
        INT.shl 1 -1 = !
        INT.shr -18446744073709551616 100000000000000000000 = -1
        INT.pow 2 1000000000000 = !
        INT.pow -1 1000000000001 = -1
        INT.pow 0 0 = 1
        INT.powmod 3 -1 7 = 5
        INT.powmod 2 -1 4 = !
        INT.log2 1023 = 9
        INT.log2 0 = !
        INT.bitRange -1 4 8 = 255
        INT.signExtendBitRange 240 4 4 = -1
        INT.add 1 = !",
    );
}

#[test]
fn strings_are_searched_and_cut_by_byte() {
    check(
        "String",
        r#"
        STRING.length "é" = 2
        STRING.concat "a\n" "\xff" = "a\n\xff"
        STRING.substr "hello" 1 3 = "el"
        STRING.substr "hello" 3 6 = !
        STRING.find "abcabc" "bc" 2 = 4
        STRING.rfind "abcabc" "bc" 3 = 1
        STRING.findChar "abc" "xc" 0 = 2
        STRING.rfindChar "abc" "x" 9 = -1
        STRING.replace "aaaaa" "aa" "b" 1 = "baaa"
        STRING.replaceAll "aaaaa" "aa" "b" = "bba"
        STRING.string2base "-fF" 16 = -255
        STRING.string2int "1_0" = !
        STRING.base2string 255 2 = "11111111"
        STRING.chr 256 = !
        STRING.floatFormat 0.1f "%f" = "0.100000"
        STRING.floatFormat -1234.5 "x=%012.2e" = "x=-0001.23e+03"
        STRING.floatFormat 0.0001 "%g" = "0.0001""#,
    );
}

#[test]
fn bytes_convert_in_both_orders() {
    check(
        "Bytes",
        r#"
        BYTES.int2bytes 3 -2 bigEndianBytes = b"\xff\xff\xfe"
        BYTES.int2fewestBytes 128 littleEndianBytes signedBytes = b"\x80\x00"
        BYTES.bytes2int b"\xff\x00" bigEndianBytes signedBytes = -256
        BYTES.padLeft b"a" 3 98 = b"bba"
        BYTES.replaceAt b"abc" 2 b"xy" = !
        BYTES.encodeBytes "UTF-16BE" "€" = b" \xac"
        BYTES.decodeBytes "UTF-32LE" b"a\x00\x00\x00" = "a""#,
    );
}

#[test]
fn machine_integers_wrap() {
    check(
        "MInt{8}",
        "
        MINT.add 200p8 100p8 = 44p8
        MINT.sdiv -128p8 -1p8 = 128p8
        MINT.ashr 128p8 2p8 = 224p8
        MINT.shl 1p8 200p8 = 0p8
        MINT.slt 255p8 0p8 = true
        MINT.udiv 1p8 0p8 = !",
    );
    check(
        "MInt{64}",
        "
        MINT.sext 255p8 = 18446744073709551615p64
        MINT.mul -1p64 -1p64 = 1p64
        MINT.svalue -5p64 = -5",
    );
}

/// The constants are the published expansions of e, ln 2, pi, and the sine and cosine of 1.
#[test]
fn floats_round_to_their_format() {
    check(
        "Float",
        "
        FLOAT.add 1.5 2.5 = 0.40000000000000000e1
        FLOAT.add 16777216.0f 1.0f = 0.167772160e8f
        FLOAT.div -1.0 0.0 = -Infinity
        FLOAT.eq NaN NaN = false
        FLOAT.rem 5.0 3.0 = -0.10000000000000000e1
        FLOAT.float2int 2.5 = 2
        FLOAT.min 0.0f -0.0f = -0.000000000e0f
        FLOAT.maxValue 11 5 = 0.65504e5p11x5
        FLOAT.minValue 53 11 = 0.49406564584124654e-323
        FLOAT.add 65504.0p11x5 16.0p11x5 = Infinityp11x5
        FLOAT.floor -0.5p11x5 = -0.10000e1p11x5
        FLOAT.root -27.0 3 = -0.30000000000000000e1
        FLOAT.pow -2.0p11x5 -3.0p11x5 = -0.12500e0p11x5",
    );
    let mut bench = Bench::new();
    for (name, argument, digits) in [
        ("FLOAT.exp", "1.0", "0.27182818284590452353602874713"),
        ("FLOAT.log", "2.0", "0.69314718055994530941723212145"),
        ("FLOAT.acos", "-1.0", "0.31415926535897932384626433832"),
        ("FLOAT.sin", "1.0", "0.84147098480789650665250232163"),
        ("FLOAT.cos", "1.0", "0.54030230586813971740093660744"),
        ("FLOAT.atan", "1.0", "0.78539816339744830961566084581"),
    ] {
        let argument = bench.value(&format!("{argument}p113x15"));
        let result = bench.call(name, "Float", &[argument]).unwrap();
        assert!(bench.show(&result).starts_with(digits), "{name}: {}", bench.show(&result));
    }
}

/// A single beside a double takes the general path, which must agree with the processor.
#[test]
fn general_arithmetic_agrees_with_the_processor() {
    let (mut bench, mut random) = (Bench::new(), fastrand::Rng::with_seed(1));
    for _ in 0..200 {
        let mut draw = || f32::from_bits(random.u32(..0x7f80_0000) | random.u32(..2) << 31);
        let (left, right) = (draw(), draw());
        let arguments = [format!("{left:.60e}f"), format!("{:.60e}", f64::from(right))];
        let arguments = arguments.map(|text| bench.value(&text));
        for (name, expected) in
            [("add", left + right), ("mul", left * right), ("div", left / right)]
        {
            let result = bench.call(&format!("FLOAT.{name}"), "Float", &arguments).unwrap();
            assert_eq!(result.payload(), Some(expected.to_bits().into()), "{left} {name} {right}");
        }
    }
}

#[test]
fn collections_check_their_bounds_and_keys() {
    let mut bench = Bench::new();
    let [zero, one, two] = [0, 1, 2].map(Term::int);
    let numbers = list::collect(SymbolId::LIST, (0..40).map(Term::int));
    let middle = bench.call("LIST.range", "List", &[numbers.clone(), Term::int(37), one.clone()]);
    assert_eq!(bench.show(&middle.unwrap()), "(37 38)");
    let mut get = |index| bench.call("LIST.get", "KItem", &[numbers.clone(), Term::int(index)]);
    assert_eq!([get(-1).ok(), get(40).ok(), get(-41).ok()], [Some(Term::int(39)), None, None]);
    let older = Term::apply(SymbolId::MAP, [zero.clone(), one.clone()]);
    let maps = [older, Term::apply(SymbolId::MAP, [zero, two.clone(), one, two])];
    assert!(bench.call("MAP.concat", "Map", &maps).is_err());
    assert_eq!(bench.call("MAP.updateAll", "Map", &maps), Ok(maps[1].clone()));
    assert_eq!(bench.call("MAP.difference", "Map", &maps), Ok(maps[0].clone()));
}

#[test]
fn range_maps_split_and_merge() {
    let mut bench = Bench::new();
    let range = bench.declare("RangeMap:Range", "Range", &["KItem", "KItem"]);
    bench.declare("_r|->_", "RangeMap", &["Range", "KItem"]);
    let mut map = bench.call("RANGEMAP.unit", "RangeMap", &[]).unwrap();
    for (bounds, value, expected) in [
        ([0, 9], 1, "(((0 9) 1))"),
        ([3, 5], 2, "(((0 3) 1) ((3 5) 2) ((5 9) 1))"),
        ([2, 6], 1, "(((0 9) 1))"),
    ] {
        let arguments = [map, Term::apply(range, bounds.map(Term::int)), Term::int(value)];
        map = bench.call("RANGEMAP.updateRng", "RangeMap", &arguments).unwrap();
        assert_eq!(bench.show(&map), expected);
    }
}

#[test]
fn json_reads_back_and_refuses_the_rest() {
    let mut bench = Bench::new();
    for label in ["JSONnull", "JSONList", "JSONObject", "JSONEntry", "JSONs", ".List{\"JSONs\"}"] {
        bench.declare(label, "JSON", &[]);
    }
    let text = Term::string(r#"{"b":[1.5,null,{}],"a\n":123456789012345678901234567890}"#);
    let value = bench.call("JSON.string2json", "JSON", std::slice::from_ref(&text)).unwrap();
    assert_eq!(bench.call("JSON.json2string", "String", &[value]), Ok(text));
    for bad in ["[1,]", "{1:2}", "01", "[1] 2", ""] {
        assert!(bench.call("JSON.string2json", "JSON", &[Term::string(bad)]).is_err(), "{bad}");
    }
}

#[test]
fn substitution_avoids_capture_at_any_depth() {
    let mut bench = Bench::new();
    let lambda = bench.declare("lambda", "Exp", &["KVar", "Exp"]);
    bench.signature[lambda].attributes.set("binder", "");
    let (pair, sort) = (bench.declare("pair", "Exp", &["Exp", "Exp"]), bench.sort("KVar"));
    let [x, y] = ["x", "y"].map(|name| literal(&bench.signature, sort, name).unwrap());
    let both = Term::apply(pair, [x.clone(), y.clone()]);
    let [under_x, under_y] =
        [&x, &y].map(|bound| Term::apply(lambda, [bound.clone(), both.clone()]));
    let mut substitute =
        |body| bench.call("SUBSTITUTION.substOne", "Exp", &[body, y.clone(), x.clone()]);
    let nest = |leaf: &Term| {
        (0..100_000).fold(leaf.clone(), |inner, _| Term::apply(pair, [inner, y.clone()]))
    };
    assert!(substitute(nest(&x)) == Ok(nest(&y)));
    let result = substitute(Term::apply(pair, [under_y, under_x])).unwrap();
    assert_eq!(bench.show(&name_apart(&bench.signature, &result)), "((y (y0 y)) (x (x y0)))");
}

#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn streams_and_files_go_through_the_host() {
    let (mut bench, output) = (Bench::new(), Captured::default());
    bench.host = Host::new(&b"a"[..], output.clone(), io::sink());
    let [end, missing] =
        ["#EOF", "#ENOENT"].map(|name| Term::constant(bench.declare(name, "IOError", &[])));
    bench.call("IO.write", "K", &[Term::int(1), Term::string("name? ")]).unwrap();
    assert_eq!(bench.call("IO.getc", "IOInt", &[Term::int(0)]), Ok(Term::int(97)));
    assert_eq!(*output.0.lock(), b"name? ");
    assert_eq!(bench.call("IO.getc", "IOInt", &[Term::int(0)]), Ok(end));

    let folder = tempfile::tempdir().unwrap();
    let path = Term::string(folder.path().join("file").to_str().unwrap());
    assert_eq!(bench.call("IO.open", "IOInt", &[path.clone(), Term::string("r")]), Ok(missing));
    let file = bench.call("IO.open", "IOInt", &[path, Term::string("w+")]).unwrap();
    bench.call("IO.write", "K", &[file.clone(), Term::string("hello")]).unwrap();
    bench.call("IO.seek", "K", &[file.clone(), Term::int(3)]).unwrap();
    assert_eq!(bench.call("IO.read", "IOString", &[file, Term::int(9)]), Ok(Term::string("lo")));
}

#[test]
fn a_process_starts_only_when_allowed() {
    let (mut bench, command) = (Bench::new(), [Term::string("echo yes; exit 3")]);
    bench.declare("#systemResult", "KItem", &[]);
    assert!(bench.call("IO.system", "KItem", &command).is_err());
    bench.host.allow_processes = true;
    let result = bench.call("IO.system", "KItem", &command).unwrap();
    assert_eq!(bench.show(&result), r#"(3 "yes\n" "")"#);
}

#[test]
fn kore_spells_labels_and_injections() {
    let mut bench = Bench::new();
    let negation = Term::apply(bench.declare("not_", "Exp", &["Exp"]), [Term::int(1)]);
    let text = bench.call("KREFLECTION.printKORE", "String", &[negation]).unwrap();
    let expected = r#"Lblnot'Unds'{}(inj{SortInt{}, SortExp{}}(\dv{SortInt{}}("1")))"#;
    assert_eq!(text.as_string().unwrap(), expected);
}
