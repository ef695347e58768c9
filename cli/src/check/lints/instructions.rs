//! Flags that let a compiler use instructions which some processors of a target lack.

use crate::tools::rustc;
use crate::tools::Target;

/// Those that compilers use unasked. With others, such as AES, only an intrinsic emits the instruction.
const X86: &str = "avx512f avx2 fma bmi2 bmi1 avx f16c lzcnt movbe sse4.2 popcnt sse4.1 ssse3 sse3 sse2";
const AARCH64: &str = "sve2 sve i8mm dotprod lse";
const NAMES_OF_FAST_PATHS: [&str; 9] = ["avx", "sse", "neon", "simd", "sve", "bmi", "fma", "x86", "armv8"];

/// What `flag` needs that Rust does not assume of `target`, in words.
pub fn beyond(flag: &str, target: &Target) -> Option<String> {
    let (option, value) = flag.get(1..)?.split_once(['=', ':']).unwrap_or((&flag[1..], ""));
    let is_processor = matches!(option, "march" | "mcpu");
    if is_processor && value == "native" {
        return Some("all that the building machine has".to_owned());
    }
    let mut parts = value.split('+');
    let (base, is_x86) = (parts.next()?, matches!(target.env.target_arch().ok()?, "x86" | "x86_64"));
    let needed = match target.env.target_arch().ok()? {
        _ if is_x86 && option == "march" => of_processor(value, target),
        _ if is_x86 && option == "arch" => vec![instruction_set(&value.to_ascii_lowercase())],
        _ if is_x86 => vec![instruction_set(option.strip_prefix('m')?)],
        "aarch64" if is_processor => {
            let mut needed = match base.strip_prefix("armv").map(|release| release.trim_end_matches(['a', '-'])) {
                Some("8" | "8.0") => Vec::new(),
                Some("8.1" | "8.2" | "8.3" | "8.4" | "8.5") => vec!["lse".to_owned()],
                Some(release) => vec![if release.starts_with('8') { "i8mm" } else { "sve2" }.to_owned()],
                None => of_processor(base, target),
            };
            needed.extend(parts.map(str::to_owned));
            needed
        }
        // Stable Rust does not show the features of these two, so the target's name has to serve.
        "arm" if option == "mfpu" => {
            let has_neon = ["neon", "android", "apple", "windows"].iter().any(|word| target.triple.contains(word));
            return (value.contains("neon") && !has_neon).then(|| "`neon`".to_owned());
        }
        "arm" if option == "march" => {
            let release = |name: &str| name.split_once('v').and_then(|(_, rest)| rest.chars().next()?.to_digit(10));
            let (wanted, assumed) = (release(base)?, release(target.triple.split('-').next()?).unwrap_or(6));
            return (wanted > assumed).then(|| format!("ARMv{wanted}"));
        }
        "riscv64" | "riscv32" if option == "march" => {
            let has_vectors = value.split('_').next()?.get(4..)?.contains('v');
            return (has_vectors && target.triple.contains("gc-")).then(|| "the vector extension".to_owned());
        }
        _ => return None,
    };
    let assumed = target.env.target_features().ok()?;
    let mut telling = if is_x86 { X86 } else { AARCH64 }.split(' ');
    let lacking =
        telling.find(|name| needed.iter().any(|needed| needed == name) && !assumed.iter().any(|on| on == name))?;
    Some(format!("`{lacking}`"))
}

/// Rust's name for what follows `-m`.
fn instruction_set(name: &str) -> String {
    match name {
        "bmi" => "bmi1",
        "sse4" => "sse4.2",
        _ if name.starts_with("avx512") || name.starts_with("avx10") => "avx512f",
        _ => name,
    }
    .to_owned()
}

/// The features that rustc gives a processor of this name.
fn of_processor(name: &str, target: &Target) -> Vec<String> {
    let question = ["--print=cfg", "--target", &target.triple, &format!("-Ctarget-cpu={name}")];
    let printed = rustc::ask(&question).unwrap_or_default();
    printed
        .lines()
        .filter_map(|line| Some(line.strip_prefix("target_feature=")?.trim_matches('"').to_owned()))
        .collect()
}

pub fn is_named_for_instructions(source: &str) -> bool {
    let lower = source.to_ascii_lowercase();
    let mut parts = lower.split(|c: char| !c.is_ascii_alphanumeric());
    parts.any(|part| NAMES_OF_FAST_PATHS.iter().any(|name| part.starts_with(name)) || part == "ssse3")
}
