//! Links a build's archives, and turns the linker's faults into findings: one for each cause.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;

use super::conclusion::Verdict;
use crate::check::cross::build::Build;
use crate::check::cross::link::{self, Fault, Linker, Member, Provider, Request, CPP_LIBRARY};
use crate::check::cross::place;
use crate::check::cross::program::{self, Program};
use crate::check::cross::rust::Expander;
use crate::check::cross::snapshot::Snapshot;
use crate::check::cross::toolchain::Toolchain;
use crate::check::cross::{bindings, files};
use crate::report::builds::{Stage, Status};
use crate::report::finding::{some_of, Finding, Kind, Level};

/// Looking for a missing definition only chooses the advice, so it reads no more of the package than this.
const MAX_SEARCHED_BYTES: usize = 8 << 20;

pub fn judge(build: &Build<'_>, toolchain: &Toolchain, verdict: &mut Verdict) {
    let mut expander =
        Expander::new(build.plan, &build.outcome.units, &build.target.triple, toolchain.system.has_underscores);
    let (mut linker, mut has_linked, mut is_judged) = (None, false, true);
    for root in program::roots(build) {
        let mut program = Program::new(build, toolchain, root, &mut expander, false);
        let has_own_archives = program.archives.iter().any(|linked| build.covers(&linked.unit.package_folder));
        let mut result = Ok(Causes::new());
        if verdict.status == Status::Built && (has_own_archives || verdict.stage == Stage::Compiled) {
            let linker = linker.get_or_insert_with(|| Linker::find(toolchain)).as_ref().map_err(String::clone);
            result = linker.clone().and_then(|linker| causes(&program, linker));
            if result.as_ref().is_ok_and(|causes| causes.keys().any(Cause::may_be_elsewhere)) && !program.has_read_all()
            {
                program = Program::new(build, toolchain, root, &mut expander, true);
                result = linker.and_then(|linker| causes(&program, linker));
            }
            has_linked |= has_own_archives;
        }
        match result {
            Ok(causes) => report(&program, causes, verdict),
            Err(why) => {
                verdict.not_judged.push((program.root.package.clone(), format!("it was not linked: {why}")));
                is_judged = false;
            }
        }
        if build.compares_bindings {
            let lacks_headers =
                (verdict.status == Status::FlagsOnly).then_some("this machine lacks the target's headers");
            bindings::compare(&program, &mut expander, lacks_headers, &mut verdict.bindings);
        }
        verdict.findings.append(&mut program.findings);
        verdict.not_judged.append(&mut program.not_judged);
    }
    verdict.not_judged.append(&mut verdict.bindings.not_judged);
    let has_compared = verdict.bindings.tally.as_ref().is_some_and(|tally| tally.compared > 0);
    verdict.reason = match (verdict.stage, has_linked) {
        (Stage::Flags, _) => return,
        _ if !is_judged => "the link was not judged; see the note",
        (_, true) => return verdict.stage = if has_compared { Stage::Bindings } else { Stage::Linked },
        (Stage::Compiled, _) => "the script compiled C that it does not have Cargo link",
        _ if build.units().any(|unit| build.covers(&unit.package_folder) && unit.values("-l").next().is_some()) => {
            "the script compiled nothing, and links a library from elsewhere; a feature may build it"
        }
        _ => "the script compiled nothing",
    }
    .to_owned();
}

/// Why some symbols are at fault.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// In these two files. The first is `None` for the Rust.
    Duplicate(Option<PathBuf>, PathBuf),
    Imported,
    /// The object that has them is for another machine.
    Foreign(String),
    /// This archive has them, and the linker does not take them from it.
    PassedOver(PathBuf),
    Unlinked(String),
    OnlyRustLinks(String),
    Undefined,
    Unknown(String),
}

impl Cause {
    /// Whether a crate that was not expanded may define the symbols, or link a library that does.
    fn may_be_elsewhere(&self) -> bool {
        matches!(self, Cause::Undefined | Cause::Unlinked(_) | Cause::OnlyRustLinks(_) | Cause::Unknown(_))
    }
}

/// Each symbol with the source that shows it, and the name and the folder of that source's package.
type Symbols = BTreeMap<String, (PathBuf, String, PathBuf)>;
type Causes = BTreeMap<Cause, Symbols>;

