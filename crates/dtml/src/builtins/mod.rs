//! The functions of `_`, and the methods of values.

pub mod bytes;
mod call;
mod callbacks;
mod classes;
mod codecs;
pub mod date;
mod dict;
mod functions;
mod list;
mod math;
mod namespace;
pub mod numbers;
mod random;
mod set;
mod sort;
pub mod split;
mod string;
mod text;

pub use call::name_of;
pub use classes::{class_name, exception, new_error};
pub use functions::public;
pub use namespace::{assign, namespace};
pub use sort::sort_by_keys;

use alloc::boxed::Box;

use crate::error::{Result, base_class};
use crate::ops;
use crate::value::{Kind, Object, Run, Str, Value};
use crate::vm::Rt;
use call::{Table, is_among};

/// The functions that an expression can name with or without `_.`.
const GLOBALS: [(&Table, Run); 4] = [
    (&functions::TABLE, Run::Native(functions::run)),
    (&classes::TABLE, Run::Native(classes::run)),
    (&numbers::TABLE, Run::Native(numbers::run)),
    (&callbacks::TABLE, Run::Task(callbacks::start)),
];

/// Finds a member of a module.
type Members = fn(&Rt, &str) -> Result<Option<Value>>;

struct Module(Members);

impl Object for Module {
    fn type_name(&self) -> &'static str {
        "module"
    }

    fn attr(&self, rt: &Rt, _: &Value, name: &Str) -> Result<Option<Value>> {
        self.0(rt, name)
    }
}

fn module(name: &str) -> Option<Members> {
    match name {
        "math" => Some(math::member),
        "string" => Some(string::member),
        "random" | "whrandom" => Some(random::member),
        _ => None,
    }
}

fn is_exception_class(name: &str) -> bool {
    name.as_bytes().first().is_some_and(u8::is_ascii_uppercase)
        && (name == "BaseException" || base_class(name).is_some())
}

/// Whether `global` has the name.
pub fn is_global(name: &str) -> bool {
    GLOBALS.iter().any(|(table, _)| table.find(name).is_some())
        || module(name).is_some()
        || is_exception_class(name)
}

/// What a bare name in an expression means when the namespace lacks it.
pub fn global(rt: &Rt, name: &Str) -> Result<Option<Value>> {
    rt.spend(2)?;
    for (table, run) in &GLOBALS {
        if let Some(function) = table.bind(rt, name, *run, &Value::None)? {
            return Ok(Some(function));
        }
    }
    if let Some(members) = module(name) {
        return rt.object(Box::new(Module(members))).map(Some);
    }
    rt.spend(32)?;
    Ok(is_exception_class(name).then(|| Value::Class(name.clone())))
}

/// A method or attribute of a value, `_` included.
pub fn attribute(rt: &Rt, value: &Value, name: &Str) -> Result<Option<Value>> {
    rt.spend(1)?;
    match value {
        Value::Namespace if **name == *"sequence" => {
            rt.object(Box::new(Module(sort::member))).map(Some)
        }
        Value::Namespace if is_among("None True False", name) => {
            Ok(Some(if **name == *"None" { Value::None } else { Value::Bool(**name == *"True") }))
        }
        Value::Namespace => match namespace::function(rt, name)? {
            None => global(rt, name),
            found => Ok(found),
        },
        Value::Object(_) => namespace::method(rt, value, name),
        Value::Date(date) => date::attribute(rt, value, date, name),
        Value::Error(error) if **name == *"args" => {
            rt.tuple(crate::format::arguments(error)).map(Some)
        }
        Value::Bytes(_) => bytes::method(rt, value, name),
        Value::Set(_) => set::method(rt, value, name),
        Value::Bool(_) | Value::Int(_) | Value::Big(_) | Value::Float(_) => {
            numbers::method(rt, value, name)
        }
        Value::Builtin(_) => match class_name(value) {
            Some("str") => text::method(rt, &Value::Undefined, name),
            Some("bytes") if is_among("fromhex maketrans", name) => {
                bytes::method(rt, &Value::None, name)
            }
            Some("dict") if **name == *"fromkeys" => dict::method(rt, &Value::None, name),
            _ => Ok(None),
        },
        _ if value.is_str() => text::method(rt, value, name),
        _ if ops::is_mapping(value) => dict::method(rt, value, name),
        Value::Tuple(_) => list::method(rt, value, name),
        _ if ops::is_list(value) || value.foreign_kind() == Some(Kind::Iterable) => {
            list::method(rt, value, name)
        }
        _ => Ok(None),
    }
}
