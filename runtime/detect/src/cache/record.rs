//! What one object or one answer was made from. It is cached only while all of that is the same.
//!
//! A record is text: a line with the digests of its [`Key`] and its surroundings, one with the object's path, and one for each file that
//! the compiler read, with its digest. A record that cannot be read only costs a compile.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use cc_expr_core::compiler_args::{Operand, Role};
use cc_expr_core::digest;

use super::compiler::Compiler;
use super::inputs::{changed_at, Inputs};
use crate::process::unwritable;
use crate::{Error, ToolCommand};

/// Digests of how an object is compiled.
#[derive(Clone, Copy, Default)]
pub struct Key {
    pub command: u64,
    pub variables: u64,
    pub compiler: u64,
    /// For an answer that took a link.
    pub libraries: u64,
}

/// Digests of what lies around an object.
struct State {
    object: u64,
    /// The headers that could shadow one that was read.
    rivals: u64,
}

/// A digest, with the reason to compile again if it has changed.
type Part = (u64, &'static str);

impl Key {
    #[inline]
    fn parts(self) -> [Part; 4] {
        [
            (self.command, "its command changed"),
            (self.variables, "a variable that the compiler reads changed"),
            (self.compiler, "the compiler changed"),
            (self.libraries, "a library changed"),
        ]
    }
}

impl State {
    #[inline]
    fn parts(self) -> [Part; 2] {
        [
            (self.object, "its object is gone or was changed"),
            (self.rivals, "a header appeared or went away in a folder that is searched"),
        ]
    }
}

/// All that an object depends on but its files.
#[derive(Default)]
pub struct Context {
    pub key: Key,
    /// The folders that the command names.
    pub include_folders: Vec<usize>,
    pub system_folders: Vec<usize>,
    /// The files that the command names, such as a profile.
    pub named_files: Vec<usize>,
}

impl Context {
    /// The folders and files that `command` names, with an empty key.
    #[inline]
    pub fn of(command: &ToolCommand, compiler: Option<&Compiler>, inputs: &mut Inputs) -> Context {
        let mut context = Context::default();
        for folder in compiler.map_or(&[][..], |compiler| &compiler.system_folders) {
            context.system_folders.push(inputs.number(&folder.to_string_lossy()));
        }
        for argument in &command.line.arguments {
            let names_file = matches!(argument.name, "-include" | "-imacros" | "-FI");
            match argument.value().filter(|_| matches!(argument.operand, Operand::Read | Operand::Unknown)) {
                Some(path) if Path::new(path).is_file() => context.named_files.push(inputs.number(path)),
                Some(path) if argument.role == Role::Include && !names_file => {
                    context.include_folders.push(inputs.number(path))
                }
                _ => {}
            }
        }
        context
    }
}

/// By the clock of the file system that holds `folder`. A file that changes after this may not be what was read.
#[inline]
pub fn now(folder: &Path) -> Result<SystemTime, Error> {
    let mark = folder.join(".started");
    std::fs::write(&mark, "now").and_then(|()| mark.metadata()?.modified()).map_err(|cause| unwritable(&mark, &cause))
}

pub struct Record {
    pub object: PathBuf,
    /// By their numbers in [`Inputs`]. The source is first.
    pub files: Vec<usize>,
}

impl Record {
    /// `list` is what the compiler says that it read.
    #[inline]
    pub fn new(object: PathBuf, source: &Path, list: &[PathBuf], context: &Context, inputs: &mut Inputs) -> Record {
        let mut files = vec![inputs.number(&source.to_string_lossy())];
        for file in list.iter().filter(|file| *file != source) {
            files.push(inputs.number(&file.to_string_lossy()));
        }
        files.extend_from_slice(&context.named_files);
        Record { object, files }
    }

    /// What else the compiler may have read, beside the files.
    #[inline]
    pub fn unlisted(&self, context: &Context, inputs: &mut Inputs) -> Option<&'static str> {
        for file in &self.files {
            match inputs.contents(*file) {
                contents if contents.has_assembler_input => return Some("its assembly reads a file"),
                contents if contents.reads_clock => return Some("it may hold the date or the time"),
                _ => {}
            }
        }
        let has_precompiled =
            self.own_folders(context, inputs).into_iter().any(|folder| inputs.has_precompiled(folder));
        has_precompiled.then_some("it may read a precompiled header")
    }

    /// Whether the digests of `files` are of what a compiler read that started at `started`.
    #[inline]
    pub fn are_settled(files: &[usize], started: SystemTime, inputs: &mut Inputs) -> bool {
        files.iter().all(|file| {
            let when_read = inputs.contents(*file).changed_at;
            let now = Path::new(inputs.path(*file)).metadata().ok().and_then(|metadata| changed_at(&metadata));
            now == when_read && now.is_some_and(|time| time <= started)
        })
    }

    /// The record in `file`, if its object is still right. Otherwise, why not.
    #[inline]
    pub fn read(file: &Path, context: &Context, inputs: &mut Inputs) -> Result<Record, String> {
        let text = std::fs::read_to_string(file).map_err(|_| "it has no object yet".to_owned())?;
        let mut lines = text.split('\n');
        let (mut stored, object) = (lines.next().unwrap_or_default().split(' '), lines.next().unwrap_or_default());
        let mut compare = |parts: &[Part]| {
            let changed = parts.iter().find(|(digest, _)| stored.next() != Some(&format!("{digest:x}")));
            changed.map_or(Ok(()), |(_, reason)| Err((*reason).to_owned()))
        };
        compare(&context.key.parts())?;
        let mut record = Record { object: object.into(), files: Vec::new() };
        for line in lines {
            let (digest, path) = line.split_once(' ').unwrap_or_default();
            let file = inputs.number(path);
            if u64::from_str_radix(digest, 16) != Ok(inputs.contents(file).digest) {
                return Err(format!("`{path}` changed"));
            }
            record.files.push(file);
        }
        compare(&record.state(context, inputs).ok_or("its record is incomplete")?.parts())?;
        record.unlisted(context, inputs).map_or(Ok(record), |reason| Err(reason.to_owned()))
    }

    /// A record that cannot be written is left out, and the object is then compiled again.
    #[inline]
    pub fn write(&self, file: &Path, context: &Context, inputs: &mut Inputs) -> Option<()> {
        let parts = context.key.parts().into_iter().chain(self.state(context, inputs)?.parts());
        let digests = Vec::from_iter(parts.map(|(digest, _)| format!("{digest:x}")));
        let mut text = format!("{}\n{}", digests.join(" "), self.object.to_str()?);
        for file in &self.files {
            let digest = Some(inputs.contents(*file).digest).filter(|digest| *digest != 0)?;
            text += &format!("\n{digest:x} {}", inputs.path(*file));
        }
        // A record that was cut short would vouch for too few files.
        let unfinished = file.with_extension("part");
        std::fs::write(&unfinished, text).and_then(|()| std::fs::rename(&unfinished, file)).ok()
    }

    #[inline]
    fn state(&self, context: &Context, inputs: &mut Inputs) -> Option<State> {
        let (source, headers) = self.files.split_first()?;
        let object = self.object.metadata().map(|object| (object.len(), object.modified().ok()));
        let own = self.own_folders(context, inputs);
        let rivals = inputs.rivals(*source, headers, &[&own[..], &context.system_folders].concat(), &own);
        Some(State { object: digest::of(format!("{:?}", object.ok()).as_bytes()), rivals })
    }

    /// The folders that are searched and are not the system's. A quoted name is looked for beside its includer too.
    #[inline]
    pub fn own_folders(&self, context: &Context, inputs: &mut Inputs) -> Vec<usize> {
        let (mut folders, mut seen) = (context.include_folders.clone(), context.include_folders.clone());
        for file in &self.files {
            let folder = inputs.parent(*file);
            if !seen.contains(&folder) {
                seen.push(folder);
                if !context.system_folders.iter().any(|system| inputs.path(folder).starts_with(inputs.path(*system))) {
                    folders.push(folder);
                }
            }
        }
        folders
    }
}
