use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("gcc and lld ? 'a'");
    let _ = cc_args!("gcc or clang ? 'a'");
    let _ = cc_args!("not gcc ? 'a'");
    let _ = cc_args!("gcc = 12 ? 'a'");
    let _ = cc_args!("# note\n'a'");
    let _ = cc_args!("if gcc then 'a' else 'b'");
    let _ = cc_args!("gcc == nil ? 'a'");
    let _ = cc_args!("GCC ? 'a'");
    let _ = cc_args!("g++ >= 9 ? 'a'");
    let _ = cc_args!("gcc-12 ? 'a'");
    let _ = cc_args!("gcc >= v12 ? 'a'");
    let _ = cc_args!("gcc ? -Wall");
    let _ = cc_args!("['-a' '-b']");
    let _ = cc_args!("gcc ? ‘-a’");
    let _ = cc_args!("gcc >= '9' ? 'a'");
    let _ = cc_args!("linux ? 'a'");
    let _ = cc_args!(r"'C:\dir'");
}
