//! Any bytes, through decoding, parsing, checking, the lints and the interpreter.
#![no_main]

use cc_expr_detect::Reader;
use cc_expr_lang::{interpret, Options, Text};
use cc_expr_lint::compile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let env = "gcc=12.2.0 lld=19 rustc=1.95 target.os=linux target.pointer_width=64 target.features=sse2 env.A='a b'";
    // `import` is left out, so that no input reads this machine's files.
    if String::from_utf8_lossy(bytes).replace('\0', "").contains("import") {
        return;
    }
    let options = Options { unknown_is_nil: bytes.len() % 4 == 0, ..Options::default() };
    match compile(Text::Bytes("fuzz".to_owned(), bytes.to_vec()), options) {
        Ok(program) => {
            if let Ok(flags) = interpret(&program, &Reader(&env.parse().unwrap())) {
                assert!(flags.to_texts().iter().all(|flag| !flag.is_empty()));
            }
        }
        Err(errors) => assert!(!errors.is_empty()),
    }
});
