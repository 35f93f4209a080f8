//! Output that waits to go along with the next call to JavaScript, which saves calls of its own.

use alloc::string::String;
use core::cell::{Cell, RefCell};

use dtml::value::Str;

use crate::host::key;
use crate::js;

/// In place of a literal's key when there is none to write first.
const NO_LITERAL: i32 = -1;
/// Copying a literal up to this long costs less than a call.
const SHORT_LITERAL: usize = 256;
const MOST_TEXT: usize = 16 * 1024;

/// In the order of the output: a literal, text that was made here, and a literal.
#[derive(Default)]
pub struct Unwritten {
    lead: Cell<Option<Str>>,
    text: RefCell<String>,
    literal: Cell<Option<Str>>,
}

#[inline]
fn take_key(literal: &Cell<Option<Str>>) -> i32 {
    literal.take().map_or(NO_LITERAL, |literal| key(&literal))
}

impl Unwritten {
    #[inline]
    pub fn add_literal(&self, literal: &Str) {
        if let Some(earlier) = self.literal.replace(Some(literal.clone())) {
            self.pass(earlier);
        }
    }

    /// Moves a literal out of the last place.
    fn pass(&self, literal: Str) {
        if literal.len() <= SHORT_LITERAL && (1..MOST_TEXT).contains(&self.text.borrow().len()) {
            return self.text.borrow_mut().push_str(&literal);
        }
        self.write_text();
        if let Some(earlier) = self.lead.replace(Some(literal)) {
            js::write(key(&earlier), 0, 0);
        }
    }

    #[inline]
    pub fn add_text(&self, text: &str) {
        if let Some(literal) = self.literal.take() {
            self.pass(literal);
        }
        if self.text.borrow().len() + text.len() <= MOST_TEXT {
            return self.text.borrow_mut().push_str(text);
        }
        self.write_text();
        js::write(take_key(&self.lead), text.as_ptr() as i32, text.len() as i32);
    }

    /// Writes the text, with the literal before it.
    #[inline]
    fn write_text(&self) {
        let mut text = self.text.borrow_mut();
        if !text.is_empty() {
            js::write(take_key(&self.lead), text.as_ptr() as i32, text.len() as i32);
            text.clear();
        }
    }

    /// Writes all but the last literal, and gives its key for the next call to write first.
    #[inline]
    pub fn before(&self) -> i32 {
        self.write_text();
        if let lead @ 0.. = take_key(&self.lead) {
            js::write(lead, 0, 0);
        }
        take_key(&self.literal)
    }

    /// Brings JavaScript's output up to date.
    pub fn flush(&self) {
        if let literal @ 0.. = self.before() {
            js::write(literal, 0, 0);
        }
    }
}
