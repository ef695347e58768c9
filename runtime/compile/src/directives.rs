//! The settings that are for Cargo.

use std::path::{Path, PathBuf};

use cc_expr_core::compiler_args::{self, Dialect, Operand};
use cc_expr_core::setting::{Effect, Setting};
use cc_expr_core::{Error, ErrorKind};
use cc_expr_detect::cargo::{self, Audience};

/// For rules that compile nothing.
#[inline]
pub fn without_sources(settings: &[Setting]) -> Result<(), Error> {
    for setting in settings {
        if let Effect::Files { paths: [path, ..], .. } = setting.effect() {
            let error = Error::new(ErrorKind::Value, &format!("`emit` compiles nothing, but the rules name `{path}`"));
            return Err(error.at(&setting.place).help("call `compile(name)` in its place"));
        }
    }
    emit(settings)
}

#[inline]
pub fn emit(settings: &[Setting]) -> Result<(), Error> {
    let tell = |directive: &str, text: &str| cargo::emit(directive, &mut std::iter::once(text));
    let each = |items: &[String], act: &dyn Fn(&str) -> Result<(), Error>| items.iter().try_for_each(|item| act(item));
    for setting in settings {
        match setting.effect() {
            Effect::Link { libraries } => each(libraries, &|library| tell("rustc-link-lib", library)),
            Effect::LinkSearch { folders } => each(folders, &|folder| tell("rustc-link-search", &search_path(folder))),
            Effect::LinkArg { arguments } => each(arguments, &|argument| tell("rustc-link-arg", argument)),
            Effect::RustcEnv { names, value } => each(names, &|name| tell("rustc-env", &format!("{name}={value}"))),
            // The newer `cargo::metadata=` is an error for a package that supports Rust before 1.77.
            Effect::Metadata { keys, value } => each(keys, &|key| {
                warn_if_unheard();
                tell(key, value)
            }),
            Effect::DeclareCfg { name, values } => {
                cc_expr_detect::declare_cfg(name, &Vec::from_iter(values.iter().map(String::as_str)))
            }
            Effect::Cfg { names, value } => each(names, &|name| {
                // Its name or its value may have been computed, and so not yet declared.
                cc_expr_detect::declare_cfg(name, &Vec::from_iter(value))?;
                let name = cargo::cfg_name(name);
                tell("rustc-cfg", &value.map_or(name.clone(), |value| format!("{name}={value:?}")))
            }),
            // Cargo runs the script every time for a path that is not there, so its folder stands in if it can.
            Effect::Watch { paths } if cargo::is_build_script() => each(paths, &|path| {
                let (path, nearest) = (Path::new(path), cargo::nearest_watchable(Path::new(path)));
                cargo::watch_files(&Vec::from_iter(nearest.or((!path.exists()).then(|| path.to_owned()))))
            }),
            _ => Ok(()),
        }?;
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
    let (mut folders, mut names, mut words, mut files) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for setting in settings {
        match setting.effect() {
            Effect::LinkSearch { folders: more } => {
                folders.extend(more.iter().map(|text| Path::new(cargo::without_search_kind(text))))
            }
            Effect::Link { libraries } => {
                names.extend(libraries.iter().filter_map(|library| library.rsplit(['=', ':']).next()))
            }
            Effect::LinkArg { arguments } => words.extend(arguments.iter().map(Into::into)),
            _ => {}
        }
    }
    for folder in &folders {
        for name in &names {
            for form in ["lib*.a", "*.lib", "lib*.so", "lib*.dylib", "lib*.dll.a", "*"] {
                files.push(folder.join(form.replace('*', name)));
            }
        }
    }
    for dialect in [Dialect::Gnu, Dialect::Linker] {
        for argument in compiler_args::read(&words, dialect).iter().filter(|argument| argument.operand == Operand::Read)
        {
            let Some(name) = argument.value() else { continue };
            files.push(name.into());
            // A linker script is looked for among the libraries.
            files.extend(folders.iter().map(|folder| folder.join(name)));
        }
    }
    files.retain(|file| file.is_file() && cargo::can_watch(file));
    files
}
