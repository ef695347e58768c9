//! What debug information does not tell, asked of the compiler with a source's own command.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_detect::process::Scratch;

use super::expression;
use super::types::Object;
use crate::check::cross::bindings::types::{Origin, Place};
use crate::check::cross::compiler_call::CompilerCall;
use crate::check::cross::run::record::Compile;
use crate::check::cross::toolchain::Toolchain;
use crate::check::cross::{files, process};

const MARK: &str = "cc_expr_asked_";

pub struct Constant {
    /// `None` if it is no integer that can be worked out here.
    pub value: Option<i128>,
    pub bits: u32,
    pub origin: Origin,
}

/// Compiles or preprocesses the source with `code` after it. `None` if that fails.
fn ask(toolchain: &Toolchain, compile: &Compile, code: &str, more: Vec<OsString>) -> Option<Vec<u8>> {
    let (compiler, scratch, source) =
        (toolchain.compiler(compile.is_cpp), Scratch::new().ok()?, compile.sources.first()?);
    let path = source.to_str().filter(|path| !path.contains(['"', '\n']) && compiler.family != "msvc")?;
    let question = scratch
        .write(
            &format!("question.{}", source.extension()?.to_str()?),
            format!("#include \"{path}\"\n{code}").as_bytes(),
        )
        .ok()?;
    let words = Vec::from_iter(compile.words[1..].iter().map(OsString::from));
    let mut words = CompilerCall::read(&words, compiler.dialect(), &compile.folder)
        .spelled(|role| !matches!(role, Role::Input | Role::Output | Role::Stage));
    let (answer, is_compiled) = (scratch.path("answer"), more.iter().any(|word| word == "-c"));
    words.extend(more);
    match compiler.dialect() {
        Dialect::Cl if is_compiled => words.push(OsString::from_iter(["-Fo".as_ref(), answer.as_os_str()])),
        Dialect::Cl => words.extend(["-P".into(), OsString::from_iter(["-Fi".as_ref(), answer.as_os_str()])]),
        _ => words.extend(["-o".into(), answer.clone().into()]),
    }
    words.extend(["-w".into(), question.into()]);
    let mut command =
        compiler.command(&CompilerCall::read(&words, compiler.dialect(), &compile.folder), &words, compile.is_cpp);
    let finished = process::run(command.current_dir(&compile.folder), &scratch.path("log")).ok()?;
    std::fs::read(answer).ok().filter(|_| finished.has_succeeded)
}

/// An object with a pointer to each of `names`, as the source declares it, and the name of each pointer.
pub fn declarations<'a>(
    toolchain: &'a Toolchain,
    compile: &Compile,
    names: &[&str],
) -> Option<(Object<'a>, Vec<String>)> {
    let pointers = Vec::from_iter((0..names.len()).map(|index| format!("{MARK}{index}")));
    let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$');
    let lines = names
        .iter()
        .zip(&pointers)
        .filter(|(name, _)| is_name(name))
        .map(|(name, pointer)| format!("__typeof__({name}) *{pointer} = 0;\n"));
    let more = [vec!["-c".into(), "-O0".into()], toolchain.compiler(compile.is_cpp).debug_info_options()].concat();
    let bytes = ask(toolchain, compile, &String::from_iter(lines), more)?;
    Some((Object::read(&bytes, toolchain, compile.sources.first()?.clone(), compile.is_cpp).ok()?, pointers))
}

/// Those of `names` that are macros of the crate's own at the end of the source. They may name `enumerators`.
pub fn macros(
    toolchain: &Toolchain,
    compile: &Compile,
    names: &[&str],
    enumerators: &dyn Fn(&str) -> Option<i128>,
) -> Option<HashMap<String, Constant>> {
    let code = names
        .iter()
        .enumerate()
        .map(|(index, name)| format!("#ifdef {name}\n{MARK}{index} {name} {MARK}end\n#endif\n"));
    let compiler = toolchain.compiler(compile.is_cpp);
    let more = compiler
        .for_gnu_driver(["-dD".into()])
        .into_iter()
        .chain((compiler.dialect() == Dialect::Gnu).then(|| "-E".into()));
    let printed = ask(toolchain, compile, &String::from_iter(code), more.collect())?;
    let printed = String::from_utf8_lossy(&printed);
    let (mut places, mut file, mut line, mut answers) = (HashMap::new(), "", 0, String::new());
    for text in printed.lines() {
        line += 1;
        if let Some(definition) = text.strip_prefix("#define ") {
            places.insert(definition.split(' ').next().unwrap_or_default(), (file, line));
        } else if let Some((number, rest)) =
            text.strip_prefix("# ").or(text.strip_prefix("#line ")).and_then(|marker| marker.split_once(" \""))
        {
            (file, line) = (rest.rsplit_once('"')?.0, number.parse::<usize>().ok()?.saturating_sub(1));
        } else if !answers.is_empty() || text.starts_with(MARK) {
            answers += &format!(" {text}");
        }
    }
    let constant = |answer: &str| {
        let (index, expansion) = answer.split_once(' ')?;
        let name = *names.get(index.parse::<usize>().ok()?)?;
        let (file, line) = *places.get(name)?;
        let whole: PathBuf = files::normal(&compile.folder.join(Path::new(file)));
        let found = expression::evaluate(expansion, &toolchain.target, enumerators);
        let is_own = !file.starts_with('<') && !toolchain.is_system_header(&whole);
        let origin = Origin { name: name.to_owned(), place: Place::C { file: whole, line } };
        is_own.then(|| {
            (name.to_owned(), Constant { value: found.map(|it| it.value), bits: found.map_or(0, |it| it.bits), origin })
        })
    };
    Some(answers.split(MARK).filter_map(constant).collect())
}
