//! The modules of a crate and of its dependencies, and what a path in one of them names.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

use crate::check::cross::bindings::types::{Origin, Place, RustCrate, MAX_DEPTH};
use crate::check::cross::build::Build;
use crate::check::cross::run::record::Unit;
use crate::check::cross::rust::{link_name, Expander};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Types,
    Values,
}

#[derive(Clone)]
pub enum Definition {
    Module(usize),
    /// With the module that it stands in.
    Item(Rc<Item>, usize),
    /// A variant of an enum, or an associated constant.
    Member(Box<Definition>, String),
    /// Something of the language or the standard library, by the last part of its path.
    Standard(String),
}

/// A function or a static that the crate declares or exports.
pub struct Declaration {
    pub symbol: String,
    pub is_export: bool,
    /// A function pointer's type, for a function.
    pub its_type: syn::Type,
    pub is_function: bool,
    pub module: usize,
    pub origin: Origin,
}

struct Import {
    is_global: bool,
    path: Vec<String>,
}

enum Entry {
    Defined(Definition),
    Imported(Import),
    Crate(String),
}

/// With whether other modules see it.
type Visible<T> = (Rc<T>, bool);

struct Module {
    krate: usize,
    parent: Option<usize>,
    /// It is a block, where the names around it are in scope too.
    is_block: bool,
    entries: HashMap<(Space, String), Vec<Visible<Entry>>>,
    globs: Vec<Visible<Import>>,
}

pub struct Crate<'a> {
    unit: &'a Unit,
    root: usize,
    is_2015: bool,
    pub about: Arc<RustCrate>,
    pub declarations: Vec<Declaration>,
    pub constants: Vec<(Rc<Item>, usize)>,
}

pub struct Names<'a, 'e> {
    build: &'a Build<'a>,
    expander: &'a mut Expander<'e>,
    has_underscores: bool,
    modules: Vec<Module>,
    pub crates: Vec<Crate<'a>>,
    loaded: HashMap<PathBuf, Result<usize, String>>,
    found: HashMap<(usize, Space, String), Option<Definition>>,
    /// The lookups under way. Imports may go round in a circle.
    open: HashSet<(usize, Space, String, usize)>,
}

impl<'a, 'e> Names<'a, 'e> {
    pub fn new(build: &'a Build<'a>, expander: &'a mut Expander<'e>, has_underscores: bool) -> Self {
        let (modules, crates, loaded, found, open) = Default::default();
        Names { build, expander, has_underscores, modules, crates, loaded, found, open }
    }

    /// The crate's position in [`Names::crates`].
    pub fn load(&mut self, unit: &'a Unit) -> Result<usize, String> {
        if let Some(known) = self.loaded.get(&unit.output) {
            return known.clone();
        }
        let parsed =
            self.expander.expand(unit).and_then(|expansion| Ok((expansion.parse()?, expansion.sources.clone())));
        let loaded = parsed.map(|(file, sources)| {
            let out_dir = unit.variables.iter().find(|(name, _)| name == "OUT_DIR").map(|(_, folder)| folder.into());
            let about = Arc::new(RustCrate {
                package: unit.package.clone(),
                folder: unit.package_folder.clone(),
                out_dir,
                sources,
            });
            let is_2015 = unit.values("--edition").next().is_none_or(|edition| edition == "2015");
            let krate = self.crates.len();
            self.crates.push(Crate {
                unit,
                root: self.modules.len(),
                is_2015,
                about,
                declarations: Vec::new(),
                constants: Vec::new(),
            });
            let root = self.new_module(krate, None, false);
            file.items.into_iter().for_each(|item| self.add(root, item));
            krate
        });
        self.loaded.entry(unit.output.clone()).or_insert(loaded).clone()
    }

