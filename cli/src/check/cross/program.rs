//! All that goes into one link, from Cargo's calls of rustc and from the crates' expansions.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::build::Build;
use super::place;
use crate::check::cross::link::{Archive, Group, Libraries, LibraryKind, LinkArguments, Member, NativeLibrary};
use crate::check::cross::run::record::{Compile, ScriptRun, Unit};
use crate::check::cross::rust::{Expander, Expansion};
use crate::check::cross::toolchain::Toolchain;
use crate::report::finding::{Finding, Kind, Level};

/// A static library, with the crate that has it linked.
pub struct Linked<'a> {
    pub archive: Archive,
    pub unit: &'a Unit,
    library: NativeLibrary,
}

pub struct Program<'a> {
    pub build: &'a Build<'a>,
    pub root: &'a Unit,
    pub toolchain: &'a Toolchain,
    /// In the order of the link: each crate before those that it uses.
    units: Vec<&'a Unit>,
    pub expansions: Vec<(&'a Unit, Rc<Expansion>)>,
    pub archives: Vec<Linked<'a>>,
    pub libraries: Libraries<'a>,
    /// Why nothing that the linker says would be proof.
    pub doubt: Option<String>,
    /// The faults of libraries' names.
    pub findings: Vec<Finding>,
    /// Each library that is not here, with the reason.
    pub not_judged: Vec<(String, String)>,
}

/// The package's programs, or else its library. That stands for a program which uses all that the library declares.
pub fn roots<'a>(build: &Build<'a>) -> Vec<&'a Unit> {
    let own = build.units().filter(|unit| unit.package_folder == build.package.folder);
    let (programs, libraries): (Vec<_>, Vec<_>) = own.partition(|unit| unit.is_of_type("bin"));
    if programs.is_empty() {
        libraries
    } else {
        programs
    }
}

fn in_link_order<'a>(build: &Build<'a>, root: &'a Unit) -> Vec<&'a Unit> {
    let (mut order, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![(root, false)]);
    while let Some((unit, is_finished)) = waiting.pop() {
        if is_finished {
            order.push(unit);
        } else if seen.insert(&unit.output) {
            waiting.push((unit, true));
            waiting.extend(unit.externs().filter_map(|(_, file)| Some((build.outcome.units.get(file)?, false))));
        }
    }
    order.reverse();
    order
}

impl<'a> Program<'a> {
    /// With `reads_all` false, a dependency with no C of its own is not expanded. That is slow, and seldom matters.
    pub fn new(
        build: &'a Build<'a>,
        toolchain: &'a Toolchain,
        root: &'a Unit,
        expander: &mut Expander<'_>,
        reads_all: bool,
    ) -> Self {
        let arguments = LinkArguments::read(root.values("-C"));
        let libraries = Libraries::new(toolchain, &[root.library_folders(), arguments.folders].concat());
        let (units, (expansions, archives, findings, not_judged)) = (in_link_order(build, root), Default::default());
        let doubt = arguments.unknown.map(|word| format!("the link argument `{word}` may change what is defined"));
        let mut program =
            Program { build, root, toolchain, units, expansions, archives, libraries, doubt, findings, not_judged };
        for unit in program.units.clone() {
            let has_c = program.script_of(unit).is_some_and(|run| run.objects().next().is_some());
            let is_needed = unit.package_folder == build.package.folder || has_c;
            let expansion = match (is_needed || reads_all).then(|| expander.expand(unit)).transpose() {
                Ok(expansion) => expansion,
                Err(why) => {
                    if is_needed { &mut program.doubt } else { &mut program.libraries.doubt }.get_or_insert(why);
                    None
                }
            };
            let attributes = expansion.as_ref().map_or(&[][..], |expansion| &expansion.interface.links);
            NativeLibrary::all(attributes, unit.values("-l"))
                .into_iter()
                .for_each(|library| program.add(unit, library));
            program.libraries.doubt = program.libraries.doubt.take().or_else(|| expansion.as_ref()?.doubt.clone());
            program.expansions.extend(expansion.map(|expansion| (unit, expansion)));
        }
        arguments.libraries.into_iter().for_each(|library| program.add(root, library));
        let read = build.scripts().flat_map(|run| run.objects()).flat_map(|compile| &compile.read);
        let headers = BTreeSet::from_iter(read.map(PathBuf::as_path));
        program.libraries.headers = headers.into_iter().filter(|file| toolchain.is_system_header(file)).collect();
        program
    }

    pub fn has_read_all(&self) -> bool {
        self.expansions.len() == self.units.len()
    }

