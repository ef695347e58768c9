//! Random well-typed programs, and environments to run them in.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Bool,
    Int,
    Float,
    Version,
    Text,
    MaybeText,
    Path,
    Texts,
    Ints,
    Record,
}

const TYPES: [Type; 10] = {
    use Type::*;
    [Bool, Int, Float, Version, Text, MaybeText, Path, Texts, Ints, Record]
};

/// In a template, `$` and a letter is an expression of that type, and `@` and a letter binds a new name of that type
/// for the rest of the template. `#` repeats the last name.
const LETTERS: &str = "bifvsmpSIr";

fn leaves(ty: Type) -> &'static [&'static str] {
    match ty {
        Type::Bool => &[
            "true",
            "false",
            "unix",
            "windows",
            "like.gnu",
            "like.clang",
            "cross",
            "feature('simd')",
            "(!gcc)",
            "(!env.A)",
        ],
        Type::Int => {
            &["0", "1", "2", "3", "(-7)", "12", "target.pointer_width", "len(target.features)", "4611686018427387904"]
        }
        Type::Float => &["0f", "1.5f", "(-2.25f)", "float(target.pointer_width)"],
        Type::Version => &["gcc", "clang", "lld", "gnuld", "(gcc ?? clang ?? 1)", "rustc", "9.1", "12.2.0", "16.0"],
        Type::Text => &["'-a'", "'b c'", "'12'", "'é,x'", "'../x'", "target.os", "target.arch", "(env.A ?? '-none')"],
        Type::MaybeText => &["env.A", "env.B"],
        Type::Path => &["path('src')", "out_dir", "lock(path('a/b'))", "path('/')"],
        Type::Texts => &["['-x', '-y']", "['-a']", "target.features", "words(env.B ?? '-p -q')", "split('a,b', ',')"],
        Type::Ints => &["[1, 2]", "range(0, 3)", "range(0, len(target.features))"],
        Type::Record => {
            &["{name: 'n', size: 1, tags: ['t']}", "{size: target.pointer_width, tags: target.family, name: target.os}"]
        }
    }
}

fn templates(ty: Type) -> &'static [&'static str] {
    match ty {
        Type::Bool => &[
            "!$b",
            "$b && $b",
            "$b || $b || $v",
            "$b -> $b",
            "$v >= $v",
            "$v < 13",
            "clang && clang < 16.0.6",
            "gcc && gcc >= 9",
            "$v == $v",
            "$i <= $i",
            "$f > $i",
            "$s < $s",
            "$m == $s",
            "$m != $m",
            "$p == $p",
            "$S == $S",
            "$I != $I",
            "$r == $r",
            "$s in $S",
            "$i in $I",
            "$s in $s",
            "$m in $S",
            "matches($v, '>=9, <13')",
            "starts_with($s, $s)",
            "ends_with($s, $s)",
            "supports($S)",
            "has_header($s)",
            "($i, $s) == ($i, $s)",
            "$v in [$v, 12.2]",
            "[$f, $b ? $f] == [$f]",
        ],
        Type::Int => &[
            "$i + $i",
            "$i - $i * $i",
            "$i / $i",
            "$i % $i",
            "-$i",
            "len($S)",
            "len($s)",
            "int($f)",
            "int($s)",
            "$I[$i]",
            "$r.size",
            "fold($I, $i, |@i, @i| # + $i)",
            "($i, $s)[0]",
            "len([$v, $b ? $v])",
            "len($I - $I)",
        ],
        Type::Float => &["$f + $f", "$f * $i", "$i / $f", "$f - $f", "-$f", "float($i)"],
        Type::Version => &["$v ?? $v", "version($b ? $v : $i)", "version($s)", "[$v, $v][$i % 2]"],
        Type::Text => &[
            "$s + $s + $i",
            "$f + $s",
            "$s * ($i % 3)",
            "upper($s)",
            "lower($m)",
            "join($S, $s)",
            "replace($s, $s, $s)",
            "$S[$i]",
            "$m ?? $s",
            "$r.name",
            "{ let @v = $v; f'v{#}' }",
            "{ let @p = $p; f'-I{#}' }",
            "{ let @b = $b; f'{#}' }",
            "fold($S, $s, |@s, @s| $s + #)",
            "match $s { 'linux' | '-a' => $s, target.os => $s, _ => $s }",
            "$b ? $s : fail($s)",
            "[$r, $r][$i].name",
        ],
        Type::MaybeText => &["$m ?? $m", "$b ? $m : $s", "[$m, $m][$i % 2]"],
        Type::Path => &["$p / $s", "lock($p)", "path($s)", "$p / $p"],
        Type::Texts => &[
            "[$s, $S, $b ? $s]",
            "$S + $S + $S",
            "$S - $S",
            "{ $S; $s; $p }",
            "$b ? $s : $S",
            "$b ? $S",
            "{ $b ? $m; $s }",
            "{ let list = $S; for @s in list { [#, $b ? $s] } }",
            "{ let list = $I; for @i in list { f'-n{#}' } }",
            "supported($S)",
            "first_supported($S)",
            "split($s, $s)",
            "$r.tags",
            "match $i { 0 | 1 => $s, 64 => $S }",
            "for (k, v) in {a: $i, b: $s} { f'-D{k}={v}' }",
            "fold($S, ['z'], |@S, @s| [$S, #])",
            "[$s, $p, $b ? $p]",
            "for v in [$m, $b ? $m] { v ? f'={v}' }",
        ],
        Type::Ints => {
            &["[$i, $I]", "range($i % 5, $i % 7)", "{ let list = $S; for @s in list { len(#) } }", "$b ? $I : $i"]
        }
        Type::Record => &[
            "{name: $s, size: $i, tags: $S}",
            "{..$r, size: $i}",
            "{..$r, ..$r}",
            "fold($S, $r, |@r, @s| {..$r, name: #})",
        ],
    }
}

