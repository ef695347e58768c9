//! The target, the profile and the features: from Cargo's variables, or else from rustc.

use cc_expr_lang::facts::{Setting, SETTINGS};

use super::{rustc, Memory, Standalone};
use crate::cargo::{self, variable};
use crate::facts::Table;
use crate::Error;

pub fn target(standalone: &Standalone, memory: &Memory) -> Result<Table, Error> {
    let from_cargo = if cargo::is_build_script() { variable("TARGET") } else { None };
    let host = match variable("HOST") {
        Some(host) if from_cargo.is_some() => host,
        _ => rustc::host(memory)?,
    };
    let triple = standalone.target.clone().or(from_cargo.clone()).unwrap_or_else(|| host.clone());
    let cargo_knows = from_cargo.as_ref() == Some(&triple) && variable("CARGO_CFG_TARGET_ARCH").is_some();
    let printed = if cargo_knows { Vec::new() } else { rustc::cfg(&triple, memory)? };

    let mut table = Table::default();
    table.add(Setting::TargetTriple.row().name, &triple);
    table.add(Setting::Cross.row().name, &(triple != host).to_string());
    for row in SETTINGS {
        if row.cfg.is_empty() {
            continue;
        }
        let mut values = String::new();
        if cargo_knows {
            values = variable(&format!("CARGO_CFG_{}", row.cfg.to_ascii_uppercase())).unwrap_or_default();
        }
        for line in &printed {
            if let Some(value) = line.strip_prefix(format!("{}=", row.cfg).as_str()) {
                values += &format!(",{}", value.trim_matches('"'));
            }
        }
        // Cargo leaves out a variable whose value is empty, as `target_env` often is.
        for value in values.trim_start_matches(',').split(',') {
            if !value.is_empty() || !row.kind.is_list {
                table.add(row.name, value);
            }
        }
    }
    Ok(table)
}

pub fn package() -> Table {
    let mut table = Table::default();
    let mut add = |setting: Setting, value: Option<&str>| {
        if let Some(value) = value {
            table.add(setting.row().name, value);
        }
    };
    let directory = std::env::var_os("CARGO_MANIFEST_DIR").or_else(|| Some(std::env::current_dir().ok()?.into()));
    add(Setting::PackageDir, directory.as_ref().and_then(|directory| directory.to_str()));
    add(Setting::OutDir, variable("OUT_DIR").as_deref());
    if cargo::is_build_script() {
        let is_off = matches!(variable("DEBUG").as_deref(), None | Some("" | "false" | "0" | "none"));
        add(Setting::ProfileDebug, Some(if is_off { "false" } else { "true" }));
        add(Setting::ProfileOptLevel, variable("OPT_LEVEL").as_deref());
    }
    table
}

pub fn has_feature(name: &str, standalone: &Standalone) -> bool {
    if standalone.features.contains(&name.to_owned()) {
        return true;
    }
    // Since Rust 1.85 Cargo lists the exact names. The older variables do not tell `a-b` from `a_b`.
    match variable("CARGO_CFG_FEATURE") {
        Some(features) => !name.is_empty() && features.split(',').any(|feature| feature == name),
        None => variable(&format!("CARGO_FEATURE_{}", name.to_uppercase().replace('-', "_"))).is_some(),
    }
}
