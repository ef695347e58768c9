//! Types and signatures, made at random in both languages: right pairs are silent, and a planted change is found.

#![cfg(target_os = "linux")]

use std::process::Command;

use cc_expr_tests::package::succeed;
use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::TRIPLE;
use fastrand::Rng;
use object::{Object, ObjectSection, ObjectSymbol};

use crate::builds::{report_of, Sample, COMPILES_C};
use crate::crates::findings;

const GROUPS: usize = 60;
const NUMBERS: [(&str, &str); 12] = [
    ("char", "c_char"),
    ("uint8_t", "u8"),
    ("short", "c_short"),
    ("uint16_t", "u16"),
    ("int", "c_int"),
    ("unsigned long", "c_ulong"),
    ("long long", "c_longlong"),
    ("uint64_t", "u64"),
    ("size_t", "usize"),
    ("float", "f32"),
    ("double", "f64"),
    ("_Bool", "bool"),
];
/// In the Rust of one group, what to replace and with what. Each is an error on every target.
const CHANGES: [(&str, &str); 8] = [
    ("pub mark: i16", "pub mark: i64"),
    ("pub ratio: f32", "pub ratio: u32"),
    ("pub inner: *mut u32", "pub inner: *mut u16"),
    ("fn(c_int, *mut c_void) -> c_int", "fn(c_int, *mut c_void)"),
    ("fn(c_int, *mut c_void)", "fn(c_int)"),
    ("last: u32)", "last: u64)"),
    ("last: u32)", "last: u32, more: u32)"),
    ("last: u32)", "last: u32, ...)"),
];

#[derive(Default)]
struct Group {
    c: String,
    rust: String,
    /// What to ask of both compilers: an expression in C, and one in Rust.
    measures: Vec<(String, String)>,
}

fn group(random: &mut Rng, number: usize) -> Group {
    let (mut made, mut types) =
        (Group::default(), Vec::from_iter(NUMBERS.map(|(c, rust)| (c.to_owned(), rust.to_owned()))));
    let last = random.usize(2..7);
    for index in 0..=last {
        let name = format!("G{number}T{index}");
        let pick = |random: &mut Rng| types[random.usize(..types.len()).max(random.usize(..types.len()))].clone();
        let (c, rust) = pick(random);
        match if index == last { 9 } else { random.u8(..9) } {
            0 => {
                made.c += &format!("typedef {c} *{name};\n");
                made.rust += &format!("pub type {name} = Option<core::ptr::NonNull<{rust}>>;\n");
            }
            1 => {
                let high = [3, 300, 70_000][random.usize(..3)];
                made.c += &format!("typedef enum {{ {name}A, {name}B = {high} }} {name};\n");
                made.rust += &format!("#[repr(C)] #[derive(Clone, Copy)] pub enum {name} {{ A, B = {high} }}\n");
            }
            2 => {
                made.c += &format!("typedef {c} (*{name})({c}, void *);\n");
                made.rust += &format!("pub type {name} = Option<unsafe extern \"C\" fn({rust}, *mut u8) -> {rust}>;\n");
            }
            kind => {
                let keyword = if kind == 3 { "union" } else { "struct" };
                let mut fields = Vec::from_iter((0..random.usize(2..6)).map(|field| {
                    let ((c, rust), count) = (pick(random), random.usize(1..12));
                    match count {
                        ..4 => (format!("f{field}"), format!("{c} f{field}[{count}]"), format!("[{rust}; {count}]")),
                        _ => (format!("f{field}"), format!("{c} f{field}"), rust),
                    }
                }));
                if index == last {
                    let callback = "Option<extern \"C\" fn(c_int, *mut c_void) -> c_int>";
                    for (name, c, rust) in [
                        ("mark", "int16_t mark", "i16"),
                        ("ratio", "float ratio", "f32"),
                        ("inner", "uint32_t *inner", "*mut u32"),
                        ("call", "int (*call)(int, void *)", callback),
                    ] {
                        fields.insert(random.usize(..=fields.len()), (name.to_owned(), c.to_owned(), rust.to_owned()));
                    }
                }
                // Rust lets nothing with a stated alignment into a packed type, and only the last has one.
                let (pack, attribute, representation) = match (kind, random.u8(..3)) {
                    (4, _) => ("push, 1", "", "C, packed"),
                    (5, _) => ("push, 2", "", "C, packed(2)"),
                    (9, 0) => ("push", "__attribute__((aligned(32)))", "C, align(32)"),
                    _ => ("push", "", "C"),
                };
                let in_c = String::from_iter(fields.iter().map(|(_, c, _)| format!("{c}; ")));
                made.c += &format!(
                    "#pragma pack({pack})\ntypedef {keyword} {attribute} {{ {in_c}}} {name};\n#pragma pack(pop)\n"
                );
                let in_rust = String::from_iter(fields.iter().map(|(name, _, rust)| format!("pub {name}: {rust}, ")));
                made.rust +=
                    &format!("#[repr({representation})] #[derive(Clone, Copy)] pub {keyword} {name} {{ {in_rust}}}\n");
                made.measures.extend(fields.iter().map(|(field, ..)| {
                    (format!("offsetof({name}, {field})"), format!("core::mem::offset_of!({name}, {field})"))
                }));
            }
        }
        made.measures.push((format!("sizeof({name})"), format!("core::mem::size_of::<{name}>()")));
        made.measures.push((format!("_Alignof({name})"), format!("core::mem::align_of::<{name}>()")));
        types.push((name.clone(), name));
    }
    let ((c, rust), whole) = (&types[random.usize(..types.len() - 1)], format!("G{number}T{last}"));
    made.c += &format!("{c} G{number}F({whole} *whole, {c} part, uint32_t last) {{ return part; }}\n");
    made.rust +=
        &format!("extern \"C\" {{ pub fn G{number}F(whole: *mut {whole}, part: {rust}, last: u32) -> {rust}; }}\n");
    made
}

