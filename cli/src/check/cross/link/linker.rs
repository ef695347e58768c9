//! Running a linker on a crate's archives.

use std::collections::HashSet;
use std::fmt::Write;
use std::process::Command;

use cc_expr_detect::process::Scratch;

use super::archive::{self, Archive, Group};
use super::messages::{self, Fault};
use super::objects::{Machine, Member, Symbol};
use crate::check::cross::process;
use crate::check::cross::toolchain::{Lld, Toolchain};

const ENTRY: &str = "cc_expr_entry";
const INSTALL_LLD: &str = "install LLD, or a Rust toolchain from rustup, which has it";

pub struct Request<'a> {
    /// In the order of the command line.
    pub groups: Vec<Group<'a>>,
    /// What the program uses.
    pub roots: Vec<&'a Symbol>,
    /// What the Rust defines too.
    pub exports: Vec<&'a Symbol>,
}

pub struct Linker<'a> {
    toolchain: &'a Toolchain,
    /// `None` for the GNU ld of the target's own GCC.
    lld: Option<&'a Lld>,
    /// What the target's objects are for.
    pub machine: Option<Machine>,
}

impl<'a> Linker<'a> {
    /// The first that finds the faults of a link with known faults. The error says why there is none.
    pub fn find(toolchain: &'a Toolchain) -> Result<Linker<'a>, String> {
        // Unlike LLD, GNU ld reads each archive only once. Rust links with LLD on one target that has GCC.
        let has_gnu_ld = toolchain.c.family == "gcc" && toolchain.target.triple != "x86_64-unknown-linux-gnu";
        let llds = toolchain.llds.iter().map(Some);
        let mut reason = None;
        for lld in has_gnu_ld.then_some(None).into_iter().chain(llds) {
            match (Linker { toolchain, lld, machine: None }).proven() {
                Ok(linker) => return Ok(linker),
                Err(why) => reason = reason.or(Some(why)),
            }
        }
        Err(format!("{}; {INSTALL_LLD}", reason.as_deref().unwrap_or("there is no LLD")))
    }

    /// For a configure check, of which a script may make hundreds.
    pub fn unproven(toolchain: &'a Toolchain) -> Result<Linker<'a>, String> {
        let lld = toolchain.llds.first().ok_or_else(|| format!("there is no LLD; {INSTALL_LLD}"))?;
        Ok(Linker { toolchain, lld: Some(lld), machine: None })
    }

    fn proven(self) -> Result<Linker<'a>, String> {
        let scratch = Scratch::new().map_err(|error| error.message().to_owned())?;
        let object =
            self.compile("int cc_expr_gone(void);\nint cc_expr_twice(void) { return cc_expr_gone(); }\n", &scratch)?;
        let archive = Archive::read(&scratch.path(object), self.toolchain.system.has_underscores)?;
        let groups = vec![Group { archives: vec![&archive, &archive], is_whole: true, is_bundled: true }];
        let faults = self.link(&Request { roots: archive::definitions(groups.iter()), groups, exports: Vec::new() })?;
        let has_both = faults.iter().any(|fault| matches!(fault, Fault::Undefined { symbol, user: Some(_) } if symbol == "cc_expr_gone"))
            && faults.iter().any(|fault| matches!(fault, Fault::Duplicate { symbol, members: [Some(_), Some(_)] } if symbol == "cc_expr_twice"));
        let machine = Some(archive.members[0].machine);
        has_both
            .then_some(Linker { machine, ..self })
            .ok_or_else(|| "the linker does not report a link's faults in a known way".to_owned())
    }

    fn compile(&self, code: &str, scratch: &Scratch) -> Result<&'static str, String> {
        let source = scratch.write("rust.c", code.as_bytes()).map_err(|error| error.message().to_owned())?;
        let more: &[&str] = if self.toolchain.c.family == "msvc" { &[] } else { &["-w", "-fno-builtin", "-fno-lto"] };
        match self.toolchain.c.compile(&source, &scratch.path("rust.o"), more) {
            Ok(output) if output.status.success() => Ok("rust.o"),
            _ => Err(format!("{} cannot compile a program to link", self.toolchain.c.label)),
        }
    }

