//! How flag probes go wrong.

use cc_expr::{cc_args, cc_cond, Env};
use cc_expr_tests::tools::{compiler, Toolbox};

#[track_caller]
fn answers(command: &str, yes: &[&str], no: &[&str]) {
    let all = [no, yes].concat();
    assert_eq!(compiler(command).supported(&all).unwrap(), yes, "{command}, together");
    for flag in all {
        assert_eq!(compiler(command).supports(&[flag]).unwrap(), yes.contains(&flag), "{command} {flag}");
    }
}

#[test]
fn with_the_system_compiler() {
    answers(
        "cc",
        &["-Wall", "-Wno-shadow", "-Werror", "-DA=b c", "-std=c11"],
        &["-Wno-made-up", "-fmade-up", "-I", "", "a.c", "-std=c++17"],
    );
    answers("c++", &["-std=c++17"], &["-std=c11"]);
    let env = compiler("cc");
    assert!(cc_cond!(env, "has_header('stdio.h') && !has_header('made/up.h') && !has_header('vector')"));
    assert!(cc_cond!(
        env,
        "compiles('int class;') && !compiles('int x = ;') && supports([]) && supports(['-include', 'stdio.h'])"
    ));
    assert!(env.has_header("stdio.h>\n#include <stdlib.h").is_err());
}

#[test]
fn with_the_system_linker() {
    assert!(cc_cond!(
        compiler("cc"),
        "linker_supports('-lm') && !linker_supports('-lmade-up') && !linker_supports('-Wl,--made-up')"
    ));
}

#[test]
fn an_option_and_its_value_are_asked_about_and_kept_together() {
    let env = compiler("cc");
    let kept = cc_args!(env, "supported(['-include', 'stdio.h', '-include', 'made-up.h', '-I', '-Wall'])");
    assert_eq!(kept, ["-include", "stdio.h", "-Wall"]);
    assert_eq!(cc_args!(env, "first_supported(['-include', 'made-up.h', '-D', 'A', '-Wall'])"), ["-D", "A"]);
}

#[test]
fn a_warning_flag_is_not_blamed_for_what_it_finds_in_the_probe() {
    answers("cc -D_RESERVED=1", &["-Werror=missing-prototypes", "-Wframe-larger-than=1"], &[]);
    assert!(compiler("cc").supports(&["-O1", "-Wframe-larger-than=1", "-Werror"]).unwrap());
}

#[test]
fn what_a_launcher_says_is_no_complaint() {
    let toolbox = Toolbox::default();
    let once = format!("when probe: once {}|warning: starting the server", toolbox.dir().join("started").display());
    for (name, step) in [("each-time", "say launcher[$PID]: warning: job $PID ran locally"), ("at-first", &once)] {
        answers(&toolbox.tool(name, &[step, "run cc"]), &["-Wall", "-O2"], &["-Wmade-up"]);
    }
    std::fs::remove_file(toolbox.dir().join("started")).unwrap();
    assert!(Env::for_compiler([toolbox.dir().join("at-first")]).supports(&["-O1"]).unwrap());
}

#[test]
fn a_build_of_assembly_is_probed_in_assembly() {
    answers("cc", &["-xassembler-with-cpp", "-xassembler"], &[]);
    let mut build = cc::Build::new();
    build.compiler("cc").file("a.S");
    assert!(cc_cond!(build, "compiles('.text') && compiles('int x;') && has_header('stdio.h') && supports('-g')"));
    assert!(!cc_cond!(build.file("b.c"), "compiles('.text')"));
}

#[test]
fn every_stage_is_reached_whatever_the_users_flags_say() {
    const BAD_INSTRUCTION: &str = r#"void f(void) { __asm__ volatile("no_such_op"); }"#;
    for flags in ["-flto", "-S", "-E", "-fsyntax-only"] {
        let env = compiler(&format!("cc {flags}"));
        assert!(env.compiles("int x;").unwrap() && !env.compiles(BAD_INSTRUCTION).unwrap(), "{flags}");
    }
    // It would leave `cc` with no object.
    assert!(!cc_cond!(cc::Build::new().compiler("cc"), "supports('-fsyntax-only') || supports('-E')"));
}

