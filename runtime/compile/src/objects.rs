//! Bringing the object of each source up to date.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use cc_expr_core::compiler_args::{Operand, Role};
use cc_expr_core::{Error, ErrorKind, Names};
use cc_expr_detect::cargo::{self, Audience};
use cc_expr_detect::jobs::{self, Tokens};
use cc_expr_detect::process::unwritable;
use cc_expr_detect::{depfile, ToolCommand};

use crate::compiler::{self, Compiler};
use crate::inputs::Inputs;
use crate::recipe::{Recipe, Recipes};
use crate::record::{Context, Key, Record};
use crate::sources::Source;
use crate::watch::Watch;
use cc_expr_core::digest;

const KEEP_VARIABLE: &str = "CC_EXPR_KEEP";

/// One call of `cc`.
struct Batch {
    build: cc::Build,
    /// The positions of the sources that were added to `build`.
    sources: Vec<usize>,
}

#[derive(Default)]
pub struct Objects {
    pub inputs: Inputs,
    pub watch: Watch,
    used: Vec<(Recipe, Context)>,
    names: Names,
    /// That of the build script's own program, where it counts.
    script: u64,
}

impl Objects {
    /// The object of each of `sources`, in their order.
    #[inline]
    pub fn make(&mut self, recipes: &mut Recipes<'_>, sources: &[Source<'_>]) -> Result<Vec<PathBuf>, Error> {
        if recipes.library.is_from_rust && !sources.is_empty() {
            self.script = digest::of(&std::env::current_exe().and_then(std::fs::read).map_err(|cause| failed(&cause))?);
        }
        if cargo::is_build_script() {
            cargo::watch_variable(KEEP_VARIABLE)?;
        }
        let is_keeping = cargo::variable(KEEP_VARIABLE).map_or(true, |value| cc_expr_core::ops::enabled(Some(&value)));
        let own_files = recipes.library.whole_build().get_files().count();
        // Each source with its recipe, and with its record once it has an object.
        let (mut states, mut batches) = (Vec::new(), Vec::<Batch>::new());
        let mut batch_of_recipe = Vec::new();
        for (position, source) in sources.iter().enumerate() {
            let number = self.recipe_for(recipes, source)?;
            let (recipe, context) = &self.used[number];
            let record_file = record_file(recipe, source);
            let kept = match recipe.doubt.or((!is_keeping).then_some("`CC_EXPR_KEEP` is off")) {
                Some(doubt) => Err(doubt.to_owned()),
                None => Record::read(&record_file, context, &mut self.inputs),
            };
            if let Err(reason) = &kept {
                trace(&format!("compiling `{}`, since {reason}", source.path.display()));
                // From here until it is written anew, a failure or a kill leaves nothing to vouch for the object.
                match std::fs::remove_file(&record_file) {
                    Err(cause) if record_file.exists() => return Err(unwritable(&record_file, &cause)),
                    _ => {}
                }
                // Every call also compiles the files that the `Build` had, so then there are as few calls as can be.
                batch_of_recipe.resize(self.used.len(), None);
                let batch = batch_of_recipe[number].filter(|_| own_files > 0).unwrap_or(batches.len());
                if batch == batches.len() {
                    batches.push(Batch { build: recipe.build.clone(), sources: Vec::new() });
                }
                batch_of_recipe[number] = Some(batch);
                batches[batch].build.file(&source.path);
                batches[batch].sources.push(position);
            }
            states.push((number, kept.ok()));
        }
        trace(&format!(
            "keeping {} of {} objects",
            states.iter().filter(|(_, kept)| kept.is_some()).count(),
            states.len()
        ));

        let started = now(recipes.folder)?;
        let (made, outcome) = compile(batches, own_files);
        for (position, object) in made {
            let (recipe, context) = &self.used[states[position].0];
            let list = recipe.compiler.as_ref().and_then(|_| read_list(&object.with_extension("d")));
            let record = record_of(object, &sources[position].path, list.as_deref(), context, &mut self.inputs);
            let is_settled =
                |file: &usize| changed_at(Path::new(self.inputs.path(*file))).is_some_and(|time| time <= started);
            let is_sure = list.is_some() && record.files.iter().all(is_settled);
            if is_sure && recipe.doubt.is_none() && !has_assembler_input(&record, &mut self.inputs) {
                record.write(&record_file(recipe, &sources[position]), context, &mut self.inputs);
            }
            states[position].1 = Some(record);
        }
        outcome?;

        let mut objects = Vec::new();
        for (number, record) in states {
            let (record, (recipe, context)) =
                (record.ok_or_else(|| failed(&"`cc` left out an object"))?, &self.used[number]);
            let is_whole = recipe.doubt.is_none() && !has_assembler_input(&record, &mut self.inputs);
            self.watch.has_unkept |= !is_whole;
            self.watch.add_record(&record, is_whole, context, &mut self.inputs);
            objects.push(record.object);
        }
        Ok(objects)
    }

    #[inline]
    fn recipe_for(&mut self, recipes: &mut Recipes<'_>, source: &Source<'_>) -> Result<usize, Error> {
        let language = recipes.language_of(&source.path);
        let number =
            self.names.add(&format!("{:?}{:?}", language.map(cc_expr_detect::Language::extension), source.flags));
        if number == self.used.len() {
            let recipe = recipes.recipe(language, source.flags)?;
            let mut context = self.context(&recipe.command, recipe.compiler.as_deref());
            context.key = Key { script: self.script, ..recipe.key };
            self.used.push((recipe, context));
        }
        Ok(number)
    }

    /// The folders and files that `command` names, with no digests yet.
    #[inline]
    pub fn context(&mut self, command: &ToolCommand, compiler: Option<&Compiler>) -> Context {
        let mut context = Context::default();
        for folder in compiler.map_or(&[][..], |compiler| &compiler.system_folders) {
            context.system_folders.push(self.inputs.number(&folder.to_string_lossy()));
        }
        for argument in command
            .line
            .arguments
            .iter()
            .filter(|argument| matches!(argument.operand, Operand::Read | Operand::Unknown))
        {
            match argument.value() {
                Some(path) if Path::new(path).is_file() => context.named_files.push(self.inputs.number(path)),
                Some(path)
                    if argument.role == Role::Include && !matches!(argument.name, "-include" | "-imacros" | "-FI") =>
                {
                    context.include_folders.push(self.inputs.number(path));
                }
                _ => {}
            }
        }
        for file in compiler::programs(command).into_iter().chain(command.response_files.iter().cloned()) {
            self.watch.add(file);
        }
        context
    }

    /// For a file that was in the `Build`, which `cc` compiles as it makes the archive.
    #[inline]
    pub fn watch_own_file(&mut self, source: &Path, list: Option<&[PathBuf]>, context: &Context) {
        let record = record_of(PathBuf::new(), source, list, context, &mut self.inputs);
        let is_assembly = cc_expr_detect::Language::of_file(source).map_or(true, cc_expr_detect::Language::is_assembly);
        let is_whole = list.is_some() && !is_assembly && !has_assembler_input(&record, &mut self.inputs);
        self.watch.has_unkept = true;
        self.watch.add_record(&record, is_whole, context, &mut self.inputs);
    }
}

