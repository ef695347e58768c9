//! A whole library: its objects, its archive, and what Cargo is told.

use std::path::{Path, PathBuf};

use cc_expr_core::setting::Effect;
use cc_expr_core::{Error, Names};
use cc_expr_detect::cache::OUR_FOLDER;
use cc_expr_detect::process::{unwritable, Scratch};
use cc_expr_detect::{cargo, private, Configuration, Language};

use crate::objects::{read_list, Objects};
use crate::recipe::{Library, Recipes};
use crate::run::failed;
use crate::sources::{self, Source};
use crate::{cached_archive, directives};
use cc_expr_core::digest;

/// `name` is as for `cc::Build::compile`.
#[inline]
pub fn build(library: &Library<'_>, name: &str) -> Result<(), Error> {
    let (sources, mut whole) = (sources::of(library.settings)?, library.whole_build());
    let own_files = Vec::from_iter(whole.get_files().map(Path::to_owned));
    if sources.is_empty() && own_files.is_empty() {
        cargo::release();
        return directives::emit(library.settings);
    }
    let hold = cargo::Hold::start(false);
    let standard = chosen_standard(library);
    let command = private::compile_command(&whole, &[&*standard][..usize::from(!standard.is_empty())])?;
    // Outside a build script there is no place to keep objects in.
    let (out_dir, scratch) = (std::env::var_os("OUT_DIR").map(PathBuf::from), Scratch::new()?);
    let folder = out_dir
        .as_deref()
        .unwrap_or(scratch.folder())
        .join(OUR_FOLDER)
        .join(format!("{:x}", digest::of(name.as_bytes())));
    std::fs::create_dir_all(&folder).map_err(|cause| unwritable(&folder, &cause))?;
    let mut recipes = recipes(library, &whole, &sources, &folder)?;
    let mut objects = Objects::default();
    let made = objects.make(&mut recipes, &sources)?;

    let cpp_library = CppLibrary::of(&recipes, &own_files);
    let lists =
        own_files.iter().all(|file| recipes.language_of(file).is_some_and(|language| language != Language::Assembly));
    let compiler = if lists && !own_files.is_empty() { recipes.compiler(&whole, recipes.language)? } else { None };
    let compiler = compiler.filter(|_| !command.line.has(&|argument| argument.text().starts_with("-M")));
    if compiler.is_some() {
        whole.flag("-MD");
    }
    match cpp_library {
        CppLibrary::WithArchive => whole.cpp(true),
        CppLibrary::Last => whole.cpp_link_stdlib(None),
        CppLibrary::None => &mut whole,
    };
    if has_cuda(&sources) && own_files.is_empty() {
        // `cc` links device code only for a `Build` that has a CUDA file.
        whole = recipes.shared(Some(Language::Cuda), &[])?;
        whole
            .cuda(true)
            .files(recipes.has_several_cuda_files.then(|| write(&folder, "device_link.cu", "")).transpose()?);
    } else if recipes.has_several_cuda_files && recipes.language == Language::Cuda {
        whole.file(write(&folder, "device_link.cu", "")?).flag("--relocatable-device-code=true");
    }
    let made = with_distinct_names(made)?;
    // A `Build` from Rust may have objects or a folder of its own, and does not tell.
    match out_dir.as_deref().filter(|_| !library.is_from_rust && !objects.watch.has_unkept) {
        Some(out_dir) => cached_archive::make(&whole, &made, name, out_dir, &folder)?,
        None => whole.objects(made).try_compile(name).map_err(|cause| failed(&cause))?,
    }

    if !own_files.is_empty() {
        let context = objects.context(&command, compiler.as_deref());
        let lists = compiler.and(out_dir).map_or(Vec::new(), |out_dir| lists_in(&out_dir));
        for file in &own_files {
            objects.watch_own_file(
                file,
                lists.iter().find(|list| list.first() == Some(file)).map(|list| &list[..]),
                &context,
            );
        }
    }
    objects.watch.emit(&folder)?;
    drop(hold);
    cargo::release();
    directives::emit(library.settings)?;
    if cpp_library == CppLibrary::Last {
        name_cpp_library(recipes.shared(Some(Language::Cpp), &[])?, name, &folder)?;
    }
    Ok(())
}

