//! Symbols that nothing defines, or that are defined twice.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::{place, Build};
use crate::check::cross::run::record::Ending;
use crate::check::cross::run::snapshot::Snapshot;
use crate::check::cross::run::toolchain::{Headers, Toolchain};
use crate::check::cross::run::Script;
use crate::check::cross::symbols::{self, is_helper, Libraries, Member, Names, RustSide};
use crate::report::finding::{some_of, Finding, Kind, Level};
use crate::report::Report;

/// Rust's standard library links these on Windows, in the releases up to 1.95 at least. The list has shrunk before.
const OF_RUST_ON_WINDOWS: [&str; 4] = ["ntdll", "userenv", "ws2_32", "dbghelp"];
/// MinGW's `libuuid`, which zig has only as source.
const GUID_STARTS: [&str; 4] = ["IID_", "CLSID_", "GUID_", "FOLDERID_"];
/// Where there is no C library Rust supplies these, each also with `f` at its end.
const MATH: &str =
    "acos asin atan atan2 cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim floor fma fmax fmin \
                    fmod hypot ldexp log log10 log1p log2 pow rint round sin sinh sqrt tan tanh tgamma trunc";

/// By folder. They are the same for every target.
#[derive(Default)]
pub struct RustSides(HashMap<PathBuf, RustSide>);

/// The name in `static:+whole-archive=name:renamed`.
pub fn name_of(library: &str) -> &str {
    let name = library.rsplit('=').next().unwrap_or(library);
    name.rsplit(':').next().unwrap_or(name)
}

/// Those that the script made, and has Cargo link.
pub fn own_archives(script: &Script, toolchain: &Toolchain) -> Vec<PathBuf> {
    let libraries = Libraries::new(&toolchain.system, &script.folders);
    let files = script.libraries.iter().filter_map(|library| libraries.file(name_of(library)));
    Vec::from_iter(BTreeSet::from_iter(files.filter(|file| file.starts_with(&script.run.out_dir))))
}

pub fn judge(
    build: &Build<'_>,
    script: &Script,
    toolchain: &Toolchain,
    rust: &mut RustSides,
    report: &mut Report,
) -> Vec<Finding> {
    let mut members = Vec::new();
    for archive in own_archives(script, toolchain) {
        match std::fs::read(&archive).ok().and_then(|bytes| symbols::members(&bytes)) {
            Some(more) => members.extend(more.into_iter().map(|member| (archive.clone(), member))),
            None => {
                let name = archive.file_name().unwrap_or_default().to_string_lossy();
                report.not_judged(&name, "its symbols cannot be read, as with LTO", &toolchain.c.family);
                report.is_complete = false;
                return Vec::new();
            }
        }
    }
    if members.is_empty() {
        return Vec::new();
    }
    let graph = Vec::from_iter(build.outcome.packages.get(&build.target.triple).into_iter().flatten());
    let generated = build.scripts().map(|script| &script.run.out_dir);
    let folders =
        BTreeSet::from_iter(graph.iter().map(|(_, folder)| folder).chain([&build.package.folder]).chain(generated));
    for folder in &folders {
        let is_own = **folder == build.package.folder || **folder == script.run.out_dir;
        let read = || RustSide::read(&Snapshot::of(folder, &build.package.target_folder).files(), is_own);
        rust.0.entry((*folder).clone()).or_insert_with(read);
    }
    // The `libc` crate names the libraries of every system.
    let is_libc = |folder: &PathBuf| graph.iter().any(|(name, its)| name == "libc" && its == folder);
    let sides = Vec::from_iter(folders.iter().filter(|folder| !is_libc(folder)).map(|folder| &rust.0[*folder]));
    let link = Link { build, script, toolchain, used: used(&members, &sides), members: &members, sides };
    let mut findings = link.duplicates();
    findings.extend(link.undefined(report));
    findings
}

