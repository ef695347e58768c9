use cc_expr::{cc_args, cc_cfg};

fn main() {
    println!("cargo:rerun-if-changed=src");
    let mut build = cc::Build::new();
    build.flags(cc_args!(build, "import('compressor.ccx').flags"));
    build.files(cc_args!(build, "import('compressor.ccx').files")).compile("codec");
    cc_cfg! { build, libc_shim: "import('compressor.ccx').needs_shim" }
}
