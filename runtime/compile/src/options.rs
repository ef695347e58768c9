//! Which options a language leaves unused. Compilers warn of those, and Clang refuses another language's standard.

use cc_expr_core::compiler_args::{Argument, Role};
use cc_expr_detect::Language;

// Each name is what `Argument::setting` gives. GCC 9 to 16 take these in the one language alone.
const ONLY_C: &str = "\
    Wabsolute-value Wbad-function-cast Wc++-compat Wc11-c23-compat Wc23-c2y-compat Wc90-c99-compat Wc99-c11-compat \
    Wcompare-distinct-pointer-types Wdeclaration-after-statement Wdeclaration-missing-parameter-type \
    Wdeprecated-non-prototype Wdesignated-init Wdiscarded-array-qualifiers Wdiscarded-qualifiers \
    Wduplicate-decl-specifier Wenum-int-mismatch Wfree-labels Wimplicit Wimplicit-function-declaration Wimplicit-int \
    Wincompatible-pointer-types Wint-conversion Wjump-misses-init Wmissing-parameter-name Wmissing-parameter-type \
    Wmissing-prototypes Wmissing-variable-declarations Wnested-externs Wold-style-declaration Wold-style-definition \
    Woverride-init Woverride-init-side-effects Wpointer-sign Wpointer-to-int-cast Wreturn-mismatch Wstrict-prototypes \
    Wtraditional Wtraditional-conversion Wunsuffixed-float-constants Wunterminated-string-initialization \
    fcond-mismatch fgnu89-inline fhosted fplan9-extensions fsso-struct";
const ONLY_CPP: &str = "\
    Wabi-tag Waligned-new Wc++11-compat Wc++11-extensions Wc++14-compat Wc++14-extensions Wc++17-compat \
    Wc++17-extensions Wc++20-compat Wc++20-extensions Wc++23-extensions Wc++26-compat Wc++26-extensions \
    Wcast-user-defined Wcatch-value Wchanges-meaning Wclass-conversion Wclass-memaccess Wcomma-subscript \
    Wconditionally-supported Wconversion-null Wctad-maybe-unsupported Wctor-dtor-privacy Wdangling-reference \
    Wdefaulted-function-deleted Wdelete-incomplete Wdelete-non-virtual-dtor Wdeprecated-copy Wdeprecated-copy-dtor \
    Wdeprecated-enum-enum-conversion Wdeprecated-enum-float-conversion Wdeprecated-literal-operator Weffc++ \
    Welaborated-enum-base Wexceptions Wextra-semi Winaccessible-base Winherited-variadic-ctor Winit-list-lifetime \
    Winterference-size Winvalid-constexpr Winvalid-offsetof Wliteral-suffix Wmismatched-new-delete Wmismatched-tags \
    Wmissing-requires Wmissing-template-keyword Wmultiple-inheritance Wnamespaces Wnoexcept Wnoexcept-type \
    Wnon-c-typedef-for-linkage Wnon-template-friend Wnon-virtual-dtor Wnrvo Wold-style-cast Woverloaded-virtual \
    Wpessimizing-move Wplacement-new Wpmf-conversions Wrange-loop-construct Wredundant-move Wredundant-tags Wregister \
    Wreorder Wself-move Wsign-promo Wsized-deallocation Wstrict-null-sentinel Wsubobject-linkage Wsuggest-override \
    Wtemplate-body Wtemplate-id-cdtor Wtemplates Wterminate Wvexing-parse Wvirtual-inheritance Wvirtual-move-assign \
    Wvolatile fabi-compat-version faccess-control faligned-new fchar8_t fconcepts fconcepts-diagnostics-depth \
    fconcepts-ts fconstexpr-cache-depth fconstexpr-depth fconstexpr-loop-limit fconstexpr-ops-limit fcontracts \
    fcoroutines fdeclone-ctor-dtor fdiagnostics-show-template-tree felide-constructors felide-type fenforce-eh-specs \
    fext-numeric-literals fextern-tls-init ffold-simple-inlines fgnu-keywords fimplement-inlines fimplicit-constexpr \
    fimplicit-inline-templates fimplicit-templates fnew-inheriting-ctors fnew-ttp-matching fnonansi-builtins \
    fnothrow-opt foperator-names fpermissive fpretty-templates freflection frtti fsized-deallocation fstrict-enums \
    ftemplate-backtrace-limit ftemplate-depth fthreadsafe-statics fuse-cxa-atexit fuse-cxa-get-exception-ptr \
    fvisibility-inlines-hidden fvisibility-ms-compat fweak stdlib nostdinc++";
/// The `-f` options that an assembler acts on.
const FOR_ASSEMBLER: &str = "fpic fintegrated-as fdebug-prefix-map ffile-prefix-map fdebug-compilation-dir";

/// Whether a source in `language` has no use for `option`.
#[inline]
pub fn is_unused(option: &Argument, language: Language) -> bool {
    let setting = option.setting();
    let is_among = |names: &str| names.split(' ').any(|name| name == setting);
    let is_objective = matches!(language, Language::ObjectiveC | Language::ObjectiveCpp);
    match option.role {
        _ if option.is_passed_on() => false,
        Role::Standard => is_other_standard(option.value().unwrap_or_default(), language),
        _ if setting.starts_with("fobjc") => !is_objective,
        Role::Define if language == Language::Assembly => true,
        Role::Include if language == Language::Assembly => option.name != "-I",
        Role::Code if language == Language::Assembly => !setting.starts_with(['m', 'g']) && !is_among(FOR_ASSEMBLER),
        _ if language.is_assembly() => is_among(ONLY_C) || is_among(ONLY_CPP) || setting == "pedantic",
        _ => is_among(if language.has_cpp() { ONLY_C } else { ONLY_CPP }),
    }
}

#[inline]
pub fn is_other_standard(name: &str, language: Language) -> bool {
    language.is_assembly() || !name.is_empty() && name.contains("++") != language.has_cpp()
}
