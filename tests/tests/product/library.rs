//! `cc_build!`: what its rules mean, and what `compile` runs and tells Cargo.

use cc_expr::{cc_args, cc_build, evaluate, try_cc_args, try_cc_build, Env};
use cc_expr_detect::private;
use cc_expr_lang::{compile, setting, Goal, Options, Text};
use cc_expr_tests::script::{given, script};
use cc_expr_tests::tools::{compiler, Toolbox};
use cc_expr_tests::{env, lints};

const FACTS: &str = "gcc=12.2.0 target.os=linux target.arch=x86_64 feature=simd supports=-mavx2 out_dir=/out \
    exists=src/a.c exists=src/main.c exists=src/x/b.c env.ON=Yes env.OFF=OFF env.LIB_linux=z env.BREAK='a\nb' host.os=macos";

fn interpreted(rules: &str, env: &Env) -> Result<String, String> {
    let options = Options { goal: Goal::Build, ..Options::default() };
    let program = compile(Text::Inline(rules.to_owned()), options).map_err(|errors| errors[0].to_string())?;
    let rules = |env: &Env| Ok(cc_expr_lang::interpret(&program, &cc_expr_detect::Reader(env))?.to_settings());
    let settings = private::settings(env, program.is_cpp, &rules).map_err(|error| error.to_string())?;
    Ok(setting::lines(&settings).join("; "))
}

/// What the rules give, which must be the same from the macro and from the interpreter.
macro_rules! outcome {
    ($env:expr, $rules:literal) => {{
        let by_macro =
            try_cc_build!($env, $rules).map(|library| Vec::from_iter(library.to_string().lines()).join("; "));
        let by_macro = by_macro.map_err(|error| error.to_string());
        assert_eq!(by_macro, interpreted($rules, &$env));
        by_macro
    }};
}

