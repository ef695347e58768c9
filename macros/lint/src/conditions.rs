//! `unreachable` and `absent_tool`: walks the plan with the builds that can get to each part.

use std::rc::Rc;

use super::builds::Builds;
use super::findings::Findings;
use super::region::Subject;
use cc_expr_lang::facts::{Fact, Query, Tool};
use cc_expr_lang::ops::Op;
use cc_expr_lang::plan::{Atom, Branch, Comparison, Expr, Step};
use cc_expr_lang::Lint;
use cc_expr_lang::{Names, Program, Span, Value};

/// How many variables one condition is followed through. They may be defined in terms of one another without end.
const MAX_LOOKUPS: usize = 32;

/// `tool < version` or `tool <= version`, which is true when the tool is absent.
#[derive(Clone, Copy)]
struct Suspect {
    tool: Tool,
    span: Span,
}

pub(super) struct Walk<'a, 'f> {
    pub findings: &'a mut Findings<'f>,
    /// For each variable, what gives it its value, and its position should that give several.
    pub definitions: Vec<Option<(&'a Expr, usize)>>,
    /// The flags that any probe asks about.
    pub probed: Names,
    /// If they are wanted: where each known string or setting was written, with the builds that use it.
    pub uses: Option<Vec<(Span, Builds)>>,
    lookups_left: usize,
    /// The suspects met in the condition at hand.
    suspects: Vec<Suspect>,
    /// While set, this tool's suspects have this answer.
    forced: Option<(Tool, bool)>,
    /// Guilty suspects within the `let` at hand, and within each earlier one: its uses may yet be guarded.
    held: Option<Vec<Suspect>>,
    held_by: Vec<Vec<Suspect>>,
    /// By offset: whether some build takes the branch that starts here.
    reached: Vec<bool>,
    unreached: Vec<Span>,
}

impl<'a, 'f> Walk<'a, 'f> {
    /// Visits the whole plan.
    pub fn over(program: &'a Program, findings: &'a mut Findings<'f>, wants_uses: bool) -> Self {
        let mut reached = program.taken.clone();
        reached.resize(program.sources.end() + 1, false);
        let mut walk = Walk {
            findings,
            definitions: vec![None; program.variables],
            probed: Names::default(),
            uses: wants_uses.then(Vec::new),
            lookups_left: 0,
            suspects: Vec::new(),
            forced: None,
            held: None,
            held_by: vec![Vec::new(); program.variables],
            reached,
            unreached: Vec::new(),
        };
        walk.visit(&program.plan, &Builds::all());
        if program.plan.kind() == Some(cc_expr_lang::Scalar::Bool.one()) {
            walk.decide(&program.plan, &Builds::all());
        }
        walk
    }

    pub fn report_unreached(self) {
        // A loop or a function repeats its branches, and one round that takes a branch is enough.
        for span in &self.unreached {
            if !self.reached[span.start] {
                let help = "its condition contradicts itself or an earlier one, so reorder or remove it";
                self.findings.add(Lint::Unreachable, *span, "no toolchain takes this branch", help);
            }
        }
    }

    fn visit(&mut self, expr: &'a Expr, builds: &Builds) {
        match expr {
            Expr::Atom(Atom::Var(var)) => {
                for &suspect in &self.held_by[var.id].clone() {
                    if builds.surely_may_lack(suspect.tool) {
                        self.accuse(suspect);
                    }
                }
            }
            Expr::Block(steps, result) => {
                self.define(steps);
                let mut left = builds.clone();
                for step in steps {
                    self.visit_step(step, &left);
                    self.drop_failed(&step.value, &mut left);
                }
                self.visit(result, &left);
            }
            Expr::List(_, parts, _) => {
                let mut left = builds.clone();
                for part in parts {
                    self.visit(part, &left);
                    self.drop_failed(part, &mut left);
                }
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let mut undecided = builds.clone();
                for operand in operands {
                    self.visit(operand, &undecided);
                    let [when_false, when_true] = self.split_afresh(operand, &undecided);
                    undecided = if matches!(expr, Expr::All(_)) { when_true } else { when_false };
                }
            }
            Expr::If(arms, otherwise) => self.visit_arms(arms, otherwise, builds),
            Expr::Compare(comparison, operands, span) => {
                super::values::lint(*comparison, operands, *span, self.findings);
                self.visit(&operands[0], builds);
                self.visit(&operands[1], builds);
            }
            _ => {
                super::compiler_for_target::lint(expr, builds, self.findings);
                if let (Some(uses), Some(value)) = (&mut self.uses, expr.known()) {
                    for item in if let Value::List(items) = value { &items[..] } else { std::slice::from_ref(value) } {
                        if uses.len() < cc_expr_lang::limits::SOURCE_BYTES / 16 {
                            uses.push((item.span(), builds.clone()));
                        }
                    }
                }
                for flag in probed_flags(expr) {
                    self.probed.add(flag.as_text());
                }
                expr.for_each_part(&mut |part| self.visit(part, builds));
            }
        }
    }

