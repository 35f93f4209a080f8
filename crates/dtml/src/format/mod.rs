//! Values as text.
#![allow(unused_variables, clippy::ptr_arg)]

use crate::error::{Error, Result};
use crate::value::{Str, Value};
use crate::vm::Rt;

/// `str(value)`; a string, markup too, is returned as it is.
pub fn to_str(rt: &Rt, value: &Value) -> Result<Str> {
    rt.as_str(value)?.ok_or_else(|| Error::new("NotImplementedError", &[]))
}

/// `{value!conversion:spec}`; the conversion is `b'r'`, `b's'`, `b'a'` or 0.
pub fn field(rt: &Rt, value: &Value, conversion: u8, spec: &str) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}
