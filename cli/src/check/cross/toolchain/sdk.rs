//! The headers and libraries of a target, where the user has named them or a well-known tool has put them.

use std::path::{Path, PathBuf};

use super::target::{spellings, Target};
use crate::check::cross::files;

const NDK_VARIABLES: [&str; 4] = ["ANDROID_NDK_HOME", "ANDROID_NDK_ROOT", "ANDROID_NDK", "ANDROID_NDK_LATEST_HOME"];
const OTHER_VARIABLES: [&str; 8] =
    ["SDKROOT", "INCLUDE", "WASI_SYSROOT", "WASI_SDK_PATH", "XWIN_CACHE_DIR", "XDG_CACHE_HOME", "EMSDK", "EM_CACHE"];

#[derive(Default)]
pub struct Sdk {
    /// For Clang, in C and in C++. They are empty where `cc` passes them on by itself.
    pub options: [Vec<String>; 2],
    pub library_folders: Vec<PathBuf>,
}

pub fn variables() -> impl Iterator<Item = &'static str> {
    NDK_VARIABLES.into_iter().chain(OTHER_VARIABLES)
}

pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

pub fn find(target: &Target) -> Option<Sdk> {
    let flags = String::from_iter(spellings("CFLAGS", &target.triple).iter().filter_map(|name| variable(name)));
    let is_in_flags = ["sysroot", "imsvc", "winsdkdir"].iter().any(|word| flags.contains(word));
    let sysroot = |folder: PathBuf| with_options(vec![format!("--sysroot={}", folder.display())]);
    match &*target.os {
        _ if is_in_flags || target.env == "msvc" && variable("INCLUDE").is_some() => Some(Sdk::default()),
        _ if target.env == "msvc" => of_xwin(),
        _ if target.vendor == "apple" => of_apple(target).map(|sdk| Sdk {
            library_folders: vec![Path::new(&sdk).join("usr/lib")],
            ..with_options(vec!["-isysroot".to_owned(), sdk])
        }),
        "android" => {
            let ndk = NDK_VARIABLES.into_iter().find_map(variable)?;
            Some(sysroot(files::entries(&Path::new(&ndk).join("toolchains/llvm/prebuilt")).pop()?.join("sysroot")))
        }
        "wasi" => variable("WASI_SYSROOT").map(|folder| sysroot(folder.into())),
        "emscripten" => of_emscripten(),
        _ => None,
    }
}

fn with_options(options: Vec<String>) -> Sdk {
    Sdk { options: [options.clone(), options], library_folders: Vec::new() }
}

pub fn of_apple(target: &Target) -> Option<String> {
    // One variable serves all of Apple's targets, so its name has to say which one is meant.
    let fits = |sdk: &String| {
        Path::new(sdk).is_dir() && (sdk.contains("MacOSX") == (target.os == "macos") || !sdk.contains(".sdk"))
    };
    variable("SDKROOT").filter(|sdk| target.vendor == "apple" && fits(sdk))
}

/// `xwin splat` writes to `.xwin-cache/splat`, and cargo-xwin to `cargo-xwin/xwin` in the user's cache.
fn of_xwin() -> Option<Sdk> {
    let home = std::env::home_dir().unwrap_or_default();
    let caches = variable("XDG_CACHE_HOME")
        .map(PathBuf::from)
        .into_iter()
        .chain([home.join(".cache"), home.join("Library/Caches")]);
    let named = variable("XWIN_CACHE_DIR")
        .map(PathBuf::from)
        .into_iter()
        .flat_map(|cache| [cache.join("xwin"), cache.join("splat"), cache]);
    let here = std::env::current_dir().unwrap_or_default();
    let splats = here.ancestors().chain([&*home]).map(|folder| folder.join(".xwin-cache/splat"));
    let mut roots =
        named.chain(splats).chain(caches.map(|cache| cache.join("cargo-xwin/xwin"))).chain([home.join(".xwin")]);
    let root = roots.find(|root| root.join("crt/include").is_dir() && root.join("sdk/include/ucrt").is_dir())?;
    let folders = ["crt/include", "sdk/include/ucrt", "sdk/include/um", "sdk/include/shared", "sdk/include/winrt"];
    Some(with_options(folders.map(|folder| format!("-imsvc{}", root.join(folder).display())).into()))
}

/// The sysroot in Emscripten's cache, with the options that `emcc` adds to it.
fn of_emscripten() -> Option<Sdk> {
    let in_sdk = variable("EMSDK").map(|sdk| Path::new(&sdk).join("upstream/emscripten/cache"));
    let beside_emcc =
        which::which("emcc").and_then(|emcc| emcc.canonicalize().or(Ok(emcc))).map(|emcc| emcc.with_file_name("cache"));
    let caches = variable("EM_CACHE").map(PathBuf::from).into_iter().chain(in_sdk).chain(beside_emcc);
    let root = caches.map(|cache| cache.join("sysroot")).find(|root| root.join("include/stdio.h").is_file())?;
    let system = |folder: &str| format!("-isystem{}", root.join(folder).display());
    let c = vec![format!("--sysroot={}", root.display()), "-DEMSCRIPTEN".to_owned(), system("include/compat")];
    Some(Sdk { options: [c.clone(), [vec![system("include/c++/v1")], c].concat()], library_folders: Vec::new() })
}
