//! Whose fault a failed compile is: the crate's, this machine's, or the substitute compiler's.

use std::path::Path;

use cc_expr_detect::Language;

use super::conclusion::Verdict;
use super::diagnostic::Diagnostic;
use super::second_opinion;
use crate::check::cross::build::Build;
use crate::check::cross::files;
use crate::check::cross::place;
use crate::check::cross::run::record::{Compile, CompileResult, ScriptRun};
use crate::check::cross::snapshot::Snapshot;
use crate::check::cross::toolchain::{is_known_to_lack, Headers, Toolchain};
use crate::report::builds::{Stage, Status};
use crate::report::finding::{Finding, Kind, Level};

/// Every Clang since 16 stops on these, and so does every GCC since 14.
const ALWAYS_ERRORS: [&str; 4] =
    ["-Wimplicit-function-declaration", "-Wimplicit-int", "-Wint-conversion", "-Wincompatible-function-pointer-types"];

pub fn judge(build: &Build<'_>, run: &ScriptRun, toolchain: &Toolchain, compile: &Compile) -> Verdict {
    let (compiler, first) = (toolchain.compiler(compile.is_cpp), Diagnostic::first(&compile.printed));
    let source = compile.sources.first().map_or(Path::new(""), |source| source);
    if compile.result == CompileResult::Crashed {
        let source = place::shown(source, build.package);
        return Verdict::not_tried(format!("{} crashed on `{source}`; try another release of it", compiler.label));
    }
    if ["cannot execute", "error trying to exec", "No space left"].iter().any(|phrase| compile.printed.contains(phrase))
    {
        return Verdict::not_tried(format!("{} could not do its work: {}", compiler.label, first.message));
    }
    let is_crates_fault = |header: &&str| {
        is_known_to_lack(toolchain, compile.is_cpp, header) || is_own_header(header, &first, build, run)
    };
    if let Some(header) = first.missing_header().filter(|header| !is_crates_fault(header)) {
        let remedy = match compiler.headers {
            Headers::All => "install its library for the target, or turn on a feature that builds it".to_owned(),
            _ => toolchain.target.remedy(build.plan.zig.is_some()),
        };
        return Verdict::not_tried(format!("this machine has no `{header}` for the target; {remedy}"));
    }
    let mut finding = finding(build, run, toolchain, compile, &first);
    if !source.exists() {
        (finding.kind, finding.location) = (Kind::MissingSource, place::script_of(run, build));
        finding.subjects = vec![place::of(source, 1, 1, build).file.unwrap_or_default()];
        finding.help = "if it is in a submodule, run `git submodule update --init`".to_owned();
        return Verdict::failed(Stage::Started, finding);
    }
    let stage = if compiler.headers == Headers::Lacking { Stage::Started } else { Stage::Headers };
    let Some(cause) = doubt(build, toolchain, compile, &first) else { return Verdict::failed(stage, finding) };
    finding.level = Level::Warning;
    finding.help = format!(
        "only a substitute, {}, stopped on this {cause}, which proves nothing of the real compiler",
        compiler.label
    );
    let reason = format!("the substitute compiler stopped on a {cause}; name the target's own in `CC_<target>`");
    Verdict::new(Status::NotTried, stage, reason).with(finding)
}

fn finding(
    build: &Build<'_>,
    run: &ScriptRun,
    toolchain: &Toolchain,
    compile: &Compile,
    first: &Diagnostic,
) -> Finding {
    let whole = |file: &str| files::normal(&compile.folder.join(file));
    // An error within a system's header is shown where the crate includes that.
    let places =
        Vec::from_iter(first.place.iter().chain(&first.included_from).filter(|(file, ..)| !file.starts_with('<')));
    let shown = places.iter().find(|(file, ..)| !toolchain.is_system_header(&whole(file)));
    let location = match shown {
        Some((file, line, column)) => place::of(&whole(file), *line, *column, build),
        None => place::of(compile.sources.first().map_or(Path::new(""), |source| source), 1, 1, build),
    };
    let elsewhere = first.place.as_ref().filter(|place| Some(place) != shown);
    let elsewhere = elsewhere.map_or(String::new(), |(file, line, _)| format!("in {file}:{line}\n"));
    let mut finding = Finding::at(location, Level::Error, Kind::CompileError, first.message.clone(), String::new());
    (finding.details, finding.command) = (format!("{elsewhere}{}", first.details), place::command(compile, run));
    finding.subjects = vec![first.subject().to_owned()];
    finding
}

/// What a substitute stopped on that the target's own compiler may take.
fn doubt(build: &Build<'_>, toolchain: &Toolchain, compile: &Compile, first: &Diagnostic) -> Option<&'static str> {
    let (compiler, is_like_real) = (toolchain.compiler(compile.is_cpp), toolchain.target.uses_clang());
    let is_assembly = compile.sources.iter().any(|source| Language::of_file(source).is_some_and(Language::is_assembly))
        || first.details.contains("instantiated into assembly")
        || first.place.as_ref().is_some_and(|(file, ..)| file.starts_with('<'));
    match first.warning() {
        _ if !compiler.is_stand_in || first.missing_header().is_some() => None,
        Some(option) => (!is_like_real || !ALWAYS_ERRORS.contains(&option)).then_some("warning"),
        None if first.place.is_none() => Some("flag"),
        None if compiler.headers == Headers::Lacking => Some("source without its headers"),
        None if is_like_real => None,
        None if is_assembly => Some("piece of assembly"),
        None => second_opinion::ask(build, toolchain, compile, first),
    }
}

/// Whether the crate should have supplied it: it has such a file, or it names one in quotes and uses no other library.
fn is_own_header(header: &str, first: &Diagnostic, build: &Build<'_>, run: &ScriptRun) -> bool {
    // Some systems come with these, and some crates carry a copy for those that do not.
    const OF_LIBRARIES: &str = "zlib.h zconf.h bzlib.h lzma.h zstd.h lz4.h expat.h sqlite3.h png.h jpeglib.h ffi.h pcre2.h \
                                libssh2.h Python.h jni.h cuda.h cuda_runtime.h curses.h ncurses.h iconv.h libintl.h omp.h";
    let has_headers = run.toolchain.as_ref().is_some_and(|toolchain| toolchain.c.headers != Headers::Lacking);
    let looks_for_libraries =
        ["pkg_config", "vcpkg", "system_deps"].iter().any(|name| run.uses.iter().any(|used| used == name));
    let is_quoted = first.details.contains(&format!("\"{header}\""));
    let is_in_package =
        || Snapshot::of(&run.package_folder, &build.package.target_folder).files().any(|file| file.ends_with(header));
    has_headers
        && !OF_LIBRARIES.split(' ').any(|known| known == header)
        && (is_quoted && !looks_for_libraries || is_in_package())
}