#[test]
fn settings_work_wherever_flags_do() {
    let env = env(FACTS);
    assert_eq!(
        outcome!(
            env,
            "std('c11'); file(glob('src/**/*.c') - ['src/main.c']); unix ? { '-Wall'; link(['m', 'static=z']) }"
        )
        .unwrap(),
        "std('c11'); file('src/a.c'); file('src/x/b.c'); -Wall; link('m'); link('static=z')"
    );
    assert_eq!(
        outcome!(env, "for (k, v) in {A: unix, B: windows, C: 4, D: gcc} { define(k, v) }; define('F(x)', '')")
            .unwrap(),
        "define('A', '1'); define('B', '0'); define('C', '4'); define('D', '12.2.0'); define('F(x)', '')"
    );
    assert_eq!(
        outcome!(env, "let simd = |name, flags| supports(flags) ? [file(out_dir / name, flags), cfg('fast', target.arch)]
            {on: simd('k.c', ['-mavx2']), off: simd('no.c', '-mno')}.on; for f in glob('src/*.c') { f != 'src/a.c' ? [f, include(f)] }").unwrap(),
        "file('/out/k.c', '-mavx2'); cfg('fast', 'x86_64'); src/main.c; include('src/main.c')"
    );
}

#[test]
fn more_to_read() {
    let rules = "enabled(env.ON) && !enabled(env.OFF) && !enabled(env.UNSET) ? 'on'; env[f'LIB_{target.os}']; env['NO'] ?? host.os
        target.cpu ?? 'generic'; exists('src/x') && !exists('src/x/b') ? 'there'";
    assert_eq!(evaluate(rules, &env(FACTS)).unwrap(), ["on", "z", "macos", "generic", "there"]);
    assert_eq!(
        cc_args!(env(FACTS), "env[f'LIB_{target.os}'] ?? []; target.cpu ? target.cpu; enabled(env.ON) ? host.os"),
        ["z", "macos"]
    );
    assert_eq!(lints("target.cpu ? 'a' : 'b'"), [""; 0]);

    let script = script(|| print!("{:?}", cc_args!("target.cpu; host.os; host.triple; host.arch")));
    let host = [std::env::consts::OS, cc_expr_tests::TRIPLE, std::env::consts::ARCH];
    let flags = ("CARGO_ENCODED_RUSTFLAGS", "-Ctarget-cpu=old\x1f-C\x1ftarget-cpu=znver3");
    assert_eq!(
        script.succeeds(&[flags, ("TARGET", "wasm32-wasip1")]),
        format!("{:?}", [&["znver3"], &host[..]].concat())
    );
}

#[test]
fn bad_input_gets_an_error_that_shows_its_rule() {
    let env = env(FACTS);
    for (error, cause, rule) in [
        (outcome!(env, "file(glob('lib/*.c'))"), "no file matches 'lib/*.c'", "glob('lib/*.c')"),
        (outcome!(env, "file(glob('src/**.c'))"), "is not a pattern", "glob("),
        (outcome!(env, "unix ? define('A=1')"), "it is no identifier", "define('A=1')"),
        (outcome!(env, "cfg(f'has-{target.os}')"), "it is no identifier", "cfg("),
        (outcome!(env, "unix ? metadata('rustc-cfg', 'x')"), "as an instruction", "metadata("),
        (outcome!(env, "rustc_env('A', env.BREAK)"), "line break", "rustc_env("),
        (outcome!(env, "link(env.BREAK)"), "line break", "link("),
        (outcome!(env, "link_search(env.BREAK)"), "line break", "link_search("),
        (outcome!(env, "link_arg(env.BREAK)"), "line break", "link_arg("),
        (outcome!(env, "include(env.UNSET)"), "`env.UNSET` is absent", "include("),
        (outcome!(env, "cpp(); unix ? '\\x00bfile'"), "zero byte", "x00"),
        (interpreted("upper(cpp())", &env), "takes a string, but this is a setting", "upper("),
        (interpreted("file()", &env), "write `file(paths, flags)`", "file()"),
        (
            evaluate("unix ? link('m')", &env).map(|_| String::new()).map_err(|error| error.to_string()),
            "`cc_build!`",
            "link(",
        ),
    ] {
        let error = error.unwrap_err();
        assert!(error.contains(cause) && error.contains(rule) && error.contains('^'), "{error}");
    }
}

#[test]
fn a_probe_before_the_language_draws_a_warning() {
    for rules in
        ["supported('-Wall'); cpp()", "unix ? supported('-g'); windows ? std('c++17')", "supports('-g') ? cpp()"]
    {
        assert_eq!(lints(rules), ["early_probe"], "{rules}");
    }
    for rules in
        ["cpp(); supported('-g'); std('c++17')", "unix ? supported('-g') : cpp()", "supported('-g'); std('c11')"]
    {
        assert_eq!(lints(rules), [""; 0], "{rules}");
    }
}

#[test]
fn a_probe_sees_the_rules_before_it_and_no_others() {
    macro_rules! ends_with_yes {
        ($($rules:literal,)*) => {$(
            assert!(outcome!(compiler("cc"), $rules).unwrap().ends_with("-DYES"), "{}", $rules);
            assert!(cc_build!(cc::Build::new().compiler("cc"), $rules).to_string().ends_with("-DYES\n"), "{}", $rules);
        )*};
    }
    ends_with_yes! {
        "define('T', 'int'); !windows || windows ? ['-DV=1', compiles('T x = V;') ? '-DYES']",
        "std('c++17'); supports('-fno-rtti') && has_header('vector') ? '-DYES'",
        "let rules = || ({ define('T', 'int'); compiles('T x;') ? '-DYES' }); rules()",
        "env.NEVER_SET ? define('T', 'int'); let late = compiles('T x;'); define('T', 'int'); !late ? '-DYES'",
        "file({ 'a.c'; compiles('int x;') ? 'b.c' : fail('a file is no flag') }, '-DT=int'); !compiles('T x;') ? '-DYES'",
    }
    assert_eq!(cc_args!(compiler("cc"), "'-DT=int'; compiles('T x;') ? '-DYES'"), ["-DT=int"]);
}

#[test]
fn a_compilers_name_follows_the_builds_language() {
    let script = script(|| {
        print!("{}", cc_build!("env.CPP ? cpp(); f'-DGCC={gcc}'"));
        print!("{}", cc_build!("std('c++11'); f'-DGCC={gcc}'"));
    });
    let toolbox = Toolbox::default();
    let [c, cpp] = ["1", "2"]
        .map(|version| toolbox.tool(version, &[&format!("when  -v : answer gcc version {version}"), "run cc"]));
    for (variable, expected) in [("NONE", ["1", "2"]), ("CPP", ["2", "2"])] {
        let printed = script.succeeds(&[("CC", &c), ("CXX", &cpp), (variable, "1")]);
        assert_eq!(Vec::from_iter(printed.lines().filter_map(|line| line.strip_prefix("-DGCC="))), expected);
    }
}

#[test]
fn flags_reach_only_their_files_in_one_archive() {
    let script = script(|| {
        let mut library = cc_build!(
            "define('ALL'); file(glob('**/*.c') - ['late.c']); file(['a/same.c', 'my é/k.c'], '-DV=1'); file('my é/k.c', ['-D', 'V=2'])"
        );
        if !given("LATE").is_empty() {
            library.build().file("late.c");
        }
        library.compile("all");
    });
    let code =
        |name: &str| format!("#define JOIN(a, b) a##b\n#define NAME(a, b) JOIN(a, b)\nint NAME({name}, V) = ALL;\n");
    for (file, name) in [("a/same.c", "in_a_"), ("b/same.c", "in_b_"), ("my é/k.c", "kernel_"), ("late.c", "late_")] {
        script.package.file(file, code(name));
    }
    for late in ["", "1"] {
        script.succeeds(&[("LATE", late), ("CC", "cc")]);
        let archive =
            String::from_utf8_lossy(&std::fs::read(script.out_dir.dir().join("liball.a")).unwrap()).into_owned();
        let mut symbols =
            vec!["in_a_1", "in_a_V", "in_b_V", "in_b_1", "kernel_1", "kernel_2", "kernel_V", "late_V", "late_1"];
        symbols.retain(|symbol| archive.contains(symbol));
        assert_eq!(symbols, ["in_a_1", "in_b_V", "kernel_1", "kernel_2", "late_V"][..4 + late.len()]);
    }
}

#[test]
fn cargo_is_told_everything_and_the_archive_first() {
    let script = script(|| {
        cc_build!(
            "link('dylib=z'); link_search('native=lib'); link_arg('-s'); rustc_env('A', 1); metadata('root', 'x y')
            cfg('on'); cfg('backend', env.NEVER_SET ? 'a' : 'b'); env.NEVER_SET ? cfg('off'); false ? cfg('dead'); cfg('os', host.os)
            env.SOURCE ? file(env.SOURCE); include('.')"
        )
        .compile("mine")
    });
    script.package.file("src/a.c", "#include \"inner/a.h\"\n#if 0\n # include <b.h>\n#endif\n");
    for header in ["src/inner/a.h", "b.h", "unused.h"] {
        script.package.file(header, "");
    }
    let directives = |variables: &[(&str, &str)]| {
        let printed =
            script.succeeds(variables).replace(script.package.dir().to_str().unwrap(), "PACKAGE").replace('\\', "/");
        let lines = printed.lines().filter_map(|line| line.strip_prefix("cargo:"));
        Vec::from_iter(lines.filter(|line| !line.starts_with("rerun-if-env")).map(str::to_owned))
    };
    let os = format!("rustc-cfg=os={:?}", std::env::consts::OS);
    let (alone, with_file) = (directives(&[]), directives(&[("SOURCE", "src/a.c"), ("CC", "cc")]));
    let expected = [
        "rustc-link-lib=dylib=z",
        "rustc-link-search=native=PACKAGE/lib",
        "rustc-link-arg=-s",
        "rustc-env=A=1",
        "root=x y",
    ];
    assert_eq!(alone[..5], expected);
    let declared = ["on", "off", "dead", r#"backend, values("a", "b")"#, "os, values(any())"]
        .map(|cfg| format!("rustc-check-cfg=cfg({cfg})"));
    assert!(declared.iter().all(|line| alone.contains(line)), "{alone:?}");
    assert_eq!(
        Vec::from_iter(alone.iter().filter(|line| line.starts_with("rustc-cfg"))),
        ["rustc-cfg=on", "rustc-cfg=backend=\"b\"", &os]
    );

    assert!(with_file[0] == "rustc-link-lib=static=mine" && with_file.ends_with(&alone), "{with_file:?}");
    let watched = Vec::from_iter(with_file.iter().filter_map(|line| line.strip_prefix("rerun-if-changed=")));
    assert!(watched.contains(&"src/a.c") && watched.contains(&"src/inner/a.h"), "{watched:?}");
    assert!(!watched.iter().any(|file| file.ends_with("b.h") || file.ends_with("unused.h")), "{watched:?}");
    let error = script.fails(&[("SOURCE", "src/missing.c")]);
    assert!(error.contains("no source file `src/missing.c`") && error.contains("file(env.SOURCE)"), "{error}");
}

#[test]
fn microsofts_assembler_gets_the_defines_that_were_written_as_flags() {
    let script = script(|| cc_build!("['-DA=1', '-I', 'inc', '/W4']; file('a.asm', '-DB')").compile("asm"));
    let toolbox = Toolbox::default();
    let assembler = toolbox.tool("ml64", &[&toolbox.log_step(), "make-output"]);
    let (cl, archiver) = (toolbox.tool("cl", &[]), toolbox.tool("lib", &["make-output"]));
    script.package.file("a.asm", "INCLUDE more.inc\n");
    script.package.file("inc/more.inc", "");
    let tools = [("CC", &*cl), ("CC_MASM_ASM", &assembler), ("AR", &archiver), ("TARGET", "x86_64-pc-windows-msvc")];
    assert!(script.succeeds(&tools).contains("more.inc\n"));
    assert!(matches!(&toolbox.take_calls()[..], [call] if call.starts_with("-nologo -I inc -DA=1 -DB ")));
}

#[test]
fn bindgen_gets_the_defines_of_the_build_too() {
    let mut library = cc_build!(cc::Build::new().compiler("cc").define("FIRST", None), "std('c++17'); '-Iinc'; '-O1'");
    library.build().define("LATE", "1");
    assert_eq!(library.clang_args(), ["-xc++", "-std=c++17", "-Iinc", "-DFIRST", "-DLATE=1"]);
}

#[test]
fn glob_reads_the_package() {
    let script = script(|| print!("{:?}", cc_args!("glob(env.PATTERN)")));
    for file in
        ["src/b.c", "src/a.c", "src/.hidden.c", "src/deep/er/a_x.c", "src/a.h", "target/gen.c", "target/CACHEDIR.TAG"]
    {
        script.package.file(file, "");
    }
    std::fs::create_dir(script.package.dir().join("vendor")).unwrap();
    #[cfg(unix)]
    for (link, to) in [("src/deep/loop", ".."), ("src/again", "deep"), ("src/broken.c", "nowhere")] {
        std::os::unix::fs::symlink(to, script.package.dir().join(link)).unwrap();
    }
    for (pattern, expected) in [
        ("src/*.c", &["src/a.c", "src/b.c"][..]),
        ("**/a*.c", &["src/a.c", "src/deep/er/a_x.c"]),
        ("./src/**/er/*_*", &["./src/deep/er/a_x.c"]),
        ("src/a.h", &["src/a.h"]),
    ] {
        assert_eq!(script.answer(&[("PATTERN", pattern)]), format!("{expected:?}"));
    }
    assert!(script.succeeds(&[("PATTERN", "src/**")]).contains("cargo:rerun-if-changed=src\n"));
    assert!(script.fails(&[("PATTERN", "vendor/lib/*.c")]).contains("`vendor` is empty; if it is a submodule"));
    assert!(script.fails(&[("PATTERN", "**/gen.c")]).contains("no file matches '**/gen.c'"));
}

#[test]
fn the_options_of_a_build_are_settings() {
    let rules =
        outcome!(env(FACTS), "warnings(windows); debug(env.ON); opt_level(unix ? 3 : 0); opt_level('z'); pic(true)");
    assert_eq!(rules.unwrap(), "warnings(false); debug(true); opt_level('3'); opt_level('z'); pic(true)");
    assert!(outcome!(env(FACTS), "opt_level(env.ON)").unwrap_err().contains("it is no level"));
    assert!(interpreted("pic('yes')", &env(FACTS)).unwrap_err().contains("takes a bool"));
    let arguments = |mut library: cc_expr::Library| format!("{:?}", library.build().get_compiler().args());
    let mut build = cc::Build::new();
    build
        .host(cc_expr_tests::TRIPLE)
        .target("x86_64-unknown-linux-gnu")
        .opt_level(0)
        .debug(false)
        .cargo_metadata(false);
    let given =
        arguments(cc_build!(build.clone().compiler("cc"), "opt_level(2); debug(true); pic(false); warnings(false)"));
    assert!(
        given.contains("-O2") && given.contains("\"-g") && !given.contains("-fPIC") && !given.contains("-Wall"),
        "{given}"
    );
    let cl = Toolbox::default();
    build.target("x86_64-pc-windows-msvc").compiler(cl.tool("cl", &[]));
    assert!(arguments(cc_build!(build, "static_crt(true)")).contains("-MT"));
    let probe = "opt_level(2); compiles('int a[__OPTIMIZE__];') ? '-DSEEN'";
    assert!(interpreted(probe, &compiler("cc")).unwrap().ends_with("-DSEEN"));
}

#[test]
fn sources_can_be_listed_in_a_file_which_is_watched() {
    let script = script(|| print!("{:?}", cc_args!("read_list('list.txt')")));
    script.package.file("list.txt", "\u{feff}# sources\r\n a.c \r\n\r\nmy dir/b.c");
    assert_eq!(script.succeeds(&[]), "cargo:rerun-if-changed=list.txt\n[\"a.c\", \"my dir/b.c\"]");
    script.package.file("list.txt", b"a.c\n\xff\0");
    assert!(script.fails(&[]).contains("it is not text"));
    assert_eq!(
        outcome!(env("read_list=l=a.c read_list=l=b.c"), "file(read_list('l'))").unwrap(),
        "file('a.c'); file('b.c')"
    );
}

#[test]
fn rules_that_compile_nothing_are_emitted() {
    let script = script(|| cc_build!("link('z'); env.SOURCE ? file(env.SOURCE)").emit());
    assert!(script.succeeds(&[]).ends_with("cargo:rustc-link-lib=z\n"));
    assert!(script.fails(&[("SOURCE", "a.c")]).contains("call `compile(name)`"));
}

#[test]
fn an_error_names_the_line_of_the_rust_file() {
    let script = script(|| drop(cc_args!("f'{env.UNSET}'")));
    assert!(script.fails(&[]).contains(&format!("library.rs:{}\n", line!() - 1)));
    let rules = try_cc_args!(
        env(""),
        "'-a'
        env.UNSET"
    );
    assert!(rules.unwrap_err().to_string().contains(&format!("library.rs:{}:9\n", line!() - 2)));
}

#[test]
#[cfg(target_os = "linux")]
fn glob_goes_to_any_depth() {
    let script = script(|| print!("{}", cc_args!("glob('d/**/*.c')").len()));
    script.package.file(&format!("{}a.c", "d/".repeat(900)), "");
    assert_eq!(script.answer(&[]), "1");
}
