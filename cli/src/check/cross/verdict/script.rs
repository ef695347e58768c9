//! Why a build script did not succeed.
//!
//! Its own words may mark a plain refusal, and decide nothing else. A cause outside the crate has to be on record.

use cc_expr_lang::Location;

use super::compile_error;
use super::conclusion::Verdict;
use crate::check::cross::build::Build;
use crate::check::cross::place;
use crate::check::cross::run::record::{Compile, CompileResult, Ending, ScriptRun};
use crate::check::cross::toolchain::{Headers, Toolchain};
use crate::report::builds::{Stage, Status};
use crate::report::finding::{Finding, Kind, Level};

/// In lower case, what scripts say when they turn a target or a set of features down.
const REFUSALS: &str = "not support|n't support|unsupported|only support|supports only|only work|only available|\
                        not available|not implemented|unknown target|unknown platform|unknown os|unknown arch|\
                        mutually exclusive|at most one|only one of|exactly one|one of the features";
/// How Rust's own panics start. No script means one as a message.
const ACCIDENTS: [&str; 7] = [
    "called `Option::unwrap()` on a `None` value",
    "index out of bounds",
    "range end index",
    "range start index",
    "internal error: entered unreachable code",
    "attempt to ",
    "thread 'main' has overflowed its stack",
];
const MAX_LINES: usize = 6;

pub fn is_refusal(message: &str) -> bool {
    REFUSALS.split('|').any(|phrase| message.to_lowercase().contains(phrase))
}

pub fn refused(finding: Finding, message: &str) -> Verdict {
    let (level, kind) = (Level::Note, Kind::RefusedBuild);
    let finding =
        Finding { level, kind, message: format!("the crate does not support this build: {message}"), ..finding };
    Verdict::new(Status::Refused, Stage::Started, message).with(finding)
}

pub fn lacking_headers(build: &Build<'_>, toolchain: &Toolchain) -> String {
    format!("this machine lacks the target's headers; {}", toolchain.target.remedy(build.plan.zig.is_some()))
}

/// A failure with no known cause is an error where `cargo build` would meet it too. Elsewhere this machine may lack
/// something that the target's users have.
fn unexplained(toolchain: &Toolchain, finding: Finding) -> Verdict {
    match toolchain.target.is_host {
        true => Verdict::failed(Stage::Started, finding),
        false => Verdict::new(Status::NotTried, Stage::Started, "the build script failed; see the warning")
            .with(Finding { level: Level::Warning, ..finding }),
    }
}

pub fn failed(build: &Build<'_>, run: &ScriptRun) -> Verdict {
    let (toolchain, status) = match (&run.toolchain, &run.ending) {
        (_, Ending::NotTried(reason)) => return Verdict::not_tried(reason),
        (Some(toolchain), Ending::Failed(status)) => (toolchain, status),
        (Some(toolchain), Ending::Stopped(why)) => return hung(build, run, toolchain, why),
        _ => return Verdict::not_tried("its record is incomplete; run this again"),
    };
    if let Some(compile) = fatal_compile(run) {
        return compile_error::judge(build, run, toolchain, compile);
    }
    let (finding, headline) = quoting(build, run, status);
    // Our own macros say which kind of error stopped them.
    let own_error = run.stdout.lines().find_map(|line| line.strip_prefix("cargo:cc-expr-error="));
    match (own_error, outside_cause(build, run, toolchain)) {
        (Some("Failed"), _) => refused(finding, &headline),
        (_, Some(cause)) => Verdict::not_tried(cause),
        (Some("Tool"), _) if !build.plan.with_std.contains(&run.target) => Verdict::not_tried(format!(
            "{headline}; if a rule asks about Rust's link, run `rustup target add {}`",
            run.target
        )),
        (Some("Tool"), _) => unexplained(toolchain, finding),
        (Some(_), _) => Verdict::failed(Stage::Started, finding),
        _ if ACCIDENTS.iter().any(|start| headline.starts_with(start)) => Verdict::failed(Stage::Started, finding),
        _ if is_refusal(&headline) => refused(finding, &headline),
        _ => unexplained(toolchain, finding),
    }
}

/// For a script that succeeded, of a package whose Rust Cargo never got to. `None` if Cargo took its output.
pub fn rejected(build: &Build<'_>, run: &ScriptRun) -> Option<Verdict> {
    let logged = run.stdout.lines().find_map(|line| line.strip_prefix("cargo::error="));
    if logged.is_none() && build.outcome.accepted.contains(&run.out_dir) {
        return None;
    }
    let errors = &build.outcome.errors;
    let quoted = errors.iter().find(|error| error.contains(&run.package)).or(errors.first());
    let said = logged.or(quoted.map(String::as_str)).unwrap_or_default();
    let (headline, rest) = said.split_once('\n').unwrap_or((said, ""));
    let message = format!("Cargo rejects what the build script printed: {headline}");
    let mut finding =
        Finding::at(place::script_of(run, build), Level::Error, Kind::FailingScript, message, String::new());
    (finding.details, finding.subjects) =
        (Vec::from_iter(rest.lines().take(MAX_LINES)).join("\n"), vec![headline.to_owned()]);
    Some(if logged.is_some_and(is_refusal) {
        refused(finding, headline)
    } else {
        Verdict::failed(Stage::Started, finding)
    })
}

