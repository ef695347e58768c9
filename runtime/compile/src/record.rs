//! What one object was made from. It is kept only while all of that is the same.
//!
//! A record is text: a line with the digests of [`REASONS`], one with the object's path, and one for each file that
//! the compiler read, with its digest. A record that cannot be read only costs a compile.

use std::path::{Path, PathBuf};

use crate::digest;
use crate::inputs::Inputs;

/// Why an object is compiled again if the digest at this position has changed.
const REASONS: [&str; 6] = [
    "its command changed",
    "a variable that the compiler reads changed",
    "the compiler changed",
    "the build script changed, and may have changed the `Build`",
    "its object is gone or was changed",
    "a header appeared or went away in a folder that is searched",
];

/// All of an object's key but its files.
pub struct Context {
    /// The first four of [`REASONS`].
    pub digests: [u64; 4],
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
        let (stored, object) =
            (Vec::from_iter(lines.next().unwrap_or_default().split(' ')), lines.next().unwrap_or_default());
        let differs = |digests: &[u64]| {
            let changed = (0..digests.len()).find(|at| stored.get(*at) != Some(&&*format!("{:x}", digests[*at])));
            changed.map_or(Ok(()), |at| Err(REASONS[at].to_owned()))
        };
        differs(&context.digests)?;
        let mut record = Record { object: object.into(), files: Vec::new() };
        for line in lines {
            let (digest, path) = line.split_once(' ').unwrap_or_default();
            let file = inputs.number(path);
            if u64::from_str_radix(digest, 16) != Ok(inputs.contents(file).digest) {
                return Err(format!("`{path}` changed"));
            }
            record.files.push(file);
        }
        differs(&record.digests(context, inputs).ok_or("its record is incomplete")?)?;
        Ok(record)
    }

    /// A record that cannot be written is left out, and the object is then compiled again.
    #[inline]
    pub fn write(&self, file: &Path, context: &Context, inputs: &mut Inputs) -> Option<()> {
        let digests = self.digests(context, inputs)?.map(|digest| format!("{digest:x}"));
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
    fn digests(&self, context: &Context, inputs: &mut Inputs) -> Option<[u64; 6]> {
        let (source, headers) = self.files.split_first()?;
        let object = self.object.metadata().map(|object| (object.len(), object.modified().ok()));
        let own = self.own_folders(context, inputs);
        let rivals = inputs.rivals(*source, headers, &[&own[..], &context.system_folders].concat(), &own);
        let [a, b, c, d] = context.digests;
        Some([a, b, c, d, digest::of(format!("{:?}", object.ok()).as_bytes()), rivals])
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
