//! Which parts of a build script run in every build. What is in doubt counts as conditional.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};

/// A function or a macro of the script: the name of its module, and its own. Outside any, the second is empty.
pub type Item = (String, String);

/// The items, and the names that each mentions whenever it runs.
#[derive(Default)]
pub struct Mentions {
    /// By name: the modules that define one.
    items: BTreeMap<String, Vec<String>>,
    /// Each name with the module that it is written with, or else the one that it stands in.
    certain: BTreeMap<Item, BTreeSet<Item>>,
}

impl Mentions {
    pub fn define(&mut self, (module, name): &Item) {
        self.items.entry(name.clone()).or_default().push(module.clone());
    }

    pub fn add(&mut self, within: &Item, mentioned: Item) {
        self.certain.entry(within.clone()).or_default().insert(mentioned);
    }

    /// Those that `main` is sure to get to.
    pub fn always_run(&self) -> BTreeSet<Item> {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![(String::new(), "main".to_owned())]);
        while let Some((module, name)) = waiting.pop() {
            let item = match self.items.get(&name).map(Vec::as_slice) {
                Some([only]) => (only.clone(), name),
                Some(several) if several.contains(&module) => (module, name),
                _ => continue,
            };
            if reached.insert(item.clone()) {
                waiting.extend(self.certain.get(&item).into_iter().flatten().cloned());
            }
        }
        reached
    }
}

/// How some code may keep what follows it from running.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    None,
    Panic,
    Return,
}

impl Exit {
    pub fn of_word(word: &str) -> Exit {
        match word {
            "return" | "exit" => Exit::Return,
            "panic" | "unimplemented" | "todo" => Exit::Panic,
            _ => Exit::None,
        }
    }

    /// Whether a branch that ends so, after `header`, may keep some platform from what follows.
    ///
    /// A system library may be missing on any platform, and a panic that names no target is about a failure.
    pub fn parts_platforms(self, header: &[TokenTree]) -> bool {
        let names = |words: &[&str]| {
            let text = TokenStream::from_iter(header.iter().cloned()).to_string().to_ascii_lowercase();
            words.iter().any(|word| text.contains(word))
        };
        match self {
            Exit::None => false,
            Exit::Panic => names(&["target", "arch", "cc_cond"]),
            Exit::Return => !names(&["docs_rs", "pkg_config", "pkg-config", "vcpkg"]),
        }
    }
}

/// Whether the argument of `method` may never be called.
pub fn is_lazy(method: &str) -> bool {
    const METHODS: &str = "then map and_then or_else unwrap_or_else map_or map_or_else map_err is_some_and is_ok_and \
                           inspect for_each filter_map flat_map get_or_insert_with";
    METHODS.split(' ').any(|lazy| lazy == method)
}
