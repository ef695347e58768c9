//! Misspelt target values and features. For a macro call rustc warns of these, so here it is asked to.

use std::collections::BTreeSet;

use cc_expr_detect::process::Scratch;
use cc_expr_lang::{suggest, CfgCheck};
use cc_expr_lang::{Lint, Warning};
use serde_json::Value;

use super::{Call, Package};
use crate::installed;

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
    let printed = installed::run_rustc(&[&options[..], &[file.to_str()?]].concat()).ok()?.text;
    let messages = printed.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let finding = |message: Value| {
        let line = usize::try_from(message["spans"][0]["line_start"].as_u64()?).ok()? - 1;
        let children = message["children"].as_array()?;
        let similar = children
            .iter()
            .filter_map(|child| Some(child["spans"][0]["suggested_replacement"].as_str()?.trim_matches('"')));
        let listed = children.first()?["message"].as_str()?.split('`').skip(3).step_by(2);
        (line < values.len()).then(|| (line, similar.chain(listed).map(str::to_owned).collect()))
    };
    Some(messages.filter(|message| message["code"]["code"] == "unexpected_cfgs").filter_map(finding).collect())
}