fn causes(program: &Program<'_>, linker: &Linker<'_>) -> Result<Causes, String> {
    program.doubt.clone().map_or(Ok(()), Err)?;
    let (build, groups) = (program.build, program.groups());
    let interfaces = || program.expansions.iter().map(|(unit, expansion)| (*unit, &expansion.interface));
    let declared = HashSet::<_>::from_iter(
        interfaces().filter(|(unit, _)| build.covers(&unit.package_folder)).flat_map(|(_, it)| &it.declared),
    );
    let exported = HashSet::<_>::from_iter(interfaces().flat_map(|(_, it)| &it.exported));
    let all = link::definitions(groups.iter());
    let mut roots = Vec::from_iter(all.iter().copied().filter(|symbol| declared.contains(&symbol.name)));
    // Bindings that stand in another crate may name any.
    for package in BTreeSet::from_iter(
        program.archives.iter().map(|linked| &linked.unit.package_folder).filter(|folder| build.covers(folder)),
    ) {
        let members = program
            .archives
            .iter()
            .filter(|linked| linked.unit.package_folder == *package)
            .flat_map(|linked| &linked.archive.members);
        let own = Vec::from_iter(members.flat_map(|member| &member.defined));
        if !own.iter().any(|symbol| declared.contains(&symbol.name)) {
            program
                .expansions
                .iter()
                .find(|(unit, _)| unit.package_folder == *package)
                .and_then(|(_, it)| it.doubt.clone())
                .map_or(Ok(()), Err)?;
            roots.extend(own.into_iter().filter(|symbol| symbol.name != "main" && !symbol.name.starts_with('.')));
        }
    }
    let exports = Vec::from_iter(all.iter().copied().filter(|symbol| exported.contains(&symbol.name)));
    let members = Vec::from_iter(groups.iter().flat_map(|group| group.members()));
    let mut definers = std::collections::HashMap::new();
    for member in members.iter().rev() {
        definers.extend(member.defined.iter().map(|symbol| (&*symbol.name, *member)));
    }
    let is_foreign = |member: &Member| linker.machine.is_some_and(|machine| machine != member.machine);
    let mut causes = Causes::new();
    let mut add = |cause, symbol: &str, member: &Member| {
        let unit = program.owner_of(member);
        let place = || (program.source_of(member), unit.package.clone(), unit.package_folder.clone());
        causes.entry(cause).or_default().entry(symbol.to_owned()).or_insert_with(place);
    };
    roots.retain(|root| {
        let member = definers[&*root.name];
        is_foreign(member).then(|| add(Cause::Foreign(member.name.clone()), &root.name, member)).is_none()
    });
    let left_to_users = |symbol: &String, member: &Member| {
        build.package.undefined.contains(symbol) || left_to_users(program, member).contains(symbol)
    };
    let (mut seen, mut own_words) = (HashSet::new(), None);
    for fault in linker.link(&Request { groups, roots, exports })? {
        let (symbol, user) = match fault {
            Fault::Duplicate { symbol, members: [first, second] } => {
                let mut sources = Vec::from_iter(
                    [first, second].into_iter().flatten().map(|member| (program.source_of(member), member)),
                );
                sources.sort_by(|a, b| a.0.cmp(&b.0));
                let Some((later, member)) = sources.pop() else {
                    return Err(format!("the linker names no object for `{symbol}`"));
                };
                add(Cause::Duplicate(sources.pop().map(|(earlier, _)| earlier), later), &symbol, member);
                continue;
            }
            Fault::Imported { symbol, user } => {
                // Microsoft's linker only warns.
                user.filter(|_| program.toolchain.target.is_mingw())
                    .into_iter()
                    .for_each(|user| add(Cause::Imported, &symbol, user));
                continue;
            }
            Fault::Undefined { symbol, user } => (symbol, user),
        };
        let is_of_rust = exported.contains(&symbol) || interfaces().any(|(_, it)| it.supplied.contains(&symbol));
        if is_of_rust || user.is_some_and(|user| user.from_host.contains(&symbol)) || !seen.insert(symbol.clone()) {
            continue;
        }
        let (provider, definer) = (program.libraries.provider(&symbol), definers.get(&*symbol).copied());
        let needs_it = |member: &&Member| member.needed.contains(&symbol);
        let user = || {
            user.or_else(|| members.iter().copied().find(needs_it))
                .or(definer)
                .ok_or(format!("the linker names `{symbol}`, which no object has"))
        };
        let cause = match (provider, definer) {
            (Provider::Linked, _) => continue,
            (_, Some(member)) if is_foreign(member) => Cause::Foreign(member.name.clone()),
            (_, Some(member)) => Cause::PassedOver(member.archive.file_name().unwrap_or_default().into()),
            _ if left_to_users(&symbol, user()?) => continue,
            (Provider::Rust(library), _) => Cause::OnlyRustLinks(library),
            (Provider::Unlinked(library), _) => Cause::Unlinked(library),
            (Provider::Unknown(why), _) => Cause::Unknown(why),
            (Provider::Reserved, _) if !own_words.get_or_insert_with(|| reserved_words(program)).contains(&symbol) => {
                Cause::Unknown("the compiler's runtime may define it".to_owned())
            }
            _ => Cause::Undefined,
        };
        add(cause, &symbol, user()?);
    }
    Ok(causes)
}

