//! Zope's Structured Text, rendered to HTML.
//!
//! Time and memory are linear in the length of the text, and nesting uses no native stack.
//!
//! ```
//! use dtml_stx::{Mode, to_html};
//!
//! let html = to_html("Figs\n\n  *Soft* & sweet.", Mode::Safe, usize::MAX);
//! assert_eq!(html.unwrap(), "<h3>Figs</h3>\n<p>  <em>Soft</em> &amp; sweet.</p>\n");
//! ```
#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

extern crate alloc;

mod block;
mod html;
mod inline;
mod table;

use alloc::string::String;

/// How far the text is trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// HTML in the text is escaped, and a link or an image whose scheme is not `http`, `https`,
    /// `mailto` or `tel` points to `about:invalid`.
    Safe,
    /// HTML and links pass through, as in Zope.
    Zope,
}

/// Renders `text`, or returns `None` if the HTML would be longer than `max_len` bytes.
pub fn to_html(text: &str, mode: Mode, max_len: usize) -> Option<String> {
    let mut html = html::Html::new(mode, max_len);
    block::render(&mut html, &expand_tabs(text, max_len)?, block::FIRST_HEADING);
    html.finish()
}

/// Tab stops are eight characters apart.
fn expand_tabs(text: &str, max_len: usize) -> Option<String> {
    let mut expanded = String::new();
    let mut column = 0;
    for character in text.chars() {
        let (shown, count) = if character == '\t' { (' ', 8 - column % 8) } else { (character, 1) };
        for _ in 0..count {
            expanded.push(shown);
        }
        column = if matches!(character, '\n' | '\r') { 0 } else { column + count };
        if expanded.len() > max_len.max(text.len()) {
            return None;
        }
    }
    Some(expanded)
}
