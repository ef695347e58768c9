//! Finds the C for each of a crate's declarations and constants.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use syn::ext::IdentExt;

use super::c::{self, Constant, Object};
use super::compare::Walk;
use super::mismatch::{Comparison, Mismatch, Site, CONSTANT};
use super::rust::{Declaration, Names, Scope, Types};
use super::types::{are_same_value, Origin, Shape, Side, Use};
use crate::check::cross::files;
use crate::check::cross::link::{words, Member, Provider};
use crate::check::cross::program::Program;
use crate::check::cross::run::record::Compile;
use crate::check::cross::rust::Expander;
use crate::report::builds::Tally;
use crate::report::finding::Level;

struct Pairing<'a, 'e> {
    program: &'a Program<'a>,
    rust: Types<'a, 'e>,
    found: &'a mut Comparison,
    tally: Tally,
    types: HashSet<String>,
    /// The enumerators of the objects that were read, also under the names that bindgen gives them.
    constants: HashMap<String, Vec<Constant>>,
}

/// Adds to `found`. `hindrance` says why the objects tell nothing of the C.
pub fn compare<'a>(
    program: &'a Program<'a>,
    expander: &'a mut Expander<'_>,
    hindrance: Option<&str>,
    found: &'a mut Comparison,
) {
    let toolchain = program.toolchain;
    let rust = Types::new(Names::new(program.build, expander, toolchain.system.has_underscores), &toolchain.target);
    let mut pairing =
        Pairing { program, rust, found, tally: Tally::default(), types: HashSet::new(), constants: HashMap::new() };
    let (mut declarations, mut crates) = (Vec::new(), Vec::new());
    for (unit, expansion) in program.expansions.iter().filter(|(unit, _)| program.build.covers(&unit.package_folder)) {
        pairing.found.not_judged.extend(expansion.doubt.clone().map(|why| (unit.package.clone(), why)));
        match pairing.rust.names.load(unit) {
            Ok(krate) => {
                declarations.append(&mut pairing.rust.names.crates[krate].declarations);
                crates.push(krate);
            }
            Err(why) => pairing.found.not_judged.push((unit.package.clone(), why)),
        }
    }
    match hindrance {
        Some(why) => declarations.iter().filter(|it| !it.is_export).for_each(|it| pairing.skip(it, why)),
        None => {
            let compiles = pairing.declarations(&declarations);
            pairing.constants(&crates, &compiles);
        }
    }
    let Pairing { found, tally, types, .. } = pairing;
    // A package's programs share its library, so the one with the most stands for all.
    if found.tally.as_ref().is_none_or(|earlier| earlier.declared < tally.declared) {
        found.tally = Some(Tally { types: types.len(), ..tally });
    }
}

