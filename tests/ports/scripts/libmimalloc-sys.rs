fn main() {
    cc_expr::cc_build!(
        "
        let root = path(feature('v2') ? 'c_src/mimalloc/v2' : 'c_src/mimalloc/v3')
        include([root / 'include', root / 'src'])
        metadata('INCLUDE_DIR', package_dir / root / 'include')
        // Microsoft's C lacks the atomics that it needs.
        target.env == 'msvc' ? { std('c++17'); supported('/Zc:__cplusplus') }
        file(root / 'src/static.c', target.env == 'msvc' ? like.msvc ? '/TP' : '-xc++')
        !windows ? '-Wno-error=date-time'
        feature('override') ? {
            !windows ? define('MI_MALLOC_OVERRIDE')
            target.vendor == 'apple' ? define(['MI_OSX_ZONE', 'MI_OSX_INTERPOSE'], 1)
            !like.msvc ? supported('-fno-builtin-malloc')
        }
        feature('secure') ? define('MI_SECURE', 4)
        feature('win_direct_tls') && windows ? define('MI_WIN_DIRECT_TLS', 1)
        feature('no_thp') && target.os in ['linux', 'android'] ? define('MI_NO_THP', 1)
        let model = feature('local_dynamic_tls') ? 'local-dynamic' : 'initial-exec'
        target.family == ['unix'] && target.os != 'haiku' ? supported(f'-ftls-model={model}')
        feature('debug') || feature('debug_in_debug') && profile.debug
            ? { define('MI_DEBUG', 3); define('MI_SHOW_ERRORS', 1) }
            : { define('MI_DEBUG', 0); !profile.debug ? define(['MI_BUILD_RELEASE', 'NDEBUG']) }
        target.os == 'linux' && target.arch == 'arm' ? link(env.DEP_ATOMIC ?? 'atomic')
        windows ? link(['psapi', 'shell32', 'user32', 'advapi32', 'bcrypt'])
        "
    )
    .compile("mimalloc");
}
