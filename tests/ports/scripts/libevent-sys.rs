// The bundled build, without OpenSSL and bindgen.
fn main() {
    cc_expr::cc_build!(
        "
        warnings(false)
        windows ? {
            link(['ws2_32', 'shell32', 'advapi32', 'iphlpapi']); include('libevent/WIN32-Code')
            define('_WIN32_WINNT', '0x0600'); define(['_CRT_SECURE_NO_WARNINGS', '_CRT_NONSTDC_NO_DEPRECATE'])
        }
        target.os in ['solaris', 'illumos'] ? link(['socket', 'nsl'])
        let is_gnu = target.os in ['linux', 'android']
        is_gnu ? define('_GNU_SOURCE')

        let headers = found_headers(words('fcntl.h inttypes.h memory.h stdarg.h stddef.h stdint.h stdlib.h string.h errno.h '
            + 'unistd.h sys/types.h sys/stat.h sys/time.h sys/param.h'))
            + (windows ? found_headers(['io.h', 'winsock2.h', 'ws2tcpip.h', 'afunix.h'], 'winsock2.h') : found_headers(
                words('netdb.h dlfcn.h arpa/inet.h poll.h port.h sys/socket.h sys/random.h sys/un.h sys/epoll.h '
                + 'sys/eventfd.h sys/event.h sys/ioctl.h sys/mman.h sys/queue.h sys/select.h sys/sendfile.h sys/uio.h '
                + 'sys/wait.h sys/resource.h sys/timerfd.h netinet/in.h netinet/in6.h netinet/tcp.h ifaddrs.h '
                + 'mach/mach_time.h mach/mach.h') + (!is_gnu ? ['sys/sysctl.h']), ['sys/types.h', 'sys/socket.h']))
        let all = headers + ['signal.h', 'time.h', 'stdio.h']

        let named_apart = ['epoll_create', 'TAILQ_FOREACH', 'F_SETFD']
        let symbols = found_symbols(named_apart + words('getaddrinfo getnameinfo getprotobynumber getservbyname gettimeofday '
            + 'signal strtoll splice strlcpy strsep strtok_r vasprintf timerclear timercmp timerisset timeradd nanosleep '
            + 'putenv umask clock_gettime') + words(windows ? '_gmtime64_s _gmtime64' : 'inet_ntop inet_pton getifaddrs '
            + 'select epoll_create1 epoll_ctl eventfd poll port_create kqueue fcntl mmap pipe pipe2 sendfile sigaction '
            + 'sysctl accept4 arc4random arc4random_buf arc4random_addrandom getrandom getegid geteuid issetugid usleep '
            + 'timerfd_create setenv unsetenv setrlimit gethostbyname_r mach_absolute_time'), all)
        let named_types = words('uint8_t uint16_t uint32_t uint64_t uintptr_t fd_mask sa_family_t') + for name in words(
            'sockaddr_un addrinfo in6_addr in6_addr.s6_addr16 in6_addr.s6_addr32 sockaddr_in6 sockaddr_in6.sin6_len '
            + 'sockaddr_storage sockaddr_storage.ss_family sockaddr_storage.__ss_family linger') { f'struct {name}' }
        let types = found_types(named_types + ['ssize_t', 'socklen_t'], all)
        let constants = found_declarations(['CTL_KERN', 'KERN_ARND'], all)
        let takes = |arguments| 'gethostbyname_r' in symbols
            && compiles(f'#include <netdb.h>\\nvoid f(void) {{ gethostbyname_r({arguments}); }}')
        let six = takes('0, 0, 0, 0, 0, 0')

        config_header('event2/event-config.h', [
            have(headers - ['io.h', 'winsock2.h', 'ws2tcpip.h'], 'EVENT__HAVE_'),
            have(symbols - named_apart + (types - ['ssize_t', 'socklen_t']), 'EVENT__HAVE_'),
            sizes(['short', 'int', 'long', 'long long', 'size_t', 'void *', 'off_t', 'ssize_t', 'socklen_t',
                feature('threading') && !windows ? 'pthread_t'], all + (!windows ? ['pthread.h']), 'EVENT__SIZEOF_'),
            define('EVENT__HAVE_EPOLL', 'epoll_create' in symbols),
            define('EVENT__HAVE_TAILQFOREACH', 'TAILQ_FOREACH' in symbols),
            define('EVENT__HAVE_SETFD', 'F_SETFD' in symbols),
            define('EVENT__HAVE_WORKING_KQUEUE', 'kqueue' in symbols),
            define('EVENT__DNS_USE_CPU_CLOCK_FOR_ID', 'clock_gettime' in symbols),
            define('EVENT__DNS_USE_FTIME_FOR_ID', windows),
            for name in ['CTL_KERN', 'KERN_ARND'] { define(f'EVENT__HAVE_DECL_{name}', name in constants) },
            define('EVENT__HAVE_GETHOSTBYNAME_R_6_ARG', six),
            define('EVENT__HAVE_GETHOSTBYNAME_R_5_ARG', !six && takes('0, 0, 0, 0, 0')),
            define('EVENT__HAVE_GETHOSTBYNAME_R_3_ARG', !six && takes('0, 0, 0')),
            define('EVENT__DISABLE_THREAD_SUPPORT', !feature('threading')),
            define('EVENT__HAVE_PTHREADS', feature('threading') && !windows), define('EVENT__PTHREAD_CREATE_JOINABLE', ''),
            !feature('threading') || windows ? define('EVENT__SIZEOF_PTHREAD_T', ''),
            define(['EVENT__HAVE___func__', 'EVENT__HAVE___FUNCTION__']),
            define('EVENT__inline', 'inline'), define('EVENT__size_t', 'size_t'),
            define('EVENT__ssize_t', 'ssize_t' in types ? 'ssize_t' : 'SSIZE_T'),
            define('EVENT__socklen_t', 'socklen_t' in types ? 'socklen_t' : 'unsigned int'),
            for (part, number) in {MAJOR: 2, MINOR: 1, PATCH: 12} { define(f'EVENT_VERSION_{part}', number) },
            define('EVENT_NUMERIC_VERSION', '0x02010c00'),
            define('EVENT_PACKAGE_VERSION', '2.1.12'), define('EVENT_VERSION', '2.1.12-stable'),
        ], 'libevent/event-config.h.cmake')
        config_header('evconfig-private.h', define('_GNU_SOURCE', is_gnu), 'libevent/evconfig-private.h.cmake')

        define('HAVE_CONFIG_H'); include(['libevent', 'libevent/compat', 'libevent/include'])
        !like.msvc ? '-fno-strict-aliasing'
        let parts = words('buffer bufferevent bufferevent_filter bufferevent_pair bufferevent_ratelim bufferevent_sock event '
            + 'evmap evthread evutil evutil_rand evutil_time listener log signal strlcpy event_tagging http evdns evrpc')
        for part in parts { file(f'libevent/{part}.c') }
        for (call, part) in {select: 'select', poll: 'poll', kqueue: 'kqueue', epoll_create: 'epoll'} {
            call in symbols ? file(f'libevent/{part}.c')
        }
        windows ? for part in words('buffer_iocp bufferevent_async event_iocp win32select') { file(f'libevent/{part}.c') }
        feature('threading') ? file(windows ? 'libevent/evthread_win32.c' : 'libevent/evthread_pthread.c')
        "
    )
    .compile("event");
}
