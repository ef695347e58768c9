//! Splits all builds by a rule's questions, and drops the questions whose answers change nothing.

use cc_expr_lang::facts::Fact;
use cc_expr_lang::Scalar;
use cc_expr_lint::region::{Region, Subject};

use super::row::{self, Row};
use crate::symbolic::{Assumed, Plan, Question, Stop, Symbol, Walk};

#[derive(PartialEq)]
enum Tree {
    Result(Vec<String>),
    Split(Question, Vec<(Answer, Tree)>),
}

/// Whether the comparison holds, and whether the tool that it is about is present.
type Answer = (bool, bool);

fn parts(region: &Region, Question(subject, comparison, value): &Question) -> Vec<(Answer, Region)> {
    let has_tool = |part: &Region| matches!(subject, Subject::Fact(Fact::Tool(tool)) if part.may_have(*tool));
    region
        .split(subject, *comparison, value)
        .into_iter()
        .map(|(part, holds)| ((holds, has_tool(&part)), part))
        .collect()
}

/// `None` if the rule has more than `max_cases`.
pub fn rows(plan: &Plan<'_>, assumed: &Assumed<'_>, mut max_cases: usize) -> Option<Vec<Row>> {
    let tree = grow(plan, assumed, &Region::everything(), &mut max_cases)?;
    let (mut leaves, mut subjects) = (Vec::new(), Vec::new());
    collect(&tree, Region::everything(), &mut leaves, &mut subjects);
    Some(row::rows(&leaves, &subjects))
}

/// The result, for every build in `region`.
fn words(plan: &Plan<'_>, assumed: &Assumed<'_>, region: &Region) -> Result<Vec<String>, Stop> {
    let (mut walk, expr) = (Walk::new(plan, assumed, Some(region)), &plan.call.program.plan);
    let result = walk.value(expr)?;
    let flags = if expr.kind().is_some_and(|kind| kind.scalar == Scalar::Text) { result.items() } else { Vec::new() };
    Ok(flags.iter().map(Symbol::as_word).chain(walk.warnings).collect())
}

fn grow(plan: &Plan<'_>, assumed: &Assumed<'_>, region: &Region, cases_left: &mut usize) -> Option<Tree> {
    *cases_left = cases_left.checked_sub(1)?;
    let question = match words(plan, assumed, region) {
        Ok(words) => return Some(Tree::Result(words)),
        Err(Stop::Error(error, _)) => {
            let error = error.message();
            return Some(Tree::Result(vec![format!("(error: {})", cc_expr_lang::abridge(error.lines().next()?))]));
        }
        Err(Stop::TooLarge) => return None,
        Err(Stop::Ask(question)) => question,
    };
    let mut children = Vec::new();
    for (answer, part) in parts(region, &question) {
        children.push((answer, grow(plan, assumed, &part, cases_left)?));
    }
    if children.windows(2).all(|pair| pair[0].1 == pair[1].1) {
        return Some(children.pop()?.1);
    }
    Some(Tree::Split(question, children))
}

fn collect<'t>(tree: &'t Tree, region: Region, leaves: &mut Vec<(Region, &'t [String])>, subjects: &mut Vec<Subject>) {
    match tree {
        Tree::Result(words) => leaves.push((region, words)),
        Tree::Split(question, children) => {
            if !subjects.contains(&question.0) {
                subjects.push(question.0.clone());
            }
            for (answer, part) in parts(&region, question) {
                if let Some((_, child)) = children.iter().find(|(its_answer, _)| *its_answer == answer) {
                    collect(child, part, leaves, subjects);
                }
            }
        }
    }
}
