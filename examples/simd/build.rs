use cc_expr::{cc_args, cc_cfg, cc_cond};

fn main() {
    println!("cargo:rerun-if-changed=src");
    let mut build = cc::Build::new();
    build.flags(cc_args!(build, "supported(['-Wshadow', '-Wlogical-op', '-Wthread-safety'])"));
    build.clone().file("src/portable.c").compile("portable");

    let avx2 = cc_cond!(
        build,
        "feature('simd') && target.arch in ['x86', 'x86_64']
            && (like.msvc || supports('-mavx2')) && has_header('immintrin.h')"
    );
    let neon = cc_cond!(build, "feature('simd') && target.arch == 'aarch64' && has_header('arm_neon.h')");
    cc_cfg! { has_avx2: "avx2", has_neon: "neon", avx2: bool, neon: bool }

    // Only this file gets the flag, so the rest still runs on a processor without AVX2.
    if avx2 || neon {
        build.flags(cc_args!(build, "avx2 ? (like.msvc ? '/arch:AVX2' : '-mavx2')", avx2: bool));
        build.files(cc_args!("avx2 ? 'src/avx2.c' : 'src/neon.c'", avx2: bool)).compile("vector");
    }
}
