fn main() {
    cc_expr::cc_build!("import('compressor.ccx')").compile("codec");
}
