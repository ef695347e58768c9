//! The `Build` that compiles the sources which have one language and one set of flags of their own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cc_expr_core::compiler_args::{self, Argument, Dialect, Operand, Role};
use cc_expr_core::setting::Setting;
use cc_expr_core::{digest, Error};
use cc_expr_detect::cache::compiler::{self, Compiler};
use cc_expr_detect::cache::record::Key;
use cc_expr_detect::process::unwritable;
use cc_expr_detect::{cache, cargo, private, Configuration, Language, ToolCommand};

use crate::options;

/// What there is to build.
pub struct Library<'a> {
    pub settings: &'a [Setting],
    /// The `Build` that the settings are added to.
    pub start: &'a cc::Build,
    /// The same with the settings, if the script has had it in its hands since.
    pub changed: Option<&'a cc::Build>,
    /// Rust may have given the `Build` settings that its command does not show.
    pub is_from_rust: bool,
}

impl Library<'_> {
    /// With all the settings, whatever language they are for.
    #[inline]
    pub fn whole_build(&self) -> cc::Build {
        self.build_with(&Configuration::of(self.settings))
    }

    #[inline]
    fn build_with(&self, configuration: &Configuration) -> cc::Build {
        let mut build = self.changed.unwrap_or(self.start).clone();
        if self.changed.is_none() {
            configuration.apply(&mut build);
        }
        build
    }
}

pub struct Recipe {
    /// It tells Cargo nothing, and puts its objects in `folder`.
    pub build: cc::Build,
    pub folder: PathBuf,
    pub command: ToolCommand,
    /// It is there if the compiler will write a list of the files that it reads beside each object.
    pub compiler: Option<Arc<Compiler>>,
    /// Why no object of this recipe is cached.
    pub doubt: Option<&'static str>,
    pub key: Key,
    /// So that its warnings can be cached, and its command is just what the key says. `cc` runs the others.
    pub is_run_by_us: bool,
}

/// Makes the recipes of one library.
pub struct Recipes<'a> {
    pub library: &'a Library<'a>,
    pub folder: &'a Path,
    /// That of the `Build`, which its `.c` files are compiled in.
    pub language: Language,
    /// Some sources are C++ and the `Build` is not.
    pub adds_cpp: bool,
    /// Some sources are in another language than the `Build`, so its options may be meant for those.
    pub is_mixed: bool,
    /// Device code is linked across files.
    pub has_several_cuda_files: bool,
    /// By language. The rules' flags for single files do not change which compiler it is.
    pub compilers: Vec<(Language, Option<Arc<Compiler>>)>,
}

