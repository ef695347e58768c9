//! Each construct of the language, through the macro and through `evaluate`.

#![allow(deprecated, reason = "the lints have their own tests")]

use cc_expr::{evaluate, try_cc_args, Env, ErrorKind};

fn facts() -> Env {
    cc_expr_tests::env(
        "gcc=12.2.0 gnuld=2.40 rustc=1.95.0 target.os=linux target.arch=x86_64 target.env=gnu target.family=unix \
         target.pointer_width=64 target.features=sse2 target.features=avx2 feature=simd out_dir=/out package_dir=/pkg \
         profile.opt_level=3 env.N=3 env.ZERO=0 env.EMPTY= env.LIST='-a  -b' supports=-x supports=-y has_header=z.h",
    )
}

/// `"expression" => ["flags"]`, or `=> Kind "part of the message"` for an error at run time.
macro_rules! cases {
    ($($expression:literal => $expected:tt $($message:literal)?,)*) => {$({
        let env = facts();
        for result in [try_cc_args!(env, $expression), evaluate($expression, &env)] {
            cases!(@check result, $expression, $expected $($message)?);
        }
    })*};
    (@check $result:ident, $expression:literal, $kind:ident $message:literal) => {{
        let error = $result.expect_err($expression);
        assert_eq!(error.kind(), ErrorKind::$kind, "{}", $expression);
        assert!(error.to_string().contains($message), "{error}");
    }};
    (@check $result:ident, $expression:literal, $flags:expr) => {
        assert_eq!($result.expect($expression), $flags, "{}", $expression)
    };
}

#[track_caller]
fn refused(expression: &str, kind: ErrorKind, part: &str) {
    let error = evaluate(expression, &facts()).expect_err(expression);
    assert!(error.kind() == kind && error.to_string().contains(part), "{:?}: {error}", error.kind());
    assert!(!error.to_string().contains("\nerror: "), "a second error follows: {error}");
}

#[test]
fn core() {
    cases! {
        "gcc >= 9 ? '-std=c++20'" => ["-std=c++20"],
        "9 <= clang ? '-a'" => [],
        "gcc == 12.2 && 2.40.0 == gnuld && gcc > 12.1.99 ? 'y'" => ["y"],
        "clang < 0 && clang == mold && gcc != clang ? 'y'" => ["y"],
        "!gcc >= 13 ? 'y' : 'n'" => ["y"],
        "gcc ? lld ? 'a' : 'b'" => ["b"],
        "(clang ? 1 : 0) ? 'every number is true'" => ["every number is true"],
        "(clang ? 13 : 12) < gcc ? 'y'" => ["y"],
        r#"['\x41\102\u0043\U0001F980\t', "'\"", '$ORIGIN//{x}',]"# => ["ABC🦀\t", "'\"", "$ORIGIN//{x}"],
        "{{ gcc ? 'a' }}" => ["a"],
    }
}

#[test]
fn statements_and_names() {
    cases! {
        "'a'; gcc ? 'b' // c\n/* d\n */ 'e'\r'f'" => ["a", "b", "e", "f"],
        "gcc\n >= 9\n ? 'a'\n : 'b'\n['c']\n('d')" => ["a", "c", "d"],
        "let r = {a: 'x'}\nr\n  .a" => ["x"],
        "let len = 'mine'; let target = {os: len}; let env = target; env.os" => ["mine"],
        "let (a, (_, b), {c, ..}) = ('1', (gcc, '2'), {d: 0, c: '3'}); [a, b, c]" => ["1", "2", "3"],
        "let a = 'outer'; let f = || a; let a = 'inner'; [f(), a]" => ["outer", "inner"],
        "let unused = 1" => [],
        "clang ? {} : 'b'" => ["b"],
        "{flags: target.vendor == 'pc' ? f'-{target.abi}', files: 'only this is read'}.files" => ["only this is read"],
        "let _ = gcc ? fail('still fails'); 'a'" => Failed "still fails",
        "let unused = f'{clang}'; 'a'" => Value "`clang` is absent",
    }
}

#[test]
fn numbers() {
    cases! {
        "let n = int(env.N); [f'{-7 / n} {-7 % n} {n * 2 + 1} {n / 2f} {-float(n)} {int(n * 0.9f)}']" => ["-2 -1 7 1.5 -3 2"],
        "f'{(-9223372036854775807 - 1) % -1}'" => ["0"],
        "f'{1 / int(env.ZERO)}'" => Value "division by zero\n  f'{1 / int(env.ZERO)}'\n     ^^^^^^^^^^^^^^^^^",
        "f'{1f / float(env.ZERO)}'" => Value "division by zero",
        "f'{int(env.N) * 9223372036854775807}'" => Value "overflow",
        "f'{int(env.LIST)}'" => Value "'-a  -b' is not an int",
        "gcc > -int(env.N) ? 'a'" => Value "-3 is not a version",
        "clang ? f'{1 / 0}' : 'not reached'" => ["not reached"],
        "for n in [0, 4] { n != 0 ? f'{8 / n}' }" => ["2"],
    }
}

