//! Rust's types, with the sizes and offsets that they have on the target.

use std::collections::HashMap;
use std::rc::Rc;

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{GenericArgument, Item};

use super::names::{Definition, Names, Space};
use crate::check::cross::bindings::types::{Enumeration, Field, Record, Shape, Side, Signature, Type, Use, MAX_DEPTH};
use crate::check::cross::toolchain::Target;

/// A generic type may name ever new instances of itself.
const MAX_USES: usize = 2_000_000;

/// Where a type is written.
#[derive(Clone)]
pub struct Scope {
    pub module: usize,
    /// What the generic parameters stand for.
    pub arguments: Rc<Vec<(String, Argument)>>,
    /// `Self`.
    pub own: Option<Rc<Item>>,
}

#[derive(Clone)]
pub enum Argument {
    Type(Use),
    Constant(Option<i128>),
}

/// An item, with what tells apart the arguments that it is given.
type Instance = (*const Item, Vec<Option<i128>>);

pub struct Types<'a, 'e> {
    pub names: Names<'a, 'e>,
    pub target: &'a Target,
    written: Vec<(Rc<syn::Type>, Scope)>,
    known: HashMap<usize, Rc<Type>>,
    items: HashMap<Instance, Rc<Type>>,
    pub values: HashMap<*const Item, Option<i128>>,
    pub depth: usize,
}

/// What `#[repr]` says.
#[derive(Default)]
struct Representation {
    is_c: bool,
    integer: Option<String>,
    packed: Option<u64>,
    align: Option<u64>,
}

impl Representation {
    fn of(attributes: &[syn::Attribute]) -> Representation {
        let (mut found, list) =
            (Representation::default(), syn::punctuated::Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated);
        for meta in
            attributes.iter().filter(|it| it.path().is_ident("repr")).flat_map(|it| it.parse_args_with(list)).flatten()
        {
            let number = meta.require_list().and_then(|list| list.parse_args::<syn::LitInt>()?.base10_parse()).ok();
            match &*meta.path().to_token_stream().to_string() {
                "C" | "transparent" => found.is_c = true,
                "packed" => found.packed = number.or(Some(1)),
                "align" => found.align = found.align.max(number),
                "Rust" | "simd" => {}
                integer => found.integer = Some(integer.to_owned()),
            }
        }
        found
    }
}

impl Scope {
    pub fn of(module: usize) -> Scope {
        Scope { module, arguments: Rc::default(), own: None }
    }

    pub fn argument(&self, path: &syn::Path) -> Option<&Argument> {
        self.arguments.iter().find(|(name, _)| path.is_ident(name)).map(|(_, argument)| argument)
    }
}

/// Without the spaces between tokens, and the modules before names.
fn spelled(written: &syn::Type) -> String {
    let text = written.to_token_stream().to_string();
    let mut parts = Vec::from_iter(text.split(":: "));
    for part in parts.iter_mut().rev().skip(1).filter(|part| !part.ends_with("mut ") && !part.ends_with("const ")) {
        let before_module = part.trim_end().trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        if before_module != part.trim_end() {
            *part = before_module;
        }
    }
    let spaces = [
        ("* ", "*"),
        (" ,", ","),
        (",)", ")"),
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        ("fn (", "fn("),
        (" ;", ";"),
        (" :", ":"),
        ("& ", "&"),
    ];
    spaces.iter().fold(parts.concat(), |text, (from, to)| text.replace(from, to))
}

/// Whether a pointer to it is an address and nothing more.
fn is_thin(to: &syn::Type) -> bool {
    let is_unsized = matches!(&*spelled(to), "str" | "CStr" | "OsStr" | "Path");
    !is_unsized && !matches!(to, syn::Type::Slice(_) | syn::Type::TraitObject(_))
}

impl Side for Types<'_, '_> {
    fn resolve(&mut self, used: &Use) -> Rc<Type> {
        if let Some(known) = self.known.get(&used.id) {
            return known.clone();
        }
        let (written, scope) = self.written[used.id].clone();
        let found = self.nested(|types| types.convert(&written, &scope));
        self.known.insert(used.id, found.clone());
        found
    }
}

