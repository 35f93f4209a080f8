//! The core's values and errors into JavaScript, on its stack.

use dtml::error::Result;
use dtml::value::Value;
use dtml::vm::Rt;
use dtml::{Location, TemplateError, format};

use crate::host::JsHost;
use crate::js::{self, Make};

const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;
/// About what JavaScript needs for one more value.
const BYTES_PER_VALUE: usize = 16;
/// And for one more array, object or set.
const BYTES_PER_CONTAINER: usize = 96;

impl JsHost {
    /// Pushes a copy of `value`. `size` counts the copy, in which nothing is shared.
    pub fn export(&self, rt: &Rt, value: &Value, size: &mut usize) -> Result<()> {
        let _nesting = rt.nest()?;
        *size += BYTES_PER_VALUE;
        rt.reserve(*size)?;
        match value {
            Value::Undefined | Value::None => js::make(Make::None, 0.0),
            Value::Bool(flag) => js::make(Make::Bool, u8::from(*flag).into()),
            Value::Int(n) if n.unsigned_abs() <= MAX_SAFE_INTEGER => {
                js::make(Make::Number, *n as f64)
            }
            Value::Float(x) => js::make(Make::Number, *x),
            Value::Date(date) => js::make(Make::Date, date.millis()),
            Value::Foreign(handle) => js::make(Make::Slot, handle.slot.index.into()),
            Value::Namespace => js::make(Make::Namespace, 0.0),
            Value::Bytes(bytes) => copy(rt, Make::Bytes, bytes, size)?,
            Value::Template(template) => self.export(rt, &template.origin, size)?,
            Value::Builtin(_) | Value::Function(_) => {
                js::make(Make::Callback, self.lend(rt, value)?)
            }
            Value::Error(error) => match &error.cause {
                Some(cause) => self.export(rt, cause, size)?,
                None => {
                    js::push_text(&error.kind);
                    copy(rt, Make::Text, error.message.as_bytes(), size)?;
                    js::make(Make::Error, 0.0);
                }
            },
            Value::Dict(dict) => {
                *size += BYTES_PER_CONTAINER;
                let pairs = dict.pairs(rt)?;
                for (key, item) in &pairs {
                    self.export(rt, key, size)?;
                    self.export(rt, item, size)?;
                }
                let named = pairs.iter().all(|(key, _)| key.is_str());
                js::make(if named { Make::Object } else { Make::Map }, pairs.len() as f64);
            }
            Value::List(_) | Value::Tuple(_) | Value::Range(_) => {
                self.array(rt, value, Make::Array, size)?
            }
            Value::Set(_) => self.array(rt, value, Make::Set, size)?,
            Value::Object(object) if object.sequence(rt, value)?.is_some() => {
                self.array(rt, value, Make::Array, size)?;
            }
            _ => {
                let is_int = matches!(value, Value::Int(_) | Value::Big(_));
                let kind = if is_int { Make::BigInt } else { Make::Text };
                copy(rt, kind, format::to_str(rt, value)?.as_bytes(), size)?;
            }
        }
        Ok(())
    }

    fn array(&self, rt: &Rt, value: &Value, kind: Make, size: &mut usize) -> Result<()> {
        *size += BYTES_PER_CONTAINER;
        let items = rt.items(value)?;
        for item in &items {
            self.export(rt, item, size)?;
        }
        js::make(kind, items.len() as f64);
        Ok(())
    }
}

fn copy(rt: &Rt, kind: Make, bytes: &[u8], size: &mut usize) -> Result<()> {
    *size += bytes.len();
    rt.reserve(*size)?;
    rt.scan(bytes.len())?;
    js::make_from(kind, bytes);
    Ok(())
}

/// Pushes `[text, line, column]`.
pub fn location(text: &str, place: &Location) {
    js::push_text(text);
    js::make(Make::Number, place.line as f64);
    js::make(Make::Number, place.column as f64);
    js::make(Make::Array, 3.0);
}

/// Pushes `[kind, message, frame, ...locations]`.
pub fn report(error: &TemplateError) {
    for text in [&error.kind, &error.message, &error.frame] {
        js::push_text(text);
    }
    error.trace.iter().for_each(|place| location(&place.template, place));
    js::make(Make::Array, (3 + error.trace.len()) as f64);
}
