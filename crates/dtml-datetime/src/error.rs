//! Why a date could not be made, under the names of Zope's exceptions.

use alloc::string::String;
use core::fmt;

/// Why a date could not be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The exception that Zope raises: `DateTimeError`, or one of its subclasses `DateError`,
    /// `TimeError` and `SyntaxError`.
    pub kind: &'static str,
    /// What was wrong.
    pub message: String,
}

pub(crate) type Result<T> = core::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: &'static str, message: &str) -> Error {
        Error { kind, message: message.into() }
    }

    pub(crate) fn out_of_range() -> Error {
        Error::new("DateTimeError", "the date is out of range")
    }

    /// Quotes the offending input, or the start of it.
    pub(crate) fn about(mut self, input: &str) -> Error {
        self.message.push_str(": '");
        for character in input.chars().take(80) {
            self.message.push(character);
        }
        self.message.push('\'');
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}", self.kind, self.message)
    }
}

impl core::error::Error for Error {}
