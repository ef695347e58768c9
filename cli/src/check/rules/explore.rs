//! Finds all that the rules can give on one platform, each with the builds that get it.
//!
//! Each rule is split only by its own conditions, so the work grows with the rules and not with their combinations.

use std::path::Path;

use cc_expr_core::compiler_args::{groups, read_one, Dialect, Role};
use cc_expr_detect::Language;
use cc_expr_lang::facts::{tool_row, Query};
use cc_expr_lang::ops::{macro_name, Op};
use cc_expr_lang::plan::{Atom, Branch, Expr};
use cc_expr_lang::setting::{Effect, Setting, Verb};
use cc_expr_lang::{Error, ErrorKind, Goal, Span, Value};
use cc_expr_lint::region::Region;
use cc_expr_lint::{awaits_value, written_flags};

use super::files::TemplateFile;
use crate::rules::Usage;
use crate::symbolic::{for_each_case, is_mere_check, Assumed, Plan, Stop, Symbol, Walk};

/// For one condition or one value.
const MAX_CASES: usize = 256;
/// The classes of builds that are followed into one branch.
const MAX_REGIONS: usize = 12;
/// For one platform, beside some for each node of the plan.
const MAX_VISITS: usize = 2000;
const MAX_DEPTH: usize = 1000;

pub enum Item {
    /// An option, with its value if that is a word of its own, and the language of the files if it is only for some.
    Flag(Vec<String>, Option<Language>),
    /// One that a probe asks about.
    ProbedFlag(Vec<String>),
    /// A flag whose text depends on what cannot be known here.
    ComputedFlag(String),
    /// One that every source gets, if the compiler takes it.
    LibraryFlag(String),
    /// What `link` is given.
    Library(String),
    Source(String),
    Folder(String),
    /// A file or a folder.
    Watched(String),
    /// A template of `config_header`, and a define that some build may give it.
    Template(TemplateFile, Option<String>),
    /// The build, or one of its files, is C++.
    Cpp,
    Failure(Error),
}

pub struct Occurrence {
    pub item: Item,
    pub span: Span,
    pub region: Region,
}

pub struct Exploration {
    pub occurrences: Vec<Occurrence>,
    /// Where there were more combinations than were tried.
    pub cut_short: Vec<Span>,
}

/// What the value at hand is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sink {
    Strings(Usage),
    /// The first argument of this setting.
    Subjects(Verb),
    /// The flags of some files.
    OwnFlags(Option<Language>),
    /// Flags that a probe chooses among.
    Probed {
        are_for_library: bool,
    },
    /// The defines of the header whose template is [`Explorer::template`].
    Defines,
    /// Only its errors matter. The variables in it have been looked at where they are defined.
    Errors,
}

pub fn explore(plan: &Plan<'_>, assumed: &Assumed<'_>) -> Exploration {
    let program = &plan.call.program;
    let dialect = assumed.compiler.map_or(Dialect::Gnu, |compiler| Dialect::of(tool_row(compiler).families[0]));
    let found = Exploration { occurrences: Vec::new(), cut_short: Vec::new() };
    let visits_left = MAX_VISITS + 20 * program.plan.size();
    let mut explorer = Explorer {
        plan,
        assumed,
        dialect,
        found,
        visits_left,
        depth: 0,
        place: program.sources.start(),
        template: None,
    };
    let sink = if program.goal == Goal::Condition { Sink::Errors } else { Sink::Strings(plan.call.usage) };
    explorer.visit(&program.plan, 0, &assumed.region(), sink);
    explorer.found
}

struct Explorer<'a> {
    plan: &'a Plan<'a>,
    assumed: &'a Assumed<'a>,
    dialect: Dialect,
    found: Exploration,
    visits_left: usize,
    depth: usize,
    /// The innermost branch or call, for what has no place of its own.
    place: Span,
    template: Option<TemplateFile>,
}

