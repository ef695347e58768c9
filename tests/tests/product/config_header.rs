//! `config_header` writes what the template's own tool would.

use std::fs;
use std::process::Command;

use cc_expr::{cc_build, try_cc_build};
use cc_expr_tests::env;
use cc_expr_tests::package::succeed;
use cc_expr_tests::script::{script, Script};
use cc_expr_tests::tools::Toolbox;

const VALUES: [(&str, &str); 8] = [
    ("ON", "1"),
    ("ZERO", "0"),
    ("OFF", "off"),
    ("EMPTY", ""),
    ("LOST", "z-NOTFOUND"),
    ("TEXT", "\"a b\""),
    ("TYPE", "long *"),
    ("AGAIN", "@ON@"),
];

fn write_header(usual: &str) {
    cc_build!(
        "config_header(env.NAME ?? usual, for pair in split(env.DEFINES, ';') {
            define(split(pair, '=')[0], split(pair, '=')[1])
        }, env.TEMPLATE ?? 'config.h.in')", usual: string
    )
    .emit()
}

fn defines() -> String {
    VALUES.map(|(name, value)| format!("{name}={value}")).join(";")
}

#[track_caller]
fn filled(script: &Script, template: impl AsRef<[u8]>) -> String {
    script.package.file("config.h.in", template);
    script.succeeds(&[("DEFINES", &defines())]);
    String::from_utf8_lossy(&fs::read(script.out_dir.dir().join("config.h")).unwrap()).into_owned()
}

const CMAKES: &str = "/* a@b.c, @ON@ and $5 */\n#cmakedefine ON\n#cmakedefine ZERO 1\n  #  cmakedefine TEXT @TEXT@ /* c */\n\
    #\tcmakedefine OFF\n#cmakedefine EMPTY\n#cmakedefine LOST\n#cmakedefine UNSET @UNSET@\n#cmakedefine01 ON\n\
    # cmakedefine01 ZERO\n#cmakedefine01 UNSET\n#define T ${TYPE}@UNSET@${UNSET}@AGAIN@ \\\n  @@ON@@\n#undef ON\n/* #cmakedefine ON */";
const AUTOCONFS: &str = "/* mail@ON@ ${prefix} */\n#undef ON\n#  undef ZERO\n\t# undef UNSET\n#undef EMPTY /* gone */\n\
    #define TEXT old\n#define KEPT 1\n#undef TYPE\n#undef OFF\n#undef LOST\n#undef AGAIN\n#undef ONE\n/* #undef ON */\n";

#[test]
fn each_kind_of_template_is_filled_in() {
    let script = script(|| write_header("config.h"));
    let cmakes =
        "/* a@b.c, 1 and $5 */\n#define ON\n/* #undef ZERO */\n  #  define TEXT \"a b\" /* c */\n/* #undef OFF */\n\
        /* #undef EMPTY */\n/* #undef LOST */\n/* #undef UNSET */\n#define ON 1\n# define ZERO 0\n#define UNSET 0\n\
        #define T long *@ON@ \\\n  @1@\n#undef ON\n/* #define ON */\n";
    assert_eq!(filled(&script, CMAKES), cmakes);
    let autoconfs = "/* mail@ON@ ${prefix} */\n#define ON 1\n#  define ZERO 0\n/* \t# undef UNSET */\n#define EMPTY \n\
        #define TEXT \"a b\"\n#define KEPT 1\n#define TYPE long *\n#define OFF off\n#define LOST z-NOTFOUND\n\
        #define AGAIN @ON@\n/* #undef ONE */\n/* #undef ON */\n";
    assert_eq!(filled(&script, AUTOCONFS), autoconfs);

    let utf16 = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(format!("\u{feff}{AUTOCONFS}").encode_utf16().flat_map(unit));
    let saved =
        [format!("\u{feff}{}", AUTOCONFS.replace('\n', "\r\n")), AUTOCONFS.replace('\n', "\r")].map(String::into_bytes);
    for template in saved.into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(filled(&script, template), autoconfs);
    }
    filled(&script, b"/* caf\xe9 */\n#undef ON");
    assert_eq!(fs::read(script.out_dir.dir().join("config.h")).unwrap(), b"/* caf\xe9 */\n#define ON 1\n");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn cmake_and_autoconf_write_the_same() {
    let (script, folder) = (script(|| write_header("config.h")), Toolbox::default());
    let run =
        |program: &str, arguments: &[&str]| succeed(Command::new(program).args(arguments).current_dir(folder.dir()));
    let written = || fs::read_to_string(folder.dir().join("config.h")).unwrap();

    let set = VALUES.map(|(name, value)| format!("set({name} [[{value}]])\n")).concat();
    folder
        .file("fill.cmake", format!("cmake_minimum_required(VERSION 3.20)\n{set}configure_file(config.h.in config.h)"));
    folder.file("config.h.in", CMAKES);
    run("cmake", &["-P", "fill.cmake"]);
    assert_eq!(filled(&script, CMAKES), written());

    let set = VALUES.map(|(name, value)| format!("value='{value}'\nAC_DEFINE_UNQUOTED([{name}], [$value])\n")).concat();
    folder.file("configure.ac", format!("AC_INIT\nAC_CONFIG_HEADERS([config.h])\n{set}AC_OUTPUT\n"));
    folder.file("config.h.in", AUTOCONFS);
    run("autoconf", &[]);
    run("sh", &["configure"]);
    assert_eq!(filled(&script, AUTOCONFS), written().split_once('\n').unwrap().1);
}