impl<'a, 'e> Types<'a, 'e> {
    pub fn new(names: Names<'a, 'e>, target: &'a Target) -> Self {
        let (written, known, items, values) = Default::default();
        Types { names, target, written, known, items, values, depth: 0 }
    }

    pub fn used(&mut self, written: &syn::Type, scope: &Scope) -> Use {
        if let syn::Type::Path(syn::TypePath { path, .. }) = written {
            if let Some(Argument::Type(given)) = scope.argument(path) {
                return given.clone();
            }
        }
        self.written.push((Rc::new(written.clone()), scope.clone()));
        Use { id: self.written.len() - 1, spelled: spelled(written).into() }
    }

    fn nested(&mut self, convert: impl FnOnce(&mut Self) -> Rc<Type>) -> Rc<Type> {
        if self.depth == MAX_DEPTH || self.written.len() > MAX_USES {
            return Rc::new(Type::unknown("a type of the Rust is nested too deeply"));
        }
        self.depth += 1;
        let found = convert(self);
        self.depth -= 1;
        found
    }

    fn pointer(&self, to: Use, is_never_null: bool) -> Type {
        Type { is_never_null, ..Type::scalar(Shape::Pointer(to), self.target.pointer_bytes, self.target) }
    }

    fn convert(&mut self, written: &syn::Type, scope: &Scope) -> Rc<Type> {
        let unknown = || Type::unknown(format!("the type `{}` cannot be resolved", spelled(written)));
        Rc::new(match written {
            syn::Type::Paren(inner) => return self.convert(&inner.elem, scope),
            syn::Type::Group(inner) => return self.convert(&inner.elem, scope),
            syn::Type::Tuple(tuple) if tuple.elems.is_empty() => Type::new(Shape::Void, Some(0), Some(1)),
            syn::Type::Never(_) => Type::new(Shape::Void, Some(0), Some(1)),
            syn::Type::Ptr(syn::TypePtr { elem, .. }) | syn::Type::Reference(syn::TypeReference { elem, .. })
                if is_thin(elem) =>
            {
                let to = self.used(elem, scope);
                self.pointer(to, matches!(written, syn::Type::Reference(_)))
            }
            syn::Type::Array(array) => {
                let (used, count) = (
                    self.used(&array.elem, scope),
                    self.evaluate(&array.len, scope, None).and_then(|count| u64::try_from(count).ok()),
                );
                let item = self.resolve(&used);
                match (&item.shape, count) {
                    (Shape::Unknown(_), _) => return item,
                    (_, None) => unknown(),
                    (_, Some(count)) => Type::new(
                        Shape::Array(used, Some(count)),
                        item.size.and_then(|size| size.checked_mul(count)),
                        item.align,
                    ),
                }
            }
            syn::Type::FnPtr(function) => {
                let (to, signature) = (self.used(written, scope), self.signature(function, scope));
                self.known.insert(to.id, Rc::new(Type::new(Shape::Function(Rc::new(signature)), None, None)));
                self.pointer(to, true)
            }
            syn::Type::Path(syn::TypePath { qself: None, path, .. }) => {
                return self.named(path, scope).unwrap_or_else(|| Rc::new(unknown()))
            }
            _ => unknown(),
        })
    }

