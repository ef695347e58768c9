use cc_expr::{cc_args, Env};

fn main() -> Result<(), cc_expr::Error> {
    let mut build = cc::Build::new();
    let flags = cc_args!("gcc >= 10 ? '-std=c++20' : gcc >= 9 ? '-std=c++2a'");
    build.cpp(true).flags(&flags).file("src/standard.cpp").compile("standard");
    println!("cargo:rerun-if-changed=src/standard.cpp");

    // The rest only tells the program what happened.
    let env = Env::for_build(&build);
    let compiler = env.compiler()?.map_or("unknown".to_owned(), |(tool, version)| format!("{tool} {version}"));
    println!("cargo:rustc-env=COMPILER={compiler}");
    println!("cargo:rustc-env=FLAGS={flags:?}");
    Ok(())
}
