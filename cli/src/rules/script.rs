//! Finding the macro calls in a build script and its modules.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cc_expr_lang::{Goal, Input, Text};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::flow::{is_lazy, Exit, Item, Mentions};
use super::{arguments, rust_file};
use crate::output::Failure;

const MACROS: [&str; 7] = ["cc_args", "try_cc_args", "cc_cond", "try_cc_cond", "cc_cfg", "cc_build", "try_cc_build"];

/// What the script does with the strings of a `cc_args!`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Flags,
    Sources,
    Folders,
    /// They go to the linker, or to some other program.
    Other,
    /// They are kept in a variable: what looks like a flag or a source is taken for one.
    Unknown,
}

pub struct Found {
    pub title: String,
    pub text: Text,
    pub goal: Goal,
    pub inputs: Vec<Input>,
    pub usage: Usage,
    pub has_toolchain: bool,
    pub is_conditional: bool,
    pub stops_build: bool,
    within: Item,
}

pub struct ScriptFile {
    /// From the package's folder.
    pub name: String,
    pub text: String,
}

#[derive(Default)]
pub struct Reading {
    pub calls: Vec<Found>,
    /// One for each thing that could not be read.
    pub notes: Vec<String>,
    pub files: Vec<ScriptFile>,
}

/// It recurses once for each level of brackets and of modules, and so needs a deep stack.
pub fn read(script: &Path, package: &Path) -> Result<Reading, Failure> {
    let names = MACROS.map(|name| (name.to_owned(), name)).into();
    let mut reader =
        Reader { package, names, seen: BTreeSet::new(), mentions: Mentions::default(), found: Reading::default() };
    let folder = script.parent().unwrap_or(package).to_owned();
    let (within, method) = Default::default();
    reader.file(
        &Place { file: script, modules: folder.clone(), paths: folder, within, method, is_conditional: false },
        false,
    )?;
    let always_run = reader.mentions.always_run();
    for call in &mut reader.found.calls {
        call.is_conditional |= !call.within.1.is_empty() && !always_run.contains(&call.within);
    }
    Ok(reader.found)
}

struct Reader<'a> {
    package: &'a Path,
    /// Each macro by the names that it has here.
    names: BTreeMap<String, &'static str>,
    seen: BTreeSet<PathBuf>,
    mentions: Mentions,
    found: Reading,
}

/// Where some tokens stand.
#[derive(Clone)]
struct Place<'a> {
    file: &'a Path,
    /// Where the files of its modules are.
    modules: PathBuf,
    /// What a `#[path]` is relative to.
    paths: PathBuf,
    within: Item,
    /// The method that they are the argument of.
    method: String,
    is_conditional: bool,
}

/// What has been met since the last item or statement ended.
#[derive(Default)]
struct Head {
    start: usize,
    /// The next block is a branch.
    is_branching: bool,
    has_cfg: bool,
    /// The function or the macro that the next block is the body of.
    item: Option<String>,
    paths: Vec<String>,
    has_optional_path: bool,
}

