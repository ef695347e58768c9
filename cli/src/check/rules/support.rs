//! Whether a platform's compiler takes a flag: by asking an installed one, and by the measured table for other releases.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use cc_expr_core::compiler_args::{read_one, Dialect, Role};
use cc_expr_detect::Env;
use cc_expr_lang::facts::{tool_row, Tool};
use cc_expr_lang::Version;
use cc_expr_lint::table::{Support, Table, MEASURED};
use rayon::prelude::*;

use super::platforms::Platform;
use super::probe::{self, Command, Flag, Languages, Reply, Shared};
use crate::progress;
use crate::tools::compilers;

/// Whether this platform's compiler takes this flag.
pub struct Question<'a> {
    pub platform: Platform<'a>,
    pub languages: Languages,
    pub flag: &'a Flag,
}

struct Installed {
    name: String,
    tool: Tool,
    version: Version,
    /// `None` for this machine's.
    target: Option<String>,
}

/// A question by value: the target, the compiler, the languages and the flag.
type Asked = (String, u8, Languages, Flag);

pub struct FlagSupport {
    table: Table,
    releases: Vec<(Tool, Vec<Version>)>,
    installed: Vec<Installed>,
    answers: BTreeMap<(Command, Languages), BTreeMap<Flag, Reply>>,
    /// Its copies share what `cc` has found out about each compiler.
    build: cc::Build,
    /// By compiler and target.
    target_flags: RefCell<BTreeMap<(String, String), Vec<String>>>,
    cache: RefCell<BTreeMap<Asked, Vec<ReleaseSupport>>>,
}

/// What a flag's support is for one release.
#[derive(Clone)]
pub struct ReleaseSupport {
    pub release: Version,
    pub support: Support,
}

impl FlagSupport {
    /// Finds the newest Clang, and the newest GCC for each target.
    pub fn new() -> FlagSupport {
        let mut newest = BTreeMap::new();
        for name in compilers::all().into_iter().filter(|name| !compilers::is_foreign(name)) {
            let Some((kind, major)) =
                compilers::kind_of(&name).filter(|(kind, _)| matches!(*kind, "gcc" | "clang" | "cl"))
            else {
                continue;
            };
            let best =
                newest.entry((kind, compilers::target_of(&name.as_str().into()))).or_insert((major, name.clone()));
            *best = (major, name).max(best.clone());
        }
        let identify = |((_, target), (_, name)): &((&str, Option<String>), (u64, String))| {
            let env = Env::for_compiler([name]);
            let (tool, version) = env.compiler().ok()??;
            Some(Installed { name: name.clone(), tool, version: version.clone(), target: target.clone() })
        };
        let installed = Vec::from_iter(newest).par_iter().filter_map(identify).collect();
        let table = Table::new(MEASURED);
        let releases = [Tool::Gcc, Tool::Clang, Tool::ClangCl].map(|tool| (tool, table.releases(tool))).to_vec();
        let mut build = cc::Build::new();
        build.cargo_metadata(false).cargo_warnings(false).opt_level(2).debug(false).host("unknown");
        let (answers, target_flags, cache) = Default::default();
        FlagSupport { table, releases, installed, answers, build, target_flags, cache }
    }

    /// The installed compilers that were asked anything.
    pub fn compilers_asked(&self) -> BTreeSet<String> {
        self.answers.keys().map(|(command, _)| command.words[0].clone()).collect()
    }

    /// What stands in for the platform's compiler when `flag` is in question.
    fn command(&self, platform: Platform<'_>, flag: &Flag) -> Option<Command> {
        let dialect = Dialect::of(tool_row(platform.compiler).families[0]);
        let option = read_one(&flag[0], dialect);
        // These mean the same for every target, so one run answers for all.
        let is_portable =
            matches!(option.role, Role::Warning | Role::Escalate | Role::Standard | Role::Input) || option.name == "-O";
        let installed = match platform.compiler {
            Tool::Gcc if is_portable && !is_only_for_mingw(flag) => {
                self.installed(Tool::Gcc).min_by_key(|gcc| gcc.target.is_some())?
            }
            Tool::Gcc => self.gcc_for(&platform.target.triple, flag)?,
            Tool::Msvc => self.installed(Tool::Msvc).next()?,
            compiler => {
                let apples = self.installed(Tool::AppleClang).filter(|_| compiler == Tool::AppleClang);
                self.installed(Tool::Clang).filter(|clang| clang.target.is_none()).chain(apples).next()?
            }
        };
        let mut words = vec![installed.name.clone()];
        words.extend((platform.compiler == Tool::ClangCl).then(|| "--driver-mode=cl".to_owned()));
        words.extend(platform.target_option().filter(|_| !is_portable));
        if !is_portable && dialect == Dialect::Gnu {
            words.extend(self.target_flags(&installed.name, &platform.target.triple));
        }
        // As the `cc` crate gives them. Some flags are ignored without.
        words.extend(["-O2", if dialect == Dialect::Cl { "-W4" } else { "-Wall" }].map(String::from));
        Some(Command { words, dialect_is_cl: dialect == Dialect::Cl, version: installed.version.clone() })
    }

    /// The `-march`, `-mfpu` and the like that `cc` gives this compiler for the target. Other flags depend on them.
    fn target_flags(&self, compiler: &str, triple: &str) -> Vec<String> {
        // For the others it adds nothing that matters, and for some it looks for an SDK.
        if !["arm", "thumb", "riscv"].iter().any(|start| triple.starts_with(start)) || triple.contains("-apple-") {
            return Vec::new();
        }
        let ask = || {
            let tool = self.build.clone().target(triple).compiler(compiler).try_get_compiler();
            let all = tool.iter().flat_map(|tool| tool.args()).filter_map(|word| word.to_str());
            all.filter(|word| word.starts_with("-m")).map(str::to_owned).collect()
        };
        self.target_flags.borrow_mut().entry((compiler.to_owned(), triple.to_owned())).or_insert_with(ask).clone()
    }

