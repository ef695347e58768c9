//! The target, the profile and the features: from Cargo's variables, or else from rustc.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cc_expr_core::facts::{Family, Property, PROPERTIES};

use crate::cargo::{self, variable, Audience};
use crate::memo::Memo;
use crate::table::Table;
use crate::{rustc, Error, ErrorKind};

/// What the `cc-expr` program says in Cargo's place.
#[derive(Clone, Default)]
pub struct Overrides {
    /// `None` for the host.
    pub target: Option<String>,
    /// The features that are on.
    pub features: Vec<String>,
    /// The compiler is known to be of this family, and is not asked.
    pub family: Option<Family>,
    /// Set for a crate that is read and not built. It then has a debug profile, and a made-up `out_dir`.
    pub package_dir: Option<PathBuf>,
    /// Probes are in C++, whatever the compiler is called.
    pub is_cpp: bool,
}

/// The facts that no compiler is asked for.
pub struct Properties {
    overrides: Overrides,
    audience: Audience,
    rustc: Arc<rustc::Memory>,
    variables: Memo<Option<String>>,
    target: OnceLock<Result<Table, Error>>,
    package: OnceLock<Result<Table, Error>>,
}

impl Properties {
    pub fn new(overrides: Overrides, audience: Audience, rustc: Arc<rustc::Memory>) -> Self {
        Properties {
            overrides,
            audience,
            rustc,
            variables: Memo::default(),
            target: OnceLock::new(),
            package: OnceLock::new(),
        }
    }

    /// The table that holds `property`. Outside Cargo, only the target's takes a process.
    #[inline]
    pub fn table(&self, property: Property) -> Result<&Table, Error> {
        let is_about_package = matches!(
            property,
            Property::ProfileDebug | Property::ProfileOptLevel | Property::PackageDir | Property::OutDir
        );
        let slot = if is_about_package { &self.package } else { &self.target };
        let find =
            || if is_about_package { Ok(package(&self.overrides)) } else { target(&self.overrides, &self.rustc) };
        slot.get_or_init(find).as_ref().map_err(Error::clone)
    }

    #[inline]
    pub fn has_feature(&self, name: &str) -> bool {
        if self.overrides.features.contains(&name.to_owned()) {
            return true;
        }
        // Since Rust 1.85 Cargo lists the exact names. The older variables do not tell `a-b` from `a_b`.
        match variable("CARGO_CFG_FEATURE") {
            Some(features) => !name.is_empty() && features.split(',').any(|feature| feature == name),
            None => variable(&format!("CARGO_FEATURE_{}", name.to_uppercase().replace('-', "_"))).is_some(),
        }
    }

    #[inline]
    pub fn variable(&self, name: &str) -> Result<Option<String>, Error> {
        self.variables.get(name, &mut || {
            if self.audience == Audience::Cargo {
                cargo::watch_variable(name)?;
            }
            match std::env::var(name) {
                Ok(value) => Ok(Some(value)),
                Err(std::env::VarError::NotPresent) => Ok(None),
                Err(_) => Err(Error::new(ErrorKind::Value, &format!("`env.{name}` is not UTF-8"))
                    .help("change it, or read it in Rust with `std::env::var_os`")),
            }
        })
    }
}

/// Whether the variables are Cargo's. A Makefile may have a `TARGET`, a `HOST` and an `OUT_DIR` of its own.
#[inline]
fn is_under_cargo() -> bool {
    cargo::is_build_script() && variable("CARGO_CFG_TARGET_ARCH").is_some()
}

#[inline]
fn target(overrides: &Overrides, memory: &rustc::Memory) -> Result<Table, Error> {
    let host = match variable("HOST") {
        Some(host) if is_under_cargo() => host,
        _ => rustc::host(memory)?,
    };
    let inherited = variable("TARGET").filter(|_| cargo::is_build_script());
    let triple = match (&overrides.target, &inherited) {
        (Some(triple), _) => triple.clone(),
        (None, Some(triple)) if is_under_cargo() || rustc::cfg(triple, memory).is_ok() => triple.clone(),
        _ => host.clone(),
    };
    let cargo_knows = inherited.as_ref() == Some(&triple) && is_under_cargo();
    let printed = if cargo_knows { String::new() } else { rustc::cfg(&triple, memory)? };

    let mut table = Table::default();
    table.add(Property::TargetTriple.row().name, &triple);
    table.add(Property::Cross.row().name, if triple == host { "false" } else { "true" });
    table.add(Property::HostTriple.row().name, &host);
    // This code runs on the host.
    table.add(Property::HostOs.row().name, std::env::consts::OS);
    table.add(Property::HostArch.row().name, std::env::consts::ARCH);
    let flags = cargo::rustflags(&variable("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default());
    if let Some(cpu) =
        flags.iter().rev().find_map(|flag| flag.strip_prefix("-Ctarget-cpu=").or(flag.strip_prefix("-Ctarget_cpu=")))
    {
        table.add(Property::TargetCpu.row().name, cpu);
    }
    for row in PROPERTIES {
        if row.cfg.is_empty() {
            continue;
        }
        let mut values = String::new();
        if cargo_knows {
            values = variable(&format!("CARGO_CFG_{}", row.cfg.to_ascii_uppercase())).unwrap_or_default();
        }
        for line in printed.lines() {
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

#[inline]
fn package(overrides: &Overrides) -> Table {
    let mut table = Table::default();
    let mut add = |property: Property, value: Option<&str>| {
        if let Some(value) = value {
            table.add(property.row().name, value);
        }
    };
    let from_cargo = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let directory = overrides.package_dir.clone().or(from_cargo).or_else(|| std::env::current_dir().ok());
    add(Property::PackageDir, directory.as_ref().and_then(|directory| directory.to_str()));
    let is_only_read = overrides.package_dir.is_some();
    add(Property::OutDir, if is_only_read { Some("$OUT_DIR".to_owned()) } else { variable("OUT_DIR") }.as_deref());
    if is_only_read {
        add(Property::ProfileDebug, Some("true"));
        add(Property::ProfileOptLevel, Some("0"));
    } else if cargo::is_build_script() {
        let is_off = matches!(variable("DEBUG").as_deref(), None | Some("" | "false" | "0" | "none"));
        add(Property::ProfileDebug, Some(if is_off { "false" } else { "true" }));
        add(Property::ProfileOptLevel, variable("OPT_LEVEL").as_deref());
    }
    table
}
