use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("
        gcc >= 9 ? '-a'
        clnag ? '-b'
        lld ? -c
        mold ? 1
    ");
    let _ = cc_args!(r#"gcc ? "-DQ=\"" : typo"#);
    let _ = cc_args!("['é', '日本語', '\u{1f980}',\t typo]");
    let _ = cc_args!("gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || typo || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc || gcc ? 'a'");
    let _: Result<cc_expr::Args, cc_expr::Error> = cc_expr::try_cc_args!("typo");
}
