#![deny(deprecated)]

use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("gcc >= 9 ? '-std=c++20'");
    let _ = cc_args!("gcc ? '-Wthread-safety'");
    let _ = cc_args!("gcc && target.arch == 'arm' ? '-mno-omit-leaf-frame-pointer'");
    let _ = cc_args!("clang >= 16 ? '-mavx512er'");
    let _ = cc_args!("supported(['-Wshadwo'])");
    let _ = cc_args!("'-I{out_dir}'");
    let _ = cc_args!("['-isystem /opt/x', '-framework Security', '/W4 /WX']");
    let _ = cc_args!("msvc == 19.38 || rustc <= 1.80 ? '-a'");
    let _ = cc_args!("first_supported([['-mavx2', '-mfma'], ['-msse2']])");
    let _ = cc_args!("profile.opt_level == 'release' ? '-a'");
    let _ = cc_args!("target.triple == 'x86_64-unknown-linux-gun' ? '-a'");
}