#[test]
fn the_sources_and_later_probes_include_it_and_it_is_written_only_when_it_changes() {
    let script = script(|| {
        let rules = cc_build!(
            "config_header('lib/config.h', [define('N', env.N), define('TWICE(x)', '(2 * (x))'), have('a.h')])
            compiles('#include <lib/config.h>\\nint a[TWICE(N)];') ? file('a.c')"
        );
        assert!(rules.clang_args().iter().any(|argument| argument.starts_with("-I")));
        rules.compile("a")
    });
    script.package.file("a.c", "#include \"lib/config.h\"\nint a[N * HAVE_A_H];");
    let header = script.out_dir.dir().join("lib/config.h");
    let time = |n| {
        assert!(script.succeeds(&[("N", n), ("CC", "cc")]).contains("rustc-link-lib=static=a"));
        header.metadata().unwrap().modified().unwrap()
    };
    let [first, second, third] = ["1", "1", "2"].map(time);
    assert!(first == second && second != third);
    assert_eq!(fs::read_to_string(header).unwrap(), "#define N 2\n#define TWICE(x) (2 * (x))\n#define HAVE_A_H 1\n");
}

#[test]
fn a_define_that_the_template_lacks_draws_the_nearest_name() {
    let script = script(|| write_header("config.h"));
    script.package.file("config.h.in", "#undef HAVE_STRERROR_R\n");
    let printed = script.succeeds(&[("DEFINES", "HAVE_STERRROR_R=1")]);
    assert!(printed.contains("does not name `HAVE_STERRROR_R`") && printed.contains("did you mean `HAVE_STRERROR_R`?"));
    assert!(printed.lines().any(|line| line.starts_with("cargo:rerun-if-changed=") && line.ends_with("config.h.in")));
}

#[test]
fn bad_input_is_refused_and_nothing_is_written() {
    let script = script(|| write_header("config.h"));
    script.package.file("config.h.in", "#undef A\n");
    script.package.file("binary", b"\0\x01");
    script.package.file("odd.cmake", "#define A $ENV{HOME}\n");
    for (variable, value, cause) in [
        ("TEMPLATE", "missing.in", "cannot read the template `missing.in`"),
        ("TEMPLATE", ".", "not a file"),
        ("TEMPLATE", "binary", "not text"),
        ("TEMPLATE", "odd.cmake", "only CMake can fill in"),
        ("NAME", "../config.h", "within `out_dir`"),
        ("NAME", "/config.h", "within `out_dir`"),
        ("NAME", "a\\..\\..\\b.h", "within `out_dir`"),
        ("NAME", "C:b.h", "within `out_dir`"),
        ("DEFINES", "A=1\n#error", "line break"),
        ("DEFINES", "A=C:\\ ", "ends in a backslash"),
        ("DEFINES", "A=1 /* open", "opens a comment"),
        ("DEFINES", "A=1 */", "closes a comment"),
    ] {
        let error = script.fails(&[("DEFINES", "A=1"), (variable, value)]);
        assert!(error.contains(cause) && error.contains("help: ") && !error.contains("panicked"), "{value}: {error}");
        assert!(script.out_dir.contents().is_empty());
    }
    script.succeeds(&[("DEFINES", "A=\"a/*b\" /* closed */")]);
    let error = try_cc_build!(env("unix=true"), "config_header('a.h', [unix ? link('m')])").unwrap_err();
    assert!(error.to_string().contains("holds only defines"));
}