/// These fit any type, which `_` stands for. `*` is one other type.
const ANY_TYPE: &[&str] = &[
    "$b ? $_ : $_",
    "$v ? $_ : $b ? $_ : $_",
    "{ let value = $*; let @* = value; $_ }",
    "{ let value = $*; (|@*| $_)(value) }",
    "{ let f = |@*| $_; $b ? f(^*) : f(^*) }",
];

struct Generator {
    rng: Rng,
    scope: Vec<(String, Type)>,
    names: usize,
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn expression(&mut self, ty: Type, depth: usize) -> String {
        if depth == 0 || self.rng.u8(..6) == 0 {
            let names: Vec<_> = self.scope.iter().filter(|(_, its)| *its == ty).map(|(name, _)| name.clone()).collect();
            if !names.is_empty() && self.rng.u8(..4) > 0 {
                return names[self.rng.usize(..names.len())].clone();
            }
            return self.pick(leaves(ty)).to_owned();
        }
        let choices = if self.rng.u8(..3) == 0 { ANY_TYPE } else { templates(ty) };
        let (template, other, outer) = (self.pick(choices), self.pick(&TYPES), self.scope.len());
        let (mut text, mut characters, mut last_name) = (String::new(), template.chars().peekable(), String::new());
        // A name that `let` binds is not in scope in its own value.
        let mut unbound = None;
        while let Some(character) = characters.next() {
            if !"$@^".contains(character) {
                text += &if character == '#' { last_name.clone() } else { character.to_string() };
                if character == ';' {
                    self.scope.extend(unbound.take());
                }
                continue;
            }
            let wanted = match characters.next().unwrap() {
                '_' => ty,
                '*' => other,
                letter => TYPES[LETTERS.find(letter).unwrap()],
            };
            if character == '@' {
                self.names += 1;
                last_name = format!("x{}", self.names);
                if text.ends_with("let ") {
                    unbound = Some((last_name.clone(), wanted));
                } else {
                    self.scope.push((last_name.clone(), wanted));
                }
                text += &last_name;
            } else if character == '^' {
                text += self.pick(leaves(wanted));
            } else {
                if template.contains("let f") && text.contains("; ") && wanted == Type::Bool {
                    self.scope.truncate(outer);
                }
                text += &self.expression(wanted, depth - 1);
            }
        }
        self.scope.truncate(outer);
        format!("({text})")
    }
}

