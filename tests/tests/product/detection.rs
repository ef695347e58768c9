//! How detection goes wrong, with stand-in tools and the system's compiler.

use cc_expr::{evaluate, Env, ErrorKind};
use cc_expr_tests::tools::{identify, Toolbox};
use cc_expr_tests::TRIPLE;

#[track_caller]
fn reads(expected: &str, banner: impl AsRef<[u8]>) {
    let toolbox = Toolbox::default();
    for tool in [toolbox.replay("out", &banner, ""), toolbox.replay("err", "", &banner)] {
        assert_eq!(identify(&Env::for_compiler([tool])), expected);
    }
}

#[test]
fn version_shapes() {
    reads("gcc=13", "gcc version 13-posix (GCC)");
    reads("gcc=4.2.1", "gcc version 4.2.1 20070831 patched [FreeBSD]");
    reads(
        "gcc=14.2.1",
        "x86_64-linux-gnu-g++-14 (Vendor 9.9 (r7.7)) 14.2.1 20250101\nCopyright (C) Free Software Foundation, Inc.",
    );
    reads("clang=18.1.0", "clang version 18.1.0rc");
    reads(
        "clang=17.0.2",
        "Android (11349228, +pgo, based on r487747c) clang version 17.0.2 (https://example.invalid 1.2)",
    );
    reads("gnuld=2.35.2", "GNU ld version 2.35.2-43.el9");
    reads("gnuld=2.39.0.20221210", "GNU ld (Toolchain 12.2 (Build 12.24)) 2.39.0.20221210");
    reads("icc=19.1.3.304", "icc (ICC) 19.1.3.304 20200925");
    reads(
        "icx=2024.1.0",
        "Intel(R) oneAPI DPC++/C++ Compiler for applications running on Intel(R) 64, Version 2024.1.0 Build 1",
    );
    reads("nvhpc=23.1", "pgcc (aka nvc) 23.1-0 64-bit target on x86-64 Linux");
    reads("appleld=1167.5", "@(#)PROGRAM:ld PROJECT:ld-1167.5");
    reads("ld64=951.9", "@(#)PROGRAM:ld-classic  PROJECT:ld64-951.9");
}