    fn installed(&self, tool: Tool) -> impl Iterator<Item = &Installed> {
        self.installed.iter().filter(move |installed| installed.tool == tool)
    }

    /// A GCC for the processor of `triple`, and for its system if there is one.
    fn gcc_for(&self, triple: &str, flag: &Flag) -> Option<&Installed> {
        let system = |triple: &str| ["windows", "none", "linux"].into_iter().find(|system| triple.contains(system));
        let target_of = |gcc: &Installed| gcc.target.clone().unwrap_or_else(compilers::host_like);
        let wanted = system(triple);
        let serves = |gcc: &&Installed| {
            let its_target = target_of(gcc);
            // A GCC for bare metal lacks a system's options, such as `-pthread`.
            let lacks_system = system(&its_target) == Some("none") && wanted != Some("none");
            compilers::architecture_of(&its_target) == compilers::architecture_of(triple)
                && (system(&its_target) == Some("windows")) == (wanted == Some("windows"))
                && (!lacks_system || flag[0].starts_with("-m"))
        };
        self.installed(Tool::Gcc).filter(serves).min_by_key(|gcc| system(&target_of(gcc)) != wanted)
    }

    /// Puts all of these to the installed compilers, in as few runs as it can.
    pub fn ask<'a>(&mut self, questions: impl Iterator<Item = Question<'a>>) {
        let mut batches = BTreeMap::<(Command, Languages), BTreeSet<Flag>>::new();
        for Question { platform, languages, flag } in questions {
            if let Some(command) = self.command(platform, flag) {
                batches.entry((command, languages)).or_default().insert(flag.clone());
            }
        }
        let (progress, shared) = (progress::bar("asking compilers", batches.len()), Shared::default());
        let answer = |((command, languages), flags)| {
            // A compiler that cannot compile for the target at all says nothing about the flags.
            let replies = probe::replies(&command, languages, &flags, &shared).unwrap_or_default();
            progress.inc(1);
            ((command, languages), replies)
        };
        self.answers = batches.into_par_iter().map(answer).collect();
    }

    /// The support of each known release, oldest first. Apple's and Emscripten's are those of Clang.
    pub fn releases(&self, platform: Platform<'_>, languages: Languages, flag: &Flag) -> Vec<ReleaseSupport> {
        let key = (platform.target.triple.clone(), platform.compiler as u8, languages, flag.clone());
        self.cache.borrow_mut().entry(key).or_insert_with(|| self.find_releases(platform, languages, flag)).clone()
    }

    /// What an installed compiler said, and its release.
    pub fn reply(&self, platform: Platform<'_>, languages: Languages, flag: &Flag) -> Option<(&Reply, Version)> {
        let command = self.command(platform, flag)?;
        Some((self.answers.get(&(command.clone(), languages))?.get(flag)?, command.version))
    }

    /// Whether the table has seen some compiler take it.
    pub fn is_in_table(&self, flag: &Flag) -> bool {
        self.table.find(&flag[0]).is_some_and(|row| row.may_be_taken())
    }

    fn find_releases(&self, platform: Platform<'_>, languages: Languages, flag: &Flag) -> Vec<ReleaseSupport> {
        let compiler = match platform.compiler {
            Tool::AppleClang | Tool::Emcc => Tool::Clang,
            compiler => compiler,
        };
        let row = if let [only] = &flag[..] {
            let is_unmeasured =
                compiler == Tool::Gcc && platform.target.triple.contains("windows") && is_only_for_mingw(flag);
            self.table.find(only).filter(|_| cc_expr_lint::table::is_covered(only) && !is_unmeasured)
        } else {
            None
        };
        // The GCCs that were measured are for Linux, and those for Windows have more `-m` flags.
        let processor =
            platform.processor().filter(|_| compiler != Tool::Gcc || !platform.target.triple.contains("windows"));
        let by_table = |release: &Version| match row {
            Some(row) if row.is_by_processor() => row.support(compiler, release, processor.as_slice()),
            Some(row) => row.support(compiler, release, languages.names()),
            None => Support::Unknown,
        };
        let measured = self.releases.iter().filter(|(tool, _)| *tool == compiler).flat_map(|(_, releases)| releases);
        let mut releases = Vec::from_iter(
            measured.map(|release| ReleaseSupport { release: release.clone(), support: by_table(release) }),
        );

        let Some((reply, release)) = self.reply(platform, languages, flag) else { return releases };
        let support = if *reply == Reply::Rejected { Support::Rejected } else { Support::Accepted };
        let twin = releases.iter().position(|known| known.release.parts()[0] == release.parts()[0]);
        // Where the compiler and the table disagree, the target is the cause, and the table does not apply.
        if twin.is_some_and(|twin| releases[twin].support != support)
            || releases.iter().all(|known| known.support == Support::Unknown)
        {
            releases.clear();
        }
        releases.retain(|known| known.release.parts()[0] != release.parts()[0] && known.support != Support::Unknown);
        releases.push(ReleaseSupport { release, support });
        releases.sort_by(|a, b| a.release.cmp(&b.release));
        releases
    }
}

/// The one warning that GCC has only for Windows. The GCCs that were measured are for Linux.
fn is_only_for_mingw(flag: &Flag) -> bool {
    flag[0].starts_with("-W") && flag[0].ends_with("pedantic-ms-format")
}
