//! Output: it goes to the host, and is counted here.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::Rt;
use crate::error::{Error, Result};
use crate::escape::{self, Escaper, Trail};
use crate::ops::search::count_chars;
use crate::value::{Foreign, Str, Value};

#[derive(Default)]
pub struct Output {
    /// Characters that the host has and has not sent.
    unsent: Cell<usize>,
    /// For each hold, the count and the trail at its start.
    holds: RefCell<Vec<(usize, Option<Trail>)>>,
}

impl Rt {
    /// Accounts for output of `chars` characters.
    #[inline]
    pub(super) fn wrote(&self, chars: usize) -> Result<()> {
        let unsent = self.output.unsent.get().saturating_add(chars);
        self.output.unsent.set(unsent);
        self.trail.set(None);
        if unsent > self.options.limits.output {
            return Err(Error::limit("output", self.options.limits.output as u64));
        }
        self.scan(chars / 2)
    }

    /// Writes `text` as it is.
    #[inline]
    pub fn write(&self, text: &str) -> Result<()> {
        self.wrote(count_chars(text))?;
        self.host.write(text);
        if self.tape.is_running() { self.record_write(text) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn write_literal(&self, text: &Str) -> Result<()> {
        self.wrote(text.char_count())?;
        self.host.write_literal(text);
        if self.tape.is_running() { self.record_literal(text) } else { Ok(()) }
    }

    /// Writes a host's string without fetching it, as by `html_quote` if `quote` is set.
    #[cfg_attr(tuned, optimize(speed))]
    pub fn write_foreign(&self, string: &Foreign, quote: bool) -> Result<()> {
        if self.tape.is_running() {
            let escaper = if quote { Escaper::ATTRIBUTE } else { Escaper::NONE };
            return escape::write(self, escaper, &Value::Str(string.text(self)?));
        }
        self.host_wrote(self.host.write_foreign(self, string, quote)?)
    }

    /// Accounts for a value that the host wrote, and may have had to quote.
    #[inline]
    pub(super) fn host_wrote(&self, chars: usize) -> Result<()> {
        self.wrote(chars)?;
        self.spend(chars / 6)
    }

    /// Starts to hold output back. An error that passes a hold discards its text.
    pub fn hold(&self) {
        self.output.holds.borrow_mut().push((self.output.unsent.get(), self.trail.get()));
        if self.tape.is_running() {
            self.tape.hold();
        }
        self.host.hold();
    }

    /// Ends the innermost hold: its text becomes output if `keep` is set.
    pub fn release(&self, keep: bool) {
        if let Some((start, trail)) = self.output.holds.borrow_mut().pop() {
            if !keep {
                self.output.unsent.set(start);
                self.trail.set(trail);
            }
            if self.tape.is_running() {
                self.tape.release(keep);
            }
            self.host.release(keep);
        }
    }

    /// Ends the innermost hold and gives its text.
    pub fn take_held(&self, markup: bool) -> Result<Value> {
        if let Some((start, trail)) = self.output.holds.borrow_mut().pop() {
            self.output.unsent.set(start);
            self.trail.set(trail);
        }
        let text = self.host.take_held(self, markup);
        if self.tape.is_running() {
            self.record_capture(text.as_ref().map_err(Error::clone)?, self.tape.release(false))?;
        }
        text
    }

    #[inline]
    pub(super) fn holds(&self) -> usize {
        self.output.holds.borrow().len()
    }

    /// The characters that a stream could send now.
    pub(super) fn sendable(&self) -> usize {
        self.output.holds.borrow().first().map_or(self.output.unsent.get(), |(start, _)| *start)
    }

    /// How much more may be written before a limit is passed, or a stream has `chunk` to send.
    #[inline]
    pub(super) fn room(&self, chunk: usize) -> usize {
        let allowed = self.options.limits.output.saturating_sub(self.output.unsent.get());
        if chunk == usize::MAX {
            allowed
        } else {
            allowed.min(chunk.saturating_sub(self.sendable()))
        }
    }

    /// Notes that the host has sent all output that is not held.
    pub fn sent(&self) {
        let sent = self.sendable();
        self.output.unsent.set(self.output.unsent.get() - sent);
        self.output.holds.borrow_mut().iter_mut().for_each(|(start, _)| *start -= sent);
    }
}
