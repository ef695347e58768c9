//! Compiling files that have flags of their own into one archive.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use cc_expr_base::setting::{Setting, Verb};
use cc_expr_base::Names;
use cc_expr_command_line::{self as command_line, Argument, Dialect};
use cc_expr_env::cargo::Audience;
use cc_expr_env::Configuration;

use crate::{Error, ErrorKind};

/// Files with the same flags.
pub struct Group<'a> {
    pub files: Vec<&'a str>,
    flags: Vec<&'a str>,
}

impl Group<'_> {
    #[inline]
    pub fn arguments(&self) -> Vec<Argument> {
        let dialect = if self.flags.iter().any(|flag| flag.starts_with("/I")) { Dialect::Cl } else { Dialect::Gnu };
        command_line::read(&command_line::to_words(&self.flags), dialect)
    }
}

/// The rules' files by their flags. A file that is named with flags is not also compiled without, so a glob may hold it.
#[inline]
pub fn group_files<'a>(settings: &'a [Setting]) -> Result<Vec<Group<'a>>, Error> {
    let (mut groups, mut seen) = (Vec::<Group<'a>>::new(), Names::default());
    let package = std::env::current_dir().unwrap_or_default();
    for has_flags in [true, false] {
        for setting in
            settings.iter().filter(|setting| setting.verb == Verb::File && setting.values.is_empty() != has_flags)
        {
            let index = groups.iter().position(|group| group.flags == setting.values).unwrap_or(groups.len());
            if index == groups.len() {
                groups.push(Group { files: Vec::new(), flags: setting.values.iter().map(String::as_str).collect() });
            }
            for file in &setting.subjects {
                let path = PathBuf::from_iter(package.join(file).components());
                if !path.is_file() {
                    return Err(missing(file, &setting.place));
                }
                let is_first_mention = seen.insert(&path.to_string_lossy());
                if has_flags && seen.insert(&format!("{index} {}", path.display())) || is_first_mention {
                    groups[index].files.push(file);
                }
            }
        }
    }
    Ok(groups)
}

#[inline]
fn missing(file: &str, place: &str) -> Error {
    let is_empty = |folder: &&Path| folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    let help = match Path::new(file).ancestors().find(is_empty) {
        _ if file.contains('*') => format!("write `file(glob('{file}'))`"),
        _ if Path::new(file).is_dir() => format!("it is a folder; write `file(glob('{file}/*.c'))`"),
        Some(folder) => {
            format!("`{}` is empty; if it is a submodule, run `git submodule update --init`", folder.display())
        }
        None => "a path is relative to the package; a generated file must be written before `compile`".to_owned(),
    };
    Error::new(ErrorKind::Value, &format!("there is no source file `{file}`")).at(place).help(&help)
}

#[inline]
pub fn compile(shared: &cc::Build, groups: &[Group<'_>], name: &str) -> Result<(), Error> {
    let mut archive = shared.clone();
    for (index, group) in groups.iter().enumerate() {
        if group.flags.is_empty() {
            add_files(&mut archive, &group.files);
            continue;
        }
        let (mut build, mut own) = (shared.clone(), Configuration::default());
        own.add_flags(&group.flags);
        own.apply(&mut build);
        let prefix = format!("{}-{index}", name.replace(['/', '\\'], "_"));
        archive.objects(compile_group(build, &group.files, &prefix)?);
    }
    archive.try_compile(name).map_err(|cause| failed(&cause))
}

#[inline]
fn add_files(build: &mut cc::Build, files: &[&str]) {
    for file in files {
        build.file(as_input(file));
    }
}

/// So that no compiler takes a file's name for an option or a response file.
#[inline]
fn as_input(file: &str) -> PathBuf {
    Path::new(if file.starts_with(['-', '@']) { "." } else { "" }).join(file)
}

/// The objects of `files`, under names that start with `prefix`: one source may be compiled with several sets of flags.
#[inline]
fn compile_group(mut build: cc::Build, files: &[&str], prefix: &str) -> Result<Vec<PathBuf>, Error> {
    let others = build.get_files().count();
    // A `Build` cannot be rid of the files that it was given, and they must not get these flags. Only `cc` knows how to
    // run Microsoft's assembler, so there they are compiled once in vain.
    if others > 0 && !files.iter().any(|file| file.ends_with(".asm")) {
        let mut objects = Vec::new();
        for file in files {
            objects.push(compile_alone(&build, file, &format!("{prefix}-{}", objects.len()))?);
        }
        return Ok(objects);
    }
    add_files(&mut build, files);
    let mut objects = build.try_compile_intermediates().map_err(|cause| failed(&cause))?.split_off(others);
    for object in &mut objects {
        let renamed =
            object.with_file_name(format!("{prefix}-{}", object.file_name().unwrap_or_default().to_string_lossy()));
        std::fs::rename(&*object, &renamed).map_err(|cause| failed(&cause))?;
        *object = renamed;
    }
    Ok(objects)
}

#[inline]
fn compile_alone(build: &cc::Build, file: &str, name: &str) -> Result<PathBuf, Error> {
    let out_dir = std::env::var_os("OUT_DIR").ok_or_else(|| failed(&"`OUT_DIR` is not set"))?;
    let (object, tool) =
        (Path::new(&out_dir).join(format!("{name}.o")), build.try_get_compiler().map_err(|cause| failed(&cause))?);
    let mut command = tool.to_command();
    if tool.is_like_msvc() && !tool.path().file_stem().is_some_and(|name| name == "nvcc") {
        command.arg(format!("-Fo{}", object.display())).arg("-c").args(tool.is_like_clang_cl().then_some("--"));
    } else {
        command.arg("-o").arg(&object).arg("-c");
    }
    let output = command.arg(as_input(file)).stdout(Stdio::inherit()).output().map_err(|cause| failed(&cause))?;
    if !output.stderr.is_empty() {
        Audience::of_this_process().warn(&String::from_utf8_lossy(&output.stderr));
    }
    if !output.status.success() {
        return Err(failed(&format!("`{}` failed on `{file}` ({})", tool.path().display(), output.status)));
    }
    Ok(object)
}

#[inline]
fn failed(cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Tool, &format!("cannot build the library: {cause}"))
        .help("the compiler's own messages are above; `CC_EXPR_TRACE=1` shows what the rules chose")
}
