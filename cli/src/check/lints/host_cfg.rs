//! The `cfg`s in a build script that decide something about the target. There they describe the machine that builds.

use std::collections::BTreeMap;

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::Expr;

use crate::rules::Mentions;
use crate::rust_syntax;

/// The methods of `cc::Build` that say what is compiled, and how.
const METHODS: &str = "file files define flag flags flag_if_supported include includes static_crt cpp_link_stdlib";
const DIRECTIVES: [&str; 3] = ["rustc-link-lib=", "rustc-link-arg", "rustc-cfg="];
/// Code with one of these names does something on the machine that builds.
const OF_HOST: &str = "os Command vcpkg is_x86_feature_detected is_aarch64_feature_detected";

#[derive(Clone)]
pub struct Cfg {
    pub written: String,
    /// The first key about the platform that it reads.
    pub key: String,
    pub span: Span,
}

pub fn meant_for_target(source: &str) -> Vec<Cfg> {
    let mut finder = Finder::default();
    let statements =
        rust_syntax::tokens(source, &mut Vec::new()).ok().and_then(|tokens| syn::parse2::<syn::File>(tokens).ok());
    statements.iter().for_each(|file| finder.visit_file(file));
    finder.found
}

/// `form` has a `*` for the condition.
fn of_platform(form: &str, condition: &TokenStream, span: Span) -> Option<Cfg> {
    let key = Mentions::of(condition)
        .names
        .into_iter()
        .find(|key| key.starts_with("target_") || key == "windows" || key == "unix")?;
    let text = condition.to_string().replace(" (", "(").replace(" ,", ",");
    Some(Cfg { written: form.replace('*', &cc_expr_lang::abridge(&text)), key, span })
}

fn is_setting(call: &syn::ExprMethodCall) -> bool {
    METHODS.split(' ').any(|method| call.method == method) && !call.args.is_empty()
}

fn is_directive(call: &syn::Macro) -> bool {
    let is_ours = call.path.segments.last().is_some_and(|last| last.ident == "cc_build" || last.ident == "cc_args");
    is_ours
        || Mentions::of(&call.tokens)
            .strings
            .iter()
            .any(|text| DIRECTIVES.iter().any(|directive| text.contains(directive)))
}

/// What some code holds.
#[derive(Default)]
struct Contents {
    sets_up_target: bool,
    cfgs: Vec<Cfg>,
}

impl Visit<'_> for Contents {
    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.sets_up_target |= is_setting(call);
        visit::visit_expr_method_call(self, call);
    }

    fn visit_expr_binary(&mut self, both: &syn::ExprBinary) {
        let is_cfg = |side: &Expr| Mentions::of(side).names.contains("cfg");
        // Beside another test, such as one of the real target, it may well be meant as it is.
        if !matches!(both.op, syn::BinOp::And(_)) || is_cfg(&both.left) == is_cfg(&both.right) {
            visit::visit_expr_binary(self, both);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.sets_up_target |= is_directive(call);
        self.cfgs.extend(of_platform("cfg!(*)", &call.tokens, call.path.span()).filter(|_| call.path.is_ident("cfg")));
        rust_syntax::statements(call.tokens.clone()).iter().flatten().for_each(|statement| self.visit_stmt(statement));
    }
}

#[derive(Default)]
struct Finder {
    /// The `cfg!`s that each variable's value depends on.
    variables: BTreeMap<String, Vec<Cfg>>,
    found: Vec<Cfg>,
}

impl Finder {
    fn cfgs_in(&self, expr: &Expr) -> Vec<Cfg> {
        let (mut contents, Mentions { mut names, strings }) = (Contents::default(), Mentions::of(expr));
        contents.visit_expr(expr);
        // A format string may name a variable too.
        names.extend(strings.iter().flat_map(|text| text.split(['{', '}']).skip(1).step_by(2)).map(str::to_owned));
        contents
            .cfgs
            .into_iter()
            .chain(names.iter().filter_map(|name| self.variables.get(name)).flatten().cloned())
            .collect()
    }

    /// Notes `cfgs` if `code`, which they guard, is plainly about the target.
    fn guard(&mut self, cfgs: Vec<Cfg>, code: &impl ToTokens, visit: impl FnOnce(&mut Contents)) {
        if !cfgs.is_empty() {
            let (mut contents, names) = (Contents::default(), Mentions::of(code).names);
            visit(&mut contents);
            self.found.extend(
                cfgs.into_iter()
                    .filter(|_| contents.sets_up_target && !OF_HOST.split(' ').any(|name| names.contains(name))),
            );
        }
    }
}

fn of_attributes(attributes: &[syn::Attribute]) -> Vec<Cfg> {
    let cfgs = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    cfgs.filter_map(|cfg| of_platform("#[cfg(*)]", &cfg.meta.require_list().ok()?.tokens, cfg.pound_token.span))
        .collect()
}

impl Visit<'_> for Finder {
    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.variables.clear();
        self.guard(of_attributes(&function.attrs), function, |contents| contents.visit_block(&function.block));
        visit::visit_item_fn(self, function);
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        let cfgs = of_attributes(&rust_syntax::attributes(statement));
        self.guard(cfgs.clone(), statement, |contents| contents.visit_stmt(statement));
        if let syn::Stmt::Local(syn::Local { pat, init: Some(init), .. }) = statement {
            let is_of_host = OF_HOST.split(' ').any(|name| Mentions::of(&init.expr).names.contains(name));
            let cfgs = if is_of_host { Vec::new() } else { [cfgs, self.cfgs_in(&init.expr)].concat() };
            self.variables.extend(Mentions::of(pat).names.into_iter().map(|name| (name, cfgs.clone())));
        }
        visit::visit_stmt(self, statement);
    }

    fn visit_expr_if(&mut self, choice: &syn::ExprIf) {
        self.guard(self.cfgs_in(&choice.cond), choice, |contents| contents.visit_expr_if(choice));
        visit::visit_expr_if(self, choice);
    }

    fn visit_expr_match(&mut self, choice: &syn::ExprMatch) {
        self.guard(self.cfgs_in(&choice.expr), choice, |contents| contents.visit_expr_match(choice));
        visit::visit_expr_match(self, choice);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        let cfgs =
            Vec::from_iter(call.args.iter().filter(|_| is_setting(call)).flat_map(|argument| self.cfgs_in(argument)));
        self.found.extend(cfgs);
        visit::visit_expr_method_call(self, call);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if is_directive(call) {
            let cfgs = self.cfgs_in(&Expr::Macro(syn::ExprMacro { attrs: Vec::new(), mac: call.clone() }));
            self.found.extend(cfgs);
        }
    }
}