impl<'a> Explorer<'a> {
    /// `position` says which value is wanted, should `expr` give several.
    fn visit(&mut self, expr: &'a Expr, position: usize, region: &Region, sink: Sink) {
        if self.visits_left == 0 || self.depth == MAX_DEPTH {
            return self.found.cut_short.push(self.place);
        }
        let outer = self.place;
        (self.visits_left, self.depth) = (self.visits_left - 1, self.depth + 1);
        if let Expr::Call(.., span) | Expr::List(.., span) = expr {
            self.place = *span;
        }
        match expr {
            Expr::Atom(_) if sink == Sink::Errors => {}
            Expr::Atom(Atom::Var(var)) => match self.plan.definition(var.id) {
                Some((value, position)) if !matches!(value, Expr::Fold(..)) => {
                    self.visit(value, position, region, sink)
                }
                _ => self.evaluate(std::slice::from_ref(expr), region, sink),
            },
            Expr::Block(steps, result) => {
                // A value is computed where it stands, and may fail there even if its uses are guarded.
                for step in steps.iter().filter(|step| step.value.may_fail() && !is_mere_check(&step.value)) {
                    self.visit(&step.value, 0, region, Sink::Errors);
                }
                self.visit(result, position, region, sink);
            }
            Expr::List(_, parts, _) => {
                for run in parts.chunk_by(|part, _| awaits_value(part)) {
                    match run {
                        [only] => self.visit(only, 0, region, sink),
                        _ => self.evaluate(run, region, sink),
                    }
                }
            }
            Expr::Several(parts) => {
                let wanted = parts.iter().enumerate().filter(|(index, _)| *index == position || sink == Sink::Errors);
                wanted.for_each(|(_, part)| self.visit(part, 0, region, sink));
            }
            Expr::If(arms, otherwise) => self.branches(arms, otherwise, position, region, sink),
            Expr::Call(Op::Flag | Op::Flags, operands, ..) => self.visit(&operands[0], 0, region, sink),
            Expr::Call(Op::ConfigHeader, operands, ..) if sink != Sink::Errors => {
                for (region, files) in self.cases(&operands[1..2], region) {
                    let part = |index: usize| files.get(index).and_then(text_of).map(|(text, _)| text.to_owned());
                    self.template = part(1).map(|path| TemplateFile { path, kind: part(2) });
                    self.note_define(None, self.place, &region);
                    self.visit(&operands[2], 0, &region, Sink::Defines);
                }
            }
            Expr::Call(Op::ConfigHeader | Op::Defines, ..) if sink != Sink::Defines => {
                expr.for_each_part(&mut |part| self.visit(part, 0, region, Sink::Errors))
            }
            Expr::Call(Op::Defines, operands, ..) => {
                let prefix = operands[2].known().map(Value::as_text);
                prefix.into_iter().for_each(|prefix| self.candidates(&operands[0], prefix, region));
            }
            Expr::Call(Op::Setting, operands, ..) => {
                let verb = operands[0].known().map_or(Verb::Flag, |head| head.as_setting().verb);
                let keeps_sink = matches!(sink, Sink::Errors | Sink::Defines);
                self.visit(&operands[1], 0, region, if keeps_sink { sink } else { Sink::Subjects(verb) });
                let language = operands[1].known().and_then(|files| language_of(&files.to_texts()));
                let is_file = verb == Verb::File && sink != Sink::Errors;
                self.visit(&operands[2], 0, region, if is_file { Sink::OwnFlags(language) } else { Sink::Errors });
            }
            // What a probe keeps, the compiler takes.
            Expr::Ask(ask) if ask.query.is_probe() => {
                let gives_flags = matches!(ask.query, Query::Supported | Query::FirstSupported);
                let are_for_library = gives_flags && matches!(sink, Sink::Strings(Usage::Flags));
                self.visit(
                    &ask.argument,
                    0,
                    region,
                    if gives_flags { Sink::Probed { are_for_library } } else { Sink::Errors },
                )
            }
            _ => self.evaluate(std::slice::from_ref(expr), region, sink),
        }
        (self.place, self.depth) = (outer, self.depth - 1);
    }

    fn branches(
        &mut self,
        arms: &'a [(Expr, Branch)],
        otherwise: &'a Branch,
        position: usize,
        region: &Region,
        sink: Sink,
    ) {
        let mut left = vec![region.clone()];
        for (condition, branch) in
            arms.iter().map(|(condition, branch)| (Some(condition), branch)).chain([(None, otherwise)])
        {
            self.place = branch.site.map_or(self.place, |site| site.span);
            let mut sides = [Vec::new(), Vec::new()];
            for region in left {
                match condition {
                    Some(condition) => {
                        let cases = self.cases(std::slice::from_ref(condition), &region);
                        for (region, answer) in cases {
                            sides[usize::from(answer.iter().any(|answer| answer.known() == Some(&true.into())))]
                                .push(region);
                        }
                    }
                    None => sides[1].push(region),
                }
            }
            for side in sides.iter_mut().filter(|side| side.len() > MAX_REGIONS) {
                self.found.cut_short.push(self.place);
                // The builds with the fewest conditions are the likeliest.
                side.sort_by_key(|region| region.values.len());
                side.truncate(MAX_REGIONS);
            }
            let [rest, taking] = sides;
            self.plan.meet(branch, !taking.is_empty());
            taking.iter().for_each(|region| self.visit(&branch.value, position, region, sink));
            left = rest;
        }
    }

