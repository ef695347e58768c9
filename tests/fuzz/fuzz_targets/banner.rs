//! Any text, as what a tool printed and as the text form of `Env`.
#![no_main]

use cc_expr_detect::Env;
use cc_expr_lang::facts::Tool;
use cc_expr_lang::Version;

// These are private to their crate and use next to nothing else in it.
#[path = "../../../runtime/detect/src/identify/banner.rs"]
#[allow(dead_code)]
mod banner;
#[path = "../../../runtime/detect/src/probe/diagnostics.rs"]
#[allow(dead_code)]
mod diagnostics;

/// All that `diagnostics` needs of its neighbour.
mod source {
    pub const MARK_TEXT: &str = "mark";
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    for (tool, _) in [banner::compiler(&text), banner::predefined(&text)].into_iter().flatten() {
        assert!(!tool.is_linker());
    }
    if let Some(banner::Linker::Known((tool, _))) = banner::linker(&text) {
        assert!(tool.is_linker());
    }
    for line in diagnostics::complaints(&text, false) {
        diagnostics::refuses(&line, text.lines().next().unwrap_or_default());
    }
    if let Ok(env) = text.parse::<Env>() {
        assert_eq!(env.to_string().parse::<Env>().unwrap().to_string(), env.to_string());
    }
});
