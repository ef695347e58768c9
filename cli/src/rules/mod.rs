//! The rules that a command is about: an expression, the fields of a record, or the macro calls of a crate.

mod arguments;
mod call;
mod cfg_values;
mod flow;
mod function;
mod script;

use std::path::PathBuf;

pub use call::{Call, Usage};
use cc_expr_lang::{fields, Goal, Options, Text, Warning};
use cc_expr_lint::compile;
pub use flow::Mentions;
pub use script::ScriptFile;

use crate::output::{self, Failure};
use crate::package::{Package, Selection};

pub struct Rules {
    pub calls: Vec<Call>,
    pub package: Option<Package>,
    /// What could not be read, for the report.
    pub notes: Vec<String>,
    /// The build script and its modules.
    pub script_files: Vec<ScriptFile>,
}

fn options(goal: Goal) -> Options {
    Options { goal, ..Options::default() }
}

/// What a command makes of an expression whose value is a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Records {
    EachField,
    Refused,
}

/// Which of the selected packages a command is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Rules,
    /// Those with a build script, whatever is in it.
    Scripts,
    All,
}

impl Rules {
    pub fn of_text(text: Text, records: Records) -> Result<Rules, Failure> {
        let errors = match compile(text.clone(), options(Goal::FlagsOrBuild)) {
            Ok(program) => return Ok(Rules::new(vec![Call::of(String::new(), program)], None, Vec::new())),
            Err(errors) if records == Records::EachField => errors,
            Err(errors) => return Err(errors.into()),
        };
        if let Some(called) = if let Text::File(file) = &text { function::call(file) } else { None } {
            let (program, inputs) = called?;
            return Ok(Rules::new(
                vec![Call { inputs, ..Call::of("the function".to_owned(), program) }],
                None,
                Vec::new(),
            ));
        }
        let mut calls = Vec::new();
        for (path, goal) in fields(text.clone())? {
            calls.push(Call::of(path.join("."), compile(text.clone(), Options { field: path, ..options(goal) })?));
        }
        if calls.is_empty() {
            return Err(errors.into());
        }
        Ok(Rules::new(calls, None, Vec::new()))
    }

    /// The rules of each selected package that has some. The scripts are read, and neither compiled nor run.
    pub fn of_packages(selection: &Selection, wanted: Wanted) -> Result<Vec<Rules>, Failure> {
        let (packages, mut all) = (Package::select(selection)?, Vec::new());
        let lacking = match &packages[..] {
            [only] if only.script.is_none() => format!("`{}` has no build script", only.name),
            [only] => format!("the build script of `{}` calls no macro of cc-expr", only.name),
            _ => "no build script in this workspace calls a macro of cc-expr".to_owned(),
        };
        let has_scripts = packages.iter().any(|package| package.script.is_some());
        for package in packages {
            let script::Reading { calls: found, notes, files } = match &package.script {
                Some(script) => crate::stack::on_deep_stack(|| script::read(script, &package.folder))?,
                None if wanted == Wanted::All || wanted == Wanted::Scripts && !has_scripts => {
                    script::Reading::default()
                }
                None => continue,
            };
            let (mut calls, mut errors) = (Vec::new(), Vec::new());
            for call in found {
                let options =
                    Options { inputs: call.inputs.clone(), directory: package.folder.clone(), ..options(call.goal) };
                match compile(call.text, options) {
                    Ok(program) => calls.push(Call {
                        usage: if call.goal == Goal::Build { Usage::Flags } else { call.usage },
                        inputs: call.inputs,
                        has_toolchain: call.has_toolchain,
                        is_conditional: call.is_conditional,
                        stops_build: call.stops_build,
                        ..Call::of(call.title, program)
                    }),
                    Err(mut more) => errors.append(&mut more),
                }
            }
            if !errors.is_empty() {
                return Err(errors.into());
            }
            if calls.is_empty() && wanted == Wanted::Rules {
                notes.iter().for_each(|note| output::note(note));
            } else {
                all.push(Rules { script_files: files, ..Rules::new(calls, Some(package), notes) });
            }
        }
        if all.is_empty() {
            return Err(Failure::usage(
                lacking,
                "there are no rules to read; give an expression or `--file FILE`; \
                 `check --build` compiles the C of any crate",
            ));
        }
        Ok(all)
    }

    fn new(mut calls: Vec<Call>, package: Option<Package>, notes: Vec<String>) -> Rules {
        cfg_values::lint(&mut calls, package.as_ref());
        Rules { calls, package, notes, script_files: Vec::new() }
    }

    /// `None` for the current folder.
    pub fn folder(&self) -> Option<PathBuf> {
        Some(self.package.as_ref()?.folder.clone())
    }

    /// Each once, though several calls may import the file that it is about.
    pub fn warnings(&self) -> Vec<(&Call, &Warning)> {
        let mut seen = std::collections::HashSet::new();
        let all = self.calls.iter().flat_map(|call| call.program.warnings.iter().map(move |warning| (call, warning)));
        all.filter(|(_, warning)| seen.insert(warning.text())).collect()
    }

    pub fn print_warnings(&self) {
        self.warnings().into_iter().for_each(|(_, warning)| output::warning(warning));
    }
}
