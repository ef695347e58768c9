//! A core expression on a known `Env` allocates nothing.

use std::hint::black_box;

use cc_expr::{cc_args, cc_cond, try_cc_args, Env};

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

#[test]
fn core_expressions_allocate_nothing() {
    let found = Env::for_compiler(["cc"]);
    let given = ["gcc=12.2.0 gnuld=2.40", "clang=15.0.7 lld=15.0.7", ""].map(cc_expr_tests::env);
    for env in given.iter().chain(cfg!(unix).then(|| {
        cc_expr_tests::tools::identify(&found);
        &found
    })) {
        let count = allocations(|| {
            let chosen = [
                cc_args!(env, "gcc >= 10 ? '-std=c++20'"),
                cc_args!(env, "gcc || (clang && clang < 16) ? (gnuld ? ['-a', '-b'] : '-c') : !lld ? [] : '-d'"),
                cc_args!(env, "(gcc ? gcc : clang) >= (lld ? 15 : 12) && gcc != gnuld ? '-e'"),
                try_cc_args!(env, "(gcc ? gcc >= 12.1 : clang) ? '-f' : '-g'").unwrap(),
            ];
            black_box((chosen.iter().flatten().count(), cc_cond!(env, "matches(gcc, '12') || mold")));
        });
        assert_eq!(count, 0, "{env}");
    }
    assert!(allocations(|| drop(black_box(cc_args!(given[0], "f'{gcc}'")))) > 0, "the counter counts");
}