    pub fn crate_of(&self, module: usize) -> &Crate<'a> {
        &self.crates[self.modules[module].krate]
    }

    pub fn origin(&self, module: usize, keyword: &'static str, name: &syn::Ident, after: &dyn ToTokens) -> Origin {
        let tokens = after.to_token_stream().to_string().chars().take(2000).collect();
        Origin {
            name: name.unraw().to_string(),
            place: Place::Rust { of: self.crate_of(module).about.clone(), keyword, tokens },
        }
    }

    fn new_module(&mut self, krate: usize, parent: Option<usize>, is_block: bool) -> usize {
        self.modules.push(Module { krate, parent, is_block, entries: HashMap::new(), globs: Vec::new() });
        self.modules.len() - 1
    }

    fn define(
        &mut self,
        module: usize,
        space: Space,
        name: &syn::Ident,
        visibility: &syn::Visibility,
        entry: Rc<Entry>,
    ) {
        let is_public = !matches!(visibility, syn::Visibility::Inherited);
        self.modules[module].entries.entry((space, name.unraw().to_string())).or_default().push((entry, is_public));
    }

    fn add(&mut self, module: usize, item: Item) {
        let krate = self.modules[module].krate;
        let (space, name, visibility) = match item {
            Item::Mod(syn::ItemMod { ident, vis, content: Some((_, items)), .. }) => {
                let inner = self.new_module(krate, Some(module), false);
                self.define(module, Space::Types, &ident, &vis, Rc::new(Entry::Defined(Definition::Module(inner))));
                return items.into_iter().for_each(|item| self.add(inner, item));
            }
            Item::Use(import) => return self.add_use(module, &import, &import.tree, Vec::new()),
            Item::ExternCrate(other) => {
                let name = other.rename.as_ref().map_or(&other.ident, |(_, name)| name);
                return self.define(
                    module,
                    Space::Types,
                    name,
                    &other.vis,
                    Rc::new(Entry::Crate(other.ident.to_string())),
                );
            }
            Item::Struct(ref it) => (Space::Types, it.ident.clone(), it.vis.clone()),
            Item::Union(ref it) => (Space::Types, it.ident.clone(), it.vis.clone()),
            Item::Enum(ref it) => (Space::Types, it.ident.clone(), it.vis.clone()),
            Item::Type(ref it) => (Space::Types, it.ident.clone(), it.vis.clone()),
            Item::Const(ref it) => {
                Finder { names: self, module, abi: None }.visit_expr(&it.expr);
                (Space::Values, it.ident.clone(), it.vis.clone())
            }
            other => return visit::visit_item(&mut Finder { names: self, module, abi: None }, &other),
        };
        let item = Rc::new(item);
        self.crates[krate].constants.extend((space == Space::Values).then(|| (item.clone(), module)));
        self.define(module, space, &name, &visibility, Rc::new(Entry::Defined(Definition::Item(item, module))));
    }

    fn add_use(&mut self, module: usize, whole: &syn::ItemUse, tree: &UseTree, mut path: Vec<String>) {
        let is_global = whole.leading_colon.is_some();
        let (last, name) = match tree {
            UseTree::Path(start) => {
                return self.add_use(module, whole, &start.tree, [path, vec![start.ident.unraw().to_string()]].concat())
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(module, whole, tree, path.clone()))
            }
            UseTree::Glob(_) => {
                let is_public = !matches!(whole.vis, syn::Visibility::Inherited);
                return self.modules[module].globs.push((Rc::new(Import { is_global, path }), is_public));
            }
            UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
        };
        path.extend((last != "self" || path.is_empty()).then(|| last.unraw().to_string()));
        let name = if name == "self" {
            syn::parse_str(&path[path.len() - 1]).unwrap_or_else(|_| name.clone())
        } else {
            name.clone()
        };
        let entry = Rc::new(Entry::Imported(Import { is_global, path }));
        [Space::Types, Space::Values]
            .into_iter()
            .for_each(|space| self.define(module, space, &name, &whole.vis, entry.clone()));
    }

    pub fn resolve(&mut self, module: usize, path: &syn::Path, space: Space) -> Option<Definition> {
        let parts = Vec::from_iter(path.segments.iter().map(|segment| segment.ident.unraw().to_string()));
        let (is_global, key) = (
            path.leading_colon.is_some(),
            (module, space, format!("{}{}", if path.leading_colon.is_some() { "::" } else { "" }, parts.join("::"))),
        );
        if !self.found.contains_key(&key) {
            let found = self.follow(module, is_global, &parts, space);
            self.found.insert(key.clone(), found);
        }
        self.found[&key].clone()
    }

    fn import(&mut self, module: usize, import: &Import, space: Space) -> Option<Definition> {
        let is_relative = import.path.first().is_some_and(|first| first == "self" || first == "super");
        self.follow(module, import.is_global || self.crate_of(module).is_2015 && !is_relative, &import.path, space)
    }

    fn follow(&mut self, module: usize, is_global: bool, path: &[String], space: Space) -> Option<Definition> {
        let (root, is_2015) = (self.crate_of(module).root, self.crate_of(module).is_2015);
        let space_at = |index: usize| if index + 1 == path.len() { space } else { Space::Types };
        let Some(first) = path.first() else { return Some(Definition::Module(root)) };
        let mut at = match &**first {
            "crate" => Definition::Module(root),
            "self" => Definition::Module(self.named_module(module)),
            "super" => Definition::Module(self.parent(module)?),
            _ => {
                let mut scopes = std::iter::successors(Some(module), |at| {
                    self.modules[*at].parent.filter(|_| self.modules[*at].is_block)
                })
                .collect();
                if is_global {
                    scopes = Vec::from_iter(is_2015.then_some(root));
                }
                let near = scopes.into_iter().find_map(|scope| self.within(scope, first, space_at(0), scope));
                let is_builtin = !is_global && (path.len() == 1 || is_standard(first));
                near.or_else(|| self.external(module, first))
                    .or_else(|| is_builtin.then(|| Definition::Standard(first.clone())))?
            }
        };
        for (index, name) in path.iter().enumerate().skip(1) {
            at = match at {
                Definition::Module(outer) if name == "super" => Definition::Module(self.parent(outer)?),
                Definition::Module(outer) => self.within(outer, name, space_at(index), outer)?,
                Definition::Standard(outer) if space_at(index) == Space::Types || !is_standard(&outer) => {
                    Definition::Standard(name.clone())
                }
                outer => Definition::Member(Box::new(outer), name.clone()),
            };
        }
        Some(at)
    }

    fn named_module(&self, mut module: usize) -> usize {
        while let Module { is_block: true, parent: Some(parent), .. } = self.modules[module] {
            module = parent;
        }
        module
    }

    fn parent(&self, module: usize) -> Option<usize> {
        Some(self.named_module(self.modules[self.named_module(module)].parent?))
    }

    /// The crate that has this name everywhere in the crate of `module`.
    fn external(&mut self, module: usize, name: &str) -> Option<Definition> {
        let Crate { unit, root, .. } = *self.crate_of(module);
        let declared =
            self.modules[root].entries.get(&(Space::Types, name.to_owned())).and_then(|entries| match &*entries[0].0 {
                Entry::Crate(real) => Some(real.clone()),
                _ => None,
            });
        self.dependency(unit, root, declared.as_deref().unwrap_or(name))
    }

    fn dependency(&mut self, unit: &'a Unit, root: usize, name: &str) -> Option<Definition> {
        match unit.externs().find(|(its_name, _)| *its_name == name) {
            Some((_, file)) => self
                .load(self.build.outcome.units.get(file)?)
                .ok()
                .map(|krate| Definition::Module(self.crates[krate].root)),
            None if name == "self" => Some(Definition::Module(root)),
            None => matches!(name, "core" | "std" | "alloc").then(|| Definition::Standard(name.to_owned())),
        }
    }

    /// What `name` is in `module`, as `viewer` sees that.
    fn within(&mut self, module: usize, name: &str, space: Space, viewer: usize) -> Option<Definition> {
        let lookup = (module, space, name.to_owned(), viewer);
        if self.open.len() > MAX_DEPTH || !self.open.insert(lookup.clone()) {
            return None;
        }
        let found = self.search(module, name, space, viewer, &mut HashSet::new());
        self.open.remove(&lookup);
        found
    }

    fn search(
        &mut self,
        module: usize,
        name: &str,
        space: Space,
        viewer: usize,
        seen: &mut HashSet<usize>,
    ) -> Option<Definition> {
        if !seen.insert(module) {
            return None;
        }
        let sees_all = std::iter::successors(Some(viewer), |at| self.modules[*at].parent).any(|at| at == module);
        let entries = self.modules[module].entries.get(&(space, name.to_owned())).cloned().unwrap_or_default();
        let Crate { unit, root, .. } = *self.crate_of(module);
        let own =
            entries.iter().filter(|(_, is_public)| *is_public || sees_all).find_map(|(entry, _)| match &**entry {
                Entry::Defined(definition) => Some(definition.clone()),
                Entry::Imported(import) => self.import(module, import, space),
                Entry::Crate(real) => self.dependency(unit, root, real),
            });
        if own.is_some() {
            return own;
        }
        let mut of_standard = None;
        for (index, (glob, _)) in
            self.modules[module].globs.clone().iter().enumerate().filter(|(_, (_, is_public))| *is_public || sees_all)
        {
            match self.glob(module, index, glob) {
                Some(Definition::Module(other)) => match self.search(other, name, space, module, seen) {
                    None => {}
                    found => return found,
                },
                Some(Definition::Standard(_)) if is_standard(name) && space == Space::Types => {
                    of_standard = Some(Definition::Standard(name.to_owned()))
                }
                _ => {}
            }
        }
        of_standard
    }

    /// The module that a glob imports from. While that is being found, the glob itself gives nothing.
    fn glob(&mut self, module: usize, index: usize, import: &Import) -> Option<Definition> {
        let key = (module, Space::Types, format!("*{index}"));
        if let Some(known) = self.found.get(&key) {
            return known.clone();
        }
        let outer = (self.found.insert(key.clone(), None), std::mem::take(&mut self.open)).1;
        let found = self.import(module, import, Space::Types);
        self.open = outer;
        self.found.insert(key, found.clone());
        found
    }
}

