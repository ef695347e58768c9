//! `spaced_flag`: follows the result back to the strings that it is made of.

use super::{Findings, Lint};
use crate::ops::Op;
use crate::plan::{Atom, Expr};
use crate::{abridge, Program, Scalar, Span, Value};

pub(super) fn lint(program: &Program, findings: &mut Findings<'_>) {
    let mut definitions = vec![None; program.variables];
    // Each with the position of the wanted value, should the expression give several.
    let mut to_visit = vec![(&program.plan, 0)];
    // A long list may be used many times. Past this much text, the rest goes unchecked.
    let mut bytes_left = 4 * crate::limits::SOURCE_BYTES;
    while let Some((expr, position)) = to_visit.pop() {
        match expr {
            Expr::Atom(Atom::Known(value, kind)) if kind.scalar == Scalar::Text => {
                let flags = if kind.is_list { value.as_list() } else { std::slice::from_ref(value) };
                for flag in flags {
                    let Some(rest) = bytes_left.checked_sub(flag.as_text().len() + 1) else { return };
                    bytes_left = rest;
                    check(flag, findings);
                }
            }
            Expr::Atom(Atom::Var(var)) => to_visit.extend(definitions[var.id].take()),
            Expr::Block(steps, result) => {
                for step in steps {
                    for (position, var) in step.vars.iter().enumerate() {
                        definitions[var.id] = Some((&step.value, position));
                    }
                }
                to_visit.push((result, position));
            }
            Expr::If(arms, otherwise) => {
                for (_, branch) in arms {
                    to_visit.push((&branch.value, position));
                }
                to_visit.push((&otherwise.value, position));
            }
            Expr::Several(parts) => to_visit.extend(parts.get(position).map(|part| (part, 0))),
            Expr::List(_, parts, _) => {
                for part in parts {
                    to_visit.push((part, 0));
                }
            }
            // After a quote, as in `f'-DNAME="{x} -y"'`, a later piece may be inside it.
            Expr::Call(Op::Concat, pieces, ..) => {
                for piece in pieces {
                    to_visit.push((piece, 0));
                    if piece.known().is_some_and(|text| text.as_text().contains(['"', '\''])) {
                        break;
                    }
                }
            }
            Expr::Ask(ask) if ask.query.is_probe() && ask.query.row().result.is_list => {
                to_visit.push((&ask.argument, 0))
            }
            Expr::For(each) => to_visit.push((&each.body, 0)),
            _ => {}
        }
    }
}

fn check(flag: &Value, findings: &mut Findings<'_>) {
    let Value::Text(text, span) = flag else { return };
    if *span == Span::NOWHERE || !is_spaced(text.as_bytes()) {
        return;
    }
    let message = format!("'{}' is one argument with a space in it", abridge(text));
    findings.add(Lint::SpacedFlag, *span, &message, "write separate flags as a list, as in `['-O2', '-g']`");
}

/// A space and then what looks like a flag, outside any quotes.
fn is_spaced(mut text: &[u8]) -> bool {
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
