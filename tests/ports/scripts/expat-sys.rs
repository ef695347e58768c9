// The vendored build. The search for an installed library has no part in it.
fn main() {
    cc_expr::cc_build!(
        "
        warnings(false)
        let is_big = target.endian == 'big'
        let headers = found_headers(words('dlfcn.h fcntl.h inttypes.h memory.h stdint.h stdlib.h strings.h string.h '
            + 'sys/stat.h sys/types.h unistd.h'))
        config_header('expat_config.h', [
            have(headers), have(found_symbols(['getpagesize', 'bcopy', 'mmap'])), have(found_symbols('memmove', 'string.h')),
            define('STDC_HEADERS', len(found_headers('float.h', ['stdlib.h', 'stdarg.h', 'string.h'])) == 1),
            define('WORDS_BIGENDIAN', is_big), define('BYTEORDER', is_big ? 4321 : 1234),
            define(['PACKAGE_BUGREPORT', 'PACKAGE_NAME', 'PACKAGE_STRING', 'PACKAGE_TARNAME', 'PACKAGE_VERSION']),
            define('XML_CONTEXT_BYTES', 1024), define(['XML_DTD', 'XML_NS']),
        ], 'expat/expat_config.h.cmake')
        define('HAVE_EXPAT_CONFIG_H'); like.msvc ? define('_CRT_SECURE_NO_WARNINGS')
        for name in ['parse', 'role', 'tok'] { file(f'expat/lib/xml{name}.c') }
        "
    )
    .compile("expat");
}