#[test]
fn a_kind_can_be_named_and_what_is_erased_is_told() {
    let script = script(|| {
        cc_build!(
            "config_header('c.h', [define('A', 2), define('OFF', false), define('SIZEOF_INT', 4), env.LINES ? define('L', 'a\\nb')],
                'c.in', env.KIND ?? '')"
        )
        .emit()
    });
    let run = |kind: &str, template: &str| {
        script.package.file("c.in", template);
        let printed = script.succeeds(&[("KIND", kind), ("LINES", "1")]);
        (fs::read_to_string(script.out_dir.dir().join("c.h")).unwrap(), printed.contains("became empty"))
    };
    for (kind, template, header, is_told) in [
        ("cmake", "@A@ ${B}\n${SIZEOF_INT_CODE}\n @L@\n", "2 \n#define SIZEOF_INT 4\n a\nb\n", true),
        ("cmake_at_only", "@A@ ${B}\n#cmakedefine OFF\n", "2 ${B}\n/* #undef OFF */\n", false),
        ("autoconf_file", "@A@ ${A} @B@\n", "2 ${A} @B@\n", false),
        ("autoconf", "#undef A\n#define B \"@A@\"\n", "#define A 2\n#define B \"@A@\"\n", false),
        (
            "meson",
            "#mesondefine A\n#mesondefine OFF\n#mesondefine B\n@A@\n",
            "#define A 2\n#undef OFF\n/* #undef B */\n2\n",
            false,
        ),
    ] {
        assert_eq!(run(kind, template), (header.to_owned(), is_told), "{kind}");
    }
    assert!(script.fails(&[("KIND", "scons")]).contains("'scons' is no kind of template"));
    script.package.file("c.in", "#define X @L@\n");
    assert!(script.fails(&[("KIND", "cmake"), ("LINES", "1")]).contains("does not stand alone"));
}

#[test]
fn a_check_sees_the_defines_as_the_header_will_have_them() {
    let script = script(|| {
        let library = cc_build!(
            "config_header('c.h', [define('OFF', false), define('BARE', 7), define('N', value_of('1 BARE + 1') ?? 0),
                have(found_declarations(['OFF', 'BARE', 'OWN'], [], define('OWN')))], 'c.in')"
        );
        library.emit();
        println!("{}", library.to_string().replace('\n', ""));
    });
    script.package.file("c.in", "#cmakedefine OFF\n#cmakedefine BARE\n@N@ @HAVE_BARE@ @HAVE_OWN@\n");
    let answer = script.answer(&[]);
    assert!(
        ["'N', '2'", "HAVE_BARE", "HAVE_OWN"].iter().all(|part| answer.contains(part)) && !answer.contains("HAVE_OFF"),
        "{answer}"
    );
}

#[test]
fn a_header_that_is_no_longer_written_goes_and_one_that_is_shadowed_is_told() {
    let script = script(|| cc_build!("env.ON ? config_header('c.h', define('V')); file('lib/a.c')").compile("a"));
    script.package.file("lib/a.c", "#include \"c.h\"\nint a;\n");
    assert!(!script.succeeds(&[("ON", "1")]).contains("a source reads"));
    script.package.file("lib/c.h", "");
    assert!(script.succeeds(&[("ON", "1")]).contains("a source reads"));
    script.succeeds(&[]);
    assert!(!script.out_dir.dir().join("c.h").exists());
}
