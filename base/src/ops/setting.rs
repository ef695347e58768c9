//! Making the settings of `cc_build!`.

use super::{push, Budget, Item, View};
use crate::setting::{Setting, Verb};
use crate::Error;

fn text_of<T: Item>(item: &T) -> &str {
    let View::Text(text) = item.view() else { unreachable!("checked to be a string") };
    text
}

/// `head` is a setting with a verb and a place, and nothing else.
pub fn setting<T: Item>(budget: &Budget, head: &str, subjects: &[T], values: &[T]) -> Result<String, Error> {
    let mut setting = Setting::decode(head);
    let mut bytes = head.len();
    for (items, texts) in [(subjects, &mut setting.subjects), (values, &mut setting.values)] {
        for item in items {
            texts.push(text_of(item));
            bytes += 2 + text_of(item).len();
        }
    }
    budget.string(bytes)?;
    setting.check()?;
    Ok(setting.encode())
}

/// A flag, as a setting.
pub fn flag(budget: &Budget, text: &str) -> Result<String, Error> {
    Setting { verb: Verb::Flag, subjects: vec![text], values: Vec::new(), place: "" }.check()?;
    super::concat(budget, &[text])
}

pub fn flags<T: Item>(budget: &Budget, texts: &[T]) -> Result<Vec<T>, Error> {
    let mut flags = Vec::new();
    for text in texts {
        flag(budget, text_of(text))?;
        push(budget, &mut flags, text.clone())?;
    }
    Ok(flags)
}

/// Those of `settings` that change what a probe would say. A list of files may be long, and changes nothing.
pub fn for_probes<T: Item>(budget: &Budget, settings: &[T]) -> Result<Vec<T>, Error> {
    let mut kept = Vec::new();
    for setting in settings {
        let verb = Setting::decode(text_of(setting)).verb;
        if matches!(verb, Verb::Flag | Verb::Define | Verb::Include | Verb::Cpp | Verb::Std | Verb::LinkSearch) {
            push(budget, &mut kept, setting.clone())?;
        }
    }
    Ok(kept)
}
