//! Finding the macro calls in a build script and its modules.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cc_expr_lang::{Excerpt, Goal, Input, Text};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, BinOp, Expr, Meta};

use super::arguments;
use super::call::Usage;
use super::flow::{Exit, Flow, Mentions, Position};
use crate::output::{Failure, Message};
use crate::rust_syntax::{self, Unreadable};

const MACROS: [&str; 7] = ["cc_args", "try_cc_args", "cc_cond", "try_cc_cond", "cc_cfg", "cc_build", "try_cc_build"];

pub struct Found {
    pub title: String,
    pub text: Text,
    pub goal: Goal,
    pub inputs: Vec<Input>,
    pub usage: Usage,
    pub has_toolchain: bool,
    pub is_conditional: bool,
    pub stops_build: bool,
    position: Position,
}

pub struct ScriptFile {
    /// From the package's folder.
    pub name: String,
    pub text: String,
}

#[derive(Default)]
pub struct Reading {
    pub calls: Vec<Found>,
    /// One for each item that could not be read.
    pub notes: Vec<String>,
    pub files: Vec<ScriptFile>,
}

/// It recurses once for each level of brackets and of modules, and so needs a deep stack.
pub fn read(script: &Path, package: &Path) -> Result<Reading, Failure> {
    let names = MACROS.map(|name| (name.to_owned(), name)).into();
    let mut reader = Reader { package: package.to_owned(), names, ..Reader::default() };
    reader.scope.modules = script.parent().unwrap_or(package).to_owned();
    reader.file(script, false);
    let is_certain = reader.flow.certainty();
    reader.found.calls.iter_mut().for_each(|call| call.is_conditional = !is_certain(&call.position));
    reader.failure.map_or(Ok(reader.found), Err)
}

#[derive(Default)]
struct Reader {
    package: PathBuf,
    /// Each macro by the names that it has here.
    names: BTreeMap<String, &'static str>,
    seen: BTreeSet<PathBuf>,
    flow: Flow,
    scope: Scope,
    found: Reading,
    failure: Option<Failure>,
}

/// Where the code at hand stands.
#[derive(Clone, Default)]
struct Scope {
    file: PathBuf,
    /// Where the files of its modules are.
    modules: PathBuf,
    /// What a `#[path]` is relative to.
    paths: PathBuf,
    position: Position,
    /// What the conditions around it mention.
    guard: Mentions,
    /// The method that it is the argument or the receiver of.
    method: String,
}

impl Reader {
    fn shown(&self, file: &Path) -> String {
        file.strip_prefix(&self.package).unwrap_or(file).to_string_lossy().replace('\\', "/")
    }