fn hung(build: &Build<'_>, run: &ScriptRun, toolchain: &Toolchain, why: &str) -> Verdict {
    let help = "if it is only slow, set `CC_EXPR_TIMEOUT` to more seconds";
    if run.compiles.iter().any(|compile| compile.result == CompileResult::Unfinished) {
        return Verdict::not_tried(format!("the compiler {why}, and was stopped; {help}"));
    }
    let message = format!("the build script {why}, and was stopped");
    let finding =
        Finding::at(place::script_of(run, build), Level::Error, Kind::FailingScript, message, help.to_owned());
    unexplained(toolchain, Finding { subjects: vec!["it hangs".to_owned()], ..finding })
}

/// The compile that the script died of, which is one that it reported. Others fail as they should, when a script tries
/// something out.
fn fatal_compile(run: &ScriptRun) -> Option<&Compile> {
    let is_reported = |compile: &Compile| {
        let mut names = compile.sources.iter().chain(&compile.output).filter_map(|file| file.file_name()?.to_str());
        // Ninja passes a compiler's messages on to stdout.
        names.any(|name| run.stderr.contains(name) || run.ran_cmake && run.stdout.contains(&format!("{name}:")))
    };
    let has_failed = |compile: &&Compile| matches!(compile.result, CompileResult::Failed | CompileResult::Crashed);
    let crashed = || run.compiles.last().filter(|compile| compile.result == CompileResult::Crashed);
    run.real_compiles().filter(has_failed).find(|compile| !compile.is_link && is_reported(compile)).or_else(crashed)
}

/// What this machine lacks, where the records show that the script met it.
fn outside_cause(build: &Build<'_>, run: &ScriptRun, toolchain: &Toolchain) -> Option<String> {
    let uses = |name: &str| run.uses.iter().any(|used| used == name);
    let failed = || run.compiles.iter().filter(|compile| compile.result == CompileResult::Failed);
    let has_built_nothing = !run.ran_cmake && run.real_compiles().next().is_none();
    if let Some(lack) = run.last_lack.clone().filter(|_| !run.ran_cmake || run.real_compiles().next().is_some()) {
        return Some(lack);
    }
    if toolchain.target.env == "msvc" && uses("vcpkg") && has_built_nothing && std::env::var_os("VCPKG_ROOT").is_none()
    {
        return Some("the script looks for a library with vcpkg, which this machine lacks".to_owned());
    }
    let needs_headers = run.ran_cmake || uses("bindgen") || failed().any(|compile| !compile.sources.is_empty());
    if toolchain.c.headers == Headers::Lacking && needs_headers {
        return Some(lacking_headers(build, toolchain));
    }
    let last_link = run
        .compiles
        .last()
        .filter(|compile| compile.is_link && !compile.is_probe && toolchain.compiler(compile.is_cpp).is_stand_in);
    last_link.map(|_| {
        "the script links, which a substitute compiler cannot really do; name the target's own in `CC_<target>`"
            .to_owned()
    })
}

/// An error that quotes the script's panic message and the tool that it ran, and the first line of that message.
fn quoting(build: &Build<'_>, run: &ScriptRun, status: &str) -> (Finding, String) {
    // Once it has compiled, its warnings are the compiler's.
    let kinds =
        &["cargo::error=", "cargo:warning=", "cargo::warning="][..if run.objects().next().is_some() { 1 } else { 3 }];
    let directives = run.stdout.lines().filter_map(|line| kinds.iter().find_map(|kind| line.strip_prefix(kind)));
    let lines = run.stderr.lines().take_while(|line| !line.starts_with("stack backtrace")).chain(directives);
    let lines = Vec::from_iter(lines.filter(|line| !line.trim().is_empty() && !line.starts_with("note: run with")));
    let panic = lines.iter().position(|line| line.contains(" panicked at "));
    let panic_message =
        panic.map(|at| at + 1).filter(|at| lines.get(*at).is_some_and(|line| *line != "explicit panic"));
    let start = panic_message.or(lines.iter().position(|line| line.to_lowercase().starts_with("error"))).unwrap_or(0);
    let short = |line: &&str| String::from_iter(line.chars().take(240));
    let headline =
        lines.get(start).map_or(format!("it ended with {status}"), |first| short(&first.trim_start_matches("error: ")));
    let location = || {
        let mut parts = lines[panic?].split_once(" panicked at ")?.1.trim_end_matches(':').rsplitn(3, ':');
        let (column, line, file) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?);
        // Cargo names a file from the workspace's root.
        let own = build.rules.script_files.iter().find(|own| file.replace('\\', "/").ends_with(&own.name))?;
        Some(Location { file: Some(own.name.clone()), line, column })
            .filter(|_| run.package_folder == build.package.folder)
    };
    let location = location().unwrap_or_else(|| place::script_of(run, build));
    let mut finding = Finding::at(
        location,
        Level::Error,
        Kind::FailingScript,
        format!("the build script fails: {headline}"),
        String::new(),
    );
    let of_tool =
        lines[..panic.unwrap_or(0)].iter().skip_while(|line| !line.to_lowercase().contains("error")).take(MAX_LINES);
    finding.details = Vec::from_iter(lines.iter().skip(start + 1).take(MAX_LINES).chain(of_tool).map(short)).join("\n");
    finding.subjects = vec![headline.clone()];
    (finding, headline)
}