impl<'a> Pairing<'a, '_> {
    fn skip(&mut self, declaration: &Declaration, why: &str) {
        self.tally.declared += 1;
        self.found.not_judged.push((declaration.origin.name.clone(), why.to_owned()));
    }

    /// Gives the compiles of the objects that were read.
    fn declarations(&mut self, declarations: &[Declaration]) -> Vec<&'a Compile> {
        let members = Vec::from_iter(self.program.archives.iter().flat_map(|linked| &linked.archive.members));
        let (mut definers, mut users) = (HashMap::new(), HashMap::new());
        for (index, member) in members.iter().enumerate().rev() {
            definers.extend(member.defined.iter().map(|symbol| (&*symbol.name, index)));
            users.extend(member.needed.iter().map(|name| (&**name, index)));
        }
        let exported = HashSet::<_>::from_iter(
            self.program
                .expansions
                .iter()
                .flat_map(|(_, it)| it.interface.exported.iter().chain(&it.interface.supplied)),
        );
        let mut by_member = BTreeMap::<_, Vec<_>>::new();
        for declaration in declarations {
            match if declaration.is_export { &users } else { &definers }.get(&*declaration.symbol) {
                Some(index) => by_member.entry(*index).or_default().push(declaration),
                // No C here has a declaration of it to compare with.
                None if declaration.is_export || exported.contains(&declaration.symbol) => {}
                None => match self.program.libraries.provider(&declaration.symbol) {
                    Provider::Linked if !self.program.libraries.added.contains(&declaration.symbol) => {}
                    Provider::Nothing if !members.is_empty() && self.program.doubt.is_none() => {
                        self.tally.declared += 1;
                        self.found.not_compiled.push(declaration.origin.clone());
                    }
                    _ => self.skip(declaration, "its C was not compiled here, as with a system's library"),
                },
            }
        }
        by_member.into_iter().filter_map(|(index, declarations)| self.object(members[index], &declarations)).collect()
    }

    fn object(&mut self, member: &Member, declarations: &[&Declaration]) -> Option<&'a Compile> {
        let (toolchain, compile) =
            (self.program.toolchain, self.program.compile_of(member).map(|(_, compile)| compile));
        let source = self.program.source_of(member);
        let language = cc_expr_detect::Language::of_file(&source);
        let is_cpp =
            compile.is_some_and(|compile| compile.is_cpp) || language.is_some_and(cc_expr_detect::Language::has_cpp);
        let is_c = compile.is_some() && language.is_some_and(|language| !language.is_assembly());
        self.tally.compiled += if is_c { declarations.len() } else { 0 };
        let mut object = match Object::read(&member.bytes, toolchain, source, is_cpp) {
            Ok(object) => object,
            Err(why) => {
                declarations.iter().for_each(|it| self.skip(it, why));
                return None;
            }
        };
        self.tally.compiled += if is_c { 0 } else { declarations.len() };
        for (whole, name, value, origin) in object.enumerators() {
            for name in [name.to_owned(), format!("{whole}_{name}")] {
                let known = self.constants.entry(name).or_default();
                known.extend(known.iter().all(|other| other.value != Some(value)).then(|| Constant {
                    value: Some(value),
                    bits: 32,
                    origin: origin.clone(),
                }));
            }
        }
        let (described, others): (Vec<_>, Vec<_>) =
            declarations.iter().map(|it| (*it, object.symbol(&it.symbol))).partition(|(_, c)| c.is_some());
        self.walk(&mut object, described.into_iter().filter_map(|(it, c)| Some((it, c?))).collect());
        // Of a function that it only calls, an object seldom tells.
        let (exports, lost): (Vec<_>, Vec<_>) = others.into_iter().map(|(it, _)| it).partition(|it| it.is_export);
        lost.iter().for_each(|it| self.skip(it, "the debug information has no function or variable of that name"));
        let names = Vec::from_iter(exports.iter().map(|it| &*it.symbol));
        let Some((mut answer, pointers)) =
            compile.filter(|_| !names.is_empty()).and_then(|compile| c::declarations(toolchain, compile, &names))
        else {
            exports.iter().for_each(|it| self.skip(it, "the C's declaration of it cannot be had from the compiler"));
            return compile;
        };
        let mut pairs = Vec::new();
        for (export, pointer) in exports.into_iter().zip(pointers) {
            match answer.symbol(&pointer).map(|(used, _)| answer.resolve(&used).shape.clone()) {
                Some(Shape::Pointer(to)) => {
                    pairs.push((export, (to, declared_in(compile, &export.symbol, self.program))))
                }
                _ => self.skip(export, "the C's declaration of it cannot be had from the compiler"),
            }
        }
        self.walk(&mut answer, pairs);
        compile
    }

    fn walk(&mut self, object: &mut Object<'_>, pairs: Vec<(&Declaration, (Use, Origin))>) {
        let ours = Vec::from_iter(pairs.iter().map(|(it, _)| self.rust.used(&it.its_type, &Scope::of(it.module))));
        let mut walk = Walk::new(&mut self.rust, object, &self.program.toolchain.target, self.found, &mut self.types);
        for ((declaration, (theirs, c)), ours) in pairs.into_iter().zip(ours) {
            let (name, is_function) = (&declaration.origin.name, declaration.is_function);
            let (rust_text, c_text) = match is_function {
                true => (
                    ours.spelled.replacen("fn(", &format!("fn {name}("), 1),
                    theirs.spelled.replacen(" (", &format!(" {}(", c.name), 1),
                ),
                false => (format!("static {name}: {}", ours.spelled), format!("{} {}", theirs.spelled, c.name)),
            };
            let site =
                Site { rust: declaration.origin.clone(), c, field: None, rust_text, c_text, part: format!("`{name}`") };
            self.tally.declared += 1;
            self.tally.compared +=
                usize::from(walk.declaration(&ours, &theirs, site, is_function, declaration.is_export));
        }
    }

    fn constants(&mut self, crates: &[usize], compiles: &[&Compile]) {
        let mut ours = Vec::new();
        for (item, module) in
            crates.iter().flat_map(|krate| self.rust.names.crates[*krate].constants.clone()).collect::<Vec<_>>()
        {
            let syn::Item::Const(constant) = &*item else { continue };
            ours.extend(
                self.rust
                    .constant(&item, module)
                    .map(|value| (constant.ident.unraw().to_string(), value, item.clone(), module)),
            );
        }
        self.add_macros(ours.iter().map(|(name, ..)| &**name).filter(|name| name.is_ascii()).collect(), compiles);
        for (name, (value, bits), item, module) in ours {
            let (Some(theirs), syn::Item::Const(constant)) = (self.constants.get(&name), &*item) else { continue };
            let Some((first, their_value)) = theirs.iter().find_map(|it| Some((it, it.value?))) else {
                self.found.not_judged.push((name, "its value in C is no plain integer".to_owned()));
                continue;
            };
            self.tally.constants += 1;
            // Sources may each have a macro of one name, and any may be the one that is meant.
            if !theirs.iter().any(|it| it.value.is_some_and(|theirs| are_same_value(value, theirs, [bits, it.bits]))) {
                let (its_type, expr) = (&constant.ty, &constant.expr);
                let rust = self.rust.names.origin(module, "const", &constant.ident, &quote::quote!(#its_type #expr));
                let (rust_text, c_text) =
                    (format!("const {name} = {value}"), format!("{} = {their_value}", first.origin.name));
                let site =
                    Site { rust, c: first.origin.clone(), field: None, rust_text, c_text, part: format!("`{name}`") };
                let difference = format!("is {value}, and {their_value} in C");
                self.found.add(
                    name,
                    Mismatch {
                        level: Level::Warning,
                        kind: CONSTANT,
                        site,
                        difference,
                        alias: None,
                        others: BTreeSet::new(),
                    },
                );
            }
        }
    }

    /// Asks about `wanted` in as few sources as read all the crate's files that mention one.
    fn add_macros(&mut self, wanted: BTreeSet<&str>, compiles: &[&Compile]) {
        let toolchain = self.program.toolchain;
        let (mut mentions, mut left) = (HashMap::<&PathBuf, Vec<&str>>::new(), wanted.clone());
        for file in compiles
            .iter()
            .flat_map(|compile| &compile.read)
            .filter(|file| !wanted.is_empty() && !toolchain.is_system_header(file))
        {
            mentions.entry(file).or_insert_with(|| {
                let text = files::text(file);
                let defined = text
                    .lines()
                    .filter(|line| line.trim_start().starts_with('#'))
                    .filter_map(|line| words(line).nth(1));
                defined.filter_map(|name| wanted.get(name).copied()).collect()
            });
        }
        for compile in compiles {
            let names = BTreeSet::from_iter(compile.read.iter().filter_map(|file| mentions.remove(file)).flatten());
            let names = Vec::from_iter(names.into_iter().filter(|name| left.contains(name)));
            if names.is_empty() {
                continue;
            }
            let enumerator = |name: &str| self.constants.get(name)?.first()?.value;
            let Some(macros) = c::macros(toolchain, compile, &names, &enumerator) else {
                self.found.not_judged.extend(
                    names.iter().map(|name| ((*name).to_owned(), "the compiler does not list its macros".to_owned())),
                );
                continue;
            };
            for (name, constant) in macros {
                left.remove(&*name);
                self.constants.entry(name).or_default().insert(0, constant);
            }
        }
    }
}

/// The first of a compile's own files that has `name`, for showing its declaration.
fn declared_in(compile: Option<&Compile>, name: &str, program: &Program<'_>) -> Origin {
    let own = Vec::from_iter(
        compile
            .iter()
            .flat_map(|it| it.read.iter().rev().chain(&it.sources))
            .filter(|file| !program.toolchain.is_system_header(file)),
    );
    let file = own
        .iter()
        .find(|file| words(&files::text(file)).any(|word| word == name))
        .or(own.last())
        .map_or_else(PathBuf::new, |file| (*file).clone());
    Origin {
        name: name.to_owned(),
        place: super::types::Place::C { line: crate::check::cross::place::line_with(&file, name), file },
    }
}
