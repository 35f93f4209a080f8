//! A record of where each piece of output came from, for text that is not HTML.
//!
//! SQL and mail must tell what an author wrote from what was inserted, through sub-templates and
//! captured text too. The record is kept beside the output and not in it, so no data can forge a
//! piece. The output itself is written, and escaped, as ever.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::{Charge, Rt};
use crate::compile::{Insertion, Program};
use crate::error::{Flow, Place, Result};
use crate::escape::{self, Escaper};
use crate::format;
use crate::value::{Dict, Object, Str, TextBuf, Value};

/// What the output has in place of a value that is only on the tape. It is not a character, so
/// SQL in which it turns up was made from text that has lost its values.
pub const STAND_IN: &str = "\u{ffff}";

/// In `Piece::how`: the tag says `raw`.
pub const RAW: u32 = 1;
/// In `Piece::how`: the tag says `sql_quote`.
pub const SQL_QUOTED: u32 = 2;

/// The first four are numbered as in npm/sql/assemble.ts.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A template's own text, as it is in the output.
    Literal,
    /// An author's text that has since been inserted as a value.
    Authored,
    /// A value, before it was escaped: a string or bytes.
    Inserted,
    /// The value of an SQL parameter.
    Bound,
    /// A whole MIME entity, with its headers.
    Entity,
    /// What the output got for any of the four above, or the error of escaping it.
    Written,
}

#[derive(Clone)]
pub struct Piece {
    pub origin: Origin,
    pub value: Value,
    /// For a literal, the depth of template calls; for an insertion, `RAW` and `SQL_QUOTED`.
    pub how: u32,
    pub place: Option<Place>,
}

impl Piece {
    pub fn new(origin: Origin, value: Value) -> Self {
        Self { origin, value, how: 0, place: None }
    }

    /// The value if it is a string, and otherwise nothing.
    pub fn text(&self) -> &str {
        if let Value::Str(text) = &self.value { text } else { "" }
    }
}

/// Text that is yet to be inserted, with its pieces.
pub struct Fragment {
    pub text: Str,
    pub pieces: Vec<Piece>,
    _charge: Charge,
}

impl Object for Fragment {
    fn type_name(&self) -> &'static str {
        "str"
    }

    fn attr(&self, _: &Rt, _: &Value, _: &Str) -> Result<Option<Value>> {
        Ok(None)
    }
}

#[derive(Default)]
pub struct Tape {
    running: Cell<bool>,
    /// Whether SQL values become parameters.
    pub binding: Cell<bool>,
    /// Whether the output is a message that will be sent.
    pub sending: Cell<bool>,
    /// Whether the writes belong to an insertion that is recorded as a whole.
    inserting: Cell<bool>,
    pieces: RefCell<Vec<Piece>>,
    /// The number of pieces at the start of each hold since the tape started.
    holds: RefCell<Vec<usize>>,
    /// The fragment of each captured text, by the address of that text, which it keeps alive.
    captured: RefCell<Option<Rc<Dict>>>,
    charge: RefCell<Option<Charge>>,
}

impl Tape {
    #[inline]
    pub fn is_running(&self) -> bool {
        cfg!(any(feature = "sql", feature = "mail")) && self.running.get()
    }

    /// Records until the innermost hold ends, or for longer if the tape is running already.
    pub fn start(&self) {
        self.running.set(true);
    }

    /// Takes the pieces since the innermost hold began.
    pub fn take(&self) -> Vec<Piece> {
        let mut pieces = self.pieces.borrow_mut();
        let start = self.holds.borrow().last().map_or(0, |&start| start.min(pieces.len()));
        pieces.split_off(start)
    }

    pub(super) fn hold(&self) {
        self.holds.borrow_mut().push(self.pieces.borrow().len());
    }

    /// Ends a hold, and unless they are to be kept, takes its pieces.
    pub(super) fn release(&self, keep: bool) -> Vec<Piece> {
        let taken = if keep { Vec::new() } else { self.take() };
        if self.holds.borrow_mut().pop().is_none() {
            self.running.set(false);
            self.sending.set(false);
            self.pieces.take();
            self.captured.take();
            self.charge.take();
        }
        taken
    }
}

fn address(text: &Str) -> Value {
    Value::count(text.as_ptr().addr())
}

impl Rt {
    fn record(&self, piece: Piece) -> Result<()> {
        self.spend(2)?;
        let mut pieces = self.tape.pieces.borrow_mut();
        self.tape.charge.take();
        self.tape.charge.replace(Some(self.charge(pieces.len() * size_of::<Piece>())?));
        pieces.push(piece);
        Ok(())
    }

    #[cold]
    pub(super) fn record_literal(&self, text: &Str) -> Result<()> {
        let how = self.depth.get() as u32;
        self.record(Piece { how, ..Piece::new(Origin::Literal, Value::Str(text.clone())) })
    }

