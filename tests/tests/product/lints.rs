//! Each lint fires on its mistake, and none on sound code.

use cc_expr_tests::lints;

#[track_caller]
fn each_draws(expected: &[&str], expressions: &[&str]) {
    for expression in expressions {
        assert_eq!(lints(expression), expected, "{expression}");
    }
}

#[test]
fn absent_tool() {
    each_draws(
        &["absent_tool"],
        &[
            "clang < 16 ? 'a'",
            "16.1.0 >= clang ? 'a'",
            "gcc || clang < 16 ? 'a'",
            "gnuld && gcc < 9 ? 'a'",
            "like.clang && clang < 16 ? 'a'",
            "let old = lld < 14; old ? 'a'; old ? 'b'",
            "for v in [9, 10] { gcc < v ? 'a' }",
            "let x = clang < 16 ? 'a' : 'b'; clang ? x; x",
        ],
    );
}

#[test]
fn guarded_comparisons_are_sound() {
    each_draws(
        &[],
        &[
            "clang < 16 && clang ? 'a'",
            "clang < 16 && clang >= 10 ? 'a'",
            "clang < 16 || !clang ? 'a'",
            "clang -> clang < 16 ? 'a'",
            "!clang ? 'a' : clang < 16 ? 'b'",
            "(gcc || clang) && !gcc && clang < 16 ? 'a'",
            "matches(gcc, '<13') ? 'a'",
            "matches(gcc, '*') && gcc < 13 ? 'a'",
            "(clang ?? 99) < 16 ? 'a'",
            "gcc != 12.1.0 ? '-O3'",
            "let old = clang < 16; clang && old ? 'a'",
            "let old = |tool| tool < 16 ? 'a'; clang ? old(clang)",
            "let x = clang < 16 ? 'a' : 'b'; clang ? x",
            "!gcc ? fail('GCC only'); gcc < 13 ? 'a'",
            "rustc < 1.80 ? 'a'",
        ],
    );
}

#[test]
fn partial_version() {
    each_draws(
        &["partial_version"],
        &["gcc == 12 ? 'a'", "gcc != 12 ? 'a'", "12 < gcc ? 'a'", "gcc && gcc <= 12 ? 'a'", "gcc in [12] ? 'a'"],
    );
    each_draws(
        &[],
        &["gcc == 12.0 ? 'a'", "gcc > 0 ? 'a'", "gcc >= 12 && gcc < 13 ? 'a'", "target.pointer_width == 64 ? 'a'"],
    );
}

#[test]
fn unreachable() {
    each_draws(
        &["unreachable"],
        &[
            "mold && lld ? 'a'",
            "gcc >= 12 && gcc < 9 ? 'a'",
            "gcc ? (clang ? (gcc ? 'a' : 'b'))",
            "gcc ? 'a' : !gcc ? 'b' : 'c'",
            "gcc && like.msvc ? 'a'",
            "target.os == 'linux' && target.os == 'macos' ? 'a'",
            "match target.os { 'linux' => 'a', 'linux' => 'b' }",
            "feature('a') ? 'a' : feature('a') ? 'b'",
            "let f = || gcc && clang ? 'a'; f()",
        ],
    );
    each_draws(
        &[],
        &[
            "let on = false; on ? 'a'; gcc && on ? 'b'; gcc || !on ? 'c' : 'd'",
            "like.gnu ? 'a' : like.clang ? 'b' : like.msvc ? 'c' : fail('unknown')",
            "icx && like.msvc ? 'a'",
            "let pick = |x| gcc ? x : 'other'; gcc ? pick('a')",
            "for oldest in [9, 12] { gcc >= 10 ? (gcc >= oldest ? 'a' : 'b') }",
            "for os in ['linux', 'macos'] { target.os == 'linux' && target.os == os ? 'a' }",
            "for f in target.features { f == 'sse2' ? 'a' : f == 'avx' ? 'b' }",
            "gcc > 12.1 && gcc < 12.2 ? 'a'",
        ],
    );
}

