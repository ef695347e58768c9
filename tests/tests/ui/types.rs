use cc_expr::cc_args;

fn main() {
    let _ = cc_args!("'s' ? 'a'");
    let _ = cc_args!("let n = 0; n ? 'a'");
    let _ = cc_args!("(gcc ? lld) ? 'a'");
    let _ = cc_args!("target.os == 1 ? 'a'");
    let _ = cc_args!("unix < windows ? 'a'");
    let _ = cc_args!("let x = gcc ? 'a' : 3; 'b'");
    let _ = cc_args!("let x = ['a', 1]; 'b'");
    let _ = cc_args!("f'{1.5 + 1}'");
    let _ = cc_args!("'-I' + out_dir");
    let _ = cc_args!("'src' / 'a.c'");
    let _ = cc_args!("['a'] + 'b'");
    let _ = cc_args!("f'{[1]}'");
    let _ = cc_args!("target.os ?? 'x'");
    let _ = cc_args!("upper(1)");
    let _ = cc_args!("supports('-a', '-b') ? 'a'");
    let _ = cc_args!("let f = |a, b| a; f('x')");
    let _ = cc_args!("let double = |n| n * 2; f'{double(true)}'");
    let _ = cc_args!("'a'('b')");
    let _ = cc_args!("target.os.upper()");
    let _ = cc_args!("let (a, b) = (1, 2, 3)");
    let _ = cc_args!("let {os} = {os: 'a', bits: 1}");
    let _ = cc_args!("{..{n: 1}, n: 'x'}.n");
    let _ = cc_args!("for x in 3 { 'a' }");
    let _ = cc_args!("match gcc { 12 => 'a' }");
    let _ = cc_args!("let n = match 1 { 1 => 2 }");
    let _ = cc_args!("fold(['a'], 0, |n, s| s)");
    let _ = cc_args!("matches(gcc, 'twelve') ? 'a'");
    let _ = cc_args!("record([(target.os, 1)]).a");
    let _ = cc_args!("(gcc ? upper : lower)('a')");
    let _ = cc_args!("let xs = [gcc ? (1, 2)]");
}
