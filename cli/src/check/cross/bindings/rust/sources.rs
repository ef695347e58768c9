//! Where an item of an expansion stands in its crate's files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

use crate::check::cross::bindings::types::RustCrate;
use crate::check::cross::files;
use crate::check::cross::link::words;

/// Each file's identifiers, with their lines and columns.
#[derive(Default)]
pub struct Sources(HashMap<PathBuf, Identifiers>);

#[derive(Default)]
struct Identifiers {
    all: Vec<(String, usize, usize)>,
    by_name: HashMap<String, Vec<usize>>,
}

fn identifiers(file: &Path) -> Identifiers {
    let (mut found, mut waiting) =
        (Identifiers::default(), Vec::from_iter(files::text(file).parse::<TokenStream>().map(TokenStream::into_iter)));
    while let Some(tokens) = waiting.last_mut() {
        match tokens.next() {
            None => drop(waiting.pop()),
            Some(TokenTree::Group(group)) => waiting.push(group.stream().into_iter()),
            Some(TokenTree::Ident(word)) => {
                let (name, start) = (word.to_string().trim_start_matches("r#").to_owned(), word.span().start());
                found.by_name.entry(name.clone()).or_default().push(found.all.len());
                found.all.push((name, start.line, start.column + 1));
            }
            Some(_) => {}
        }
    }
    found
}

impl Sources {
    /// The file, the line and the column of `keyword name`, or of its `field`. If several `cfg`s each have one, it is
    /// the one that goes on most like `tokens`. If a macro wrote it, it is where the name first stands.
    pub fn locate(
        &mut self,
        of: &RustCrate,
        keyword: &str,
        name: &str,
        tokens: &str,
        field: Option<&str>,
    ) -> Option<(PathBuf, usize, usize)> {
        let (wanted, mut best) = (
            Vec::from_iter(words(tokens).filter(|word| !word.starts_with(|first: char| first.is_ascii_digit()))),
            None,
        );
        for file in of.sources.iter().filter(|file| file.extension().is_some_and(|extension| extension != "md")) {
            let Identifiers { all, by_name } = self.0.entry(file.clone()).or_insert_with(|| identifiers(file));
            for &index in by_name.get(name).into_iter().flatten() {
                let is_definition = all[..index]
                    .iter()
                    .rev()
                    .find(|(word, ..)| word != "mut")
                    .is_some_and(|(word, ..)| word == keyword);
                let after = || all[index + 1..].iter().filter(|(word, ..)| word != "doc");
                let score =
                    (is_definition, after().zip(&wanted).take_while(|((word, ..), wanted)| word == *wanted).count());
                if best.as_ref().is_none_or(|(most, _)| score > *most) {
                    let (_, line, column) = field
                        .and_then(|field| after().find(|(word, ..)| is_definition && word == field))
                        .unwrap_or(&all[index]);
                    best = Some((score, (file.clone(), *line, *column)));
                }
            }
        }
        best.map(|(_, place)| place)
    }
}
