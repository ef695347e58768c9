//! Making the settings of `cc_build!`.

use super::{push, Budget, Item, View};
use crate::setting::{Setting, Verb};
use crate::Error;

pub(super) fn text_of<T: Item>(item: &T) -> &str {
    let View::Text(text) = item.view() else { unreachable!("checked to be a string") };
    text
}

/// `head` has a verb and a place, and nothing else.
pub fn setting<T: Item>(budget: &Budget, head: &Setting, subjects: &[T], values: &[T]) -> Result<Setting, Error> {
    let mut setting = head.clone();
    for (items, texts) in [(subjects, &mut setting.subjects), (values, &mut setting.values)] {
        for item in items {
            budget.bytes(2 + text_of(item).len())?;
            texts.push(text_of(item).to_owned());
        }
    }
    crate::limits::check_string(setting.bytes())?;
    setting.check()?;
    Ok(setting)
}

/// A flag, as a setting.
pub fn flag(budget: &Budget, text: &str) -> Result<Setting, Error> {
    budget.string(text.len())?;
    let setting = Setting::new(Verb::Flag, &[text], &[]);
    setting.check()?;
    Ok(setting)
}

pub fn flags<T: Item>(budget: &Budget, texts: &[T]) -> Result<Vec<Setting>, Error> {
    let mut flags = Vec::new();
    for text in texts {
        push(budget, &mut flags, flag(budget, text_of(text))?)?;
    }
    Ok(flags)
}

/// Those of `settings` that change what a probe would say. A list of files may be long, and changes nothing.
pub fn for_probes<T: Item>(budget: &Budget, settings: &[T]) -> Result<Vec<T>, Error> {
    let mut kept = Vec::new();
    for item in settings {
        if matches!(item.view(), View::Setting(setting) if setting.verb.row().is_seen_by_probes) {
            push(budget, &mut kept, item.clone())?;
        }
    }
    Ok(kept)
}
