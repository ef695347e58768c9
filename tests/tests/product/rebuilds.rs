//! `cc_build!` keeps an object only while a new compile would give the same one.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use cc_expr::cc_build;
use cc_expr_tests::script::{given, script, stdout, Script};
use cc_expr_tests::tools::{files_under, Toolbox};
use fastrand::Rng;

fn compile_as(name: &str) {
    cc_build!(
        "include(['first', 'second']); file(glob('src/*.c')); words(env.FLAGS ?? '')
        env.OWN ? file('src/s0.c', env.OWN); env.LINK ? link(env.LINK)
        has_header('asked.h') && compiles('#include <asked.h>') ? file('src/s1.c', '-Ds1=asked')"
    )
    .compile(name)
}

/// A package of four sources, with a compiler that notes its calls.
struct Project {
    script: Script,
    tools: Toolbox,
    real_compiler: String,
    variables: BTreeMap<&'static str, String>,
    /// What the last run that succeeded printed.
    printed: String,
}

impl Project {
    fn new(script: Script, real_compiler: &str) -> Project {
        let tools = Toolbox::default();
        let variables = BTreeMap::from([("CC", tools.logging("wrapper", real_compiler))]);
        let project = Project { script, tools, real_compiler: real_compiler.into(), variables, printed: String::new() };
        for number in 0..4 {
            project.write_source(number, 0);
        }
        project.write("first/other.h", "");
        project.write("second/even.h", "#include \"deep/inner.h\"\n");
        project.write("second/deep/inner.h", "#define VALUE 1\n");
        project
            .write("second/odd.h", "#if __has_include(<maybe.h>)\n#define VALUE 2\n#else\n#define VALUE 3\n#endif\n");
        project.write("outside/maybe.h", "");
        project
    }

    fn write(&self, file: &str, text: &str) {
        self.script.package.file(file, text);
    }

    fn path(&self, file: &str) -> PathBuf {
        self.script.package.dir().join(file)
    }

    fn write_source(&self, number: usize, value: u8) {
        let header = ["even", "odd"][number % 2];
        let given = "#ifndef GIVEN\n#define GIVEN 0\n#endif";
        let function = format!("int s{number}(int a) {{ return a * VALUE + GIVEN * 1000 + {value:3}; }}");
        self.write(&format!("src/s{number}.c"), &format!("#include \"{header}.h\"\n{given}\n{function}\n"));
    }

    /// `steps` come before the real compiler, which gets `more`.
    fn set_wrapper(&self, steps: &str, more: &str) {
        self.tools.file("wrapper.steps", format!("{}\n{steps}run {}{more}", self.tools.log_step(), self.real_compiler));
    }

    fn variables(&self) -> Vec<(&str, &str)> {
        self.variables.iter().map(|(name, value)| (*name, value.as_str())).collect()
    }

    fn set(&mut self, name: &'static str, value: &str) -> &mut Self {
        self.variables.insert(name, value.to_owned());
        self.variables.retain(|_, value| !value.is_empty());
        self
    }

    /// The numbers of the sources that a build compiles.
    #[track_caller]
    fn build(&mut self) -> String {
        self.tools.take_calls();
        self.printed = self.script.succeeds(&self.variables());
        let calls = self.tools.take_calls();
        let mut numbers = Vec::from_iter(calls.iter().filter_map(|call| call.strip_suffix(".c")?.rsplit_once("src/s")));
        numbers.sort_by_key(|(_, number)| *number);
        numbers.iter().map(|(_, number)| *number).collect()
    }

    fn archive(&self) -> Vec<u8> {
        fs::read(self.script.out_dir.dir().join("liball.a")).unwrap()
    }

    fn cold_archive(&self) -> Vec<u8> {
        let out_dir = Toolbox::default();
        let output = self.script.command(&self.variables()).env("OUT_DIR", out_dir.dir()).output().unwrap();
        assert!(output.status.success(), "{}", stdout(&output));
        fs::read(out_dir.dir().join("liball.a")).unwrap()
    }

    /// All that Cargo was told to watch, as it is now.
    fn watched(&self) -> Vec<(String, Option<Vec<u8>>)> {
        let mut state = Vec::new();
        for line in self.printed.lines() {
            if let Some(name) = line.strip_prefix("cargo:rerun-if-env-changed=") {
                state.push((name.to_owned(), self.variables.get(name).map(|value| value.clone().into_bytes())));
            } else if let Some(path) = line.strip_prefix("cargo:rerun-if-changed=").map(|path| self.path(path)) {
                let files = if path.is_dir() { files_under(&path) } else { vec![path] };
                state.extend(files.iter().map(|file| (file.display().to_string(), fs::read(file).ok())));
            }
        }
        state.sort();
        state
    }

