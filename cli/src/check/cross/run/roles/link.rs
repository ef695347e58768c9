//! A link by a substitute compiler, which has no libraries to link with. LLD says what would be left undefined, and that
//! is held against the system's lists.
//!
//! That is all that a configure check asks. The output is one of the objects, and cannot be run.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Output;

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_detect::process::Scratch;

use crate::check::cross::compiler_call::CompilerCall;
use crate::check::cross::link::{self, Archive, Fault, Group, Libraries, Linker, Provider};
use crate::check::cross::toolchain::{Headers, Toolchain};

pub fn run(toolchain: &Toolchain, is_cpp: bool, call: &CompilerCall) -> io::Result<Output> {
    let (compiler, scratch, mut flags) =
        (toolchain.compiler(is_cpp), Scratch::new().map_err(io::Error::other)?, Vec::new());
    for flag in
        call.arguments.iter().filter(|flag| !flag.is_for_link() && !matches!(flag.role, Role::Input | Role::Output))
    {
        flag.spell(&mut flags);
    }
    let run = |more: &[OsString]| compiler.run(call, &[&flags, more].concat(), is_cpp);
    let (mut objects, mut stderr) = (call.other_inputs.clone(), Vec::new());
    for (index, source) in call.sources.iter().enumerate() {
        let object = scratch.path(&format!("{index}.o"));
        let output = match compiler.dialect() {
            Dialect::Cl => run(&["-c".into(), format!("-Fo{}", object.display()).into(), "--".into(), source.into()])?,
            _ => run(&["-fno-lto".into(), "-c".into(), source.into(), "-o".into(), object.clone().into()])?,
        };
        if !output.status.success() {
            return Ok(output);
        }
        stderr.extend(output.stderr);
        objects.insert(index, object);
    }
    let is_judged = compiler.headers != Headers::Lacking && !call.has("-shared") && !call.has("-dynamiclib");
    let complaints = if is_judged { complaints(toolchain, is_cpp, call, &objects) } else { Vec::new() };
    if complaints.is_empty() {
        std::fs::copy(&objects[0], call.output.clone().unwrap_or_else(|| "a.out".into()))?;
    }
    stderr.extend(complaints.iter().flat_map(|complaint| format!("ld: error: {complaint}\n").into_bytes()));
    // An exit status can be had only from a process.
    let status = run(&[if complaints.is_empty() { "--version" } else { "--no-such-option" }.into()])?.status;
    Ok(Output { status, stdout: Vec::new(), stderr })
}

fn complaints(toolchain: &Toolchain, is_cpp: bool, call: &CompilerCall, files: &[PathBuf]) -> Vec<String> {
    let folders = Vec::from_iter(call.values("-L").map(PathBuf::from));
    let (mut libraries, mut complaints) = (Libraries::new(toolchain, &folders), Vec::new());
    for name in call.values("-l").chain(is_cpp.then_some("c++")) {
        if !libraries.add(name) {
            complaints.push(format!("cannot find -l{name}"));
        }
    }
    let mut archives = Vec::new();
    for file in files {
        match Archive::read(file, toolchain.system.has_underscores) {
            Ok(archive) => archives.push(archive),
            Err(_) => drop(libraries.add_file(file)),
        }
    }
    let groups = Vec::from_iter(archives.iter().map(|archive| Group {
        archives: vec![archive],
        is_whole: archive.is_one_object,
        is_bundled: false,
    }));
    let request = link::Request {
        roots: link::definitions(groups.iter().filter(|group| group.is_whole)),
        groups,
        exports: Vec::new(),
    };
    match Linker::unproven(toolchain).and_then(|linker| linker.link(&request)) {
        Ok(faults) => complaints.extend(faults.iter().filter_map(|fault| {
            match fault {
                Fault::Undefined { symbol, .. } => {
                    matches!(libraries.provider(symbol), Provider::Nothing | Provider::Unlinked(_))
                        .then(|| format!("undefined reference to `{symbol}'"))
                }
                Fault::Duplicate { symbol, .. } => Some(format!("multiple definition of `{symbol}'")),
                Fault::Imported { .. } => None,
            }
        })),
        Err(reason) => complaints.push(reason),
    }
    complaints
}
