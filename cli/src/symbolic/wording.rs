//! Conditions in words.

use cc_expr_lang::facts::Fact;
use cc_expr_lang::Value;
use cc_expr_lint::region::{End, Subject, Values};

pub fn name(subject: &Subject) -> String {
    match subject {
        Subject::Fact(fact) => fact.to_string(),
        Subject::Other(name) => name.to_string(),
    }
}

/// Empty if it rules nothing out.
pub fn condition(values: &Values) -> String {
    let name = name(&values.subject);
    match values.only() {
        Some(Value::Bool(true)) => return name,
        Some(Value::Bool(false) | Value::Nil) => return format!("not {name}"),
        Some(value) => return format!("{name} == {value}"),
        None => {}
    }
    let end = |end: &End, symbol: &str| {
        end.as_ref().map(|(value, has)| format!("{symbol}{} {value}", if *has { "=" } else { "" }))
    };
    let mut limits = Vec::from_iter([end(&values.lower, ">"), end(&values.upper, "<")].into_iter().flatten());
    let holes = values.holes();
    if limits.is_empty() && holes.len() > 1 && holes.iter().all(|hole| hole.as_maybe_text().is_some()) {
        return format!("{name} not in {}", Value::from(holes));
    }
    limits.extend(holes.iter().filter(|hole| **hole != Value::Nil).map(|hole| format!("!= {hole}")));
    let is_tool = matches!(values.subject, Subject::Fact(Fact::Tool(_)));
    match (limits.is_empty(), holes.contains(&Value::Nil)) {
        (true, must_be_set) if is_tool || must_be_set => name,
        (true, _) => String::new(),
        (false, true) => format!("{name} set, {}", limits.join(", ")),
        (false, false) => format!("{name} {}", limits.join(", ")),
    }
}