impl Recipes<'_> {
    /// `None` for a file that only the compiler or `cc` can place, such as one for Microsoft's assembler.
    #[inline]
    pub fn language_of(&self, source: &Path) -> Option<Language> {
        Some(match (Language::of_file(source)?, self.language) {
            (Language::C, own) | (Language::Cpp, own @ Language::Cuda) => own,
            // Apple's Clang preprocesses both.
            (Language::Assembly, _) if cargo::variable("TARGET").is_some_and(|target| target.contains("-apple-")) => {
                Language::PreprocessedAssembly
            }
            (other, _) => other,
        })
    }

    #[inline]
    pub fn recipe(&mut self, language: Option<Language>, flags: &[String]) -> Result<Recipe, Error> {
        let flags = Vec::from_iter(flags.iter().map(String::as_str));
        let name = digest::of(format!("{:?}{flags:?}", language.map(Language::extension)).as_bytes());
        let folder = self.folder.join(format!("{name:016x}"));
        std::fs::create_dir_all(&folder).map_err(|cause| unwritable(&folder, &cause))?;

        let mut build = self.shared(language, &flags)?;
        let compiler = match language.filter(|language| !matches!(language, Language::Assembly | Language::Cuda)) {
            Some(language) => self.compiler(&build, language)?,
            None => None,
        };
        let mut own = Configuration::default();
        own.add_flags(&flags);
        own.apply(build.cargo_metadata(false));
        let mut command = private::compile_command(&build, &flags)?;
        if let Some(header) = undefining_header(&command, &flags, &folder)? {
            build.flag(if command.line.dialect == Dialect::Cl { "-FI" } else { "-include" }).flag(header);
            command = private::compile_command(&build, &[])?;
        }
        let compiler = compiler.filter(|_| !cache::has_unlisted_inputs(&command.line));
        if compiler.is_some() {
            build.flag("-MD");
        }
        let doubt = match language {
            Some(Language::Assembly | Language::PreprocessedAssembly) => Some("no list names all that assembly reads"),
            _ if compiler.is_none() => Some("the compiler gives no list of what it reads"),
            _ if cache::has_unlisted_effects(&command.line) => Some("the compiler may read or write other files"),
            _ if command.line.has(&|flag| ["__DATE__", "__TIME"].iter().any(|name| flag.text().contains(name))) => {
                Some("it may hold the date or the time")
            }
            _ => None,
        };
        build.out_dir(&folder);
        let key = Key {
            command: digest::of(format!("{:?}{:?}", command.folder, command.line.words(&[])).as_bytes()),
            variables: cache::variables(&command)?,
            compiler: compiler.as_ref().map_or(0, |compiler| compiler.digest),
            libraries: 0,
        };
        let is_run_by_us = compiler.is_some() && !language.is_some_and(Language::is_assembly);
        Ok(Recipe { is_run_by_us, key, build, folder, command, compiler, doubt })
    }

    /// The library's `Build` in `language`, less the options which that leaves unused.
    #[inline]
    pub fn shared(&self, language: Option<Language>, own_flags: &[&str]) -> Result<cc::Build, Error> {
        let (mut build, mut configuration) = (self.library.whole_build(), Configuration::of(self.library.settings));
        let names_language = |flag: &str| flag.starts_with("-x") || matches!(flag.get(1..), Some("TP" | "TC"));
        let is_left_to_flags =
            own_flags.iter().copied().chain(configuration.flags.iter().map(String::as_str)).any(names_language);
        let Some(language) =
            language.filter(|language| (*language != self.language || self.is_mixed) && !is_left_to_flags)
        else {
            return Ok(self.for_device_link(build, language));
        };
        configuration.standard = configuration.standard.filter(|name| !options::is_other_standard(name, language));
        if language == Language::Assembly {
            configuration.defines.clear();
        }
        let has_files = build.get_files().next().is_some();
        if language == Language::Cuda && !has_files {
            configuration.flags = for_host_compiler(&configuration.flags);
        }
        build = self.library.build_with(&configuration);
        // The `Build`'s own files come along, and have to stay in their language. A driver goes by a file's name too.
        match language {
            Language::Cuda => build.cuda(true),
            _ if has_files || language.is_assembly() || self.language == Language::Cuda => &mut build,
            _ => build.cpp(language.has_cpp()),
        };
        for option in &private::compile_command(&build, &[])?.line.arguments {
            if options::is_unused(option, language) && option.words().len() == 1 {
                build.remove_flag(&option.text());
            } else if options::is_unused(option, language) && option.role == Role::Include {
                build.remove_flag(&option.text()).remove_flag(option.value().unwrap_or_default());
            }
        }
        let (line, tool) = (private::compile_command(&build, &[])?.line, build.try_get_compiler());
        // Nothing takes a standard from a `Build`, so one that Rust gave it for another language makes way for the usual.
        let standard = line.last(&|option| option.role == Role::Standard).filter(|_| !language.is_assembly());
        if standard.is_some_and(|standard| options::is_unused(standard, language)) {
            let start = if line.dialect == Dialect::Cl || language == Language::Cuda { "c" } else { "gnu" };
            build.std(&format!("{start}{}17", if language.has_cpp() { "++" } else { "" }));
        }
        // `cc` gives every file a few options of its own.
        if language.is_assembly() && tool.is_ok_and(|tool| tool.is_like_clang()) && self.language != Language::Cuda {
            build.flag("-Qunused-arguments");
        }
        Ok(self.for_device_link(build, Some(language)))
    }

    /// `cc` does this only for the files of one call.
    #[inline]
    fn for_device_link(&self, mut build: cc::Build, language: Option<Language>) -> cc::Build {
        if language == Some(Language::Cuda) && self.has_several_cuda_files {
            build.flag("--relocatable-device-code=true");
        }
        build
    }

    #[inline]
    pub fn compiler(&mut self, build: &cc::Build, language: Language) -> Result<Option<Arc<Compiler>>, Error> {
        if !self.compilers.iter().any(|(known, _)| *known == language) {
            let command = private::compile_command(build, &[])?;
            let compiler = if self.language == Language::Cuda { None } else { compiler::describe(&command, language) };
            self.compilers.push((language, compiler));
        }
        Ok(self.compilers.iter().find(|(known, _)| *known == language).and_then(|(_, compiler)| compiler.clone()))
    }
}

/// The flags of a C or C++ library, as nvcc has to be given them.
#[inline]
fn for_host_compiler(flags: &[String]) -> Vec<String> {
    let mut passed = Vec::new();
    for flag in flags {
        let option = compiler_args::read_one(flag, Dialect::Gnu);
        let is_for_host =
            flag.starts_with("-W") || flag.starts_with("-f") || flag.starts_with("-m") || flag == "-pthread";
        if !options::is_unused(&option, Language::Cuda) {
            passed.push(if is_for_host { format!("-Xcompiler={flag}") } else { flag.clone() });
        }
    }
    passed
}

/// `cc` puts every define after every flag, where a file's own `-U` cannot undo one. A header that is read first can.
#[inline]
fn undefining_header(command: &ToolCommand, flags: &[&str], folder: &Path) -> Result<Option<PathBuf>, Error> {
    let (own, mut text) = (command.read_flags(flags), String::new());
    let is_undefine = |option: &Argument| option.name == "-U" && option.operand == Operand::Text;
    for option in own.iter().filter(|option| is_undefine(option)) {
        let is_same = |other: &Argument| other.role == Role::Define && other.setting() == option.setting();
        let is_own_last_word = own.iter().rfind(|other| is_same(other)).is_some_and(is_undefine);
        if is_own_last_word && command.line.last(&is_same).is_some_and(|last| !is_undefine(last)) {
            text += &format!("#undef {}\n", option.value().unwrap_or_default());
        }
    }
    let header = folder.join("undefine.h");
    if !text.is_empty() {
        std::fs::write(&header, &text).map_err(|cause| unwritable(&header, &cause))?;
    }
    Ok((!text.is_empty()).then_some(header))
}
