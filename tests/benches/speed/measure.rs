//! Timing things side by side, and the table's rows.

use std::time::Instant;

/// The median seconds of each. They take turns, so that a change in the machine's load meets them all alike.
pub fn medians<const N: usize>(rounds: usize, work: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut timed = work.map(|work| {
        move || {
            let start = Instant::now();
            work();
            start.elapsed().as_secs_f64()
        }
    });
    reported_medians(rounds, timed.each_mut().map(|timed| timed as &mut dyn FnMut() -> f64))
}

/// The same for work that times itself.
pub fn reported_medians<const N: usize>(rounds: usize, mut work: [&mut dyn FnMut() -> f64; N]) -> [f64; N] {
    let mut samples = [(); N].map(|()| Vec::new());
    for _ in 0..=rounds {
        for (work, samples) in work.iter_mut().zip(&mut samples) {
            samples.push(work());
        }
    }
    samples.map(|mut samples| {
        // The first round only warms the caches.
        samples.remove(0);
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    })
}

/// The seconds that `work` takes by the clock, and the CPU seconds for the processes that it waits for.
pub fn clock_and_cpu(work: &mut dyn FnMut()) -> (f64, f64) {
    // Linux counts these in hundredths of a second.
    let of_children = || {
        let status = std::fs::read_to_string("/proc/self/stat").expect("this is Linux");
        status
            .rsplit(')')
            .next()
            .unwrap()
            .split(' ')
            .skip(14)
            .take(2)
            .map(|ticks| ticks.parse::<f64>().unwrap())
            .sum::<f64>()
            / 100.0
    };
    let (start, before) = (Instant::now(), of_children());
    work();
    (start.elapsed().as_secs_f64(), of_children() - before)
}

pub enum Target {
    AtMost(f64),
    Faster(f64),
    None,
}

pub struct Row {
    cells: [String; 4],
    missed: Option<String>,
}

impl Row {
    pub fn timed(what: &str, baseline: f64, ours: f64, target: Target) -> Row {
        let ratio = match target {
            Target::Faster(_) => format!("{:.1} times faster", baseline / ours),
            _ => format!("{:.2}", ours / baseline),
        };
        let missed = match target {
            Target::AtMost(most) if ours > most * baseline => Some(format!("at most {most}")),
            Target::Faster(times) if ours * times > baseline => Some(format!("{times} times faster")),
            _ => None,
        };
        Row { cells: [what.to_owned(), duration(baseline), duration(ours), ratio], missed }
    }

    pub fn counted(what: &str, baseline: usize, ours: usize, unit: &str, most: usize) -> Row {
        let cells = [what.to_owned(), format!("{baseline}{unit}"), format!("{ours}{unit}"), String::new()];
        Row { cells, missed: (ours > most).then(|| format!("at most {most}")) }
    }

    /// A missed target goes to stderr, so that stdout is the table as the docs have it.
    pub fn print(&self) {
        println!("| {} |", self.cells.join(" | "));
        if let Some(target) = &self.missed {
            eprintln!("that row misses its target: {target}");
        }
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        _ if seconds >= 1.0 => format!("{seconds:.2} s"),
        _ if seconds >= 1e-5 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{:.1} ns", seconds * 1e9),
    }
}
