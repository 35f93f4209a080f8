//! Python's operators.
#![allow(unused_variables, clippy::ptr_arg)]

use crate::error::{Error, Result};
use crate::syntax::python::{BinOp, CmpOp, UnaryOp};
use crate::value::{Args, Value};
use crate::vm::Rt;
use alloc::vec::Vec;

/// Any but `not`.
pub fn unary(rt: &Rt, op: UnaryOp, a: &Value) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `a op b`.
pub fn binary(rt: &Rt, op: BinOp, a: &Value, b: &Value) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `a op b`, with `in` (also `'x' in _`) and `is`.
pub fn compare(rt: &Rt, op: CmpOp, a: &Value, b: &Value) -> Result<bool> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `a == b`.
pub fn equal(rt: &Rt, a: &Value, b: &Value) -> Result<bool> {
    Err(Error::new("NotImplementedError", &[]))
}

/// Equal values have equal hashes.
pub fn hash(rt: &Rt, a: &Value) -> Result<i64> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `a[key]`.
pub fn get_item(rt: &Rt, a: &Value, key: &Value) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `(object, start, stop, step)`.
pub fn slice(rt: &Rt, args: &Args) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `(value, object, key)`.
pub fn set_item(rt: &Rt, args: &Args) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `(value, object, name)`.
pub fn set_attr(rt: &Rt, args: &Args) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// `(value, object, start, stop, step)`.
pub fn set_slice(rt: &Rt, args: &Args) -> Result<Value> {
    Err(Error::new("NotImplementedError", &[]))
}

/// The values in ascending order.
pub fn sorted(rt: &Rt, values: Vec<Value>) -> Result<Vec<Value>> {
    Err(Error::new("NotImplementedError", &[]))
}

/// A number as a float.
pub fn to_float(a: &Value) -> Result<f64> {
    Err(Error::new("NotImplementedError", &[]))
}

/// The square root.
pub fn sqrt(x: f64) -> f64 {
    x
}
