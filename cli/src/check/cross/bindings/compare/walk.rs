//! Values, pointers, functions and enums.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::check::cross::bindings::mismatch::{Comparison, Mismatch, Site, ENUM, LAYOUT, SIGNATURE};
use crate::check::cross::bindings::types::{are_same_value, Enumeration, Origin, Shape, Side, Signature, Type, Use};
use crate::check::cross::toolchain::Target;
use crate::report::finding::Level;

/// The pointers that are followed from one declaration.
const MAX_STEPS: usize = 200_000;

/// How two types compare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Same,
    NotJudged,
    /// An error has been noted, so what holds these types needs none.
    Wrong,
}

/// Where two types are used.
#[derive(Clone)]
pub struct Context {
    pub site: Site,
    pub kind: &'static str,
    /// The crate's alias that the Rust type was reached through, with what C calls that.
    pub alias: Option<(Origin, Rc<str>)>,
}

/// Compares the declarations that one object defines.
pub struct Walk<'a> {
    pub rust: &'a mut dyn Side,
    pub c: &'a mut dyn Side,
    target: &'a Target,
    pub found: &'a mut Comparison,
    /// The names of the Rust's structs, unions and enums that were compared.
    pub types: &'a mut HashSet<String>,
    /// By the addresses of the two.
    pub compared: HashMap<(usize, usize), Outcome>,
    /// Pairs behind pointers. They wait, so that a long chain needs no deep stack.
    waiting: Vec<(Use, Use, Context)>,
}

pub fn bytes(count: u64) -> String {
    crate::output::count(count as usize, "byte")
}

/// Whether a struct behind a pointer only says that it is not to be looked into, as `struct X(c_int)` does.
fn is_opaque(ours: &Type, theirs: &Type, side: &mut dyn Side) -> bool {
    let Shape::Record(record) = &ours.shape else { return false };
    match Vec::from_iter(record.fields.iter().filter(|field| field.size != Some(0)))[..] {
        [] => true,
        [only] if ours.size != theirs.size && !theirs.is_scalar() => {
            let is_hidden = !only.is_public || only.name.starts_with(['_', '0']);
            is_hidden && (side.resolve(&only.used).is_scalar() || only.size <= Some(8))
        }
        _ => false,
    }
}

impl<'a> Walk<'a> {
    pub fn new(
        rust: &'a mut dyn Side,
        c: &'a mut dyn Side,
        target: &'a Target,
        found: &'a mut Comparison,
        types: &'a mut HashSet<String>,
    ) -> Self {
        Walk { rust, c, target, found, types, compared: HashMap::new(), waiting: Vec::new() }
    }

    /// Whether it was judged. For a function, `rust` is a pointer to it. With `is_called_by_c` it is like a callback.
    pub fn declaration(&mut self, rust: &Use, c: &Use, site: Site, is_function: bool, is_called_by_c: bool) -> bool {
        let context = Context { site, kind: SIGNATURE, alias: None };
        let (ours, theirs) = (self.rust.resolve(rust), self.c.resolve(c));
        let outcome = match (&ours.shape, &theirs.shape) {
            (Shape::Pointer(to), Shape::Function(theirs)) if is_function => match &self.rust.resolve(to).shape {
                Shape::Function(ours) => self.function(ours, theirs, &context, is_called_by_c),
                _ => Outcome::NotJudged,
            },
            (_, Shape::Function(_)) => self.not_judged(&context, "one side has a function, and the other a variable"),
            _ if is_function => self.not_judged(&context, "one side has a function, and the other a variable"),
            (Shape::Array(_, Some(ours)), Shape::Array(_, Some(count))) if ours > count && *count > 0 => {
                self.value(rust, c, &context)
            }
            _ => self.pointee(rust, c, &context, true),
        };
        for _ in 0..MAX_STEPS {
            let Some((rust, c, context)) = self.waiting.pop() else { break };
            self.pointee(&rust, &c, &context, false);
        }
        if !std::mem::take(&mut self.waiting).is_empty() {
            self.not_judged(&context, "its types have too many parts");
        }
        outcome != Outcome::NotJudged
    }

    pub fn not_judged(&mut self, context: &Context, why: &str) -> Outcome {
        self.found.not_judged.push((context.site.rust.name.clone(), why.to_owned()));
        Outcome::NotJudged
    }