/// The objects that were made, each with its source's position, even if a later one failed.
#[inline]
fn compile(batches: Vec<Batch>, own_files: usize) -> (Vec<(usize, PathBuf)>, Result<(), Error>) {
    let made = Arc::new(Mutex::new(Vec::new()));
    let (count, filled) = (batches.len(), made.clone());
    let work = move |number: usize| {
        let batch = &batches[number];
        let objects = batch.build.try_compile_intermediates().map_err(|cause| match own_files {
            0 => failed(&cause),
            _ => failed(&cause)
                .help("the `Build`'s own files are compiled along with each set of flags; name them in `file(...)`"),
        })?;
        let mut made = filled.lock().unwrap_or_else(PoisonError::into_inner);
        made.extend(batch.sources.iter().copied().zip(objects.into_iter().skip(own_files)));
        Ok(())
    };
    // With `parallel`, `cc` takes tokens for a call that has several files.
    let outcome = jobs::run(count, if own_files > 0 { Tokens::TheJobs } else { Tokens::Ours }, Box::new(work));
    let made = std::mem::take(&mut *made.lock().unwrap_or_else(PoisonError::into_inner));
    (made, outcome)
}

#[inline]
fn record_of(
    object: PathBuf,
    source: &Path,
    list: Option<&[PathBuf]>,
    context: &Context,
    inputs: &mut Inputs,
) -> Record {
    let mut files = vec![inputs.number(&source.to_string_lossy())];
    for file in list.unwrap_or_default().iter().filter(|file| *file != source) {
        files.push(inputs.number(&file.to_string_lossy()));
    }
    files.extend_from_slice(&context.named_files);
    Record { object, files }
}

#[inline]
fn has_assembler_input(record: &Record, inputs: &mut Inputs) -> bool {
    record.files.iter().any(|file| inputs.contents(*file).has_assembler_input)
}

#[inline]
fn record_file(recipe: &Recipe, source: &Source<'_>) -> PathBuf {
    recipe.folder.join(format!("{:016x}.record", digest::of(source.path.to_string_lossy().as_bytes())))
}

#[inline]
pub fn read_list(file: &Path) -> Option<Vec<PathBuf>> {
    depfile::read(&std::fs::read_to_string(file).ok()?)
}

/// By the file system's clock. A file that changes after this may not be what the compiler read.
#[inline]
fn now(folder: &Path) -> Result<SystemTime, Error> {
    let mark = folder.join("started");
    std::fs::write(&mark, "now").and_then(|()| mark.metadata()?.modified()).map_err(|cause| unwritable(&mark, &cause))
}

#[inline]
fn changed_at(file: &Path) -> Option<SystemTime> {
    let metadata = file.metadata().ok()?;
    // Unlike the time of the last write, this one cannot be set.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let since = std::time::Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
        SystemTime::UNIX_EPOCH.checked_add(since)
    }
    #[cfg(not(unix))]
    metadata.modified().ok()
}

#[inline]
fn trace(text: &str) {
    if cargo::is_traced() {
        Audience::of_this_process().warn(text);
    }
}

#[inline]
pub fn failed(cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Tool, &format!("cannot build the library: {cause}"))
        .help("the compiler's own messages are above; `CC_EXPR_TRACE=1` shows what the rules chose")
}
