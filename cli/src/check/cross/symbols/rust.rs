//! What a package's Rust may add to a link. It is read as text, whatever its `cfg`s, so it errs towards too much.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{words, Names};

#[derive(Default)]
pub struct RustSide {
    /// With `#[no_mangle]` or `#[export_name]`, or in `global_asm!`.
    pub defined: Names,
    /// Some names come from a macro's arguments, so any name in the package may be defined.
    pub defines_by_macro: bool,
    /// The libraries of `#[link]`.
    pub linked: BTreeSet<String>,
    /// Every identifier.
    pub mentioned: Names,
}

impl RustSide {
    /// With `wants_mentions` false, `mentioned` is filled only if `defines_by_macro` calls for it.
    pub fn read(files: &[PathBuf], wants_mentions: bool) -> RustSide {
        let files = files.iter().filter(|file| file.extension().is_some_and(|extension| extension == "rs"));
        let texts = Vec::from_iter(files.filter_map(|file| std::fs::read_to_string(file).ok()));
        let mut side = RustSide::default();
        texts.iter().for_each(|text| side.add(text));
        if wants_mentions || side.defines_by_macro {
            side.mentioned = texts.iter().flat_map(|text| words(text)).map(str::to_owned).collect();
        }
        side
    }

    fn add(&mut self, text: &str) {
        let after = |mark: &'static str| text.match_indices(mark).map(move |(at, _)| &text[at + mark.len()..]);
        let quoted = |rest: &str| {
            Some(rest.trim_start().strip_prefix('=')?.trim_start().strip_prefix('"')?.split('"').next()?.to_owned())
        };
        for rest in after("no_mangle") {
            let mut item = rest.split_whitespace().skip_while(|word| !matches!(*word, "fn" | "static")).skip(1);
            let name = item.find(|word| *word != "mut").unwrap_or_default().trim_start_matches("r#");
            self.defines_by_macro |= name.starts_with(['$', '[']);
            self.defined.extend(words(name).next().map(str::to_owned));
        }
        for rest in after("export_name") {
            self.defines_by_macro |= quoted(rest).is_none();
            self.defined.extend(quoted(rest));
        }
        if text.contains("global_asm!") {
            self.defined.extend(words(text).map(str::to_owned));
        }
        for rest in after("link(") {
            let arguments = rest.split(')').next().unwrap_or_default();
            self.linked.extend(arguments.split_once("name").and_then(|(_, rest)| quoted(rest)));
        }
    }

    pub fn may_define(&self, symbol: &str) -> bool {
        // A macro may also put a prefix before the name that it is given.
        let mut ends =
            std::iter::once(0).chain(symbol.match_indices('_').map(|(at, _)| at + 1)).map(|at| &symbol[at..]);
        self.defined.contains(symbol) || self.defines_by_macro && ends.any(|end| self.mentioned.contains(end))
    }
}