    fn signature(&mut self, function: &syn::TypeFnPtr, scope: &Scope) -> Signature {
        let result = match &function.output {
            syn::ReturnType::Type(_, result) => (**result).clone(),
            syn::ReturnType::Default => syn::parse_quote!(()),
        };
        let abi = function
            .abi
            .as_ref()
            .map_or("Rust".to_owned(), |abi| abi.name.as_ref().map_or("C".to_owned(), syn::LitStr::value));
        let (is_variadic, is_x86) = (function.variadic.is_some(), self.target.arch == "x86");
        Signature {
            parameters: function.inputs.iter().map(|input| self.used(&input.ty, scope)).collect(),
            diverges: matches!(result, syn::Type::Never(_)),
            result: self.used(&result, scope),
            has_prototype: true,
            is_variadic,
            convention: match abi.trim_end_matches("-unwind") {
                "Rust" => Some("Rust"),
                "system" if is_x86 && self.target.os == "windows" && !is_variadic => Some("stdcall"),
                "C" | "cdecl" | "system" => Some("C"),
                other => ["stdcall", "fastcall", "thiscall"].into_iter().find(|known| is_x86 && *known == other),
            },
        }
    }

    fn named(&mut self, path: &syn::Path, scope: &Scope) -> Option<Rc<Type>> {
        let given = match &path.segments.last()?.arguments {
            syn::PathArguments::AngleBracketed(list) => {
                Vec::from_iter(list.args.iter().filter(|it| !matches!(it, GenericArgument::Lifetime(_))))
            }
            _ => Vec::new(),
        };
        if let Some(own) = scope.own.clone().filter(|_| path.is_ident("Self")) {
            return self.item(&own, scope.clone());
        }
        match self.names.resolve(scope.module, path, Space::Types)? {
            Definition::Standard(name) => {
                let first = if let Some(GenericArgument::Type(first)) = given.first() {
                    Some(self.used(first, scope))
                } else {
                    None
                };
                self.standard(&name, first)
            }
            Definition::Item(item, module) => {
                let generics = match &*item {
                    Item::Struct(syn::ItemStruct { generics, .. })
                    | Item::Union(syn::ItemUnion { generics, .. })
                    | Item::Type(syn::ItemType { generics, .. }) => generics.params.iter().collect(),
                    _ => Vec::new(),
                };
                let (mut given, mut arguments) = (given.into_iter(), Vec::new());
                for parameter in generics {
                    arguments.push(match parameter {
                        syn::GenericParam::Lifetime(_) => continue,
                        syn::GenericParam::Type(parameter) => {
                            let GenericArgument::Type(written) = given.next()? else { return None };
                            (parameter.ident.to_string(), Argument::Type(self.used(written, scope)))
                        }
                        syn::GenericParam::Const(parameter) => {
                            let value = syn::parse2(given.next()?.to_token_stream()).ok()?;
                            (parameter.ident.to_string(), Argument::Constant(self.evaluate(&value, scope, None)))
                        }
                    });
                }
                self.item(&item, Scope { module, arguments: Rc::new(arguments), own: Some(item.clone()) })
            }
            _ => None,
        }
    }

    /// The bytes of an integer of the language or of `core::ffi`, and whether it has a sign.
    pub fn integer(&self, name: &str) -> Option<(u64, bool)> {
        let int = if self.target.pointer_bytes == 2 { 2 } else { 4 };
        Some(match name {
            "c_char" | "c_schar" | "c_uchar" | "bool" => (1, name == "c_schar" || name == "c_char"),
            "c_short" | "c_ushort" => (2, name == "c_short"),
            "c_int" | "c_uint" | "RawFd" => (int, name != "c_uint"),
            "c_long" | "c_ulong" => (self.target.long_bytes(), name == "c_long"),
            "c_longlong" | "c_ulonglong" => (8, name == "c_longlong"),
            "isize" | "usize" => (self.target.pointer_bytes, name == "isize"),
            "char" => (4, false),
            _ => (
                name.strip_prefix(['i', 'u'])?
                    .parse::<u64>()
                    .ok()
                    .filter(|bits| [8, 16, 32, 64, 128].contains(bits))?
                    / 8,
                name.starts_with('i'),
            ),
        })
    }

