//! Finding each answer once. A failure is remembered too: a tool that hangs is waited for once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use cc_expr_core::Names;

use crate::Error;

/// One fact.
pub struct Cell<T>(OnceLock<Result<T, Error>>);

/// Facts of one type, each by what was asked.
pub struct Memo<T>(Mutex<(Names, Vec<Arc<Cell<T>>>)>);

impl<T> Default for Cell<T> {
    fn default() -> Self {
        Cell(OnceLock::new())
    }
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo(Mutex::new((Names::default(), Vec::new())))
    }
}

impl<T: Clone> Cell<T> {
    /// The answer, from `find` the first time. Other threads wait for that.
    pub fn get(&self, find: &mut dyn FnMut() -> Result<T, Error>) -> Result<T, Error> {
        self.0.get_or_init(find).clone()
    }

    pub fn is_known(&self) -> bool {
        self.0.get().is_some()
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&self, question: &str, find: &mut dyn FnMut() -> Result<T, Error>) -> Result<T, Error> {
        self.cell(question).get(find)
    }

    pub fn has(&self, question: &str) -> bool {
        self.cell(question).is_known()
    }

    fn cell(&self, question: &str) -> Arc<Cell<T>> {
        let (questions, cells) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let position = questions.add(question);
        if position == cells.len() {
            cells.push(Arc::new(Cell::default()));
        }
        cells[position].clone()
    }
}
