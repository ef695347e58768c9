//! `spaced_flag` and `unknown_flag`: follows the result and the probes back to the strings that they are made of.

use super::findings::Findings;
use super::misspelling;
use crate::table::{is_covered, Table};
use cc_expr_core::compiler_args::{groups, read_one, Dialect, Operand, Role};
use cc_expr_lang::facts::Query;
use cc_expr_lang::ops::Op;
use cc_expr_lang::plan::{Atom, Expr};
use cc_expr_lang::setting::Verb;
use cc_expr_lang::Lint;
use cc_expr_lang::{abridge, Program, Sources, Span, Value};

/// Looking for a near flag reads the whole table.
const MAX_SEARCHES: usize = 200;

/// Where a string ends up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Flag,
    /// After `-Xclang` or the like.
    Value,
    /// A piece of a longer string.
    Piece,
}

/// A flag that is a slip away from one in the table. Some compiler or processor that the table lacks may have it.
pub(super) struct Suspect {
    pub span: Span,
    pub flag: String,
    pub meant: String,
}

/// Tells whether it met a flag of the kinds that the table has.
pub(super) fn lint(program: &Program, table: &Table, findings: &mut Findings<'_>, suspects: &mut Vec<Suspect>) -> bool {
    let mut has_covered = false;
    let mut definitions = vec![None; program.variables];
    // Each with the position of the wanted value, should the expression give several.
    let mut to_visit = vec![(&program.plan, 0, Use::Flag)];
    prepare(&program.plan, &mut definitions, &mut to_visit);
    // A long list may be used many times. Past this much text, the rest goes unchecked.
    let (mut bytes_left, mut searches_left) = (4 * cc_expr_lang::limits::SOURCE_BYTES, MAX_SEARCHES);
    while let Some((expr, position, usage)) = to_visit.pop() {
        match expr {
            Expr::Atom(Atom::Known(value, kind)) if kind.scalar.has_flags() => {
                let flags = written_flags(value, usage == Use::Value, &program.sources);
                for &WrittenFlag { text, span, is_value } in &flags {
                    let Some(rest) = bytes_left.checked_sub(text.len() + 1) else { return has_covered };
                    bytes_left = rest;
                    has_covered |= is_covered(text);
                    check_spaces(text, span, usage == Use::Piece || is_value, findings);
                    if let (Use::Flag, false, 1..) = (usage, is_value, searches_left) {
                        searches_left -= usize::from(check_spelling(text, span, table, findings, suspects));
                    }
                }
            }
            Expr::Atom(Atom::Var(var)) => {
                to_visit.extend(definitions[var.id].take().map(|(value, position)| (value, position, usage)))
            }
            Expr::Block(_, result) => to_visit.push((result, position, usage)),
            Expr::If(arms, otherwise) => {
                for (_, branch) in arms {
                    to_visit.push((&branch.value, position, usage));
                }
                to_visit.push((&otherwise.value, position, usage));
            }
            Expr::Several(parts) => to_visit.extend(parts.get(position).map(|part| (part, 0, usage))),
            Expr::List(_, parts, _) => {
                for (index, part) in parts.iter().enumerate() {
                    let is_value = index > 0 && awaits_value(&parts[index - 1]);
                    to_visit.push((part, 0, if is_value { Use::Value } else { usage }));
                }
            }
            // After a quote, as in `f'-DNAME="{x} -y"'`, a later piece may be inside it.
            Expr::Call(Op::Concat, pieces, ..) => {
                for piece in pieces {
                    to_visit.push((piece, 0, Use::Piece));
                    if piece
                        .known()
                        .is_some_and(|text| text.as_text().contains(['"', '\'']) || holds_flags(text.as_text()))
                    {
                        break;
                    }
                }
            }
            Expr::For(each) => to_visit.push((&each.body, 0, usage)),
            _ => to_visit.extend(flags_within(expr).map(|flags| (flags, 0, usage))),
        }
    }
    has_covered
}

type Visit<'a> = (&'a Expr, usize, Use);

/// Notes what each variable is, and the flags of each probe.
fn prepare<'a>(expr: &'a Expr, definitions: &mut [Option<(&'a Expr, usize)>], to_visit: &mut Vec<Visit<'a>>) {
    match expr {
        Expr::Block(steps, _) => {
            for step in steps {
                for (position, var) in step.vars.iter().enumerate() {
                    definitions[var.id] = Some((&step.value, position));
                }
            }
        }
        Expr::Ask(ask) if matches!(ask.query, Query::Supports | Query::Supported | Query::FirstSupported) => {
            to_visit.push((&ask.argument, 0, Use::Flag));
        }
        _ => {}
    }
    expr.for_each_part(&mut |part| prepare(part, definitions, to_visit));
}

/// The operand of an operation that passes flags on to the compiler as they are.
pub(super) fn flags_within(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Call(Op::Flag | Op::Flags, operands, ..) => Some(&operands[0]),
        Expr::Call(Op::Setting, operands, ..) if operands[0].known()?.as_setting().verb == Verb::File => {
            Some(&operands[2])
        }
        _ => None,
    }
}

