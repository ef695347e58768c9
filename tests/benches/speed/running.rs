//! What it costs to run.

use std::hint::black_box;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use cc_expr::{cc_args, Env, Tool, Version};
use cc_expr_tests::package::{cargo_in, packages_dir, succeed, Package};
use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::{checkout, TRIPLE, TWENTY_FLAGS};

use crate::measure::{medians, reported_medians, Row, Target};

pub const PROBE_ONCE: &str = "probe-once";

/// Flags that real scripts ask about. The last needs a run of its own.
const FEW_FLAGS: [&str; 4] = ["-fvisibility=hidden", "-Wno-sign-compare", "-ftls-model=initial-exec", "-mcx16"];
const FEW_CL_FLAGS: [&str; 4] = ["/Gy", "-Wno-sign-compare", "/Zc:__cplusplus", "-mcx16"];

/// Prints the seconds that probing takes. It runs in a process of its own, so that neither side has anything cached.
pub fn probe_once(how: &str, compiler: &str, count: &str) {
    let mut build = cc::Build::new();
    build.compiler(compiler).cargo_metadata(false);
    let is_cl = compiler.contains("-cl");
    if is_cl {
        build.target("x86_64-pc-windows-msvc");
    }
    let flags = match count.parse().unwrap() {
        20 => &TWENTY_FLAGS[..],
        few => &(if is_cl { &FEW_CL_FLAGS } else { &FEW_FLAGS })[..few],
    };
    let usual = build.get_compiler().args().len();
    let start = Instant::now();
    match how {
        "ours" => {
            build.flags(cc_args!(build, "supported(flags)", flags: [string]));
        }
        _ => flags.iter().for_each(|flag| {
            build.flag_if_supported(flag);
        }),
    }
    let kept = build.get_compiler().args().len() - usual;
    print!("\n{}", start.elapsed().as_secs_f64());
    // `cc` takes any `-Wno-...` for a flag of GCC's.
    assert!(kept == flags.len().min(17) || how != "ours" && kept == 18);
}

pub fn probes() -> Vec<Row> {
    let out_dir = Toolbox::default();
    let row = |compiler: &str, count: usize, target| {
        let probe = |how| {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.args([PROBE_ONCE, how, compiler, &count.to_string()]).env("OUT_DIR", out_dir.dir());
            command.envs([("TARGET", TRIPLE), ("HOST", TRIPLE), ("OPT_LEVEL", "0"), ("DEBUG", "false")]);
            succeed(&mut command).lines().last().unwrap().parse().unwrap()
        };
        let [theirs, ours] = reported_medians(21, [&mut || probe("theirs"), &mut || probe("ours")]);
        Row::timed(&format!("`supported` on {count}, against `flag_if_supported`: {compiler}"), theirs, ours, target)
    };
    let mut rows = vec![row("gcc", 20, Target::Faster(10.0)), row("clang-19", 20, Target::Faster(6.0))];
    for compiler in ["gcc", "clang-19", "clang-cl-19"] {
        rows.extend([1, 2, 4].map(|count| row(compiler, count, Target::AtMost(1.0))));
    }
    rows
}

pub fn identity() -> Vec<Row> {
    let toolbox = Toolbox::default();
    let compiler = toolbox.logging("gcc", "gcc");
    let calls = |name, rules: &str| {
        let script = Package::with_script(
            name,
            &format!("fn main() {{ let mut build = cc::Build::new(); {rules} build.get_compiler(); }}"),
        );
        succeed(script.script().command().env("CC", &compiler));
        toolbox.take_calls().len()
    };
    let theirs = calls("identity-cc", "");
    let ours = calls("identity-ours", &"build.flags(cc_expr::cc_args!(build, \"gcc >= 9 ? '-a'\"));".repeat(50));
    vec![Row::counted("Compiler processes for 50 version tests, against `cc` alone", theirs, ours, "", theirs + 1)]
}

#[inline(never)]
fn by_hand(env: &Env) -> usize {
    const SIXTEEN: Version = Version::new(&[16]);
    let clang = || env.version(Tool::Clang).unwrap();
    let is_old = env.version(Tool::Gcc).unwrap().is_some() || clang().is_some_and(|clang| *clang < SIXTEEN);
    let flags: &[&str] = if is_old { &["-fmodules-ts"] } else { &["-std=c++20"] };
    flags.iter().copied().map(black_box).count()
}

#[inline(never)]
fn by_macro(env: &Env) -> usize {
    let flags = cc_args!(env, "gcc || (clang && clang < 16) ? '-fmodules-ts' : '-std=c++20'");
    flags.iter().map(black_box).count()
}

pub fn core_expression() -> Vec<Row> {
    const CALLS: usize = 3_000_000;
    let envs = ["gcc=12.2.0", "clang=15.0.7", "clang=19.1.7"].map(cc_expr_tests::env);
    let many = |choose: fn(&Env) -> usize| {
        for _ in 0..CALLS / envs.len() {
            envs.iter().for_each(|env| assert_eq!(choose(black_box(env)), 1));
        }
    };
    let [theirs, ours] = medians(31, [&mut || many(by_hand), &mut || many(by_macro)]).map(|time| time / CALLS as f64);
    let allocations = |choose| allocation_counter::measure(|| many(choose)).count_total as usize;
    vec![
        Row::timed(
            "A core expression on a known `Env`, against a hand-written `if`",
            theirs,
            ours,
            Target::AtMost(1.2),
        ),
        Row::counted("Its allocations", allocations(by_hand), allocations(by_macro), "", 0),
    ]
}

pub fn program() -> PathBuf {
    // The build is offline, and `cargo bench` fetched only what the benchmark itself uses.
    succeed(Command::new(env!("CARGO")).args(["fetch", "--locked"]).current_dir(checkout()));
    succeed(&mut cargo_in(checkout(), "build --release -p cc-expr-cli"));
    packages_dir().join("target/release/cc-expr")
}

pub fn wrapper() -> Vec<Row> {
    let (program, folder) = (program(), Toolbox::default());
    let run = |command: &mut Command| {
        command.current_dir(folder.dir()).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
    };
    let wrapped = |expression| run(Command::new(&program).args(["cc", "gcc", expression, "-dumpversion"]));
    let [baseline, bare, compiler, both] = medians(
        201,
        [
            &mut || run(Command::new("gcc").args(["-v", "-Wl,-v"])),
            &mut || run(Command::new("gcc").args(["-O2", "-dumpversion"])),
            &mut || wrapped("{{ gcc >= 9 ? '-O2' }}"),
            &mut || wrapped("{{ gcc >= 9 && gnuld ? '-O2' }}"),
        ],
    );
    vec![
        Row::timed(
            "The wrapper's delay, against `gcc -v -Wl,-v`: compiler named",
            baseline,
            compiler - bare,
            Target::AtMost(0.2),
        ),
        Row::timed("The same with the linker named too", baseline, both - bare, Target::AtMost(0.5)),
    ]
}
