//! Every figure beside its baseline: `cargo bench -p cc-expr-tests`, or with `-- NAME` for some rows.

mod building;
mod cold;
mod configuring;
mod every_platform;
mod measure;
mod rebuilding;
mod running;
mod whole_builds;

use measure::Row;

type Group = (&'static str, fn() -> Vec<Row>);

const GROUPS: &[Group] = &[
    ("cold", cold::one_call),
    ("rebuild", rebuilding::one_edit),
    ("fresh", rebuilding::fresh),
    ("zstd", whole_builds::zstd),
    ("library", whole_builds::library),
    ("check", whole_builds::check),
    ("platforms", every_platform::zstd),
    ("bindings", every_platform::bindings),
    ("judging", every_platform::scaling),
    ("configure", configuring::checks),
    ("ports", configuring::whole_crates),
    ("calls", building::many_calls),
    ("probes", running::probes),
    ("identity", running::identity),
    ("core", running::core_expression),
    ("wrapper", running::wrapper),
    ("scaling", building::scaling),
    ("memory", building::memory),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [mode, how, compiler, count] = &arguments[..] {
        if mode == running::PROBE_ONCE {
            return running::probe_once(how, compiler, count);
        }
    }
    println!("| What | Baseline | cc-expr | Ratio |\n|---|---|---|---|");
    for &(name, group) in GROUPS {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            group().iter().for_each(Row::print);
        }
    }
}