/// The value of each expression, from the real rustc for the target.
fn by_rustc(rustc: &str, target: &str, rust: &str, expressions: &[&String]) -> Vec<u32> {
    let (folder, items) = (Toolbox::default(), String::from_iter(expressions.iter().map(|it| format!("{it} as u32,"))));
    folder.file("a.rs", format!("{rust}#[no_mangle] pub static ALL: [u32; {}] = [{items}];", expressions.len()));
    succeed(
        Command::new(rustc)
            .args(["a.rs", "--edition=2021", "--crate-type=lib", "--emit=obj", "-Awarnings", "--target", target])
            .current_dir(folder.dir()),
    );
    let bytes = std::fs::read(folder.dir().join("a.o")).unwrap();
    let file = object::File::parse(&*bytes).unwrap();
    let section = file.section_by_index(file.symbol_by_name("ALL").unwrap().section_index().unwrap()).unwrap();
    section
        .data()
        .unwrap()
        .chunks(4)
        .take(expressions.len())
        .map(|word| u32::from_le_bytes(word.try_into().unwrap()))
        .collect()
}

fn agrees(name: &str, target: &str, rustc: &str, seed: u64) {
    const START: &str = "#![no_std]\nuse core::ffi::*;\n";
    let mut random = Rng::with_seed(seed);
    let groups = Vec::from_iter((0..GROUPS).map(|number| group(&mut random, number)));
    let mut rust = START.to_owned() + &String::from_iter(groups.iter().map(|group| &*group.rust));
    let mut c = "#include <stddef.h>\n#include <stdint.h>\n".to_owned()
        + &String::from_iter(groups.iter().map(|group| &*group.c));
    let measures = Vec::from_iter(groups.iter().flat_map(|group| &group.measures));
    let real = by_rustc(rustc, target, &rust, &Vec::from_iter(measures.iter().map(|(_, rust)| rust)));
    // The C compiler proves that its offsets are rustc's, and silence that ours are the C's. Our own sizes and
    // alignments are held against rustc's as constants.
    let mut constants = 0;
    for (index, ((in_c, in_rust), value)) in measures.iter().zip(real).enumerate() {
        c += &format!("_Static_assert({in_c} == {value}, \"\");\n#define M{index} {value}\n");
        if !in_c.starts_with("offsetof") {
            rust += &format!("pub const M{index}: usize = {in_rust};\n");
            constants += 1;
        }
    }
    let sample = Sample::new(name, COMPILES_C, &[("a.c", &c)]).with_rust(&rust);
    let report = report_of(sample.command(&[target]).arg("--bindings"));
    assert!(report["findings"] == serde_json::json!([]) && report["complete"] == true, "{report:#}");
    let tally = &report["builds"][0]["bindings"];
    assert!(tally["compared"] == GROUPS && tally["constants"] == constants, "{tally}");

    let changed = groups
        .iter()
        .enumerate()
        .map(|(number, group)| group.rust.replace(CHANGES[number % 8].0, CHANGES[number % 8].1));
    let report = report_of(
        sample.with_rust(&(START.to_owned() + &String::from_iter(changed))).command(&[target]).arg("--bindings"),
    );
    let errors = Vec::from_iter(findings(&report, "error").iter().map(|error| error["message"].as_str().unwrap()));
    for number in 0..GROUPS {
        let is_about = |error: &&&str| ["T", "F"].iter().any(|kind| error.contains(&format!("`G{number}{kind}")));
        assert_eq!(
            errors.iter().filter(is_about).count(),
            1,
            "{:?} in {}{errors:#?}",
            CHANGES[number % 8],
            groups[number].rust
        );
    }
}

#[test]
fn on_this_machine() {
    agrees("generated-bindings", TRIPLE, "rustc", 1);
}

#[test]
#[ignore = "needs MinGW, GCC for ARM, and the Rust for them that .ci/run installs"]
fn for_mingw_and_a_32_bit_target() {
    for (seed, target) in [(2, "x86_64-pc-windows-gnu"), (3, "thumbv7m-none-eabi")] {
        agrees("generated-bindings-cross", target, &std::env::var("CROSS_RUSTC").unwrap(), seed);
    }
}