    /// Kills a build once it has compiled the sources before the third.
    fn kill_a_build(&self) {
        let steps = fs::read(self.tools.dir().join("wrapper.steps")).unwrap();
        let mark = self.tools.dir().join("reached");
        let hang = ["write MARK", "sleep 2", "exit 1"].map(|step| format!("when src/s2.c : {step}\n")).concat();
        self.tools.file("wrapper.steps", [hang.replace("MARK", mark.to_str().unwrap()).as_bytes(), &steps].concat());
        let mut command = self.script.command(&self.variables());
        let mut child = command.env("NUM_JOBS", "1").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while fs::remove_file(&mark).is_err() {
            assert!(child.try_wait().unwrap().is_none(), "the third source was not compiled");
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        self.tools.file("wrapper.steps", steps);
    }
}

#[test]
fn only_what_an_edit_reaches_is_compiled() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    assert_eq!([project.build(), project.build()], ["0123", ""]);
    project.write_source(1, 7);
    assert_eq!(project.build(), "1");
    project.write_source(1, 7);
    project.write("first/other.h", "#error nothing includes this");
    assert_eq!(project.set("LINK", "m").set("UNRELATED", "1").build(), "");
    project.write("second/deep/inner.h", "#define VALUE 4\n");
    assert_eq!(project.build(), "02");
    project.write_source(4, 0);
    assert_eq!(project.build(), "4");
    fs::remove_file(project.path("src/s4.c")).unwrap();
    assert_eq!(project.build(), "");
    project.write("first/even.h", "#define VALUE 5\n");
    assert_eq!(project.build(), "02");
    project.write("first/maybe.h", "");
    assert_eq!(project.build(), "13");
    assert_eq!(project.set("OWN", "-DGIVEN=1").build(), "0");
    assert_eq!(project.set("FLAGS", "-O1").build(), "0123");
    assert_eq!(project.set("SOURCE_DATE_EPOCH", "1").build(), "0123");
    project.set_wrapper("", "|-DGIVEN=1");
    assert_eq!([project.build(), project.build()], ["0123", ""]);
    assert_eq!(project.set("CC_EXPR_KEEP", "0").build(), "0123");
    assert_eq!(project.archive(), project.cold_archive());
}

#[test]
fn with_nothing_changed_the_archiver_gets_one_object_and_the_archive_stays_whole() {
    let (project, tools) = (&mut Project::new(script(|| compile_as("all")), "cc"), Toolbox::default());
    project.set("AR", &tools.logging("archiver", "ar")).build();
    let lines = |project: &Project| std::collections::BTreeSet::from_iter(project.printed.lines().map(str::to_owned));
    let (archive, printed) = (project.archive(), lines(project));
    for count in [4, 1, 1] {
        assert_eq!(tools.take_calls().concat().matches(".o").count(), count);
        project.build();
        assert!(project.archive() == archive && lines(project) == printed);
    }
}

#[test]
fn other_text_of_the_same_size_and_time_is_seen() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.build();
    let header = project.path("second/deep/inner.h");
    let time = header.metadata().unwrap().modified().unwrap();
    project.write("second/deep/inner.h", "#define VALUE 9\n");
    fs::File::options().write(true).open(header).unwrap().set_modified(time).unwrap();
    assert_eq!(project.build(), "02");
}

#[test]
fn the_trace_says_why_each_source_is_compiled() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.set("CC_EXPR_TRACE", "1").build();
    assert!(project.printed.contains("compiling `src/s3.c`, since it has no object yet"), "{}", project.printed);
    project.write("second/odd.h", "#define VALUE 6\n");
    project.build();
    let printed = project.printed.replace('\\', "/");
    assert!(printed.contains("compiling `src/s1.c`, since `second/odd.h` changed"), "{printed}");
    assert!(printed.contains("keeping 2 of 4 objects"), "{printed}");
    project.set("FLAGS", "-O1").build();
    assert!(project.printed.contains("since its command changed"), "{}", project.printed);
}

#[test]
fn a_spoilt_object_or_record_costs_only_a_compile() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.build();
    for (extension, text) in [("o", &b"spoilt"[..]), ("record", b""), ("record", b"\xff\n\n\n1 2"), ("record", b"0\n")]
    {
        for file in files_under(project.script.out_dir.dir()) {
            if file.extension().is_some_and(|found| found == extension) {
                fs::write(file, text).unwrap();
            }
        }
        assert_eq!(project.build(), "0123");
        assert_eq!(project.archive(), project.cold_archive());
    }
}

