//! One of Rust's targets, as rustc describes it.

use std::sync::OnceLock;

use cc_expr_detect::Env;
use cc_expr_lang::facts::{Tool, PROPERTIES};

use super::rustc;
use crate::output::Failure;

pub struct Target {
    pub triple: String,
    pub env: Env,
    /// All that its processor has, whether or not they are on by default.
    processor_features: OnceLock<String>,
}

impl Target {
    pub fn new(triple: &str) -> Result<Target, Failure> {
        let printed = rustc::ask(&["--print=cfg", "--target", triple]).map_err(|cause| {
            if rustc::targets().is_empty() {
                return Failure::error(cause.to_string(), "the targets come from rustc; check `RUSTC` and `PATH`");
            }
            let known = Vec::from_iter(rustc::targets().iter().map(String::as_str));
            let help = cc_expr_lang::suggest(triple, &known)
                .unwrap_or_else(|| "`rustc --print target-list` shows them all".into());
            Failure::error(format!("rustc cannot describe the target `{triple}`: {cause}"), help)
        })?;
        let mut text = format!("target.triple='{}' ", triple.replace('\'', "''"));
        for row in PROPERTIES.iter().filter(|row| !row.cfg.is_empty()) {
            let values =
                Vec::from_iter(printed.lines().filter_map(|line| line.strip_prefix(row.cfg)?.strip_prefix('=')));
            let values = if values.is_empty() && !row.kind.is_list { vec!["''"] } else { values };
            text.extend(values.iter().map(|value| format!("{}={value} ", row.name)));
        }
        Ok(Target { triple: triple.to_owned(), env: text.parse()?, processor_features: OnceLock::new() })
    }

    /// `None` for one that `RUSTFLAGS` may turn on.
    pub fn has_feature(&self, name: &str) -> Option<bool> {
        if self.env.target_features().is_ok_and(|on| on.iter().any(|on| on == name)) {
            return Some(true);
        }
        let ask = || rustc::ask(&["--print=target-features", "--target", &self.triple]).unwrap_or_default();
        let listed = self.processor_features.get_or_init(ask);
        (!listed.lines().any(|line| line.split_whitespace().next() == Some(name))).then_some(false)
    }

    pub fn may_link_with(&self, linker: Tool) -> bool {
        let (vendor, arch) = (self.env.target_vendor().unwrap_or_default(), self.env.target_arch().unwrap_or_default());
        match linker {
            _ if vendor == "apple" => matches!(linker, Tool::Ld64 | Tool::AppleLd | Tool::Ld64Lld),
            _ if arch.starts_with("wasm") => linker == Tool::WasmLd,
            _ if self.triple.ends_with("msvc") || self.triple.ends_with("uefi") => {
                matches!(linker, Tool::MsvcLink | Tool::LldLink)
            }
            _ => matches!(linker, Tool::GnuLd | Tool::Gold | Tool::Lld | Tool::Mold | Tool::Wild),
        }
    }
}