#[test]
fn the_callers_own_flags_neither_hide_nor_add_complaints() {
    for flags in [
        "-v",
        "-w",
        "-Werror -DA=1 -DA=2",
        "-Wno-also-made-up",
        "-fdiagnostics-color=always",
        "-Wmissing-prototypes -pedantic",
    ] {
        answers(&format!("cc {flags}"), &["-Wshadow", "-Wno-unused"], &["-Wmade-up", "-Wno-made-up"]);
    }
}

#[test]
fn a_build_is_probed_in_its_own_language_whatever_its_compiler_is_called() {
    const STANDARDS: [&str; 2] = ["-std=c11", "-std=c++17"];
    let mut build = cc::Build::new();
    build.compiler("cc").define("DECOY", "cpp: true, cpp: false");
    assert_eq!(cc_args!(build, "supported(flags)", flags: [string] = STANDARDS), ["-std=c11"]);
    build.cpp(true);
    assert_eq!(cc_args!(build, "supported(flags)", flags: [string] = STANDARDS), ["-std=c++17"]);
    assert!(cc_cond!(build, "has_header('vector') && compiles('#ifndef DECOY\\n#error\\n#endif')"));
}

#[test]
fn a_builds_conditional_flags_are_part_of_its_command_line() {
    let toolbox = Toolbox::default();
    let mut build = cc::Build::new();
    build.compiler(toolbox.logging("cc", "cc")).out_dir(toolbox.dir());
    const IS_DEFINED: &str = "#ifndef MINE\n#error\n#endif";
    assert!(!Env::for_build(&build).compiles(IS_DEFINED).unwrap());
    assert!(Env::for_build(build.flag_if_supported("-DMINE")).compiles(IS_DEFINED).unwrap());
}

#[test]
fn cl_refuses_a_flag_with_a_mere_warning_in_any_language() {
    let toolbox = Toolbox::default();
    let banner = "say Microsoft (R) C/C++-Optimierungscompiler Version 19.40.1 für x64";
    let cl = toolbox.tool("cl", &[banner, "knows-only /W4 /Gy -c -D -F", "say probe.c"]);
    answers(&cl, &["/W4", "/Gy"], &["/made-up", "-Wshadow", "-fPIC"]);
}