impl Reader<'_> {
    fn shown(&self, file: &Path) -> String {
        file.strip_prefix(self.package).unwrap_or(file).to_string_lossy().replace('\\', "/")
    }

    /// `is_fragment`: it is brought in by `include!`, and so may be an expression.
    fn file(&mut self, place: &Place<'_>, is_fragment: bool) -> Result<(), Failure> {
        let (file, name) = (place.file, self.shown(place.file));
        if !self.seen.insert(file.canonicalize().unwrap_or_else(|_| file.to_owned())) {
            return Ok(());
        }
        let (text, tokens) = rust_file::read(file, &name, is_fragment)?;
        self.found.files.push(ScriptFile { name, text });
        self.note_renames(tokens.clone());
        let paths = file.parent().unwrap_or(&place.modules).to_owned();
        self.tokens(tokens, &Place { paths, ..place.clone() }).map(drop)
    }

    /// `use cc_expr::cc_args as args;`
    fn note_renames(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        for (index, token) in tokens.iter().enumerate() {
            match (token, &tokens[index + 1..]) {
                (TokenTree::Group(group), _) => self.note_renames(group.stream()),
                (TokenTree::Ident(name), [TokenTree::Ident(word), TokenTree::Ident(alias), ..]) if word == "as" => {
                    self.names
                        .extend(MACROS.into_iter().find(|known| name == known).map(|known| (alias.to_string(), known)));
                }
                _ => {}
            }
        }
    }

    /// It reads tokens and not syn's tree, which does not go into the arguments of other macros.
    fn tokens(&mut self, tokens: TokenStream, outer: &Place<'_>) -> Result<Exit, Failure> {
        let tokens = Vec::from_iter(tokens);
        let word = |index: Option<usize>| match index.and_then(|index| tokens.get(index)) {
            Some(TokenTree::Group(_)) | None => String::new(),
            Some(token) => token.to_string(),
        };
        let (mut head, mut exit, mut may_have_left, mut place) = (Head::default(), Exit::None, false, outer.clone());
        for (index, token) in tokens.iter().enumerate() {
            let [before_that, before] = [2, 1].map(|back| word(index.checked_sub(back)));
            place.is_conditional = outer.is_conditional || head.has_cfg || may_have_left;
            match token {
                TokenTree::Group(group) if before == "!" && self.names.contains_key(&before_that) => {
                    let method = if word(Some(index + 1)) == "." { word(Some(index + 2)) } else { String::new() };
                    let usage = usage(if method.starts_with("emit_") { &method } else { &place.method });
                    self.call(self.names[&before_that], group, usage, &place);
                }
                TokenTree::Group(group) if before == "!" && before_that == "include" => self.include(group, &place)?,
                TokenTree::Group(group) if before == "#" => head.read_attribute(group.stream(), false),
                TokenTree::Group(group) if before_that == "mod" => {
                    let name = before.trim_start_matches("r#");
                    let modules = head.paths.pop().map_or(place.modules.join(name), |path| place.paths.join(path));
                    let within = (name.to_owned(), String::new());
                    self.tokens(group.stream(), &Place { paths: modules.clone(), modules, within, ..place.clone() })?;
                    head = Head { start: index + 1, ..Head::default() };
                }
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    let left = self.block(group, &head, &place)?;
                    if !(head.is_branching || head.has_cfg) || left.parts_platforms(&tokens[head.start..index]) {
                        (exit, may_have_left) = (exit.max(left), may_have_left || left != Exit::None);
                    }
                    // The braces may be those of a pattern, as in `if let A { .. } = a {`.
                    if !matches!(&*word(Some(index + 1)), "else" | "=" | "|") {
                        head = Head { start: index + 1, ..Head::default() };
                    }
                }
                TokenTree::Group(group) => {
                    let method = if before_that == "." { before } else { String::new() };
                    let is_conditional = place.is_conditional || is_lazy(&method);
                    self.tokens(group.stream(), &Place { method, is_conditional, ..place.clone() })?;
                }
                TokenTree::Punct(end) if end.as_char() == ';' => {
                    if before_that == "mod" {
                        self.module(before.trim_start_matches("r#"), &head, &place)?;
                    }
                    head = Head { start: index + 1, ..Head::default() };
                }
                TokenTree::Ident(name) if before == "fn" || before == "!" && before_that == "macro_rules" => {
                    head.item = Some(name.to_string());
                }
                TokenTree::Ident(name) => {
                    let name = name.to_string();
                    // The body of a closure runs only if that is called.
                    let is_closure = before == "|" && before_that == "=";
                    head.is_branching |= matches!(&*name, "if" | "match" | "else" | "while" | "move") || is_closure;
                    exit = exit.max(Exit::of_word(&name));
                    if !place.is_conditional && !place.within.1.is_empty() {
                        let module = if before == ":" { word(index.checked_sub(3)) } else { place.within.0.clone() };
                        self.mentions.add(&place.within, (module, name));
                    }
                }
                TokenTree::Punct(bar) => head.is_branching |= bar.as_char() == '|' && before_that == "=",
                TokenTree::Literal(_) => {}
            }
        }
        Ok(exit)
    }

    fn block(&mut self, group: &Group, head: &Head, place: &Place<'_>) -> Result<Exit, Failure> {
        let mut inner = Place { method: String::new(), ..place.clone() };
        let Some(name) = &head.item else {
            inner.is_conditional |= head.is_branching;
            return self.tokens(group.stream(), &inner);
        };
        inner.within.1.clone_from(name);
        self.mentions.define(&inner.within);
        self.tokens(group.stream(), &inner).map(|_| Exit::None)
    }

    fn include(&mut self, group: &Group, place: &Place<'_>) -> Result<(), Failure> {
        match Vec::from_iter(group.stream()).first().and_then(arguments::string) {
            Some(name) => self.file(&Place { file: &place.file.with_file_name(name), ..place.clone() }, true)?,
            None => self.note(place, group, "this `include!` names no plain file"),
        }
        Ok(())
    }

    /// Reads each file that the module may be in.
    fn module(&mut self, name: &str, head: &Head, place: &Place<'_>) -> Result<(), Failure> {
        let folder = place.modules.join(name);
        let mut files = Vec::from_iter(head.paths.iter().map(|path| place.paths.join(path)));
        if files.is_empty() || head.has_optional_path {
            let usual = [folder.with_extension("rs"), folder.join("mod.rs")].into_iter().find(|file| file.is_file());
            files.extend(usual.or(files.is_empty().then(|| folder.clone())));
        }
        for (position, file) in files.iter().enumerate() {
            if !file.is_file() {
                let shown = self.shown(place.file);
                self.found.notes.push(format!("{shown}: the module `{name}` has no file, so it was not read"));
                continue;
            }
            let modules =
                if position < head.paths.len() { file.parent().unwrap_or(&folder) } else { &folder }.to_owned();
            let (within, is_conditional) = ((name.to_owned(), String::new()), place.is_conditional || files.len() > 1);
            self.file(&Place { file, modules, within, is_conditional, ..place.clone() }, false)?;
        }
        Ok(())
    }

    fn note(&mut self, place: &Place<'_>, group: &Group, why: &str) {
        let (file, line) = (self.shown(place.file), group.span().start().line);
        self.found.notes.push(format!("{file}:{line}: {why}, so it was not read"));
    }

    fn call(&mut self, name: &'static str, group: &Group, usage: Usage, place: &Place<'_>) {
        let file = self.shown(place.file);
        let arguments = arguments::read(group.stream(), &file);
        if arguments.texts.is_empty() || arguments.is_partial {
            return self.note(place, group, &format!("this `{name}!` has no plain string for its rules"));
        }
        let goal = match name.trim_start_matches("try_") {
            "cc_args" => Goal::Flags,
            "cc_build" => Goal::Build,
            _ => Goal::Condition,
        };
        for (cfg, line, text) in arguments.texts {
            let line = if cfg.is_empty() { group.span().start().line } else { line };
            self.found.calls.push(Found {
                title: format!("{file}:{line}: {name}! {cfg}").trim_end().to_owned(),
                text,
                goal,
                inputs: arguments.inputs.clone(),
                usage,
                has_toolchain: arguments.has_toolchain,
                is_conditional: place.is_conditional,
                stops_build: !name.starts_with("try_"),
                within: place.within.clone(),
            });
        }
    }
}

impl Head {
    /// `is_optional`: it stands within `cfg_attr`.
    fn read_attribute(&mut self, tokens: TokenStream, is_optional: bool) {
        for window in
            Vec::from_iter(tokens).split(|token| matches!(token, TokenTree::Punct(comma) if comma.as_char() == ','))
        {
            match window {
                [TokenTree::Ident(name), _, value] if name == "path" => {
                    self.paths.extend(arguments::string(value));
                    self.has_optional_path |= is_optional;
                }
                [TokenTree::Ident(name), TokenTree::Group(inner)] if name == "cfg_attr" => {
                    self.read_attribute(inner.stream(), true)
                }
                [TokenTree::Ident(name), TokenTree::Group(_)] => self.has_cfg |= name == "cfg",
                _ => {}
            }
        }
    }
}

fn usage(method: &str) -> Usage {
    match method {
        "flags" => Usage::Flags,
        "files" => Usage::Sources,
        "includes" => Usage::Folders,
        "" | "extend" | "chain" => Usage::Unknown,
        _ => Usage::Other,
    }
}
