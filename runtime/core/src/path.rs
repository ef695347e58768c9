//! A path as a value.

use crate::{abridge, Error, ErrorKind};

/// A path, which may be locked.
#[derive(Clone)]
pub struct Path {
    pub(crate) text: String,
    /// How many of the leading parts must stay.
    pub(crate) lock: Option<usize>,
}

impl Path {
    /// A path from outside the expression, kept as it is: resolving `..` by text would be wrong after a symbolic link.
    #[inline]
    pub fn verbatim(path: &std::path::Path) -> Result<Path, Error> {
        match path.to_str() {
            Some(text) => Ok(Path { text: text.to_owned(), lock: None }),
            None => {
                let message = format!("the path `{}` is not UTF-8", abridge(&path.to_string_lossy()));
                Err(Error::new(ErrorKind::Value, &message).help("rename it, or pass it to the compiler from Rust"))
            }
        }
    }

    /// A path that was computed at compile time.
    pub fn constant(text: &str, lock: Option<usize>) -> Path {
        Path { text: text.to_owned(), lock }
    }

    pub fn locked_parts(&self) -> Option<usize> {
        self.lock
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Path) -> bool {
        self.text == other.text
    }
}
