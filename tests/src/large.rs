//! Programs at and past the limits.

pub fn rules(count: usize) -> String {
    let rule = |n: usize| {
        format!("gcc >= {}.{n} && target.os != 'macos' ? ['-a{n}', '-b{n}'] : clang ? f'-c{n}={{clang}}'\n", n % 20)
    };
    (0..count).map(rule).collect()
}

/// Lines such as a real script has, for a package with `src/core.c` and the feature `simd`.
pub fn script_rules(count: usize) -> String {
    let rule = |n: usize| match n % 10 {
        0 => format!(
            "feature('simd') && target.arch == 'x86_64' && !like.msvc ? file('src/core.c', ['-mavx2', '-DK{n}'])"
        ),
        1 => format!("windows ? {{ define('WIN{n}'); link('bcrypt') }}"),
        2 => format!("match target.os {{ 'linux' | 'android' => define('GNU{n}'), 'macos' => link('objc') }}"),
        3 => format!("gcc >= {} ? '-Wno-restrict'", 9 + n % 7),
        4 => "supported(['-Wshadow', '-Wlogical-op'])".to_owned(),
        5 => format!("env.DIR{n} ? include(env.DIR{n})"),
        6 => "like.msvc ? '/W4' : ['-Wall', '-fvisibility=hidden']".to_owned(),
        7 => format!("target.endian == 'big' ? define('BIG{n}', 1)"),
        8 => format!("has_header('h{n}.h') ? cfg('has_h{n}')"),
        _ => format!("clang && profile.debug ? ['-fno-omit-frame-pointer', '-DDEBUG{n}']"),
    };
    (0..count).map(|n| rule(n) + "\n").collect()
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

fn run(count: usize, link: impl Fn(usize) -> String) -> String {
    (0..count).map(link).collect()
}

/// Programs that must work, each with how many arguments it gives for `gcc=12.2.0 env.N=1`.
pub fn within_limits() -> Vec<(String, usize)> {
    vec![
        (nested("(", "'a'", ")", 128), 1),
        (nested("gcc ? (", "'a'", ")", 128), 1),
        (nested("gcc ? ", "'a'", "", 128), 1),
        (nested("[gcc ? ", "'a'", ", 'b']", 64), 65),
        (nested("clang || gcc && !(", "gcc", ")", 128) + " ? 'a'", 1),
        (format!("f'{{{}}}'", nested("int(env.N) + 1 * (", "1", ")", 126)), 1),
        (run(1000, |n| format!("gcc == 1.{n} || ")) + "gcc ? 'a'", 1),
        (run(1000, |n| format!("gcc == 1.{n} ? 'a{n}' : ")) + "'b'", 1),
        (format!("f'{{{}1}}'", "int(env.N) + ".repeat(1000)), 1),
        ("env.N + ".repeat(1000) + "'a'", 1),
        ("[gcc ? 'a'] + ".repeat(1000) + "[]", 1000),
        ("let x = [gcc ? 'a']; ".to_owned() + &"let x = x + x; ".repeat(16) + "x", 65536),
        ("let b = gcc >= 1; ".to_owned() + &"let b = b && (b || lld); ".repeat(200) + "b ? 'a'", 1),
        ("f'{len(for n in range(0, 100000) { n % 2 == 0 ? f\"{n}\" })}'".to_owned(), 1),
        ("f'{len(\"a\" * 16777216)}'".to_owned(), 1),
    ]
}

/// Programs that must be refused, each with the limit that its error names.
pub fn past_limits() -> Vec<(String, &'static str)> {
    let doubled = |start: &str, next: &str, times: usize| {
        format!("let x = {start}; {}", format!("let x = {next}; ").repeat(times))
    };
    vec![
        (format!("'{}'", "a".repeat(1 << 20)), "1 MiB"),
        (nested("(", "'a'", ")", 129), "128 levels"),
        ("[".repeat(300_000), "128 levels"),
        ("!".repeat(300_000) + "gcc", "128 levels"),
        ("gcc ? ".repeat(50_000) + "'a'", "128 levels"),
        ("gcc ? (gcc) ? ".repeat(20_000) + "'a'", "128 levels"),
        ("|| ".repeat(50_000) + "'a'", "128 levels"),
        (format!("let {} = 1", nested("(", "x", ",)", 50_000)), "128 levels"),
        (doubled("1", "(x,)", 200), "128 levels"),
        (format!("let w = |f| {}; w(w)", nested("1 + 2 * -(", "f(f)", ")", 120)), "128 levels"),
        ("let w = |f| gcc ? [f(f), f(f)]; w(w)".to_owned(), "128 levels"),
        (doubled("|a| a", "|a| x(x(a))", 60) + "x('a')", "1,000,000 steps"),
        (doubled("gcc", "(x, x)", 60) + "x == x ? 'a'", "1,000,000 steps"),
        ("for a in range(0, 9999) { for b in range(0, 9999) { [] } }".to_owned(), "1,000,000 steps"),
        (
            "let xs = range(0, 9999 * int(env.N)); for a in xs { for b in xs { b < 0 ? 'a' } }".to_owned(),
            "1,000,000 steps",
        ),
        ("let s = 'a' * 16000000; for n in range(0, 1000) { s }".to_owned(), "1,000,000 steps"),
        ("let s = env.N * 16000000; for n in range(0, 1000 * int(env.N)) { s }".to_owned(), "1,000,000 steps"),
        ("f'{len(range(0, 100001))}'".to_owned(), "100,000 items"),
        (doubled("['a']", "x + x", 60) + "x", "100,000 items"),
        (doubled("[gcc ? 'a']", "x + x", 60) + "x", "100,000 items"),
        ("split(env.N * 1000000, '1')".to_owned(), "100,000 items"),
        (doubled("'a'", "x + x", 60) + "x", "16 MiB"),
        (doubled("f'{gcc}'", "x + x", 60) + "x", "16 MiB"),
        ("'ab' * 9223372036854775807".to_owned(), "16 MiB"),
        ("let s = 'a' * 100000; replace(s, 'a', s)".to_owned(), "16 MiB"),
    ]
}
