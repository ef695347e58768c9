//! What rustc shows for each kind of mistake. After a change, `TRYBUILD=overwrite` rewrites the snapshots: read them.

#[test]
fn compile_errors_and_warnings() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
