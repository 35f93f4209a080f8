//! Writes a value through an escaper, within the render's budgets.

use super::entity::{quoted, reference_len};
use super::escaper::{Escaper, Kind};
use super::json;
use crate::error::{Error, Result};
use crate::format;
use crate::value::{Digits, TextBuf, Value};
use crate::vm::Rt;

/// The most that escaping makes of one byte: `"` in a `srcdoc` becomes `&amp;quot;`.
const WIDEST_ESCAPE: usize = 10;
/// Making a text and handing it to the host takes about this long.
const STEPS_PER_WRITE: usize = 3;

#[cfg_attr(tuned, optimize(speed))]
pub fn write(rt: &Rt, escaper: Escaper, value: &Value) -> Result<()> {
    if let (Value::Int(number), Some(_)) = (value, escaper.host_quoting()) {
        rt.spend(STEPS_PER_WRITE)?;
        return rt.write(Digits::of(*number).as_str());
    }
    if let (Value::Str(text), Some(quote)) = (value, escaper.host_quoting())
        && !(quote && needs_quoting(text))
    {
        rt.spend(STEPS_PER_WRITE)?;
        rt.scan(text.len())?;
        return rt.write(text);
    }
    write_escaped(rt, escaper, value)
}

#[inline(never)]
#[cfg_attr(tuned, optimize(speed))]
fn write_escaped(rt: &Rt, escaper: Escaper, value: &Value) -> Result<()> {
    let text = match escaper.kind {
        Kind::JsCode => json::text(rt, value)?,
        Kind::Refused => {
            return Err(Error::value_error(&["this value cannot be escaped in the HTML that an \
                earlier template left open; close its tags, quotes and scripts in that template"]));
        }
        _ => format::to_str(rt, &json::printable(value))?,
    };
    let markup = value.is_markup();
    rt.spend(STEPS_PER_WRITE)?;
    if escaper == Escaper::NONE || markup && escaper.passes_markup() {
        return rt.write(&text);
    }
    if escaper.host_quoting().is_some() && !needs_quoting(&text) {
        rt.scan(text.len())?;
        return rt.write(&text);
    }
    let special =
        text.bytes().filter(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric()).count();
    rt.spend(text.len() / 8 + special / 2)?;
    if escaper.host_quoting().is_some() {
        return quote_in_parts(&text, markup, &mut |part| rt.write(part));
    }
    rt.spend(STEPS_PER_WRITE * 3)?;
    rt.reserve(text.len().saturating_add(special.saturating_mul(WIDEST_ESCAPE)))?;
    let Some((escaped, trail)) = escaper.apply(&text, markup, rt.trail.get()) else {
        return Err(Error::value_error(&[
            "'",
            &text,
            "' is not a plain name for a tag or an attribute; write the name in the template, \
             write &lt; for a '<' that is text, or add raw if the value is trusted HTML",
        ]));
    };
    rt.write(&escaped)?;
    rt.trail.set(Some(trail));
    Ok(())
}

#[inline]
fn needs_quoting(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b'"' | b'&' | b'\'' | b'<' | b'>'))
}

/// Appends `text` as `html_quote` does. Markup keeps its references, so as to be escaped once.
pub fn push_html(out: &mut TextBuf, text: &str, markup: bool) -> Result<()> {
    quote_in_parts(text, markup, &mut |part| out.push_str(part))
}

/// Hands over quoted text a few kilobytes at a time, so that a budget can stop it.
#[inline(never)]
#[cfg_attr(tuned, optimize(speed))]
fn quote_in_parts(
    text: &str,
    markup: bool,
    sink: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let mut part = alloc::string::String::new();
    let mut start = 0;
    for (at, byte) in text.bytes().enumerate() {
        if let Some(reference) = quoted(char::from(byte))
            && !(markup && reference_len(&text.as_bytes()[at..]).is_some())
        {
            part.push_str(&text[start..at]);
            part.push_str(reference);
            start = at + 1;
            if part.len() > 4096 {
                sink(&part)?;
                part.clear();
            }
        }
    }
    if !part.is_empty() {
        sink(&part)?;
    }
    sink(&text[start..])
}