    #[cold]
    pub(super) fn record_write(&self, text: &str) -> Result<()> {
        let text = self.str(text)?;
        if !self.tape.inserting.get() {
            self.record(Piece::new(Origin::Inserted, text.clone()))?;
        }
        self.record(Piece::new(Origin::Written, text))
    }

    /// Lets `captured` be inserted later as the pieces that it was made of.
    #[cold]
    pub(super) fn record_capture(&self, captured: &Value, pieces: Vec<Piece>) -> Result<()> {
        if self.tape.is_running()
            && !pieces.is_empty()
            && let Some(text) = self.as_str(captured)?.filter(|text| !text.is_empty())
        {
            let known = self.tape.captured.take().map_or_else(|| Dict::new(self), Ok)?;
            self.tape.captured.replace(Some(known.clone()));
            known.insert(self, address(&text), self.fragment(text, pieces)?)?;
        }
        Ok(())
    }

    /// What a tag inserts: `text`, which on a running tape counts as `pieces`.
    pub fn fragment(&self, text: Str, pieces: Vec<Piece>) -> Result<Value> {
        if !self.tape.is_running() {
            return Ok(Value::Str(text));
        }
        let _charge = self.charge(pieces.len() * size_of::<Piece>())?;
        self.object(Box::new(Fragment { text, pieces, _charge }))
    }

    /// The fragment of a text that was captured while the tape ran, or else the value itself.
    pub fn recall(&self, value: &Value) -> Result<Value> {
        let known = self.tape.captured.borrow().clone();
        let found = match (known, self.as_str(value)?) {
            (Some(known), Some(text)) => known.get(self, &address(&text))?,
            _ => None,
        };
        Ok(found.unwrap_or_else(|| value.clone()))
    }

    /// Runs the `Emit` instruction at `pc` while the tape runs.
    #[cold]
    #[inline(never)]
    pub(super) fn record_insertion(
        &self,
        value: &Value,
        insertion: Insertion,
        escaper: Escaper,
        program: &Rc<Program>,
        pc: usize,
    ) -> Result<()> {
        let marked = program.insertions.binary_search_by_key(&pc, |(at, _)| *at as usize);
        let how = marked.map_or(0, |index| program.insertions[index].1);
        let place = Some(Place { program: program.clone(), at: program.positions[pc] });
        let value = self.recall(value)?;
        let fragment = value.downcast::<Fragment>();
        let printed = match (&value, fragment) {
            (_, Some(fragment)) => Value::Str(fragment.text.clone()),
            (Value::Bytes(_), _) => Value::word(STAND_IN),
            _ => self.local(&value)?,
        };
        let alone = [match &value {
            Value::Undefined => Piece::new(Origin::Authored, Value::word("")),
            Value::Bytes(_) => Piece::new(Origin::Inserted, value.clone()),
            _ => self.inserted(&printed, insertion, how)?,
        }];

        // Text that turns out not to be HTML has no use for an escaper's refusal.
        self.tape.inserting.set(true);
        let emitted = super::execute::emit(self, &printed, insertion, escaper);
        self.tape.inserting.set(false);
        if let Err(error) = emitted {
            if error.flow != Flow::Exception {
                return Err(error);
            }
            error.trace.replace(place.iter().cloned().collect());
            self.record(Piece::new(Origin::Written, Value::Error(error)))?;
            self.write_literal(&Str::new(STAND_IN))?;
            self.tape.pieces.borrow_mut().pop();
        }

        let whole = fragment.filter(|_| insertion != Insertion::Quoted);
        for piece in whole.map_or(&alone[..], |fragment| &fragment.pieces) {
            let mut piece = piece.clone();
            match (piece.origin, &piece.value) {
                (Origin::Written, Value::Str(_)) => continue,
                (Origin::Literal, _) => piece.origin = Origin::Authored,
                _ => piece.place = piece.place.or_else(|| place.clone()),
            }
            self.record(piece)?;
        }
        Ok(())
    }

    fn inserted(&self, value: &Value, insertion: Insertion, how: u32) -> Result<Piece> {
        let mut text = format::to_str(self, &escape::printable(value))?;
        // Only an attribute such as `null="..."` gives markup that is a constant.
        let is_authored = text.is_markup() && text.is_constant();
        if insertion == Insertion::Quoted {
            let mut quoted = TextBuf::new(self);
            escape::push_html(&mut quoted, &text, false)?;
            text = self.new_str(quoted.into_string(), false)?;
        }
        // These print as words, which SQL would take for the names of columns.
        let is_word = value.is_none() || matches!(value, Value::Float(x) if !x.is_finite());
        let value = match is_word && how == 0 && self.tape.binding.get() {
            true => value.clone(),
            false => Value::Str(text),
        };
        let origin = if is_authored { Origin::Authored } else { Origin::Inserted };
        Ok(Piece { how, ..Piece::new(origin, value) })
    }
}
