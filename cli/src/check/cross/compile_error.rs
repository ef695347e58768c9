//! Whose fault a failed compile is: the crate's, this machine's, or the stand-in's.

use std::path::Path;

use cc_expr_detect::Language;

use super::diagnostic::Diagnostic;
use super::{place, Build, Verdict};
use crate::check::cross::run::files::entries;
use crate::check::cross::run::record::{Compile, CompileResult, ScriptRun};
use crate::check::cross::run::snapshot::Snapshot;
use crate::check::cross::run::toolchain::{Compiler, Headers, Toolchain, SYSTEM_HEADERS};
use crate::report::builds::Status;
use crate::report::finding::{Finding, Kind, Level};

/// Of libraries that a machine may or may not have. Some systems come with them, and some crates carry a copy.
const OF_LIBRARIES: &str =
    "zlib.h zconf.h bzlib.h lzma.h zstd.h lz4.h expat.h sqlite3.h png.h jpeglib.h ffi.h pcre2.h \
                            libssh2.h Python.h jni.h cuda.h cuda_runtime.h curses.h ncurses.h iconv.h libintl.h omp.h \
                            openssl/ curl/ libxml/ X11/ GL/ alsa/ gssapi/ nghttp2/ mbedtls/ unicode/ boost/";
/// Headers of some systems, beside the common ones. Apple's are known to have none of these.
const NOT_ON_APPLE: &str =
    "malloc.h endian.h byteswap.h features.h threads.h windows.h winsock2.h io.h direct.h process.h \
                            intrin.h linux/ asm/ sys/epoll.h sys/eventfd.h sys/inotify.h sys/prctl.h sys/auxv.h \
                            sys/sendfile.h sys/sysinfo.h sys/signalfd.h sys/timerfd.h sys/vfs.h sys/statfs.h";
/// Every Clang since 16 stops on these.
const ALWAYS_ERRORS: [&str; 4] =
    ["-Wimplicit-function-declaration", "-Wimplicit-int", "-Wint-conversion", "-Wincompatible-function-pointer-types"];

pub fn judge(build: &Build<'_>, run: &ScriptRun, toolchain: &Toolchain, compile: &Compile) -> Verdict {
    let (compiler, first) = (toolchain.compiler(compile.is_cpp), Diagnostic::first(&compile.printed));
    let source = compile.sources.first().map_or(Path::new(""), |source| source);
    // An error within a system's header is shown where the crate includes that.
    let places =
        Vec::from_iter(first.place.iter().chain(&first.included_from).filter(|(file, ..)| !file.starts_with('<')));
    let is_own =
        |file: &str| [&run.package_folder, &run.out_dir].iter().any(|own| compile.folder.join(file).starts_with(own));
    let shown = places.iter().find(|(file, ..)| is_own(file)).or(places.first());
    let (file, line, column) =
        shown.map_or((source.to_owned(), 1, 1), |(file, line, column)| (compile.folder.join(file), *line, *column));
    let elsewhere = first.place.as_ref().filter(|place| Some(place) != shown);
    let elsewhere = elsewhere.map_or(String::new(), |(file, line, _)| format!("in {file}:{line}\n"));
    let finding = |level, help: String| {
        let location = place::of(&file, line, column, run, build.package);
        let mut finding = Finding::at(location, level, Kind::CompileError, first.message.clone(), help);
        (finding.details, finding.command) = (format!("{elsewhere}{}", first.details), place::command(compile, run));
        finding
    };
    if compile.result == CompileResult::Crashed {
        let source = place::shown(source, build.package);
        return Verdict::new(
            Status::NotTried,
            format!("{} crashed on `{source}`; try another release of it", compiler.label),
        );
    }
    if ["cannot execute", "error trying to exec", "No space left"].iter().any(|phrase| compile.printed.contains(phrase))
    {
        return Verdict::new(Status::NotTried, format!("{} could not do its work: {}", compiler.label, first.message));
    }
    if let Some(header) = first.missing_header().filter(|header| !is_crates_fault(header, &first, build, run, compiler))
    {
        let remedy = match compiler.headers {
            Headers::All => "install its library for the target, or turn on a feature that builds it".to_owned(),
            _ => toolchain.target.remedy(build.zig.is_some()),
        };
        return Verdict::new(Status::NotTried, format!("this machine has no `{header}` for the target; {remedy}"));
    }
    if !source.exists() {
        let mut missing =
            finding(Level::Error, "if it is in a submodule, run `git submodule update --init`".to_owned());
        (missing.kind, missing.location) = (Kind::MissingSource, place::script(build.package));
        return Verdict::new(Status::Failed, "").with(missing);
    }
    let Some(cause) = doubt(&first, source, compiler, toolchain) else {
        return Verdict::new(Status::Failed, "").with(finding(Level::Error, String::new()));
    };
    let help = format!(
        "only a stand-in, {}, stopped on this {cause}, which proves nothing of the real compiler",
        compiler.label
    );
    let reason = format!("the stand-in stopped on a {cause}; name the target's own compiler in `CC_<target>`");
    Verdict::new(Status::NotTried, reason).with(finding(Level::Warning, help))
}

/// What a stand-in stopped on that the target's own compiler may take.
fn doubt(first: &Diagnostic, source: &Path, compiler: &Compiler, toolchain: &Toolchain) -> Option<&'static str> {
    let is_like_real = toolchain.target.uses_clang();
    let is_assembly = Language::of_file(source).is_some_and(Language::is_assembly)
        || first.details.contains("instantiated into assembly")
        || first.place.as_ref().is_some_and(|(file, ..)| file.starts_with('<'));
    match first.warning() {
        _ if !compiler.is_stand_in => None,
        Some(option) => (!is_like_real || !ALWAYS_ERRORS.contains(&option)).then_some("warning"),
        None if first.place.is_none() => Some("flag"),
        None if compiler.headers == Headers::Lacking => Some("source without its headers"),
        None => (is_assembly && !is_like_real).then_some("piece of assembly"),
    }
}

fn is_among(header: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == header || known.ends_with('/') && header.starts_with(known))
}

/// Whether no machine for this target would have `header`, or the crate should have supplied it.
fn is_crates_fault(header: &str, first: &Diagnostic, build: &Build<'_>, run: &ScriptRun, compiler: &Compiler) -> bool {
    match compiler.headers {
        Headers::CompilersOwn => return true,
        Headers::Lacking => return false,
        _ if is_among(header, OF_LIBRARIES) => return false,
        _ => {}
    }
    let of_zig = build.zig.iter().flat_map(|zig| entries(&zig.library.join("libc/include")));
    let is_on = |system: &str| {
        of_zig.clone().any(|folder| folder.to_string_lossy().contains(system) && folder.join(header).is_file())
    };
    if is_among(header, SYSTEM_HEADERS) || is_among(header, NOT_ON_APPLE) || is_on("") {
        // Debian packs the kernel's headers apart from musl, and leaves them out of its path.
        let is_of_kernel = is_among(header, "linux/ asm/ asm-generic/") && build.target.triple.contains("linux");
        return !is_of_kernel && (compiler.headers == Headers::All || is_among(header, NOT_ON_APPLE));
    }
    let own_files = Snapshot::of(&run.package_folder, &build.package.target_folder).files();
    let looked_for_library = run.stdout.contains("PKG_CONFIG") || run.stdout.contains("VCPKG");
    let is_quoted = first.details.contains(&format!("\"{header}\""));
    own_files.iter().any(|file| file.ends_with(header)) || is_quoted && !looked_for_library
}
