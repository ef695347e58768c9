//! The rules one after another, each with its condition. It grows with the rules, and not with their combinations.

use cc_expr_lang::ops::Op;
use cc_expr_lang::plan::{Atom, Branch, Expr};
use cc_expr_lang::setting::Verb;
use cc_expr_lang::{abridge, Goal, Value};

use super::table::Line;
use crate::symbolic::{is_mere_check, Assumed, Plan, Stop, Symbol, Walk};

/// A list that is doubled again and again has no end of parts. Past this many visits for each variable, they are not opened.
const VISITS_FOR_A_VARIABLE: usize = 20;
const MAX_DEPTH: usize = 1000;

/// What some builds get.
enum Entry {
    Word(String),
    /// The first branch whose condition holds. The last may have none.
    Choice(Vec<(Option<String>, Vec<Entry>)>),
}

pub fn lines(plan: &Plan<'_>, assumed: &Assumed<'_>) -> Vec<Line> {
    let program = &plan.call.program;
    let mut outline = Outline { plan, assumed, visits_left: 200 + VISITS_FOR_A_VARIABLE * program.variables, depth: 0 };
    let (mut entries, mut lines) = (Vec::new(), Vec::new());
    if program.goal == Goal::Condition {
        match outline.evaluate(&program.plan) {
            Ok(Symbol::Known(value)) => entries.push(Entry::Word(value.to_string())),
            Ok(open) => {
                entries.push(Entry::Choice(vec![(Some(open.written_bare()), vec![Entry::Word("true".to_owned())])]))
            }
            Err(word) => entries.push(Entry::Word(word)),
        }
    } else {
        outline.add(&program.plan, 0, &mut entries);
    }
    flatten(&entries, 0, &mut lines);
    if lines.is_empty() {
        lines.push(Line::new(0, "always", Vec::new(), true));
    }
    lines
}

struct Outline<'a> {
    plan: &'a Plan<'a>,
    assumed: &'a Assumed<'a>,
    visits_left: usize,
    depth: usize,
}

impl<'a> Outline<'a> {
    /// The value, or else the words for its failure.
    fn evaluate(&self, expr: &'a Expr) -> Result<Symbol, String> {
        let mut walk = Walk::new(self.plan, self.assumed, None);
        match walk.value(expr) {
            Ok(_) if matches!(expr, Expr::Warn(_)) => Err(walk.warnings.concat()),
            Ok(symbol) => Ok(symbol),
            Err(Stop::Error(error, _)) => {
                Err(format!("(error: {})", abridge(error.message().lines().next().unwrap_or_default())))
            }
            Err(_) => Err("(too large to show)".to_owned()),
        }
    }

    /// `position` says which value is wanted, should `expr` give several.
    fn add(&mut self, expr: &'a Expr, position: usize, entries: &mut Vec<Entry>) {
        self.depth += 1;
        match expr {
            Expr::Atom(Atom::Var(_)) if self.visits_left == 0 || self.depth > MAX_DEPTH => {
                entries.push(Entry::Word("...".to_owned()))
            }
            Expr::Atom(Atom::Var(var))
                if self.plan.definition(var.id).is_some_and(|(value, _)| !matches!(value, Expr::Fold(..))) =>
            {
                self.visits_left -= 1;
                self.plan
                    .definition(var.id)
                    .into_iter()
                    .for_each(|(value, position)| self.add(value, position, entries));
            }
            Expr::Block(steps, result) => {
                for step in steps.iter().filter(|step| step.vars.is_empty() && !is_mere_check(&step.value)) {
                    self.add(&step.value, 0, entries);
                }
                self.add(result, position, entries);
            }
            Expr::List(_, parts, _) => parts.iter().for_each(|part| self.add(part, 0, entries)),
            Expr::Several(parts) => parts.get(position).into_iter().for_each(|part| self.add(part, 0, entries)),
            Expr::Call(Op::Flag | Op::Flags, operands, ..) => self.add(&operands[0], 0, entries),
            Expr::Call(Op::ConfigHeader, operands, ..) => {
                let files = self.evaluate(&operands[1]).map_or_else(
                    |failure| failure,
                    |files| Vec::from_iter(files.items().iter().map(Symbol::written)).join(" from "),
                );
                let mut defines = Vec::new();
                self.add(&operands[2], 0, &mut defines);
                entries.push(Entry::Choice(vec![(Some(format!("in {files}")), defines)]));
            }
            Expr::If(arms, otherwise) => self.add_choice(arms, otherwise, position, entries),
            _ => match self.evaluate(expr) {
                Ok(value) => entries.extend(value.items().iter().filter_map(|item| self.word(item)).map(Entry::Word)),
                Err(word) => entries.push(Entry::Word(word)),
            },
        }
        self.depth -= 1;
    }

