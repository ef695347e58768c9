//! Structs and unions.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::walk::{bytes, Context, Outcome, Walk};
use crate::check::cross::bindings::mismatch::{Site, LAYOUT};
use crate::check::cross::bindings::types::{Field, Origin, Place, Record, Shape, Side, Type};
use crate::report::finding::Level;

/// Without case and underscores, in which the two languages' habits differ.
fn plain(name: &str) -> String {
    name.replace('_', "").to_ascii_lowercase()
}

/// Whether it only takes up room, by its name.
fn is_filler(field: &Field) -> bool {
    let name = plain(&field.name);
    ["pad", "reserved", "unused", "spare", "dummy", "opaque", "bitfield", "bindgen"]
        .iter()
        .any(|word| name.contains(word))
}

/// C's fields, with those of its anonymous members among them.
fn flattened(record: &Record, side: &mut dyn Side) -> Vec<Field> {
    let (mut all, mut waiting) = (Vec::new(), Vec::from_iter(record.fields.iter().rev().cloned()));
    while let Some(field) = waiting.pop() {
        if let (true, Shape::Record(inner)) = (field.name.is_empty(), &side.resolve(&field.used).shape) {
            waiting.extend(
                inner
                    .fields
                    .iter()
                    .rev()
                    .map(|member| Field { offset: field.offset.saturating_add(member.offset), ..member.clone() }),
            );
        }
        all.push(field);
    }
    all
}

/// For each of `ours`, the position of its namesake in `theirs`. The exact name comes first, since C may have both `y`
/// and `Y`.
fn by_name(ours: &[&Field], theirs: &[Field]) -> Vec<Option<usize>> {
    let exact = HashMap::<_, _>::from_iter(theirs.iter().enumerate().map(|(index, field)| (&*field.name, index)));
    let taken = HashSet::<_>::from_iter(ours.iter().filter_map(|field| exact.get(&*field.name)));
    let mut alike = HashMap::new();
    for (index, field) in theirs.iter().enumerate().filter(|(index, _)| !taken.contains(index)) {
        alike.entry(plain(&field.name)).and_modify(|only| *only = None).or_insert(Some(index));
    }
    let namesake = |field: &&Field| {
        exact.get(&*field.name).copied().or_else(|| *alike.get(&plain(&field.name))?).filter(|_| !is_filler(field))
    };
    ours.iter().map(namesake).collect()
}

