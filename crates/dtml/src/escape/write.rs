//! Writes a value through an escaper.

use super::Escaper;
use crate::error::{Error, Result};
use crate::format;
use crate::value::Value;
use crate::vm::Rt;

pub fn write(rt: &Rt, escaper: Escaper, value: &Value) -> Result<()> {
    let text = format::to_str(rt, value)?;
    let refusal = || Error::value_error(&["'", &text, "' cannot be a name in HTML"]);
    rt.write(&escaper.apply(&text, value.is_markup(), None).ok_or_else(refusal)?.0)
}
