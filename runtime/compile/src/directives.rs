//! The settings that are for Cargo.

use std::path::{Path, PathBuf};

use cc_expr_core::compiler_args::{self, Dialect, Operand};
use cc_expr_core::setting::{Setting, Verb};
use cc_expr_core::{Error, ErrorKind};
use cc_expr_detect::cargo::{self, Audience};

/// For rules that compile nothing.
#[inline]
pub fn without_sources(settings: &[Setting]) -> Result<(), Error> {
    if let Some(file) = settings.iter().find(|setting| setting.verb == Verb::File && !setting.subjects.is_empty()) {
        let message = format!("`emit` compiles nothing, but the rules name `{}`", file.subjects[0]);
        return Err(Error::new(ErrorKind::Value, &message).at(&file.place).help("call `compile(name)` in its place"));
    }
    emit(settings)
}

#[inline]
pub fn emit(settings: &[Setting]) -> Result<(), Error> {
    for setting in settings {
        let values = Vec::from_iter(setting.values.iter().map(String::as_str));
        for subject in &setting.subjects {
            let value = values.first().copied();
            let (directive, text) = match setting.verb {
                Verb::Link => ("rustc-link-lib", subject.clone()),
                Verb::LinkSearch => ("rustc-link-search", search_path(subject)),
                Verb::LinkArg => ("rustc-link-arg", subject.clone()),
                Verb::RustcEnv => ("rustc-env", format!("{subject}={}", value.unwrap_or_default())),
                // The newer `cargo::metadata=` is an error for a package that supports Rust before 1.77.
                Verb::Metadata => {
                    warn_if_unheard();
                    (&**subject, value.unwrap_or_default().to_owned())
                }
                Verb::DeclareCfg => {
                    cc_expr_detect::declare_cfg(subject, &values)?;
                    continue;
                }
                Verb::Cfg => {
                    // Its name or its value may have been computed, and so not yet declared.
                    cc_expr_detect::declare_cfg(subject, &values)?;
                    let name = cargo::cfg_name(subject);
                    ("rustc-cfg", value.map_or(name.clone(), |value| format!("{name}={value:?}")))
                }
                // Cargo runs the script every time for a path that is not there, so its folder stands in if it can.
                Verb::Watch if cargo::is_build_script() => {
                    let (path, nearest) = (Path::new(subject), cargo::nearest_watchable(Path::new(subject)));
                    cargo::watch_files(&Vec::from_iter(nearest.or((!path.exists()).then(|| path.to_owned()))))?;
                    continue;
                }
                _ => continue,
            };
            cargo::emit(directive, &mut std::iter::once(text.as_str()))?;
        }
    }
    cargo::watch_files(&read_by_link(settings))
}

#[inline]
fn warn_if_unheard() {
    if cargo::variable("CARGO_CFG_TARGET_ARCH").is_some() && cargo::variable("CARGO_MANIFEST_LINKS").is_none() {
        let text =
            "`metadata` reaches no other crate, since the manifest has no `links`; add that key under `[package]`";
        Audience::of_this_process().warn_once(text);
    }
}

/// rustc runs in the workspace's root, so a folder of the package is given by its whole path.
#[inline]
fn search_path(text: &str) -> String {
    let folder = cargo::without_search_kind(text);
    let kind = &text[..text.len() - folder.len()];
    format!("{kind}{}", Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(folder).display())
}

/// The libraries in the rules' own folders, and the files that the link's arguments name.
#[inline]
fn read_by_link(settings: &[Setting]) -> Vec<PathBuf> {
    let all = |verb| settings.iter().filter(move |setting| setting.verb == verb).flat_map(|setting| &setting.subjects);
    let mut files = Vec::new();
    for folder in all(Verb::LinkSearch).map(|text| Path::new(cargo::without_search_kind(text))) {
        for name in all(Verb::Link).filter_map(|library| library.rsplit(['=', ':']).next()) {
            for form in ["lib*.a", "*.lib", "lib*.so", "lib*.dylib", "lib*.dll.a", "*"] {
                files.push(folder.join(form.replace('*', name)));
            }
        }
    }
    let words = Vec::from_iter(all(Verb::LinkArg).map(Into::into));
    for dialect in [Dialect::Gnu, Dialect::Linker] {
        for argument in compiler_args::read(&words, dialect).iter().filter(|argument| argument.operand == Operand::Read)
        {
            let Some(name) = argument.value() else { continue };
            files.push(name.into());
            // A linker script is looked for among the libraries.
            files.extend(all(Verb::LinkSearch).map(|text| Path::new(cargo::without_search_kind(text)).join(name)));
        }
    }
    files.retain(|file| file.is_file() && cargo::can_watch(file));
    files
}
