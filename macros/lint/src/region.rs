//! A class of builds, given by what is known of their facts. Lints and `explain` both split these by conditions.
//!
//! It assumes a real toolchain, with one compiler and one linker. An `Env` read from text need not be one.

use std::rc::Rc;

use cc_expr_lang::facts::{family_of_os, tool_row, Fact, Family, Property, Tool, TOOLS};
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::{Value, Version};

/// What a condition is about.
#[derive(Clone, PartialEq)]
pub enum Subject {
    Fact(Fact),
    /// Anything else, by a name that is the same wherever its value is.
    Other(Rc<String>),
}

/// An end of a range, and whether it belongs to the range.
pub type End = Option<(Value, bool)>;

/// The values that a subject may still have. For a tool: those that it has if it is present.
#[derive(Clone)]
pub struct Values {
    pub subject: Subject,
    pub lower: End,
    pub upper: End,
    pub except: Vec<Value>,
}

#[derive(Clone)]
pub struct Region {
    /// The compilers and linkers still possible: a bit for each tool in each family, and for unknown ones.
    tools: u128,
    /// In the order in which they were first tested.
    pub values: Vec<Rc<Values>>,
}

const FAMILIES: [Family; 3] = [Family::Gnu, Family::Clang, Family::Msvc];
const UNKNOWN_COMPILER: usize = TOOLS.len();
const UNKNOWN_LINKER: u128 = 1 << (3 * (UNKNOWN_COMPILER + 1));

const fn bits_of(position: usize) -> u128 {
    0b111 << (3 * position)
}

/// The bits of all compilers, or of those in one family.
const fn compilers(family: Option<Family>) -> u128 {
    let (mut bits, mut position) = (0, 0);
    while position <= UNKNOWN_COMPILER {
        let families = if position == UNKNOWN_COMPILER { &FAMILIES } else { TOOLS[position].families };
        let mut index = 0;
        while index < families.len() {
            if family.is_none() || matches!(family, Some(wanted) if wanted as u8 == families[index] as u8) {
                bits |= 1 << (3 * position + families[index] as usize);
            }
            index += 1;
        }
        position += 1;
    }
    bits
}

const fn linkers() -> u128 {
    let (mut bits, mut position) = (UNKNOWN_LINKER, 0);
    while position < TOOLS.len() {
        if TOOLS[position].families.is_empty() {
            bits |= bits_of(position);
        }
        position += 1;
    }
    bits
}

const COMPILERS: u128 = compilers(None);
const LINKERS: u128 = linkers();
const BY_FAMILY: [u128; 3] =
    [compilers(Some(Family::Gnu)), compilers(Some(Family::Clang)), compilers(Some(Family::Msvc))];

fn peers(tool: Tool) -> u128 {
    if tool_row(tool).families.is_empty() {
        LINKERS
    } else {
        COMPILERS
    }
}

impl Region {
    pub fn everything() -> Region {
        Region { tools: COMPILERS | LINKERS, values: Vec::new() }
    }

    pub fn may_have(&self, tool: Tool) -> bool {
        self.tools & bits_of(tool as usize) != 0
    }

    pub fn may_lack(&self, tool: Tool) -> bool {
        self.tools & peers(tool) & !bits_of(tool as usize) != 0
    }

    /// Whether a condition has named the compiler, or a few that it may be.
    pub fn names_compiler(&self) -> bool {
        self.tools & bits_of(UNKNOWN_COMPILER) == 0
    }

    /// Whether a probe of `flag` has said yes.
    pub(crate) fn has_probed(&self, flag: &str) -> bool {
        self.values.iter().any(|values| match &values.subject {
            Subject::Other(name) => {
                values.only() == Some(&Value::Bool(true)) && name.split(' ').any(|word| word == flag)
            }
            Subject::Fact(_) => false,
        })
    }

    pub fn may_be_like(&self, family: Family) -> bool {
        self.tools & BY_FAMILY[family as usize] != 0
    }