/// For each member, whether a linker would take it for some symbol that the crate's Rust names.
fn used(members: &[(PathBuf, Member)], sides: &[&RustSide]) -> Vec<bool> {
    let mut providers = HashMap::<_, Vec<_>>::new();
    for (index, (_, member)) in members.iter().enumerate() {
        member.defined().for_each(|name| providers.entry(name).or_default().push(index));
    }
    let named = providers.keys().filter(|name| sides.iter().any(|side| side.mentioned.contains(**name)));
    let (mut waiting, mut used) = (Vec::from_iter(named.copied()), vec![false; members.len()]);
    // Bindings that are generated later, or that stand in another crate, may name any.
    if waiting.is_empty() {
        used.fill(true);
    }
    while let Some(name) = waiting.pop() {
        for index in providers.get(name).into_iter().flatten() {
            if !std::mem::replace(&mut used[*index], true) {
                waiting.extend(&members[*index].1.needed);
            }
        }
    }
    used
}

/// All that one target's programs are linked from.
struct Link<'a> {
    build: &'a Build<'a>,
    script: &'a Script,
    toolchain: &'a Toolchain,
    /// The crate's own objects, each with its archive.
    members: &'a [(PathBuf, Member)],
    used: Vec<bool>,
    sides: Vec<&'a RustSide>,
}

