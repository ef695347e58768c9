//! What an expanded crate adds to a link.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Attribute, Meta};

use crate::check::cross::link::{plain, words, LibraryKind, NativeLibrary};
use crate::rules::Mentions;

/// Symbols are as C spells them.
#[derive(Default, Serialize, Deserialize)]
pub struct Interface {
    pub declared: BTreeSet<String>,
    pub exported: BTreeSet<String>,
    /// Those that come from a DLL with no library, or that `global_asm!` may define.
    pub supplied: BTreeSet<String>,
    pub links: Vec<NativeLibrary>,
}

struct Reader {
    found: Interface,
    has_underscores: bool,
}

impl Interface {
    pub fn of(file: &syn::File, has_underscores: bool) -> Interface {
        let mut reader = Reader { found: Interface::default(), has_underscores };
        reader.visit_file(file);
        reader.found
    }
}

/// An attribute's contents, out of any `unsafe(...)`.
fn contents(attribute: &Attribute) -> Meta {
    attribute
        .parse_args()
        .ok()
        .filter(|_| attribute.path().is_ident("unsafe"))
        .unwrap_or_else(|| attribute.meta.clone())
}

fn string(meta: &Meta) -> Option<String> {
    Mentions::of(&meta.require_name_value().ok()?.value).strings.pop_first()
}

/// The symbol of a declaration, or with `is_definition` that of an item which is exported.
pub fn link_name(
    attributes: &[Attribute],
    name: &syn::Ident,
    is_definition: bool,
    has_underscores: bool,
) -> Option<String> {
    let all = Vec::from_iter(attributes.iter().filter(|attribute| !attribute.path().is_ident("doc")).map(contents));
    let named = all
        .iter()
        .find(|meta| meta.path().is_ident(if is_definition { "export_name" } else { "link_name" }))
        .and_then(string);
    let has_own_name = !is_definition || all.iter().any(|meta| meta.path().is_ident("no_mangle"));
    let symbol = named.or_else(|| has_own_name.then(|| name.unraw().to_string()))?;
    // After this mark, a name is as the object has it.
    Some(symbol.strip_prefix('\u{1}').map_or_else(|| plain(&symbol, false), |raw| plain(raw, has_underscores)))
}

fn library(attribute: &Attribute) -> Option<NativeLibrary> {
    let list = syn::punctuated::Punctuated::<Meta, syn::Token![,]>::parse_terminated;
    let pairs = attribute.parse_args_with(list).ok().filter(|_| attribute.path().is_ident("link"))?;
    let values = BTreeMap::from_iter(
        pairs.iter().filter_map(|meta| Some((meta.path().get_ident()?.to_string(), string(meta)?))),
    );
    let value = |key| values.get(key).map_or("", String::as_str);
    // The host supplies a WebAssembly module, as it does a DLL.
    match values.get("name") {
        _ if values.contains_key("wasm_import_module") => Some(NativeLibrary::new("", "raw-dylib", "")),
        name => Some(NativeLibrary::new(name?, value("kind"), value("modifiers"))),
    }
}

impl Reader {
    fn export(&mut self, attributes: &[Attribute], name: &syn::Ident) {
        self.found.exported.extend(link_name(attributes, name, true, self.has_underscores));
    }
}

impl Visit<'_> for Reader {
    fn visit_item_foreign_mod(&mut self, block: &syn::ItemForeignMod) {
        let (imports, links): (Vec<_>, Vec<_>) =
            block.attrs.iter().filter_map(library).partition(|library| library.kind == LibraryKind::RawDylib);
        self.found.links.extend(links);
        let names = block.items.iter().filter_map(|item| match item {
            syn::ForeignItem::Fn(function) => {
                link_name(&function.attrs, &function.sig.ident, false, self.has_underscores)
            }
            syn::ForeignItem::Static(variable) => {
                link_name(&variable.attrs, &variable.ident, false, self.has_underscores)
            }
            _ => None,
        });
        if imports.is_empty() { &mut self.found.declared } else { &mut self.found.supplied }.extend(names);
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.export(&function.attrs, &function.sig.ident);
        visit::visit_item_fn(self, function);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.export(&function.attrs, &function.sig.ident);
        visit::visit_impl_item_fn(self, function);
    }

    fn visit_item_static(&mut self, variable: &syn::ItemStatic) {
        self.export(&variable.attrs, &variable.ident);
        visit::visit_item_static(self, variable);
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        for text in Mentions::of(&item.mac.tokens).strings.iter().filter(|_| item.mac.path.is_ident("global_asm")) {
            self.found
                .supplied
                .extend(words(text).flat_map(|word| [word.to_owned(), plain(word, self.has_underscores)]));
        }
    }
}