    pub fn script_of(&self, unit: &Unit) -> Option<&'a ScriptRun> {
        self.build.scripts().find(|run| run.package_folder == unit.package_folder)
    }

    fn add(&mut self, unit: &'a Unit, mut library: NativeLibrary) {
        let (target, name) = (&self.toolchain.target, library.name.clone());
        library.is_bundled &= !unit.is_of_type("bin");
        let own = self
            .libraries
            .find_in(&library, &if library.is_bundled { unit.library_folders() } else { self.root.library_folders() });
        let file = own.clone().or_else(|| self.libraries.find(&library).filter(|_| !library.is_bundled));
        let is_archive = |file: &Path| file.extension().is_some_and(|end| end == "a" || end == "lib" || end == "o");
        let is_there = match (library.kind, file) {
            (LibraryKind::Framework, _) if target.vendor != "apple" => {
                return self.reject(
                    unit,
                    &name,
                    format!("the framework `{name}` is linked, which rustc allows only on Apple's targets"),
                    "link it only there",
                );
            }
            (LibraryKind::Framework | LibraryKind::RawDylib, _) => {
                self.libraries.doubt.get_or_insert(format!("the framework `{name}` cannot be read here"));
                return;
            }
            (LibraryKind::Static, None) if target.is_host => {
                self.not_judged.push((name.clone(), "this library is not on this machine".to_owned()));
                let help = "build it, or name its folder with `cargo:rustc-link-search`";
                return self.reject(
                    unit,
                    &name,
                    format!("the static library `{name}` is linked, and is in none of the folders that are searched"),
                    help,
                );
            }
            (_, None) if self.libraries.is_absent_on_target(&name) => {
                return self.reject(
                    unit,
                    &name,
                    format!("the library `{name}` is linked, and this target has none of that name"),
                    "link it only where it exists",
                );
            }
            (_, Some(file)) if own.is_some() && is_archive(&file) => {
                match Archive::read(&file, self.toolchain.system.has_underscores) {
                    Ok(archive) => return self.archives.push(Linked { archive, unit, library }),
                    // An import library has no objects, but its index serves. What was compiled here has to be judged.
                    Err(_)
                        if self.script_of(unit).is_none_or(|run| run.objects().next().is_none())
                            && self.libraries.add_file(&file) =>
                    {
                        true
                    }
                    Err(why) => {
                        self.doubt.get_or_insert(format!("`lib{name}` is linked, and {why}"));
                        return;
                    }
                }
            }
            (_, Some(file)) if library.is_verbatim || own.is_some() => self.libraries.add_file(&file),
            _ => self.libraries.add(&name),
        };
        if !is_there {
            self.libraries.doubt.get_or_insert(format!("the library `{name}` cannot be read here"));
            // Another system's own libraries are seldom here, and matter only if a symbol is left.
            if self.build.covers(&unit.package_folder) && (target.is_host || library.kind == LibraryKind::Static) {
                self.not_judged.push((name, "this library is not on this machine".to_owned()));
            }
        }
    }

    fn reject(&mut self, unit: &Unit, library: &str, message: String, help: &str) {
        let location = self
            .script_of(unit)
            .map_or_else(|| place::script(self.build.package), |run| place::script_of(run, self.build));
        let mut finding = Finding::at(location, Level::Error, Kind::MissingLibrary, message, help.to_owned());
        finding.subjects = vec![library.to_owned()];
        self.build.attribute(&mut finding, &unit.package, &unit.package_folder);
        self.findings.push(finding);
    }

    /// As rustc puts them on the linker's command line.
    pub fn groups(&self) -> Vec<Group<'_>> {
        let alone = |linked: &'_ Linked<'_>| (linked.library.is_whole, linked.library.is_bundled);
        let mut groups = Vec::new();
        let mut last = Vec::new();
        for unit in &self.units {
            let own = Vec::from_iter(self.archives.iter().filter(|linked| std::ptr::eq(linked.unit, *unit)));
            let bundled = own.iter().filter(|linked| alone(linked) == (false, true)).map(|linked| &linked.archive);
            groups.push(Group { archives: bundled.collect(), is_whole: false, is_bundled: true });
            for linked in own.iter().filter(|linked| alone(linked) != (false, true)) {
                let group = Group {
                    archives: vec![&linked.archive],
                    is_whole: linked.library.is_whole || linked.archive.is_one_object,
                    is_bundled: false,
                };
                // What may be a shared library comes after all crates, unless the program itself names it.
                if linked.library.kind == LibraryKind::Static || unit.is_of_type("bin") {
                    &mut groups
                } else {
                    &mut last
                }
                .push(group);
            }
        }
        groups.into_iter().chain(last).filter(|group| !group.archives.is_empty()).collect()
    }

    /// The compile that made an object.
    pub fn compile_of(&self, member: &Member) -> Option<(&'a ScriptRun, &'a Compile)> {
        let run = self.build.scripts().find(|run| member.archive.starts_with(&run.out_dir))?;
        Some((
            run,
            run.objects()
                .rfind(|compile| compile.output.as_ref().is_some_and(|output| output.ends_with(&member.name)))?,
        ))
    }

    pub fn source_of(&self, member: &Member) -> PathBuf {
        let compiled = self.compile_of(member).and_then(|(_, compile)| compile.sources.first().cloned());
        compiled.unwrap_or_else(|| member.archive.clone())
    }

    pub fn owner_of(&self, member: &Member) -> &'a Unit {
        let has_it =
            |linked: &&Linked<'_>| linked.archive.members.first().is_some_and(|first| first.archive == member.archive);
        self.archives.iter().find(has_it).map_or(self.root, |linked| linked.unit)
    }
}
