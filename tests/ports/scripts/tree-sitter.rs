fn main() {
    let symbols = std::env::var("OUT_DIR").unwrap() + "/stdlib-symbols.txt";
    std::fs::copy("src/wasm-stdlib/imports.txt", symbols).unwrap();
    cc_expr::cc_build!(
        "warnings(false)
        feature('wasm') ? {
            define(['TREE_SITTER_FEATURE_WASM', 'static_assert(...)'], ''); include(env.DEP_WASMTIME_C_API_INCLUDE)
        }
        target.triple == 'wasm32-unknown-unknown' ? {
            define('TREE_SITTER_WASM_STDLIB', ''); include(env.DEP_TREE_SITTER_LANGUAGE_WASM_HEADERS)
        }
        std('c11'); file('src/lib.c'); include(['src', 'include'])
        define('_POSIX_C_SOURCE', '200112L'); define(['_DEFAULT_SOURCE', '_BSD_SOURCE', '_DARWIN_C_SOURCE'])
        supported(['-fvisibility=hidden', '-Wshadow', '-Wno-unused-parameter', '-Wno-incompatible-pointer-types'])
        metadata('include', package_dir / 'include'); watch('src/wasm-stdlib/imports.txt')"
    )
    .compile("tree-sitter");
}
