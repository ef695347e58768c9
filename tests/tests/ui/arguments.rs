use cc_expr::cc_args;

fn main() {
    let text = "gcc ? 'a'";
    let _ = cc_args!(text);
    let _ = cc_args!(42);
    let _ = cc_args!("fast ? 'a'", fast: bool = 1);
    let _ = cc_args!("dirs", dirs: [path] = 3);
    let _ = cc_args!("text", text: str);
    let _ = cc_args!("text", text: &str);
    let _ = cc_args!("text", text: string, text: path);
    let _ = cc_args!(text, "gcc ? 'a'");
    cc_expr::cc_cfg! { has_it = "gcc" }
}
