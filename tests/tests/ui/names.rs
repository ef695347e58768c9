use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("gc >= 9 ? '-std=c++20'");
    let _ = cc_args!("target.oss == 'linux' ? 'a'");
    let _ = cc_args!("like.gcc ? 'a'");
    let _ = cc_args!("target ? 'a'");
    let _ = cc_args!("suported(['-a'])");
    let _ = cc_args!("let warnings = ['-a']; warning");
    let _ = cc_args!("let f = |n| f(n); f(1)");
    let _ = cc_args!("{name: 'a'}.nmae");
}