/// Whether `expr` ends with an option whose value comes next.
pub fn awaits_value(expr: &Expr) -> bool {
    let last = match expr.known() {
        Some(Value::List(items)) => items.last(),
        other => other,
    };
    last.and_then(Value::as_word)
        .is_some_and(|flag| flag.starts_with(['-', '/']) && read_one(flag, Dialect::Gnu).lacks_value)
}

/// A word of a command line, and where a rule has it.
pub struct WrittenFlag<'v> {
    pub text: &'v str,
    pub span: Span,
    /// It is the value of the option before it.
    pub is_value: bool,
}

/// The flags in a known value.
pub fn written_flags<'v>(value: &'v Value, starts_with_value: bool, sources: &Sources) -> Vec<WrittenFlag<'v>> {
    let (mut texts, mut spans) = (Vec::new(), Vec::new());
    for item in if let Value::List(items) = value { &items[..] } else { std::slice::from_ref(value) } {
        match (item.as_word(), item) {
            (Some(word), _) => {
                texts.push(word);
                spans.push(item.span());
            }
            (None, Value::Setting(setting, span)) => {
                for flag in setting.flags() {
                    texts.push(flag);
                    spans.push(sources.narrowed(*span, flag));
                }
            }
            _ => {}
        }
    }
    let mut flags = Vec::new();
    for group in &groups(&texts, Dialect::Gnu) {
        for index in group.clone() {
            if spans[index] != Span::NOWHERE {
                let is_value = index > group.start || index == 0 && starts_with_value;
                flags.push(WrittenFlag { text: texts[index], span: spans[index], is_value });
            }
        }
    }
    flags
}

/// Whether this is an option of the kinds that the table has.
pub(super) fn is_measurable(flag: &str) -> bool {
    is_covered(flag) && !flag.contains([' ', ':']) && {
        let option = read_one(flag, Dialect::Gnu);
        !option.lacks_value
            && matches!(option.role, Role::Warning | Role::Escalate | Role::Silence | Role::Code | Role::Standard)
    }
}

/// True if it had to search.
fn check_spelling(flag: &str, span: Span, table: &Table, findings: &Findings<'_>, suspects: &mut Vec<Suspect>) -> bool {
    if !is_measurable(flag)
        || findings.is_silenced(Lint::UnknownFlag, span)
        || !misspelling::may_be_misspelt(flag, table)
    {
        return false;
    }
    if let Some(meant) = misspelling::flag_meant(flag, table) {
        suspects.push(Suspect { span, flag: flag.to_owned(), meant });
    }
    true
}

fn check_spaces(text: &str, span: Span, is_part: bool, findings: &mut Findings<'_>) {
    let Some((first, rest)) = text.split_once(' ').filter(|_| !holds_flags(text)) else { return };
    let is_for_cl =
        |word: &str| word.starts_with('/') && word.len() > 1 && read_one(word, Dialect::Cl).role != Role::Input;
    let option = read_one(first, Dialect::Gnu);
    // Compilers skip the space in `-D NAME`.
    let holds_its_value = option.lacks_value
        && option.role != Role::Define
        && option.operand != Operand::Unknown
        && (is_part || !rest.is_empty());
    let mut list = Vec::new();
    if has_spaced_dash(text.as_bytes()) || is_for_cl(first) && rest.split(' ').any(is_for_cl) {
        for word in text.split_whitespace() {
            list.push(Value::text(word));
        }
    } else if holds_its_value {
        list = vec![Value::text(first), Value::text(rest.trim_start())];
    } else {
        return;
    }
    let help = match is_part {
        true => "write separate flags as a list, as in `['-O2', '-g']`".to_owned(),
        false => format!("write `{}`", abridge(&Value::from(list).to_string())),
    };
    findings.add(Lint::SpacedFlag, span, &format!("'{}' is one argument with a space in it", abridge(text)), &help);
}

/// Whether it gives a list of flags to a variable, as CMake's `-DFLAGS=-O2 -g` does.
fn holds_flags(text: &str) -> bool {
    let first = text.split(' ').next().unwrap_or(text);
    first.split_once('=').is_some_and(|(name, value)| {
        let is_variable = name.starts_with("-D") || name.starts_with("--") || !name.starts_with('-');
        is_variable
            && (value.starts_with(['-', '/']) && !value[1..].contains('/')
                || name.to_ascii_lowercase().contains("flags"))
    })
}

/// A space and then what looks like a flag, outside any quotes.
fn has_spaced_dash(mut text: &[u8]) -> bool {
    let mut quote = None;
    while let [byte, rest @ ..] = text {
        match (quote, text) {
            (None, [b' ', b'-', next, ..]) if *next != b' ' => return true,
            (None, [b' ', b'-']) => return true,
            (None, [b'"' | b'\'', ..]) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
        text = rest;
    }
    false
}
