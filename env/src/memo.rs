//! Finding each answer once.

use std::sync::{Mutex, PoisonError};

use cc_expr_lang::Error;

/// Answers by question. A failure is remembered too: a tool that hangs is waited for once.
pub struct Memo<T>(Mutex<Vec<(String, Result<T, Error>)>>);

impl<T: Clone> Memo<T> {
    pub const fn new() -> Self {
        Memo(Mutex::new(Vec::new()))
    }

    /// Other threads wait while `find` runs, and `find` must not use this same memo.
    pub fn get(&self, question: &str, find: &mut dyn FnMut() -> Result<T, Error>) -> Result<T, Error> {
        let mut answers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (asked, answer) in answers.iter() {
            if asked == question {
                return answer.clone();
            }
        }
        let answer = find();
        answers.push((question.to_owned(), answer.clone()));
        answer
    }

    pub fn has(&self, question: &str) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().any(|(asked, _)| asked == question)
    }
}
