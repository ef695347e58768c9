use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("out_dir.join('include')");
    let _ = cc_args!("target.features.contains('sse2') ? '-a'");
    let _ = cc_args!("target.features.is_empty() ? '-a'");
    let _ = cc_args!("env.A.is_some() ? '-a'");
    let _ = cc_args!("env.A.unwrap_or('/usr')");
    let _ = cc_args!("target.features.map(|name| f'-m{name}')");
    let _ = cc_args!("cfg!(unix) ? '-a'");
    let _ = cc_args!("format!('-I{}', out_dir)");
    let _ = cc_args!("vec!['-a', '-b']");
    let _ = cc_args!("windows ? panic!('not on Windows')");
    let _ = cc_args!("any(windows, unix) ? '-a'");
    let _ = cc_args!("all(gcc, unix) ? '-a'");
    let _ = cc_args!("'-I' + env.A ?? '/usr'");
    let _ = cc_args!("profile.opt_level >= 2 ? '-a'");
    let _ = cc_args!("f'-DUNIX={int(unix)}'");
}
