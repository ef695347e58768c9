//! A target, as Cargo describes it to a build script.

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Target {
    pub triple: String,
    pub arch: String,
    pub os: String,
    pub env: String,
    pub abi: String,
    pub vendor: String,
    pub is_big_endian: bool,
    pub pointer_bytes: u64,
    pub is_host: bool,
}

pub fn has_c_library(os: &str) -> bool {
    !matches!(os, "none" | "unknown" | "uefi" | "cuda" | "amdhsa" | "psx" | "zkvm")
}

/// The variables in which `cc` looks for this setting of one target, before it looks at the plain one.
pub fn spellings(setting: &str, triple: &str) -> [String; 3] {
    [
        format!("{setting}_{triple}"),
        format!("{setting}_{}", triple.replace(['-', '.'], "_")),
        format!("TARGET_{setting}"),
    ]
}

impl Target {
    pub fn of_this_script() -> Target {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let [arch, os, env, abi, vendor, endian] =
            ["ARCH", "OS", "ENV", "ABI", "VENDOR", "ENDIAN"].map(|name| variable(&format!("CARGO_CFG_TARGET_{name}")));
        let triple = variable("TARGET");
        Target {
            is_host: triple == variable("HOST"),
            triple,
            arch,
            os,
            env,
            abi,
            vendor,
            pointer_bytes: variable("CARGO_CFG_TARGET_POINTER_WIDTH").parse().map_or(8, |bits: u64| bits / 8),
            is_big_endian: endian == "big",
        }
    }

    pub fn is_mingw(&self) -> bool {
        self.os == "windows" && self.env == "gnu"
    }

    pub fn long_bytes(&self) -> u64 {
        if self.os == "windows" || self.os == "uefi" {
            4
        } else {
            self.pointer_bytes.max(4)
        }
    }

    /// Whether Clang is what the target's own users compile with.
    pub fn uses_clang(&self) -> bool {
        self.vendor == "apple"
            || self.arch.starts_with("wasm")
            || self.abi == "llvm"
            || matches!(&*self.os, "android" | "freebsd" | "openbsd" | "fuchsia")
    }

    /// A condition for the preprocessor that holds only in a compile for this target, after `<stdio.h>` if it has that.
    pub fn condition(&self) -> String {
        let arch = match &*self.arch {
            "x86" => "__i386__".to_owned(),
            "riscv32" | "riscv64" => "__riscv".to_owned(),
            "loongarch64" => "__loongarch64".to_owned(),
            "mips64" | "mips32r6" | "mips64r6" => "__mips__".to_owned(),
            "sparc64" => "__sparc__".to_owned(),
            "avr" | "msp430" | "xtensa" => format!("__{}__", self.arch.to_ascii_uppercase()),
            arch => format!("__{arch}__"),
        };
        let system = match (&*self.os, &*self.env) {
            ("linux", "gnu") => "defined __linux__ && defined __GLIBC__",
            ("linux", "musl") => "defined __linux__ && !defined __GLIBC__",
            ("linux", _) => "defined __linux__",
            ("android", _) => "defined __BIONIC__",
            ("windows", _) => "defined _WIN32 && !defined __GLIBC__",
            ("freebsd", _) => "defined __FreeBSD__ && !defined __GLIBC__",
            ("netbsd", _) => "defined __NetBSD__ && !defined __GLIBC__",
            ("openbsd", _) => "defined __OpenBSD__ && !defined __GLIBC__",
            _ if self.vendor == "apple" => "defined __APPLE__ && !defined __GLIBC__",
            _ => "!defined __linux__ && !defined __APPLE__ && !defined __GLIBC__",
        };
        format!("defined {arch} && {system}")
    }

    /// zig's name for it, where zig may have its headers.
    pub fn for_zig(&self) -> Option<String> {
        let arch = match (&*self.arch, self.is_big_endian) {
            ("powerpc64", false) => "powerpc64le".to_owned(),
            ("mips" | "mips64", false) => format!("{}el", self.arch),
            ("arm", true) => "armeb".to_owned(),
            ("aarch64", true) => "aarch64_be".to_owned(),
            _ => self.arch.clone(),
        };
        let abi = match (&*self.arch, &*self.abi) {
            ("mips" | "powerpc", "") => "eabihf",
            (_, "elfv1" | "elfv2" | "llvm") => "",
            (_, abi) => abi,
        };
        Some(match (&*self.os, &*self.env) {
            ("linux", env @ ("gnu" | "musl")) => format!("{arch}-linux-{env}{abi}"),
            ("windows", "gnu") => format!("{arch}-windows-gnu"),
            ("wasi", "p1") => format!("{arch}-wasi"),
            (os @ ("macos" | "freebsd" | "netbsd" | "openbsd"), _) => format!("{arch}-{os}"),
            _ => return None,
        })
    }

    /// What would give this machine the target's headers.
    pub fn remedy(&self, has_zig: bool) -> String {
        match &*self.os {
            _ if !has_zig && self.for_zig().is_some() => super::zig::INSTALL_ZIG.to_owned(),
            _ if self.env == "msvc" => "fetch the Windows SDK with xwin, or name its headers in `INCLUDE`".to_owned(),
            _ if self.vendor == "apple" => "name Apple's SDK in `SDKROOT`".to_owned(),
            "android" => "name an NDK in `ANDROID_NDK_HOME`".to_owned(),
            "emscripten" => "install Emscripten".to_owned(),
            _ => "name its own compiler in `CC_<target>`".to_owned(),
        }
    }
}
