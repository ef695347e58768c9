//! A program written against commit 2ed3901: every public item, and every form of what users stored.
//!
//! It must go on compiling and passing. Add to it, and change nothing that is here.

#![allow(deprecated)]

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cc_expr::{cc_args, cc_cfg, cc_cond, evaluate, try_cc_args};
use cc_expr::{Args, Env, Error, ErrorKind, IntoIter, Iter, Tool, Version};
use cc_expr_tests::script::script;
use cc_expr_tests::tools::Toolbox;

const FACTS: &str = "gcc=12.2.0 gnuld=2.40 rustc=1.80.1 like.gnu=true like.clang=false like.msvc=false \
    target.triple=x86_64-unknown-linux-gnu target.arch=x86_64 target.os=linux target.env=gnu target.vendor=unknown \
    target.abi='' target.endian=little target.pointer_width=64 target.family=unix target.features=sse target.features=sse2 \
    unix=true windows=false cross=false profile.debug=true profile.opt_level=2 package_dir=/pkg out_dir=\"/o ut\" \
    feature=simd supports=-a supports=-b linker_supports=-l has_header=h.h compiles='int x;' env.A='it''s \\n'";

#[test]
fn env_and_its_text_form() -> Result<(), Error> {
    let given: Env = FACTS.parse()?;
    for env in [given.clone(), given.to_string().parse()?] {
        let gcc = Version::new(&[12, 2]);
        assert_eq!((env.version(Tool::Gcc)?, env.compiler()?), (Some(&gcc), Some((Tool::Gcc, &gcc))));
        assert_eq!((env.linker()?.unwrap().0, env.rustc()?.parts()), (Tool::GnuLd, &[1, 80, 1][..]));
        let texts = [Env::target_triple, Env::target_arch, Env::target_os, Env::target_env, Env::target_vendor];
        assert_eq!(
            texts.map(|read| read(&env).unwrap()),
            ["x86_64-unknown-linux-gnu", "x86_64", "linux", "gnu", "unknown"]
        );
        assert_eq!([env.target_abi()?, env.target_endian()?, env.profile_opt_level()?], ["", "little", "2"]);
        assert_eq!([env.like_gnu()?, env.unix()?, env.profile_debug()?, env.feature("simd")?], [true; 4]);
        assert_eq!([env.like_clang()?, env.like_msvc()?, env.windows()?, env.cross()?], [false; 4]);
        assert_eq!(
            (env.target_pointer_width()?, env.target_family()?.len(), env.target_features()?.len()),
            (64_i64, 1, 2)
        );
        assert_eq!([env.package_dir()?, env.out_dir()?], [Path::new("/pkg"), Path::new("/o ut")]);
        assert_eq!(env.var("A")?, Some("it's \\n".to_owned()));
        assert_eq!(
            (env.supported(&["-a", "-x"])?, env.first_supported(&["-x", "-b"])?),
            (vec!["-a".into()], Some("-b".into()))
        );
        assert!(
            env.supports(&["-a", "-b"])?
                && env.linker_supports(&["-l"])?
                && env.has_header("h.h")?
                && env.compiles("int x;")?
        );
        assert!(format!("{env:?}").contains("gcc"));
    }
    Ok(())
}

#[test]
fn the_ways_to_a_real_toolchain() -> Result<(), Error> {
    let toolbox = Toolbox::default();
    assert!(Env::for_compiler([toolbox.replay("cc", "", "gcc version 12.2.0")]).version(Tool::Gcc)?.is_some());
    assert!(Env::for_linker([toolbox.replay("ld", "mold 2.1.0", "")]).version(Tool::Mold)?.is_some());
    assert!(Env::for_build(&cc::Build::new()).compiler()?.is_some());
    Ok(())
}

#[test]
fn tools_versions_and_errors() {
    use Tool::*;
    let compilers = [Gcc, Clang, AppleClang, Msvc, ClangCl, Icx, Icc, Nvcc, Nvhpc, Emcc, Tcc];
    let linkers = [GnuLd, Gold, Lld, Ld64, AppleLd, Mold, Wild, MsvcLink, LldLink, Ld64Lld, WasmLd];
    let names = |tools: [Tool; 11]| tools.map(|tool| tool.to_string()).join(" ");
    assert_eq!(names(compilers), "gcc clang aclang msvc clangcl icx icc nvcc nvhpc emcc tcc");
    assert_eq!(names(linkers), "gnuld gold lld ld64 appleld mold wild msvclink lldlink ld64lld wasmld");
    assert!(linkers.iter().all(|tool| tool.is_linker()) && !Gcc.is_linker());

    const TWELVE: Version = Version::new(&[12]);
    let semantic = semver::Version::new(12, 0, 0);
    let same = [TWELVE, "12.0".parse().unwrap(), Version::from(&semantic), Version::from(semantic)];
    assert!(HashSet::from(same).len() == 1 && TWELVE < Version::new(&[12, 1]) && TWELVE.to_string() == "12");

    let kinds = [
        ("(", ErrorKind::Syntax),
        ("made_up", ErrorKind::Name),
        ("'a' + true", ErrorKind::Type),
        ("true", ErrorKind::NotFlags),
        ("f'{1 / 0}'", ErrorKind::Value),
        ("fail('no')", ErrorKind::Failed),
        ("'a' * 99999999", ErrorKind::Limit),
        ("import('none.ccx')", ErrorKind::Import),
        ("target.os", ErrorKind::MissingFact),
    ];
    for (text, kind) in kinds {
        assert_eq!(evaluate(text, &"".parse().unwrap()).unwrap_err().kind(), kind, "{text}");
    }
    let error = Env::for_compiler(["no-such-compiler"]).compiler().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Tool);
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(error.clone());
    assert_eq!(boxed.to_string(), error.to_string());
}

