//! `cc` puts `CFLAGS` and `CXXFLAGS` last, where they can undo a flag that the rules chose.

use cc_expr_core::compiler_args::Argument;

use crate::cargo::Audience;

/// Warns, once, of each of `flags` that the compiler will take and then pass over for one of `later`.
#[inline]
pub fn warn_if_overridden(flags: &[Argument], later: &[Argument], audience: Audience) {
    for flag in flags {
        let Some(later) = later.iter().rfind(|later| later.setting() == flag.setting()) else { continue };
        if later.overrides(flag) {
            let (later, flag, variable) = (later.text(), flag.text(), variable_with(later));
            let text = format!(
                "`{later}` in {variable} overrides `{flag}`, which the rules chose; remove it there to get `{flag}`"
            );
            audience.warn_once(&text);
        }
    }
}

#[inline]
fn variable_with(flag: &Argument) -> String {
    let mut names = Vec::new();
    for (name, value) in std::env::vars_os() {
        let name = name.to_string_lossy();
        let is_for_compiler =
            ["CFLAGS", "CXXFLAGS", "CPPFLAGS"].iter().any(|part| name.split('_').any(|own| own == *part));
        if is_for_compiler && value.to_string_lossy().contains(&*flag.text()) {
            names.push(format!("`{name}`"));
        }
    }
    if names.is_empty() {
        return "`CFLAGS` or `CXXFLAGS`".to_owned();
    }
    names.join(" and ")
}
