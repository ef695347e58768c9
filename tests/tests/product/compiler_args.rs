//! The reader of command lines.

use std::ffi::OsString;

use cc_expr_core::compiler_args::{groups, read, response_file, to_words, CommandLine, Dialect, Operand, Role};
use cc_expr_tests::tools::Toolbox;

fn words(line: &str) -> Vec<OsString> {
    to_words(&Vec::from_iter(line.split(' ')))
}

#[track_caller]
fn without(role: Role, dialect: Dialect, line: &str, expected: &str) {
    let kept = CommandLine::read(&words(line), dialect).filtered(&|argument| argument.role != role);
    assert_eq!(kept.words(&[]), words(expected));
}

#[test]
fn an_option_is_dropped_whole() {
    without(Role::Silence, Dialect::Gnu, "nvcc -Xcompiler -w -Xcompiler=-w,-O2 -G", "nvcc -Xcompiler -O2 -G");
    without(Role::Silence, Dialect::Gnu, "cc -Xclang -w -D -w -Wl,-w,-z,now", "cc -D -w -Wl,-z,now");
    without(Role::Silence, Dialect::Cl, "cl /W0 -W0 /wd4100 /clang:-w /link /WX", "cl /wd4100 -link /WX");
    without(Role::Output, Dialect::Gnu, "cc -o a -oa.o -openmp -MT -o", "cc -openmp -MT -o");
    without(Role::Input, Dialect::Cl, "cl /MT a.c /src/b.c /Tpc.cc /I d @e", "cl /MT /I d");
    without(Role::Stage, Dialect::Cl, "cmd /c emcc.bat /c -c", "cmd /c emcc.bat");
}

#[test]
fn a_file_that_is_written_is_known_in_every_spelling() {
    let written = |dialect, line: &str| {
        let arguments = read(&words(line), dialect);
        let files = arguments.iter().filter(|argument| argument.operand == Operand::Written);
        assert_eq!(Vec::from_iter(files.filter_map(|file| file.value())), ["out"], "{line}");
    };
    let gnu =
        "-MF out|-MFout|-Wp,-MD,out|-Wl,-Map=out|-Wl,-s,--Map,out,a.o|-Wl,-Map -Wl,out|-Xlinker -Map -Xlinker out|\
               -Wa,-adhln=out|-fdump-tree-all=out|-fopt-info-vec-missed=out|-Xclang -dependency-file -Xclang out";
    gnu.split('|').for_each(|line| written(Dialect::Gnu, line));
    "/Foout|/Fo: out|-Fdout|/link /MAP:out|/link -pdb:out".split('|').for_each(|line| written(Dialect::Cl, line));
}

#[test]
fn a_list_of_flags_is_cut_into_options() {
    let flags =
        ["-Xclang", "-a", "-I", "-Wall", "-isystem", "dir", "-Xlinker", "-z", "-Xlinker", "now", "-mllvm", "-b", "-D"];
    assert_eq!(groups(&flags, Dialect::Gnu), [0..2, 2..3, 3..4, 4..6, 6..10, 10..12, 12..13]);
}

#[test]
fn response_files_have_the_quoting_of_their_dialect() {
    let folder = Toolbox::default();
    let expand = |text: &str, dialect| {
        folder.file("args", text);
        response_file::expand(&words("@args"), dialect, folder.dir())
    };
    const TEXT: &str = "a\\b 'c d' \"e\\\"f\"\r\n\"g\\\\\" @missing";
    assert_eq!(expand(TEXT, Dialect::Gnu), ["ab", "c d", "e\"f", "g\\", "@missing"]);
    assert_eq!(expand(TEXT, Dialect::Cl), ["a\\b", "'c", "d'", "e\"f", "g\\", "@missing"]);
    assert_eq!(expand("@args", Dialect::Gnu), ["@args"]);
    for dialect in [Dialect::Gnu, Dialect::Cl] {
        let awkward = to_words(&["", "a b\\", "\\\\\"", "c\\d", "'"]);
        assert_eq!(expand(&response_file::contents(&awkward, dialect), dialect), awkward);
    }
}
