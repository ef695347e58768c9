//! The one error type.

use std::fmt;

/// Why an expression was refused, or a fact could not be found.
///
/// It displays the cause, the place in the expression if there is one, and a remedy.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: String,
    help: String,
}

/// The sort of an [`Error`], for programs that handle some and not others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not an expression, a version or an `Env`.
    Syntax,
    /// A name is not defined.
    Name,
    /// An operation got a value of the wrong type, or one that is not known early enough.
    Type,
    /// The expression does not evaluate to a string or a list of strings.
    NotFlags,
    /// An operation has no result: overflow, division by zero, an absent value used as text, an empty argument.
    Value,
    /// The expression called `fail`.
    Failed,
    /// The input is over a limit of size, depth or work.
    Limit,
    /// An imported file cannot be read, or imports itself.
    Import,
    /// The expression reads a fact that the `Env` does not have.
    MissingFact,
    /// A compiler, a linker or `rustc` cannot be run.
    Tool,
}

impl Error {
    /// The sort of error. Where one text has several errors, that of the first.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: &str) -> Self {
        Error(Box::new(Details { kind, message: message.to_owned(), place: String::new(), help: String::new() }))
    }

    #[doc(hidden)]
    pub fn help(mut self, help: &str) -> Self {
        self.0.help = help.to_owned();
        self
    }

    /// Adds an excerpt of the source.
    #[doc(hidden)]
    pub fn at(mut self, excerpt: &str) -> Self {
        self.0.place.push('\n');
        self.0.place.push_str(excerpt);
        self
    }

    /// One error that displays as all of `errors`, of which there is at least one.
    #[doc(hidden)]
    #[inline]
    pub fn all(errors: &[Error]) -> Self {
        let mut text = errors[0].to_string();
        for error in &errors[1..] {
            text += &format!("\n\nerror: {error}");
        }
        Error::new(errors[0].kind(), &text)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.0.message, self.0.place)?;
        if !self.0.help.is_empty() {
            write!(f, "\nhelp: {}", self.0.help)?;
        }
        Ok(())
    }
}

// `unwrap` and a `main` that returns `Result` print this form, and the caret has to survive them.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
