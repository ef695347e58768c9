//! Which parts of a build script run in every build. What is in doubt counts as conditional.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

/// A function or a macro of the script: the name of its module, and its own. Outside any, the second is empty.
pub type Item = (String, String);

/// The identifiers and the strings in some code.
#[derive(Clone, Default)]
pub struct Mentions {
    pub names: BTreeSet<String>,
    pub strings: BTreeSet<String>,
}

impl Mentions {
    pub fn of(code: &impl ToTokens) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.add(code.to_token_stream());
        mentions
    }

    pub fn add(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.add(group.stream()),
                TokenTree::Ident(name) => drop(self.names.insert(name.to_string())),
                token => self.strings.extend(syn::parse2::<syn::LitStr>(token.into()).map(|text| text.value())),
            }
        }
    }

    fn reads_target(&self) -> bool {
        ["cfg", "cc_cond", "try_cc_cond"].iter().any(|name| self.names.contains(*name))
            || self.strings.iter().any(|name| name == "TARGET" || name.starts_with("CARGO_CFG_"))
    }

    fn looks_for_library(&self) -> bool {
        self.strings.contains("DOCS_RS") || ["pkg_config", "vcpkg"].iter().any(|name| self.names.contains(*name))
    }
}

/// A place where a function may end early, with what its conditions mention.
pub enum Exit {
    Panic(Mentions),
    Return(Mentions),
}

/// Where some code stands.
#[derive(Clone, Default)]
pub struct Position {
    pub within: Item,
    /// It is in a branch or a closure, or under a `cfg`.
    pub is_in_branch: bool,
    /// Those of [`Flow::exits`] that come before it in its function.
    pub exits: Range<usize>,
}

#[derive(Default)]
pub struct Flow {
    pub exits: Vec<Exit>,
    /// By name: the modules that define an item.
    pub items: BTreeMap<String, Vec<String>>,
    /// By name: what the values of variables and constants, and the bodies of functions, mention.
    pub definitions: BTreeMap<String, Mentions>,
    /// The parameters of all functions. Any of them may hold the target.
    pub parameters: BTreeSet<String>,
    /// By item: each path in it, with the module that it names or else stands in.
    pub uses: BTreeMap<Item, Vec<(Item, Position)>>,
}

impl Flow {
    /// Tells whether every build gets to a position.
    pub fn certainty(&self) -> impl Fn(&Position) -> bool {
        // A system library may be missing on any platform, and a panic that reads no target is about a failure.
        let parts_platforms = Vec::from_iter(self.exits.iter().map(|exit| match exit {
            Exit::Panic(guard) => {
                self.leads_to(guard, |read| read.reads_target()) || !guard.names.is_disjoint(&self.parameters)
            }
            Exit::Return(guard) => !self.leads_to(guard, Mentions::looks_for_library),
        }));
        let is_direct = move |at: &Position| !at.is_in_branch && !parts_platforms[at.exits.clone()].contains(&true);
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![(String::new(), "main".to_owned())]);
        while let Some((module, name)) = waiting.pop() {
            let item = match self.items.get(&name).map(Vec::as_slice) {
                Some([only]) => (only.clone(), name),
                Some(several) if several.contains(&module) => (module, name),
                _ => continue,
            };
            let uses = self.uses.get(&item).filter(|_| !reached.contains(&item)).into_iter().flatten();
            waiting.extend(uses.filter(|(_, at)| is_direct(at)).map(|(used, _)| used.clone()));
            reached.insert(item);
        }
        move |at| is_direct(at) && (at.within.1.is_empty() || reached.contains(&at.within))
    }

    /// Whether `start` passes `test`, or the definition of a name in it does.
    fn leads_to(&self, start: &Mentions, test: impl Fn(&Mentions) -> bool) -> bool {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
        while let Some(mentions) = waiting.pop() {
            if test(mentions) {
                return true;
            }
            waiting.extend(
                mentions.names.iter().filter(|name| seen.insert(*name)).filter_map(|name| self.definitions.get(name)),
            );
        }
        false
    }
}
