//! Why a build script did not succeed. Without proof that the crate is at fault, the target was not tried.

use cc_expr_lang::Location;

use super::{compile_error, place, Build, Verdict};
use crate::check::cross::run::is_probe;
use crate::check::cross::run::record::{Compile, CompileResult, Ending, ScriptRun};
use crate::check::cross::run::toolchain::{Headers, Toolchain};
use crate::report::builds::Status;
use crate::report::finding::{Finding, Kind, Level};

/// In lower case, what scripts say when a library, a program or a setting is not there.
const LACKS: &str = "pkg-config|pkg_config|vcpkg|not found|notfound|notpresent|no such file|could not find|couldn't find|\
                     cannot find|can't find|unable to find|failed to find|not be found|could not locate|install|missing|\
                     failed to execute|failed to run|failed to spawn|could not run|cannot run|environment variable|\
                     is not set|must be set|is required|libclang";
/// What they say when they turn a target or a set of features down.
const REFUSALS: &str = "not support|n't support|unsupported|only support|supports only|only work|only available|\
                        not available|not implemented|unknown target|unknown platform|unknown os|unknown arch|\
                        mutually exclusive|at most one|only one of|exactly one";
/// Rust's own panics, which no script means as a message.
const ACCIDENTS: [&str; 5] =
    ["on a `None` value", "out of bounds", "entered unreachable code", "attempt to ", "overflowed its stack"];
const MAX_LINES: usize = 6;

pub fn of_script(build: &Build<'_>, run: &ScriptRun) -> Verdict {
    let (toolchain, status) = match (&run.toolchain, &run.ending) {
        (_, Ending::NotStarted(reason)) => return Verdict::new(Status::NotTried, reason),
        (Some(toolchain), Ending::Failed(status)) => (toolchain, status),
        (_, Ending::Stopped(why)) => return stopped(build, run, why),
        _ => return Verdict::new(Status::NotTried, "its record is incomplete; run this again"),
    };
    let said = FailureMessage::by(run, status, build);
    if let Some(compile) = fatal_compile(run, &said) {
        return compile_error::judge(build, run, toolchain, compile);
    }
    let finding = |level, kind, start: &str| {
        let mut finding =
            Finding::at(said.location.clone(), level, kind, format!("{start}: {}", said.headline), String::new());
        (finding.details, finding.subjects) = (said.rest.clone(), vec![said.headline.clone()]);
        finding
    };
    let failed =
        || Verdict::new(Status::Failed, "").with(finding(Level::Error, Kind::FailingScript, "the build script fails"));
    let refused = || {
        Verdict::new(Status::Refused, &said.headline).with(finding(
            Level::Note,
            Kind::RefusedBuild,
            "the crate refuses this build",
        ))
    };
    let not_tried = |cause: &str| Verdict::new(Status::NotTried, format!("{cause}: {}", said.headline));
    if let Some(hindrance) = hindrance(run, toolchain) {
        let remedy = toolchain.target.remedy(build.zig.is_some());
        return not_tried(&format!("the script failed, perhaps because {hindrance} ({remedy})"));
    }
    let is_refusal = REFUSALS.split('|').any(|phrase| said.headline.to_lowercase().contains(phrase));
    match said.marked_rule() {
        Some(rule) if rule.starts_with("fail(") => refused(),
        _ if said.has("check that the target is installed") || said.has("this is how rustc links") => {
            let remedy = format!("run `rustup target add {}`, and name its linker to Cargo", run.target);
            Verdict::new(Status::NotTried, format!("a rule asks about Rust's link; {remedy}"))
        }
        Some(rule) if !rule.contains("env") => failed(),
        _ if said.has("there is no source file")
            || ACCIDENTS.iter().any(|phrase| said.headline.contains(phrase)) && !said.has("pkg") =>
        {
            failed()
        }
        _ if said.has("pkg-config|pkg_config")
            || run.stdout.contains("PKG_CONFIG") && !has_compiled(run) && !is_refusal =>
        {
            not_tried("it needs a system library; install that for the target, or turn on a feature that builds it")
        }
        _ if is_refusal => refused(),
        _ if said.has(LACKS) => not_tried("it needs something that this machine lacks"),
        _ if said.has("command did not execute|exit status|success()|configure|make") && !toolchain.target.is_host => {
            not_tried("a program that the script ran failed, and may not be set up to build for another machine")
        }
        _ => failed(),
    }
}

/// The package's own script never ran.
pub fn before_script(build: &Build<'_>) -> Verdict {
    if let Some(error) = &build.outcome.script_error {
        let (headline, rest) = error.trim_start_matches("error: ").split_once('\n').unwrap_or((error, ""));
        let message = format!("the build script does not compile: {headline}");
        let mut finding =
            Finding::at(place::script(build.package), Level::Error, Kind::FailingScript, message, String::new());
        finding.details = Vec::from_iter(rest.lines().take(MAX_LINES)).join("\n");
        return Verdict::new(Status::Failed, "").with(finding);
    }
    if let Some(run) = build.scripts().map(|script| &script.run).find(|run| run.ending != Ending::Succeeded) {
        let mut verdict = of_script(build, run);
        for finding in &mut verdict.findings {
            finding.level = finding.level.max(Level::Warning);
            finding.message = format!("in the dependency `{}`: {}", run.package, finding.message);
        }
        if !matches!(run.ending, Ending::NotStarted(_)) {
            let reason = if verdict.reason.is_empty() { "it does not build" } else { &verdict.reason };
            verdict.reason = format!("in the dependency `{}`: {reason}", run.package);
        }
        return Verdict { status: Status::NotTried, ..verdict };
    }
    let lines = build.outcome.printed.lines().skip_while(|line| !line.starts_with("error")).map(str::trim);
    let said = Vec::from_iter(lines.filter(|line| !line.is_empty()).take(MAX_LINES)).join(" ");
    Verdict::new(Status::NotTried, format!("Cargo did not run the script for it. {said}").trim_end())
}