    /// The parts of this region in which `subject comparison value` has one answer, each with that answer.
    pub fn split(&self, subject: &Subject, comparison: Comparison, value: &Value) -> Vec<(Region, bool)> {
        let mut parts = Vec::new();
        match subject {
            Subject::Fact(Fact::Tool(tool)) => {
                if let Some(present) = self.with_tools(peers(*tool), bits_of(*tool as usize)) {
                    match value {
                        Value::Nil => {
                            parts.push((present, comparison.holds(&Value::Version(Version::new(&[0])), value)))
                        }
                        _ => present.split_values(subject, comparison, value, &mut parts),
                    }
                }
                if let Some(absent) = self.with_tools(peers(*tool), !bits_of(*tool as usize)) {
                    parts.push((absent, comparison.holds(&Value::Nil, value)));
                }
            }
            Subject::Fact(Fact::Property(property)) if property.family().is_some() => {
                let family = property.family().map_or(0, |family| BY_FAMILY[family as usize]);
                for &(bits, is_like) in &[(family, true), (!family, false)] {
                    if let Some(part) = self.with_tools(COMPILERS, bits) {
                        parts.push((part, comparison.holds(&Value::Bool(is_like), value)));
                    }
                }
            }
            // Any other property is never nil, and so is above it.
            Subject::Fact(Fact::Property(property)) if *value == Value::Nil && *property != Property::TargetCpu => {
                parts.push((self.clone(), comparison.holds(&Value::Bool(true), value)));
            }
            _ => self.split_values(subject, comparison, value, &mut parts),
        }
        parts
    }

    /// The parts of this region that are not in `other`, which is about the same compiler.
    #[inline]
    pub fn without(&self, other: &Region) -> Vec<Region> {
        let (mut outside, mut inside) =
            (Vec::from_iter(self.with_tools(LINKERS, !other.tools)), self.with_tools(LINKERS, other.tools));
        for values in &other.values {
            let end = |end: &End, with: Comparison, without| {
                end.clone().map(|(value, has)| (if has { with } else { without }, value))
            };
            let mut tests = match values.only() {
                Some(only) => vec![(Comparison::Equal, only.clone())],
                None => {
                    Vec::from_iter(end(&values.lower, Comparison::AtLeast, Comparison::Greater).into_iter().chain(end(
                        &values.upper,
                        Comparison::AtMost,
                        Comparison::Less,
                    )))
                }
            };
            tests.extend(values.except.iter().map(|value| (Comparison::NotEqual, value.clone())));
            for (comparison, value) in tests {
                for (part, holds) in
                    inside.take().map_or(Vec::new(), |inside| inside.split(&values.subject, comparison, &value))
                {
                    if holds {
                        inside = Some(part);
                    } else {
                        outside.push(part);
                    }
                }
            }
        }
        if inside.is_none() {
            return vec![self.clone()];
        }
        outside
    }

    fn with_tools(&self, group: u128, kept: u128) -> Option<Region> {
        let tools = self.tools & (!group | kept);
        (tools & group != 0).then(|| Region { tools, values: self.values.clone() })
    }

    fn split_values(&self, subject: &Subject, comparison: Comparison, value: &Value, parts: &mut Vec<(Region, bool)>) {
        let position = self.position(subject);
        let before = match position {
            Some(position) => Values::clone(&self.values[position]),
            None => Values { subject: subject.clone(), lower: None, upper: None, except: Vec::new() },
        };
        for &answer in &[true, false] {
            let mut values = before.clone();
            values.assume(if answer { comparison } else { comparison.negated() }, value);
            if values.is_empty() {
                continue;
            }
            let mut part = self.clone();
            match position {
                Some(position) => part.values[position] = Rc::new(values),
                None => part.values.push(Rc::new(values)),
            }
            if !matches!(subject, Subject::Fact(Fact::Property(_))) || part.has_possible_target() {
                parts.push((part, answer));
            }
        }
    }