impl Walk<'_> {
    pub fn records(&mut self, ours: &Rc<Record>, theirs: &Rc<Record>, our_type: &Type, their_type: &Type) -> Outcome {
        let key = (Rc::as_ptr(ours) as usize, Rc::as_ptr(theirs) as usize);
        if let Some(known) = self.compared.get(&key) {
            return *known;
        }
        self.compared.insert(key, Outcome::Same);
        self.types.insert(ours.origin.name.clone());
        let (name, keyword) = (&ours.origin.name, if ours.is_union { "union" } else { "struct" });
        let site = Site {
            rust: ours.origin.clone(),
            c: theirs.origin.clone(),
            field: None,
            rust_text: format!("{keyword} {name}"),
            c_text: theirs.origin.name.clone(),
            part: format!("`{name}`"),
        };
        let (whole, their_fields) = (Context { site, kind: LAYOUT, alias: None }, flattened(theirs, self.c));
        // Headers and the `libc` crate name and group the system's fields as they like.
        let our_fields = Vec::from_iter(ours.fields.iter().filter(|_| !ours.is_of_system));
        let mut outcome = self.fields(
            &our_fields,
            &their_fields,
            our_type.size == their_type.size,
            ours.is_union || theirs.is_union,
            &whole,
        );
        let has_open_end = self.has_open_end(ours, theirs, our_type.size > their_type.size);
        match (our_type.size.zip(their_type.size), our_type.align.zip(their_type.align)) {
            _ if outcome != Outcome::Same => {}
            (Some((a, b)), _) if a != b && !has_open_end => {
                let lacked = their_fields.iter().find(|field| field.offset >= a && !field.name.is_empty());
                let lacked = lacked.map_or(String::new(), |field| format!(", which goes on with `{}`", field.name));
                outcome = self.differ(Level::Error, &whole, format!("has {}, and {b} in C{lacked}", bytes(a)));
            }
            // Whether C's is packed too cannot be seen.
            (_, Some((a, b)))
                if a < b && (!ours.has_own_alignment || theirs.has_own_alignment) && !ours.is_of_system =>
            {
                self.differ(Level::Warning, &whole, format!("is aligned to {}, and to {b} in C", bytes(a)));
            }
            _ => {}
        }
        self.compared.insert(key, outcome);
        outcome
    }

    /// Whether the sizes may differ: C ends in an array of any length, or the Rust in a larger one.
    fn has_open_end(&mut self, ours: &Record, theirs: &Record, is_larger: bool) -> bool {
        let length = |record: &Record, side: &mut dyn Side| match side.resolve(&record.fields.last()?.used).shape {
            Shape::Array(_, count) => Some(count.unwrap_or(0)),
            _ => None,
        };
        let is_same_field =
            ours.fields.last().map(|field| field.offset) == theirs.fields.last().map(|field| field.offset);
        let is_filled = ours.fields.last().is_some_and(is_filler);
        match (length(ours, self.rust), length(theirs, self.c)) {
            (Some(_), _) if is_larger => true,
            (Some(0), Some(1)) | (_, Some(0)) => is_same_field,
            _ => is_larger && is_filled,
        }
    }

    fn fields(
        &mut self,
        ours: &[&Field],
        theirs: &[Field],
        has_same_size: bool,
        is_union: bool,
        whole: &Context,
    ) -> Outcome {
        let namesakes = by_name(ours, theirs);
        let matched = HashSet::<_>::from_iter(namesakes.iter().flatten());
        let mut at_offset = HashMap::<_, Vec<_>>::new();
        theirs.iter().enumerate().for_each(|(index, field)| at_offset.entry(field.offset).or_default().push(index));
        let mut outcome = Outcome::Same;
        for (index, (field, namesake)) in ours.iter().zip(&namesakes).enumerate() {
            let (its, here) =
                (self.rust.resolve(&field.used), at_offset.get(&field.offset).map_or(&[][..], Vec::as_slice));
            let is_array = matches!(its.shape, Shape::Array(..));
            let renamed = || {
                here.iter()
                    .find(|at| theirs[**at].size == field.size)
                    .or(here.first())
                    .copied()
                    .filter(|_| !is_union && !is_filler(field))
            };
            let Some(other) = namesake.or_else(renamed).map(|at| &theirs[at]) else { continue };
            let their_type = self.c.resolve(&other.used);
            let is_storage = namesake.is_none()
                && (is_filler(other) || other.size != field.size && !(its.is_scalar() && their_type.is_scalar()));
            // An empty array or a marker at the end stands for C's array of any length.
            let is_marker =
                field.size == Some(0) && (namesake.is_none() || other.size != Some(0) && index + 1 < ours.len());
            if other.is_bit_field || is_storage || is_marker {
                continue;
            }
            let context = of_field(whole, field, other);
            let is_swapped = has_same_size
                && other.size == field.size
                && here.iter().any(|at| matched.contains(at) && theirs[*at].size == field.size);
            let is_tail = index + 1 == ours.len()
                && matches!(their_type.shape, Shape::Array(..))
                && (field.size == Some(0) || is_array && field.size > other.size || other.size == Some(0));
            let own = if field.offset != other.offset {
                let level = if is_swapped { Level::Warning } else { Level::Error };
                // A wrong type moves the field too, and is the better thing to name.
                let by_type = if is_swapped || is_tail || field.size == other.size {
                    Outcome::Same
                } else {
                    self.value(&field.used, &other.used, &context)
                };
                if by_type == Outcome::Wrong {
                    by_type
                } else {
                    self.differ(level, &context, format!("is at offset {}, and at {} in C", field.offset, other.offset))
                }
            } else if is_tail {
                Outcome::Same
            } else {
                self.value(&field.used, &other.used, &context)
            };
            // Later fields are then out of place too. What they point to is still worth a look.
            if own == Outcome::Wrong {
                self.pointers(&ours[index + 1..], &namesakes[index + 1..], theirs, whole);
                return own;
            }
            outcome = outcome.max(own);
        }
        outcome
    }

    fn pointers(&mut self, ours: &[&Field], namesakes: &[Option<usize>], theirs: &[Field], whole: &Context) {
        for (field, other) in ours.iter().zip(namesakes).filter_map(|(field, at)| Some((field, &theirs[(*at)?]))) {
            if [self.rust.resolve(&field.used), self.c.resolve(&other.used)]
                .iter()
                .all(|its| matches!(its.shape, Shape::Pointer(_)))
            {
                self.value(&field.used, &other.used, &of_field(whole, field, other));
            }
        }
    }
}

fn of_field(whole: &Context, ours: &Field, theirs: &Field) -> Context {
    let c = match &whole.site.c.place {
        Place::C { file, .. } if theirs.line > 0 => {
            Origin { name: theirs.name.clone(), place: Place::C { file: file.clone(), line: theirs.line } }
        }
        _ => whole.site.c.clone(),
    };
    let (rust_text, c_text) =
        (format!("{}: {}", ours.name, ours.used.spelled), format!("{} {}", theirs.used.spelled, theirs.name));
    let part = format!("`{}.{}`", whole.site.rust.name, ours.name);
    Context {
        site: Site { rust: whole.site.rust.clone(), c, field: Some(ours.name.clone()), rust_text, c_text, part },
        ..whole.clone()
    }
}