#[test]
fn spaced_flag() {
    each_draws(
        &["spaced_flag"],
        &["gcc ? ['-a', '-O2 -g']", "let x = gcc ? '-a -b'; x", "f'-I{out_dir} -g'", "supported(['-a --b'])"],
    );
    each_draws(
        &[],
        &[
            "words('-O2 -g')",
            "compiles('int x = 1 -2;') ? 'a'",
            "warn('use -O2 -g')",
            "'-DUSAGE=\"tool -h\"'",
            "f'-DUSAGE=\"{out_dir} -h\"'",
            "'src/a - copy.c'",
        ],
    );
}

#[test]
fn allow_covers_the_next_statement_alone() {
    each_draws(
        &[],
        &[
            "// allow(absent_tool, partial_version): meant\ngcc <= 12 ? 'a'",
            "// allow(spaced_flag)\nlet x = '-a -b'\ngcc ? x",
            "unix ? {\n // allow(unreachable)\n gcc && clang ? 'a'\n}",
            "// allow(absent_tool)\nunix ? {\n gcc < 9 ? 'a'\n clang < 9 ? 'b'\n}",
        ],
    );
    each_draws(
        &["absent_tool"],
        &[
            "// allow(absent_tool)\ngcc < 9 ? 'a'\nclang < 9 ? 'b'",
            "unix ? {\n // allow(absent_tool)\n gcc < 9 ? 'a'\n clang < 9 ? 'b'\n}",
            "// allow(unreachable)\ngcc < 9 ? 'a'",
        ],
    );
}

#[test]
fn unsupported_flag() {
    each_draws(
        &["unsupported_flag"],
        &[
            "gcc >= 9 ? '-std=c++20'",
            "gcc ? '-Wthread-safety'",
            "gcc ? '-Werror=thread-safety'",
            "clang ? '-Wlogical-op'",
            "clang ? '-Wno-maybe-uninitialized'",
            "clangcl ? '-fno-tree-pre'",
            "gcc && target.arch == 'arm' ? '-mno-omit-leaf-frame-pointer'",
            "clang && target.arch == 'aarch64' ? '-mavx2'",
            "gcc >= 12 ? '-mavx512er'",
            "gcc >= 12 ? '-march=znver4' : []; target.arch != 'x86_64' ? fail('x86-64 only')",
            "gcc ? '-flto=thin'",
            "let strict = ['-Wall', '-Wthread-safety']; gcc ? strict",
            "!gcc ? fail('GCC only'); '-Wthread-safety'",
        ],
    );
    each_draws(
        &[],
        &[
            "gcc >= 10 ? '-std=c++20'",
            "gcc ? '-std=c++20'",
            "gcc >= 9 ? '-std=c++2a'",
            "gcc >= 14 ? '-fhardened'",
            "gcc >= 13 ? '-Wstrict-flex-arrays'",
            "gcc >= 10 ? '-march=x86-64-v3'",
            "gcc >= 9 ? '-ffile-prefix-map=/a=/b'",
            "gcc ? '-mno-omit-leaf-frame-pointer'",
            "gcc ? '-Wno-thread-safety'",
            "gcc ? supported('-Wthread-safety')",
            "gcc >= 9 && supports('-std=c++20') ? '-std=c++20'",
            "gcc && target.arch == 'powerpc64' ? '-maltivec'",
            "gcc && gcc < 9 ? '-Wthread-safety'",
            "aclang ? '-Wlogical-op'",
            "'-Wthread-safety'",
            "clang ? ['-Xclang', '-fno-validate-pch']",
            "// allow(unsupported_flag)\ngcc >= 9 ? '-std=c++20'",
        ],
    );
}

