//! Zope's `DateTime`: an instant, and the zone in which it is shown.
#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

extern crate alloc;

use alloc::{rc::Rc, string::String};

/// A source of time zone rules. UTC and fixed offsets never reach it.
pub trait Zones {
    /// Seconds east of UTC in an IANA zone at an instant, or `None` if there is no such zone.
    fn offset(&self, zone: &str, utc_seconds: i64) -> Option<i32>;
}

/// Why a date could not be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The name of the exception that Zope raises.
    pub kind: &'static str,
    /// What was wrong, with the offending input.
    pub message: String,
}

/// An instant, to the microsecond, and the zone in which it is shown.
#[derive(Clone, Debug)]
pub struct DateTime {
    micros: i64,
    zone: Rc<str>,
}

impl DateTime {
    /// The instant that JavaScript counts as `ms`, shown in `zone`.
    pub fn from_millis(ms: f64, zone: &str, zones: &dyn Zones) -> Result<DateTime, Error> {
        let fail = |message| Error { kind: "DateTimeError", message };
        if !(-8e15..8e15).contains(&ms) {
            return Err(fail("the date is out of range".into()));
        }
        if zone != "UTC" && zones.offset(zone, (ms / 1e3) as i64).is_none() {
            return Err(fail(["unknown time zone ", zone].concat()));
        }
        Ok(DateTime { micros: ms as i64 * 1000, zone: zone.into() })
    }

    /// Whole milliseconds since 1970, as JavaScript counts them.
    pub fn millis(&self) -> f64 {
        self.micros.div_euclid(1000) as f64
    }

    /// Microseconds since 1970.
    pub fn micros(&self) -> i64 {
        self.micros
    }

    /// The name of the zone.
    pub fn zone(&self) -> &str {
        &self.zone
    }
}
