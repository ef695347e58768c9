fn main() {
    cc_expr::cc_build!(
        r#"
        warnings(false)
        let headers = found_headers(words('alloca.h dlfcn.h errno.h fcntl.h inttypes.h limits.h linux/soundcard.h memory.h '
            + 'stdint.h stdlib.h string.h strings.h sys/soundcard.h sys/stat.h sys/time.h sys/types.h unistd.h'))
        let integers = for bits in [8, 16, 32, 64] { [f'int{bits}_t', f'uint{bits}_t'] }
        let has_sse = compiles('#include <xmmintrin.h>\nvoid f(void) { _mm_sfence(); }')
        let wide = value_of('sizeof(long)') == 8 ? 'long' : 'long long'
        config_header('config.h', [
            define(['_ALL_SOURCE', '_GNU_SOURCE', '_POSIX_PTHREAD_SEMANTICS', '_TANDEM_SOURCE', '__EXTENSIONS__']),
            have(headers), have(found_symbols(['gettimeofday', 'strtol', 'socket'])),
            have(found_types(integers + ['ieee754_float32_t', 'ieee754_float64_t', 'long double'], headers)),
            sizes(for name in ['short', 'int', 'long', 'long long'] { [name, f'unsigned {name}'] } + ['float', 'double']),
            value_of('sizeof(long double) > sizeof(double)') == 1 ? define('HAVE_LONG_DOUBLE_WIDER'),
            unix && value_of('sizeof(off_t)', 'sys/types.h') == 4 ? define('_FILE_OFFSET_BITS', 64),
            has_sse ? define('HAVE_XMMINTRIN_H'),
            'sys/time.h' in headers ? define('TIME_WITH_SYS_TIME'),
            define('A_INT32_T', 'int'), define('A_UINT32_T', 'unsigned int'),
            define('A_INT64_T', wide), define('A_UINT64_T', f'unsigned {wide}'),
            define(['HAVE_ALLOCA', 'STDC_HEADERS', 'LAME_LIBRARY_BUILD']),
            target.arch in ['x86', 'x86_64', 'powerpc'] ? define(['TAKEHIRO_IEEE754_HACK', 'USE_FAST_LOG']),
            feature('decoder') ? define(['HAVE_MPGLIB', 'DECODE_ON_THE_FLY']),
            define(['PACKAGE', 'PACKAGE_NAME', 'PACKAGE_TARNAME'], '"lame"'), define('PACKAGE_STRING', '"lame 3.100"'),
            define(['VERSION', 'PACKAGE_VERSION'], '"3.100"'),
        ], 'lame-3.100/config.h.in')

        define('HAVE_CONFIG_H'); include(['lame-3.100/include', 'lame-3.100/libmp3lame', 'lame-3.100/mpglib'])
        file(glob('lame-3.100/libmp3lame/*.c'))
        has_sse ? file('lame-3.100/libmp3lame/vector/xmm_quantize_sub.c')
        feature('decoder') ? file(glob('lame-3.100/mpglib/*.c'))
        unix ? link('m')
        "#
    )
    .compile("mp3lame");
}
