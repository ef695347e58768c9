use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("");
    let _ = cc_args!("gcc ? 'a");
    let _ = cc_args!("gcc ? 'a' :");
    let _ = cc_args!("(gcc ? 'a'");
    let _ = cc_args!("gcc ? ['a')");
    let _ = cc_args!("['a',, 'b']");
    let _ = cc_args!("gcc >= 12. ? 'a'");
    let _ = cc_args!("gcc < 9223372036854775808 ? 'a'");
    let _ = cc_args!("gcc >= 12x ? 'a'");
    let _ = cc_args!("1 < 2 < 3 ? 'a'");
    let _ = cc_args!("gcc -> lld -> unix ? 'a'");
    let _ = cc_args!("/* open");
    let _ = cc_args!("f'{gcc'");
    let _ = cc_args!("f'{}'");
    let _ = cc_args!("f'{gcc:?}'");
    let _ = cc_args!("let for = 1");
    let _ = cc_args!("let x: int = 1");
    let _ = cc_args!("for x of ['a'] { x }");
    let _ = cc_args!("match 1 { _ => 'a', 1 => 'b' }");
    let _ = cc_args!("match 1 { 1 -> 'a' }");
    let _ = cc_args!("{a: 1, 2: 3}");
    let _ = cc_args!("(1, 2).0");
    let _ = cc_args!(r"'\xff'");
}