#[test]
fn twenty_flags_take_at_most_three_runs_and_then_none() {
    let toolbox = Toolbox::default();
    let env = Env::for_compiler([toolbox.logging("cc", "cc")]);
    env.compiler().unwrap();
    toolbox.take_calls();
    for most in [3, 0] {
        assert_eq!(env.supported(&cc_expr_tests::TWENTY_FLAGS).unwrap().len(), 17);
        assert!(toolbox.take_calls().len() <= most);
    }
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn with_each_real_compiler() {
    answers("clang-19", &["-xassembler"], &["-xmade-up"]);
    answers(
        "gcc-12",
        &["-Wno-vla-larger-than", "-Wno-frame-larger-than", "-finline-limit=64"],
        &["-Wno-made-up", "-Wno-error=made-up", "-Wa,--made-up"],
    );
    answers(
        "gcc-12",
        &["-fsanitize=address", "-fsanitize=thread", "-Wall"],
        &["-fsanitize=pointer-compare", "-Wformat-security"],
    );
    answers("gcc-12 -fsanitize=address", &["-fsanitize=pointer-compare"], &["-fsanitize=thread"]);
    answers(
        "clang-19",
        &["-Wthread-safety", "-march=native", "-std=c11", "-w"],
        &["-finline-limit=64", "-march=bogus", "-std=bogus", "-Wlogical-op"],
    );
    answers("clang-19 -Wno-unknown-warning-option -Qunused-arguments -lm", &["-Wall"], &["-Wmade-up", "-mfpu=neon"]);
    answers(
        "clang-cl-19",
        &["/W4", "/Zc:__cplusplus", "-Wshadow", "/TP"],
        &["/made-up", "-fmade-up", "-fPIC", "/std:c++17", "/I"],
    );
    answers("tcc", &["-Wall", "-O2"], &["-Wmade-up", "-fmade-up", "--made-up", "-std=c++17"]);
    answers("arm-none-eabi-gcc", &["-mthumb", "-Wall"], &["-mavx2"]);
    for hiding in ["/W0", "-w", "/clang:-w", "-Xclang -w"] {
        answers(&format!("clang-cl-19 {hiding}"), &["-std:c11"], &["-fmade-up", "-Wmade-up"]);
    }
    answers("gcc-12 -w -Werror=format-security -pedantic-errors", &["-fvisibility=hidden"], &["-Wno-made-up"]);
    answers("gcc-12 -flto", &["-Wa,--noexecstack"], &["-Wa,--made-up"]);
    answers("clang-19 -flto", &["-fwhole-program-vtables"], &["-Wa,--made-up"]);
    answers("avr-gcc", &["-Os", "-Wno-unused"], &["-fPIC", "-fstack-protector", "-Wno-made-up"]);
    answers("zig cc", &["-Wall"], &["-Wmade-up", "-fmade-up"]);
    answers("emcc", &["-Wall", "-msimd128"], &["-Wmade-up", "-mfpu=neon"]);
    answers(
        "nvcc -Xcompiler -w -Xcompiler=-Werror,-O1",
        &["--expt-relaxed-constexpr"],
        &["-fno-plt", "-Xptxas=--made-up"],
    );
    assert_eq!(
        cc_args!(compiler("clang-19"), "supported(['-Xclang', '-fno-validate-pch', '-Xclang', '-fmade-up'])"),
        ["-Xclang", "-fno-validate-pch"]
    );
}

#[test]
#[ignore = "needs gcc-12"]
fn gcc_is_asked_about_what_it_passes_to_its_assembler() {
    let toolbox = Toolbox::default();
    toolbox.tool("as", &["when --gdwarf-5: exit 1", "run /usr/bin/as"]);
    answers(&format!("gcc-12 -B{}", toolbox.dir().display()), &["-O2", "-Wall"], &["-g"]);
}

#[test]
#[ignore = "needs nvcc"]
fn a_cuda_build_reaches_the_device_compiler() {
    let mut build = cc::Build::new();
    build.cuda(true).warnings(false).warnings_into_errors(true);
    assert!(cc_cond!(
        build,
        "compiles('__global__ void k(int *p) { *p = 1; }') && supports('--expt-relaxed-constexpr')"
    ));
    assert!(!cc_cond!(build, "supports('-Xptxas=--made-up') || supports(['-Xcompiler', '-Wno-made-up', '-fno-plt'])"));
}

#[test]
#[ignore = "needs clang-19, lld-19 and riscv64-unknown-elf-gcc"]
fn link_probes_with_no_c_library() {
    for command in [
        "clang-19 --target=thumbv7em-none-eabi -nostdlib",
        "clang-19 --target=wasm32 -nostdlib",
        "riscv64-unknown-elf-gcc",
    ] {
        let rule = "linker_supports('-Wl,--gc-sections') ? 'gc'; linker_supports('-fstack-protector-strong') ? 'ssp'";
        assert_eq!(cc_expr::evaluate(rule, &compiler(command)).unwrap(), ["gc"], "{command}");
    }
    assert!(cc_cond!(
        compiler("clang-cl-19 -fuse-ld=lld"),
        "linker_supports('/OPT:REF') && !linker_supports('/OPT:MADEUP')"
    ));
}

#[test]
#[ignore = "needs gcc-12, clang-19, lld-19, mold, gold and arm-none-eabi-gcc"]
fn link_probes_with_each_real_linker() {
    const FLAGS: &str = "for flag in ['--gc-sections', '--icf=all', '--made-up', '-z,made-up'] { linker_supports(f'-Wl,{flag}') ? flag }";
    for (command, has_icf) in [
        ("gcc-12", false),
        ("arm-none-eabi-gcc", false),
        ("gcc-12 -fuse-ld=gold", true),
        ("gcc-12 -fuse-ld=mold", true),
        ("clang-19 -fuse-ld=lld", true),
    ] {
        let expected = ["--gc-sections", "--icf=all"][..1 + usize::from(has_icf)].to_vec();
        assert_eq!(cc_expr::evaluate(FLAGS, &compiler(command)).unwrap(), expected, "{command}");
    }
    for linker in ["ld", "ld.gold", "ld.lld-19", "mold"] {
        assert!(
            cc_cond!(Env::for_linker([linker]), "linker_supports('--gc-sections') && !linker_supports('--made-up')"),
            "{linker}"
        );
    }
}

/// Many of these need, override, hide or clash with another.
const POOL: &str = "-Wall -Wextra -Wshadow -Wno-shadow -Wmade-up -Wno-made-up -Wthread-safety -Wlogical-op -Wformat -Wformat=2 \
    -Wformat=9 -Wformat-security -Wno-format -Werror -Werror=vla -Werror=made-up -Wno-unknown-warning-option -Weverything \
    -Wno-vla-larger-than -Wvla-larger-than -Wstrict-prototypes -Weffc++ -Wtraditional -w -O2 -Os -O99 -Ox -g -gmade-up \
    -std=c11 -std=c++17 -std=made-up -fPIC -fpie -fno-rtti -fmade-up -flto -flto=thin -fwhole-program-vtables \
    -fvisibility=hidden -fvisibility=made-up -fsanitize=address -fsanitize=thread -fsanitize=pointer-compare -fsanitize=cfi \
    -ffast-math -fassociative-math -finline-limit=64 -fstack-protector-strong -fcf-protection -fdiagnostics-color=always \
    -fsyntax-only -march=native -march=made-up -mavx2 -mno-sse -mfpmath=sse -mfpmath=387 -mmade-up -m32 -mregparm=3 -DA=1 \
    -DA=2 -D1 -I -pthread -Qunused-arguments -Wl,--made-up -Wa,--made-up --made-up";

#[test]
#[ignore = "needs gcc-12, g++-12, clang-19 and tcc"]
fn asking_together_equals_asking_flag_by_flag() {
    let pool: Vec<_> = POOL.split(' ').collect();
    let mut rng = fastrand::Rng::with_seed(3);
    for command in ["gcc-12", "gcc-12 -Wall -DA=3", "g++-12", "clang-19", "tcc"] {
        let alone = compiler(command);
        for _ in 0..30 {
            let list: Vec<_> = (0..rng.usize(2..16)).map(|_| pool[rng.usize(..pool.len())]).collect();
            let expected: Vec<_> = list.iter().copied().filter(|flag| alone.supports(&[flag]).unwrap()).collect();
            assert_eq!(compiler(command).supported(&list).unwrap(), expected, "{command} {list:?}");
        }
    }
}

#[test]
fn a_probe_says_no_to_what_would_fail_only_in_the_link() {
    let env = compiler("cc");
    assert!(!env.compiles("int f(void) { return made_up_call(4); }").unwrap());
    assert!(!compiler("cc -w").compiles("int f(void) { return made_up_call(4); }").unwrap());
    assert!(env.compiles("int declared(int); int f(void) { return declared(4); }").unwrap());
    assert!(!env.supports(&["-Wl,--made-up"]).unwrap());
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn an_option_and_its_value_stay_together_and_a_library_must_be_there() {
    let mut build = cc::Build::new();
    build
        .target("x86_64-pc-windows-msvc")
        .host(cc_expr_tests::TRIPLE)
        .opt_level(0)
        .debug(false)
        .compiler("clang-cl-19");
    let library = cc_expr::cc_build!(build, "['/I', 'inc', '/D', 'X']; supported(['-Wmade-up', '-Wshadow'])");
    assert_eq!(library.to_string(), "/I\ninc\n/D\nX\n-Wshadow\n");
    let setting = ["-s", "DISABLE_EXCEPTION_CATCHING=0"];
    assert_eq!(compiler("emcc").supported(&setting).unwrap(), setting);
    assert!(compiler("clang++-19").supports(&["-stdlib=libstdc++"]).unwrap());
    assert!(!compiler("clang++-19 -nostdlibinc").supports(&["-stdlib=libstdc++"]).unwrap());
}
