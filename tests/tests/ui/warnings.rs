#![deny(deprecated)]

use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("clang < 16 ? '-a'");
    let _ = cc_args!("gcc == 12 ? '-a'");
    let _ = cc_args!("gcc >= 9 ? '-a' : gcc >= 12 ? '-b'");
    let _ = cc_args!("'-O2 -g'");
    let _ = cc_args!("'-a'", fast: bool = true);
}