    fn add_choice(
        &mut self,
        arms: &'a [(Expr, Branch)],
        otherwise: &'a Branch,
        position: usize,
        entries: &mut Vec<Entry>,
    ) {
        let mut branches = Vec::new();
        for (condition, branch) in
            arms.iter().map(|(condition, branch)| (Some(condition), branch)).chain([(None, otherwise)])
        {
            let condition = match condition.map(|condition| self.evaluate(condition)) {
                Some(Ok(Symbol::Known(Value::Bool(false)))) => continue,
                Some(Ok(Symbol::Known(_))) | None => None,
                Some(Ok(open)) => Some(open.written_bare()),
                Some(Err(failure)) => Some(failure),
            };
            let (mut inner, is_last) = (Vec::new(), condition.is_none());
            self.add(&branch.value, position, &mut inner);
            branches.push((condition, inner));
            if is_last {
                break;
            }
        }
        while branches.last().is_some_and(|(_, inner)| inner.is_empty()) {
            branches.pop();
        }
        match &mut branches[..] {
            [] => {}
            [(None, certain)] => entries.append(certain),
            _ => entries.push(Entry::Choice(branches)),
        }
    }

    fn word(&self, item: &Symbol) -> Option<String> {
        let Some(Value::Setting(setting, _)) = item.known() else { return Some(item.as_word()) };
        let list = |texts: &[String]| Symbol::Known(Value::texts(texts)).written_bare();
        let arguments =
            [&setting.subjects, &setting.values].into_iter().filter(|texts| !texts.is_empty()).map(|texts| list(texts));
        match setting.verb {
            Verb::Flag => Some(item.as_word()),
            Verb::DeclareCfg => None,
            verb if verb.is_switch() || verb == Verb::ConfigHeader => {
                Some(setting.lines().iter().map(|line| line.trim_start()).collect())
            }
            verb if verb != Verb::Cpp && setting.subjects.is_empty() => None,
            verb => Some(format!("{}({})", verb.row().name, Vec::from_iter(arguments).join(", "))),
        }
    }
}

/// Adds a line for each run of words and for each branch. What a branch starts with stands on the branch's own line.
fn flatten(entries: &[Entry], depth: usize, lines: &mut Vec<Line>) {
    let mut is_in_run = depth > 0;
    for entry in entries {
        match (entry, lines.last_mut()) {
            (Entry::Word(word), Some(line)) if is_in_run => line.result.push(word.clone()),
            (Entry::Word(word), _) => {
                lines.push(Line::new(depth, "always", vec![word.clone()], depth == 0));
                is_in_run = true;
            }
            (Entry::Choice(branches), _) => {
                for (index, (condition, inner)) in branches.iter().enumerate() {
                    let when =
                        format!("{}{}", if index > 0 { "else " } else { "" }, condition.as_deref().unwrap_or_default());
                    let mut line = Line::new(depth, when.trim_end(), Vec::new(), depth == 0 && index == 0);
                    line.has_inner = matches!(inner.first(), Some(Entry::Choice(_)));
                    lines.push(line);
                    flatten(inner, depth + 1, lines);
                }
                is_in_run = false;
            }
        }
    }
}
