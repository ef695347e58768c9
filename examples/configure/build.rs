fn main() {
    cc_expr::cc_build!("import('clock.ccx')").compile("clock");
}
