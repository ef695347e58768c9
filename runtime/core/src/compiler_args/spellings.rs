//! The options that mean something to us. Any other is [`Role::Other`], and is passed along as it is.

use crate::facts;

/// Whose options a line is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// GCC, Clang and the compilers that imitate them.
    Gnu,
    /// Microsoft's `cl`, and clang-cl.
    Cl,
    /// Any linker, run by itself.
    Linker,
    /// What `-Wa,` reaches.
    Assembler,
    /// What `-Wp,` reaches.
    Preprocessor,
}

impl Dialect {
    pub fn of(family: facts::Family) -> Dialect {
        if family == facts::Family::Msvc {
            Dialect::Cl
        } else {
            Dialect::Gnu
        }
    }
}

/// What an argument is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// No option: a file to compile or link.
    Input,
    /// Says where the compiler stops.
    Stage,
    /// Names the object or the program.
    Output,
    Language,
    Standard,
    Define,
    /// A folder of headers, or a header that is always included.
    Include,
    /// Chooses the compiler, the linker or the target.
    Tool,
    /// Turns one warning on or off.
    Warning,
    /// Hides the complaints about other options.
    Silence,
    /// Makes errors of warnings.
    Escalate,
    /// Changes what is printed, or its form.
    Report,
    /// Changes the code that is generated.
    Code,
    /// A folder of libraries.
    LinkSearch,
    /// Any other that only a link uses.
    Link,
    Other,
}

/// What an option's value is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Text,
    /// An option for some other tool.
    Option,
    /// A file or a folder that is read.
    Read,
    /// A file or a folder that is written.
    Written,
    /// The option is not in these tables.
    Unknown,
}

/// Where an option's value stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// It has none.
    Alone,
    /// Right after the name.
    Joined,
    /// In the next word, or after `=`.
    Next,
    /// Right after the name, or else in the next word.
    Either,
    /// After the first `=`, whatever stands between the name and it.
    Family,
}

