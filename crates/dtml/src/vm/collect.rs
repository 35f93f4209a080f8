//! The steps by which compiled expressions build collections and strings.

use crate::error::{Error, Result};
use crate::format;
use crate::syntax::python::Collect;
use crate::value::{Args, Dict, TextBuf, Value};
use crate::vm::Rt;

/// A new collection of the kind `id`. A list starts with the arguments.
pub fn start(rt: &Rt, args: &Args) -> Result<Value> {
    match args.id {
        id if id == Collect::Set as u32 => Dict::new(rt).map(Value::Set),
        id if id == Collect::Dict as u32 => Dict::new(rt).map(Value::Dict),
        _ => rt.list(args.to_vec()),
    }
}

/// Turns a list that nothing else refers to into a tuple.
pub fn freeze(_: &Rt, args: &Args) -> Result<Value> {
    Ok(match &args[0] {
        Value::List(items) => Value::Tuple(items.clone()),
        other => other.clone(),
    })
}

fn put(rt: &Rt, collection: &Value, item: Value, value: Value) -> Result<()> {
    match collection {
        Value::List(list) => list.push(rt, item),
        Value::Dict(dict) | Value::Set(dict) => dict.insert(rt, item, value),
        _ => Ok(()),
    }
}

/// `(collection, item)` or `(dict, key, value)`.
pub fn add(rt: &Rt, args: &Args) -> Result<Value> {
    put(rt, &args[0], args[1].clone(), args.get(2).cloned().unwrap_or_default())?;
    Ok(Value::None)
}

/// `(collection, iterable)` or `(dict, mapping)`.
pub fn spread(rt: &Rt, args: &Args) -> Result<Value> {
    if let Value::Dict(_) = args[0] {
        let kind = args[1].type_name();
        let refusal = || Error::type_error(&["'", kind, "' object is not a mapping"]);
        for (key, value) in rt.pairs(&args[1])?.ok_or_else(refusal)? {
            put(rt, &args[0], key, value)?;
        }
    } else {
        for item in rt.items(&args[1])? {
            put(rt, &args[0], item, Value::None)?;
        }
    }
    Ok(Value::None)
}

/// The pieces of an f-string, joined.
pub fn join(rt: &Rt, args: &Args) -> Result<Value> {
    let mut text = TextBuf::new(rt);
    for piece in args.iter() {
        text.push_str(&format::to_str(rt, piece)?)?;
    }
    text.finish()
}

/// `(value)` or `(value, spec)` in an f-string, after the conversion `id`.
pub fn field(rt: &Rt, args: &Args) -> Result<Value> {
    let spec = args.get(1).map(|spec| format::to_str(rt, spec)).transpose()?;
    format::field(rt, &args[0], args.id as u8, spec.as_deref().unwrap_or(""))
}

/// `(value, name)`: assigns to a variable of the namespace.
pub fn set_variable(rt: &Rt, args: &Args) -> Result<Value> {
    let variables = rt.variables().ok_or_else(|| Error::type_error(&["cannot assign here"]))?;
    variables.insert(rt, args[1].clone(), args[0].clone())?;
    Ok(Value::None)
}
