//! Lists: of [`Value`]s in the interpreter, and of plain Rust types in generated code.

use super::{no_value, Budget, Path};
use crate::names::Names;
use crate::setting::Setting;
use crate::{limits, Error, Value, Version};

/// What an item costs beside its text.
pub const ITEM_BYTES: usize = 32;

/// Something that a list can hold.
pub trait Item: Clone {
    fn view(&self) -> View<'_>;
}

/// An item's content, the same whichever type holds it, so that both back ends compare and count alike.
pub enum View<'a> {
    Nil,
    Bits(u64),
    Parts(&'a [u64]),
    Text(&'a str),
    Setting(&'a Setting),
}

impl View<'_> {
    fn bytes(&self) -> usize {
        match self {
            View::Text(text) => ITEM_BYTES + text.len(),
            View::Setting(setting) => ITEM_BYTES + setting.bytes(),
            _ => ITEM_BYTES,
        }
    }

    /// Equal for equal items of one type.
    fn key(&self, budget: &Budget) -> Result<String, Error> {
        budget.bytes(self.bytes())?;
        Ok(match self {
            View::Nil => String::new(),
            View::Bits(bits) => bits.to_string(),
            View::Parts(parts) => format!("{parts:?}"),
            View::Text(text) => format!("'{text}"),
            View::Setting(setting) => {
                format!("{} {:?}{:?}", setting.verb.row().variant, setting.subjects, setting.values)
            }
        })
    }
}

macro_rules! items {
    ($($item:ident: $type:ty => $view:expr,)*) => {$(
        impl Item for $type {
            fn view(&self) -> View<'_> {
                let $item = self;
                $view
            }
        }
    )*};
}

items! {
    value: bool => View::Bits(u64::from(*value)),
    number: i64 => View::Bits(*number as u64),
    // Adding zero turns -0 into 0, which it equals.
    number: f64 => View::Bits((number + 0.0).to_bits()),
    version: Version => View::Parts(version.without_trailing_zeros()),
    text: String => View::Text(text),
    path: Path => View::Text(path.as_str()),
    setting: Setting => View::Setting(setting),
    value: Value => match value {
        Value::Nil | Value::List(_) => View::Nil,
        Value::Bool(value) => value.view(),
        Value::Int(number) => number.view(),
        Value::Float(number) => number.view(),
        Value::Version(version) => version.view(),
        Value::Text(text, _) => text.view(),
        Value::Path(path) => path.view(),
        Value::Setting(setting, _) => setting.view(),
    },
}

impl<T: Item> Item for Option<T> {
    fn view(&self) -> View<'_> {
        self.as_ref().map_or(View::Nil, T::view)
    }
}

pub fn push<T: Item>(budget: &Budget, list: &mut Vec<T>, item: T) -> Result<(), Error> {
    limits::check_list(list.len() + 1)?;
    budget.bytes(item.view().bytes())?;
    list.push(item);
    Ok(())
}

pub fn extend<T: Item>(budget: &Budget, list: &mut Vec<T>, items: &[T]) -> Result<(), Error> {
    for item in items {
        push(budget, list, item.clone())?;
    }
    Ok(())
}

pub fn range(budget: &Budget, from: i64, below: i64) -> Result<Vec<i64>, Error> {
    let items = usize::try_from(below.saturating_sub(from).max(0)).unwrap_or(usize::MAX);
    limits::check_list(items)?;
    budget.bytes(items * ITEM_BYTES)?;
    let mut numbers = Vec::new();
    for number in from..below {
        numbers.push(number);
    }
    Ok(numbers)
}

pub fn count<T>(list: &[T]) -> i64 {
    list.len() as i64
}

/// `index`, if there is such an item among `count`.
pub fn check_index(count: i64, index: i64) -> Result<i64, Error> {
    if index < 0 || index >= count {
        let items = if count == 1 { "item" } else { "items" };
        return Err(no_value(
            &format!("index {index} is out of range for {count} {items}"),
            "an index starts at 0 and stays below `len(...)`",
        ));
    }
    Ok(index)
}

pub fn item<T: Item>(budget: &Budget, list: &[T], index: i64) -> Result<T, Error> {
    let item = &list[check_index(count(list), index)? as usize];
    budget.bytes(item.view().bytes())?;
    Ok(item.clone())
}

pub fn overlaps<T: Item>(budget: &Budget, a: &[T], b: &[T]) -> Result<bool, Error> {
    Ok(without(budget, a, b)?.len() < a.len())
}

pub fn without<T: Item>(budget: &Budget, list: &[T], unwanted: &[T]) -> Result<Vec<T>, Error> {
    let mut keys = Names::default();
    for item in unwanted {
        keys.add(&item.view().key(budget)?);
    }
    let mut kept = Vec::new();
    for item in list {
        if keys.position(&item.view().key(budget)?).is_none() {
            kept.push(item.clone());
        }
    }
    Ok(kept)
}

pub fn same_items<T: Item>(budget: &Budget, a: &[T], b: &[T]) -> Result<bool, Error> {
    if a.len() != b.len() {
        return Ok(false);
    }
    for index in 0..a.len() {
        if a[index].view().key(budget)? != b[index].view().key(budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
