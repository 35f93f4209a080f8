//! What JavaScript provides. Every function works on the render that is running.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use wasm_bindgen::prelude::*;

/// The slot that stands for the last value read, when no slot was given for it.
pub const LAST: i32 = -1;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    // These put a value in slot `into` if it needs a handle, and return its code.
    pub fn member(record: i32, name: i32, into: i32) -> i32;
    pub fn entry(mapping: i32, name: i32, into: i32) -> i32;
    pub fn item(sequence: i32, index: i32, into: i32) -> i32;
    pub fn ask(question: i32, subject: i32, operand: i32, into: i32) -> i32;
    /// Writes the literal `before`, then the member if it is plain: the code of an int then holds
    /// the characters written. Any other value is left in `LAST`.
    pub fn insert(before: i32, record: i32, name: i32, quote: i32) -> i32;
    /// Keeps a run, which `runs::define` has laid out as numbers.
    pub fn define(run: i32, address: i32, len: i32);
    /// Writes the literal `before`, plays a `Cue`, and gives the number of characters played.
    pub fn play(before: i32, run: i32, from: i32, room: i32, address: i32) -> i32;

    /// The number of the value that was read last.
    pub fn number() -> f64;
    /// How many keys and items JavaScript has gone through since this was last asked.
    pub fn work() -> f64;
    /// Copies a string as UTF-8, or bytes, if they fit. Returns their size either way.
    pub fn copy(slot: i32, address: i32, capacity: i32) -> i32;
    /// Keeps a string under `key`, for use as a name or a literal.
    pub fn intern(key: i32, address: i32, len: i32);

    pub fn write(before: i32, address: i32, len: i32);
    pub fn write_slot(before: i32, slot: i32, quote: i32) -> i32;
    pub fn hold(before: i32, action: i32);

    /// Pushes a value on JavaScript's stack, or builds one from those on top.
    pub fn push(kind: i32, number: f64);
    pub fn push_memory(kind: i32, address: i32, len: i32);
}

/// What `ask` can be asked.
#[derive(Clone, Copy)]
pub enum Ask {
    /// The value in `LAST`.
    Last,
    /// The value on top of JavaScript's stack.
    Pop,
    /// The subject's entry under the key on the stack.
    Entry,
    Keys,
    Len,
    IsEmpty,
    HasItem,
    Display,
    Identity,
    /// Calls the subject with `operand` values from the stack.
    Call,
    Settled,
    /// The subject is the key of a name; the operand says whether the loader is asked.
    Resolve,
    KnownNames,
    Service,
    /// The output of the innermost hold, which ends.
    Held,
    Now,
    TimeZone,
    /// The offset of the zone on the stack, at the second below it.
    ZoneOffset,
    Seed,
    /// Of a template its defaults (0) or client (1); of what was thrown its kind (2) or message (3).
    Part,
    /// The subject's rows in order; the operand holds a name's key, `reverse` and `Access::Key`.
    Sorted,
}

/// What `push` and `push_memory` make.
#[derive(Clone, Copy)]
pub enum Make {
    None,
    Bool,
    Number,
    Date,
    Slot,
    Namespace,
    /// A function that calls back with this number.
    Callback,
    /// These take `number` values, or as many keys and values, from the stack.
    Array,
    Set,
    Object,
    Map,
    /// From a kind and a message on the stack.
    Error,
    Text,
    Bytes,
    /// From decimal digits.
    BigInt,
}

pub fn make(kind: Make, number: f64) {
    push(kind as i32, number);
}

pub fn make_from(kind: Make, bytes: &[u8]) {
    push_memory(kind as i32, bytes.as_ptr() as i32, bytes.len() as i32);
}

pub fn push_text(text: &str) {
    make_from(Make::Text, text.as_bytes());
}

/// The bytes in `slot`, which are thought to number `guess`.
pub fn bytes(slot: i32, guess: usize) -> Vec<u8> {
    let mut bytes = vec![0; guess];
    loop {
        let size = copy(slot, bytes.as_mut_ptr() as i32, bytes.len() as i32) as usize;
        if size <= bytes.len() {
            bytes.truncate(size);
            return bytes;
        }
        drop(bytes);
        bytes = vec![0; size];
    }
}

pub fn text(slot: i32, guess: usize) -> String {
    String::from_utf8(bytes(slot, guess)).unwrap_or_default()
}

/// The string on top of JavaScript's stack.
pub fn pop_text() -> String {
    let code = ask(Ask::Pop as i32, 0, 0, LAST);
    text(LAST, (code >> 4) as usize)
}
