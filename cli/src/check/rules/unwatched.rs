//! The `glob` and `exists` whose answers Cargo cannot watch, since it would have to watch its own target folder.

use std::path::Path;

use cc_expr_lang::facts::Query;
use cc_expr_lang::plan::{Ask, Expr};
use cc_expr_lang::Lint;

use crate::package::Package;
use crate::report::finding::{Finding, Kind, Level};
use crate::report::Report;
use crate::rules::{Call, Rules};

pub fn warn(rules: &Rules, report: &mut Report) {
    let Some(package) = &rules.package else { return };
    for call in &rules.calls {
        visit(&call.program.plan, call, package, report);
    }
}

fn visit(expr: &Expr, call: &Call, package: &Package, report: &mut Report) {
    expr.for_each_part(&mut |part| visit(part, call, package, report));
    let Expr::Ask(ask) = expr else { return };
    let is_allowed =
        call.program.notes.allowed.iter().any(|(lint, rule)| *lint == Lint::Unwatched && rule.contains(ask.span));
    if !is_allowed
        && folder_to_watch(ask, package)
            .is_some_and(|folder| package.target_folder.starts_with(package.folder.join(folder)))
    {
        let message =
            "a new file will not make Cargo run the script again: this looks in the folder that holds `target`";
        let help = "move the files into a folder of their own, or name each one";
        let kind = Kind::Lint(Lint::Unwatched.name());
        report.entry(Finding::new(Level::Warning, kind, message.to_owned(), help.to_owned(), call, ask.span));
    }
}

/// The folder in which a new file would change the answer.
fn folder_to_watch<'a>(ask: &'a Ask, package: &Package) -> Option<&'a Path> {
    let path = matches!(ask.query, Query::Glob | Query::Exists).then(|| ask.argument.known())??.as_text();
    let is_fixed = |place: &&Path| !place.to_string_lossy().contains('*') && package.folder.join(place).exists();
    Path::new(path).ancestors().find(is_fixed).filter(|nearest| *nearest != Path::new(path))
}
