//! The macros that users call. They split the arguments and pass `$crate`, so that a renamed dependency works.

/// The [`Args`](crate::Args) that an expression chooses. A mistake in the expression is a compile error.
///
/// ```no_run
/// use cc_expr::cc_args;
///
/// let mut build = cc::Build::new();
/// build.cpp(true).flags(cc_args!("gcc >= 10 ? '-std=c++20'"));
/// build.files(cc_args!("windows ? 'src/win.cpp' : 'src/unix.cpp'"));
/// ```
///
/// # Which toolchain
///
/// With no first argument it asks the C compiler that the `cc` crate would run, or the C++ compiler if a literal names
/// a C++ standard. A [`cc::Build`] or an [`Env`](crate::Env) may come first, and is only borrowed. Probes then use that
/// build's own compiler, flags and language.
///
/// ```
/// # use cc_expr::{cc_args, Env};
/// let env: Env = "clang=19.1.7 supports=-Wshadow".parse()?;
/// assert_eq!(cc_args!(env, "supported(['-Wshadow', '-Wlogical-op'])"), ["-Wshadow"]);
/// # Ok::<(), cc_expr::Error>(())
/// ```
///
/// # Rust values
///
/// After the expression come `name: type = value`, or `name: type` for the variable of that name, which is borrowed.
/// Each is evaluated once.
///
/// | Type | Takes |
/// |---|---|
/// | `bool`, `int`, `float` | `bool`; any integer; `f32` or `f64` |
/// | `version` | a [`Version`](crate::Version), a `semver::Version`, or an `Option` of one |
/// | `string`, `path` | any `AsRef<str>`; any `AsRef<Path>` |
/// | `[string]`, `[path]` | any collection or iterator of those |
///
/// ```
/// # use cc_expr::cc_args;
/// let fast = true;
/// let flags = cc_args!("fast ? for d in dirs { f'-I{d}' }", fast: bool, dirs: [path] = ["a", "b"]);
/// assert_eq!(flags, ["-Ia", "-Ib"]);
/// ```
///
/// An expression that reads nothing is a constant:
///
/// ```
/// const WARNINGS: cc_expr::Args = cc_expr::cc_args!("for w in ['all', 'extra'] { f'-W{w}' }");
/// assert_eq!(WARNINGS, ["-Wall", "-Wextra"]);
/// ```
///
/// # Panics
///
/// If a tool cannot be run or the expression fails, it prints the error and stops the build, with no backtrace.
/// [`try_cc_args!`](crate::try_cc_args) returns the error instead.
#[macro_export]
macro_rules! cc_args {
    ($($input:tt)*) => { $crate::__cc_expr_split!(cc_args $($input)*) };
}

/// [`cc_args!`](crate::cc_args) that gives a `Result<Args, Error>` and never stops the build.
///
/// ```
/// use cc_expr::{try_cc_args, Env, ErrorKind};
///
/// let env: Env = "gcc=8.5.0".parse()?;
/// let result = try_cc_args!(env, "gcc >= 10 ? '-std=c++20' : fail('GCC 10 or newer is needed')");
/// assert_eq!(result.unwrap_err().kind(), ErrorKind::Failed);
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[macro_export]
macro_rules! try_cc_args {
    ($($input:tt)*) => { $crate::__cc_expr_split!(try_cc_args $($input)*) };
}

/// Whether a condition holds. It takes the same arguments as [`cc_args!`](crate::cc_args), and stops the build alike.
///
/// ```
/// let env: cc_expr::Env = "clang=19.1.7".parse()?;
/// assert!(cc_expr::cc_cond!(env, "gcc >= 13 || clang >= 16"));
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[macro_export]
macro_rules! cc_cond {
    ($($input:tt)*) => { $crate::__cc_expr_split!(cc_cond $($input)*) };
}

