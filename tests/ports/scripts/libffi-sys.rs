// For compilers with GNU options. The published script builds for MSVC with `cc` already.
fn main() {
    cc_expr::cc_build!(
        r#"
        warnings(false)
        like.msvc ? fail('build for MSVC as the published script does')
        let is_apple = target.vendor == 'apple'
        let (machine, folder, sources) = match target.arch {
            'x86_64' => windows ? ('X86_WIN64', 'x86', 'ffiw64.c win64.S') : ('X86_64', 'x86', 'ffi64.c unix64.S ffiw64.c win64.S'),
            'x86' => (windows ? 'X86_WIN32' : 'X86', 'x86', 'ffi.c sysv.S'),
            'aarch64' => (windows ? 'ARM_WIN64' : 'AARCH64', 'aarch64', 'ffi.c sysv.S'),
            'arm' => ('ARM', 'arm', 'ffi.c sysv.S'),
            'riscv32' | 'riscv64' => ('RISCV', 'riscv', 'ffi.c sysv.S'),
            _ => fail(f'there are no rules for {target.arch} yet'),
        }
        let assembles = |code| compiles(f'__asm__("{code}");')
        let has_long_double = value_of('sizeof(long double) > sizeof(double)') == 1
        let has_table = is_apple && folder != 'x86'
        config_header('fficonfig.h', [
            have(found_headers(words('alloca.h dlfcn.h inttypes.h stdint.h stdio.h stdlib.h string.h strings.h '
                + 'sys/memfd.h sys/stat.h sys/types.h unistd.h'))),
            have(found_symbols(['memcpy', 'memfd_create'])),
            sizes(['size_t', 'double', 'long double'], 'stddef.h'),
            has_long_double ? define('HAVE_LONG_DOUBLE'),
            has_type('__int128_t') ? define('HAVE_INT128'),
            assembles('.cfi_sections\\n.cfi_startproc\\n.cfi_endproc') ? define('HAVE_AS_CFI_PSEUDO_OP'),
            folder == 'x86' && assembles('.text; here: nop; .data; .long here-.; .text') ? define('HAVE_AS_X86_PCREL'),
            machine == 'X86_64' && assembles('.section .eh_frame,\\"a\\",@unwind') ? define('HAVE_AS_X86_64_UNWIND_SECTION_TYPE'),
            has_declaration('__PTRAUTH_INTRINSICS__') ? define('HAVE_ARM64E_PTRAUTH'),
            !windows ? define('HAVE_HIDDEN_VISIBILITY_ATTRIBUTE'),
            is_apple || machine == 'X86_WIN32' ? define('SYMBOL_UNDERSCORE'),
            target.endian == 'big' ? define('WORDS_BIGENDIAN'),
            target.os in ['linux', 'android'] ? define('FFI_EXEC_STATIC_TRAMP'),
            has_table ? define('FFI_EXEC_TRAMPOLINE_TABLE')
                : is_apple || target.os in ['dragonfly', 'freebsd', 'openbsd', 'solaris', 'android'] ? define('FFI_MMAP_EXEC_WRIT'),
            define(['STDC_HEADERS', 'HAVE_RO_EH_FRAME']), define('EH_FRAME_FLAGS', '"a"'),
            define(['PACKAGE', 'PACKAGE_NAME', 'PACKAGE_TARNAME'], '"libffi"'), define('PACKAGE_STRING', '"libffi 3.6.0"'),
            define(['VERSION', 'PACKAGE_VERSION'], '"3.6.0"'),
        ], 'libffi/fficonfig.h.in')
        config_header('ffi.h', [
            define('VERSION', '3.6.0'), define('FFI_VERSION_STRING', '3.5.2'), define('FFI_VERSION_NUMBER', 30502),
            define('TARGET', machine), define('HAVE_LONG_DOUBLE', has_long_double), define('FFI_EXEC_TRAMPOLINE_TABLE', has_table),
        ], 'libffi/include/ffi.h.in')

        define('HAVE_CONFIG_H'); '-fexceptions'; include(['libffi/include', 'libffi/src', f'libffi/src/{folder}'])
        for name in words('prep_cif types raw_api java_raw_api closures tramp') { file(f'libffi/src/{name}.c') }
        for name in words(sources) { file(f'libffi/src/{folder}/{name}') }
        "#
    )
    .compile("ffi");
}