    /// Objects for another machine are left out. The error says why the link tells nothing.
    pub fn link<'r>(&self, request: &Request<'r>) -> Result<Vec<Fault<'r>>, String> {
        let scratch = Scratch::new().map_err(|error| error.message().to_owned())?;
        let (code, other_roots) = self.program(request);
        let mut words = self.options();
        words.push(self.compile(&code, &scratch)?.to_owned());
        words.extend(other_roots.iter().flat_map(|root| self.keeping(&root.raw)));
        let mut members = Vec::<&Member>::new();
        for (index, group) in request.groups.iter().enumerate() {
            let start = members.len();
            members
                .extend(group.members().filter(|member| self.machine.is_none_or(|machine| machine == member.machine)));
            let (numbered, name) =
                (Vec::from_iter(members.iter().copied().enumerate().skip(start)), format!("{index}.a"));
            let bytes = archive::write(&numbered, group.is_bundled || group.is_whole);
            scratch.write(&name, &bytes).map_err(|error| error.message().to_owned())?;
            words.extend(if group.is_whole { self.whole(&name) } else { vec![name] });
        }
        let mut faults = self.run(&words, &members, &scratch)?;
        // Some linkers stop there, before they look for what is undefined.
        if faults.iter().any(|fault| matches!(fault, Fault::Duplicate { .. })) {
            faults.retain(|fault| matches!(fault, Fault::Duplicate { .. }));
            words.push(match self.flavor() {
                "link" => "/force:multiple".to_owned(),
                "darwin" => "--dead-strip-duplicates".to_owned(),
                _ => "--allow-multiple-definition".to_owned(),
            });
            let rest = self.run(&words, &members, &scratch).unwrap_or_default();
            faults.extend(rest.into_iter().filter(|fault| !matches!(fault, Fault::Duplicate { .. })));
        }
        Ok(faults)
    }

    /// C that stands for the Rust, and the roots that it does not refer to.
    fn program<'r>(&self, request: &Request<'r>) -> (String, Vec<&'r Symbol>) {
        let is_plain = |symbol: &Symbol| {
            let bare =
                symbol.raw.strip_prefix('_').filter(|_| self.toolchain.system.has_underscores).unwrap_or(&symbol.raw);
            cc_expr_core::setting::is_identifier(&symbol.name)
                && bare == symbol.name
                && !symbol.is_thread_local
                && symbol.name != "main"
        };
        let (mut code, mut uses, mut others, mut seen) = (String::new(), String::new(), Vec::new(), HashSet::new());
        for export in request.exports.iter().filter(|export| is_plain(export) && seen.insert(&export.name)) {
            let definition = if export.is_function { "void NAME(void) {}" } else { "char NAME = 1;" };
            let _ = writeln!(code, "#undef {}\n{}", export.name, definition.replace("NAME", &export.name));
        }
        for root in request.roots.iter().filter(|root| seen.insert(&root.name)) {
            // For GNU ld a weak definition in COFF may meet an option's demand, and still not a reference.
            if self.lld.is_none() && is_plain(root) {
                let _ = writeln!(code, "#undef {0}\nextern char {0}[];", root.name);
                let _ = write!(uses, "{}, ", root.name);
            } else {
                others.push(*root);
            }
        }
        let _ = writeln!(code, "void *cc_expr_uses[] = {{ {uses}0 }};\nvoid *{ENTRY}(void) {{ return cc_expr_uses; }}");
        (code, others)
    }

    fn flavor(&self) -> &'static str {
        let target = &self.toolchain.target;
        match &*target.os {
            _ if self.lld.is_none() => "gnu",
            "windows" | "uefi" => "link",
            _ if target.vendor == "apple" => "darwin",
            _ if target.arch.starts_with("wasm") => "wasm",
            _ => "gnu",
        }
    }

    /// They link as rustc does, with unused code dropped, and name every fault by its raw symbol.
    fn options(&self) -> Vec<String> {
        let target = &self.toolchain.target;
        let underscore = if self.toolchain.system.has_underscores { "_" } else { "" };
        let options = match self.flavor() {
            _ if self.lld.is_none() => format!("--gc-sections --no-demangle -S -e {underscore}{ENTRY}"),
            "link" => {
                let mingw = if target.is_mingw() { " -lldmingw /auto-import:no" } else { "" };
                format!("/out:out /subsystem:console /entry:{ENTRY} /nodefaultlib /opt:ref /safeseh:no /errorlimit:0 /demangle:no{mingw}")
            }
            "darwin" => {
                let arch = target.triple.split('-').next().unwrap_or_default().replace("aarch64", "arm64");
                let system = match (&*target.os, &*target.abi) {
                    (_, "macabi") => "mac-catalyst".to_owned(),
                    (os, "sim") => format!("{os}-simulator"),
                    (os, _) => os.to_owned(),
                };
                format!(
                    "-o out -arch {arch} -platform_version {system} 99 99 -dead_strip -S --error-limit=0 -e _{ENTRY}"
                )
            }
            _ => format!("-o out --gc-sections --no-demangle -S --error-limit=0 -e {ENTRY}"),
        };
        options.split(' ').map(str::to_owned).collect()
    }

    fn keeping(&self, symbol: &str) -> Vec<String> {
        match self.flavor() {
            "link" => vec![format!("/include:{symbol}")],
            "wasm" => vec![format!("--export={symbol}")],
            _ => vec!["-u".to_owned(), symbol.to_owned()],
        }
    }

    fn whole(&self, archive: &str) -> Vec<String> {
        match self.flavor() {
            "link" => vec![format!("/wholearchive:{archive}")],
            "darwin" => vec!["-force_load".to_owned(), archive.to_owned()],
            _ => ["--whole-archive", archive, "--no-whole-archive"].map(str::to_owned).into(),
        }
    }

    fn run<'r>(&self, words: &[String], members: &[&'r Member], scratch: &Scratch) -> Result<Vec<Fault<'r>>, String> {
        let quoted = words.iter().map(|word| format!("\"{}\"\n", word.replace('\\', "\\\\").replace('"', "\\\"")));
        scratch.write("line", String::from_iter(quoted).as_bytes()).map_err(|error| error.message().to_owned())?;
        let (gcc, flavor) = (&self.toolchain.c, self.flavor());
        let mut command = match self.lld {
            Some(Lld::Plain(program) | Lld::InZig(program)) => Command::new(program),
            None => Command::new(&gcc.command[0]),
        };
        command.current_dir(scratch.folder());
        match (self.lld, flavor) {
            (Some(Lld::Plain(_)), _) => command.args(["-flavor", flavor, "@line"]),
            (Some(Lld::InZig(_)), "link") => command.args(["lld-link", "@line"]),
            (Some(Lld::InZig(_)), "wasm") => command.args(["wasm-ld", "@line"]),
            (Some(Lld::InZig(_)), _) => command.args(["ld.lld", "@line"]),
            (None, _) => {
                command.args(&gcc.command[1..]).args(gcc.usual_flags.iter().filter(|flag| flag.starts_with("-m")));
                command.args(["-nostdlib", "-static", "-o", "out", "-Wl,@line"])
            }
        };
        let finished = process::run(&mut command, &scratch.path("log"))?;
        let faults =
            messages::faults(&finished.printed, members, self.toolchain.system.has_underscores, self.lld.is_none());
        if faults.is_empty() && !finished.has_succeeded {
            let line = finished.printed.lines().find(|line| line.contains("error")).or(finished.printed.lines().next());
            return Err(format!("the linker failed: {}", cc_expr_lang::abridge(line.unwrap_or("it printed nothing"))));
        }
        Ok(faults)
    }
}