fn stopped(build: &Build<'_>, run: &ScriptRun, why: &str) -> Verdict {
    let help = "if it is only slow, set `CC_EXPR_TIMEOUT` to more seconds";
    if run.compiles.iter().any(|compile| compile.result == CompileResult::Unfinished) {
        return Verdict::new(Status::NotTried, format!("the compiler {why}, and was stopped; {help}"));
    }
    let message = format!("the build script {why}, and was stopped");
    let finding =
        Finding::at(place::script(build.package), Level::Error, Kind::FailingScript, message, help.to_owned());
    Verdict::new(Status::Failed, "").with(finding)
}

fn has_compiled(run: &ScriptRun) -> bool {
    run.compiles
        .iter()
        .any(|compile| compile.output.is_some() && !compile.sources.iter().all(|source| is_probe(source)))
}

/// The compile that the script died of. Others fail as they should, when a script tries something out.
fn fatal_compile<'a>(run: &'a ScriptRun, said: &FailureMessage) -> Option<&'a Compile> {
    let has_failed = |compile: &&Compile| matches!(compile.result, CompileResult::Failed | CompileResult::Crashed);
    let is_real = |compile: &&Compile| !compile.is_link && !compile.sources.iter().all(|source| is_probe(source));
    let is_named = |compile: &&Compile| {
        let mut names = compile.sources.iter().chain(&compile.output).filter_map(|file| file.file_name()?.to_str());
        names.any(|name| run.stderr.contains(name))
    };
    let mut failed = run.compiles.iter().filter(has_failed).filter(is_real);
    let last = run.compiles.last().filter(has_failed).filter(is_real);
    let crashed = || run.compiles.last().filter(|compile| compile.result == CompileResult::Crashed);
    failed.find(is_named).or(last.filter(|_| !said.has(LACKS))).or_else(crashed)
}

/// How a stand-in may have misled the script.
fn hindrance(run: &ScriptRun, toolchain: &Toolchain) -> Option<&'static str> {
    run.compiles.iter().find_map(|compile| {
        let compiler = toolchain.compiler(compile.is_cpp);
        let lacked_header = compile.printed.contains("file not found") || compile.printed.contains("No such file");
        let is_misled = compiler.headers == Headers::Lacking && lacked_header;
        let linked = (compile.is_link && compiler.is_stand_in).then_some("a stand-in cannot really link");
        is_misled.then_some("this machine lacks the target's headers").or(linked)
    })
}

/// The last words of a script.
struct FailureMessage {
    headline: String,
    rest: String,
    /// All that it said, in lower case.
    whole: String,
    location: Location,
}

impl FailureMessage {
    fn by(run: &ScriptRun, status: &str, build: &Build<'_>) -> FailureMessage {
        // Once it has compiled, its warnings are the compiler's.
        let kinds = ["cargo::error=", "cargo:warning=", "cargo::warning="].into_iter().take(if has_compiled(run) {
            1
        } else {
            3
        });
        let directives = run.stdout.lines().filter_map(|line| kinds.clone().find_map(|kind| line.strip_prefix(kind)));
        let lines = run.stderr.lines().take_while(|line| !line.starts_with("stack backtrace")).chain(directives);
        let lines = Vec::from_iter(lines.filter(|line| !line.trim().is_empty() && !line.starts_with("note: run with")));
        let panic = lines.iter().position(|line| line.contains(" panicked at "));
        let panic_message =
            panic.map(|at| at + 1).filter(|at| lines.get(*at).is_some_and(|line| *line != "explicit panic"));
        let start = panic_message.or(lines.iter().position(|line| line.to_lowercase().starts_with("error")));
        let message = &lines[start.unwrap_or(0)..];
        let short = |line: &&str| String::from_iter(line.chars().filter(|c| !c.is_control()).take(240));
        let place = || {
            let mut parts = lines[panic?].split_once(" panicked at ")?.1.trim_end_matches(':').rsplitn(3, ':');
            let (column, line, file) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?);
            // Cargo names a file from the workspace's root.
            let own = build.rules.script_files.iter().find(|own| file.replace('\\', "/").ends_with(&own.name))?;
            Some(Location { file: Some(own.name.clone()), line, column })
                .filter(|_| run.package_folder == build.package.folder)
        };
        FailureMessage {
            headline: message
                .first()
                .map_or(format!("it ended with {status}"), |first| short(&first.trim_start_matches("error: "))),
            rest: Vec::from_iter(message.iter().skip(1).take(MAX_LINES).map(short)).join("\n"),
            whole: lines.join("\n").to_lowercase(),
            location: place().unwrap_or_else(|| place::script(build.package)),
        }
    }

    fn has(&self, phrases: &str) -> bool {
        phrases.split('|').any(|phrase| self.whole.contains(phrase))
    }

    /// For an error of our own macros: the part of the rule that its carets mark.
    fn marked_rule(&self) -> Option<String> {
        let lines = Vec::from_iter(self.whole.lines());
        let carets = lines.iter().position(|line| line.trim().chars().all(|c| c == '^'))?;
        let (start, length) = (lines[carets].find('^')?, lines[carets].trim().len());
        Some(lines[..carets].last()?.chars().skip(start).take(length).collect())
    }
}
