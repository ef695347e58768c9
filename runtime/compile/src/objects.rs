//! Bringing the object of each source up to date.

use std::path::{Path, PathBuf};

use cc_expr_core::setting::{Effect, Setting};
use cc_expr_core::{digest, Error, Names};
use cc_expr_detect::cache::compiler::{self, Compiler};
use cc_expr_detect::cache::inputs::Inputs;
use cc_expr_detect::cache::record::{self, Context, Record};
use cc_expr_detect::cargo::{self, Audience};
use cc_expr_detect::process::unwritable;
use cc_expr_detect::{cache, depfile, private, Language, ToolCommand};

use crate::recipe::{Recipe, Recipes};
use crate::run::{self, failed, Job};
use crate::sources::Source;
use crate::watch::Watch;

#[derive(Default)]
pub struct Objects {
    pub inputs: Inputs,
    pub watch: Watch,
    used: Vec<(Recipe, Context)>,
    names: Names,
}

/// One source on its way to an object.
struct State {
    /// Its position among the recipes that are used.
    recipe: usize,
    /// It is there once the source has an object.
    record: Option<Record>,
    is_cached: bool,
}

impl Objects {
    /// The object of each of `sources`, in their order.
    #[inline]
    pub fn make(&mut self, recipes: &mut Recipes<'_>, sources: &[Source<'_>]) -> Result<Vec<PathBuf>, Error> {
        let whole = recipes.library.whole_build();
        let (own_files, shows_warnings) = (whole.get_files().count(), private::shows_warnings(&whole));
        let mut states = Vec::new();
        for source in sources {
            let recipe = self.recipe_for(recipes, source)?;
            let record = self.cached(recipe, source)?;
            states.push(State { recipe, is_cached: record.is_some(), record });
        }
        trace(&format!("keeping {} of {} objects", states.iter().filter(|it| it.is_cached).count(), states.len()));

        let (jobs, started) = (self.jobs(sources, &states, own_files)?, record::now(recipes.folder)?);
        let (made, outcome) = run::all(jobs, own_files, shows_warnings);
        for (position, object) in made {
            let ((recipe, context), inputs) = (&self.used[states[position].recipe], &mut self.inputs);
            let list = recipe.compiler.as_ref().and_then(|_| read_list(&object.with_extension("d")));
            let record =
                Record::new(object, &sources[position].path, list.as_deref().unwrap_or_default(), context, inputs);
            let is_whole = list.is_some() && recipe.doubt.is_none() && record.unlisted(context, inputs).is_none();
            if is_whole && Record::are_settled(&record.files, started, inputs) {
                record.write(&record_file(recipe, &sources[position]), context, inputs);
            }
            states[position].record = Some(record);
        }
        outcome?;

        let mut objects = Vec::new();
        for State { recipe, record, is_cached } in states {
            let (record, (recipe, context)) =
                (record.ok_or_else(|| failed(&"`cc` left out an object"))?, &self.used[recipe]);
            if is_cached && shows_warnings {
                run::repeat_warnings(&record.object);
            }
            warn_if_shadowed(recipes.library.settings, &record, &self.inputs);
            let is_whole = is_cached || recipe.doubt.is_none() && record.unlisted(context, &mut self.inputs).is_none();
            self.watch.has_unkept |= !is_whole;
            self.watch.add_record(&record, is_whole, context, &mut self.inputs);
            objects.push(record.object);
        }
        Ok(objects)
    }

    /// The record of the source's object, if that is still right.
    #[inline]
    fn cached(&mut self, recipe: usize, source: &Source<'_>) -> Result<Option<Record>, Error> {
        let (recipe, context) = &self.used[recipe];
        let file = record_file(recipe, source);
        let read = match recipe.doubt.or((!cache::is_on()).then_some("`CC_EXPR_KEEP` is off")) {
            Some(doubt) => Err(doubt.to_owned()),
            None => Record::read(&file, context, &mut self.inputs),
        };
        if let Err(reason) = &read {
            trace(&format!("compiling `{}`, since {reason}", source.path.display()));
            // From here until it is written anew, a failure or a kill leaves nothing to vouch for the object.
            match std::fs::remove_file(&file) {
                Err(cause) if file.exists() => return Err(unwritable(&file, &cause)),
                _ => {}
            }
        }
        Ok(read.ok())
    }

    #[inline]
    fn jobs(&self, sources: &[Source<'_>], states: &[State], own_files: usize) -> Result<Vec<Job>, Error> {
        let (mut jobs, mut batch_of_recipe) = (Vec::new(), vec![None; self.used.len()]);
        for (position, state) in states.iter().enumerate().filter(|(_, state)| !state.is_cached) {
            let (recipe, source) = (&self.used[state.recipe].0, &sources[position].path);
            if recipe.is_run_by_us {
                jobs.push(Job::command(recipe, source, position)?);
                continue;
            }
            // Every call also compiles the files that the `Build` had, so then there are as few calls as can be.
            let batch = batch_of_recipe[state.recipe].filter(|_| own_files > 0).unwrap_or(jobs.len());
            if batch == jobs.len() {
                jobs.push(Job::Batch { build: Box::new(recipe.build.clone()), positions: Vec::new() });
            }
            batch_of_recipe[state.recipe] = Some(batch);
            if let Job::Batch { build, positions } = &mut jobs[batch] {
                build.file(source);
                positions.push(position);
            }
        }
        Ok(jobs)
    }

    #[inline]
    fn recipe_for(&mut self, recipes: &mut Recipes<'_>, source: &Source<'_>) -> Result<usize, Error> {
        let language = recipes.language_of(&source.path);
        let number = self.names.add(&format!("{:?}{:?}", language.map(Language::extension), source.flags));
        if number == self.used.len() {
            let recipe = recipes.recipe(language, source.flags)?;
            let context = Context { key: recipe.key, ..self.context(&recipe.command, recipe.compiler.as_deref()) };
            self.used.push((recipe, context));
        }
        Ok(number)
    }

    #[inline]
    pub fn context(&mut self, command: &ToolCommand, compiler: Option<&Compiler>) -> Context {
        for file in compiler::programs(command).into_iter().chain(command.response_files.iter().cloned()) {
            self.watch.add(file);
        }
        Context::of(command, compiler, &mut self.inputs)
    }

    /// For a file that was in the `Build`, which `cc` compiles as it makes the archive.
    #[inline]
    pub fn watch_own_file(&mut self, source: &Path, list: Option<&[PathBuf]>, context: &Context) {
        let record = Record::new(PathBuf::new(), source, list.unwrap_or_default(), context, &mut self.inputs);
        let is_assembly = Language::of_file(source).map_or(true, Language::is_assembly);
        let is_whole = list.is_some() && !is_assembly && record.unlisted(context, &mut self.inputs).is_none();
        self.watch.has_unkept = true;
        self.watch.add_record(&record, is_whole, context, &mut self.inputs);
    }
}