    pub fn differ(&mut self, level: Level, context: &Context, difference: String) -> Outcome {
        let Context { site, kind, alias } = context.clone();
        let item = alias.as_ref().map_or(site.rust.name.clone(), |(alias, in_c)| format!("{} for {in_c}", alias.name));
        self.found.add(
            item,
            Mismatch {
                level,
                kind,
                site,
                difference,
                alias: alias.map(|(alias, _)| alias),
                others: Default::default(),
            },
        );
        if level == Level::Error {
            Outcome::Wrong
        } else {
            Outcome::Same
        }
    }

    /// Both types. A struct of one field stands for that field, unless the other side has a struct too.
    fn both(&mut self, rust: &Use, c: &Use, context: &Context) -> (Rc<Type>, Rc<Type>, Context) {
        fn inner(side: &mut dyn Side, mut its: Rc<Type>) -> Rc<Type> {
            while let Shape::Record(record) = &its.shape {
                let mut fields = record.fields.iter().filter(|field| field.size != Some(0));
                let (Some(only), None) =
                    (fields.next().filter(|only| only.size == its.size && !only.is_bit_field), fields.next())
                else {
                    break;
                };
                its = side.resolve(&only.used.clone());
            }
            its
        }
        let (ours, theirs) = (self.rust.resolve(rust), self.c.resolve(c));
        let alias = ours.alias.clone().map(|alias| (alias, c.spelled.clone())).or(context.alias.clone());
        let context = Context { alias, ..context.clone() };
        match (&ours.shape, &theirs.shape) {
            (Shape::Record(_), Shape::Record(_)) => {
                let (our_inner, their_inner) = (inner(self.rust, ours.clone()), inner(self.c, theirs.clone()));
                // A wrapper around the struct that C has.
                let is_wrapper =
                    |inner: &Rc<Type>, outer| !Rc::ptr_eq(inner, outer) && matches!(inner.shape, Shape::Record(_));
                if is_wrapper(&our_inner, &ours) || is_wrapper(&their_inner, &theirs) {
                    (our_inner, their_inner, context)
                } else {
                    (ours, theirs, context)
                }
            }
            _ => (inner(self.rust, ours), inner(self.c, theirs), context),
        }
    }

    /// Two types that hold the same value, as an argument or as a field.
    pub fn value(&mut self, rust: &Use, c: &Use, context: &Context) -> Outcome {
        let (ours, theirs, context) = self.both(rust, c, context);
        if matches!(theirs.shape, Shape::Integer | Shape::Float) {
            self.found.right_types.insert(context.site.part.clone(), theirs.in_rust.clone());
        }
        let inner = match (&ours.shape, &theirs.shape) {
            (Shape::Unknown(why), _) | (_, Shape::Unknown(why)) => return self.not_judged(&context, why),
            (_, Shape::Opaque) if theirs.size.is_none() => return Outcome::Same,
            (Shape::Record(our_record), Shape::Record(their_record)) => {
                self.records(our_record, their_record, &ours, &theirs)
            }
            (Shape::Array(our_item, _), Shape::Array(their_item, _)) => {
                let [ours, theirs] = [self.rust.resolve(our_item), self.c.resolve(their_item)];
                // Otherwise one side holds the other's items as mere storage.
                let are_alike = ours.size == theirs.size
                    || [&ours, &theirs].iter().all(|item| matches!(item.shape, Shape::Record(_)));
                if are_alike {
                    self.value(our_item, their_item, &context)
                } else {
                    Outcome::Same
                }
            }
            _ => Outcome::Same,
        };
        let Some((our_size, their_size)) = ours.size.zip(theirs.size) else {
            return self.not_judged(&context, &format!("`{}` has no layout that C can rely on", rust.spelled));
        };
        match (&ours.shape, &theirs.shape) {
            _ if inner != Outcome::Same => inner,
            (Shape::Enum(enumeration), _) if our_size != their_size => {
                let context = self.of_enums(enumeration, rust, c, &theirs, &context);
                self.differ(Level::Error, &context, format!("has {}, and {their_size} in C", bytes(our_size)))
            }
            _ if our_size != their_size => {
                self.differ(Level::Error, &context, format!("has {}, and {their_size} in C", bytes(our_size)))
            }
            // Rust has no `long double`, so an integer holds its bytes.
            (Shape::Integer | Shape::Pointer(_) | Shape::Enum(_), Shape::Float) if their_size <= 8 => {
                self.differ(Level::Error, &context, "is an integer, and a float in C".to_owned())
            }
            (Shape::Float, Shape::Integer | Shape::Pointer(_) | Shape::Enum(_)) => {
                self.differ(Level::Error, &context, "is a float, and an integer in C".to_owned())
            }
            (Shape::Pointer(our_pointee), Shape::Pointer(their_pointee)) => {
                self.waiting.push((our_pointee.clone(), their_pointee.clone(), context));
                Outcome::Same
            }
            (Shape::Enum(our_enum), Shape::Enum(their_enum)) => {
                let context = self.of_enums(our_enum, rust, c, &theirs, &context);
                self.enums(our_enum, their_enum, 8 * our_size as u32, context)
            }
            _ => Outcome::Same,
        }
    }

