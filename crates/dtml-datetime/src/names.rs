//! Names of months and weekdays, and lookups in lists of words.
//!
//! A list is one string with spaces between its words: an array of `&str` would spend eight bytes
//! of WebAssembly on each pointer and length.

/// Where Monday is in a language's list, after the twelve months.
pub(crate) const WEEKDAYS: usize = 12;

pub(crate) const ENGLISH: &str = "January February March April May June July August September \
    October November December Monday Tuesday Wednesday Thursday Friday Saturday Sunday";
pub(crate) const SPANISH: &str = "enero febrero marzo abril mayo junio julio agosto septiembre \
    octubre noviembre diciembre lunes martes miércoles jueves viernes sábado domingo";
pub(crate) const PORTUGUESE: &str = "janeiro fevereiro março abril maio junho julho agosto \
    setembro outubro novembro dezembro segunda terça quarta quinta sexta sábado domingo";
pub(crate) const GERMAN: &str = "Januar Februar März April Mai Juni Juli August September \
    Oktober November Dezember Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag";

/// The word at `index`, or nothing past the end.
pub(crate) fn word(list: &str, index: usize) -> &str {
    list.split_ascii_whitespace().nth(index).unwrap_or("")
}

/// Where a word is in a list, ignoring case.
pub(crate) fn position(list: &str, wanted: &str) -> Option<usize> {
    list.split_ascii_whitespace().position(|word| word.eq_ignore_ascii_case(wanted))
}

/// In a list such as `a b =1 c =2`, the value that follows `key`.
pub(crate) fn lookup<'a>(list: &'a str, key: &str) -> Option<&'a str> {
    let mut found = false;
    for word in list.split_ascii_whitespace() {
        match word.strip_prefix('=') {
            Some(value) if found => return Some(value),
            Some(_) => {}
            None => found |= word == key,
        }
    }
    None
}