/// What a dependency's manifest says that its users define.
fn left_to_users(program: &Program<'_>, member: &Member) -> Vec<String> {
    let folder = &program.owner_of(member).package_folder;
    if *folder == program.build.package.folder {
        Vec::new()
    } else {
        crate::package::undefined_of(folder)
    }
}

/// The names with a leading `_` that the crates' own files spell out. A compiler's helper is in none.
fn reserved_words(program: &Program<'_>) -> HashSet<String> {
    let read = program
        .build
        .scripts()
        .flat_map(|run| run.objects())
        .flat_map(|compile| compile.read.iter().chain(&compile.sources));
    let own = BTreeSet::from_iter(read).into_iter().filter(|file| !program.toolchain.is_system_header(file));
    own.flat_map(|file| {
        Vec::from_iter(link::words(&files::text(file)).filter(|word| word.starts_with('_')).map(str::to_owned))
    })
    .collect()
}

fn report(program: &Program<'_>, causes: Causes, verdict: &mut Verdict) {
    let shown = |file: &PathBuf| place::of(file, 1, 1, program.build).file.unwrap_or_default();
    // A shared or a static library may leave symbols to whatever loads or links it.
    let is_open = !["bin", "lib", "rlib"].iter().any(|kind| program.root.is_of_type(kind))
        && (program.root.is_of_type("staticlib")
            || program.toolchain.target.os != "windows" && program.toolchain.target.vendor != "apple");
    let undefined_level = if is_open { Level::Warning } else { Level::Error };
    let mut add = |symbols: &Symbols, level, kind, rest: &str, help: &str| {
        verdict.findings.extend(finding(program, symbols, level, kind, rest, help))
    };
    for (cause, symbols) in &causes {
        match cause {
            Cause::Duplicate(earlier, later) => {
                let earlier = earlier.as_ref().map_or("the Rust".to_owned(), |file| format!("`{}`", shown(file)));
                let rest = format!("defined twice, in {earlier} and `{}`", shown(later));
                add(
                    symbols,
                    Level::Error,
                    Kind::DuplicateSymbol,
                    &rest,
                    "keep one definition; in a header, make it `extern` or `static`",
                );
            }
            Cause::Imported => {
                let help = "define the macro that the library has for a static build, such as `NAME_STATIC`";
                add(symbols, Level::Error, Kind::UndefinedSymbol, "declared `dllimport`, but linked statically", help);
            }
            Cause::Foreign(object) => {
                let help = "build that object with the target's compiler or assembler, or leave it out for this target";
                add(
                    symbols,
                    Level::Error,
                    Kind::UndefinedSymbol,
                    &format!("in `{object}`, which is for another machine"),
                    help,
                );
            }
            Cause::PassedOver(archive) => {
                let help = "GNU ld reads each library once, so link it after those that need it; on Windows it may also miss a weak definition";
                add(
                    symbols,
                    undefined_level,
                    Kind::UndefinedSymbol,
                    &format!("in `{}`, but the linker does not find that there", archive.display()),
                    help,
                );
            }
            Cause::Unlinked(library) | Cause::OnlyRustLinks(library) => {
                let is_of_rust = matches!(cause, Cause::OnlyRustLinks(_));
                let why = if is_of_rust { "only Rust's standard library links, for now" } else { "is not linked" };
                let help = match &**library {
                    CPP_LIBRARY => "call `cpp(true)` on the `Build` that has C++".to_owned(),
                    _ => {
                        format!("on this system, print `cargo:rustc-link-lib={library}`, or write `link('{library}')`")
                    }
                };
                let level = if is_of_rust { Level::Warning } else { undefined_level };
                add(symbols, level, Kind::MissingLibrary, &format!("in {library}, which {why}"), &help);
            }
            Cause::Undefined => {
                for (help, symbols) in by_remedy(program, symbols) {
                    add(&symbols, undefined_level, Kind::UndefinedSymbol, "used here, and defined nowhere", &help);
                }
            }
            Cause::Unknown(why) => {
                verdict.not_judged.extend(symbols.keys().map(|symbol| (link::shown(symbol), why.clone())))
            }
        }
    }
}

