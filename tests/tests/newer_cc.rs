//! The tests that need what the oldest `cc` lacks: its message logger, and `Build::env`.
//! They are a program of their own, so that the others compile with it.

use std::sync::{Arc, Mutex};

use cc_expr::cc_cond;
use cc_expr_tests::script::{given, script};
use cc_expr_tests::tools::Toolbox;

#[test]
fn the_cc_crate_speaks_under_the_users_own_settings() {
    struct Log(Mutex<Vec<String>>);
    impl cc::BuildMessageLogger for Log {
        fn log(&self, _: cc::BuildMessageKind, message: cc::BuildMessage<'_>, _: &dyn std::any::Any) {
            self.0.lock().unwrap().push(message.to_string());
        }
    }
    let script = script(|| {
        let (mut build, log) = (cc::Build::new(), Arc::new(Log(Mutex::default())));
        build.compiler("cc").emit_rerun_if_env_changed(given("QUIET").is_empty()).message_logger(Some(log.clone()));
        assert!(cc_cond!(build, "(gcc || clang || aclang) && supports('-O1')"));
        assert_eq!(*log.0.lock().unwrap(), [""; 0]);
    });
    assert!(script.succeeds(&[]).contains("cargo:rerun-if-env-changed=CFLAGS\n"));
    // `Build::new` prints one before it can be told not to.
    assert_eq!(script.succeeds(&[("QUIET", "1")]).matches("rerun-if-env-changed").count(), 1);
}

#[test]
fn a_probe_gets_the_variables_of_its_build() {
    let toolbox = Toolbox::default();
    toolbox.file("only_here.h", "");
    let mut build = cc::Build::new();
    assert!(!cc_cond!(build.compiler("cc"), "has_header('only_here.h')"));
    assert!(cc_cond!(build.env("CPATH", toolbox.dir()), "has_header('only_here.h')"));
}