    /// What two pointers point to, or with `is_static` what a symbol names.
    fn pointee(&mut self, rust: &Use, c: &Use, context: &Context, is_static: bool) -> Outcome {
        let (whole, (ours, theirs, mut inner)) = (self.rust.resolve(rust), self.both(rust, c, context));
        let is_bytes = |its: &Type| !is_static && its.size == Some(1) && matches!(its.shape, Shape::Integer);
        match (&ours.shape, &theirs.shape) {
            (Shape::Void | Shape::Opaque, _) | (_, Shape::Void | Shape::Opaque) => Outcome::Same,
            _ if is_bytes(&ours) || is_bytes(&theirs) || is_opaque(&whole, &theirs, self.rust) => Outcome::Same,
            (Shape::Unknown(why), _) | (_, Shape::Unknown(why)) => self.not_judged(&inner, why),
            (Shape::Array(item, _), _) => self.pointee(item, c, &inner, false),
            (_, Shape::Array(item, _)) => self.pointee(rust, item, &inner, is_static),
            (Shape::Function(ours), Shape::Function(theirs)) => {
                inner.site.part = inner
                    .alias
                    .as_ref()
                    .map_or(format!("the callback in {}", inner.site.part), |(alias, _)| format!("`{}`", alias.name));
                self.function(ours, theirs, &inner, true)
            }
            // In Rust a function's type is a pointer already, and in C its typedef may not be.
            (Shape::Pointer(to), Shape::Function(_)) => {
                self.waiting.push((to.clone(), c.clone(), inner));
                Outcome::Same
            }
            (Shape::Record(our_record), Shape::Record(their_record)) => {
                self.records(our_record, their_record, &ours, &theirs)
            }
            _ if ours.is_scalar() && theirs.is_scalar() && self.is_new(rust.id, c.id) => {
                if !is_static {
                    inner.site.part = format!("the target of {}", inner.site.part.trim_start_matches("the target of "));
                }
                self.value(rust, c, &inner)
            }
            _ => Outcome::Same,
        }
    }

    fn is_new(&mut self, rust: usize, c: usize) -> bool {
        self.compared.insert((rust, c), Outcome::Same).is_none()
    }