fn finding(
    program: &Program<'_>,
    symbols: &Symbols,
    level: Level,
    kind: Kind,
    rest: &str,
    help: &str,
) -> Option<Finding> {
    let (first, (source, package, folder)) = symbols.first_key_value()?;
    let names = Vec::from_iter(symbols.keys().map(|name| format!("`{}`", link::shown(name))));
    let message = format!("{} {} {rest}", some_of(names.iter()), if names.len() == 1 { "is" } else { "are" });
    let mut finding = Finding::at(
        place::of(source, place::line_with(source, first), 1, program.build),
        level,
        kind,
        message,
        help.to_owned(),
    );
    if names.len() > 3 {
        finding.details = textwrap::fill(&names.join(", "), crate::output::WIDTH - 2);
    }
    finding.subjects = symbols.keys().cloned().collect();
    program.build.attribute(&mut finding, package, folder);
    Some(finding)
}

/// Parts undefined symbols by the source that seems to define them, and so by their advice.
fn by_remedy(program: &Program<'_>, symbols: &Symbols) -> BTreeMap<String, Symbols> {
    let compiled =
        BTreeSet::from_iter(program.build.scripts().flat_map(|run| run.objects()).flat_map(|compile| &compile.sources));
    let folders = BTreeSet::from_iter(compiled.iter().filter_map(|source| source.parent()));
    let packages = BTreeSet::from_iter(symbols.values().map(|(.., folder)| folder));
    let all = packages
        .into_iter()
        .flat_map(|folder| Vec::from_iter(Snapshot::of(folder, &program.build.plan.target_folder).files().cloned()));
    let mut sources = Vec::from_iter(all.filter(|file| cc_expr_detect::Language::of_file(file).is_some()));
    sources
        .sort_by_key(|file| (!file.parent().is_some_and(|folder| folders.contains(folder)), compiled.contains(file)));
    let (mut left, mut parts, mut bytes) = (symbols.clone(), BTreeMap::<_, Symbols>::new(), 0);
    for file in sources {
        if left.is_empty() || bytes > MAX_SEARCHED_BYTES {
            break;
        }
        let text = files::text(&file);
        bytes += text.len();
        let starts = text.lines().filter(|line| {
            !line.starts_with([' ', '\t', '#', '/', '{', '}'])
                && line.split('{').next().is_some_and(|head| !head.contains(';'))
        });
        for name in starts.filter_map(|line| line.split_once('(')?.0.trim_end().rsplit([' ', '*']).next()) {
            let Some((name, user)) = left.remove_entry(name) else { continue };
            let why = if compiled.contains(&file) { "so a define may leave it out" } else { "and is not compiled" };
            let shown = place::of(&file, 1, 1, program.build).file.unwrap_or_default();
            parts.entry(format!("`{shown}` has it, {why}")).or_default().insert(name, user);
        }
    }
    let help = "add its source or link its library; if the crate's users define it, list it under `undefined` in `[package.metadata.cc-expr]`";
    parts.extend((!left.is_empty()).then(|| (help.to_owned(), left)));
    parts
}
