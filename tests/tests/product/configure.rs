//! Configure checks: each answer is that of a run by itself, whatever the toolchain does to hide it.

use cc_expr::{cc_args, cc_build, cc_cond, evaluate, try_cc_args, try_cc_cond, Env};
use cc_expr_tests::env;
use cc_expr_tests::script::script;
#[cfg(target_os = "linux")]
use cc_expr_tests::tools::compiler;
use cc_expr_tests::tools::Toolbox;

/// Full of traps. It needs no C library.
const HEADER: &str = r#"
#define a_macro(x) ((x) + 1)
#define opens {
#define junk ) ] }
#define NEGATIVE (-22)
static __inline int inlined(void) { return 1; }
int declared_only(void);
int renamed(void) __asm__("renamed_to_nothing");
static __inline int calls_nothing(void) { return declared_only(); }
enum { AN_ENUMERATOR = 7 };
extern int a_variable;
typedef int a_typedef;
struct incomplete;
struct outer { struct { int deep; } inner; unsigned bits : 3; char array[5]; };
#pragma message("\nprobe.c:3:1: error: not really\ncc_expr_check_0: undefined reference to `inlined'")
"#;

fn with_header(command: &str, folder: &Toolbox) -> Env {
    folder.file("traps.h", HEADER);
    folder.file("broken.h", "this is not C;\n");
    folder.file("first.h", "typedef int first;\n");
    folder.file("second.h", "first second;\n");
    folder.file("clash.h", "typedef char first;\n");
    folder.file("linux/unix.h", "");
    Env::for_compiler(command.split(' ').chain(["-I", folder.dir().to_str().unwrap()]))
}

/// `function(names, headers)`, with spaces between the names.
#[track_caller]
fn found(env: &Env, function: &str, names: &str, headers: &str) -> String {
    let chosen = evaluate(&format!("{function}(split('{names}', ','), words('{headers}'))"), env).unwrap();
    chosen.iter().collect::<Vec<_>>().join(",")
}

fn assert_compile_traps(command: &str) {
    let folder = Toolbox::default();
    let env = &with_header(command, &folder);
    let headers = "first.h,second.h,clash.h,broken.h,absent.h,linux/unix.h,first.h";
    assert_eq!(found(env, "found_headers", headers, ""), "first.h,clash.h,linux/unix.h,first.h", "{command}");
    assert_eq!(found(env, "found_headers", "second.h,clash.h", "first.h"), "second.h", "{command}");
    assert_eq!(found(env, "found_headers", "first.h,clash.h,traps.h", "absent.h"), "", "{command}");
    let names = "nothing,a_macro,declared_only,AN_ENUMERATOR,a_typedef,a_variable,strlen";
    let declared = "a_macro,declared_only,AN_ENUMERATOR,a_typedef,a_variable";
    assert_eq!(found(env, "found_declarations", names, "traps.h"), declared, "{command}");
    assert_eq!(found(env, "found_declarations", names, "traps.h broken.h"), "", "{command}");
    let types = "opens,a_typedef,junk,struct outer.inner.deep,struct incomplete,a_variable,struct outer.bits,void,\
                 struct outer.none,struct outer.array,struct incomplete *";
    let complete = "a_typedef,struct outer.inner.deep,struct outer.bits,struct outer.array,struct incomplete *";
    assert_eq!(found(env, "found_types", types, "traps.h"), complete, "{command}");
    let values = cc_args!(
        env,
        "for e in ['NEGATIVE', 'AN_ENUMERATOR * 2', '0', '-9223372036854775807LL - 1', 'a_variable', '1.5', '&a_variable', 'junk'] {
            f'{value_of(e, \"traps.h\") ?? 99}'
        }"
    );
    assert_eq!(values, ["-22", "14", "0", "-9223372036854775808", "99", "99", "99", "99"], "{command}");
    let sizes = cc_build!(env, "sizes(['char', 'struct incomplete', 'struct outer.array'], 'traps.h')").to_string();
    let expected = [("CHAR", 1), ("STRUCT_INCOMPLETE", 0), ("STRUCT_OUTER_ARRAY", 5)];
    assert_eq!(
        sizes,
        expected.map(|(name, size)| format!("define('SIZEOF_{name}', '{size}')\n")).concat(),
        "{command}"
    );
}

