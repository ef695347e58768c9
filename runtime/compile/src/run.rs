//! Running the compiler on the sources that need it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};

use cc_expr_core::{digest, Error, ErrorKind};
use cc_expr_detect::cargo::Audience;
use cc_expr_detect::jobs::{self, Tokens};
use cc_expr_detect::process::{quote, unwritable};

use crate::recipe::Recipe;

pub enum Job {
    /// One source, with its position in the library.
    Command { command: Box<Mutex<Command>>, source: PathBuf, position: usize, object: PathBuf },
    /// One call of `cc`, with the positions of the sources that were added to `build`.
    Batch { build: Box<cc::Build>, positions: Vec<usize> },
}

impl Job {
    #[inline]
    pub fn command(recipe: &Recipe, source: &Path, position: usize) -> Result<Job, Error> {
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        let object = recipe.folder.join(format!("{:016x}-{stem}.o", digest::of(source.to_string_lossy().as_bytes())));
        let mut command = recipe.build.try_get_compiler().map_err(|cause| failed(&cause))?.to_command();
        for (name, _) in recipe.command.variables.set.iter().filter(|(_, value)| value.is_none()) {
            command.env_remove(name);
        }
        command.arg("-o").arg(&object).arg("-c").arg(source).stdin(Stdio::null());
        Ok(Job::Command { command: Box::new(Mutex::new(command)), source: source.to_owned(), position, object })
    }

    /// The objects, each with its source's position. `own_files` counts those that the `Build` had.
    #[inline]
    fn run(&self, own_files: usize, shows_warnings: bool) -> Result<Vec<(usize, PathBuf)>, Error> {
        match self {
            Job::Batch { build, positions } => {
                let objects = build.try_compile_intermediates().map_err(|cause| match own_files {
                    0 => failed(&cause),
                    _ => failed(&cause).help(
                        "the `Build`'s own files are compiled along with each set of flags; name them in `file(...)`",
                    ),
                })?;
                Ok(positions.iter().copied().zip(objects.into_iter().skip(own_files)).collect())
            }
            Job::Command { command, source, position, object } => {
                let output = command.lock().unwrap_or_else(PoisonError::into_inner).output();
                let output = output.map_err(|cause| failed(&format!("the compiler cannot be started: {cause}")))?;
                let printed = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
                if shows_warnings && !printed.trim().is_empty() {
                    Audience::of_this_process().warn(&printed);
                }
                if !output.status.success() {
                    let first = printed.lines().find(|line| line.contains("error")).or(printed.lines().next());
                    let why = first.map_or(format!(" ({})", output.status), |line| format!(":{}", quote(line)));
                    return Err(failed(&format!("`{}` does not compile{why}", source.display())));
                }
                let file = warnings_of(object);
                std::fs::write(&file, printed).map_err(|cause| unwritable(&file, &cause))?;
                Ok(vec![(*position, object.clone())])
            }
        }
    }
}

/// The objects that were made, each with its source's position, even if a later one failed.
#[inline]
pub fn all(jobs: Vec<Job>, own_files: usize, shows_warnings: bool) -> (Vec<(usize, PathBuf)>, Result<(), Error>) {
    let made = Arc::new(Mutex::new(Vec::new()));
    // With `parallel`, `cc` takes tokens for a call that has several files.
    let cc_takes_tokens = own_files > 0 && jobs.iter().any(|job| matches!(job, Job::Batch { .. }));
    let (count, filled) = (jobs.len(), made.clone());
    let work = move |number: usize| {
        let objects = jobs[number].run(own_files, shows_warnings)?;
        filled.lock().unwrap_or_else(PoisonError::into_inner).extend(objects);
        Ok(())
    };
    let outcome = jobs::run(count, if cc_takes_tokens { Tokens::TheJobs } else { Tokens::Ours }, Box::new(work));
    let made = std::mem::take(&mut *made.lock().unwrap_or_else(PoisonError::into_inner));
    (made, outcome)
}

#[inline]
fn warnings_of(object: &Path) -> PathBuf {
    object.with_extension("warnings")
}

/// Shows what the compiler said when it made `object`.
#[inline]
pub fn repeat_warnings(object: &Path) {
    if let Some(printed) = std::fs::read_to_string(warnings_of(object)).ok().filter(|text| !text.trim().is_empty()) {
        Audience::of_this_process().warn(&printed);
    }
}

#[inline]
pub fn failed(cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Tool, &format!("cannot build the library: {cause}"))
        .help("the compiler's own messages are above; `CC_EXPR_TRACE=1` shows what the rules chose")
}
