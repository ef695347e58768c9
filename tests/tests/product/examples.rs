//! The example crates, run as the README says.

use cc_expr_tests::checkout;
use cc_expr_tests::package::{cargo_in, succeed};

fn run(arguments: &str, variables: &[(&str, &str)]) -> String {
    succeed(cargo_in(checkout(), &format!("run -p example-{arguments}")).envs(variables.iter().copied()))
}

fn shows_cpp20_with_gcc_alone(output: &str) {
    let is_gcc = output.contains("compiler: gcc ");
    assert_eq!(output.contains("flags:    [\"-std=c++20\"]\nstandard: C++20\n"), is_gcc, "{output}");
    assert!(output.ends_with("answer:   42\n"), "{output}");
}

#[test]
fn cpp20() {
    shows_cpp20_with_gcc_alone(&run("cpp20", &[]));
}

#[test]
#[ignore = "needs clang++-19, g++-11 and ccache"]
fn cpp20_follows_the_compiler() {
    // A profile of its own, so that the test above does not rebuild the program under this one.
    for (command, compiler) in [("clang++-19", "clang 19."), ("g++-11", "gcc 11."), ("ccache g++", "gcc 12.")] {
        let output = run("cpp20 --release", &[("CXX", command)]);
        assert!(output.starts_with(&format!("compiler: {compiler}")), "{output}");
        shows_cpp20_with_gcc_alone(&output);
    }
}

#[test]
fn simd() {
    #[cfg(target_arch = "x86_64")]
    let kernel = if is_x86_feature_detected!("avx2") { "AVX2" } else { "portable C" };
    #[cfg(not(target_arch = "x86_64"))]
    let kernel = if cfg!(target_arch = "aarch64") { "NEON" } else { "portable C" };
    assert_eq!(run("simd", &[]), format!("{kernel}: 89440\n"));
    assert_eq!(run("simd --no-default-features", &[]), "portable C: 89440\n");
}

#[test]
fn rules() {
    assert_eq!(run("rules", &[]), "assembly: true, threads: false, shim: false\n");
    assert_eq!(run("rules --features no_asm,zstdmt,thin", &[]), "assembly: false, threads: true, shim: false\n");
}

#[test]
fn the_configured_library_uses_what_its_checks_found() {
    let printed = run("configure", &[]);
    assert!(printed.contains(if cfg!(unix) { "by clock_gettime with a 64-bit" } else { "-bit time_t" }), "{printed}");
}
