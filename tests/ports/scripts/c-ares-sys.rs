// The vendored build. The search for an installed library has no part in it.
fn main() {
    cc_expr::cc_build!(
        "
        warnings(false)
        match target.os {
            'linux' | 'android' => ['-D_GNU_SOURCE', '-D_POSIX_C_SOURCE=200809L', '-D_XOPEN_SOURCE=700'],
            'macos' | 'ios' => define('_DARWIN_C_SOURCE'),
            'solaris' | 'illumos' => {
                ['-D__EXTENSIONS__', '-D_REENTRANT', '-D_XOPEN_SOURCE=600']; link(['socket', 'nsl'])
            },
            'windows' => {
                define(['WIN32_LEAN_AND_MEAN', '_CRT_SECURE_NO_DEPRECATE', '_CRT_NONSTDC_NO_DEPRECATE', 'CARES_STATICLIB'])
                define('_WIN32_WINNT', '0x0602'); link(['ws2_32', 'advapi32', 'iphlpapi'])
            },
        }
        target.os == 'macos' ? link('resolv')

        let basic = found_headers(words('AvailabilityMacros.h stdbool.h sys/types.h arpa/inet.h arpa/nameser.h netdb.h '
            + 'ifaddrs.h netinet/in.h netinet6/in6.h signal.h stdlib.h string.h strings.h sys/ioctl.h sys/random.h '
            + 'sys/select.h sys/socket.h sys/time.h sys/stat.h sys/uio.h sys/event.h sys/epoll.h time.h poll.h fcntl.h '
            + 'unistd.h'))
        let network = 'sys/socket.h' in basic ? found_headers(['net/if.h', 'netinet/tcp.h'], ['sys/types.h', 'sys/socket.h'])
        let winsock = windows ? found_headers(['winsock2.h', 'ws2tcpip.h', 'iphlpapi.h', 'windows.h'], 'winsock2.h')
        let others = found_headers(words('arpa/nameser_compat.h assert.h errno.h inttypes.h limits.h malloc.h memory.h '
                + 'socket.h stdint.h stropts.h sys/param.h dlfcn.h') + (windows ? ['winsock.h'] : ['pthread.h', 'pthread_np.h']))
            + (windows ? found_headers(['netioapi.h', 'mswsock.h', 'winternl.h', 'ntdef.h', 'ntstatus.h'], 'winsock2.h'))
        let headers = basic + network + winsock + found_headers('sys/sockio.h')

        let named_apart = words('SIOCGIFADDR CLOCK_MONOTONIC O_NONBLOCK FIONBIO epoll_create1 CloseSocket IoctlSocket')
        let symbols = found_symbols(named_apart + words('AF_INET6 PF_INET6 MSG_NOSIGNAL strnlen memmem closesocket connect '
            + 'connectx fcntl freeaddrinfo getaddrinfo getenv gethostname getnameinfo getrandom getservbyport_r '
            + 'getservbyname_r gettimeofday if_indextoname if_nametoindex GetBestRoute2 ConvertInterfaceIndexToLuid '
            + 'ConvertInterfaceLuidToNameA NotifyIpInterfaceChange RegisterWaitForSingleObject inet_net_pton ioctl '
            + 'ioctlsocket recv recvfrom send sendto setsockopt socket strcasecmp strcmpi strdup stricmp strncasecmp '
            + 'strncmpi strnicmp writev arc4random_buf stat getifaddrs poll pipe pipe2 kqueue')
            + (!windows ? ['inet_ntop', 'inet_pton']), headers)
        let plain_types = ['socklen_t', 'SOCKET', 'ssize_t', 'long long']
        let types = found_types(plain_types + ['struct addrinfo', 'struct in6_addr', 'struct sockaddr_in6',
            'struct sockaddr_storage', 'struct timeval', 'struct sockaddr_in6.sin6_scope_id'], headers)

        let socklen = 'socklen_t' in types ? 'socklen_t' : 'int'
        let is_posix = 'ssize_t' in types && 'socklen_t' in types && !windows
        let nonblocking = |call| call in symbols && 'FIONBIO' in symbols
        let arguments = match target.os { 'solaris' | 'illumos' => 5, 'aix' | 'openbsd' | 'haiku' => 4, _ => 6 }
        config_header('ares_config.h', [
            have(basic + network + winsock + others), have(symbols - named_apart), have(types - plain_types),
            define('HAVE_LONGLONG', 'long long' in types),
            define('HAVE_IOCTL_SIOCGIFADDR', 'SIOCGIFADDR' in symbols),
            define('HAVE_CLOCK_GETTIME_MONOTONIC', 'CLOCK_MONOTONIC' in symbols),
            define('HAVE_EPOLL', 'epoll_create1' in symbols),
            define('HAVE_CLOSESOCKET_CAMEL', 'CloseSocket' in symbols),
            define('HAVE_FCNTL_O_NONBLOCK', 'fcntl' in symbols && 'O_NONBLOCK' in symbols),
            define('HAVE_IOCTL_FIONBIO', nonblocking('ioctl')),
            define('HAVE_IOCTLSOCKET_FIONBIO', nonblocking('ioctlsocket')),
            define(['HAVE_IOCTLSOCKET_CAMEL', 'HAVE_IOCTLSOCKET_CAMEL_FIONBIO'], nonblocking('IoctlSocket')),
            define('HAVE___SYSTEM_PROPERTY_GET', target.os == 'android'),
            define('HAVE_LIBRESOLV', target.os == 'macos'),
            define('HAVE_GETADDRINFO_THREADSAFE', target.os in ['macos', 'netbsd', 'freebsd', 'solaris', 'aix', 'windows']),
            'getservbyport_r' in symbols ? define('GETSERVBYPORT_R_ARGS', arguments),
            'getservbyname_r' in symbols ? define('GETSERVBYNAME_R_ARGS', arguments),
            define('CARES_THREADS'), define('CARES_RANDOM_FILE', '/dev/urandom'),
            for call in ['RECV', 'RECVFROM', 'SEND'] {[
                define(f'{call}_TYPE_RETV', is_posix ? 'ssize_t' : 'int'),
                define(f'{call}_TYPE_ARG1', 'SOCKET' in types ? 'SOCKET' : 'int'),
                define(f'{call}_TYPE_ARG2', call == 'SEND' ? 'const void *' : windows ? 'char *' : 'void *'),
                define(f'{call}_TYPE_ARG3', is_posix ? 'size_t' : 'int'),
                define(f'{call}_TYPE_ARG4', 'int'),
            ]},
            define('GETHOSTNAME_TYPE_ARG2', is_posix ? 'size_t' : 'int'), define(['GETNAMEINFO_QUAL_ARG1', 'RECVFROM_QUAL_ARG5'], ''),
            define(['RECVFROM_TYPE_ARG5', 'GETNAMEINFO_TYPE_ARG1'], 'struct sockaddr *'),
            define('RECVFROM_TYPE_ARG6', f'{socklen} *'),
            define(['GETNAMEINFO_TYPE_ARG2', 'GETNAMEINFO_TYPE_ARG46'], socklen), define('GETNAMEINFO_TYPE_ARG7', 'int'),
        ], 'c-ares/src/lib/ares_config.h.cmake')
        let public = words('sys/types.h sys/socket.h sys/select.h windows.h ws2tcpip.h winsock2.h arpa/nameser.h arpa/nameser_compat.h')
        config_header('ares_build.h', [
            for header in public { header in headers + others ? have(header, 'CARES_HAVE_') },
            define('CARES_TYPEOF_ARES_SOCKLEN_T', socklen),
            define('CARES_TYPEOF_ARES_SSIZE_T',
                'ssize_t' in types ? 'ssize_t' : !windows ? 'long' : target.pointer_width == 64 ? '__int64' : 'int'),
        ], 'c-ares/include/ares_build.h.cmake')

        define(['HAVE_CONFIG_H', 'CARES_BUILDING_LIBRARY'])
        include(['c-ares/include', 'c-ares/src/lib', 'c-ares/src/lib/include']); file(glob('c-ares/src/lib/**/*.c'))
        for release in [19, 20, 22, 23, 26, 29] { cfg(f'cares1_{release}') }
        "
    )
    .compile("cares");
}
