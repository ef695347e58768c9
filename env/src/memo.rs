//! Finding each answer once.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::Error;

type Answer = Result<Box<dyn Any + Send + Sync>, Error>;

/// Answers by question. A failure is remembered too: a tool that hangs is waited for once.
#[derive(Default)]
pub struct Memo(Mutex<Vec<(String, Arc<OnceLock<Answer>>)>>);

impl Memo {
    /// The answer to `question`, from `find` if it is new. Threads with the same question wait for the first.
    pub fn get<T: Clone + Send + Sync + 'static>(
        &self,
        question: &str,
        find: &mut dyn FnMut() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let slot = self.slot(question);
        match fill(&slot, &mut || Ok(Box::new(find()?))) {
            Ok(answer) => Ok(answer.downcast_ref::<T>().expect("a question has one type of answer").clone()),
            Err(error) => Err(error.clone()),
        }
    }

    pub fn has(&self, question: &str) -> bool {
        self.slot(question).get().is_some()
    }

    fn slot(&self, question: &str) -> Arc<OnceLock<Answer>> {
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (asked, slot) in slots.iter() {
            if asked == question {
                return slot.clone();
            }
        }
        let slot = Arc::new(OnceLock::new());
        slots.push((question.to_owned(), slot.clone()));
        slot
    }
}

/// Apart from `get`, so that it is compiled once for all types of answer.
fn fill<'a>(slot: &'a OnceLock<Answer>, find: &mut dyn FnMut() -> Answer) -> &'a Answer {
    slot.get_or_init(find)
}