/// Whether it is a number's name, or one of the standard library's that bindings use.
fn is_standard(name: &str) -> bool {
    const OTHERS: &str =
        "Option NonNull PhantomData PhantomPinned MaybeUninit ManuallyDrop UnsafeCell Cell Box RawFd usize isize";
    let is_number = name.strip_prefix(['i', 'u', 'f']).is_some_and(|bits| bits.parse::<u8>().is_ok());
    is_number
        || name.starts_with("c_")
        || name.starts_with("NonZero")
        || name.starts_with("Atomic")
        || OTHERS.split(' ').any(|known| known == name)
}

/// Finds what an item declares and exports, and the blocks within it that have items.
struct Finder<'n, 'a, 'e> {
    names: &'n mut Names<'a, 'e>,
    module: usize,
    /// That of the `extern` block at hand.
    abi: Option<syn::Abi>,
}

impl Finder<'_, '_, '_> {
    fn declare(
        &mut self,
        attributes: &[syn::Attribute],
        name: &syn::Ident,
        its_type: syn::Type,
        origin: Origin,
        is_function: bool,
    ) {
        let (is_export, module) = (self.abi.is_none(), self.module);
        let symbol = link_name(attributes, name, is_export, self.names.has_underscores);
        let krate = self.names.modules[module].krate;
        self.names.crates[krate].declarations.extend(symbol.map(|symbol| Declaration {
            symbol,
            is_export,
            its_type,
            is_function,
            module,
            origin,
        }));
    }

    fn function(&mut self, attributes: &[syn::Attribute], signature: &syn::Signature) {
        if link_name(attributes, &signature.ident, self.abi.is_none(), false).is_none() {
            return;
        }
        let (abi, inputs, output) =
            (self.abi.as_ref().or(signature.abi.as_ref()), &signature.inputs, &signature.output);
        let types =
            inputs.iter().filter_map(|input| if let syn::FnArg::Typed(typed) = input { Some(&typed.ty) } else { None });
        let variadic = signature.variadic.as_ref().map(|_| quote::quote!(...));
        let its_type = syn::parse2(quote::quote!(#abi fn(#(#types,)* #variadic) #output))
            .unwrap_or_else(|_| syn::Type::Verbatim(output.to_token_stream()));
        let origin = self.names.origin(self.module, "fn", &signature.ident, &quote::quote!((#inputs) #output));
        self.declare(attributes, &signature.ident, its_type, origin, true);
    }

    fn variable(&mut self, attributes: &[syn::Attribute], name: &syn::Ident, its_type: &syn::Type) {
        let origin = self.names.origin(self.module, "static", name, &quote::quote!(: #its_type));
        self.declare(attributes, name, its_type.clone(), origin, false);
    }
}

impl Visit<'_> for Finder<'_, '_, '_> {
    fn visit_item_foreign_mod(&mut self, block: &syn::ItemForeignMod) {
        self.abi = Some(block.abi.clone());
        for item in &block.items {
            match item {
                syn::ForeignItem::Fn(function) => self.function(&function.attrs, &function.sig),
                syn::ForeignItem::Static(variable) => self.variable(&variable.attrs, &variable.ident, &variable.ty),
                _ => {}
            }
        }
        self.abi = None;
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.function(&function.attrs, &function.sig);
        self.visit_block(&function.block);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.function(&function.attrs, &function.sig);
        self.visit_block(&function.block);
    }

    fn visit_item_static(&mut self, variable: &syn::ItemStatic) {
        self.variable(&variable.attrs, &variable.ident, &variable.ty);
    }

    fn visit_block(&mut self, block: &syn::Block) {
        let outer = self.module;
        if block.stmts.iter().any(|statement| matches!(statement, syn::Stmt::Item(_))) {
            self.module = self.names.new_module(self.names.modules[outer].krate, Some(outer), true);
        }
        for statement in &block.stmts {
            match statement {
                syn::Stmt::Item(item) => self.names.add(self.module, item.clone()),
                other => visit::visit_stmt(self, other),
            }
        }
        self.module = outer;
    }
}
