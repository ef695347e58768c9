use std::{env, fs, path::Path};

fn main() {
    let may_use_system = cc_expr::cc_cond!("!windows && !feature('static')");
    if cfg!(feature = "__disabled") || may_use_system && pkg_config::probe_library("bzip2").is_ok() {
        return;
    }
    let out_dir = Path::new(&env::var_os("OUT_DIR").unwrap()).to_owned();
    cc_expr::cc_build!(
        cc::Build::new().warnings(false).out_dir(out_dir.join("lib")),
        "let parts = words('blocksort bzlib compress crctable decompress huffman randtable')
        file(for part in parts { f'bzip2-1.0.8/{part}.c' }); include('bzip2-1.0.8')
        define('_FILE_OFFSET_BITS', 64); define(['BZ_NO_STDIO', windows ? ['_WIN32', 'BZ_EXPORT']])
        metadata('root', out_dir); metadata('include', out_dir / 'include')"
    )
    .compile("bz2");
    fs::create_dir_all(out_dir.join("include")).unwrap();
    fs::copy("bzip2-1.0.8/bzlib.h", out_dir.join("include/bzlib.h")).unwrap();
}