#[test]
fn unknown_flag() {
    each_draws(
        &["unknown_flag"],
        &["'-Wshadwo'", "supported(['-Wshadwo'])", "supports('-fno-exeptions') ? 'a'", "unix ? '-Wno-unused-paramter'"],
    );
    each_draws(
        &[],
        &[
            "'-march=znver9'",
            "'-std=c++29'",
            "'-mavx1024'",
            "'-fquite-unlike-any-other'",
            "'-Wl,--gc-sections'",
            "warn('-Wshadwo')",
            "// allow(unknown_flag)\n'-Wshadwo'",
        ],
    );
}

#[test]
fn text_that_only_looks_wrong_draws_nothing() {
    each_draws(
        &[],
        &[
            "'-DINIT={0}'",
            "'-DBODY={nothing_in_scope}'",
            "'-DNAME=a b'",
            "'-DFLAGS=-O2 -g'",
            "'-I/opt/my files'",
            "gcc == 12.2 ? 'a'",
            "first_supported([['-Xclang', '-fno-validate-pch'], '-O2'])",
            "profile.opt_level == 'z' ? 'a'",
            "target.triple == 'my-own-board' ? 'a'",
        ],
    );
}

#[test]
fn a_colon_that_is_laid_out_for_another_question_mark() {
    for rules in ["gcc\n  ? lld ? 'a'\n  : 'b'", "unix ?\n    gcc ? 'a'\n: 'b'", "gcc ? lld ? 'a'\n    : 'b'"] {
        assert_eq!(lints(rules), ["misplaced_colon"], "{rules}");
    }
    for rules in [
        "gcc ? lld ? 'a' : 'b'",
        "gcc ? lld ? 'a'\n    : 'b'\n    : 'c'",
        "gcc ? (lld ? 'a'\n    : 'b')",
        "gcc ?\n  lld ? 'a'\n  : 'b'",
    ] {
        assert_eq!(lints(rules), [""; 0], "{rules}");
    }
}

#[test]
fn the_compiler_where_the_target_was_meant() {
    for rules in ["msvc ? link('advapi32')", "windows && !msvc ? link(env.A)", "msvc ? file('a.asm') : file('a.S')"] {
        assert_eq!(lints(rules), ["msvc_for_target"], "{rules}");
    }
    for rules in [
        "msvc ? '/W4'",
        "msvc >= 19.30 ? link('a')",
        "msvc || clangcl ? link('a')",
        "like.msvc ? link('a') : link('b')",
        "gcc ? link('a')",
    ] {
        assert_eq!(lints(rules), [""; 0], "{rules}");
    }
}

#[test]
fn the_table_speaks_of_what_it_has_and_of_nothing_else() {
    for rules in ["gcc >= 11 ? '-mavx512fp16'", "gcc >= 12 ? '-march=znver4'"] {
        assert_eq!(lints(rules), ["unsupported_flag"], "{rules}");
    }
    assert_eq!(lints("target.arch == 'arm' ? '-mlongcalls'"), ["unknown_flag"]);
    for rules in [
        "gcc >= 12 ? '-mavx512fp16'; gcc >= 11 ? '-mno-relax'",
        "clang ? ['-O2', '-fsanitize=object-size']; clang && target.arch == 'aarch64' ? '-fsanitize=memtag-stack'",
        "let own = '-mlongcalls'; target.arch == 'xtensa' ? [own, supported('-mlongcalls')]",
        "icx ? ['-fp-model=precise', '-fiopenmp']",
    ] {
        assert_eq!(lints(rules), [""; 0], "{rules}");
    }
}

#[test]
fn the_names_of_ccs_methods_lead_to_ours() {
    for (rules, help) in [
        ("flag('-a')", "a rule by itself"),
        ("flag_if_supported('-a')", "`supported("),
        ("files(['a'])", "`file(...)`"),
        ("cuda(true)", "new().cuda("),
    ] {
        let error = cc_expr::evaluate(rules, &cc_expr_tests::env("")).unwrap_err().to_string();
        assert!(error.contains(help), "{error}");
    }
}