    pub fn standard(&mut self, name: &str, argument: Option<Use>) -> Option<Rc<Type>> {
        let integer = |name: &str| Some(Type::scalar(Shape::Integer, self.integer(name)?.0, self.target));
        Some(Rc::new(match (name, argument) {
            // In memory it takes a byte, which is no size that C has.
            ("c_void", _) => Type::new(Shape::Opaque, None, None),
            ("f32" | "c_float", _) => Type::scalar(Shape::Float, 4, self.target),
            ("f64" | "c_double", _) => Type::scalar(Shape::Float, 8, self.target),
            ("PhantomData" | "PhantomPinned", _) => Type::new(Shape::Void, Some(0), Some(1)),
            ("NonNull" | "Box", Some(to)) if is_thin(&self.written[to.id].0) => self.pointer(to, true),
            ("AtomicPtr", Some(to)) => self.pointer(to, false),
            ("MaybeUninit" | "ManuallyDrop" | "UnsafeCell" | "Cell" | "Pin" | "Wrapping", Some(inner)) => {
                return Some(self.resolve(&inner))
            }
            ("NonZero", Some(inner)) => Type { is_never_null: true, ..self.resolve(&inner).copy() },
            ("Option", Some(inner)) => {
                return Some(self.resolve(&inner))
                    .filter(|inner| inner.is_never_null || matches!(inner.shape, Shape::Unknown(_)))
            }
            _ => match (name.strip_prefix("NonZero"), name.strip_prefix("Atomic")) {
                (Some(number), _) => Type { is_never_null: true, ..integer(&number.to_ascii_lowercase())? },
                (_, Some(number)) => {
                    integer(&number.to_ascii_lowercase()).map(|plain| Type { align: plain.size, ..plain })?
                }
                _ => integer(name)?,
            },
        }))
    }

    pub fn item(&mut self, item: &Rc<Item>, scope: Scope) -> Option<Rc<Type>> {
        let identity = |(_, argument): &(String, Argument)| match argument {
            Argument::Type(used) => i128::try_from(used.id).ok(),
            Argument::Constant(value) => *value,
        };
        let key = (Rc::as_ptr(item), Vec::from_iter(scope.arguments.iter().map(identity)));
        if let Some(known) = self.items.get(&key) {
            return Some(known.clone());
        }
        self.items.insert(key.clone(), Rc::new(Type::unknown("a type of the Rust holds itself")));
        let found = Rc::new(match &**item {
            Item::Type(alias) => {
                let used = self.used(&alias.ty, &scope);
                let inner = self.resolve(&used).copy();
                let is_own = self.names.crate_of(scope.module).about.package != "libc" && scope.arguments.is_empty();
                let origin = is_own.then(|| self.names.origin(scope.module, "type", &alias.ident, &alias.ty));
                Type { alias: inner.alias.clone().or(origin), ..inner }
            }
            Item::Struct(it) => self.record(&it.attrs, &it.ident, &it.fields.iter().collect::<Vec<_>>(), false, &scope),
            Item::Union(it) => {
                self.record(&it.attrs, &it.ident, &it.fields.named.iter().collect::<Vec<_>>(), true, &scope)
            }
            Item::Enum(it) => self.enumeration(it, &scope),
            _ => return None,
        });
        self.items.insert(key, found.clone());
        Some(found)
    }