#[inline]
fn recipes<'a>(
    library: &'a Library<'a>,
    whole: &cc::Build,
    sources: &[Source<'_>],
    folder: &'a Path,
) -> Result<Recipes<'a>, Error> {
    let language = private::language_of(whole)?;
    let files = || sources.iter().map(|source| &*source.path).chain(whole.get_files());
    let others = || {
        let named = sources.iter().filter_map(|source| Language::of_file(&source.path));
        named.filter(|named| *named != Language::C && *named != language && !named.is_assembly())
    };
    Ok(Recipes {
        adds_cpp: language == Language::C && others().any(Language::has_cpp),
        is_mixed: others().next().is_some(),
        has_several_cuda_files: files().filter(|file| Language::of_file(file) == Some(Language::Cuda)).count() > 1,
        compilers: Vec::new(),
        library,
        folder,
        language,
    })
}

#[inline]
fn has_cuda(sources: &[Source<'_>]) -> bool {
    sources.iter().any(|source| Language::of_file(&source.path) == Some(Language::Cuda))
}

/// The flag for the standard that the rules name, or the empty string.
#[inline]
fn chosen_standard(library: &Library<'_>) -> String {
    let mut standard = String::new();
    for setting in library.settings {
        match setting.effect() {
            Effect::Standard(Some(name)) => standard = format!("-std={name}"),
            Effect::Flag(flag) if flag.starts_with("-std=") => standard = flag.to_owned(),
            _ => {}
        }
    }
    standard
}

/// Where Cargo is told of the C++ library.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CppLibrary {
    /// There is no C++, or `cc` does as it always would.
    None,
    WithArchive,
    /// After the libraries of `link`, which may need it: GNU ld looks in each only once.
    Last,
}

impl CppLibrary {
    #[inline]
    fn of(recipes: &Recipes<'_>, own_files: &[PathBuf]) -> CppLibrary {
        let Configuration { libraries, link_search, .. } = Configuration::of(recipes.library.settings);
        let may_link_archive = libraries
            .iter()
            .any(|library| library.starts_with("static") || !link_search.is_empty() && !library.contains('='));
        // A target with no system has no C++ library for `cc` to name, unless the script says so.
        let is_bare = matches!(cargo::variable("CARGO_CFG_TARGET_OS").as_deref(), Some("none" | "unknown"));
        match recipes.language {
            Language::C if !recipes.adds_cpp || is_bare => CppLibrary::None,
            Language::Cuda => CppLibrary::None,
            // The `Build`'s own files must stay C.
            Language::C if !own_files.is_empty() => CppLibrary::Last,
            _ if may_link_archive => CppLibrary::Last,
            _ => CppLibrary::WithArchive,
        }
    }
}

/// Only `cc` knows which C++ library a `Build` wants, and it names that only after an archive. So this makes a second.
#[inline]
fn name_cpp_library(mut build: cc::Build, name: &str, folder: &Path) -> Result<(), Error> {
    let name = name.strip_prefix("lib").and_then(|name| name.strip_suffix(".a")).unwrap_or(name);
    // The C files of a `Build` cannot come along into C++, so there the usual library has to do.
    if build.get_files().next().is_some() {
        build = cc::Build::new();
    }
    let symbol =
        format!("cc_expr_{:x}", digest::of(format!("{name}{:?}", cargo::variable("CARGO_PKG_NAME")).as_bytes()));
    let source = write(folder, "last.cpp", &format!("extern char {symbol};\nchar {symbol};\n"))?;
    build
        .cpp(true)
        .warnings(false)
        .file(source)
        .try_compile(&format!("{name}_cpp_last"))
        .map_err(|cause| failed(&cause))
}

#[inline]
fn write(folder: &Path, name: &str, text: &str) -> Result<PathBuf, Error> {
    let file = folder.join(name);
    std::fs::write(&file, text).map_err(|cause| unwritable(&file, &cause))?;
    Ok(file)
}

/// One source with two sets of flags gives two objects of one name, and some archivers keep only the second.
#[inline]
fn with_distinct_names(mut objects: Vec<PathBuf>) -> Result<Vec<PathBuf>, Error> {
    let mut names = Names::default();
    for (position, object) in objects.iter_mut().enumerate() {
        let name = object.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if !names.insert(&name) {
            let copy = object.with_file_name(format!("{position}-{name}"));
            std::fs::copy(&*object, &copy).map_err(|cause| unwritable(&copy, &cause))?;
            *object = copy;
        }
    }
    Ok(objects)
}

/// The lists that compiles have left in `folder`.
#[inline]
fn lists_in(folder: &Path) -> Vec<Vec<PathBuf>> {
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    files
        .filter(|file| file.extension().is_some_and(|extension| extension == "d"))
        .filter_map(|file| read_list(&file))
        .collect()
}