fn assert_link_traps(command: &str) {
    let folder = Toolbox::default();
    let env = &with_header(command, &folder);
    let names = "declared_only,a_macro,renamed,inlined,nothing,calls_nothing,strlen,a_variable,memcpy";
    assert_eq!(found(env, "found_symbols", names, "traps.h string.h"), "a_macro,inlined,strlen,memcpy", "{command}");
    assert_eq!(
        found(env, "found_symbols", "strlen,_strlen,inlined,a_macro,bcmp_not,free", ""),
        "strlen,free",
        "{command}"
    );
    assert!(cc_cond!(
        env,
        "links('int main(void) { return 0; }') && !links('int gone(void); int main(void) { return gone(); }')"
    ));
}

#[test]
fn no_trap_changes_an_answer() {
    // Windows is slow to start a process.
    USUAL_COMPILERS.into_iter().take(if cfg!(windows) { 1 } else { usize::MAX }).for_each(assert_compile_traps);
}

#[test]
fn nor_does_one_with_the_system_linker() {
    USUAL_COMPILERS.into_iter().for_each(assert_link_traps);
}

const USUAL_COMPILERS: [&str; 4] =
    ["cc", "cc -O2 -flto -Werror -Wall -Wextra -pedantic-errors -Wfatal-errors", "cc -w -O2 -std=c89", "c++"];

const LINKING_COMPILERS: [&str; 12] = [
    "gcc-11 -O2 -g -ffunction-sections -Wl,--gc-sections -fuse-ld=gold",
    "gcc-12 -O2 -shared -fPIC -fmax-errors=1 -fuse-ld=mold",
    "clang-13 -fdiagnostics-color=always",
    "clang-14 -O2 -flto -fuse-ld=lld",
    "clang-19 -Weverything -Werror -g",
    "clang++-19",
    "musl-gcc",
    "tcc",
    "zig cc",
    "x86_64-w64-mingw32-gcc",
    "aarch64-linux-gnu-gcc",
    "arm-linux-gnueabihf-gcc",
];
const OTHER_COMPILERS: [&str; 5] =
    ["clang-cl-19", "clang-19 --target=arm64-apple-macos11", "arm-none-eabi-gcc", "riscv64-unknown-elf-gcc", "avr-gcc"];

