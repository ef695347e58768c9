//! What one object was made from. It is kept only while all of that is the same.
//!
//! A record is text: a line with the digests of its [`Key`] and its [`State`], one with the object's path, and one for each file that
//! the compiler read, with its digest. A record that cannot be read only costs a compile.

use std::path::{Path, PathBuf};

use crate::inputs::Inputs;
use cc_expr_core::digest;

/// Digests of how an object is compiled.
#[derive(Clone, Copy, Default)]
pub struct Key {
    pub command: u64,
    pub variables: u64,
    pub compiler: u64,
    /// The build script's own program, where it counts.
    pub script: u64,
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
            (self.script, "the build script changed, and may have changed the `Build`"),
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

pub struct Record {
    pub object: PathBuf,
    /// By their numbers in [`Inputs`]. The source is first.
    pub files: Vec<usize>,
}

impl Record {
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
        Ok(record)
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
