unsafe extern "C" {
    safe fn squares_portable(count: i32) -> i32;
    #[cfg(any(has_avx2, has_neon))]
    fn squares_vector(count: i32) -> i32;
}

fn squares(count: i32) -> (&'static str, i32) {
    #[cfg(has_avx2)]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return ("AVX2", unsafe { squares_vector(count) });
    }
    #[cfg(has_neon)]
    if std::arch::is_aarch64_feature_detected!("neon") {
        // SAFETY: the processor has NEON.
        return ("NEON", unsafe { squares_vector(count) });
    }
    ("portable C", squares_portable(count))
}

fn main() {
    let (kernel, total) = squares(64);
    println!("{kernel}: {total}");
}