    /// The items of `parts` for each class of builds in `region`. Those in which they fail are noted, and left out.
    fn cases(&mut self, parts: &'a [Expr], region: &Region) -> Vec<(Region, Vec<Symbol>)> {
        let (plan, assumed, mut cases) = (self.plan, self.assumed, Vec::new());
        let evaluate = |region: &Region| {
            let mut walk = Walk::new(plan, assumed, Some(region));
            Ok::<_, Stop>(
                parts.iter().map(|part| Ok(walk.value(part)?.items())).collect::<Result<Vec<_>, Stop>>()?.concat(),
            )
        };
        let occurrences = &mut self.found.occurrences;
        let is_complete = for_each_case(
            region,
            MAX_CASES.min(self.visits_left + 1),
            &evaluate,
            &mut |region, outcome| match outcome {
                Ok(items) => cases.push((region, items)),
                Err((error, span)) => occurrences.push(Occurrence { item: Item::Failure(error), span, region }),
            },
        );
        self.visits_left = self.visits_left.saturating_sub(cases.len());
        if !is_complete {
            self.found.cut_short.push(self.place);
        }
        cases
    }

    fn evaluate(&mut self, parts: &'a [Expr], region: &Region, sink: Sink) {
        for (region, items) in self.cases(parts, region) {
            let mut sorted = Vec::new();
            match sink {
                Sink::Errors => {}
                Sink::Strings(usage) => self.sort_out(&items, usage, None, &mut sorted),
                Sink::OwnFlags(language) => self.sort_out(&items, Usage::Flags, language, &mut sorted),
                Sink::Probed { .. } => {
                    self.sort_out(&items, Usage::Flags, None, &mut sorted);
                    let probed = |(item, span)| {
                        if let Item::Flag(flag, _) = item {
                            Some((Item::ProbedFlag(flag), span))
                        } else {
                            None
                        }
                    };
                    sorted = sorted.into_iter().filter_map(probed).collect();
                }
                Sink::Defines => {
                    for value in items.iter().filter_map(Symbol::known) {
                        let names = if let Value::Setting(setting, _) = value { &setting.subjects[..] } else { &[] };
                        for name in names.iter().map(String::as_str).chain(value.as_maybe_text()) {
                            self.note_define(Some(name), value.span(), &region);
                        }
                    }
                }
                Sink::Subjects(verb) => {
                    for (text, span) in items.iter().filter_map(text_of) {
                        self.subject(verb, text, span, &mut sorted);
                    }
                }
            }
            if matches!(sink, Sink::Strings(Usage::Flags) | Sink::Probed { are_for_library: true }) {
                let flags = items.iter().filter_map(text_of).filter(|(text, _)| text.starts_with(['-', '/']));
                sorted.extend(flags.map(|(text, span)| (Item::LibraryFlag(text.to_owned()), span)));
            }
            for (item, span) in sorted {
                let span = if span == Span::NOWHERE { self.place } else { span };
                self.found.occurrences.push(Occurrence { item, span, region: region.clone() });
            }
        }
    }

    fn note_define(&mut self, name: Option<&str>, span: Span, region: &Region) {
        let Some(template) = self.template.clone() else { return };
        let name = name.map(|name| name.split(['(', '=']).next().unwrap_or(name).to_owned());
        let span = if span == Span::NOWHERE { self.place } else { span };
        self.found.occurrences.push(Occurrence { item: Item::Template(template, name), span, region: region.clone() });
    }

    /// The defines that `have` or `sizes` would give if every check said yes. A misspelt name is never found, so no
    /// build would show that the template lacks it.
    fn candidates(&mut self, names: &'a Expr, prefix: &str, region: &Region) {
        for (region, mut items) in self.cases(std::slice::from_ref(names), region) {
            while let Some(item) = items.pop() {
                match text_of(&item) {
                    Some((name, span)) => self.note_define(Some(&macro_name(prefix, name)), span, &region),
                    None => {
                        let probe = item.subject().and_then(|list| self.plan.probe(list));
                        let lists = probe.filter(|(query, _)| query.is_configure() && query.row().result.is_list);
                        items.extend(lists.into_iter().flat_map(|(_, among)| among));
                    }
                }
            }
        }
    }

