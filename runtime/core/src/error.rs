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
    excerpts: Vec<Excerpt>,
    help: String,
}

/// A place in the rules, as a message shows it. Either part may be empty.
#[derive(Clone, Default, PartialEq)]
pub struct Excerpt {
    /// The file, the line and the column. An expression of one line needs none.
    pub location: String,
    /// The rule, with carets under it.
    pub lines: String,
}

impl Excerpt {
    /// From its two parts, as generated code holds them.
    pub fn new([location, lines]: [&str; 2]) -> Excerpt {
        Excerpt { location: location.to_owned(), lines: lines.to_owned() }
    }
}

/// Each part starts a new line.
impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.location.is_empty() {
            write!(f, "\n  at {}", self.location)?;
        }
        if !self.lines.is_empty() {
            write!(f, "\n{}", self.lines)?;
        }
        Ok(())
    }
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
        Error(Box::new(Details { kind, message: message.to_owned(), excerpts: Vec::new(), help: String::new() }))
    }

    #[doc(hidden)]
    pub fn help(mut self, help: &str) -> Self {
        self.0.help = help.to_owned();
        self
    }

    /// Adds an excerpt of the source.
    #[doc(hidden)]
    pub fn at(mut self, excerpt: &Excerpt) -> Self {
        self.0.excerpts.push(excerpt.clone());
        self
    }

    /// Gives the first excerpt this location, if it has none of its own.
    #[doc(hidden)]
    pub fn within(mut self, location: &str) -> Self {
        if let [Excerpt { location: own, .. }, ..] = &mut self.0.excerpts[..] {
            if own.is_empty() {
                own.push_str(location);
            }
        }
        self
    }

    #[doc(hidden)]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    #[doc(hidden)]
    pub fn excerpts(&self) -> &[Excerpt] {
        &self.0.excerpts
    }

    #[doc(hidden)]
    pub fn remedy(&self) -> &str {
        &self.0.help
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
        f.write_str(&self.0.message)?;
        for excerpt in &self.0.excerpts {
            write!(f, "{excerpt}")?;
        }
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