fn on_two_threads(commands: &[&str], test: fn(&str)) {
    std::thread::scope(|scope| {
        for half in commands.chunks(commands.len().div_ceil(2)) {
            scope.spawn(move || half.iter().for_each(|command| test(command)));
        }
    });
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn nor_does_it_with_any_real_compiler() {
    on_two_threads(&[&LINKING_COMPILERS[..], &OTHER_COMPILERS].concat(), assert_compile_traps);
    on_two_threads(&LINKING_COMPILERS, assert_link_traps);
}

/// Each list is drawn at random, and set against a new `Env` for each of its names.
fn assert_lists_agree(command: &str) {
    const POOLS: [(&str, &str); 4] = [
        (
            "found_headers",
            "stddef.h,first.h,second.h,broken.h,absent.h,linux/unix.h,linux/none.h,unistd.h,windows.h,clash.h",
        ),
        (
            "found_declarations",
            "a_macro,nothing,size_t,a_variable,opens,if,inlined,offsetof,strlcpy,junk,AN_ENUMERATOR",
        ),
        (
            "found_types",
            "opens,junk,size_t,struct outer.bits,union outer,a_macro,struct none,long long,a_typedef.x,a_typedef",
        ),
        (
            "found_symbols",
            "strlen,cos,renamed,calls_nothing,inlined,revoke,strlcpy,pipe2,gets,a_macro,_exit,if,environ",
        ),
    ];
    let (mut rng, folder) = (fastrand::Rng::with_seed(command.len() as u64), Toolbox::default());
    let links = !OTHER_COMPILERS.contains(&command);
    for (function, pool) in &POOLS[..3 + usize::from(links)] {
        let mut names = Vec::from_iter(pool.split(','));
        rng.shuffle(&mut names);
        names.truncate(if matches!(command, "emcc" | "nvcc") { 4 } else { 8 });
        let headers =
            rng.choice(["traps.h stddef.h", "", if links { "traps.h string.h math.h" } else { "traps.h" }]).unwrap();
        let together = found(&with_header(command, &folder), function, &names.join(","), headers);
        names.retain(|name| !found(&with_header(command, &folder), function, name, headers).is_empty());
        assert_eq!(together, names.join(","), "{command}: {function} after {headers}");
    }
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_list_is_answered_as_each_name_is_alone() {
    on_two_threads(&[&["emcc"], &LINKING_COMPILERS[..], &OTHER_COMPILERS, &["nvcc"]].concat(), assert_lists_agree);
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_stub_is_no_symbol_and_the_rules_libraries_are_linked() {
    assert!(!cc_cond!(compiler("cc"), "has_symbol('revoke') || has_symbol('revoke', 'unistd.h')"));
    let library =
        cc_build!(compiler("cc"), "have(found_symbols('cos'), 'EARLY_'); link('m'); have(found_symbols('cos'))");
    assert_eq!(library.to_string(), "link('m')\ndefine('HAVE_COS', '1')\n");
    assert!(cc_cond!(compiler("c++"), "has_symbol('strchr', 'string.h') && has_declaration('abs', 'stdlib.h')"));
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn what_the_deployment_target_lacks_is_not_there() {
    let folder = Toolbox::default();
    let header = "typedef int newer __attribute__((availability(macos, introduced=12.0)));\n";
    folder.file("new.h", header);
    let has = |version| {
        let env = with_header(&format!("clang-19 --target=x86_64-apple-macos{version}"), &folder);
        cc_cond!(env, "has_type('newer', 'new.h')")
    };
    assert_eq!([has("10.12"), has("13")], [false, true]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_toolchain_that_cannot_answer_is_an_error() {
    let tools = Toolbox::default();
    let cannot_link =
        tools.tool("no-link", &["when probe.exe: say ld: cannot find crt0.o", "when probe.exe: exit 1", "run cc"]);
    let breaks = tools.tool(
        "breaks",
        &["when -fno-builtin: say cc1: internal compiler error", "when -fno-builtin: exit 4", "run cc"],
    );
    for (command, rule, cause) in [
        (&*cannot_link, "found_symbols(['strlen', 'free'])", "cannot link a small program"),
        (&cannot_link, "links('int main(void) { return 0; }') ? 'a'", "cannot link a small program"),
        ("cc -Wl,--unresolved-symbols=ignore-all", "found_symbols(['strlen', 'nothing'])", "does not exist"),
        ("cc -include absent.h", "found_headers(['a.h', 'b.h', 'c.h'])", "fails on a small program"),
        ("cc -include absent.h", "value_of('1') ? 'a'", "fails on a small program"),
        (&breaks, "found_types(['int'])", "broke down"),
        ("cc", "value_of('~0ULL') ? 'a'", "does not fit"),
    ] {
        let error = evaluate(rule, &compiler(command)).unwrap_err().to_string();
        assert!(error.contains(cause), "{rule}: {error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn many_checks_take_few_runs() {
    let script = script(|| {
        cc_build!(
            "let there = for n in range(0, 36) { f'there{n}.h' }
            include('.')
            let headers = found_headers(there + for n in range(0, 20) { f'absent{n}.h' })
            let usual = words('strlen memcpy free malloc abort getenv fopen fclose qsort strtol')
            config_header('config.h', [
                have(headers), have(found_symbols(usual + for n in range(0, 60) { f'function{n}' }, headers)),
                have(found_types(for n in range(0, 22) { f'struct type{n}' }, headers)),
                for n in range(0, 12) { define(f'VALUE{n}', value_of(f'{n} + 1') ?? 0) },
            ])"
        )
        .compile("none")
    });
    for n in 0..36 {
        let text = format!("#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nint function{n}(void);\n");
        script.package.file(&format!("there{n}.h"), text + if n == 0 { "struct type3 { int a; };" } else { "" });
    }
    let tools = Toolbox::default();
    script.succeeds(&[("CC", &tools.logging("counted", "cc"))]);
    let header = std::fs::read_to_string(script.out_dir.dir().join("config.h")).unwrap();
    assert_eq!(header.lines().count(), 36 + 10 + 1 + 12);
    let runs = tools.take_calls().len();
    assert!(runs <= 70, "{runs}");
}

#[test]
fn the_trace_gives_the_reason_for_a_no() {
    let script = script(|| drop(cc_args!("found_types(['int', 'struct none'], words(env.HEADERS))")));
    let printed = script.succeeds(&[("CC_EXPR_TRACE", "1"), ("HEADERS", ""), ("CC", "cc")]);
    assert!(printed.contains("cargo:warning=checked type 'int': yes"), "{printed}");
    assert!(printed.contains("checked type 'struct none': no (error: ") && printed.contains("incomplete"), "{printed}");
}

#[test]
fn the_text_form_holds_the_answers() {
    let text = "has_header=a.h has_symbol=f has_declaration=d has_type='struct s.m' value_of='sizeof(void *)=4' \
                value_of='A == 1=-1' links=code";
    let rules = "found_headers(['a.h', 'b.h']); found_symbols(['g', 'f'], 'b.h'); found_declarations(['f', 'd'])
        found_types('struct s.m'); f'{value_of(\"A == 1\") * 2}'; links('code') && !value_of('B') ? 'linked'";
    let expected = ["a.h", "f", "d", "struct s.m", "-2", "linked"];
    assert_eq!(evaluate(rules, &env(&env(text).to_string())).unwrap(), expected);
    let library = cc_build!(env(text), "sizes(['void*', 'long']); have(['sys/a-b.h', 'struct s.m'], 'X_')");
    let names = ["SIZEOF_VOIDP', '4", "SIZEOF_LONG', '0", "X_SYS_A_B_H', '1", "X_STRUCT_S_M', '1"];
    assert_eq!(library.to_string(), names.map(|name| format!("define('{name}')\n")).concat());
    assert!("value_of=8".parse::<Env>().unwrap_err().to_string().contains("value_of=sizeof(long)=8"));
    assert!("found_symbols=f".parse::<Env>().unwrap_err().to_string().contains("`has_symbol=...`"));
}

#[test]
fn a_value_that_may_be_nil_is_the_same_in_both_back_ends() {
    macro_rules! both {
        ($($rules:literal => $expected:expr,)*) => {$(
            let env = cc_expr_tests::env("value_of=A=0 value_of=B=-3");
            let shown = |result: Result<cc_expr::Args, cc_expr::Error>| result.map(|args| args.iter().collect::<Vec<_>>().join(" "));
            let by_macro = shown(try_cc_args!(env, $rules)).map_err(|error| error.to_string());
            assert_eq!(by_macro, shown(evaluate($rules, &env)).map_err(|error| error.to_string()));
            assert!(by_macro.clone().unwrap_or_else(|error| error).starts_with($expected), "{}: {by_macro:?}", $rules);
        )*};
    }
    both! {
        "value_of('A') ? 'there'; value_of('C') ? 'a' : 'nil'" => "there nil",
        "value_of('B') < 0 && value_of('C') != 0 && value_of('C') < -9 && value_of('B') in [1, -3] ? 'y'" => "y",
        "f'{-value_of(\"B\") + 1} {value_of(\"C\") ?? value_of(\"A\") ?? 5} {unix ? 1 : value_of(\"B\")}'" => "4 0 -3",
        "match value_of('B') { -3 => 'a', _ => 'b' }; for n in [value_of('A'), 2] { '-D' + n }" => "a -D0 -D2",
        "f'{value_of(\"C\")}'" => "`value_of(\"C\")` is nil",
    }
}

#[test]
fn what_would_change_the_test_program_is_refused() {
    for (function, texts) in [
        ("has_symbol", &["", "a b", "f()", "1a", "a\nb", "defined"][..]),
        ("has_type", &["int; int", "int) + (1", "int /*", "struct s.", "struct s.a[1]", "*", "int a, b"]),
        ("value_of", &["", "1); (2", "1, 2", "1 // a", "({1;})", "'a", "1\n#if 0", "_Pragma(\"a\") 1"]),
        ("found_headers", &["<a.h>", "a.h> <b.h", " a.h", "a\\", "a//b.h", "a/*.h"]),
    ] {
        for text in texts {
            let facts = env(&format!("env.TEXT='{}'", text.replace('\'', "''")));
            let known = cc_expr_lang::Value::text(text).to_string();
            for argument in ["env.TEXT", &known] {
                let error =
                    evaluate(&format!("let a = {function}({argument}); a == a ? 'a'"), &facts).unwrap_err().to_string();
                assert!(error.contains(" is not ") && error.contains("help: give"), "{text}: {error}");
            }
        }
    }
    assert!(try_cc_cond!(env("env.H=a>"), "has_type('int', env.H)").is_err());
    assert!(cc_cond!(env(""), "!value_of('sizeof(\"a;\")')"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_rule_that_needs_the_feature_says_so() {
    use cc_expr_tests::checkout;
    use cc_expr_tests::package::{fail, Package};

    let tables = format!("[build-dependencies]\ncc-expr = {{ path = {:?} }}\n", checkout().join("runtime"));
    let package = Package::with_manifest("unconfigured", &tables);
    package.write("src/lib.rs", "").write("build.rs", "fn main() { cc_expr::cc_args!(\"found_headers('a.h')\"); }");
    assert!(fail(&mut package.cargo("check")).contains("features = [\"configure\"]"));
}

#[cfg(target_os = "linux")]
#[track_caller]
fn gives(command: &str, rule: &str, expected: bool) {
    assert_eq!(
        !evaluate(&format!("{rule} ? 'yes'"), &compiler(command)).unwrap().is_empty(),
        expected,
        "{command}: {rule}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_check_gives_the_answer_of_the_real_build() {
    let unused_caller = "links('int nowhere(void); int f(void) { return nowhere(); } int main(void) { return 0; }')";
    gives("cc -ffunction-sections -Wl,--gc-sections", unused_caller, false);
    gives("cc", "links('int main(void) { return getpid() < 0; }')", false);
    let unused_variable = "links('int main(void) { int a; return 0; }')";
    gives("cc -Werror=unused-variable", unused_variable, false);
    gives("cc -Wall -Werror", unused_variable, true);
    gives("cc", "has_declaration('OWN', [], '-DOWN') && !has_declaration('OWN')", true);
    gives("cc", "links('double cos(double); int main(int n, char **v) { return cos(n); }', link('m'))", true);
    let sizes = cc_build!(compiler("cc"), "sizes(['uint16_t', 'none_such_t'])").to_string();
    assert_eq!(sizes, "define('SIZEOF_UINT16_T', '2')\ndefine('SIZEOF_NONE_SUCH_T', '0')\n");
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[ignore = "needs the toolchains that .ci/run installs"]
fn intrinsics_count_and_a_sanitizers_wrappers_do_not() {
    gives("clang-19", "has_declaration('_mm_pause', 'emmintrin.h')", true);
    gives("gcc", "has_symbol('__rdtsc', 'x86intrin.h')", true);
    gives("gcc -fsanitize=address", "!has_symbol('crypt') && has_symbol('malloc') && has_symbol('__asan_init')", true);
    gives("arm-linux-gnueabihf-gcc", "!supports('-mfloat-abi=softfp') && supports('-mfloat-abi=hard')", true);
}