    fn sort_out(&self, items: &[Symbol], usage: Usage, language: Option<Language>, sorted: &mut Vec<(Item, Span)>) {
        let sources = &self.plan.call.program.sources;
        let mut words = Vec::new();
        for item in items {
            match (item, text_of(item)) {
                (Symbol::Known(Value::Setting(header, span)), None) if header.verb == Verb::ConfigHeader => {
                    let Effect::ConfigHeader(header) = header.effect() else { continue };
                    let names = header.defines.iter().map(|(name, _)| name.split('(').next().map(str::to_owned));
                    for name in names.chain([None]) {
                        let file = header
                            .template
                            .map(|path| TemplateFile { path: path.to_owned(), kind: header.kind.map(str::to_owned) });
                        sorted.extend(file.map(|file| (Item::Template(file, name), *span)));
                    }
                }
                (Symbol::Known(value @ Value::Setting(setting, span)), None) => {
                    let span = *span;
                    sorted.extend((setting.verb == Verb::Cpp).then_some((Item::Cpp, span)));
                    setting.subjects.iter().for_each(|subject| {
                        self.subject(setting.verb, subject, sources.narrowed(span, subject), sorted)
                    });
                    let value = value.clone().placed(if span == Span::NOWHERE { self.place } else { span });
                    let flags = written_flags(&value, false, sources);
                    words.extend(flags.iter().map(|flag| Word {
                        text: flag.text.to_owned(),
                        span: flag.span,
                        is_known: true,
                        language: language_of(&setting.subjects).filter(|_| setting.verb == Verb::File),
                    }));
                }
                (_, Some((text, span))) => words.push(Word { text: text.to_owned(), span, is_known: true, language }),
                _ => words.push(Word { text: item.shown(), span: Span::NOWHERE, is_known: false, language }),
            }
        }
        for group in groups(&Vec::from_iter(words.iter().map(|word| word.text.as_str())), self.dialect) {
            let option = &words[group];
            sorted.extend(self.option(option, usage).map(|item| (item, option[0].span)));
        }
    }

    /// What there is to check of one string, or of an option with its value.
    fn option(&self, option: &[Word], usage: Usage) -> Option<Item> {
        let is_known = option.iter().all(|word| word.is_known);
        let mut words = Vec::from_iter(option.iter().map(|word| word.text.clone()));
        let argument = cc_expr_core::compiler_args::read(&Vec::from_iter(words.iter().map(Into::into)), self.dialect)
            .swap_remove(0);
        // `/W4` is an option to `cl`, and a missing file to the others.
        let is_option = read_one(&words[0], Dialect::Cl).role != Role::Input;
        Some(match (usage, argument.role) {
            (Usage::Other, _) | (_, Role::Define) => return None,
            (Usage::Flags | Usage::Unknown, Role::Include) if is_known && !argument.is_passed_on() => Item::Folder(
                argument
                    .value()
                    .filter(|_| matches!(argument.name, "-I" | "-isystem" | "-iquote" | "-imsvc"))?
                    .to_owned(),
            ),
            (Usage::Flags | Usage::Unknown, role) if is_option && is_known && role != Role::Include => {
                Item::Flag(words, option[0].language)
            }
            (Usage::Flags | Usage::Unknown, role) if is_option && role != Role::Include => {
                Item::ComputedFlag(words.join(" "))
            }
            _ if !is_known => return None,
            _ if self.plan.call.program.goal == Goal::Build && Language::of_file(Path::new(&words[0])).is_some() => {
                let error = Error::new(ErrorKind::Value, &format!("`{}` stands as a flag", words[0]));
                Item::Failure(error.help(&format!("write `file({})`", Value::text(&words[0]))))
            }
            (Usage::Folders, _) => Item::Folder(words.swap_remove(0)),
            _ if usage == Usage::Sources || Language::of_file(Path::new(&words[0])).is_some() => {
                Item::Source(words.swap_remove(0))
            }
            _ => return None,
        })
    }

    fn subject(&self, verb: Verb, text: &str, span: Span, sorted: &mut Vec<(Item, Span)>) {
        let setting = Setting::new(verb, &[text], &[]);
        let is_cpp_file = verb == Verb::File
            && matches!(Language::of_file(Path::new(text)), Some(Language::Cpp | Language::ObjectiveCpp));
        sorted.extend((setting.is_cpp() || is_cpp_file).then_some((Item::Cpp, span)));
        let item = match (verb, setting.check()) {
            (_, Err(error)) => Item::Failure(error),
            (Verb::File, _) => Item::Source(text.to_owned()),
            (Verb::Watch, _) => Item::Watched(text.to_owned()),
            (Verb::Include, _) => Item::Folder(text.to_owned()),
            (Verb::Link, _) => Item::Library(text.to_owned()),
            (Verb::Std, _) => {
                Item::Flag(vec![format!("-std{}{text}", if self.dialect == Dialect::Cl { ':' } else { '=' })], None)
            }
            _ => return,
        };
        sorted.push((item, span));
    }
}

/// The one that all of `files` have.
fn language_of(files: &[String]) -> Option<Language> {
    let mut languages = files.iter().map(|file| Language::of_file(Path::new(file)));
    languages.next()?.filter(|first| languages.all(|other| other == Some(*first)))
}

fn text_of(item: &Symbol) -> Option<(&str, Span)> {
    let value = item.known()?;
    Some((value.as_word()?, value.span()))
}

/// A string that a rule gives.
struct Word {
    text: String,
    span: Span,
    /// If not, it depends on what cannot be seen from here, and `text` only describes it.
    is_known: bool,
    /// That of the files, if it is a flag of their own.
    language: Option<Language>,
}