    /// What `visit` changes of the scope ends with it.
    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.scope.clone();
        visit(self);
        self.scope = outer;
    }

    fn branch(&mut self, condition: &dyn ToTokens, visit: impl FnOnce(&mut Self)) {
        self.scoped(|reader| {
            reader.scope.position.is_in_branch = true;
            reader.scope.guard.add(condition.to_token_stream());
            visit(reader);
        });
    }

    fn under(&mut self, attributes: &[Attribute], visit: impl FnOnce(&mut Self)) {
        match attributes.iter().find(|attribute| attribute.path().is_ident("cfg")) {
            Some(cfg) => self.branch(cfg, visit),
            None => visit(self),
        }
    }

    /// The body of a function or a macro, whose exits do not reach the code after it.
    fn item(&mut self, name: &syn::Ident, body: &dyn ToTokens, visit: impl FnOnce(&mut Self)) {
        self.flow.items.entry(name.to_string()).or_default().push(self.scope.position.within.0.clone());
        self.define(name.to_string(), body);
        self.scoped(|reader| {
            reader.scope.position.within.1 = name.to_string();
            reader.scope.position.exits.start = reader.flow.exits.len();
            reader.scope.guard = Mentions::default();
            visit(reader);
        });
    }

    fn define(&mut self, name: String, value: &dyn ToTokens) {
        self.flow.definitions.entry(name).or_default().add(value.to_token_stream());
    }

    fn position(&self) -> Position {
        let Position { within, exits, .. } = &self.scope.position;
        let exits = if within.1.is_empty() { 0..0 } else { exits.start..self.flow.exits.len() };
        Position { exits, ..self.scope.position.clone() }
    }

    /// `is_fragment`: it is brought in by `include!`, and so may be an expression.
    fn file(&mut self, file: &Path, is_fragment: bool) {
        if !self.seen.insert(file.canonicalize().unwrap_or_else(|_| file.to_owned())) {
            return;
        }
        let name = self.shown(file);
        let mut text = match std::fs::read_to_string(file) {
            // As rustc does, before it reads any token.
            Ok(text) => text.trim_start_matches('\u{feff}').replace("\r\n", "\n"),
            Err(cause) => {
                let failure = Failure::error(format!("cannot read `{name}`: {cause}"), "Rust source is UTF-8");
                self.failure.get_or_insert(failure);
                return;
            }
        };
        if text.starts_with("#!/") {
            text.replace_range(..2, "//");
        }
        self.found.files.push(ScriptFile { name: name.clone(), text: text.clone() });
        self.scoped(|reader| {
            (reader.scope.file, reader.scope.paths) = (file.to_owned(), file.with_file_name(""));
            if let Err(Unreadable { what, span, help }) = reader.text(&text, is_fragment) {
                let location = format!("{name}:{}:{}", span.start().line, span.start().column + 1);
                let excerpts = vec![Excerpt::new([&location, ""])];
                let message = Message { excerpts, ..Message::new(format!("`{name}` {what}"), help) };
                reader.failure.get_or_insert(Failure::Errors(vec![message]));
            }
        });
    }

    fn text(&mut self, text: &str, is_fragment: bool) -> Result<(), Unreadable> {
        let mut skipped = Vec::new();
        let tokens = rust_syntax::tokens(text, &mut skipped)?;
        skipped.into_iter().for_each(|span| self.note(span, "this statement is too long"));
        if is_fragment {
            self.fragment(tokens);
            return Ok(());
        }
        let file = syn::parse2::<syn::File>(tokens)?;
        // A `use` may stand after the calls that it serves.
        let uses = file.items.iter().filter(|item| matches!(item, syn::Item::Use(_)));
        uses.chain(&file.items).for_each(|item| self.visit_item(item));
        Ok(())
    }

    /// The tokens of a macro. Where they are no Rust, the calls and the brackets among them may still be.
    fn fragment(&mut self, tokens: TokenStream) {
        if let Some(statements) = rust_syntax::statements(tokens.clone()) {
            return statements.iter().for_each(|statement| self.visit_stmt(statement));
        }
        let tokens = Vec::from_iter(tokens);
        // A branch among tokens that do not parse cannot be told from the rest.
        let may_branch = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "if" || word == "match");
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            self.scoped(|reader| {
                reader.scope.position.is_in_branch |= tokens[..index].iter().any(may_branch);
                match syn::parse2(tokens[index.saturating_sub(2)..=index].iter().cloned().collect()) {
                    Ok(call) => reader.visit_macro(&call),
                    Err(_) => reader.fragment(group.stream()),
                }
            });
        }
    }

    /// Reads each file that the module may be in.
    fn module(&mut self, name: &str, paths: &ModulePaths) {
        let folder = self.scope.modules.join(name);
        let mut files = Vec::from_iter(paths.named.iter().map(|path| self.scope.paths.join(path)));
        if files.is_empty() || paths.is_optional {
            let usual = [folder.with_extension("rs"), folder.join("mod.rs")].into_iter().find(|file| file.is_file());
            files.extend(usual.or(files.is_empty().then(|| folder.clone())));
        }
        self.scope.position.is_in_branch |= files.len() > 1;
        for (position, file) in files.iter().enumerate() {
            self.scope.modules = if position < paths.named.len() { file.with_file_name("") } else { folder.clone() };
            if file.is_file() {
                self.file(file, false);
            } else {
                let shown = self.shown(&self.scope.file);
                self.found.notes.push(format!("{shown}: the module `{name}` has no file, so it was not read"));
            }
        }
    }

    fn note(&mut self, span: Span, why: &str) {
        let (file, line) = (self.shown(&self.scope.file), span.start().line);
        self.found.notes.push(format!("{file}:{line}: {why}, so it was not read"));
    }

    fn call(&mut self, name: &'static str, tokens: TokenStream, span: Span) {
        let file = self.shown(&self.scope.file);
        let arguments = arguments::read(tokens, &file);
        if arguments.texts.is_empty() || arguments.is_partial {
            return self.note(span, &format!("this `{name}!` has no plain string for its rules"));
        }
        for (cfg, line, text) in arguments.texts {
            let line = if cfg.is_empty() { span.start().line } else { line };
            self.found.calls.push(Found {
                title: format!("{file}:{line}: {name}! {cfg}").trim_end().to_owned(),
                text,
                goal: match name.trim_start_matches("try_") {
                    "cc_args" => Goal::Flags,
                    "cc_build" => Goal::Build,
                    _ => Goal::Condition,
                },
                inputs: arguments.inputs.clone(),
                usage: match &*self.scope.method {
                    "flags" => Usage::Flags,
                    "files" => Usage::Sources,
                    "includes" => Usage::Folders,
                    "" | "extend" | "chain" => Usage::Unknown,
                    _ => Usage::Other,
                },
                has_toolchain: arguments.has_toolchain,
                is_conditional: false,
                stops_build: !name.starts_with("try_"),
                position: self.position(),
            });
        }
    }

    fn with_method(&mut self, method: String, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.scope.method, method);
        visit(self);
        self.scope.method = outer;
    }
}

