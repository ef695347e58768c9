//! The settings that are for Cargo.

use std::path::Path;

use cc_expr_base::setting::{Setting, Verb};
use cc_expr_env::cargo;

use crate::Error;

#[inline]
pub fn emit(settings: &[Setting]) -> Result<(), Error> {
    for setting in settings {
        for subject in &setting.subjects {
            let (subject, values) = (&subject.as_str(), Vec::from_iter(setting.values.iter().map(String::as_str)));
            let value = values.first();
            let (directive, text) = match setting.verb {
                Verb::Link => ("rustc-link-lib", (*subject).to_owned()),
                Verb::LinkSearch => ("rustc-link-search", search_path(subject)),
                Verb::LinkArg => ("rustc-link-arg", (*subject).to_owned()),
                Verb::RustcEnv => ("rustc-env", format!("{subject}={}", value.unwrap_or(&""))),
                // The newer `cargo::metadata=` is an error for a package that supports Rust before 1.77.
                Verb::Metadata => (*subject, (*value.unwrap_or(&"")).to_owned()),
                Verb::DeclareCfg => {
                    cc_expr_env::declare_cfg(subject, &values)?;
                    continue;
                }
                Verb::Cfg => {
                    // Its name or its value may have been computed, and so not yet declared.
                    cc_expr_env::declare_cfg(subject, &values)?;
                    ("rustc-cfg", value.map_or((*subject).to_owned(), |value| format!("{subject}={value:?}")))
                }
                _ => continue,
            };
            cargo::emit(directive, &mut std::iter::once(text.as_str()))?;
        }
    }
    Ok(())
}

/// rustc runs in the workspace's root, so a folder of the package is given by its whole path.
#[inline]
fn search_path(text: &str) -> String {
    let folder = cargo::without_search_kind(text);
    let kind = &text[..text.len() - folder.len()];
    format!("{kind}{}", Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(folder).display())
}
