//! Reads ISO 8601 dates: calendar, ordinal and week dates, in the basic and the extended form.

use chrono::{Datelike, NaiveDate, Weekday};

use crate::Civil;
use crate::zone::Zone;

/// The unread part of a text.
pub(crate) struct Scanner<'a>(pub &'a [u8]);

impl Scanner<'_> {
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.0.first() == Some(&byte);
        self.skip(found.into());
        found
    }

    pub fn skip(&mut self, count: usize) {
        self.0 = self.0.get(count..).unwrap_or_default();
    }

    pub fn digits_ahead(&self) -> usize {
        self.0.iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// Reads exactly `count` digits; a number too large for any field saturates.
    pub fn number(&mut self, count: usize) -> Option<i32> {
        let mut value = 0i32;
        for digit in self.0.get(..count)? {
            let digit = char::from(*digit).to_digit(10)?;
            value = value.saturating_mul(10).saturating_add(digit as i32);
        }
        self.skip(count);
        Some(value)
    }

    /// Reads the digits that follow a decimal point.
    pub fn fraction(&mut self) -> Option<f64> {
        let count = self.digits_ahead();
        let kept = count.min(9);
        let value = self.number(kept.max(1))?;
        self.skip(count - kept);
        Some(f64::from(value) / f64::from(10i32.pow(kept as u32)))
    }
}

/// iso = date (("T" | " ") time ("Z" | offset)?)?
///
/// Fields that are out of range are left for the caller to refuse.
pub(crate) fn read(text: &str) -> Option<(Civil, Option<Zone>)> {
    let mut scanner = Scanner(text.as_bytes());
    let mut civil = date(&mut scanner)?;
    if scanner.0.is_empty() {
        return Some((civil, None));
    }
    if !scanner.eat(b'T') && !scanner.eat(b' ') {
        return None;
    }
    time(&mut scanner, &mut civil)?;
    let zone = match text.get(text.len() - scanner.0.len()..)? {
        "" => None,
        "Z" => Zone::from_offset("+0"),
        offset => Some(Zone::from_offset(offset)?),
    };
    Some((civil, zone))
}

/// date = YYYY ("-"? (MM ("-"? DD)? | DDD | "W" ww ("-"? d)?))?
fn date(scanner: &mut Scanner) -> Option<Civil> {
    let year = scanner.number(4)?;
    let mut civil = Civil { year, month: 1, day: 1, ..Civil::default() };
    if scanner.0.is_empty() {
        return Some(civil);
    }
    scanner.eat(b'-');
    let day = if scanner.eat(b'W') {
        let week = scanner.number(2)? as u32;
        let named = scanner.eat(b'-') || scanner.digits_ahead() > 0;
        let weekday = if named { scanner.number(1)? } else { 1 };
        let weekday = Weekday::try_from((weekday - 1) as u8).ok();
        weekday.and_then(|weekday| NaiveDate::from_isoywd_opt(year, week, weekday))
    } else if scanner.digits_ahead() == 3 {
        NaiveDate::from_yo_opt(year, scanner.number(3)? as u32)
    } else {
        civil.month = scanner.number(2)?;
        if !scanner.0.is_empty() {
            scanner.eat(b'-');
            civil.day = scanner.number(2)?;
        }
        return Some(civil);
    };
    (civil.year, civil.month, civil.day) =
        day.map_or((year, 0, 0), |day| (day.year(), day.month() as i32, day.day() as i32));
    Some(civil)
}

/// time = hh (":"? mm (":"? ss)?)? (("." | ",") digit+)?
fn time(scanner: &mut Scanner, civil: &mut Civil) -> Option<()> {
    let mut fields = [scanner.number(2)?, 0, 0];
    let mut unit = 3600.0;
    for field in &mut fields[1..] {
        if !scanner.eat(b':') && scanner.digits_ahead() == 0 {
            break;
        }
        *field = scanner.number(2)?;
        unit /= 60.0;
    }
    let decimal = scanner.eat(b'.') || scanner.eat(b',');
    let extra = if decimal { scanner.fraction()? * unit } else { 0.0 };
    let extra_minutes = (extra / 60.0) as i32;
    civil.hour = fields[0];
    civil.minute = fields[1] + extra_minutes;
    civil.second = f64::from(fields[2] - extra_minutes * 60) + extra;
    Some(())
}