#[test]
fn msvc_in_any_language_and_code_page() {
    reads(
        "msvc=19.44.35207.1",
        "Compilateur d'optimisation Microsoft (R) C/C++ version\u{a0}19.44.35207.1 pour x64\r\n",
    );
    reads("msvc=19.29.30133", b"\xd3\xc3\xd3\xda x64 \xb5\xc4 Microsoft (R) C/C++ \xd3\xc519.29.30133\xb0\xe6\r\n");
    reads("msvclink=14.29.30133.0", "Vinculador incremental de Microsoft (R) 14.29.30133.0");
    reads("msvc=19.1.2", "Microsoft (R) C/C++ 19.1.2".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
}

#[test]
fn disguises() {
    reads(
        "emcc=4.0.1",
        "clang version 20.0.0git\nemcc (Emscripten gcc/clang-like replacement + linker emulating GNU ld) 4.0.1",
    );
    reads("nvcc=12.4.131", "Cuda compilation tools, release 12.4, V12.4.131\ngcc version 11.4.0");
    reads("mold=2.30.0", "mold 2.30.0 (compatible with GNU ld and GNU gold)");
    reads("gcc=12", "gcc version 12\n /usr/lib/collect2 -lmoldname -L/opt/mold 2.0 -L/LLD 3.0");
    reads("", r"C:\Program Files\Microsoft Visual Studio\VC\Tools\MSVC\14.40.33807.0\bin");
    let toolbox = Toolbox::default();
    let env = Env::for_compiler([toolbox.replay("gcc", "", "Apple clang version 16.0.0 (clang-1600.0.26.6)")]);
    assert_eq!(evaluate("f'{aclang} {!clang && !gcc && like.clang}'", &env).unwrap(), ["16.0.0 true"]);
}

#[test]
fn tools_that_answer_only_some_questions() {
    let toolbox = Toolbox::default();
    let only = |name, text: &str, answer: &str| {
        toolbox.tool(name, &[&format!("when {text}: answer {answer}"), "say refused", "exit 1"])
    };
    let apple = "@(#)PROGRAM:ld  PROJECT:dyld-1022.1";
    assert_eq!(identify(&Env::for_linker([only("ld", " -v ", apple)])), "appleld=1022.1");
    assert_eq!(identify(&Env::for_compiler([only("cc", " -Wl,-v ", apple)])), "appleld=1022.1");
    assert_eq!(
        identify(&Env::for_compiler([only("needs-file", " -Wl,-v : when main.c", "GNU ld 2.30")])),
        "gnuld=2.30"
    );
    assert_eq!(identify(&Env::for_compiler([only("nvc", " --version ", "nvc 24.7-0")])), "nvhpc=24.7");
    assert_eq!(
        identify(&Env::for_compiler([only("zig", " cc ", "clang version 19.1.0"), "cc".into()])),
        "clang=19.1.0"
    );

    let link = toolbox.replay("link", "Microsoft (R) Incremental Linker Version 14.1.2.3", "");
    let clang = toolbox.replay("clang", "", format!("clang version 19.1.0\n {link:?} -out:a.exe -nologo\n"));
    assert_eq!(identify(&Env::for_compiler([clang])), "clang=19.1.0 msvclink=14.1.2.3");
}

#[test]
fn predefined_macros_identify_a_compiler_with_an_unknown_banner() {
    let toolbox = Toolbox::default();
    let rebranded =
        toolbox.tool("vendor cc", &["when  -v : answer VendorC 1.0", "when --version: answer VendorC 1.0", "run cc"]);
    let (disguised, plain) = (Env::for_compiler([rebranded]), Env::for_compiler(["cc"]));
    assert!(plain.compiler().unwrap().is_some());
    assert_eq!(disguised.compiler().unwrap(), plain.compiler().unwrap());
}

#[test]
fn queries_run_in_the_c_locale_with_no_stdin() {
    let toolbox = Toolbox::default();
    let tool = toolbox.tool("cc", &["needs-variable LC_ALL=C", "answer gcc version 1.2"]);
    assert_eq!(identify(&Env::for_compiler([tool])), "gcc=1.2");
}

#[test]
fn full_pipes_and_lingering_children_do_not_block() {
    let toolbox = Toolbox::default();
    let chatty = toolbox.tool("chatty", &["fill-pipes 150000", "answer gcc version 3"]);
    let child = format!("leave-child {}", toolbox.dir().join("beats").display());
    let forking = toolbox.tool("forking", &[&child, "answer gcc version 3"]);
    for tool in [chatty, forking] {
        assert_eq!(evaluate("f'{gcc}'", &Env::for_compiler([tool])).unwrap(), ["3"]);
    }
}

#[test]
fn a_tool_that_cannot_run_is_an_error_and_never_a_no() {
    let toolbox = Toolbox::default();
    for (tool, cause) in [
        (toolbox.dir().join("missing").display().to_string(), "os error"),
        (toolbox.file("not-a-program.exe", "text").display().to_string(), "os error"),
        (toolbox.tool("crashes", &["say gcc version 1", "crash"]), "crashed"),
        (toolbox.tool("floods", &["fill-pipes 9000000"]), "more than 8 MiB"),
        (toolbox.tool("launcher", &["run no-such-compiler"]), "is missing"),
    ] {
        for expression in
            ["gcc ? 'a'", "mold ? 'a'", "like.gnu ? 'a'", "supported(['-a', '-b'])", "has_header('a.h') ? 'a'"]
        {
            let error = evaluate(expression, &Env::for_compiler([&tool])).unwrap_err();
            let text = error.to_string();
            assert!(error.kind() == ErrorKind::Tool && text.contains(cause) && text.contains(&tool), "{text}");
            assert!(text.len() < 2000);
        }
    }
    assert_eq!(Env::for_compiler([""; 0]).compiler().unwrap_err().kind(), ErrorKind::Tool);
    let broken_flags = Env::for_compiler(["cc", "-include", "no-such-file.h"]);
    for expression in ["supported(['-Wall', '-O2'])", "compiles('int x;') ? 'a'", "linker_supports('-g') ? 'a'"] {
        assert_eq!(evaluate(expression, &broken_flags).unwrap_err().kind(), ErrorKind::Tool, "{expression}");
    }
}

#[test]
fn a_linker_that_cannot_be_named_for_certain_is_unknown() {
    let toolbox = Toolbox::default();
    let system = toolbox.replay("ld", "GNU ld 2.40", "");
    reads("clang=18.1.0", format!("clang version 18.1.0\n {system:?} -o a.out\nVendor linker 3.0"));
    reads("", "LLD 17.0.1");
    reads("wasmld=14.0.6", " \"/usr/bin/wasm-ld-14\" -o a.wasm --version\nDebian LLD 14.0.6");
    for (target, linker) in [("x86_64-unknown-windows-gnu", " lldlink=18.1.6"), ("aarch64-unknown-macos", "")] {
        reads(&format!("clang=18.1.6{linker}"), format!("zig ld 0.13.0\nclang version 18.1.6\nTarget: {target}"));
    }
}

#[test]
fn sixteen_threads_get_the_same_answers_from_one_set_of_processes() {
    const RULES: &str = "gcc || clang || aclang ? 'known'; gnuld || ld64 ? []; has_header('stdio.h') ? 'stdio'
                         supported(['-Wall', '-Wmade-up', '-O2'])";
    let toolbox = Toolbox::default();
    let compiler = toolbox.logging("cc", "cc");
    let _ = evaluate(RULES, &Env::for_compiler([&compiler])).unwrap();
    let alone = toolbox.take_calls().len();
    let env = Env::for_compiler([&compiler]);
    std::thread::scope(|scope| {
        for _ in 0..16 {
            scope.spawn(|| assert_eq!(evaluate(RULES, &env).unwrap(), ["known", "stdio", "-Wall", "-O2"]));
        }
    });
    assert_eq!(toolbox.take_calls().len(), alone);
}

#[test]
fn asking_about_a_build_does_not_mislead_the_cc_crate() {
    let toolbox = Toolbox::default();
    let mut build = cc::Build::new();
    // Its name says MSVC, and only running it tells otherwise.
    build.compiler(toolbox.logging("cl", "cc")).flag_if_supported("-DKEPT");
    build.host(TRIPLE).target(TRIPLE).opt_level(0).out_dir(toolbox.dir()).cargo_metadata(false);
    assert!(!Env::for_build(&build).like_msvc().unwrap());
    let tool = build.get_compiler();
    assert!(!tool.is_like_msvc() && tool.args().iter().any(|flag| flag == "-DKEPT"));
}