#[test]
fn strings() {
    cases! {
        "f'{{{gcc}}} {unix} {out_dir} {f\"{1.50}\"} {{a: 1}}'" => ["{12.2.0} true /out 1.50 {a: 1}"],
        "[1 + target.os + 2.5f, target.os * 2, upper(target.os), lower('É')]" => ["1linux2.5", "linuxlinux", "LINUX", "é"],
        "[replace(target.arch, '_', '-'), join(target.features, '+'), split(target.arch, '_')]" => ["x86-64", "sse2+avx2", "x86", "64"],
        "starts_with(target.arch, 'x86') && ends_with(target.os, 'ux') && 'nu' in target.os && target.os < 'm' ? 'y'" => ["y"],
        "words(env.LIST); f'{len(\"é\")}'" => ["-a", "-b", "1"],
        "gcc ? '' : 'a'" => Value "empty string\n  gcc ? '' : 'a'\n        ^^",
        "split(env.LIST, ' ')" => Value "empty string",
        "'-D' + (clang ? 'A' : '') + env.EMPTY" => ["-D"],
    }
}

#[test]
fn absent_values() {
    cases! {
        "[env.NONE ?? env.N ?? 'x', env.NONE ?? out_dir, env.NONE ?? [], f'{clang ?? 0}']" => ["3", "/out", "0"],
        "env.NONE == '' || env.NONE in ['a'] ? 'y' : 'n'" => ["n"],
        "env.EMPTY ? 'set'" => ["set"],
        "for dir in [env.NONE, env.N] { dir ? f'-I{dir}' }" => ["-I3"],
        "match env.NONE { '' => 'a', _ => 'b' }" => ["b"],
        "let v = clang; f'{v}'" => Value "`clang` is absent",
        "let x = gcc ? env.NONE; x" => Value "`env.NONE` is absent",
        "env.NONE ?? fail('set NONE')" => Failed "set NONE",
    }
}

#[test]
fn paths() {
    cases! {
        "[package_dir / 'a/./b/../c', path('../a') / '../..', path('a') / '..', out_dir / '/etc', path('/') / '..']"
            => ["/pkg/a/c", "../..", ".", "/etc", "/"],
        "lock(out_dir) / 'a' / path('../b')" => ["/out/b"],
        "lock(out_dir) / 'a/../../out'" => Value "leaves the locked path",
        "(gcc ? lock(path('a')) : path('a')) / '..'" => Value "leaves the locked path",
        "path('./a') == path('a/') ? ['-I', out_dir]" => ["-I", "/out"],
    }
}

#[test]
fn lists_tuples_and_records() {
    cases! {
        "['a', gcc ? ['b', clang ? 'c'], [[target.os]]] + target.family - ['a']" => ["b", "linux", "unix"],
        "target.features[int(env.N) - 2]" => ["avx2"],
        "target.features[int(env.N)]" => Value "index 3 is out of range for 2 items",
        "[{n: 'a'}, {n: 'b'}][int(env.ZERO)].n" => ["a"],
        "gcc in [11, 12.2] && 'avx2' in target.features && target.family == ['unix'] ? 'y'" => ["y"],
        "let r = clang ? {a: 'x', n: 1} : {n: 2, a: target.os}; f'{r.a}{r.n}'" => ["linux2"],
        "{a: gcc, b: (1, 'x')} == {b: (1, 'x'), a: 12.2} ? 'y'" => ["y"],
        "for (k, v) in {..{a: 1, b: 2}, ..{c: 3, a: 4}} { f'{k}{v}' }" => ["a4", "b2", "c3"],
        "for (k, v) in record([('a-b', gcc)]) { f'{k}={v}' }" => ["a-b=12.2.0"],
        "for (a, b) in [(1, 'x'), (2, 'y')] - [(1, 'x')] { b }" => ["y"],
    }
}

#[test]
fn functions_loops_and_match() {
    cases! {
        "let twice = |f| |x| f(f(x)); twice(|s| s + target.env)('-')" => ["-gnugnu"],
        "let apply = |f| f('a'); apply(upper)" => ["A"],
        "let fs = for n in [1, 2] { |s| s * n }; for f in fs { f('x') }" => ["x", "xx"],
        "for f in target.features { for n in range(0, int(env.N) - 1) { f'{f}{n}' } }" => ["sse20", "sse21", "avx20", "avx21"],
        "fold(target.features, [], |all, f| [f, all])" => ["avx2", "sse2"],
        "let r = fold(target.features, {n: 0, s: ''}, |r, f| {s: r.s + f, n: r.n + 1}); f'{r.n}{r.s}'" => ["2sse2avx2"],
        "match target.pointer_width { 16 | 32 => 'small', 8 * 8 => { 'big'; 'wide' } }" => ["big", "wide"],
        "match unix {\n false => 'a'\n}" => [],
        "(match target.os { 'linux' => gcc, _ => false }) -> clang ? 'y' : 'n'" => ["n"],
        "for f in target.features { f == 'avx2' ? fail(f'no {f}') }" => Failed "no avx2",
    }
}

