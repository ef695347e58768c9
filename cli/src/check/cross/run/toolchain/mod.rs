//! The tools that one target's C is compiled with.

mod find;
mod target;
mod zig;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use cc_expr_core::compiler_args::Dialect;
use cc_expr_detect::process::Scratch;
use cc_expr_detect::Language;
pub use find::{find, variables_that_choose, TOOLS};
use serde::{Deserialize, Serialize};
pub use target::{has_c_library, Target};
pub use zig::{Zig, INSTALL_ZIG};

use super::CompilerCall;
use crate::check::cross::symbols::{self, Names, System};

/// The headers of C and POSIX, and their common companions.
pub const SYSTEM_HEADERS: &str = "\
    assert.h ctype.h errno.h fenv.h inttypes.h locale.h math.h setjmp.h signal.h stdio.h stdlib.h string.h threads.h \
    time.h uchar.h wchar.h wctype.h aio.h alloca.h dirent.h dlfcn.h err.h fcntl.h fnmatch.h ftw.h getopt.h glob.h grp.h \
    iconv.h ifaddrs.h langinfo.h libgen.h malloc.h memory.h mqueue.h netdb.h poll.h pthread.h pwd.h regex.h sched.h \
    search.h semaphore.h spawn.h strings.h syslog.h termios.h unistd.h utime.h arpa/inet.h net/if.h netinet/in.h \
    netinet/tcp.h sys/auxv.h sys/epoll.h sys/eventfd.h sys/file.h sys/inotify.h sys/ioctl.h sys/mman.h sys/param.h \
    sys/prctl.h sys/random.h sys/resource.h sys/select.h sys/sendfile.h sys/shm.h sys/signalfd.h sys/socket.h sys/stat.h \
    sys/statvfs.h sys/sysinfo.h sys/time.h sys/timerfd.h sys/times.h sys/types.h sys/uio.h sys/un.h sys/utsname.h \
    sys/wait.h sys/xattr.h io.h direct.h process.h";

#[derive(Clone, Serialize, Deserialize)]
pub struct Toolchain {
    pub target: Target,
    /// Where this program stands under each tool's name.
    pub folder: PathBuf,
    pub c: Compiler,
    pub cpp: Compiler,
    /// The archiver and `ranlib`, by name. One with no words only pretends.
    pub archivers: BTreeMap<String, Vec<String>>,
    pub system: System,
    /// What `cc` would otherwise ask Xcode for.
    pub sdk: Option<PathBuf>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Compiler {
    /// What the script calls it. `cc` and build systems go by a compiler's name.
    pub name: String,
    pub command: Vec<String>,
    pub variables: Vec<(String, String)>,
    /// The options that give it the target's headers, for C and for C++.
    pub header_options: [Vec<String>; 2],
    pub headers: Headers,
    /// It is not the compiler that is used for the target.
    pub is_stand_in: bool,
    /// `gcc`, `clang`, `clangcl` or `msvc`.
    pub family: String,
    /// For people.
    pub label: String,
    /// The flags that `cc` gives every source.
    pub usual_flags: Vec<String>,
}

/// Which of the target's headers a compiler has.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Headers {
    All,
    /// Those of the C library, but not all of the system's.
    Common,
    /// The target has no C library.
    CompilersOwn,
    Lacking,
}

impl Toolchain {
    pub fn compiler(&self, is_cpp: bool) -> &Compiler {
        if is_cpp {
            &self.cpp
        } else {
            &self.c
        }
    }

    /// The file that stands for one of the tools.
    pub fn program(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
    }

    pub fn names(&self) -> Vec<&str> {
        [&self.c.name, &self.cpp.name].into_iter().chain(self.archivers.keys()).map(String::as_str).collect()
    }

    /// What makes a script use these tools.
    pub fn variables(&self) -> Vec<(String, PathBuf)> {
        let archivers =
            self.archivers.keys().map(|name| (if name.ends_with("ranlib") { "RANLIB" } else { "AR" }, name));
        let mut variables = Vec::from_iter(self.sdk.clone().map(|sdk| ("SDKROOT".to_owned(), sdk)));
        for (tool, name) in [("CC", &self.c.name), ("CXX", &self.cpp.name)].into_iter().chain(archivers) {
            variables
                .extend(target::spellings(tool, &self.target.triple).map(|variable| (variable, self.program(name))));
        }
        variables
    }
}

impl Compiler {
    pub fn dialect(&self) -> Dialect {
        match &*self.family {
            "clangcl" | "msvc" => Dialect::Cl,
            _ => Dialect::Gnu,
        }
    }

    /// Whether it takes `-MD`.
    pub fn lists_files(&self) -> bool {
        self.dialect() == Dialect::Gnu
    }

    /// The functions and variables of the C library's headers, for where there is no list of its symbols.
    pub fn declared_names(&self) -> Option<Names> {
        let includes =
            SYSTEM_HEADERS.split(' ').map(|name| format!("#if __has_include(<{name}>)\n#include <{name}>\n#endif\n"));
        let scratch = Scratch::new().ok()?;
        let all = scratch.write("all.c", String::from_iter(includes).as_bytes()).ok()?;
        let mut words = Vec::from_iter(self.usual_flags.iter().map(OsString::from));
        words.extend(["-D_GNU_SOURCE".into(), "-E".into(), all.into()]);
        let printed =
            self.run(&CompilerCall::read(&words, self.dialect(), scratch.folder()), &words, false).ok()?.stdout;
        Some(functions_and_variables(&String::from_utf8_lossy(&printed)))
    }

    /// `call` is what `words` ask for.
    pub fn run(&self, call: &CompilerCall, words: &[OsString], is_cpp: bool) -> io::Result<Output> {
        let languages = || call.sources.iter().map(|source| Language::of_file(source));
        let names_language = |part| {
            call.arguments.iter().any(|flag| flag.name == "-x" && flag.value().is_some_and(|name| name.contains(part)))
        };
        let is_assembly =
            names_language("assembler") || languages().any(|language| language.is_some_and(Language::is_assembly));
        let is_cpp = names_language("++")
            || languages().any(|language| matches!(language, Some(Language::Cpp | Language::ObjectiveCpp)))
            || is_cpp && !is_assembly && !names_language("c");
        let is_own_choice = ["-nostdinc", "-nostdlibinc"].iter().any(|option| call.has(option));
        let headers = if is_own_choice { &[][..] } else { &self.header_options[usize::from(is_cpp)] };
        // They come after the script's own folders, as the system's do.
        let (options, files) = words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).args(options).args(headers).args(files).stdin(Stdio::inherit());
        command.envs(self.variables.iter().cloned()).output()
    }
}

/// What preprocessed headers declare, roughly: each name before a bracket, and the names in each `extern` statement.
fn functions_and_variables(code: &str) -> Names {
    let functions = code.split('(').filter_map(|before| symbols::words(before).last());
    let variables =
        code.split(';').filter(|part| part.contains("extern") && !part.contains('(')).flat_map(symbols::words);
    functions.chain(variables).map(str::to_owned).collect()
}