impl<'ast> Visit<'ast> for Reader {
    fn visit_item_fn(&mut self, function: &'ast syn::ItemFn) {
        self.flow.parameters.extend(function.sig.inputs.iter().flat_map(|input| match input {
            syn::FnArg::Typed(typed) => Mentions::of(&typed.pat).names,
            syn::FnArg::Receiver(_) => BTreeSet::new(),
        }));
        let body = &function.block;
        self.under(&function.attrs, |reader| reader.item(&function.sig.ident, body, |reader| reader.visit_block(body)));
    }

    fn visit_impl_item_fn(&mut self, function: &'ast syn::ImplItemFn) {
        let body = &function.block;
        self.under(&function.attrs, |reader| reader.item(&function.sig.ident, body, |reader| reader.visit_block(body)));
    }

    fn visit_item_const(&mut self, constant: &'ast syn::ItemConst) {
        self.define(constant.ident.to_string(), &constant.expr);
        self.under(&constant.attrs, |reader| reader.visit_expr(&constant.expr));
    }

    fn visit_item_macro(&mut self, item: &'ast syn::ItemMacro) {
        self.under(&item.attrs, |reader| match &item.ident {
            Some(name) => reader.item(name, &item.mac.tokens, |reader| reader.fragment(item.mac.tokens.clone())),
            None => reader.visit_macro(&item.mac),
        });
    }

    fn visit_item_mod(&mut self, module: &'ast syn::ItemMod) {
        let (name, mut paths) = (module.ident.unraw().to_string(), ModulePaths::default());
        module.attrs.iter().for_each(|attribute| paths.add(&attribute.meta, false));
        self.scoped(|reader| {
            reader.scope.position.within = (name.clone(), String::new());
            reader.under(&module.attrs, |reader| {
                let Some((_, items)) = &module.content else { return reader.module(&name, &paths) };
                let Scope { modules, paths: base, .. } = &mut reader.scope;
                *modules = paths.named.last().map_or(modules.join(&name), |path| base.join(path));
                base.clone_from(modules);
                items.iter().for_each(|item| reader.visit_item(item));
            });
        });
    }

    fn visit_use_rename(&mut self, rename: &'ast syn::UseRename) {
        let known = MACROS.into_iter().find(|known| rename.ident == known);
        self.names.extend(known.map(|known| (rename.rename.to_string(), known)));
    }

    fn visit_stmt(&mut self, statement: &'ast syn::Stmt) {
        self.with_method(String::new(), |reader| {
            reader.under(&rust_syntax::attributes(statement), |reader| visit::visit_stmt(reader, statement))
        });
    }