    fn function(
        &mut self,
        ours: &Rc<Signature>,
        theirs: &Rc<Signature>,
        context: &Context,
        is_callback: bool,
    ) -> Outcome {
        let is_shared = context.alias.is_some();
        if !self.is_new(Rc::as_ptr(ours) as usize, Rc::as_ptr(theirs) as usize) && is_shared {
            return Outcome::Same;
        }
        let arguments = |signature: &Signature| crate::output::count(signature.parameters.len(), "argument");
        let whole = match ours.convention.zip(theirs.convention) {
            _ if !theirs.has_prototype => None,
            _ if ours.is_variadic != theirs.is_variadic => Some(
                if ours.is_variadic { "is variadic, and is not in C" } else { "is not variadic, and is in C" }
                    .to_owned(),
            ),
            _ if ours.parameters.len() != theirs.parameters.len() => {
                Some(format!("takes {}, and {} in C", arguments(ours), theirs.parameters.len()))
            }
            Some((a, b)) if a != b => Some(format!("has the calling convention `{a}`, and `{b}` in C")),
            _ => None,
        };
        if let Some(difference) = whole {
            // `void (*)(void)` is C's pointer to any function, which is cast before the call.
            let may_be_cast = is_callback
                && theirs.parameters.is_empty()
                && !ours.parameters.is_empty()
                && self.c.resolve(&theirs.result).size == Some(0);
            return self.differ(if may_be_cast { Level::Warning } else { Level::Error }, context, difference);
        }
        let of = |part: String| Context {
            site: Site { part: format!("{part} of {}", context.site.part), ..context.site.clone() },
            ..context.clone()
        };
        let pairs = ours.parameters.iter().zip(&theirs.parameters).enumerate();
        let outcomes = Vec::from_iter(
            pairs.map(|(index, (ours, theirs))| self.value(ours, theirs, &of(format!("argument {}", index + 1)))),
        );
        let (our_result, their_result) = (self.rust.resolve(&ours.result), self.c.resolve(&theirs.result));
        // `c_void` is not `void`, but a function that is said to return it is never asked for its value.
        let is_void = |its: &Type| its.size == Some(0) || matches!(its.shape, Shape::Opaque) && its.size.is_none();
        let result = match (is_void(&our_result), is_void(&their_result)) {
            (true, true) => Outcome::Same,
            _ if ours.diverges => Outcome::Same,
            (true, false) if our_result.size == Some(0) => {
                let is_in_register = their_result.is_scalar()
                    && !(self.target.arch == "x86" && matches!(their_result.shape, Shape::Float));
                let is_harmless = is_in_register && !is_callback && !self.target.arch.starts_with("wasm");
                self.found.right_types.insert(context.site.part.clone(), their_result.in_rust.clone());
                self.differ(
                    if is_harmless { Level::Warning } else { Level::Error },
                    context,
                    format!("returns nothing, and `{}` in C", theirs.result.spelled),
                )
            }
            (false, true) if their_result.size == Some(0) && !matches!(our_result.shape, Shape::Unknown(_)) => {
                self.differ(Level::Error, context, format!("returns `{}`, and nothing in C", ours.result.spelled))
            }
            _ => self.value(&ours.result, &theirs.result, &of("the result".to_owned())),
        };
        outcomes.into_iter().fold(result, Outcome::max)
    }

    /// A fault of an enum is its own, wherever that is used.
    fn of_enums(&mut self, ours: &Enumeration, rust: &Use, c: &Use, theirs: &Type, context: &Context) -> Context {
        let Shape::Enum(their_enum) = &theirs.shape else { return context.clone() };
        self.types.insert(ours.origin.name.clone());
        let (rust_text, c_text, part) =
            (format!("enum {}", rust.spelled), c.spelled.to_string(), format!("`{}`", ours.origin.name));
        Context {
            site: Site {
                rust: ours.origin.clone(),
                c: their_enum.origin.clone(),
                field: None,
                rust_text,
                c_text,
                part,
            },
            kind: LAYOUT,
            alias: None,
        }
    }

    fn enums(&mut self, ours: &Rc<Enumeration>, theirs: &Rc<Enumeration>, bits: u32, context: Context) -> Outcome {
        if !self.is_new(Rc::as_ptr(ours) as usize, Rc::as_ptr(theirs) as usize) {
            return Outcome::Same;
        }
        let plain = |value: i128| crate::check::cross::bindings::types::wrapped(value, bits, false);
        let (values, by_name) = (
            HashSet::<_>::from_iter(ours.values.iter().map(|(_, value)| plain(*value))),
            HashMap::<_, _>::from_iter(ours.values.iter().cloned()),
        );
        let difference = theirs.values.iter().find_map(|(name, value)| match by_name.get(name) {
            Some(own) if !are_same_value(*own, *value, [bits; 2]) => {
                Some(format!("has `{name}` as {own}, and {value} in C"))
            }
            _ => (!values.contains(&plain(*value))).then(|| format!("lacks {value}, which is `{name}` in C")),
        });
        difference.map_or(Outcome::Same, |difference| {
            self.differ(Level::Warning, &Context { kind: ENUM, ..context }, difference)
        })
    }
}
