//! Source text to trees. A node stores byte offsets; lines and columns are computed on error.

pub mod python;

use alloc::string::String;

/// A fault in a source, at a byte offset into the whole template.
#[derive(Debug)]
pub struct SyntaxError {
    pub message: String,
    pub at: usize,
}

impl SyntaxError {
    pub fn new(message: impl Into<String>, at: usize) -> Self {
        Self { message: message.into(), at }
    }
}

/// The result of a step of parsing or compiling.
pub type Parsed<T> = Result<T, SyntaxError>;
