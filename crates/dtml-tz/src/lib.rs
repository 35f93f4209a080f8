//! chrono-tz's zone rules as a WebAssembly module of their own, so that only those who ask for
//! `dtml/tz` load them.
//!
//! The interface is three functions on numbers, which need no glue code and no imports: the caller
//! spells the name of a zone, and then asks for its offsets.

use std::cell::RefCell;

use dtml_datetime::{ChronoTz, Zones};

thread_local! {
    static NAME: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Starts the name of another zone.
#[unsafe(no_mangle)]
pub extern "C" fn clear_name() {
    NAME.with_borrow_mut(String::clear);
}

/// Appends a UTF-16 code unit to the name.
#[unsafe(no_mangle)]
pub extern "C" fn extend_name(unit: u32) {
    NAME.with_borrow_mut(|name| name.push(char::from_u32(unit).unwrap_or('?')));
}

/// Seconds east of UTC in the named zone at an instant, or NaN if there is no such zone.
#[unsafe(no_mangle)]
pub extern "C" fn zone_offset(utc_seconds: f64) -> f64 {
    NAME.with_borrow(|name| ChronoTz.offset(name, utc_seconds as i64)).map_or(f64::NAN, f64::from)
}