#[test]
fn facts_and_queries() {
    cases! {
        "like.gnu && unix && !windows && !cross && !profile.debug && rustc >= 1.95 ? f'-O{profile.opt_level}'" => ["-O3"],
        "feature('simd') && has_header('z.h') && !compiles('x') && !linker_supports('-s') ? 'y'" => ["y"],
        "supported(['-y', '-no', '-x']); first_supported(['-no', '-x', '-y']); supports(['-x', '-no']) ? 'z'" => ["-y", "-x", "-x"],
        "target.vendor == 'apple' ? 'a'" => MissingFact "`target.vendor` is not known",
        "windows && target.vendor == 'pc' ? 'never read'" => [],
    }
}

#[test]
fn type_errors_are_found_in_code_that_never_runs() {
    refused("false ? 'a' + true", ErrorKind::Type, "`+` does not take a string and a bool");
    refused("true || 'a' ? 'b'", ErrorKind::Type, "expected a condition");
    refused("for x in [] { 1 + [] }", ErrorKind::Type, "`+` does not take");
    refused("let never_called = |x| len(1); 'a'", ErrorKind::Type, "`len` takes a string");
    refused("let never_called = |x| typo; 'a'", ErrorKind::Name, "unknown name `typo`");
    refused("match 1 { 1 => 'a', 2 => 3 }", ErrorKind::NotFlags, "string or string array");
}

#[test]
fn what_must_be_known_early_says_so() {
    for expression in [
        "record([(target.os, 1)]).linux",
        "import(target.os)",
        "matches(gcc, target.os) ? 'a'",
        "(gcc ? upper : lower)('a')",
        "(gcc ? { let v = f'{gcc}'; || v } : fail('no'))()",
        "for r in [gcc ? {a: 'x'}] { r.a }",
        "for r in (for f in target.features { (f, 1) }) { r[0] }",
        "('a', 'b')[target.pointer_width]",
    ] {
        refused(expression, ErrorKind::Type, "must be known at compile time");
    }
}

#[test]
fn one_mistake_is_one_error() {
    for (expression, kind, help) in [
        ("gcc and clang ? 'a'", ErrorKind::Syntax, "write `&&`"),
        ("not gcc ? 'a'", ErrorKind::Name, "write `!`"),
        ("if gcc then 'a' else 'b'", ErrorKind::Syntax, "`if condition {"),
        ("gcc == nil ? 'a'", ErrorKind::Name, "no nil literal"),
        ("clang++ >= 9 ? 'a'", ErrorKind::Name, "write `clang`"),
        ("gcc-12 ? 'a'", ErrorKind::Name, "gcc >= 12"),
        ("gcc >= v12.1 ? 'a'", ErrorKind::Name, "has no `v`"),
        ("gcc ? -std=c++20", ErrorKind::Syntax, "`'-std=c++20'`"),
        ("gcc ? [-Wall, --coverage]", ErrorKind::Syntax, "`'-Wall'`"),
        ("msvc ? /W4", ErrorKind::Syntax, "`'/W4'`"),
        ("gcc ? -lstdc++\n'a'", ErrorKind::Syntax, "`'-lstdc++'`"),
        ("gcc ? “-a”", ErrorKind::Syntax, "straight quotes"),
        (r"'C:\dir\lib'", ErrorKind::Syntax, r"write `\\`"),
        (r"['C:\']", ErrorKind::Syntax, "must be doubled"),
        ("let a = (1 +); f'{a}'", ErrorKind::Syntax, "expected a value"),
        ("let a = typo; a ? a + 1 : fail('x')", ErrorKind::Name, "unknown name"),
        ("gcc ? {\n 'a' 'b'\n 'c'\n}", ErrorKind::Syntax, "in a list"),
        ("target_os == 'linux' ? 'a'", ErrorKind::Name, "`target.os`"),
    ] {
        refused(expression, kind, help);
    }
}

#[test]
fn if_and_else_choose_and_are_still_names() {
    let gives = |rules: &str| {
        cc_expr::evaluate(rules, &cc_expr_tests::env("gcc=12.2.0")).unwrap().iter().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(gives("if clang { 'a' } else if gcc >= 12 { 'b'; 'c' } else { 'd' }\nif clang { 'e' }\n'f'"), "b c f");
    assert_eq!(gives("if !gcc {\n'a'\n}\nelse {\n'-O' + if gcc { 2 } else { 0 }\n}"), "-O2");
    assert_eq!(
        gives("match 1 { 1 => if gcc { 'a' } else {} _ => 'b' }; (if gcc { {k: 'c'} } else { {k: 'd'} }).k"),
        "a c"
    );
    assert_eq!(gives("let if = |else| else ? 'a'; let r = {if: 'b', else: 'c'}; if(gcc); r.if; r.else"), "a b c");
    assert_eq!(gives("let else = 'b'; if gcc { 'a' }\nelse"), "a b");
    let chain = format!("{} {{ 'last' }}", "if clang { 'a' } else ".repeat(1000));
    assert_eq!(gives(&chain), "last");
}
