//! The methods of Zope's `DateTime` that take no argument and need no clock, by name.

use alloc::string::String;
use chrono::Datelike;

use crate::DateTime;
use crate::datetime::SECOND;
use crate::names::lookup;
use crate::strftime::push_number;

/// What an accessor returns, in Python's types.
#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    /// `None`.
    None,
    /// A `bool`.
    Bool(bool),
    /// An `int`.
    Int(i64),
    /// A `float`.
    Float(f64),
    /// A `str`.
    Text(String),
}

/// Accessors that are a `strftime` format, in which `~` stands for a space and `!` for the month
/// with a full stop.
const FORMATS: &str = "Date =%Y/%m/%d Time =%T TimeMinutes =%R ISO =%4Y-%m-%d~%T \
    AMPM =%I:%M:%S~%P AMPMMinutes =%I:%M~%P ampm =%P yy =%y mm =%m dd =%d timezone =%Z \
    Day DayOfWeek =%A aDay =%a pDay Day_ =%a. Month =%B aMonth Mon =%b \
    rfc822 =%a,~%d~%b~%Y~%T~%z \
    fCommon =%B~%-d,~%4Y~%-I:%M~%P fCommonZ =%B~%-d,~%4Y~%-I:%M~%P~%Z \
    aCommon =%b~%-d,~%4Y~%-I:%M~%P aCommonZ =%b~%-d,~%4Y~%-I:%M~%P~%Z \
    pMonth Mon_ =! pCommon =!~%-d,~%4Y~%-I:%M~%P pCommonZ =!~%-d,~%4Y~%-I:%M~%P~%Z";

/// Accessors that are the number of a `strftime` directive.
const NUMBERS: &str = "year =Y month =m day =d hour h_24 =H h_12 =I minute =M \
    dow =w dayOfYear =j week =V";

/// The Julian day of the day before chrono's first.
const JULIAN_DAY_ZERO: i64 = 1_721_425;

impl DateTime {
    /// The result of a method such as `year`, `aCommon` or `ISO8601`, if there is one of that name.
    pub fn field(&self, name: &str) -> Option<Field> {
        if let Some(letter) = lookup(NUMBERS, name) {
            return Some(Field::Int(self.number(*letter.as_bytes().first()?)));
        }
        if let Some(format) = lookup(FORMATS, name) {
            return Some(Field::Text(self.tabled(format)));
        }
        Some(match name {
            "second" if self.float_second || self.number(b'f') != 0 => {
                Field::Float(self.civil().second)
            }
            "second" => Field::Int(self.number(b'S')),
            "dow_1" => Field::Int(self.number(b'w') + 1),
            "JulianDay" => {
                Field::Int(i64::from(self.local().0.num_days_from_ce()) + JULIAN_DAY_ZERO)
            }
            "millis" => Field::Int(self.micros().div_euclid(1000)),
            "micros" => Field::Int(self.micros()),
            "timeTime" => Field::Float(self.seconds()),
            "tzoffset" => Field::Int(self.offset.into()),
            "isLeapYear" => Field::Bool(self.local().0.leap_year()),
            "timezoneNaive" => self.naive.map_or(Field::None, Field::Bool),
            "PreciseTime" => Field::Text(self.precise("%T.", "")),
            "PreciseAMPM" => Field::Text(self.precise("%I:%M:%S.", " %P")),
            "ISO8601" => Field::Text(self.iso8601()),
            "HTML4" => {
                let mut utc = self.clone();
                utc.offset = 0;
                Field::Text(utc.strftime("%4Y-%m-%dT%TZ"))
            }
            _ => return None,
        })
    }

    /// The date as Zope prints it: `2001/02/03 04:05:06 US/Eastern`.
    pub fn text(&self) -> String {
        let whole = self.micros() % SECOND == 0;
        self.strftime(if whole { "%4Y/%m/%d %T %Z" } else { "%4Y/%m/%d %T.%f %Z" })
    }

    fn tabled(&self, format: &str) -> String {
        let mut spelled = String::new();
        for byte in format.bytes() {
            match byte {
                b'~' => spelled.push(' '),
                // May, June and July are too short to abbreviate.
                b'!' if (5..=7).contains(&self.number(b'm')) => spelled.push_str("%B"),
                b'!' => spelled.push_str("%b."),
                _ => spelled.push(byte.into()),
            }
        }
        self.strftime(&spelled)
    }

    /// Milliseconds are rounded, but never up into the next second.
    fn precise(&self, before: &str, after: &str) -> String {
        let mut text = self.strftime(before);
        push_number(&mut text, ((self.number(b'f') + 499) / 1000).min(999), 3, '0');
        text.push_str(&self.strftime(after));
        text
    }

    fn iso8601(&self) -> String {
        if self.naive == Some(true) {
            return self.strftime("%4Y-%m-%dT%T");
        }
        let mut text = self.strftime("%4Y-%m-%dT%T%z");
        text.insert(text.len() - 2, ':');
        text
    }
}
