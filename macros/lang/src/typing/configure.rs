//! The configure checks, and the settings that make a header of their answers.

use super::term::{Arg, Term, FLAGS, SETTINGS, TEXT};
use super::types::Type;
use super::{Checker, Role};
use crate::facts::{subjects, Query};
use crate::ops::Op;
use crate::plan::Expr;
use crate::setting::{Setting, Verb};
use crate::syntax::{Builtin, Node};
use crate::{Scalar, Span, Value};

impl Checker<'_> {
    pub(super) fn configure(&mut self, builtin: Builtin, arguments: &[Arg], span: Span) -> Term {
        let (name, parameters) = builtin.signature();
        let (user, required) = (format!("`{name}`"), if matches!(builtin, Builtin::Setting(_)) { 2 } else { 1 });
        if arguments.len() < required || arguments.len() > parameters.len() {
            let usual = Vec::from_iter(parameters.iter().copied().filter(|name| !matches!(*name, "rules" | "kind")));
            let help = format!("write `{name}({})`, with several in one list", usual.join(", "));
            return self.wrong_count(
                &user,
                arguments.len().clamp(required, parameters.len()),
                arguments.len(),
                span,
                &help,
            );
        }
        let own_rules = arguments.last().filter(|_| parameters[arguments.len() - 1] == "rules");
        self.begin_rules();
        if let Some(rules) = own_rules {
            self.note_own_rules(rules, &user);
        }
        let result =
            self.configure_call(builtin, &arguments[..arguments.len() - usize::from(own_rules.is_some())], &user, span);
        self.end_rules();
        result
    }

    /// Lets one check see flags and settings that the build does not get.
    fn note_own_rules(&mut self, rules: &Arg, user: &str) {
        if !matches!(rules.term.ty().item(), Type::Never | Type::Scalar(Scalar::Setting | Scalar::Text)) {
            let message = format!("{user} takes flags and settings last, but this is {}", rules.term.ty().describe());
            self.mistake(rules.span, &message, "write a list such as `[define('_GNU_SOURCE'), link('m')]`");
            return;
        }
        let settings = self.convert(rules.term.clone(), &Type::of(SETTINGS), rules.span);
        self.note_seen(Term::scalar(Setting::new(Verb::WithinHeader, &[], &[]).into()));
        self.note_seen(settings);
    }

    /// The arguments of `config_header`. Its defines come last, so that the checks among them know the template.
    pub(super) fn header_arguments(&mut self, nodes: &[Node]) -> Vec<Arg> {
        if nodes.len() < 2 {
            return self.args(nodes, Role::Value);
        }
        let mut arguments = self.args(&nodes[..1], Role::Value);
        arguments.append(&mut self.args(&nodes[2..], Role::Value));
        self.begin_rules();
        let is_text = |file: &Arg| matches!(file.term.scalar_type(), Some(Scalar::Text | Scalar::Path));
        if arguments.len() > 1 && arguments.iter().all(is_text) {
            let span = arguments[1].span;
            let files = arguments.iter().map(|file| self.expect(file, TEXT, "`config_header`")).collect();
            let files = self.list_of(&Type::of(TEXT), files, span);
            let head = Term::scalar(Setting::new(Verb::WithinHeader, &[], &[]).into());
            let operands = [head, files, Term::known(Value::texts(&[]), FLAGS)];
            let start = self.call(Op::Setting, &operands, Scalar::Setting.one(), span);
            self.note_seen(start);
        }
        let outer = std::mem::replace(&mut self.rules.is_in_template, arguments.len() > 1);
        arguments.splice(1..1, self.args(&nodes[1..2], Role::Value));
        self.rules.is_in_template = outer;
        self.end_rules();
        arguments
    }

    fn configure_call(&mut self, builtin: Builtin, arguments: &[Arg], user: &str, span: Span) -> Term {
        match builtin {
            Builtin::Query(Query::Sizes) => {
                let types = Arg { term: self.expect(&arguments[0], FLAGS, user), span: arguments[0].span };
                let sizes = self.configure_check(Query::Sizes, &types, arguments.get(1), user, span);
                self.defines([types.term, sizes], arguments.get(2), "SIZEOF_", span)
            }
            Builtin::Query(query) => self.configure_check(query, &arguments[0], arguments.get(1), user, span),
            Builtin::Have => {
                let names = self.expect(&arguments[0], FLAGS, user);
                self.defines(
                    [names, Term::known(Value::texts(&[]), Scalar::Int.list())],
                    arguments.get(1),
                    "HAVE_",
                    span,
                )
            }
            _ => self.config_header(arguments, span),
        }
    }

    fn configure_check(&mut self, query: Query, subject: &Arg, headers: Option<&Arg>, user: &str, span: Span) -> Term {
        let subject = Arg { term: self.expect(subject, query.row().argument, user), span: subject.span };
        let headers = match headers {
            Some(headers) => Arg { term: self.expect(headers, FLAGS, user), span: headers.span },
            None => Arg { term: Term::known(Value::texts(&[]), FLAGS), span },
        };
        if !self.are_subjects(query, &subject) || !self.are_subjects(Query::FoundHeaders, &headers) {
            return Term::Never;
        }
        let headers: Expr = headers.term.to_expr(FLAGS, headers.span);
        self.ask(query, &subject, Some(headers), user, span)
    }

    /// A name that is known now is refused now, whichever builds would ask about it.
    fn are_subjects(&mut self, query: Query, texts: &Arg) -> bool {
        let items = if texts.term.is_list() { self.parts(&texts.term, texts.span) } else { None };
        for item in items.unwrap_or_else(|| vec![texts.term.clone()]) {
            let Some(Value::Text(text, written)) = item.value() else { continue };
            if let Err(error) = subjects::check(query, text) {
                self.error(if *written == Span::NOWHERE { texts.span } else { *written }, error);
                return false;
            }
        }
        !texts.term.is_never()
    }

    fn defines(&mut self, [names, numbers]: [Term; 2], prefix: Option<&Arg>, usual: &str, span: Span) -> Term {
        self.rules.has_settings = true;
        let prefix = prefix.map_or(Term::scalar(Value::text(usual)), |prefix| self.expect(prefix, TEXT, "a prefix"));
        self.call(Op::Defines, &[names, numbers, prefix], SETTINGS, span)
    }

    fn config_header(&mut self, arguments: &[Arg], span: Span) -> Term {
        self.rules.has_settings = true;
        let mut files = vec![self.expect(&arguments[0], TEXT, "`config_header`")];
        files.extend(arguments[2..].iter().map(|template| self.expect(template, TEXT, "`config_header`")));
        let (files, defines) = (self.list_of(&Type::of(TEXT), files, span), &arguments[1]);
        if !matches!(defines.term.ty().item(), Type::Never | Type::Scalar(Scalar::Setting)) {
            let message = format!("`config_header` takes defines, but this is {}", defines.term.ty().describe());
            return self.mistake(
                defines.span,
                &message,
                "write `have(names)`, `sizes(types)` or `define(name, value)`",
            );
        }
        let defines = self.convert(defines.term.clone(), &Type::of(SETTINGS), defines.span);
        let head = Setting { place: self.report.sources.excerpt(span), ..Setting::new(Verb::ConfigHeader, &[], &[]) };
        self.call(Op::ConfigHeader, &[Term::scalar(head.into()), files, defines], Scalar::Setting.one(), span)
    }
}
