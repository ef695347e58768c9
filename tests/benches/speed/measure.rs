//! Timing things side by side, and the table's rows.

use std::fmt;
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

pub enum Target {
    AtMost(f64),
    Faster(f64),
    None,
}

pub struct Row([String; 5]);

impl Row {
    pub fn timed(what: &str, baseline: f64, ours: f64, target: Target) -> Row {
        let verdict = |is_met| if is_met { "met" } else { "MISSED" };
        let (ratio, target) = match target {
            Target::AtMost(most) => {
                (format!("{:.2}", ours / baseline), format!("at most {most}: {}", verdict(ours <= most * baseline)))
            }
            Target::Faster(times) => (
                format!("{:.1} times faster", baseline / ours),
                format!("{times} times: {}", verdict(ours * times <= baseline)),
            ),
            Target::None => (format!("{:.2}", ours / baseline), String::new()),
        };
        Row([what.to_owned(), duration(baseline), duration(ours), ratio, target])
    }

    pub fn counted(what: &str, baseline: usize, ours: usize, unit: &str, most: usize) -> Row {
        let target = format!("at most {most}: {}", if ours <= most { "met" } else { "MISSED" });
        Row([what.to_owned(), format!("{baseline}{unit}"), format!("{ours}{unit}"), String::new(), target])
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        _ if seconds >= 1.0 => format!("{seconds:.2} s"),
        _ if seconds >= 1e-5 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{:.1} ns", seconds * 1e9),
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "| {} |", self.0.join(" | "))
    }
}