/// Options that are alike, with spaces between their names.
pub(super) struct Row(pub Role, pub Operand, pub Form, pub &'static str);

use Form::{Alone, Either, Family, Joined, Next};
use Operand::{Read, Text, Unknown, Written};
use Role::*;

#[rustfmt::skip]
pub(super) const GNU: &[Row] = &[
    Row(Stage, Text, Alone, "-c -S -E -M -MM -fsyntax-only -### --compile --preprocess --analyze -fdriver-only"),
    Row(Output, Written, Next, "-o --output --output-file"),
    Row(Language, Text, Either, "-x"),
    Row(Language, Text, Next, "--language --x"),
    Row(Standard, Text, Next, "-std --std"),
    Row(Standard, Text, Alone, "-ansi"),
    Row(Define, Text, Either, "-D -U"),
    Row(Define, Text, Next, "--define-macro --undefine-macro"),
    Row(Include, Read, Either, "-I -F -isystem -iquote -idirafter -iframework -imsvc -include -imacros -iprefix"),
    Row(Include, Read, Next, "-include-pch --include --include-directory -isystem-after -cxx-isystem -ivfsoverlay"),
    Row(Include, Text, Either, "-iwithprefix -iwithprefixbefore -iwithsysroot -imultilib"),
    Row(Tool, Text, Next, "--target -target -arch -flavor --driver-mode -fuse-ld"),
    Row(Tool, Read, Next, "--ld-path --prefix --sysroot --gcc-toolchain -gcc-toolchain --gcc-install-dir -specs --specs \
                           --config -ccbin --compiler-bindir -resource-dir"),
    Row(Tool, Read, Either, "-B -isysroot"),
    Row(Tool, Text, Alone, "-ld_classic -ld_new -ld64"),
    Row(Silence, Text, Alone, "-w --no-warnings --disable-warnings -Qunused-arguments --start-no-unused-arguments \
                               -Wno-everything -Wno-unknown-warning-option -Wno-unknown-argument -Wno-option-ignored \
                               -Wno-unused-command-line-argument -Wno-invalid-command-line-argument \
                               -Wno-ignored-optimization-argument -Wno-complain-wrong-lang"),
    Row(Escalate, Text, Alone, "-Werror -pedantic-errors --pedantic-errors -Werror-implicit-function-declaration"),
    Row(Escalate, Text, Joined, "-Werror="),
    Row(Escalate, Text, Next, "--Werror"),
    Row(Report, Text, Alone, "-v --verbose -H -Wfatal-errors -fno-diagnostics-show-option -nologo /nologo"),
    Row(Report, Text, Joined, "-fdiagnostics-format -fdiagnostics-add-output -fdiagnostics-set-output \
                               -fmessage-length -fmax-errors -ferror-limit"),
    Row(Warning, Text, Joined, "-W"),
    Row(Warning, Text, Alone, "-pedantic --pedantic"),
    Row(Code, Unknown, Joined, "-f -m -g"),
    Row(Code, Text, Joined, "-O"),
    Row(Code, Text, Alone, "-p -pg -pthread --coverage -emit-llvm"),
    Row(Code, Text, Next, "--param -gencode --generate-code -meabi -mthread-model"),
    Row(Code, Read, Joined, "-fplugin= -fpass-plugin= -fprofile-use= -fmodule-map-file="),
    Row(Code, Written, Joined, "-ftime-trace= -fprofile-note= -foptimization-record-file= -fproc-stat-report= \
                                -fmodules-cache-path= -fcrash-diagnostics-dir= -fdeps-file= -fmodule-output="),
    Row(Code, Written, Family, "-fdump- -fopt-info"),
    Row(Other, Written, Either, "-MF -MJ"),
    Row(Other, Written, Next, "-aux-info -dumpdir -dumpbase --serialize-diagnostics -serialize-diagnostics \
                               -dependency-file -dependency-dot -index-store-path -gen-cdb-fragment-path --keep-dir \
                               -keep-dir -odir --output-directory -header-include-file"),
    Row(Other, Text, Either, "-MT -MQ"),
    Row(Other, Text, Next, "-dumpbase-ext -add-plugin -plugin -wrapper"),
    Row(Other, Read, Next, "-load --options-file -optf"),
    Row(Other, Operand::Option, Next, "-mllvm -Xanalyzer -Xptxas --ptxas-options -Xnvlink -Xcudafe -Xfatbin -Xarch_host \
                                       -Xarch_device -Xarch_x86_64 -Xarch_arm64 -Xopenmp-target -Xcuda-ptxas"),
    Row(LinkSearch, Read, Either, "-L"),
    Row(Link, Read, Either, "-T"),
    Row(Link, Text, Either, "-l"),
    Row(Link, Text, Next, "-z -u -e -framework -weak_framework -rpath -install_name -undefined"),
    Row(Link, Text, Joined, "-static -shared -Bstatic -Bdynamic -Bsymbolic"),
    Row(Link, Text, Alone, "-s -r -rdynamic -pie -no-pie -nostdlib -nostartfiles -nodefaultlibs -nolibc -dynamiclib"),
];

/// Each is written with `/` as well.
#[rustfmt::skip]
pub(super) const CL: &[Row] = &[
    Row(Stage, Text, Alone, "-c -E -EP -P -Zs"),
    Row(Stage, Text, Joined, "-Yc -Yu"),
    Row(Output, Written, Joined, "-Fo -Fe"),
    Row(Output, Written, Next, "-o -Fo: -Fe:"),
    Row(Input, Read, Either, "-Tc -Tp"),
    Row(Language, Text, Alone, "-TC -TP"),
    Row(Standard, Text, Joined, "-std:"),
    Row(Define, Text, Either, "-D -U"),
    Row(Include, Read, Either, "-I -FI -external:I -imsvc -AI"),
    Row(Tool, Read, Either, "-winsysroot -vctoolsdir -winsdkdir"),
    Row(Silence, Text, Alone, "-w -W0"),
    Row(Escalate, Text, Alone, "-WX -options:strict"),
    Row(Escalate, Text, Joined, "-we"),
    Row(Report, Text, Alone, "-nologo -showIncludes -v"),
    Row(Report, Text, Joined, "-diagnostics:"),
    Row(Warning, Text, Joined, "-W -wd -wo -w1 -w2 -w3 -w4"),
    Row(Code, Text, Joined, "-O -G -Z -EH -MD -MT -arch: -fp: -guard: -Qspectre -openmp -utf-8 -bigobj -permissive"),
    Row(Other, Written, Joined, "-Fa -Fd -Fi -Fm -Fp -FR -Fr -doc"),
    Row(Other, Written, Either, "-Fd: -Fp: -Fi: -sourceDependencies -ifcOutput -analyze:log -experimental:log"),
    Row(Link, Text, Alone, "-LD -LDd"),
];

/// Each is written with one dash or two. Those that end in `:` are `link`'s, which takes `/` and any case too.
#[rustfmt::skip]
pub(super) const LINKER: &[Row] = &[
    Row(Output, Written, Next, "-o -output"),
    Row(Output, Written, Joined, "-out:"),
    Row(Tool, Text, Next, "-flavor -arch"),
    Row(Tool, Read, Next, "-sysroot -syslibroot"),
    Row(Tool, Text, Alone, "-ld_classic -ld_new -ld64"),
    Row(Silence, Text, Alone, "-w -no-warnings"),
    Row(Escalate, Text, Alone, "-fatal-warnings -fatal_warnings -WX /WX"),
    Row(Report, Text, Alone, "-nologo /nologo /NOLOGO"),
    Row(LinkSearch, Read, Either, "-L"),
    Row(LinkSearch, Read, Next, "-library-path -rpath-link"),
    Row(LinkSearch, Read, Joined, "-libpath:"),
    Row(Link, Read, Either, "-T"),
    Row(Link, Read, Next, "-script -version-script -dynamic-list -retain-symbols-file -just-symbols -plugin -force_load \
                           -exported_symbols_list -unexported_symbols_list -order_file -symbol-ordering-file"),
    Row(Link, Read, Joined, "@ -def: -natvis:"),
    Row(Link, Written, Next, "-Map -map -out-implib -output-def -dependency-file -dependency_info -reproduce -base-file \
                              -why-extract -print-archive-stats -print-symbol-order -print-symbol-counts -stats-file \
                              -thinlto-cache-dir -cache_path_lto -object_path_lto -lto-obj-path -time-trace-file \
                              -opt-remarks-filename -pdb"),
    Row(Link, Written, Joined, "-map: -pdb: -implib: -ilk: -pdbstripped: -manifestfile: -lldmap: -lldltocache: \
                                -reproduce: -time-trace= -print-gc-sections="),
    Row(Link, Text, Next, "-z -u -e -l -m -h -entry -soname -rpath -wrap -defsym -framework -install_name"),
];

#[rustfmt::skip]
pub(super) const ASSEMBLER: &[Row] = &[
    Row(Output, Written, Next, "-o"),
    Row(Other, Written, Next, "--MD -MD"),
    Row(Other, Written, Family, "-a"),
    Row(Other, Read, Either, "-I"),
    Row(Other, Text, Next, "--defsym -defsym"),
];

/// Where the preprocessor's options differ from the compiler's.
pub(super) const PREPROCESSOR: &[Row] = &[Row(Other, Written, Next, "-MD -MMD")];

/// An option that passes its value on to another tool.
pub(super) struct Relay {
    pub name: &'static str,
    /// `Joined`, or `Next`.
    pub form: Form,
    /// The option to use for a word that holds a comma, if commas separate the words in this one.
    pub for_commas: Option<&'static str>,
    pub dialect: Dialect,
}

const fn relay(name: &'static str, form: Form, for_commas: Option<&'static str>, dialect: Dialect) -> Relay {
    Relay { name, form, for_commas, dialect }
}

pub(super) const RELAYS: &[Relay] = &[
    relay("-Wl,", Joined, Some("-Xlinker"), Dialect::Linker),
    relay("-Wa,", Joined, Some("-Xassembler"), Dialect::Assembler),
    relay("-Wp,", Joined, Some("-Xpreprocessor"), Dialect::Preprocessor),
    relay("-Xlinker", Next, None, Dialect::Linker),
    relay("-Xassembler", Next, None, Dialect::Assembler),
    relay("-Xpreprocessor", Next, None, Dialect::Preprocessor),
    relay("-Xclang", Next, None, Dialect::Gnu),
    relay("-Xcompiler", Next, Some("-Xcompiler"), Dialect::Gnu),
    relay("--compiler-options", Next, Some("-Xcompiler"), Dialect::Gnu),
    relay("-clang:", Joined, None, Dialect::Gnu),
    relay("/clang:", Joined, None, Dialect::Gnu),
];

/// `cl` gives its linker all that follows `/link`.
pub(super) const AFTER_LINK: &Relay = &relay("", Joined, None, Dialect::Linker);
