use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("gcc");
    let _ = cc_args!("gcc >= 9");
    let _ = cc_args!("gcc ? '-a' : 3");
    let _ = cc_args!("{a: '-a'}");
    let _ = cc_args!("['-a', '']");
    let _ = cc_args!("f'{1 / 0}'");
    let _ = cc_args!("f'{9223372036854775807 + 1}'");
    let _ = cc_args!("['a'][1]");
    let _ = cc_args!("lock(path('src')) / '../x'");
    let _ = cc_args!("fail('always')");
    let _ = cc_args!("let w = |f| f(f); w(w)");
    let _ = cc_args!("for n in range(0, 1000000) { 'a' }");
    let _: bool = cc_expr::cc_cond!("gcc ? '-a' : '-b'");
    let _: bool = cc_expr::cc_cond!("gcc; clang");
}
