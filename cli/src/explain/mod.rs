//! `explain`: which builds get what, worked out from the rules with no compiler run.

mod outline;
mod row;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use cc_expr_lang::Goal;

use crate::args::Explain;
use crate::output::{self, Failure};
use crate::rules::{Call, Records, Rules};
use crate::symbolic::{Assumed, Features, Plan};
use crate::tools::Target;
use row::Row;
use table::Line;

/// Independent rules multiply the rows of a decision table. Past this many, an outline reads better.
const MAX_ROWS: usize = 12;
const MAX_ROWS_FOR_A_RULE: usize = 3;

pub fn explain(options: &Explain) -> Result<(), Failure> {
    let target = options.target.as_deref().map(Target::new).transpose()?;
    let given = options.env.as_deref().map(|facts| crate::eval::given_env(facts, &[])).transpose()?;
    for rules in options.source.rules(Records::EachField)? {
        rules.print_warnings();
        rules.notes.iter().for_each(|note| output::note(note));
        let features = options.features.chosen(&rules)?.map_or(Features::Any, Features::Exactly);
        output::styled(&crate::stack::on_deep_stack(|| {
            let assumed = Assumed { target: target.as_ref(), features, given: given.clone(), ..Assumed::default() };
            Ok(explanation(&rules, &assumed))
        })?)?;
    }
    Ok(())
}

fn explanation(rules: &Rules, assumed: &Assumed<'_>) -> String {
    let mut lines = Vec::new();
    for call in &rules.calls {
        let plan = Plan::new(call);
        let outline = outline::lines(&plan, assumed);
        if call.title.is_empty() {
            if let Some(rows) = decision_table(&plan, assumed, outline.iter().filter(|line| line.starts_rule).count()) {
                return table::render(&Vec::from_iter(rows.iter().map(Line::of_row)));
            }
        } else {
            lines.push(Line::heading(heading(call, rules)));
        }
        lines.extend(outline);
    }
    table::render(&lines)
}

/// A row for each class of builds that gets something else, if they are few.
fn decision_table(plan: &Plan<'_>, assumed: &Assumed<'_>, rules: usize) -> Option<Vec<Row>> {
    let most = if rules > 1 { MAX_ROWS.min(MAX_ROWS_FOR_A_RULE * rules) } else { MAX_ROWS };
    let rows = (plan.call.program.goal == Goal::Flags).then(|| tree::rows(plan, assumed, 16 * MAX_ROWS))??;
    (rows.len() <= most).then_some(rows)
}

fn heading(call: &Call, rules: &Rules) -> String {
    let package = rules.package.as_ref().map_or(String::new(), |package| format!("{}, ", package.name));
    let names = Vec::from_iter(call.inputs.iter().map(|input| input.name.as_str())).join(", ");
    format!("{package}{}{}", call.title, if names.is_empty() { names } else { format!(" (from Rust: {names})") })
}