    fn position(&self, subject: &Subject) -> Option<usize> {
        self.values.iter().position(|values| values.subject == *subject)
    }

    /// The one value that `subject` has here, if it has only one.
    pub fn value_of(&self, subject: &Subject) -> Option<&Value> {
        self.values_of(subject)?.only()
    }

    /// `None` if no condition has been about `subject`.
    pub fn values_of(&self, subject: &Subject) -> Option<&Values> {
        Some(&self.values[self.position(subject)?])
    }

    fn has_possible_target(&self) -> bool {
        let property = |property| self.value_of(&Subject::Fact(Fact::Property(property)));
        let (unix, windows) =
            (property(Property::Unix).map(Value::as_bool), property(Property::Windows).map(Value::as_bool));
        match property(Property::TargetOs).and_then(|os| family_of_os(os.as_text())) {
            Some(Property::Unix) => unix != Some(false) && windows != Some(true),
            Some(_) => windows != Some(false) && unix != Some(true),
            None => unix != Some(true) || windows != Some(true),
        }
    }

    /// Makes this region cover `other` too, if that takes in nothing else.
    pub(crate) fn absorb(&mut self, other: &Region) -> bool {
        let differ = self.tools ^ other.tools;
        let fits = (differ & COMPILERS == 0 || differ & LINKERS == 0)
            && self.values.len() == other.values.len()
            && (0..self.values.len()).all(|index| Rc::ptr_eq(&self.values[index], &other.values[index]));
        if fits {
            self.tools |= other.tools;
        }
        fits
    }

    /// How much it takes to copy and test.
    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        for values in &self.values {
            size += 1 + values.except.len();
        }
        size
    }
}

impl Values {
    pub fn only(&self) -> Option<&Value> {
        match (&self.lower, &self.upper) {
            (Some((lower, true)), Some((upper, true))) if lower == upper => Some(lower),
            _ => None,
        }
    }

    /// Whether `value` is between the ends.
    #[inline]
    pub fn spans(&self, value: &Value) -> bool {
        let within = |end: &End, inwards: Comparison| {
            end.as_ref().map_or(true, |(end, is_included)| inwards.holds(value, end) || *is_included && value == end)
        };
        within(&self.lower, Comparison::Greater) && within(&self.upper, Comparison::Less)
    }

    pub fn allows(&self, value: &Value) -> bool {
        self.spans(value) && !self.except.contains(value)
    }

    /// The exceptions that are between the ends.
    #[inline]
    pub fn holes(&self) -> Vec<Value> {
        self.except.iter().filter(|value| self.spans(value)).cloned().collect()
    }

    fn assume(&mut self, comparison: Comparison, value: &Value) {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
        let tighten = |end: &mut End, inwards: Comparison, is_included: bool| {
            let is_tighter = match end {
                Some((old, _)) => inwards.holds(value, old) || value == old && !is_included,
                None => true,
            };
            if is_tighter {
                *end = Some((value.clone(), is_included));
            }
        };
        match (comparison, value) {
            (NotEqual, Value::Bool(excluded)) => return self.assume(Equal, &Value::Bool(!excluded)),
            (NotEqual, _) if self.only().is_some_and(|only| only != value) || self.except.contains(value) => {}
            (NotEqual, _) => self.except.push(value.clone()),
            _ => {}
        }
        if matches!(comparison, Equal | AtLeast | Greater) {
            tighten(&mut self.lower, Greater, comparison != Greater);
        }
        if matches!(comparison, Equal | AtMost | Less) {
            tighten(&mut self.upper, Less, comparison != Less);
        }
    }

    fn is_empty(&self) -> bool {
        match (&self.lower, &self.upper) {
            (Some((lower, _)), Some((upper, _))) if !Comparison::Less.holds(lower, upper) => {
                self.only().map_or(true, |only| self.except.contains(only))
            }
            (_, Some((Value::Version(upper), false))) => upper.parts().iter().all(|part| *part == 0),
            _ => false,
        }
    }
}
