//! A link by a stand-in, which has no libraries to link with. The symbols say whether a real one would succeed.
//!
//! That is all that a configure check asks. The output is one of the objects, and cannot be run.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Output;

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_detect::process::Scratch;

use crate::check::cross::run::toolchain::{Compiler, Headers, Toolchain};
use crate::check::cross::run::CompilerCall;
use crate::check::cross::symbols::{self, is_helper, Libraries, Names};

pub fn imitate(toolchain: &Toolchain, compiler: &Compiler, call: &CompilerCall) -> io::Result<Output> {
    let (scratch, mut flags) = (Scratch::new().map_err(io::Error::other)?, Vec::new());
    for flag in
        call.arguments.iter().filter(|flag| !flag.is_for_link() && !matches!(flag.role, Role::Input | Role::Output))
    {
        flag.spell(&mut flags);
    }
    let run = |more: &[OsString]| compiler.run(call, &[&flags, more].concat(), std::ptr::eq(compiler, &toolchain.cpp));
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
    let declared = || compiler.declared_names();
    let complaints = if compiler.headers == Headers::Lacking {
        Vec::new()
    } else {
        complaints(toolchain, call, &objects, &declared)?
    };
    if complaints.is_empty() {
        std::fs::copy(&objects[0], call.output.clone().unwrap_or_else(|| "a.out".into()))?;
    }
    stderr.extend(complaints.iter().flat_map(|complaint| format!("ld: error: {complaint}\n").into_bytes()));
    // An exit status can be had only from a process.
    let status = run(&[if complaints.is_empty() { "--version" } else { "--no-such-option" }.into()])?.status;
    Ok(Output { status, stdout: Vec::new(), stderr })
}

fn complaints(
    toolchain: &Toolchain,
    call: &CompilerCall,
    files: &[PathBuf],
    declared: &dyn Fn() -> Option<Names>,
) -> io::Result<Vec<String>> {
    let values = |name| {
        call.arguments.iter().filter(move |argument| argument.name == name).filter_map(|argument| argument.value())
    };
    let folders = Vec::from_iter(values("-L").map(PathBuf::from));
    let (libraries, mut complaints) = (Libraries::new(&toolchain.system, &folders), Vec::new());
    let always = libraries.always_linked();
    // zig has MinGW's additions to the C library only as source, as it has musl.
    let needs_headers = always.is_none() || toolchain.system.is_mingw;
    let (mut defined, mut needed) = (always.unwrap_or_default(), Vec::new());
    for name in values("-l") {
        match libraries.named(name) {
            Some(names) => defined.extend(names),
            None => complaints.push(format!("cannot find -l{name}")),
        }
    }
    for file in files {
        let bytes = std::fs::read(file)?;
        for member in symbols::members(&bytes).unwrap_or_default() {
            defined.extend(member.defined().cloned());
            // A linker takes from an archive only what is asked for.
            needed.extend(member.needed.into_iter().filter(|_| !bytes.starts_with(b"!<arch>")));
        }
    }
    needed.retain(|name| !defined.contains(name) && !is_helper(name) && !call.has("-shared"));
    if !needed.is_empty() && needs_headers && toolchain.c.headers != Headers::CompilersOwn {
        let declared = declared().unwrap_or_default();
        needed.retain(|name| !declared.contains(name));
    }
    complaints.extend(needed.iter().map(|name| format!("undefined reference to `{name}'")));
    Ok(complaints)
}