    /// A rule such as `!gcc ? fail(...)` guards all that follow it.
    pub fn drop_failed(&mut self, rule: &'a Expr, builds: &mut Builds) {
        let Expr::If(arms, otherwise) = rule else { return };
        if !fails(otherwise) && !arms.iter().any(|(_, branch)| fails(branch)) {
            return;
        }
        let mut survivors = Builds::none();
        self.lookups_left = MAX_LOOKUPS;
        self.for_each_branch(arms, otherwise, builds, &mut |_, branch, taking| {
            if !fails(branch) {
                survivors.unite(taking, builds);
            }
        });
        // If every build fails, the rules that follow are no more wrong than they were.
        if !survivors.regions.is_empty() {
            *builds = survivors;
        }
    }

    fn for_each_branch(
        &mut self,
        arms: &'a [(Expr, Branch)],
        otherwise: &'a Branch,
        builds: &Builds,
        visit: &mut dyn FnMut(&mut Self, &'a Branch, Builds),
    ) {
        let mut left = builds.clone();
        for (condition, branch) in arms {
            let [rest, taking] = self.split(condition, &left);
            visit(self, branch, taking);
            left = rest;
        }
        visit(self, otherwise, left);
    }

    pub fn define(&mut self, steps: &'a [Step]) {
        for step in steps {
            for (position, var) in step.vars.iter().enumerate() {
                self.definitions[var.id] = Some((&step.value, position));
            }
        }
    }

    fn visit_step(&mut self, step: &'a Step, builds: &Builds) {
        if step.vars.is_empty() {
            return self.visit(&step.value, builds);
        }
        let outer = self.held.replace(Vec::new());
        self.visit(&step.value, builds);
        let held = std::mem::replace(&mut self.held, outer).unwrap_or_default();
        for var in &step.vars {
            self.held_by[var.id].clone_from(&held);
        }
    }

    fn visit_arms(&mut self, arms: &'a [(Expr, Branch)], otherwise: &'a Branch, builds: &Builds) {
        let mut left = builds.clone();
        // A function's branch is flagged only if no caller at all could reach it.
        let mut left_for_any_caller = arms[0].1.site.filter(|site| site.in_function).map(|_| Builds::all());
        for (condition, branch) in arms {
            self.visit(condition, &left);
            let [rest, taking] = self.decide(condition, &left);
            let mut taking_for_any_caller = None;
            if let Some(left) = &left_for_any_caller {
                let [rest, taking] = self.split_afresh(condition, left);
                (left_for_any_caller, taking_for_any_caller) = (Some(rest), Some(taking));
            }
            self.visit_branch(branch, &taking, taking_for_any_caller.as_ref());
            left = rest;
        }
        self.visit_branch(otherwise, &left, left_for_any_caller.as_ref());
    }

    fn visit_branch(&mut self, branch: &'a Branch, builds: &Builds, for_any_caller: Option<&Builds>) {
        match branch.site {
            Some(site) if for_any_caller.unwrap_or(builds).regions.is_empty() => self.unreached.push(site.span),
            Some(site) => self.reached[site.span.start] = true,
            None => {}
        }
        if !builds.regions.is_empty() {
            self.visit(&branch.value, builds);
        }
    }

    /// Splits `builds` by a branch's condition, and accuses each suspect whose truth for an absent tool decides it.
    fn decide(&mut self, condition: &'a Expr, builds: &Builds) -> [Builds; 2] {
        self.suspects.clear();
        let sides = self.split_afresh(condition, builds);
        let suspects = std::mem::take(&mut self.suspects);
        let mut verdicts = [None; cc_expr_lang::facts::TOOLS.len()];
        for suspect in &suspects {
            let verdict = &mut verdicts[suspect.tool as usize];
            if *verdict.get_or_insert_with(|| self.absence_decides(suspect.tool, condition, builds)) {
                self.accuse(*suspect);
            }
        }
        sides
    }

    fn absence_decides(&mut self, tool: Tool, condition: &'a Expr, builds: &Builds) -> bool {
        let [_, absent] = builds.split(&Subject::Fact(Fact::Tool(tool)), Comparison::Equal, &Value::Nil);
        self.forced = Some((tool, true));
        let as_it_is = self.split_afresh(condition, &absent);
        self.forced = Some((tool, false));
        let changes = [0, 1].iter().any(|&side| {
            let changed = &self.split_afresh(condition, &as_it_is[side])[1 - side];
            changed.is_exact && !changed.regions.is_empty()
        });
        self.forced = None;
        changes
    }

    fn accuse(&mut self, suspect: Suspect) {
        let Suspect { tool, span } = suspect;
        match &mut self.held {
            _ if self.findings.is_silenced(Lint::AbsentTool, span) => {}
            Some(held) if held.len() == MAX_LOOKUPS => {}
            Some(held) => held.push(suspect),
            None => {
                let role = if tool.is_linker() { "linker" } else { "compiler" };
                let message = format!("this is also true when the {role} is not `{tool}`");
                let help = format!("write `{tool} && {}`", cc_expr_lang::abridge(self.findings.sources.text(span)));
                self.findings.add(Lint::AbsentTool, span, &message, &help);
            }
        }
    }

    pub fn split_afresh(&mut self, condition: &'a Expr, builds: &Builds) -> [Builds; 2] {
        self.lookups_left = MAX_LOOKUPS;
        self.split(condition, builds)
    }

    /// The builds for which `condition` is false, and those for which it is true.
    fn split(&mut self, condition: &'a Expr, builds: &Builds) -> [Builds; 2] {
        match condition {
            _ if builds.regions.is_empty() => [Builds::none(), Builds::none()],
            // A constant here is a switch such as `let enabled = false`, and is there to be flipped.
            Expr::Atom(Atom::Known(..)) => [builds.vague(), builds.vague()],
            Expr::Atom(Atom::Var(var)) => match self.definitions[var.id] {
                Some(_) if self.lookups_left == 0 => [builds.vague(), builds.vague()],
                Some((definition, _)) if definition.kind().is_some() => {
                    self.lookups_left -= 1;
                    self.split(definition, builds)
                }
                _ => builds.split(&subject(condition), Comparison::Equal, &Value::Bool(true)),
            },
            Expr::Not(operand) => {
                let [when_false, when_true] = self.split(operand, builds);
                [when_true, when_false]
            }
            Expr::Block(steps, result) => {
                self.define(steps);
                self.split(result, builds)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let deciding = usize::from(matches!(condition, Expr::Any(_)));
                let mut sides = [builds.clone(), builds.clone()];
                sides[deciding] = Builds::none();
                for operand in operands {
                    let mut next = self.split(operand, &sides[1 - deciding]);
                    std::mem::swap(&mut sides[1 - deciding], &mut next[1 - deciding]);
                    sides[deciding].unite(std::mem::replace(&mut next[deciding], Builds::none()), builds);
                }
                sides
            }
            Expr::If(arms, otherwise) => {
                let mut sides = [Builds::none(), Builds::none()];
                self.for_each_branch(arms, otherwise, builds, &mut |walk, branch, taking| {
                    let [when_false, when_true] = walk.split(&branch.value, &taking);
                    sides[0].unite(when_false, builds);
                    sides[1].unite(when_true, builds);
                });
                sides
            }
            Expr::Compare(comparison, operands, span) => self.split_comparison(*comparison, operands, *span, builds),
            _ => builds.split(&subject(condition), Comparison::Equal, &Value::Bool(true)),
        }
    }

    fn split_comparison(
        &mut self,
        comparison: Comparison,
        operands: &[Expr; 2],
        span: Span,
        builds: &Builds,
    ) -> [Builds; 2] {
        let Some(value) = operands[1].known() else { return [builds.vague(), builds.vague()] };
        match (&operands[0], comparison) {
            (Expr::Atom(Atom::Fact(Fact::Tool(tool))), Comparison::Less | Comparison::AtMost) => match self.forced {
                Some((forced, true)) if forced == *tool => return [Builds::none(), builds.clone()],
                Some((forced, false)) if forced == *tool => return [builds.clone(), Builds::none()],
                None if builds.surely_may_lack(*tool) => self.suspects.push(Suspect { tool: *tool, span }),
                _ => {}
            },
            // These may hold a tool's version, and so guard it, in a way that regions do not follow.
            (left, _)
                if !matches!(left, Expr::Atom(Atom::Fact(_)))
                    && left.kind() != Some(cc_expr_lang::Scalar::Text.one()) =>
            {
                let [when_false, when_true] = builds.split(&subject(left), comparison, value);
                return [when_false.vague(), when_true.vague()];
            }
            _ => {}
        }
        builds.split(&subject(&operands[0]), comparison, value)
    }
}

fn fails(branch: &Branch) -> bool {
    matches!(&branch.value, Expr::Block(steps, _) if steps.iter().any(|step| matches!(step.value, Expr::Call(Op::Fail, ..))))
}

/// The flags that `expr` asks the compiler about, as far as they are known.
fn probed_flags(expr: &Expr) -> &[Value] {
    match expr {
        Expr::Ask(ask) if matches!(ask.query, Query::Supports | Query::Supported | Query::FirstSupported) => {
            ask.argument.known().map_or(&[], Value::as_list)
        }
        _ => &[],
    }
}

fn subject(expr: &Expr) -> Subject {
    Subject::Other(Rc::new(match expr {
        Expr::Atom(Atom::Fact(fact)) => return Subject::Fact(fact.clone()),
        Expr::Atom(Atom::Var(var)) => format!("variable {}", var.id),
        Expr::Ask(ask)
            if ask.query == Query::Feature && ask.argument.known().is_some_and(|name| name.as_text().len() < 256) =>
        {
            format!("feature {}", ask.argument.known().map_or("", Value::as_text))
        }
        // Any other condition is unrelated to the rest, so its node's address names it. A probe's flags are added, for
        // `Region::has_probed` to find.
        _ => {
            let (mut name, flags) = (format!("{expr:p}"), probed_flags(expr));
            for flag in &flags[..flags.len().min(64)] {
                name = name + " " + flag.as_text();
            }
            name
        }
    }))
}
