//! Which headers a target is known to lack. Any other may be that of a library which this machine does not have.

use super::tools::{Headers, Toolchain};

/// The headers of C and POSIX, and their common companions. A system that has one has it with its C library.
pub const SYSTEM_HEADERS: &str = "\
    assert.h ctype.h errno.h fenv.h inttypes.h locale.h math.h setjmp.h signal.h stdio.h stdlib.h string.h threads.h \
    time.h uchar.h wchar.h wctype.h aio.h alloca.h dirent.h dlfcn.h err.h fcntl.h fnmatch.h ftw.h getopt.h glob.h grp.h \
    ifaddrs.h langinfo.h libgen.h malloc.h memory.h mqueue.h netdb.h poll.h pthread.h pwd.h regex.h sched.h \
    search.h semaphore.h spawn.h strings.h syslog.h termios.h unistd.h utime.h arpa/inet.h net/if.h netinet/in.h \
    netinet/tcp.h sys/auxv.h sys/epoll.h sys/eventfd.h sys/file.h sys/inotify.h sys/ioctl.h sys/mman.h sys/param.h \
    sys/prctl.h sys/random.h sys/resource.h sys/select.h sys/sendfile.h sys/shm.h sys/signalfd.h sys/socket.h sys/stat.h \
    sys/statvfs.h sys/sysinfo.h sys/time.h sys/timerfd.h sys/times.h sys/types.h sys/uio.h sys/un.h sys/utsname.h \
    sys/wait.h sys/xattr.h io.h direct.h process.h";

/// These belong to Linux and its C libraries, and Apple's systems and Windows have none of them.
const OF_LINUX: &str = "endian.h byteswap.h features.h sys/epoll.h sys/eventfd.h sys/inotify.h sys/prctl.h sys/auxv.h \
                        sys/sendfile.h sys/sysinfo.h sys/signalfd.h sys/timerfd.h sys/vfs.h sys/statfs.h";
const OF_LINUX_KERNEL: &str = "linux/ asm/ asm-generic/";
const OF_WINDOWS: &str = "windows.h winsock2.h ws2tcpip.h winsock.h io.h direct.h process.h intrin.h conio.h tchar.h";
const OF_APPLE: &str = "mach/ mach-o/ libkern/ TargetConditionals.h Availability.h CoreFoundation/ Foundation/ IOKit/";
const OF_BSD: &str = "sys/event.h sys/endian.h sys/sysctl.h";

fn is_among(header: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == header || known.ends_with('/') && header.starts_with(known))
}

/// For a header that the compiler did not find.
pub fn is_known_to_lack(toolchain: &Toolchain, is_cpp: bool, header: &str) -> bool {
    let (target, is) = (&toolchain.target, |list| is_among(header, list));
    let is_apple = target.vendor == "apple";
    match toolchain.compiler(is_cpp).headers {
        Headers::CompilersOwn => true,
        Headers::Lacking => false,
        _ if is(OF_WINDOWS) => target.os != "windows",
        _ if is(OF_APPLE) => !is_apple,
        // Debian packs the kernel's headers apart from musl, and leaves them out of its path.
        _ if is(OF_LINUX_KERNEL) => is_apple || matches!(&*target.os, "windows" | "wasi" | "netbsd" | "openbsd"),
        // zig has only some of Apple's.
        Headers::Common => is(OF_LINUX) || is("malloc.h threads.h"),
        Headers::All => is(SYSTEM_HEADERS) || is(OF_LINUX) || is(OF_BSD) && !target.os.ends_with("bsd"),
    }
}
