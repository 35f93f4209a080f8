//! `strftime`, with the directives and flags of the GNU C library in its default locale.

use alloc::string::String;
use chrono::Datelike;

use crate::DateTime;
use crate::datetime::SECOND;
use crate::names::{ENGLISH, WEEKDAYS, word};

/// No format gives a result more than this many times its own length.
pub const MAX_GROWTH: usize = 32;

/// What a directive stands for.
enum Piece<'a> {
    /// A number, with its usual width and padding.
    Number(i64, usize, char),
    Text(&'a str),
    Format(&'static str),
}

impl DateTime {
    /// Formats the date in its own zone. An unknown directive is copied.
    pub fn strftime(&self, format: &str) -> String {
        let mut out = String::new();
        let mut rest = format;
        loop {
            let literal = rest.bytes().take_while(|byte| *byte != b'%').count();
            out.push_str(&rest[..literal]);
            let Some(directive) = rest.get(literal + 1..) else { return out };
            let used = self.push_directive(&mut out, directive.as_bytes()).unwrap_or_else(|| {
                out.push('%');
                0
            });
            rest = &directive[used..];
        }
    }

    /// directive = flag* digit{0,2} ("E" | "O")? letter; returns its length.
    fn push_directive(&self, out: &mut String, directive: &[u8]) -> Option<usize> {
        let (mut at, mut padding, mut case, mut width) = (0, None, 0, 0);
        loop {
            match *directive.get(at)? {
                flag @ (b'-' | b'_' | b'0') => padding = Some(flag),
                flag @ (b'^' | b'#') => case = flag,
                _ => break,
            }
            at += 1;
        }
        while let digit @ b'0'..=b'9' = *directive.get(at)?
            && width < 10
        {
            width = width * 10 + usize::from(digit - b'0');
            at += 1;
        }
        at += usize::from(matches!(directive[at], b'E' | b'O'));
        let letter = *directive.get(at)?;
        let mut text = match self.piece(letter)? {
            Piece::Number(number, usual_width, usual_fill) => {
                let (width, fill) = match padding {
                    Some(b'-') => (width, ' '),
                    Some(b'_') => (width.max(usual_width), ' '),
                    Some(_) => (width.max(usual_width), '0'),
                    None => (width.max(usual_width), usual_fill),
                };
                push_number(out, number, width, fill);
                return Some(at + 1);
            }
            Piece::Text(text) => text.into(),
            Piece::Format(format) => self.strftime(format),
        };
        match (case, letter) {
            (b'#', b'p' | b'Z') | (_, b'P') => text.make_ascii_lowercase(),
            (b'^', _) | (b'#', b'a' | b'A' | b'b' | b'B' | b'h') => text.make_ascii_uppercase(),
            _ => {}
        }
        for _ in text.len()..width {
            out.push(if padding == Some(b'0') { '0' } else { ' ' });
        }
        out.push_str(&text);
        if letter == b'z' {
            let minutes = i64::from(self.offset.abs() / 60);
            push_number(out, minutes / 60 * 100 + minutes % 60, 4, '0');
        }
        Some(at + 1)
    }

    /// The number that a numeric directive stands for.
    pub(crate) fn number(&self, letter: u8) -> i64 {
        match self.piece(letter) {
            Some(Piece::Number(number, ..)) => number,
            _ => 0,
        }
    }

    fn piece(&self, letter: u8) -> Option<Piece<'_>> {
        let (date, time) = self.local();
        let seconds = (time / SECOND) as i32;
        let hour = seconds / 3600;
        let weekday = date.weekday().num_days_from_monday() as i32;
        let weeks_since = |first_day: i32| (date.ordinal0() as i32 + 7 - first_day) / 7;
        let (number, width) = match letter {
            b'Y' => (date.year(), 1),
            b'C' => (date.year().div_euclid(100), 1),
            b'y' => (date.year().rem_euclid(100), 2),
            b'G' => (date.iso_week().year(), 1),
            b'g' => (date.iso_week().year().rem_euclid(100), 2),
            b'V' => (date.iso_week().week() as i32, 2),
            b'U' => (weeks_since((weekday + 1) % 7), 2),
            b'W' => (weeks_since(weekday), 2),
            b'm' => (date.month() as i32, 2),
            b'd' | b'e' => (date.day() as i32, 2),
            b'j' => (date.ordinal() as i32, 3),
            b'u' => (weekday + 1, 1),
            b'w' => ((weekday + 1) % 7, 1),
            b'H' | b'k' => (hour, 2),
            b'I' | b'l' => ((hour + 11) % 12 + 1, 2),
            b'M' => (seconds / 60 % 60, 2),
            b'S' => (seconds % 60, 2),
            b'f' => ((time % SECOND) as i32, 6),
            b's' => return Some(Piece::Number(self.micros().div_euclid(SECOND), 1, '0')),
            _ => {
                let month = word(ENGLISH, date.month0() as usize);
                let day = word(ENGLISH, WEEKDAYS + weekday as usize);
                return Some(Piece::Text(match letter {
                    b'A' => day,
                    b'a' => day.get(..3)?,
                    b'B' => month,
                    b'b' | b'h' => month.get(..3)?,
                    b'p' | b'P' if hour < 12 => "AM",
                    b'p' | b'P' => "PM",
                    b'Z' => self.zone(),
                    b'z' if self.offset < 0 => "-",
                    b'z' => "+",
                    b'n' => "\n",
                    b't' => "\t",
                    b'%' => "%",
                    _ => return shorthand(letter).map(Piece::Format),
                }));
            }
        };
        let fill = if matches!(letter, b'e' | b'k' | b'l') { ' ' } else { '0' };
        Some(Piece::Number(number.into(), width, fill))
    }
}

fn shorthand(letter: u8) -> Option<&'static str> {
    Some(match letter {
        b'c' => "%a %b %e %T %Y",
        b'D' | b'x' => "%m/%d/%y",
        b'F' => "%Y-%m-%d",
        b'T' | b'X' => "%H:%M:%S",
        b'R' => "%H:%M",
        b'r' => "%I:%M:%S %p",
        _ => return None,
    })
}

/// Appends a number, padded on the left to `width` digits.
pub(crate) fn push_number(out: &mut String, number: i64, width: usize, fill: char) {
    if number < 0 {
        out.push('-');
    }
    let magnitude = number.unsigned_abs();
    let (mut digits, mut place) = (1, 1);
    while magnitude / place >= 10 {
        digits += 1;
        place *= 10;
    }
    for _ in digits..width {
        out.push(fill);
    }
    while place > 0 {
        out.push(char::from(b'0' + (magnitude / place % 10) as u8));
        place /= 10;
    }
}