#[test]
fn what_no_list_describes_is_always_compiled_and_is_watched() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.write("src/s1.c", "__asm__(\".data\\n.incbin \\\"data/blob.bin\\\"\\n.text\");\n");
    project.write("data/blob.bin", "first");
    assert_eq!([project.build(), project.build()], ["0123", "1"]);
    let before = project.watched();
    project.write("data/blob.bin", "other");
    assert!(project.watched() != before, "{}", project.printed);
}

#[test]
fn a_change_to_the_build_in_rust_is_seen() {
    let script = script(|| {
        let mut library = cc_build!("include('second'); file(glob('src/*.c'))");
        library.build().define("GIVEN", &*given("LATE"));
        library.compile("all");
    });
    let project = &mut Project::new(script, "cc");
    assert_eq!(
        [project.set("LATE", "1").build(), project.build(), project.set("LATE", "2").build()],
        ["0123", "", "0123"]
    );
}

/// Makes one edit, and names it.
fn edit(project: &mut Project, rng: &mut Rng) -> String {
    let (value, is_there) = (rng.u8(1..), rng.bool());
    let set_file = |file: &str, text: &str| match is_there {
        true => project.write(file, text),
        false => drop(fs::remove_file(project.path(file))),
    };
    let kind = rng.usize(..15);
    match kind {
        0 => project.write_source(rng.usize(..6), value),
        1 => drop(fs::remove_file(project.path(&format!("src/s{}.c", rng.usize(3..6))))),
        2 => project.write("second/deep/inner.h", &format!("#define VALUE {value:3}\n")),
        3 => set_file(
            rng.choice(["first/even.h", "src/odd.h", "first/odd.h"]).unwrap(),
            &format!("#define VALUE {value}\n"),
        ),
        4 => set_file(rng.choice(["first/maybe.h", "second/maybe.h"]).unwrap(), ""),
        5 => drop(project.set("FLAGS", rng.choice(["", "-O2", "-DGIVEN=2", "-O1 -Ioutside"]).unwrap())),
        6 => drop(project.set("OWN", rng.choice(["", "-O1", "-UGIVEN"]).unwrap())),
        7 => drop(project.set("CFLAGS", rng.choice(["", "-Os"]).unwrap())),
        8 => drop(project.set("CPATH", rng.choice(["", "outside"]).unwrap())),
        9 => project.set_wrapper(
            "",
            rng.choice(["", "|-Ioutside", "|-fno-ident", "|-fno-asynchronous-unwind-tables"]).unwrap(),
        ),
        12 => {
            set_file(rng.choice(["first/asked.h", "second/asked.h"]).unwrap(), ["", "broken"][usize::from(value % 2)])
        }
        13 => set_file("second/asked.h", "#include <maybe.h>\n"),
        14 => project.write("second/deep/inner.h", &format!("#define VALUE (sizeof __DATE__ + {value})\n")),
        // A build ends early with some objects made from other text, which is then taken back.
        _ => {
            let files = ["src/s0.c", "src/s1.c", "src/s2.c"]
                .map(|file| (file, fs::read_to_string(project.path(file)).unwrap()));
            for (file, text) in &files {
                project.write(file, &format!("{text}int more_{} = {value};\n", &file[4..6]));
            }
            if kind == 10 {
                project.kill_a_build();
            } else {
                project.write("src/s2.c", "#error not yet\n");
                project.script.fails(&project.variables());
            }
            files.iter().for_each(|(file, text)| project.write(file, text));
        }
    }
    format!("edit {kind}")
}

fn edit_at_random(script: Script, compiler: &str, seed: u64, rounds: usize) {
    let (project, mut rng, mut edits) = (&mut Project::new(script, compiler), Rng::with_seed(seed), Vec::new());
    let mut kept = 0;
    project.build();
    for _ in 0..rounds {
        let (archive, watched, wrapper) = (project.archive(), project.watched(), project.tools.contents());
        edits.push(edit(project, &mut rng));
        let steps = project.tools.dir().join("wrapper.steps");
        // A real wrapper is a script, which is watched. This one keeps its steps in another file.
        let would_rerun = project.watched() != watched || project.tools.contents()[&steps] != wrapper[&steps];
        kept += usize::from(project.build().len() < 3);
        assert!(project.archive() == project.cold_archive(), "{compiler}, seed {seed}: stale after {edits:?}");
        assert!(would_rerun || project.archive() == archive, "{compiler}, seed {seed}: unwatched in {edits:?}");
    }
    assert!(kept > rounds / 8, "only {kept} builds kept objects");
}

