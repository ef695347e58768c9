//! The test programs. Each is valid in every standard of C and C++.
//!
//! Every check is a function of its own, in a file of its own by `#line`, so that compilers and linkers say which one
//! they refuse. Before each stands a fence: a function that is refused only if the parser has lost its way.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Header,
    Symbol,
    Declaration,
    Type,
    Constant,
    Program,
}

impl Kind {
    pub fn is_linked(self) -> bool {
        matches!(self, Kind::Symbol | Kind::Program)
    }
}

/// What stands before a check's number in an object. The digits that follow are the letters from `a` to `p`.
const MARK: &[u8] = b"cc_expr=";

/// GCC's intrinsics are always inlined, and have no symbol to take the address of.
const START: &str = "\
#if defined __clang__ && defined __APPLE__
#pragma clang diagnostic error \"-Wpartial-availability\"
#endif
#define CC_EXPR_UNLESS_INLINE(name)
#if defined __has_builtin && !defined __cplusplus
#if __has_builtin(__builtin_has_attribute)
#undef CC_EXPR_UNLESS_INLINE
#define CC_EXPR_UNLESS_INLINE(name) if (!__builtin_has_attribute(name, __always_inline__))
#endif
#endif
#define CC_EXPR_TEXT(text) #text
#define CC_EXPR_EXPANDED(text) CC_EXPR_TEXT(text)
extern void *volatile cc_expr_kept;
void *volatile cc_expr_kept;
";

/// The start of the names of the checks' files. No header can guess it.
pub fn file_start() -> String {
    format!("cc_expr_{}_", std::process::id())
}

/// The same for their functions.
pub fn function_start() -> String {
    format!("cc_expr_check_{}_", std::process::id())
}

fn includes(headers: &[&str]) -> String {
    headers.iter().fold(String::new(), |text, header| text + "#include <" + header + ">\n")
}

/// `checks` are names, each with its number.
pub fn text(kind: Kind, headers: &[&str], checks: &[(usize, &str)]) -> String {
    let (mut text, file, function) = (includes(headers), file_start(), function_start());
    match (kind, checks) {
        (Kind::Program, [(_, code)]) => return (*code).to_owned(),
        (Kind::Header, [(_, header)]) => return text + &includes(&[header]) + "typedef int cc_expr_type;\n",
        _ => text += START,
    }
    let (mut stubs, mut main) = (String::new(), String::new());
    for (number, name) in checks {
        let function = format!("{function}{number}");
        let (before, body) = match kind {
            Kind::Symbol if headers.is_empty() => bare_symbol(name, &format!("cc_expr_symbol_{number}")),
            Kind::Symbol => (
                String::new(),
                format!("#ifndef {name}\nCC_EXPR_UNLESS_INLINE({name}) cc_expr_kept = (void *)&{name};\n#endif"),
            ),
            Kind::Declaration => (String::new(), declaration(name)),
            Kind::Type => (String::new(), complete_type(name)),
            _ => (String::new(), constant(name, *number)),
        };
        let _ = write!(
            text,
            "#line 1 \"cc_expr_fence\"\nvoid cc_expr_fence_{number}(void) {{}}\n\
             #line 1 \"{file}{number}\"\n{before}void {function}(void) {{\n{body}\n}}\n"
        );
        if kind == Kind::Symbol {
            let _ = write!(
                stubs,
                "#line 1 \"{file}{number}\"\n#if !defined {name} && (defined __stub_{name} || defined __stub___{name})\n\
                 #error the C library has only a stub, which always fails\n#endif\n"
            );
            // An address, since a call could be inlined, and the linker would then name no check.
            let _ = writeln!(main, "cc_expr_kept = (void *)&{function};");
        }
    }
    // glibc's list of stubs comes last, so that the header which brings it cannot change an answer.
    let list =
        if stubs.is_empty() { "" } else { "#if defined __linux__ || defined __GNU__\n#include <limits.h>\n#endif\n" };
    text + &format!("#line 1 \"cc_expr_fence\"\n#undef main\nint main(void) {{\n{main}return 0;\n}}\n{list}{stubs}")
}