#[test]
fn macros_and_args() {
    const FIXED: Args = cc_args!("['-a', '-b']");
    let fixed = FIXED;
    let (borrowed, owned): (Iter<'_>, IntoIter) = (fixed.iter(), FIXED.into_iter());
    assert_eq!((borrowed.len(), Vec::from_iter(owned.rev())), (2, vec!["-b".to_owned(), "-a".to_owned()]));
    assert!(FIXED == vec!["-a", "-b"] && FIXED == ["-a", "-b"][..] && FIXED.len() == 2 && Args::default().is_empty());
    assert_eq!((format!("{FIXED:?}"), (&FIXED).into_iter().count()), (r#"["-a", "-b"]"#.to_owned(), 2));

    let (env, on): (Env, _) = (FACTS.parse().unwrap(), true);
    assert_eq!(cc_args!(env, "gcc >= 9 ? '-std=c++20'"), ["-std=c++20"]);
    assert!(cc_cond!(&env, "gcc && gnuld") && try_cc_args!(env, "clang ? 'a' : fail('no')").is_err());
    let all = cc_args!(
        "on ? [f'{n} {x} {v}', s, p, ss, ps]",
        on: bool, n: int = 1_u8, x: float = 0.5_f32, v: version = Some(Version::new(&[3])), s: string = "s",
        p: path = PathBuf::from("p"), ss: [string] = ["t"], ps: [path] = vec!["q"],
    );
    assert_eq!(all, ["1 0.5 3", "s", "p", "t", "q"]);
    // These names were free, and are now the language's too.
    let own = "let (file, define, glob, host) = (|x| x, '-D', 'g', {os: 'o'}); let std = 's'; [file(define), glob, host.os, std]";
    assert_eq!(evaluate(own, &env).unwrap(), ["-D", "g", "o", "s"]);
    assert_eq!(cc_args!("[include, link]", include: string = "i", link: [string] = ["l"]), ["i", "l"]);
}

#[test]
fn directives() {
    let script = script(|| {
        let env: Env = FACTS.parse().unwrap();
        cc_cfg! { env, has_gcc: "gcc && on", has_clang: "clang", on: bool = true }
        cc_args!("'-Wl,-z,now'").emit_link_args();
        cc_args!("'static=z'").emit_link_libs();
    });
    let printed = script.succeeds(&[]);
    let lines = Vec::from_iter(printed.lines().filter(|line| !line.contains("check-cfg") && !line.contains("rerun")));
    assert_eq!(lines, ["cargo:rustc-cfg=has_gcc", "cargo:rustc-link-arg=-Wl,-z,now", "cargo:rustc-link-lib=static=z"]);
}

#[test]
fn files_of_rules() {
    const RULES: &str =
        "// allow(absent_tool)\n/* é */ let f = |x| f'-{x}'\n{flags: gcc < 13 ? f('a'), more: import('list.ccx')}\n";
    let utf16 =
        |to_bytes: fn(u16) -> [u8; 2]| Vec::from_iter(format!("\u{feff}{RULES}").encode_utf16().flat_map(to_bytes));
    let forms = [
        RULES.into(),
        format!("\u{feff}{}", RULES.replace('\n', "\r\n")).into(),
        RULES.replace('\n', "\r").into(),
        [b"// \xe9\n", RULES.as_bytes()].concat(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for form in forms {
        let folder = Toolbox::default();
        folder.file("rules/main.ccx", form);
        folder.file("rules/list.ccx", "'-b'\nunix ? ['-c']");
        let env = format!("gcc=12 unix=true package_dir='{}'", folder.dir().display()).parse().unwrap();
        assert_eq!(evaluate("let r = import('rules/main.ccx'); r.flags; r.more", &env).unwrap(), ["-a", "-b", "-c"]);
    }
}