    fn visit_local(&mut self, local: &'ast syn::Local) {
        let Some(init) = &local.init else { return };
        Mentions::of(&local.pat).names.into_iter().for_each(|name| self.define(name, &init.expr));
        self.visit_expr(&init.expr);
        init.diverge.iter().for_each(|(_, otherwise)| self.branch(&init.expr, |reader| reader.visit_expr(otherwise)));
    }

    fn visit_expr(&mut self, expr: &'ast Expr) {
        match expr {
            Expr::If(choice) => {
                self.visit_expr(&choice.cond);
                self.branch(&choice.cond, |reader| {
                    reader.visit_block(&choice.then_branch);
                    choice.else_branch.iter().for_each(|(_, otherwise)| reader.visit_expr(otherwise));
                });
            }
            Expr::Match(choice) => {
                self.visit_expr(&choice.expr);
                self.branch(&choice.expr, |reader| choice.arms.iter().for_each(|arm| reader.visit_arm(arm)));
            }
            Expr::While(repeat) => self.branch(&repeat.cond, |reader| visit::visit_expr_while(reader, repeat)),
            Expr::Binary(both) if matches!(both.op, BinOp::And(_) | BinOp::Or(_)) => {
                self.visit_expr(&both.left);
                self.branch(&both.left, |reader| reader.visit_expr(&both.right));
            }
            Expr::Closure(closure) => {
                let exits = self.flow.exits.len();
                self.branch(&TokenStream::new(), |reader| reader.visit_expr(&closure.body));
                // Its `return` ends only itself.
                self.flow.exits[exits..].fill_with(|| Exit::Panic(Mentions::default()));
            }
            Expr::Return(exit) => {
                visit::visit_expr_return(self, exit);
                self.flow.exits.push(Exit::Return(self.scope.guard.clone()));
            }
            Expr::MethodCall(call) => {
                let name = call.method.to_string();
                let of_receiver = if name.starts_with("emit_") { name.clone() } else { self.scope.method.clone() };
                self.with_method(of_receiver, |reader| reader.visit_expr(&call.receiver));
                self.visit_path(&call.method.clone().into());
                self.with_method(name, |reader| call.args.iter().for_each(|argument| reader.visit_expr(argument)));
            }
            Expr::Call(call) => {
                self.with_method(String::new(), |reader| visit::visit_expr_call(reader, call));
                if matches!(&*call.func, Expr::Path(name) if name.path.segments.last().is_some_and(|last| last.ident == "exit"))
                {
                    self.flow.exits.push(Exit::Return(self.scope.guard.clone()));
                }
            }
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let mut names = path.segments.iter().rev().map(|segment| segment.ident.to_string());
        let (name, position) = (names.next().unwrap_or_default(), self.position());
        let module = names.next().unwrap_or_else(|| position.within.0.clone());
        self.flow.uses.entry(position.within.clone()).or_default().push(((module, name), position));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        let span = call.delimiter.span().join();
        if let Some(name) = self.names.get(&name) {
            return self.call(name, call.tokens.clone(), span);
        }
        self.visit_path(&call.path);
        match (&*name, call.parse_body::<syn::LitStr>()) {
            ("include", Ok(file)) => self.file(&self.scope.file.with_file_name(file.value()), true),
            ("include", Err(_)) => self.note(span, "this `include!` names no plain file"),
            ("panic" | "unimplemented" | "todo", _) => self.flow.exits.push(Exit::Panic(self.scope.guard.clone())),
            _ => self.with_method(String::new(), |reader| reader.fragment(call.tokens.clone())),
        }
    }
}

/// The `#[path]`s of a module.
#[derive(Default)]
struct ModulePaths {
    named: Vec<String>,
    /// One stands within `cfg_attr`.
    is_optional: bool,
}

impl ModulePaths {
    fn add(&mut self, meta: &Meta, is_optional: bool) {
        match meta {
            Meta::NameValue(pair) if pair.path.is_ident("path") => {
                self.named.extend(Mentions::of(&pair.value).strings);
                self.is_optional |= is_optional;
            }
            Meta::List(list) if list.path.is_ident("cfg_attr") => {
                let inner = list.parse_args_with(Punctuated::<Meta, syn::Token![,]>::parse_terminated);
                inner.iter().flatten().skip(1).for_each(|meta| self.add(meta, true));
            }
            _ => {}
        }
    }
}
