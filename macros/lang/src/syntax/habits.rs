//! Spellings from other languages and from command lines, which we know only in order to suggest our own.

use super::syntax_error;
use crate::facts::Fact;
use crate::{abridge, Error};

pub fn stray(character: char) -> Error {
    let shown = if character.is_control() || character.is_whitespace() || ('\u{200b}'..='\u{200f}').contains(&character)
    {
        format!("character U+{:04X}", u32::from(character))
    } else {
        format!("`{}`", abridge(&character.to_string()))
    };
    let help = match character {
        '#' => "a comment starts with `//`",
        '$' => "an environment variable is `env.NAME`",
        '\\' => "a rule goes on by itself after an operator, or before a line that starts with one",
        _ if closing_quotes(character).is_some() => "use straight quotes: `'` or `\"`",
        _ if character.is_whitespace() => "use a plain space",
        _ => "text belongs in quotes; a name takes ASCII letters, digits and `_`",
    };
    syntax_error(&format!("unexpected {shown}"), help)
}

/// If `character` is a quote of the wrong kind, those that may close it.
pub fn closing_quotes(character: char) -> Option<[char; 2]> {
    match character {
        '‘' | '’' => Some(['’', '\'']),
        '“' | '”' | '„' => Some(['”', '"']),
        '`' => Some(['`', '\'']),
        _ => None,
    }
}

/// The remedy for a word or symbol that stands where an operator should.
pub fn operator(text: &str) -> Option<&'static str> {
    Some(match text {
        "and" | "AND" | "&" => "write `&&`",
        "or" | "OR" | "|" => "write `||`",
        "not" => "write `!x in xs` for `x not in xs`",
        "=" | "is" => "write `==` to compare, or `let name = value` to name a value",
        "=>" => "write `>=` to compare, or `condition ? flags` for a rule",
        "if" | "then" | "else" => CONDITIONAL,
        ".." => "write `range(from, below)`",
        ":" => "a `:` needs a `?` before it",
        _ => return None,
    })
}

const CONDITIONAL: &str = "write `if condition { a } else { b }`, or `condition ? a : b`";

/// The remedy for an unknown word that is a keyword elsewhere. What follows such a word is not worth parsing.
pub fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "not" | "NOT" => "write `!`",
        "elif" | "elseif" => "write `else if`",
        "then" | "else" => CONDITIONAL,
        "fn" | "def" => "write a function as `let name = |a, b| value`",
        "and" | "or" => return operator(word),
        _ => return None,
    })
}

/// The remedy for an unknown name that is no mere slip of the keyboard.
pub fn name(word: &str) -> Option<String> {
    let digits = word.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
    let letters = &word[..word.len() - digits.len()];
    Some(match word {
        "nil" | "null" | "none" | "None" => {
            "there is no nil literal: test for absence with `!gcc`, and write `[]` for no flags".to_owned()
        }
        "True" | "False" => format!("write `{}`", word.to_ascii_lowercase()),
        "linux" | "macos" | "android" | "ios" | "freebsd" => format!("write `target.os == '{word}'`"),
        "x86" | "x86_64" | "arm" | "aarch64" | "wasm32" => format!("write `target.arch == '{word}'`"),
        "flag" | "flags" => "a flag is a rule by itself: write `'-Wall'`, or `['-Wall', '-Wextra']`".to_owned(),
        "flag_if_supported" => "write `supported('-Wshadow')`, which takes a list too".to_owned(),
        "is_flag_supported" => "write `supports('-Wshadow')`".to_owned(),
        "files" | "includes" | "defines" => format!("write `{}(...)`, which takes a list too", &word[..word.len() - 1]),
        "extra_warnings" => "write `!like.msvc ? '-Wextra'`, or `warnings(false)`".to_owned(),
        "warnings_into_errors" => "write `like.msvc ? '/WX' : '-Werror'`".to_owned(),
        "opt_level_str" => "write `opt_level('s')`".to_owned(),
        "asm_flag" => "give the files flags of their own: `file('a.S', '-flag')`".to_owned(),
        "compile" | "try_compile" | "emit" => format!("that is Rust's part: `cc_build!(\"...\").{word}(...)`"),
        "archiver"
        | "ar_flag"
        | "compiler"
        | "cpp_link_stdlib"
        | "cpp_set_stdlib"
        | "cuda"
        | "cudart"
        | "object"
        | "objects"
        | "remove_flag"
        | "shared_flag"
        | "static_flag"
        | "force_frame_pointer"
        | "use_plt"
        | "cargo_metadata"
        | "cargo_warnings"
        | "no_default_flags"
        | "link_lib_modifier" => {
            format!("call it on a `Build` that comes first: `cc_build!(cc::Build::new().{word}(...), \"...\")`")
        }
        "cl" => "write `msvc`".to_owned(),
        "ld" | "bfd" => "GNU ld is `gnuld`".to_owned(),
        "appleclang" | "apple_clang" => "write `aclang`".to_owned(),
        _ if word.starts_with("target_") && Fact::named(&word.replacen("_", ".", 1)).is_some() => {
            format!("write `{}`", word.replacen("_", ".", 1))
        }
        _ if digits.is_empty() => return None,
        _ if letters == "v" || letters == "V" => format!("a version has no `{letters}`: write `{digits}`"),
        _ if matches!(Fact::named(letters), Some(Fact::Tool(_))) => versioned_tool(letters, digits),
        _ => return None,
    })
}

/// The remedy for `gcc-12` or `gcc12`.
pub fn versioned_tool(tool: &str, version: &str) -> String {
    format!("write `{tool} >= {version}`, or `matches({tool}, '{version}')` for that release alone")
}

pub fn unquoted_flag(flag: &str) -> Error {
    syntax_error(
        &format!("`{}` is not in quotes", abridge(flag)),
        &format!("a flag is a string: `'{}'`", abridge(flag)),
    )
}