impl Link<'_> {
    fn source_of(&self, index: usize) -> PathBuf {
        let name = &self.members[index].1.name;
        let mut compiles = self.script.run.compiles.iter();
        let made = compiles.rfind(|compile| compile.output.as_ref().is_some_and(|output| output.ends_with(name)));
        made.and_then(|compile| compile.sources.first().cloned()).unwrap_or_else(|| name.into())
    }

    fn shown(&self, file: &Path) -> String {
        place::of(file, 1, 1, &self.script.run, self.build.package).file.unwrap_or_default()
    }

    /// `message` gets the symbols and a verb that agrees with them.
    fn finding(&self, index: usize, names: &[&String], level: Level, kind: Kind, rest: &str, help: String) -> Finding {
        let (source, shown) =
            (self.source_of(index), Vec::from_iter(names.iter().map(|name| format!("`{}`", symbols::shown(name)))));
        let location = place::of(&source, place::line_with(&source, names[0]), 1, &self.script.run, self.build.package);
        let listed = some_of(shown.iter());
        let message = format!("{listed} {} {rest}", if names.len() == 1 { "is" } else { "are" });
        let mut finding = Finding::at(location, level, kind, message, help);
        if listed.ends_with(" more") {
            finding.details = textwrap::fill(&shown.join(", "), crate::output::WIDTH - 2);
        }
        finding
    }

    fn duplicates(&self) -> Vec<Finding> {
        let (mut first, mut pairs) = (HashMap::new(), BTreeMap::<_, Vec<_>>::new());
        for (index, (_, member)) in self.members.iter().enumerate() {
            for name in &member.unique {
                let earlier = *first.entry(name).or_insert(index);
                // Of one source that is listed twice, the linker takes one.
                if self.members[earlier].1 != *member {
                    pairs.entry((earlier, index)).or_default().push(name);
                }
            }
        }
        let finding = |((earlier, later), names): ((usize, usize), Vec<&String>)| {
            let rest = format!(
                "defined twice, in `{}` and `{}`",
                self.shown(&self.source_of(earlier)),
                self.shown(&self.source_of(later))
            );
            let is_sure = self.used[earlier] && self.used[later] && !names.iter().any(|name| *name == "main");
            let (level, help) = match is_sure {
                true => (Level::Error, "keep one definition; in a header, make it `extern` or `static`"),
                false => (Level::Warning, "the link fails once a program needs both files"),
            };
            self.finding(later, &names, level, Kind::DuplicateSymbol, &rest, help.to_owned())
        };
        pairs.into_iter().map(finding).collect()
    }

    fn undefined(&self, report: &mut Report) -> Vec<Finding> {
        let defined =
            std::collections::HashSet::<_>::from_iter(self.members.iter().flat_map(|(_, member)| member.defined()));
        // Each with a member that needs it, and one that is used if there is one.
        let mut open = BTreeMap::new();
        for (index, (_, member)) in self.members.iter().enumerate() {
            for name in member.needed.iter().filter(|name| !defined.contains(name) && !self.is_given(name)) {
                let user = open.entry(name).or_insert(index);
                *user = if self.used[*user] { *user } else { index };
            }
        }
        let folders = Vec::from_iter(self.build.scripts().flat_map(|script| script.folders.iter().cloned()));
        let libraries = Libraries::new(&self.toolchain.system, &folders);
        let unknown = self.drop_provided(&mut open, &libraries);

        let providers = libraries.windows_providers(&Vec::from_iter(open.keys().copied()));
        let (mut by_library, mut by_member) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for (name, user) in &open {
            match (providers.get(*name), &unknown) {
                (Some(library), _) => by_library.entry(library).or_default().push(*name),
                (None, Some(reason)) => {
                    report.not_judged(&symbols::shown(name), reason, &self.toolchain.c.family);
                    report.is_complete = false;
                }
                (None, None) => by_member.entry(*user).or_default().push(*name),
            }
        }
        let level = |is_sure| if is_sure { Level::Error } else { Level::Warning };
        let mut findings = Vec::new();
        for (library, names) in by_library {
            let is_of_rust = OF_RUST_ON_WINDOWS.contains(&&**library);
            let why = if is_of_rust { "only Rust's standard library links, for now" } else { "is not linked" };
            let help =
                format!("on Windows, print `cargo:rustc-link-lib={library}`, or write `windows ? link('{library}')`");
            let level = level(!is_of_rust && names.iter().any(|name| self.used[open[name]]));
            findings.push(self.finding(
                open[names[0]],
                &names,
                level,
                Kind::MissingLibrary,
                &format!("in {library}, which {why}"),
                help,
            ));
        }
        for (user, names) in by_member {
            let rest = if self.used[user] {
                "used here, and defined nowhere"
            } else {
                "defined nowhere, but no binding needs this file"
            };
            findings.push(self.finding(
                user,
                &names,
                level(self.used[user]),
                Kind::UndefinedSymbol,
                rest,
                self.remedy(names[0]),
            ));
        }
        findings
    }

    /// Whether something other than a library defines it.
    fn is_given(&self, name: &str) -> bool {
        let is_math =
            || MATH.split(' ').any(|function| name.strip_prefix(function).is_some_and(|end| matches!(end, "" | "f")));
        is_helper(name)
            || name.starts_with('?') && (name.contains("std@@") || name.starts_with("??"))
            || self.toolchain.c.headers == Headers::CompilersOwn && is_math()
            || self.toolchain.system.is_mingw
                && self.toolchain.c.is_stand_in
                && GUID_STARTS.iter().any(|start| name.starts_with(start))
            || self.build.package.undefined.iter().any(|left| left == name)
            || self.sides.iter().any(|side| side.may_define(name))
    }

    /// Takes from `open` what the linked libraries define. If some cannot be read, it says why the rest is not judged.
    fn drop_provided(&self, open: &mut BTreeMap<&String, usize>, libraries: &Libraries<'_>) -> Option<String> {
        let (target, mut unknown) = (&self.toolchain.target, None);
        if self.toolchain.c.headers != Headers::CompilersOwn && !open.is_empty() {
            let always = libraries.always_linked();
            // Where zig or the toolchain has no list of a library's symbols, its headers have to speak for it.
            let is_whole = always.is_some() && !(self.toolchain.system.is_mingw && self.toolchain.c.is_stand_in);
            open.retain(|name, _| !always.as_ref().is_some_and(|names| names.contains(*name)));
            if !is_whole {
                let declared = self.in_system_headers(open);
                let of_windows = libraries.windows_providers(&Vec::from_iter(open.keys().copied()));
                open.retain(|name, _| !declared.contains(*name) || of_windows.contains_key(*name));
            }
            // The crate may declare the C library's functions in headers of its own.
            if !is_whole && !open.is_empty() {
                let declared = self.toolchain.c.declared_names().unwrap_or_default();
                open.retain(|name, _| !declared.contains(*name));
            }
            if target.env == "msvc" || target.os == "emscripten" {
                unknown = Some("the system's libraries cannot be read here".to_owned());
            }
        }
        let directives = self.build.scripts().flat_map(|script| script.run.stdout.lines());
        let arguments = Vec::from_iter(
            directives.filter_map(|line| Some(line.split_once(":rustc-link-arg")?.1.split_once('=')?.1)),
        );
        let of_scripts = self.build.scripts().flat_map(|script| &script.libraries).map(|library| name_of(library));
        let of_rust = self.sides.iter().flat_map(|side| &side.linked).map(String::as_str);
        for library in BTreeSet::from_iter(
            of_scripts.chain(of_rust).chain(arguments.iter().filter_map(|word| word.strip_prefix("-l"))),
        ) {
            match libraries.named(library) {
                _ if open.is_empty() => break,
                Some(names) => open.retain(|name, _| !names.contains(*name)),
                None => unknown = Some(format!("the library `{library}` cannot be read here")),
            }
        }
        let may_define = |word: &&&str| {
            !word.starts_with('-')
                || ["-T", "defsym", "wrap", "undefined", "framework"].iter().any(|part| word.contains(part))
        };
        let by_argument =
            arguments.iter().find(may_define).map(|word| format!("the link argument `{word}` may define them"));
        let unbuilt = self.build.scripts().find(|script| script.run.ending != Ending::Succeeded);
        unbuilt
            .map(|script| format!("the dependency `{}` was not built", script.run.package))
            .or(unknown)
            .or(by_argument)
    }

    /// Those of `open` that a header from outside the package and its dependencies names.
    fn in_system_headers(&self, open: &BTreeMap<&String, usize>) -> Names {
        let own =
            Vec::from_iter(self.build.scripts().flat_map(|script| [&script.run.package_folder, &script.run.out_dir]));
        let read = BTreeSet::from_iter(self.script.run.compiles.iter().flat_map(|compile| &compile.read));
        let mut found = Names::new();
        for header in
            read.into_iter().filter(|file| !open.is_empty() && !own.iter().any(|folder| file.starts_with(folder)))
        {
            let text = String::from_utf8_lossy(&std::fs::read(header).unwrap_or_default()).into_owned();
            found.extend(
                open.keys()
                    .filter(|name| text.contains(&***name) && symbols::words(&text).any(|word| word == **name))
                    .map(|name| (*name).clone()),
            );
        }
        found
    }

    fn remedy(&self, name: &str) -> String {
        let compiled = BTreeSet::from_iter(self.script.run.compiles.iter().flat_map(|compile| &compile.sources));
        let defines = |file: &PathBuf| {
            let text = std::fs::read_to_string(file).unwrap_or_default();
            let mut lines =
                text.lines().filter(|line| !line.starts_with([' ', '\t', '#', '/']) && !line.trim_end().ends_with(';'));
            lines.any(|line| line.split('(').next().and_then(|start| symbols::words(start).last()) == Some(name))
        };
        let files = Snapshot::of(&self.build.package.folder, &self.build.package.target_folder).files();
        match files.iter().filter(|file| cc_expr_detect::Language::of_file(file).is_some()).find(|file| defines(file)) {
            Some(file) if compiled.contains(file) => {
                format!("`{}` has it, so a define may leave it out", self.shown(file))
            }
            Some(file) => format!("`{}` has it, and is not compiled", self.shown(file)),
            None => "add its source or link its library; if the crate's users define it, list it under `undefined` in \
                     `[package.metadata.cc-expr]`"
                .to_owned(),
        }
    }
}
