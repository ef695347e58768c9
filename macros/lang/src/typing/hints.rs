//! Remedies that rewrite what the user wrote. Put in its place, each compiles and means what was meant.

use super::term::{Arg, Term};
use super::types::Type;
use super::Checker;
use crate::facts::{Fact, Property};
use crate::plan::{Atom, Comparison};
use crate::syntax::{Builtin, Form, Node, Operator, Pattern};
use crate::Lint;
use crate::{abridge, Scalar, Span, Value};
use cc_expr_core::compiler_args::{groups, Dialect};

impl Checker<'_> {
    fn written(&self, span: Span) -> &str {
        self.report.sources.text(span)
    }

    /// For a call of one of Rust's methods.
    pub(super) fn method_hint(&self, receiver: &Arg, name: &str, arguments: &[Node]) -> Option<String> {
        let this = self.written(receiver.span);
        let mut texts = vec![this];
        for argument in arguments {
            texts.push(self.written(argument.span));
        }
        let rewritten = match (name, &texts[1..], receiver.term.scalar_type()) {
            ("join", [part], Some(Scalar::Path)) => format!("{this} / {part}"),
            ("join", [part], Some(_)) => format!("path({this}) / {part}"),
            ("contains" | "contains_key", [part], _) => format!("{part} in {this}"),
            ("is_empty", [], _) => format!("len({this}) == 0"),
            ("is_some" | "is_ok" | "unwrap" | "clone" | "iter" | "as_str", [], _) => this.to_owned(),
            ("is_none" | "is_err", [], _) => format!("!{this}"),
            ("unwrap_or" | "or", [default], _) => format!("({this} ?? {default})"),
            ("unwrap_or_default", [], Some(Scalar::MaybeText)) => format!("({this} ?? '')"),
            ("to_uppercase" | "to_lowercase", [], _) => format!("{}({this})", &name[3..8]),
            ("to_string" | "display", [], _) => format!("f'{{{this}}}'"),
            ("map" | "flat_map", [function], scalar) => {
                let (item, body) = match &arguments[0].form {
                    Form::Function(closure)
                        if matches!(closure.parameters[..], [Pattern::Name | Pattern::Tuple(..)]) =>
                    {
                        (function.split('|').nth(1)?.trim(), self.written(closure.body.span).to_owned())
                    }
                    _ => ("item", format!("{function}(item)")),
                };
                match scalar {
                    Some(_) => format!("{this} ? {{ let {item} = {this}; {body} }}"),
                    None => format!("for {item} in {this} {{ {body} }}"),
                }
            }
            _ if Builtin::named(name).is_some() => format!("{name}({})", texts.join(", ")),
            _ => return None,
        };
        Some(format!("there are no methods: write `{}`", abridge(&rewritten)))
    }

    /// For `left ?? right` where `left` is never absent, since the `??` takes more than it was meant to.
    pub(super) fn default_hint(&self, left: Option<&Node>, right: &Node) -> String {
        let default = self.written(right.span);
        let may_be_absent = |node: &Node| {
            matches!(node.form, Form::Fact(Fact::Variable(_) | Fact::Tool(_)) | Form::Local(_) | Form::Postfix(..))
        };
        match left.map(|left| (&left.form, left.span)) {
            Some((Form::Chain(_, links), span)) => match links.last() {
                Some((Operator::Add | Operator::Divide, last)) if may_be_absent(last) => {
                    let (before, last) =
                        (self.written(Span { start: span.start, end: last.span.start }), self.written(last.span));
                    return format!(
                        "`??` is looser than `+` and `/`: write `{}`",
                        abridge(&format!("{before}({last} ?? {default})"))
                    );
                }
                _ => {}
            },
            Some((Form::Format(pieces), span)) => {
                if let Some(piece) = pieces.iter().find(|piece| may_be_absent(piece)) {
                    let rewritten = format!("{} ? {} : {default}", self.written(piece.span), self.written(span));
                    return format!("test what may be absent: write `{}`", abridge(&rewritten));
                }
            }
            _ => {}
        }
        "drop the `??`, which is for tools and environment variables".to_owned()
    }

    /// For `profile.opt_level >= 2`. The level may be `s` or `z`, on which `int` would fail.
    pub(super) fn opt_level_hint(comparison: Comparison, left: &Term, right: &Term) -> Option<String> {
        let (comparison, number) = match (left, right) {
            (Term::Atom(Atom::Fact(Fact::Property(Property::ProfileOptLevel))), other) => (comparison, other),
            (other, Term::Atom(Atom::Fact(Fact::Property(Property::ProfileOptLevel)))) => {
                (comparison.mirrored(), other)
            }
            _ => return None,
        };
        let number = number.value().filter(|_| matches!(number.ty(), Type::Scalar(Scalar::Int)))?;
        if comparison.is_equality() {
            return Some(format!("it is a string: write `profile.opt_level {} '{number}'`", comparison.symbol()));
        }
        let mut levels = Vec::new();
        for level in 0..4 {
            if comparison.holds(&Value::Int(level), number) {
                levels.push(Value::from(level.to_string()));
            }
        }
        Some(format!("it may also be 's' or 'z': write `profile.opt_level in {}`", Value::from(levels)))
    }

    /// Warns of `first_supported([['-mavx2', '-mfma'], ...])`, where the inner list is no group.
    pub(super) fn warn_of_groups(&mut self, arguments: &[Node]) {
        let [Node { form: Form::List(items), .. }] = arguments else { return };
        for item in items {
            let Form::List(group) = &item.form else { continue };
            let mut flags = Vec::new();
            for flag in group {
                flags.push(if let Form::Literal(Value::Text(flag, _)) = &flag.form { flag.as_str() } else { "-" });
            }
            if groups(&flags, Dialect::Gnu).len() > 1 {
                let mut choices = Vec::new();
                for item in items {
                    choices.push(format!("supports({0}) ? {0}", self.written(item.span)));
                }
                let message = "a list within a list is spliced in, so this can give one flag of the group";
                return self.notes.warn(
                    Lint::SplicedGroup,
                    item.span,
                    message,
                    &format!("write `{}`", choices.join(" : ")),
                );
            }
        }
    }
}
