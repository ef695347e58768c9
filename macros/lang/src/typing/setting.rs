//! The calls that make settings, and what a probe sees of the rules before it.

use super::emit::Reach;
use super::term::{Arg, Term, BOOL, FLAGS, SETTINGS, TEXT};
use super::types::Type;
use super::Checker;
use crate::ops::Op;
use crate::plan::{Atom, Expr, Step};
use crate::setting::{Setting, Verb};
use crate::Lint;
use crate::{Goal, Names, Scalar, Span, Value};

/// What the checker keeps of a `cc_build!` so far.
#[derive(Default)]
pub struct Rules {
    /// For each block, list and loop that is being checked: how many blocks of the plan were open, and its rules so far.
    earlier: Vec<(usize, Vec<Term>)>,
    /// The probes that would have been in another language, had `cpp()` stood before them.
    pub probes: Vec<Span>,
    /// Every build gets `cpp()`.
    pub is_cpp: bool,
    pub has_settings: bool,
    /// The defines at hand are for a header with a template.
    pub is_in_template: bool,
    /// The `cfg`s of all branches, as settings that declare them.
    declarations: Vec<Value>,
    declared: Names,
}

impl Checker<'_> {
    pub(super) fn setting(&mut self, verb: Verb, arguments: &[Arg], span: Span) -> Term {
        let row = verb.row();
        let user = format!("`{}`", row.name);
        self.rules.has_settings = true;
        if arguments.len() < row.required || arguments.len() > row.parameters.len() {
            let wanted = if arguments.len() < row.required { row.required } else { row.parameters.len() };
            let lists = if row.parameters.is_empty() { "" } else { ", with several in one list" };
            let help = format!("write `{}({})`{lists}", row.name, row.parameters.join(", "));
            return self.wrong_count(&user, wanted, arguments.len(), span, &help);
        }
        let nothing = Term::known(Value::texts(&[]), FLAGS);
        let subjects = match arguments.first() {
            Some(first) if verb.is_switch() || verb == Verb::OptLevel => self.option_as_text(verb, first, &user),
            Some(first) => self.expect(first, FLAGS, &user),
            None => nothing.clone(),
        };
        let values = match arguments.get(1) {
            Some(flags) if verb == Verb::File => self.expect(flags, FLAGS, &user),
            Some(value) => {
                let text = self.value_as_text(verb, value);
                self.convert(text, &Type::of(FLAGS), value.span)
            }
            None => nothing,
        };
        if verb == Verb::Cfg {
            self.declare_cfg(arguments);
        }
        let is_one_line = |known: &Value| !known.to_texts().concat().contains('\n');
        let may_have_lines =
            verb == Verb::Define && self.rules.is_in_template && !values.value().is_some_and(is_one_line);
        let place = if verb == Verb::File || may_have_lines {
            self.report.sources.excerpt(span)
        } else {
            crate::Excerpt::default()
        };
        let head = Setting { verb, subjects: Vec::new(), values: Vec::new(), place };
        let term = self.call(Op::Setting, &[Term::scalar(head.into()), subjects, values], Scalar::Setting.one(), span);
        if term.value().is_some_and(|known| known.as_setting().is_cpp()) {
            self.note_cpp(span);
        }
        term
    }

    /// A switch takes what a condition may be, and a level is an int or a string.
    fn option_as_text(&mut self, verb: Verb, given: &Arg, user: &str) -> Term {
        let term = match given.term.scalar_type() {
            Some(Scalar::Version | Scalar::MaybeText) if verb.is_switch() => self.is_present(&given.term, given.span),
            _ if verb.is_switch() => self.expect(given, BOOL, user),
            Some(Scalar::Int) => given.term.clone(),
            _ => self.expect(given, TEXT, user),
        };
        let text = self.show(&Arg { term, span: given.span });
        self.convert(text, &Type::of(FLAGS), given.span)
    }

    /// C has no `true`, so for a define a bool is 1 or 0.
    fn value_as_text(&mut self, verb: Verb, value: &Arg) -> Term {
        if verb != Verb::Define || value.term.scalar_type() != Some(Scalar::Bool) {
            return self.show(value);
        }
        let mut choice = self.choice(value.span);
        self.arm(&mut choice, &mut |_| value.term.clone(), &mut |_| Term::scalar(Value::text("1")), None);
        self.otherwise(choice, &mut |_| Term::scalar(Value::text("0")), None)
    }

    fn declare_cfg(&mut self, arguments: &[Arg]) {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        self.possible_texts(&arguments[0].term.to_expr(FLAGS, Span::NOWHERE), &mut names, &mut 1000);
        if let Some(value) = arguments.get(1) {
            self.possible_texts(&value.term.to_expr(FLAGS, Span::NOWHERE), &mut values, &mut 1000);
        }
        for name in &names {
            let Some(name) = name else { continue };
            let mut setting = Setting::new(Verb::Cfg, &[name], &[]);
            for value in &values {
                // No value is empty here, so that stands for any.
                setting.values.push(value.clone().unwrap_or_default());
            }
            if setting.check().is_ok() && self.rules.declared.insert(&format!("{name}{:?}", setting.values)) {
                self.rules.declarations.push(Setting { verb: Verb::DeclareCfg, ..setting }.into());
            }
        }
    }

    /// The strings that `expr` chooses among, with `None` for one that is computed.
    fn possible_texts(&self, expr: &Expr, texts: &mut Vec<Option<String>>, looks_left: &mut usize) {
        *looks_left = looks_left.saturating_sub(1);
        match expr {
            _ if *looks_left == 0 => texts.push(None),
            Expr::Atom(Atom::Known(Value::List(items), _)) => {
                items.iter().for_each(|item| texts.push(item.as_maybe_text().map(str::to_owned)));
            }
            Expr::Atom(Atom::Known(value, _)) => texts.push(value.as_maybe_text().map(str::to_owned)),
            Expr::Atom(Atom::Var(var)) => match self.plan.definition(var.id) {
                Some(definition) => self.possible_texts(definition, texts, looks_left),
                None => texts.push(None),
            },
            Expr::If(arms, otherwise) => {
                for (_, branch) in arms {
                    self.possible_texts(&branch.value, texts, looks_left);
                }
                self.possible_texts(&otherwise.value, texts, looks_left);
            }
            Expr::List(_, parts, _) => parts.iter().for_each(|part| self.possible_texts(part, texts, looks_left)),
            _ => texts.push(None),
        }
    }

    fn note_cpp(&mut self, span: Span) {
        if self.plan.reach == Reach::Dead {
            return;
        }
        self.rules.is_cpp |= self.plan.reach == Reach::Certain;
        let setting = crate::abridge(self.report.sources.text(span));
        for &probe in &std::mem::take(&mut self.rules.probes) {
            let help = format!("move `{setting}` above it");
            self.notes.warn(
                Lint::EarlyProbe,
                probe,
                "this probe asks about C, but the build becomes C++ after it",
                &help,
            );
        }
    }

    /// Starts a run of rules. It ends with [`Self::end_rules`].
    pub(super) fn begin_rules(&mut self) {
        self.rules.earlier.push((self.plan.depth(), Vec::new()));
    }

    pub(super) fn end_rules(&mut self) {
        self.rules.earlier.pop();
    }

    /// Lets later probes see `rule`. Plain strings count only where `are_flags`: elsewhere they may be files.
    pub(super) fn note_rule(&mut self, rule: &Term, are_flags: bool) {
        let is_setting = matches!(rule.ty().item(), Type::Scalar(Scalar::Setting));
        let is_rule = is_setting || are_flags && matches!(rule.ty().item(), Type::Scalar(Scalar::Text));
        if is_rule && self.goal == Goal::Build {
            self.note_seen(rule.clone());
        }
    }

    pub(super) fn note_seen(&mut self, rule: Term) {
        if let Some((_, rules)) = self.rules.earlier.last_mut() {
            rules.push(rule);
        }
    }

    /// The settings of the rules before the probe at `span`; `None` if there are none.
    pub(super) fn earlier_rules(&mut self, span: Span) -> Option<Expr> {
        if self.plan.reach == Reach::Dead {
            return None;
        }
        let mut runs = Vec::new();
        for index in 0..self.rules.earlier.len() {
            let (depth, rules) = (self.rules.earlier[index].0, std::mem::take(&mut self.rules.earlier[index].1));
            if rules.is_empty() {
                continue;
            }
            let mut parts = Vec::new();
            for rule in &rules {
                parts.push(match rule.ty().is_settings() {
                    true => rule.to_expr(SETTINGS, span),
                    // Checked here, and not in a step of its own, which would stand in the innermost block.
                    false => {
                        let flags = Expr::List(Scalar::Text, vec![rule.to_expr(FLAGS, span)], span);
                        Expr::Call(Op::Flags, vec![flags], SETTINGS, span)
                    }
                });
            }
            // Joined in the block that they stand in, so that the next probe there adds only what is new.
            let var = self.plan.var(SETTINGS);
            let value = Expr::Call(Op::ForProbes, vec![Expr::List(Scalar::Setting, parts, span)], SETTINGS, span);
            self.plan.push_at(depth, Step { vars: vec![var], value });
            self.rules.earlier[index].1.push(Term::Atom(Atom::Var(var)));
            runs.push(Expr::Atom(Atom::Var(var)));
        }
        (!runs.is_empty()).then_some(Expr::List(Scalar::Setting, runs, span))
    }

    /// The result of a `cc_build!`: its settings, and the declarations of its `cfg`s.
    pub(super) fn whole_build(&mut self, result: Term, span: Span) -> Term {
        let settings = Arg { term: self.convert(result, &Type::of(SETTINGS), span), span };
        if self.rules.declarations.is_empty() {
            return settings.term;
        }
        let declarations = Term::known(std::mem::take(&mut self.rules.declarations).into(), SETTINGS);
        self.list(&[settings, Arg { term: declarations, span }], span)
    }
}
