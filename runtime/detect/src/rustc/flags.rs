//! The flags that Cargo gives rustc, with the linker's arguments taken apart from the rest.

use std::ffi::OsString;

use crate::cargo::variable;

#[derive(Clone, Default)]
pub struct Flags {
    /// What `-C link-arg` and `-C link-args` hold.
    pub for_linker: Vec<OsString>,
    /// `-l`, with its value.
    pub libraries: Vec<String>,
    pub others: Vec<String>,
}

/// These write files, or would stop a trial link that has nothing wrong with it. Each may have a value.
const LEFT_OUT: &str = "--emit --out-dir -o --cap-lints --print --error-format --json -Cincremental -Zself-profile \
                        -Zdump-mir -Zdump-mir-dir -Zdump-mono-stats -Zremark-dir -Ztemps-dir";

impl Flags {
    #[inline]
    pub fn from_cargo() -> Flags {
        Flags::read(&variable("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default())
    }

    #[inline]
    fn read(encoded: &str) -> Flags {
        let mut flags = Flags::default();
        for flag in crate::cargo::rustflags(encoded) {
            let (name, value) = flag.split_once('=').unwrap_or((&flag, ""));
            match &*name.replace('_', "-") {
                "-Clink-arg" => flags.for_linker.push(value.into()),
                "-Clink-args" => value.split_whitespace().for_each(|word| flags.for_linker.push(word.into())),
                name if name.starts_with("-l") => flags.libraries.push(flag.clone()),
                name if LEFT_OUT.split(' ').any(|left_out| left_out == name) => {}
                _ => flags.others.push(flag.clone()),
            }
        }
        flags
    }
}

#[cfg(test)]
mod tests {
    use super::Flags;

    #[test]
    fn reads_every_spelling() {
        let encoded =
            "-C|link-arg=-a b|--codegen|link_args=-c -d|-l|z|--emit|asm|-Cincremental=x|--cfg|a|--codegen=link-arg=e";
        let flags = Flags::read(&encoded.replace('|', "\x1f"));
        assert_eq!(flags.for_linker, ["-a b", "-c", "-d", "e"]);
        assert_eq!((flags.libraries, flags.others), (vec!["-lz".into()], vec!["--cfg".into(), "a".into()]));
    }
}