/// A name in quotes is looked for beside its includer first, so a header that the library ships hides one of ours.
#[inline]
fn warn_if_shadowed(settings: &[Setting], record: &Record, inputs: &Inputs) {
    for setting in settings.iter().filter(|setting| setting.verb == cc_expr_core::setting::Verb::ConfigHeader) {
        let (Effect::ConfigHeader(header), Some(out_dir)) = (setting.effect(), std::env::var_os("OUT_DIR")) else {
            continue;
        };
        let mut read =
            record.files.iter().map(|file| Path::new(inputs.path(*file))).filter(|file| file.ends_with(header.name));
        if !read.clone().any(|file| file.starts_with(&out_dir)) {
            if let Some(other) = read.find(|file| !cargo::is_of_system(file)) {
                Audience::of_this_process().warn_once(&format!(
                    "a source reads `{}`, and not the header that `config_header` writes\nhelp: delete that file, or leave it out of the package",
                    other.display()
                ));
            }
        }
    }
}

#[inline]
fn record_file(recipe: &Recipe, source: &Source<'_>) -> PathBuf {
    recipe.folder.join(format!("{:016x}.record", digest::of(source.path.to_string_lossy().as_bytes())))
}

#[inline]
pub fn read_list(file: &Path) -> Option<Vec<PathBuf>> {
    depfile::read(&std::fs::read_to_string(file).ok()?)
}

#[inline]
fn trace(text: &str) {
    if cargo::is_traced() {
        Audience::of_this_process().warn(text);
    }
}
