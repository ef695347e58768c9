//! The targets to try, and the compilers that are used for each.

use cc_expr_lang::facts::Tool;

use crate::tools::Target;

pub const COMMON_TARGETS: [&str; 26] = [
    "x86_64-unknown-linux-gnu",
    "i686-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "armv7-unknown-linux-gnueabihf",
    "riscv64gc-unknown-linux-gnu",
    "powerpc64le-unknown-linux-gnu",
    "s390x-unknown-linux-gnu",
    "x86_64-unknown-linux-musl",
    "aarch64-unknown-linux-musl",
    "x86_64-pc-windows-msvc",
    "i686-pc-windows-msvc",
    "aarch64-pc-windows-msvc",
    "x86_64-pc-windows-gnu",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
    "aarch64-apple-ios",
    "aarch64-linux-android",
    "armv7-linux-androideabi",
    "x86_64-unknown-freebsd",
    "x86_64-unknown-netbsd",
    "x86_64-unknown-openbsd",
    "wasm32-unknown-unknown",
    "wasm32-wasip1",
    "wasm32-unknown-emscripten",
    "thumbv7em-none-eabihf",
    "riscv32imac-unknown-none-elf",
];

/// A target with one of its compilers.
#[derive(Clone, Copy)]
pub struct Platform<'a> {
    pub target: &'a Target,
    pub compiler: Tool,
}

pub fn of(target: &Target) -> impl Iterator<Item = Platform<'_>> {
    let env = &target.env;
    let [os, library, vendor, arch, abi] =
        [env.target_os(), env.target_env(), env.target_vendor(), env.target_arch(), env.target_abi()]
            .map(Result::unwrap_or_default);
    let compilers: &[Tool] = match os {
        _ if library == "msvc" => &[Tool::Msvc, Tool::ClangCl],
        _ if vendor == "apple" => &[Tool::AppleClang],
        "emscripten" => &[Tool::Emcc],
        "android" | "freebsd" | "openbsd" | "fuchsia" | "uefi" => &[Tool::Clang],
        _ if arch.starts_with("wasm") || abi == "llvm" || library == "ohos" => &[Tool::Clang],
        _ => &[Tool::Gcc, Tool::Clang],
    };
    compilers.iter().map(move |compiler| Platform { target, compiler: *compiler })
}

impl Platform<'_> {
    /// The table's name for the processor, if it has one.
    pub fn processor(&self) -> Option<&'static str> {
        let arch = self.target.env.target_arch().ok()?;
        cc_expr_lint::table::PROCESSORS.iter().find(|(_, names)| names.contains(&arch)).map(|(name, _)| *name)
    }

    /// What makes a compiler that serves several targets compile for this one.
    pub fn target_option(&self) -> Option<String> {
        match self.compiler {
            Tool::Gcc => self.target.env.target_arch().is_ok_and(|arch| arch == "x86").then(|| "-m32".to_owned()),
            Tool::Msvc => None,
            _ => Some(format!("--target={}", self.clang_target())),
        }
    }

    /// Clang's name for the target.
    fn clang_target(&self) -> String {
        let (arch, rest) = self.target.triple.split_once('-').unwrap_or((&self.target.triple, ""));
        let arch = if arch.starts_with("riscv") { arch.get(..7).unwrap_or(arch) } else { arch };
        let rest = match rest {
            "unknown-uefi" => "unknown-windows-gnu",
            "wasip1" | "wasip2" | "wasip1-threads" => "wasi",
            _ => rest,
        };
        format!("{arch}-{}", rest.replace("gnullvm", "gnu").replace("-sim", "-simulator"))
    }
}
