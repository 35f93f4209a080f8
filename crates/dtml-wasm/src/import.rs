//! JavaScript values into the core's. A code holds a tag in its low four bits, and a number above.

use alloc::rc::Rc;

use dtml::error::{Details, Error, Flow, Result};
use dtml::host::Host;
use dtml::value::big::Big;
use dtml::value::{Foreign, Held, Kind, Slot, Template, Value};
use dtml::vm::Rt;
use dtml_datetime::DateTime;

use crate::host::JsHost;
use crate::js::{self, Ask};
use crate::programs;

pub const MISSING: i32 = 0;
const NONE: i32 = 1;
const BOOL: i32 = 2;
pub const INT: i32 = 3;
const WIDE_INT: i32 = 4;
const FLOAT: i32 = 5;
const STR: i32 = 6;
const MARKUP: i32 = 7;
const LIST: i32 = 8;
const OBJECT: i32 = 9;
const DATE: i32 = 10;
const BYTES: i32 = 11;
const BIG_INT: i32 = 12;
const TEMPLATE: i32 = 13;
const THROWN: i32 = 14;

/// What the number in the code of an `OBJECT` means. The next bit marks an ordinary record.
const OBJECTS: [Kind; 4] = [Kind::Record, Kind::Map, Kind::Iterable, Kind::Function];

impl JsHost {
    /// The value that JavaScript has just described by `code`, and put in `slot` if need be.
    #[inline]
    pub fn import(&self, rt: &Rt, code: i32, slot: Slot) -> Result<Option<Value>> {
        let number = code >> 4;
        let (kind, len) = match code & 15 {
            MISSING => return Ok(None),
            NONE => return Ok(Some(Value::None)),
            BOOL => return Ok(Some(Value::Bool(number != 0))),
            INT => return Ok(Some(Value::Int(number.into()))),
            STR => (Kind::Str, number),
            MARKUP => (Kind::Markup, number),
            LIST => (Kind::List, number),
            OBJECT => (OBJECTS[number as usize & 3], number >> 2),
            tag => return self.import_rare(rt, tag, number, slot).map(Some),
        };
        Foreign::value(rt, slot, kind, len as usize, 0).map(Some)
    }

    #[inline(never)]
    #[cfg_attr(tuned, optimize(size))]
    fn import_rare(&self, rt: &Rt, tag: i32, number: i32, slot: Slot) -> Result<Value> {
        let index = slot.index as i32;
        match tag {
            WIDE_INT => Ok(Value::Int(js::number() as i64)),
            FLOAT => Ok(Value::Float(js::number())),
            DATE => {
                let millis = js::number();
                let date = DateTime::from_millis(millis, &self.time_zone(rt)?, self);
                rt.date(date.map_err(|error| Error::new(error.kind, &[&error.message]))?)
            }
            BYTES => {
                rt.reserve(number as usize)?;
                rt.bytes(js::bytes(index, number as usize))
            }
            BIG_INT => big_int(rt, index, number as usize),
            TEMPLATE => {
                let part = |which: i32| match number & (1 << which) {
                    0 => Ok(Value::None),
                    _ => self.value(rt, Ask::Part, index, which),
                };
                let mut template = Template::of(programs::get(number >> 3)?);
                (template.defaults, template.client) = (part(0)?, part(1)?);
                template.origin = Foreign::value(rt, slot, Kind::Record, 0, 0)?;
                template.is_object = number & 4 != 0;
                Ok(Value::Template(Rc::new(template)))
            }
            THROWN => {
                // Making an error in JavaScript, with its stack trace, is slow.
                rt.spend(400)?;
                let part =
                    |which| dtml::format::to_str(rt, &self.value(rt, Ask::Part, index, which)?);
                let flow = if number == 0 { Flow::Exception } else { Flow::Fatal };
                let mut details = Details::new(flow, part(2)?, part(3)?);
                details.cause = Some(Foreign::value(rt, slot, Kind::Record, 0, 0)?);
                Err(details.into())
            }
            _ => Err(Error::pending()),
        }
    }
}

/// Reads a sign and hexadecimal digits.
#[cfg_attr(tuned, optimize(size))]
fn big_int(rt: &Rt, slot: i32, len: usize) -> Result<Value> {
    rt.reserve(len)?;
    rt.spend(len)?;
    let text = js::text(slot, len);
    let big = Big::parse(text.trim_start_matches('-'), 16)
        .ok_or_else(|| Error::new("OverflowError", &["this bigint is too large"]))?
        .with_sign(text.starts_with('-'));
    match big.to_i64() {
        Some(n) => Ok(Value::Int(n)),
        None => Held::new(rt, big, len / 2).map(Value::Big),
    }
}
