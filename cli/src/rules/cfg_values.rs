//! Misspelt target values and features. For a macro call rustc warns of these, so here it is asked to.

use std::collections::BTreeSet;

use cargo_metadata::diagnostic::Diagnostic;
use cc_expr_detect::process::Scratch;
use cc_expr_lang::{suggest, CfgCheck};
use cc_expr_lang::{Lint, Warning};

use super::call::Call;
use crate::package::Package;
use crate::tools::rustc;

/// What other tools call some of Rust's values.
const ALIASES: [(&str, &str); 9] = [
    ("darwin", "macos"),
    ("osx", "macos"),
    ("win32", "windows"),
    ("amd64", "x86_64"),
    ("x64", "x86_64"),
    ("i686", "x86"),
    ("i386", "x86"),
    ("arm64", "aarch64"),
    ("armv7", "arm"),
];

pub fn lint(calls: &mut [Call], package: Option<&Package>) {
    let all = calls.iter().flat_map(|call| &call.program.cfg_checks).filter(|check| check.key != "feature");
    let asked = Vec::from_iter(BTreeSet::from_iter(all.map(|check| (check.key, check.value.clone()))));
    let unknown = if asked.is_empty() { Vec::new() } else { unknown_to_rustc(&asked).unwrap_or_default() };
    let complaint = |CfgCheck { key, value, .. }: &CfgCheck| {
        if *key == "feature" {
            let package = package.filter(|package| !package.features.contains_key(value))?;
            let help = suggest(value, &Vec::from_iter(package.features.keys().map(String::as_str)));
            return Some((
                format!("`{}` has no feature `{value}`", package.name),
                help.unwrap_or("add it to `[features]`".into()),
            ));
        }
        let (_, known) = unknown.iter().find(|(line, _)| asked[*line] == (*key, value.clone()))?;
        let known = Vec::from_iter(known.iter().map(String::as_str));
        let alias = ALIASES.iter().find(|(alias, _)| alias == value).map(|(_, own)| format!("Rust calls it `{own}`"));
        let help = alias
            .or_else(|| suggest(value, &known))
            .unwrap_or_else(|| "`rustc --print cfg --target ...` shows a target's".into());
        Some((format!("no target of Rust's has `{key}` = `{value}`"), help))
    };
    for Call { program, .. } in calls {
        for check in &program.cfg_checks {
            if let Some((message, help)) = complaint(check) {
                program.warnings.push(Warning::new(Lint::UnknownValue, check.span, &message, &help, &program.sources));
            }
        }
    }
}

/// The positions of the values that rustc warns of, each with those that it names in their place.
fn unknown_to_rustc(values: &[(&str, String)]) -> Option<Vec<(usize, Vec<String>)>> {
    let source =
        String::from_iter(values.iter().map(|(key, value)| format!("#[cfg({key} = {value:?})] const _: () = ();\n")));
    let scratch = Scratch::new().ok()?;
    let (file, folder) = (scratch.write("values.rs", source.as_bytes()).ok()?, scratch.folder().to_str()?);
    let options = ["--crate-type=lib", "--check-cfg=cfg()", "--error-format=json", "--emit=mir=-", "--out-dir", folder];
    let printed = rustc::run(&[&options[..], &[file.to_str()?]].concat()).ok()?.text;
    let messages = printed.lines().filter_map(|line| serde_json::from_str::<Diagnostic>(line).ok());
    let finding = |message: Diagnostic| {
        let line = message.spans.first()?.line_start.checked_sub(1).filter(|line| *line < values.len())?;
        let replacements =
            message.children.iter().filter_map(|child| child.spans.first()?.suggested_replacement.as_ref());
        let listed = message.children.first()?.message.split('`').skip(3).step_by(2);
        let known = replacements.map(|text| text.trim_matches('"')).chain(listed).map(str::to_owned).collect();
        (message.code.as_ref()?.code == "unexpected_cfgs").then_some((line, known))
    };
    Some(messages.filter_map(finding).collect())
}
