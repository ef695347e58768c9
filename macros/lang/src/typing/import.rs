//! Reading files: the one given, and those that it imports.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::term::{Arg, Term};
use super::{Checker, Role};
use crate::syntax::{self, Node, Parsed, Request};
use crate::Names;
use crate::{abridge, limits, Error, ErrorKind, Span, Text};

#[derive(Default)]
pub struct Imports {
    /// Every file read, by its real path.
    pub files: Vec<PathBuf>,
    positions: Names,
    modules: Vec<Module>,
    /// For each text, where its spans start and the folder that its imports are found in.
    directories: Vec<(usize, PathBuf)>,
    depth: usize,
}

struct Module {
    tree: Rc<Node>,
    is_open: bool,
    /// Its value, and the block of the plan that holds the variables in it.
    value: Option<(Term, usize)>,
}

fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limits::FILE_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(cc_expr_core::text::decode(&bytes))
}

fn unreadable(path: &Path, cause: &io::Error, help: &str) -> Error {
    let shown = path.to_string_lossy();
    let shown = if shown.len() > 400 { abridge(&shown) } else { shown.into_owned() };
    Error::new(ErrorKind::Import, &format!("cannot read `{shown}`: {cause}")).help(help)
}

impl Checker<'_> {
    pub(super) fn read_root(&mut self, text: Text) -> Result<Parsed, Error> {
        let mut directory = self.options.directory.clone();
        let mut places = Vec::new();
        let (file, text) = match text {
            Text::Inline(text) => (None, text),
            Text::Bytes(name, bytes) => (Some(name), cc_expr_core::text::decode(&bytes)),
            Text::Embedded { file, text, anchors } => {
                places = anchors;
                (Some(file), text)
            }
            Text::File(path) => {
                let text = read(&path).map_err(|cause| unreadable(&path, &cause, "check the file's path"))?;
                directory = path.parent().unwrap_or(&directory).to_owned();
                (Some(path.to_string_lossy().into_owned()), text)
            }
        };
        let mut given = Vec::new();
        for input in &self.options.inputs {
            given.push(input.name.as_str());
        }
        self.report.sources.anchor_first(places);
        Ok(self.parse(file, text, &given, directory))
    }

    fn parse(&mut self, file: Option<String>, text: String, given: &[&str], directory: PathBuf) -> Parsed {
        self.imports.directories.push((self.report.sources.end() + 1, directory));
        let request = Request { file, text, given, unknown_is_nil: self.options.unknown_is_nil };
        syntax::parse(request, &mut self.report, &mut self.notes)
    }

    pub(super) fn import(&mut self, name: &Arg, span: Span) -> Term {
        let Some(file) = self.known_text(name, "an imported file's name") else { return Term::Never };
        let directories = &self.imports.directories;
        let path = directories[directories.partition_point(|(start, _)| *start <= span.start) - 1].1.join(file);
        let index = match self.load(&path, span) {
            Ok(index) => index,
            Err(cause) => {
                let is_in_file = self.report.sources.is_in_own_file(span);
                let from = if is_in_file { "the importing file" } else { "the package, or else the current folder" };
                return self.error(name.span, unreadable(&path, &cause, &format!("the path is relative to {from}")));
            }
        };
        let module = &mut self.imports.modules[index];
        if module.is_open {
            let message = format!("`{}` imports itself", abridge(&self.shown(&path)));
            let help = "move what the files share into one that imports neither";
            return self.error(span, Error::new(ErrorKind::Import, &message).help(help));
        }
        match &module.value {
            Some((term, block)) if self.plan.is_open(*block) => return term.clone(),
            _ if self.imports.depth == limits::NESTING => return self.halt(span, limits::too_deep()),
            _ => module.is_open = true,
        }
        let tree = module.tree.clone();
        self.imports.depth += 1;
        let outer = self.scopes.open(None);
        let term = self.eval(&tree, Role::Value);
        self.scopes.close(outer);
        self.imports.depth -= 1;
        let value = Some((term.clone(), self.plan.innermost_block()));
        self.imports.modules[index] = Module { tree, is_open: false, value };
        term
    }

    fn load(&mut self, path: &Path, span: Span) -> io::Result<usize> {
        // A call to the file system takes as long as this many steps.
        self.step(20, span);
        let real = path.canonicalize()?;
        let key = real.to_string_lossy().into_owned();
        if let Some(index) = self.imports.positions.position(&key) {
            return Ok(index);
        }
        // Opening a named pipe would wait for ever.
        if !real.is_file() {
            return Err(io::Error::new(io::ErrorKind::Other, "it is not a regular file"));
        }
        let text = read(&real)?;
        self.step(text.len() / 8, span);
        let directory = path.parent().unwrap_or(path).to_owned();
        let tree = Rc::new(self.parse(Some(self.shown(path)), text, &[], directory).tree);
        self.imports.modules.push(Module { tree, is_open: false, value: None });
        self.imports.files.push(real);
        Ok(self.imports.positions.add(&key))
    }

    fn shown(&self, path: &Path) -> String {
        path.strip_prefix(&self.options.directory).unwrap_or(path).to_string_lossy().into_owned()
    }
}