pub fn program(seed: u64) -> String {
    Generator { rng: Rng::with_seed(seed), scope: Vec::new(), names: 0 }
        .expression(Type::Texts, 2 + (seed % 3) as usize)
}

pub const ENVS: &[&str] = &[
    "gcc=12.2.0 gnuld=2.40 rustc=1.95.0 target.os=linux target.arch=x86_64 target.family=unix target.pointer_width=64 \
     target.features=sse2 target.features=avx2 out_dir=/out feature=simd env.A=-a env.B='-x 12' supports=-a supports=-x",
    "clang=16.0.6 lld=16.0.6 rustc=1.71.1 target.os=macos target.arch=arm target.family=unix target.pointer_width=32 \
     target.features=neon out_dir=out/../o cross=true env.A=12 supports=-y has_header=-a",
    "msvc=19.38 rustc=1.80.0 target.os=windows target.arch=x86 target.family=windows target.pointer_width=1 out_dir=o env.B=",
    "gcc=8 clang=9.1 lld=3 target.os=none target.pointer_width=0 env.A=linux env.B=-a",
];

/// A rule whose conditions are about the toolchain and the target, with a flag of its own in each branch.
pub fn decision(rng: &mut Rng, depth: usize, flags: &mut usize) -> String {
    if depth == 0 || rng.u8(..4) == 0 {
        *flags += 1;
        return format!("'-f{flags}.'");
    }
    let (test, then) = (condition(rng, 2), decision(rng, depth - 1, flags));
    match rng.u8(..3) {
        0 => format!("{test} ? ({then})"),
        _ => format!("{test} ? ({then}) : {}", decision(rng, depth - 1, flags)),
    }
}

fn condition(rng: &mut Rng, depth: usize) -> String {
    let tool = rng.choice(["gcc", "gcc", "clang", "msvc", "lld", "gnuld"]).unwrap();
    let (comparison, version) =
        (rng.choice(["<", "<=", ">", ">=", "==", "!="]).unwrap(), rng.choice(["9", "12", "12.2"]).unwrap());
    match rng.u8(..if depth == 0 { 7 } else { 11 }) {
        0 => tool.to_owned(),
        1 | 2 => format!("{tool} {comparison} {version}"),
        3 => format!("target.os {} '{}'", rng.choice(["==", "!="]).unwrap(), rng.choice(["linux", "windows"]).unwrap()),
        4 => rng.choice(["unix", "windows", "feature('simd')", "env.A", "env.A == 'x'"]).unwrap().to_owned(),
        5 => rng.choice(["like.gnu", "like.clang", "like.msvc"]).unwrap().to_owned(),
        6 => format!("matches({tool}, '{version}')"),
        7 => format!("!({})", condition(rng, depth - 1)),
        8 => format!("({} || {})", condition(rng, depth - 1), condition(rng, depth - 1)),
        _ => format!("({} && {})", condition(rng, depth - 1), condition(rng, depth - 1)),
    }
}

/// Real toolchains and targets, on each side of every line that [`decision`] draws.
pub fn sample_builds() -> Vec<String> {
    let versions = |tools: &[&str]| -> Vec<String> {
        let each =
            |tool| ["8", "9", "9.5", "12", "12.1", "12.2.0", "12.3", "13"].map(|version| format!("{tool}={version}"));
        tools.iter().flat_map(each).collect()
    };
    let compilers =
        [versions(&["gcc", "clang", "msvc"]), ["aclang=15", "clangcl=17", "tcc=0.9"].map(String::from).into()].concat();
    let linkers = [versions(&["lld", "gnuld"]), vec!["mold=2".to_owned()]].concat();
    let targets = [
        "target.os=linux target.family=unix",
        "target.os=macos target.family=unix",
        "target.os=windows target.family=windows",
        "target.os=none",
    ];
    let mut builds = Vec::new();
    for compiler in &compilers {
        for linker in &linkers {
            for target in targets {
                for rest in ["", "feature=simd", "env.A=x", "env.A=y", "feature=simd env.A=x", "feature=simd env.A=y"] {
                    builds.push(format!("{compiler} {linker} {target} {rest}"));
                }
            }
        }
    }
    builds
}
