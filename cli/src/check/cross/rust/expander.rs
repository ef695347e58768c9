//! Running rustc again on a crate, as Cargo did, to print it with its `cfg`s and macros resolved.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::rc::Rc;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cc_expr_detect::depfile;
use serde::{Deserialize, Serialize};

use super::interface::Interface;
use super::macros_only::MacrosOnly;
use super::syntax;
use crate::check::cross::run::record::{Plan, Unit};
use crate::check::cross::snapshot::{Digests, Input, Inputs};
use crate::check::cross::{files, process};

const SUBSTITUTE_CORE: &str = include_str!("substitute_core.rs.in");
const KNOWN_CRATE: &str = r#"#![no_std]
macro_rules! declare { ($name:ident) => { extern "C" { #[link_name = concat!("by_", stringify!($name))] fn $name(); } } }
#[cfg(all())] declare!(macro_and_cfg);
#[cfg(any())] declare!(nothing);
"#;
/// Each round leaves out the imports that failed in the one before.
const MAX_ROUNDS: usize = 6;

#[derive(Serialize, Deserialize)]
pub struct Expansion {
    file: PathBuf,
    /// The files of Rust that went into it.
    pub sources: Vec<PathBuf>,
    pub interface: Interface,
    /// Why it may lack some items.
    pub doubt: Option<String>,
    inputs: Inputs,
}

impl Expansion {
    pub fn parse(&self) -> Result<syn::File, String> {
        syntax::parse(&self.file)
    }
}

/// Expands the crates of one target, each once. An error says why there is no expansion.
pub struct Expander<'a> {
    units: &'a BTreeMap<PathBuf, Unit>,
    folder: PathBuf,
    has_underscores: bool,
    digests: Digests<'a>,
    proof: Option<Result<(), String>>,
    expansions: HashMap<PathBuf, Result<Rc<Expansion>, String>>,
    /// By unit: the metadata of a crate with only its macros, if it has any.
    macros: HashMap<PathBuf, Result<Option<PathBuf>, String>>,
}

impl<'a> Expander<'a> {
    pub fn new(plan: &'a Plan, units: &'a BTreeMap<PathBuf, Unit>, target: &str, has_underscores: bool) -> Self {
        let (folder, digests) = (plan.folder.join("rust").join(target), Digests::new(&plan.target_folder));
        Expander {
            units,
            folder,
            has_underscores,
            digests,
            proof: None,
            expansions: HashMap::new(),
            macros: HashMap::new(),
        }
    }

    pub fn expand(&mut self, unit: &Unit) -> Result<Rc<Expansion>, String> {
        if self.proof.is_none() {
            let remedy = "use a release of Rust from rustup, or update cc-expr";
            self.proof = Some(
                self.prove(unit).map_err(|why| format!("rustc does not expand a crate as expected ({why}); {remedy}")),
            );
        }
        self.proof.clone().transpose()?;
        if !self.expansions.contains_key(&unit.output) {
            let expansion = self
                .cached(unit)
                .map(Rc::new)
                .map_err(|why| format!("the Rust of `{}` cannot be read: {why}", unit.package));
            self.expansions.insert(unit.output.clone(), expansion);
        }
        self.expansions[&unit.output].clone()
    }

    /// A unit like `model`, for a source of our own.
    fn own_unit(&self, model: &Unit, name: &str, code: &str) -> Result<Unit, String> {
        let source = self.folder.join(files::digest(&code)).with_extension("in.rs");
        if !source.exists() {
            fs::create_dir_all(&self.folder)
                .and_then(|()| fs::write(&source, code))
                .map_err(|cause| cause.to_string())?;
        }
        let rustc = model.words.iter().take_while(|word| !word.starts_with('-')).cloned();
        let options = [
            "--crate-name",
            name,
            "--crate-type=lib",
            "--edition=2021",
            "--target",
            model.target(),
            &source.to_string_lossy(),
        ]
        .map(str::to_owned);
        Ok(Unit {
            words: rustc.chain(options).collect(),
            output: self.folder.join(format!("lib{name}.rmeta")),
            ..model.clone()
        })
    }

    fn prove(&mut self, model: &Unit) -> Result<(), String> {
        let core = self.own_unit(model, "core", SUBSTITUTE_CORE)?;
        if !model.is_checked && !core.output.exists() {
            let options = [
                "--emit=metadata".to_owned(),
                format!("--out-dir={}", self.folder.display()),
                "--cfg=with_traits".to_owned(),
            ];
            let with_traits = self.rustc(&core, &options)?;
            let errors = if with_traits.is_empty() { with_traits } else { self.rustc(&core, &options[..2])? };
            errors.first().map_or(Ok(()), |error| Err(error.message.clone()))?;
        }
        let known = self.cached(&self.own_unit(model, "known", KNOWN_CRATE)?)?;
        let is_right = known.doubt.is_none() && known.interface.declared.iter().eq(["by_macro_and_cfg"]);
        is_right.then_some(()).ok_or_else(|| "its answer is wrong".to_owned())
    }

    fn cached(&mut self, unit: &Unit) -> Result<Expansion, String> {
        let (externs, doubt) = self.externs(unit);
        let file = self.folder.join(files::digest(&(&unit.words, &externs))).with_extension("rs");
        let (record, list) = (file.with_extension("json"), file.with_extension("d"));
        if let Some(earlier) =
            files::read::<Expansion>(&record).ok().filter(|earlier| self.digests.match_all(&earlier.inputs))
        {
            return Ok(earlier);
        }
        let _ = fs::remove_file(&file);
        let mut more = vec![
            "-Zunpretty=expanded".to_owned(),
            format!("--emit=dep-info={}", list.display()),
            format!("-o{}", file.display()),
        ];
        more.extend(externs.iter().map(|(name, file)| format!("--extern={name}={}", file.display())));
        more.push(format!("-Ldependency={}", self.folder.display()));
        let errors = self.rustc(unit, &more)?;
        if !file.is_file() {
            return Err(errors.first().map_or("rustc printed no expansion".to_owned(), |error| error.message.clone()));
        }
        let sources = Vec::from_iter(
            depfile::read(&files::text(&list))
                .into_iter()
                .flatten()
                .map(|source| files::normal(&unit.folder.join(source))),
        );
        let programs = [Unit::file_for(&unit.output), which::which(&unit.words[0]).unwrap_or_default()];
        let stamped = externs.into_iter().map(|(_, file)| file).chain(programs).map(Input::Stamp);
        let unlisted = sources.is_empty().then_some(Input::Unknown);
        let failed_macro = errors.iter().find(|error| is_of_macro(error));
        let expansion = Expansion {
            interface: Interface::of(&syntax::parse(&file)?, self.has_underscores),
            doubt: doubt.or_else(|| {
                let remedy = format!("run `rustup target add {}`", unit.target());
                Some(format!(
                    "a macro in `{}` did not expand ({}); {remedy}",
                    unit.package,
                    cc_expr_lang::abridge(&failed_macro?.message)
                ))
            }),
            inputs: self.digests.record(sources.iter().cloned().map(Input::Contents).chain(stamped).chain(unlisted)),
            sources,
            file,
        };
        files::write(&record, &expansion).map_err(|cause| cause.to_string())?;
        Ok(expansion)
    }

    /// What each crate's name stands for, and why some dependency's macros may be missing.
    fn externs(&mut self, unit: &Unit) -> (Vec<(String, PathBuf)>, Option<String>) {
        let mut externs = Vec::from_iter(unit.externs().map(|(name, file)| (name.to_owned(), file.to_owned())));
        let (core, mut doubt) = (self.folder.join("libcore.rmeta"), None);
        if !unit.is_checked {
            for (_, file) in &mut externs {
                // The others are procedural macros, which were really built.
                let Some(dependency) = self.units.get(file) else { continue };
                let macros = self.macros_of(dependency).map_err(|why| doubt = Some(why));
                *file = macros.ok().flatten().unwrap_or_else(|| core.clone());
            }
            externs.extend(["core", "alloc", "std", "compiler_builtins"].map(|name| (name.to_owned(), core.clone())));
        }
        (externs, doubt)
    }

    fn macros_of(&mut self, unit: &Unit) -> Result<Option<PathBuf>, String> {
        if !self.macros.contains_key(&unit.output) {
            let built = self.build_macros(unit);
            self.macros.insert(unit.output.clone(), built);
        }
        self.macros[&unit.output].clone()
    }

    fn build_macros(&mut self, unit: &Unit) -> Result<Option<PathBuf>, String> {
        let expansion = self.expand(unit)?;
        let (name, key) = (
            unit.values("--crate-name").next().unwrap_or_default(),
            files::digest(&(&expansion.file, expansion.file.metadata().and_then(|it| it.modified()).ok())),
        );
        let (output, none) =
            (self.folder.join(format!("lib{name}-{key}.rmeta")), self.folder.join(&key).with_extension("none"));
        if output.exists() || none.exists() {
            return Ok(output.exists().then_some(output));
        }
        let (MacrosOnly { mut pieces, defines_macros }, (externs, _)) =
            (MacrosOnly::of(&expansion.parse()?), self.externs(unit));
        if !defines_macros && externs.iter().all(|(_, file)| file.ends_with("libcore.rmeta")) {
            return fs::write(none, "").map(|()| None).map_err(|cause| cause.to_string());
        }
        let mut more = vec![
            format!("--emit=metadata={}", output.display()),
            format!("-Cmetadata={key}"),
            format!("-Cextra-filename=-{key}"),
        ];
        more.extend(externs.iter().map(|(name, file)| format!("--extern={name}={}", file.display())));
        more.extend(
            unit.values("-L")
                .chain([&*format!("dependency={}", self.folder.display())])
                .map(|folder| format!("-L{folder}")),
        );
        for _ in 0..MAX_ROUNDS {
            let mut own = self.own_unit(unit, name, &pieces.join("\n"))?;
            let edition = format!("--edition={}", unit.values("--edition").next().unwrap_or("2015"));
            own.words
                .iter_mut()
                .filter(|word| word.starts_with("--edition"))
                .for_each(|word| word.clone_from(&edition));
            let errors = self.rustc(&own, &more)?;
            if errors.is_empty() && output.exists() {
                return Ok(Some(output));
            }
            let spans = errors.iter().flat_map(|error| &error.spans).filter(|span| span.is_primary);
            let (places, mut end) =
                (std::collections::BTreeSet::from_iter(spans.map(|span| span.byte_start as usize)), 0);
            pieces.retain(|piece| {
                let start = end;
                end += piece.len() + 1;
                !piece.ends_with(';') || places.range(start..end).next().is_none()
            });
        }
        Err(format!(
            "the macros of `{}` do not compile by themselves; run `rustup target add {}`",
            unit.package,
            unit.target()
        ))
    }

    /// Runs the unit's command with `more` in place of its outputs and its dependencies, and gives the errors.
    fn rustc(&self, unit: &Unit, more: &[String]) -> Result<Vec<Diagnostic>, String> {
        const REPLACED: [&str; 6] = ["--emit", "--out-dir", "--json", "--error-format", "--cap-lints", "--extern"];
        let (mut command, mut words) = (Command::new(&unit.words[0]), unit.words[1..].iter());
        while let Some(word) = words.next() {
            if REPLACED.contains(&&**word) {
                words.next();
            } else if !REPLACED.contains(&word.split('=').next().unwrap_or(word)) {
                command.arg(word);
            }
        }
        command.args(["--error-format=json", "--json=diagnostic-short", "--cap-lints=allow"]).args(more);
        command.current_dir(&unit.folder).envs(unit.variables.iter().cloned()).env("RUSTC_BOOTSTRAP", "1");
        let finished = process::run(&mut command, &self.folder.join("log"))?;
        let messages = finished.printed.lines().filter_map(|line| serde_json::from_str::<Diagnostic>(line).ok());
        let errors = Vec::from_iter(
            messages.filter(|message| matches!(message.level, DiagnosticLevel::Error | DiagnosticLevel::Ice)),
        );
        match finished.has_succeeded || !errors.is_empty() {
            true => Ok(errors),
            false => Err(cc_expr_lang::abridge(finished.printed.lines().next().unwrap_or("rustc failed"))),
        }
    }
}

/// Without the standard library many names do not resolve, and those errors have codes. A macro's have none, unless
/// its path is at fault.
fn is_of_macro(error: &Diagnostic) -> bool {
    let Some(span) = error.spans.iter().find(|span| span.is_primary) else { return false };
    let is_called = |line: &cargo_metadata::diagnostic::DiagnosticSpanLine| {
        let is_in_path = |c: &char| c.is_alphanumeric() || matches!(c, '_' | ':');
        let before = String::from_iter(line.text.chars().take(line.highlight_start.saturating_sub(1)));
        line.text.chars().skip(line.highlight_end.saturating_sub(1)).find(|c| !is_in_path(c)) == Some('!')
            || before.trim_end_matches(|c| is_in_path(&c)).ends_with("#[")
    };
    error.code.is_none() || span.text.first().is_some_and(is_called)
}
