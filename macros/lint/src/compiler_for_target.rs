//! `msvc_for_target`: a library or a `cfg` that is chosen by the compiler `msvc`, and so is wrong under clang-cl.

use cc_expr_lang::facts::{Fact, Tool};
use cc_expr_lang::ops::Op;
use cc_expr_lang::plan::Expr;
use cc_expr_lang::setting::{Effect, Verb};
use cc_expr_lang::{Lint, Span, Value};

use super::builds::Builds;
use super::findings::Findings;
use super::region::{Region, Subject};

pub(super) fn lint(expr: &Expr, builds: &Builds, findings: &mut Findings<'_>) {
    // A version of `cl` is surely about the compiler, and so is `!msvc` beside the name of another.
    let parts_them = |region: &Region| {
        let is_only_cl = !region.may_lack(Tool::Msvc);
        let is_all_but_cl = !region.may_have(Tool::Msvc) && region.may_have(Tool::ClangCl) && !region.names_compiler();
        let bounds = region.values_of(&Subject::Fact(Fact::Tool(Tool::Msvc)));
        (is_only_cl || is_all_but_cl) && bounds.map_or(true, |bounds| bounds.lower.is_none() && bounds.upper.is_none())
    };
    let (values, span) = match expr {
        Expr::Call(Op::Setting, operands, _, span) => (operands[0].known(), Some(*span)),
        _ => (expr.known(), None),
    };
    let values = match values {
        Some(Value::List(items)) => &items[..],
        Some(setting @ Value::Setting(_, written)) if span.is_some() || *written != Span::NOWHERE => {
            std::slice::from_ref(setting)
        }
        _ => return,
    };
    let is_about_target =
        |verb| matches!(verb, Verb::Link | Verb::LinkArg | Verb::LinkSearch | Verb::Cfg | Verb::StaticCrt);
    for value in values {
        let Value::Setting(setting, written) = value else { return };
        let is_masm =
            matches!(setting.effect(), Effect::Files { paths, .. } if paths.iter().any(|file| file.ends_with(".asm")));
        if (is_about_target(setting.verb) || is_masm)
            && builds.is_exact
            && builds.regions.iter().all(parts_them)
            && !findings.sources.mentions("clangcl")
        {
            let message = "`msvc` chooses this, but that is the compiler `cl`, and is false under clang-cl";
            let help = "for the target write `target.env == 'msvc'`, and for the options of `cl` write `like.msvc`";
            return findings.add(Lint::MsvcForTarget, span.unwrap_or(*written), message, help);
        }
    }
}
