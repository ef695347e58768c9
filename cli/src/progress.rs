//! Waiting for many processes.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

/// `work` on each item, a core each, with the results in order.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: &(dyn Fn(&T) -> R + Sync)) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take_items = || {
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        Vec::from_iter(taken.map_while(|index| Some((index, work(items.get(index)?)))))
    };
    let mut results = std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
        let helpers =
            Vec::from_iter((1..cores).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, take_items).ok()));
        let mut results = take_items();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// A count on one line of a terminal, which is wiped at the end. Elsewhere it prints nothing.
pub struct Progress {
    label: &'static str,
    done: usize,
    total: usize,
}

impl Progress {
    pub fn new(label: &'static str, total: usize) -> Progress {
        let progress = Progress { label, done: 0, total };
        progress.show();
        progress
    }

    pub fn advance(&mut self) {
        self.reach(self.done + 1);
    }

    pub fn reach(&mut self, done: usize) {
        if done != self.done {
            self.done = done;
            self.show();
        }
    }

    fn show(&self) {
        print(&format!("{} {}/{}", self.label, self.done, self.total));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        print("");
    }
}

fn print(line: &str) {
    if std::io::stderr().is_terminal() {
        // With stderr gone there is nowhere left to complain.
        let _ = write!(std::io::stderr(), "\r{line:40}\r");
    }
}