/// Under another name where that can be, so that no built-in, macro or declaration is in the way.
fn bare_symbol(name: &str, alias: &str) -> (String, String) {
    let before = format!(
        "#undef {name}\n#ifdef __cplusplus\nextern \"C\"\n#endif\n\
         #if defined __USER_LABEL_PREFIX__ && (defined __GNUC__ || defined __clang__)\n\
         char {alias}(void) __asm__(CC_EXPR_EXPANDED(__USER_LABEL_PREFIX__) \"{name}\");\n\
         #else\nchar {name}(void);\n#define {alias} {name}\n#endif\n"
    );
    (before, format!("cc_expr_kept = (void *)&{alias};"))
}

/// Where neither `using` nor `__typeof__` is at hand, this refuses the name of a type.
fn declaration(name: &str) -> String {
    format!(
        "#if defined {name}\n#elif defined __cplusplus\nusing ::{name};\n\
         #elif defined __GNUC__ || defined __clang__\n__typeof__({name}) *cc_expr_item;\n#else\n(void){name};\n#endif"
    )
}

/// `sizeof` would also take a variable, and GCC gives `void` a size. A bit-field has none.
fn complete_type(name: &str) -> String {
    match name.split_once('.') {
        Some((whole, member)) => format!("{whole} *volatile cc_expr_item = 0;\n(void)cc_expr_item->{member};"),
        None if name.ends_with([')', ']']) => format!("(void)sizeof({name});"),
        None => format!("struct cc_expr_holder {{ char cc_expr_first; {name} cc_expr_item; }};"),
    }
}

/// The expression for the size of a type or a member.
pub fn size_of(name: &str) -> String {
    name.split_once('.')
        .map_or(format!("sizeof({name})"), |(whole, member)| format!("sizeof((({whole} *)0)->{member})"))
}

/// Spells the number out in an array: whether it fits 64 bits with a sign, and then its digits.
fn constant(expression: &str, number: usize) -> String {
    let mut letters = String::new();
    for byte in MARK.iter().copied().chain(digits(number)) {
        let _ = write!(letters, "{byte}, ");
    }
    let (value, cut) = (format!("({expression})"), format!("(long long)({expression})"));
    let _ = write!(letters, "97 + ({value} == {cut} && ({value} < 0) == ({cut} < 0))");
    for digit in (0..16).rev() {
        let _ = write!(letters, ", (char)(97 + ((unsigned long long){value} >> {} & 15))", 4 * digit);
    }
    // `|` refuses a float and a pointer, and an enumerator what is not constant.
    format!(
        "enum {{ cc_expr_is_constant = ({value} | 0) < 0 }};\n\
         static const char cc_expr_letters[] = {{{letters}}};\ncc_expr_kept = (void *)cc_expr_letters;"
    )
}

fn digits(number: usize) -> [u8; 6] {
    [20, 16, 12, 8, 4, 0].map(|shift| b'a' + (number >> shift & 15) as u8)
}

/// What follows each mark in `object`: a check's number, and the `length` digits after it.
pub fn marked(object: &[u8], length: usize) -> Vec<(usize, u128)> {
    let mut found = Vec::new();
    for start in (0..object.len()).filter(|start| object[*start] == MARK[0] && object[*start..].starts_with(MARK)) {
        let letters = object.get(start + MARK.len()..start + MARK.len() + 6 + length).unwrap_or(b"?");
        if letters.iter().all(|letter| (b'a'..=b'p').contains(letter)) {
            let number = letters.iter().fold(0, |number, letter| number << 4 | u128::from(letter - b'a'));
            found.push(((number >> (4 * length)) as usize, number & ((1 << (4 * length)) - 1)));
        }
    }
    found
}

/// Leaves a mark for each header that is surely not there.
///
/// `__has_include` is trusted only if it finds a header that every compiler has, and only for a name with no macro in
/// it, as `linux` is.
pub fn absent_headers(names: &[String]) -> String {
    let mut text = "typedef int cc_expr_type;\n#ifdef __has_include\n#if __has_include(<stddef.h>)\n".to_owned();
    for (number, name) in names.iter().enumerate() {
        let words = name.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
        let is_macro = words.filter(|word| cc_expr_core::setting::is_identifier(word));
        let is_macro = is_macro.fold("0".to_owned(), |test, word| test + " || defined " + word);
        let mark = String::from_utf8_lossy(&[MARK, &digits(number)].concat()).into_owned();
        let _ = write!(
            text,
            "#if !({is_macro})\n#if !__has_include(<{name}>)\n\
             extern const char cc_expr_absent_{number}[];\nconst char cc_expr_absent_{number}[] = \"{mark}\";\n#endif\n#endif\n"
        );
    }
    text + "#endif\n#endif\n"
}
