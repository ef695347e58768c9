use std::{env, fs, path::PathBuf};

fn main() {
    cc_expr::cc_build!("starts_with(target.arch, 'wasm') || target.os == 'hermit' ? cfg('feature', 'std')").emit();
    if cc_expr::cc_cond!("feature('pkg-config') && !feature('vendored') || env.ZSTD_SYS_USE_PKG_CONFIG") {
        let found = pkg_config::Config::new().statik(true).probe("libzstd").unwrap();
        let rules = cc_expr::cc_build!("metadata('include', join(dirs, ';'))", dirs: [path] = found.include_paths);
        return rules.emit();
    }
    cc_expr::cc_build!(
        "
        warnings(false)
        let extras = [feature('zdict_builder') ? 'dictBuilder', feature('legacy') ? 'legacy']
        for part in ['common', 'compress', 'decompress', extras] {
            file(glob(f'zstd/lib/{part}/*.c') - ['zstd/lib/common/xxhash.c'])
        }
        feature('seekable') ? file(glob('zstd/contrib/seekable_format/*.c'))
        target.arch == 'x86_64' && !windows && !feature('no_asm')
            ? file('zstd/lib/decompress/huf_decompress_amd64.S') : define('ZSTD_DISABLE_ASM', '')

        let shim = 'wasm' in target.family && target.os in ['unknown', 'wasi'] && !feature('no_wasm_shim')
        include([shim ? 'wasm-shim', 'zstd/lib', 'zstd/lib/common'])
        define('ZSTD_LIB_DEPRECATED', 0)
        define(['XXH_PRIVATE_API', 'ZSTDLIB_VISIBILITY', 'ZSTDERRORLIB_VISIBILITY'], '')
        feature('zdict_builder') ? define('ZDICTLIB_VISIBILITY', '')
        feature('legacy') ? { define('ZSTD_LEGACY_SUPPORT', 1); include('zstd/lib/legacy') }
        feature('zstdmt') ? { define('ZSTD_MULTITHREAD', ''); !like.msvc ? '-pthread' }
        feature('debug') && !shim ? define('DEBUGLEVEL', 5)
        feature('thin') ? {
            opt_level('z')
            define(['HUF_FORCE_DECOMPRESS_X1', 'ZSTD_FORCE_DECOMPRESS_SEQUENCES_SHORT'], 1)
            define(['ZSTD_NO_INLINE', 'ZSTD_STRIP_ERROR_STRINGS'], 1)
            define(['DYNAMIC_BMI2', !feature('legacy') ? 'ZSTD_LEGACY_SUPPORT'], 0)
        }

        target.env != 'msvc' && !env.ZSTD_SYS_NO_HIDE_SYMBOLS ? '-fvisibility=hidden'
        supported(['-ffunction-sections', '-fdata-sections'])
        target.arch == 'riscv64' && 'v' in target.features ? supported('-march=rv64gcv')
        first_supported(feature('fat-lto') ? '-flto' : feature('thin-lto') ? ['-flto=thin', '-flto'])
        metadata('root', out_dir); metadata('include', package_dir / 'zstd/lib')
        "
    )
    .compile("zstd");

    let include = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("include");
    fs::create_dir_all(&include).unwrap();
    for header in cc_expr::cc_args!("['zstd.h', 'zstd_errors.h', feature('zdict_builder') ? 'zdict.h']") {
        fs::copy(format!("zstd/lib/{header}"), include.join(header)).unwrap();
    }
}