/// [`cc_cond!`](crate::cc_cond) that gives a `Result<bool, Error>` and never stops the build.
///
/// ```
/// let env: cc_expr::Env = "gcc=12.2.0".parse()?;
/// assert!(cc_expr::try_cc_cond!(env, "gcc >= 10")?);
/// assert!(cc_expr::try_cc_cond!(env, "target.os == 'linux'").is_err());
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[macro_export]
macro_rules! try_cc_cond {
    ($($input:tt)*) => { $crate::__cc_expr_split!(try_cc_cond $($input)*) };
}

/// The [`Library`](crate::Library) that some rules describe: its files, defines, flags and what Cargo is told.
///
/// ```no_run
/// cc_expr::cc_build!("
///     std('c11')
///     include('vendor/include')
///     file(glob('vendor/src/*.c') - ['vendor/src/main.c'])
///     supported(['-fvisibility=hidden', '-Wno-sign-compare'])
///     windows ? { file('vendor/win/io.c'); link('bcrypt') }
///     target.arch == 'x86_64' && supports('-mavx2') ? {
///         file('vendor/simd/avx2.c', '-mavx2')
///         cfg('has_avx2')
///     }
/// ")
/// .compile("codec");
/// ```
///
/// It takes the arguments of [`cc_args!`](crate::cc_args). A [`cc::Build`] that comes first is copied, and is the
/// starting point; that is how the rest of `cc`'s settings are reached. A probe sees the language, standard, defines,
/// folders and flags of the rules before it.
///
/// # Panics
///
/// As [`cc_args!`](crate::cc_args) does. [`try_cc_build!`](crate::try_cc_build) returns the error instead.
#[macro_export]
macro_rules! cc_build {
    ($($input:tt)*) => { $crate::__cc_expr_split!(cc_build $($input)*) };
}

/// [`cc_build!`](crate::cc_build) that gives a `Result<Library, Error>` and never stops the build.
///
/// ```
/// let env: cc_expr::Env = "exists=vendor/README".parse()?;
/// let error = cc_expr::try_cc_build!(env, "file(glob('vendor/*.c'))").unwrap_err();
/// assert!(error.to_string().starts_with("no file matches 'vendor/*.c'"));
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[macro_export]
macro_rules! try_cc_build {
    ($($input:tt)*) => { $crate::__cc_expr_split!(try_cc_build $($input)*) };
}

/// Sets each Rust `cfg` whose condition holds, and declares them all to rustc.
///
/// As in [`cc_args!`](crate::cc_args), a toolchain may come first and Rust values last.
///
/// ```no_run
/// let (build, vendored) = (cc::Build::new(), true);
/// cc_expr::cc_cfg! { has_avx512: "supports('-mavx512f')" }
/// cc_expr::cc_cfg! {
///     build,
///     system_zlib: "!vendored && has_header('zlib.h')",
///     wasm_shim: "target.arch == 'wasm32'",
///     vendored: bool,
/// }
/// ```
#[macro_export]
macro_rules! cc_cfg {
    ($($input:tt)*) => { $crate::__cc_expr_split!(cc_cfg $($input)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __cc_expr_split {
    (cc_cfg $($name:ident : $what:tt $(= $value:expr)?),+ $(,)?) => {
        $crate::__private::expand!($crate cc_cfg () $(($name $what $($value)?))+)
    };
    (cc_cfg $toolchain:expr, $($name:ident : $what:tt $(= $value:expr)?),+ $(,)?) => {
        $crate::__private::expand!($crate cc_cfg ($toolchain) $(($name $what $($value)?))+)
    };
    (cc_cfg $($other:tt)*) => {
        $crate::__private::expand!($crate cc_cfg ())
    };
    ($macro:ident $text:literal $(, $name:ident : $type:tt $(= $value:expr)?)* $(,)?) => {
        $crate::__private::expand!($crate $macro () $text $(($name $type $($value)?))*)
    };
    ($macro:ident $toolchain:expr, $text:literal $(, $name:ident : $type:tt $(= $value:expr)?)* $(,)?) => {
        $crate::__private::expand!($crate $macro ($toolchain) $text $(($name $type $($value)?))*)
    };
    ($macro:ident $($other:tt)*) => {
        $crate::__private::expand!($crate $macro ())
    };
}