#[test]
fn after_random_edits_the_archive_is_that_of_a_cold_build() {
    edit_at_random(script(|| compile_as("all")), "cc", 1, if cfg!(windows) { 6 } else { 40 });
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn so_it_is_with_another_gcc() {
    edit_at_random(script(|| compile_as("all")), "gcc-11", 2, 40);
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn so_it_is_with_clang() {
    edit_at_random(script(|| compile_as("all")), "clang-19", 3, 40);
}

#[test]
fn only_what_may_read_the_clock_or_a_precompiled_header_is_compiled_again() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.write("src/s0.c", "struct o { int include; }; int s0(struct o o) { return o.include != 0; }\n");
    project.write("src/s1.c", "const char *s1 = __TIME__;\n");
    assert_eq!([project.build(), project.build()], ["0123", "1"]);
    project.write("second/odd.h.gch", "");
    assert_eq!([project.build(), project.build()], ["0123", "0123"]);
    fs::remove_file(project.path("second/odd.h.gch")).unwrap();
    assert_eq!(project.build(), "0123", "the last objects may have read it");
}

#[test]
fn a_source_with_other_outputs_is_compiled_again() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    assert_eq!([project.set("OWN", "-fstack-usage").build(), project.build()], ["0123", "0"]);
}

#[test]
#[cfg(unix)]
fn a_link_on_the_way_to_a_system_header_counts() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.write("src/s1.c", "#include <v.h>\nint s1 = V;\n");
    project.set("FLAGS", &format!("-isystem{}", project.path("sdk/current").display()));
    for version in ["1", "2"] {
        project.write(&format!("sdk/{version}/v.h"), &format!("#define V {version}\n"));
        let _ = fs::remove_file(project.path("sdk/current"));
        std::os::unix::fs::symlink(version, project.path("sdk/current")).unwrap();
        project.build();
        assert_eq!(project.archive(), project.cold_archive());
    }
}

#[test]
fn a_header_that_changes_between_its_digest_and_the_compile_leaves_no_record() {
    let script = script(|| cc_build!("include('second'); file(['src/s0.c', 'late.cpp'])").compile("all"));
    let project = &mut Project::new(script, "cc");
    project.write("late.cpp", "int late;\n");
    project.write("src/s0.c", "int\n#include <odd.h>\n;\n#include <even.h>\n");
    project.write("second/odd.h", "old");
    project.set("CXX", &project.tools.logging("other", "c++")).build();
    // The C file's record is read, and then the C++ compiler is asked about itself.
    project.write("second/even.h", "#define VALUE 1\n");
    project.tools.file("other.steps", format!("when -dM : write {}\nrun c++", project.path("second/odd.h").display()));
    assert_eq!(project.build(), "0");
    project.tools.file("other.steps", "run c++");
    project.write("second/odd.h", "old");
    assert_eq!(project.build(), "0");
}

#[test]
fn a_cached_object_repeats_its_warnings_and_a_failure_is_short() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.write("src/s1.c", "#warning mind this\nint s1;\n");
    for compiled in ["0123", ""] {
        assert_eq!(project.build(), compiled);
        assert!(project.printed.lines().any(|line| line.starts_with("cargo:warning=") && line.contains("mind this")));
    }
    project.write("src/s2.c", "int s2 = not_declared;\n");
    let output = project.script.command(&project.variables()).output().unwrap();
    let (printed, error) = (stdout(&output), cc_expr_tests::package::text(&output.stderr));
    assert!(error.lines().count() <= 4 && error.contains("not_declared"), "{error}");
    assert!(
        !printed.contains("rerun-if-changed") && !printed.contains("EMCC_CFLAGS") && !printed.contains("mind this"),
        "{printed}"
    );
    assert!(printed.lines().filter(|line| *line == "cargo:rerun-if-env-changed=CFLAGS").count() <= 1, "{printed}");
}

#[test]
fn a_folder_with_rust_in_it_is_watched_for_a_header_that_would_shadow() {
    let project = &mut Project::new(script(|| compile_as("all")), "cc");
    project.write("src/lib.rs", "");
    project.build();
    let before = project.watched();
    project.write("src/odd.h", "");
    assert!(project.watched() != before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_header_that_the_script_writes_each_time_is_not_watched() {
    let script = script(|| {
        fs::write("second/odd.h", "#define VALUE 8\n").unwrap();
        compile_as("all");
    });
    let project = &mut Project::new(script, "cc");
    let mut is_watched = || {
        // The files that the test wrote must not look like the script's.
        std::thread::sleep(std::time::Duration::from_millis(100));
        project.build();
        project.watched().iter().filter(|(file, _)| file.ends_with("odd.h") || file.ends_with("even.h")).count()
    };
    assert!(is_watched() > 1 && is_watched() == 1);
}
