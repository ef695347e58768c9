use std::{env, fs, path::Path};

fn main() {
    cc_expr::cc_build!(
        "opt_level(3); windows && upper(env.CRT_STATIC ?? '') == 'TRUE' ? static_crt(true)
        file(for name in ['lz4', 'lz4frame', 'lz4hc', 'xxhash'] { f'liblz4/lib/{name}.c' })
        target.triple == 'i686-pc-windows-gnu' ? '-fno-tree-vectorize'
        target.arch == 'wasm32' ? include('wasm-shim')
        metadata('root', out_dir); metadata('include', out_dir / 'include')"
    )
    .compile("lz4");

    let include = Path::new(&env::var_os("OUT_DIR").unwrap()).join("include");
    fs::create_dir_all(&include).unwrap();
    for header in &cc_expr::cc_args!("glob('liblz4/lib/*.h')") {
        fs::copy(header, include.join(Path::new(header).file_name().unwrap())).unwrap();
    }
}
