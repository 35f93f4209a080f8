//! The functions of `_`, and the methods of values.
#![allow(unused_variables, clippy::ptr_arg)]

use crate::error::{Error, Result};
use crate::value::{Args, Str, Value};
use crate::vm::Rt;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// Whether `global` has the name.
pub fn is_global(name: &str) -> bool {
    false
}

/// What a bare name in an expression means when the namespace lacks it.
pub fn global(rt: &Rt, name: &Str) -> Result<Option<Value>> {
    Ok(None)
}

/// A method or attribute of any value but an `Object`, `_` included.
pub fn attribute(rt: &Rt, value: &Value, name: &Str) -> Result<Option<Value>> {
    Ok(None)
}

/// `Class(*args)`: a `Value::Error`.
pub fn exception(rt: &Rt, class: &Str, args: &Args) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `_(x=1)` and `_.namespace(x=1)`.
pub fn namespace(rt: &Rt, args: &Args) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// Sorts as `<dtml-in sort=keys>` does, as in `a,b/nocase/desc`.
pub async fn sort_by_keys(
    rt: &Rc<Rt>,
    items: Vec<Value>,
    keys: &str,
    mapping: bool,
) -> Result<Vec<Value>> {
    Err(Error::new("NotImplementedError", &[]))
}
