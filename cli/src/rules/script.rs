//! Finding the macro calls in a build script and its modules.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cc_expr_lang::{Goal, Input, Kind, Text};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Ident, LitStr, Token};

use super::literal::text_of;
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

pub fn read(script: &Path, package: &Path) -> Result<Reading, Failure> {
    let names = MACROS.map(|name| (name.to_owned(), name)).into();
    let mut reader = Reader { package, names, seen: BTreeSet::new(), found: Reading::default() };
    reader.file(script, script.parent().unwrap_or(package), false)?;
    Ok(reader.found)
}

struct Reader<'a> {
    package: &'a Path,
    /// Each macro by the names that it has here.
    names: BTreeMap<String, &'static str>,
    seen: BTreeSet<PathBuf>,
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
    /// The method that they are the argument of.
    method: String,
    is_conditional: bool,
}

impl Reader<'_> {
    fn shown(&self, file: &Path) -> String {
        file.strip_prefix(self.package).unwrap_or(file).to_string_lossy().replace('\\', "/")
    }

    /// `is_fragment`: it is brought in by `include!`, and so may be an expression.
    fn file(&mut self, file: &Path, modules: &Path, is_fragment: bool) -> Result<(), Failure> {
        let shown = self.shown(file);
        if !self.seen.insert(file.canonicalize().unwrap_or_else(|_| file.to_owned())) {
            return Ok(());
        }
        let source = std::fs::read_to_string(file)
            .map_err(|cause| Failure::error(format!("cannot read `{shown}`: {cause}\nhelp: Rust source is UTF-8")))?;
        // As rustc does, before it reads any token.
        let mut source = source.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        if source.starts_with("#!/") {
            source.replace_range(..2, "//");
        }
        let parsed = syn::parse_str::<TokenStream>(&source).and_then(|tokens| match is_fragment {
            true => Ok(tokens),
            false => syn::parse2::<syn::File>(tokens.clone()).map(|_| tokens),
        });
        let tokens = parsed.map_err(|error| {
            let (start, cause) = (error.span().start(), error.to_string());
            let cause = if cause.contains("token stream") { "a bracket or a string is not closed" } else { &cause };
            let help = "mend it first; `cargo check` says more";
            Failure::error(format!(
                "`{shown}` does not parse: {cause}\n  at {shown}:{}:{}\nhelp: {help}",
                start.line,
                start.column + 1
            ))
        })?;
        self.found.files.push(ScriptFile { name: shown, text: source });
        let paths = file.parent().unwrap_or(modules).to_owned();
        self.note_renames(tokens.clone());
        self.tokens(
            tokens,
            &Place { file, modules: modules.to_owned(), paths, method: String::new(), is_conditional: false },
        )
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
    fn tokens(&mut self, tokens: TokenStream, place: &Place<'_>) -> Result<(), Failure> {
        let tokens = Vec::from_iter(tokens);
        let word = |index: Option<usize>| match index.and_then(|index| tokens.get(index)) {
            Some(TokenTree::Group(_)) | None => String::new(),
            Some(token) => token.to_string(),
        };
        let (mut after_branching, mut path) = (false, None);
        for (index, token) in tokens.iter().enumerate() {
            let [before_that, before] = [2, 1].map(|back| word(index.checked_sub(back)));
            match token {
                TokenTree::Group(group) if before == "!" && self.names.contains_key(&before_that) => {
                    let method = if word(Some(index + 1)) == "." { word(Some(index + 2)) } else { String::new() };
                    let usage = usage(if method.starts_with("emit_") { &method } else { &place.method });
                    self.call(self.names[&before_that], group, usage, place);
                }
                TokenTree::Group(group) if before == "!" && before_that == "include" => {
                    match syn::parse2::<LitStr>(group.stream()) {
                        Ok(name) => self.file(&place.file.with_file_name(name.value()), &place.modules, true)?,
                        Err(_) => self.note(place, group, "this `include!` names no plain file"),
                    }
                }
                TokenTree::Group(group) if before == "#" => path = path_attribute(group).or(path),
                TokenTree::Group(group) if before_that == "mod" => {
                    let modules = path
                        .take()
                        .map_or(place.modules.join(before.trim_start_matches("r#")), |path| place.paths.join(path));
                    self.tokens(group.stream(), &Place { paths: modules.clone(), modules, ..place.clone() })?;
                }
                TokenTree::Group(group) => {
                    let is_body = group.delimiter() == Delimiter::Brace;
                    let method = if before_that == "." && !is_body { before } else { String::new() };
                    let is_conditional = place.is_conditional || is_body && std::mem::take(&mut after_branching);
                    self.tokens(group.stream(), &Place { method, is_conditional, ..place.clone() })?;
                }
                TokenTree::Punct(end) if end.as_char() == ';' && before_that == "mod" => {
                    self.module(&before, path.take(), place)?
                }
                TokenTree::Ident(name) => after_branching |= name == "if" || name == "match" || name == "else",
                _ => {}
            }
        }
        Ok(())
    }

    fn module(&mut self, name: &str, path: Option<String>, place: &Place<'_>) -> Result<(), Failure> {
        let folder = place.modules.join(name.trim_start_matches("r#"));
        let candidates = match &path {
            Some(path) => vec![place.paths.join(path)],
            None => vec![folder.with_extension("rs"), folder.join("mod.rs")],
        };
        match candidates.iter().find(|file| file.is_file()) {
            Some(file) => {
                self.file(file, if path.is_some() { file.parent().unwrap_or(&folder) } else { &folder }, false)
            }
            None => {
                self.found
                    .notes
                    .push(format!("{}: the module `{name}` has no file, so it was not read", self.shown(place.file)));
                Ok(())
            }
        }
    }

    fn note(&mut self, place: &Place<'_>, group: &Group, why: &str) {
        self.found.notes.push(format!(
            "{}:{}: {why}, so it was not read",
            self.shown(place.file),
            group.span().start().line
        ));
    }

    fn call(&mut self, name: &'static str, group: &Group, usage: Usage, place: &Place<'_>) {
        let Some(arguments) = arguments.parse2(group.stream()).ok().filter(|arguments| !arguments.texts.is_empty())
        else {
            return self.note(place, group, &format!("this `{name}!` has no plain string for its rules"));
        };
        let goal = match name.trim_start_matches("try_") {
            "cc_args" => Goal::Flags,
            "cc_build" => Goal::Build,
            _ => Goal::Condition,
        };
        let file = self.shown(place.file);
        for (cfg, literal) in &arguments.texts {
            let line = if cfg.is_empty() { group.span() } else { literal.span() }.start().line;
            self.found.calls.push(Found {
                title: format!("{file}:{line}: {name}! {cfg}").trim_end().to_owned(),
                text: text_of(literal, &file),
                goal,
                inputs: arguments.inputs.clone(),
                usage,
                has_toolchain: arguments.has_toolchain,
                is_conditional: place.is_conditional,
                stops_build: !name.starts_with("try_"),
            });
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

fn path_attribute(attribute: &Group) -> Option<String> {
    let [TokenTree::Ident(name), _, value] = &Vec::from_iter(attribute.stream())[..] else { return None };
    syn::parse2::<LitStr>(value.clone().into()).ok().filter(|_| name == "path").map(|path| path.value())
}

#[derive(Default)]
struct Arguments {
    has_toolchain: bool,
    /// Each with the name of the `cfg` that it sets, if any.
    texts: Vec<(String, LitStr)>,
    inputs: Vec<Input>,
}

fn arguments(input: ParseStream<'_>) -> syn::Result<Arguments> {
    let mut found = Arguments::default();
    while !input.is_empty() {
        if input.peek(LitStr) {
            found.texts.push((String::new(), input.parse()?));
        } else if input.peek(Ident) && input.peek2(Token![:]) && !input.peek2(Token![::]) {
            let name = input.parse::<Ident>()?.to_string().trim_start_matches("r#").to_owned();
            input.parse::<Token![:]>()?;
            if input.peek(LitStr) {
                found.texts.push((name, input.parse()?));
            } else {
                let kind =
                    Kind::of_input(&input.parse::<TokenTree>()?.to_string()).ok_or_else(|| input.error("no type"))?;
                found.inputs.push(Input { name, kind });
                if input.parse::<Option<Token![=]>>()?.is_some() {
                    input.parse::<Expr>()?;
                }
            }
        } else {
            input.parse::<Expr>()?;
            found.has_toolchain = true;
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(found)
}