    fn record(
        &mut self,
        attributes: &[syn::Attribute],
        name: &syn::Ident,
        members: &[&syn::Field],
        is_union: bool,
        scope: &Scope,
    ) -> Type {
        let (representation, opaque) = (Representation::of(attributes), Type::new(Shape::Opaque, None, None));
        let (mut fields, mut end, mut align, mut is_never_null) = (Vec::new(), 0u64, 1, false);
        for (index, member) in members.iter().enumerate() {
            let used = self.used(&member.ty, scope);
            let its = self.resolve(&used);
            let (size, its_align) = match (&its.shape, its.size.zip(its.align)) {
                (Shape::Unknown(why), _) if representation.is_c => return Type::unknown(why),
                (_, Some((size, align))) => (size, align.min(representation.packed.unwrap_or(align)).max(1)),
                _ => return opaque,
            };
            let offset = if is_union { Some(0) } else { end.checked_next_multiple_of(its_align) };
            let Some((offset, after)) = offset.and_then(|offset| Some((offset, offset.checked_add(size)?))) else {
                return Type::unknown("a type of the Rust is too large");
            };
            (end, align, is_never_null) = (end.max(after), align.max(its_align), is_never_null || its.is_never_null);
            let name = member.ident.as_ref().map_or(index.to_string(), |name| name.unraw().to_string());
            let is_public = matches!(member.vis, syn::Visibility::Public(_));
            fields.push(Field { name, offset, size: Some(size), used, is_bit_field: false, is_public, line: 0 });
        }
        let is_wrapper = fields.iter().filter(|field| field.size != Some(0)).count() <= 1;
        // Rust is free to order the fields of any other.
        if !representation.is_c && !is_wrapper {
            return opaque;
        }
        let align = align.max(representation.align.unwrap_or(1));
        let tokens = members.iter().take(40).map(|syn::Field { vis, ident, ty, .. }| quote::quote!(#vis #ident: #ty,));
        let origin = self.names.origin(
            scope.module,
            if is_union { "union" } else { "struct" },
            name,
            &proc_macro2::TokenStream::from_iter(tokens),
        );
        let is_of_system = self.names.crate_of(scope.module).about.package == "libc";
        let has_own_alignment = representation.packed.is_some() || fields.iter().any(|it| self.is_packed(&it.used));
        let record = Record { origin, fields, is_union, has_own_alignment, is_of_system };
        Type {
            is_never_null: is_never_null && is_wrapper,
            ..Type::new(Shape::Record(Rc::new(record)), end.checked_next_multiple_of(align), Some(align))
        }
    }

    fn is_packed(&mut self, used: &Use) -> bool {
        match &self.resolve(used).shape {
            Shape::Array(item, _) => self.is_packed(item),
            Shape::Record(record) => record.has_own_alignment,
            _ => false,
        }
    }

    fn enumeration(&mut self, it: &syn::ItemEnum, scope: &Scope) -> Type {
        let representation = Representation::of(&it.attrs);
        // An enum with no variants, or with some hidden ones, is a way to say that a type is opaque.
        let is_hidden =
            |variant: &syn::Variant| variant.ident.to_string().starts_with("__") && variant.discriminant.is_none();
        if it.variants.iter().all(is_hidden) || !representation.is_c && representation.integer.is_none() {
            return Type::new(Shape::Opaque, None, None);
        }
        let unknown =
            || Type::unknown(format!("the enum `{}` has fields, or values that cannot be worked out", it.ident));
        let integer = self.integer(representation.integer.as_deref().unwrap_or("isize"));
        let (mut values, mut next) = (Vec::new(), 0);
        for variant in &it.variants {
            let value =
                variant.discriminant.as_ref().map_or(Some(next), |(_, value)| self.evaluate(value, scope, integer));
            let Some(value) = value.filter(|_| variant.fields.is_empty()) else { return unknown() };
            values.push((variant.ident.unraw().to_string(), value));
            next = value.wrapping_add(1);
        }
        let fit = |bytes: u64| {
            [true, false].iter().any(|is_signed| {
                values.iter().all(|(_, value)| crate::check::cross::bindings::types::fits(*value, bytes, *is_signed))
            })
        };
        // Only on bare ARM does C's enum shrink to its values.
        let least = if self.target.arch == "arm" && self.target.os == "none" {
            1
        } else {
            self.integer("c_int").map_or(4, |(bytes, _)| bytes)
        };
        let size = representation
            .integer
            .and(integer)
            .map(|(bytes, _)| bytes)
            .or_else(|| [1, 2, 4, 8].into_iter().find(|bytes| *bytes >= least && fit(*bytes)));
        let origin = self.names.origin(scope.module, "enum", &it.ident, &it.variants);
        size.map_or_else(unknown, |size| {
            Type::scalar(Shape::Enum(Rc::new(Enumeration { origin, values })), size, self.target)
        })
    }
}
