//! The flag rules of three published crates, on Linux, macOS, Windows and wasm. None draws a warning.

#![deny(warnings)]

use cc_expr::{cc_args, cc_cond, Args, Env};

const LINUX: &str = "gcc=12 target.os=linux target.arch=x86_64 target.env=gnu target.vendor=unknown";
const ARM_MUSL: &str = "clang=19 target.os=linux target.arch=arm target.env=musl target.vendor=unknown";
const MACOS: &str = "aclang=15 target.os=macos target.arch=aarch64 target.env= target.vendor=apple";
const WINDOWS: &str = "target.os=windows target.arch=x86 target.env=msvc target.vendor=pc";
const WASM: &str = "clang=19 target.os=unknown target.family=wasm target.arch=wasm32 target.env= target.vendor=unknown";

fn env(platform: &str, more: &str) -> Env {
    cc_expr_tests::env(&format!("{platform} {more}"))
}

fn line(args: &Args) -> String {
    args.iter().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_cryptography_library() {
    const GNU: &str = "-fvisibility=hidden -std=c1x -Wall -Wcast-qual -Wconversion -Wshadow -Wundef";
    const CL: &str = "/Gy /W4 /Zc:wchar_t /Zc:forScope /Zc:inline /wd4127 /wd4464 /wd5045";
    for (platform, more, git, start, rest) in [
        (LINUX, "", false, GNU, "-g3 -DNDEBUG"),
        (LINUX, "profile.debug=true", true, GNU, "-g3 -Werror"),
        (ARM_MUSL, "profile.debug=true", false, GNU, "-g3 -DNDEBUG -nostdlibinc -DRING_CORE_NOSTDLIBINC=1"),
        (MACOS, "", false, GNU, "-gfull -DNDEBUG"),
        (WINDOWS, "msvc=19.38", true, CL, "-DNDEBUG /WX"),
        (WINDOWS, "clangcl=17", false, CL, "-DNDEBUG -msse2"),
        (WASM, "", false, GNU, "-g3 -DNDEBUG -nostdlibinc -DRING_CORE_NOSTDLIBINC=1"),
    ] {
        let flags = cc_args!(env(platform, more), "import('rules/crypto.ccx')(git)", git: bool);
        assert_eq!(line(&flags), format!("{start} {rest}"), "{platform} {more}");
    }
}

#[test]
fn an_allocator() {
    const PROBES: &str = "supports=/Zc:__cplusplus supports=-fno-builtin-malloc supports=-ftls-model=initial-exec";
    const WINDOWS_LIBS: &str = "psapi shell32 user32 advapi32 bcrypt";
    for (platform, more, flags, libs) in [
        (LINUX, "", "-Wno-error=date-time -ftls-model=initial-exec -DMI_DEBUG=0 -DNDEBUG", ""),
        (ARM_MUSL, "feature=local_dynamic_tls profile.debug=true", "-Wno-error=date-time -DMI_DEBUG=0", "atomic"),
        (
            ARM_MUSL,
            "feature=debug env.DEP_ATOMIC=mine",
            "-Wno-error=date-time -ftls-model=initial-exec -DMI_DEBUG=3",
            "mine",
        ),
        (
            MACOS,
            "feature=override feature=debug_in_debug profile.debug=true",
            "-Wno-error=date-time -DMI_MALLOC_OVERRIDE -DMI_OSX_ZONE=1 -DMI_OSX_INTERPOSE=1 -fno-builtin-malloc \
             -ftls-model=initial-exec -DMI_DEBUG=3",
            "",
        ),
        (WINDOWS, "msvc=19.38 feature=override", "/std:c++17 /Zc:__cplusplus -DMI_DEBUG=0 -DNDEBUG", WINDOWS_LIBS),
        (WASM, "feature=debug_in_debug", "-Wno-error=date-time -DMI_DEBUG=0 -DNDEBUG", ""),
    ] {
        let env = env(platform, &format!("{more} {PROBES}"));
        assert_eq!(line(&cc_args!(env, "import('rules/allocator.ccx').flags")), flags, "{env}");
        assert_eq!(line(&cc_args!(env, "import('rules/allocator.ccx').libs")), libs, "{env}");
    }
    let sources = |more| {
        line(&cc_args!(env(LINUX, more), "let {files, includes, ..} = import('rules/allocator.ccx'); files; includes"))
    };
    assert_eq!(sources(""), "c_src/mimalloc/v3/src/static.c c_src/mimalloc/v3/include c_src/mimalloc/v3/src");
    assert_eq!(sources("feature=v2"), sources("").replace("v3", "v2"));
}

#[test]
fn a_compressor() {
    const THIN: &str =
        "-DZSTD_DISABLE_ASM -DHUF_FORCE_DECOMPRESS_X1 -DZSTD_FORCE_DECOMPRESS_SEQUENCES_SHORT -DZSTD_NO_INLINE \
                        -DZSTD_STRIP_ERROR_STRINGS -DZSTD_LIB_MINIFY -fvisibility=hidden";
    for (platform, more, flags, has_assembly) in [
        (
            LINUX,
            "feature=thin-lto feature=zstdmt supports=-flto supports=-fdata-sections",
            "-fdata-sections -flto -fvisibility=hidden -pthread -DZSTD_MULTITHREAD",
            true,
        ),
        (MACOS, "feature=thin-lto supports=-flto supports=-flto=thin", "-flto=thin -fvisibility=hidden", true),
        (
            MACOS,
            "feature=thin-lto feature=fat-lto supports=-flto supports=-flto=thin",
            "-flto -fvisibility=hidden",
            true,
        ),
        (WINDOWS, "msvc=19.38 feature=fat-lto", "-DZSTD_DISABLE_ASM", false),
        (WASM, "feature=no_asm feature=thin", THIN, false),
    ] {
        let env = env(platform, more);
        assert_eq!(line(&cc_args!(env, "import('rules/compressor.ccx').flags")), flags, "{env}");
        assert_eq!(cc_args!(env, "import('rules/compressor.ccx').files").len(), 1 + usize::from(has_assembly));
        assert_eq!(cc_cond!(env, "import('rules/compressor.ccx').needs_shim"), platform == WASM);
    }
}
