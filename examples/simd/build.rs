fn main() {
    cc_expr::cc_build!(
        "
        file('src/portable.c')
        supported(['-Wshadow', '-Wlogical-op', '-Wthread-safety'])

        // Only its own file gets the flag, so the rest still runs on a processor without AVX2.
        let avx2 = like.msvc ? '/arch:AVX2' : '-mavx2'
        feature('simd') ? match target.arch {
            'x86' | 'x86_64' => supports(avx2) && has_header('immintrin.h') ? [file('src/avx2.c', avx2), cfg('has_avx2')],
            'aarch64' => has_header('arm_neon.h') ? [file('src/neon.c'), cfg('has_neon')],
        }
        "
    )
    .compile("squares");
}
