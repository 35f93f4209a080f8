//! The `Host` of one render in JavaScript.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{OnceCell, RefCell};

use dtml::error::Result;
use dtml::format;
use dtml::host::{Access, Cue, Host, Inserted, Played};
use dtml::value::{Args, Foreign, Kind, List, Slots, Str, Value};
use dtml::vm::Rt;
use dtml_datetime::Zones;

use crate::global::Global;
use crate::import::{INT, MISSING};
use crate::js::{self, Ask, LAST, Make};
use crate::output::Unwritten;

/// How many named templates a render keeps at hand.
const MOST_RESOLVED: usize = 32;

/// The indexes of the strings that JavaScript keeps for all templates.
static KEYS: Global<Rc<Slots>> = Global::new();

/// The key under which JavaScript keeps `text`. It crosses the boundary once.
#[inline]
pub fn key(text: &Str) -> i32 {
    text.key().get().map_or_else(|| intern(text), |slot| slot.index as i32)
}

#[cold]
fn intern(text: &Str) -> i32 {
    let index = text.key().get_or_init(|| KEYS.with(|slots| slots.take())).index as i32;
    js::intern(index, text.as_ptr() as i32, text.len() as i32);
    index
}

fn index(handle: &Foreign) -> i32 {
    handle.slot.index as i32
}

/// A record's slot, a bit that says whether it is ordinary, and one for `Access::Key`.
#[inline]
fn reference(record: &Foreign, access: Access) -> i32 {
    index(record) << 2 | (record.len as i32 & 1) << 1 | i32::from(access == Access::Key)
}

/// Charges for a string or an array that JavaScript may have made for this render.
fn made(rt: &Rt, value: Value) -> Result<Value> {
    if let Value::Foreign(foreign) = &value {
        foreign.charge(
            rt,
            foreign.len.saturating_mul(if foreign.kind == Kind::List { 8 } else { 1 }),
        )?;
    }
    Ok(value)
}

#[derive(Default)]
pub struct JsHost {
    pub slots: Rc<Slots>,
    pub unwritten: Unwritten,
    resolved: RefCell<Vec<(Str, Value)>>,
    time_zone: OnceCell<Str>,
    /// The template's own functions that JavaScript may call.
    pub lent: RefCell<Option<Rc<List>>>,
}

impl JsHost {
    #[inline(never)]
    pub fn ask(&self, rt: &Rt, question: Ask, subject: i32, operand: i32) -> Result<Option<Value>> {
        let slot = self.slots.take();
        let code = js::ask(question as i32, subject, operand, slot.index as i32);
        rt.spend(1)?;
        self.import(rt, code, slot)
    }

    pub fn value(&self, rt: &Rt, question: Ask, subject: i32, operand: i32) -> Result<Value> {
        Ok(self.ask(rt, question, subject, operand)?.unwrap_or_default())
    }

    fn count(&self, rt: &Rt, question: Ask, subject: &Foreign, operand: usize) -> Result<usize> {
        let answer = self.value(rt, question, index(subject), operand as i32)?;
        rt.spend(js::work() as usize)?;
        Ok(answer.as_int().unwrap_or(0) as usize)
    }

    /// Makes `function` callable from JavaScript until the render ends, and gives its number.
    pub fn lend(&self, rt: &Rt, function: &Value) -> Result<f64> {
        let lent = self.lent.take().map_or_else(|| List::new(rt, Vec::new()), Ok)?;
        self.lent.replace(Some(lent.clone()));
        lent.push(rt, function.clone())?;
        Ok(lent.len() as f64 - 1.0)
    }
}

impl Host for JsHost {
    fn get(&self, rt: &Rt, object: &Foreign, name: &Str, access: Access) -> Result<Option<Value>> {
        let slot = self.slots.take();
        let (name, into) = (key(name), slot.index as i32);
        let code = match object.kind {
            Kind::Map => js::entry(index(object), name, into),
            _ => js::member(reference(object, access), name, into),
        };
        self.import(rt, code, slot)
    }

    fn entry(&self, rt: &Rt, mapping: &Foreign, key: &Value) -> Result<Option<Value>> {
        self.export(rt, key, &mut 0)?;
        self.ask(rt, Ask::Entry, index(mapping), 0)
    }

    fn keys(&self, rt: &Rt, mapping: &Foreign) -> Result<Value> {
        let keys = self.value(rt, Ask::Keys, index(mapping), 0)?;
        rt.spend(js::work() as usize)?;
        made(rt, keys)
    }

    fn len(&self, rt: &Rt, collection: &Foreign) -> Result<usize> {
        self.count(rt, Ask::Len, collection, 0)
    }

    fn is_empty(&self, rt: &Rt, mapping: &Foreign) -> Result<bool> {
        Ok(self.count(rt, Ask::IsEmpty, mapping, 0)? != 0)
    }

    fn item(&self, rt: &Rt, sequence: &Foreign, at: usize) -> Result<Option<Value>> {
        rt.spend(if sequence.kind == Kind::Iterable { 4 } else { 2 })?;
        let slot = self.slots.take();
        self.import(rt, js::item(index(sequence), at as i32, slot.index as i32), slot)
    }

    fn has_item(&self, rt: &Rt, iterable: &Foreign, at: usize) -> Result<bool> {
        Ok(self.count(rt, Ask::HasItem, iterable, at)? != 0)
    }

    fn text(&self, _: &Rt, string: &Foreign) -> Result<String> {
        Ok(js::text(index(string), string.len))
    }

    fn display(&self, rt: &Rt, record: &Foreign) -> Result<Option<Value>> {
        self.ask(rt, Ask::Display, index(record), 0)
    }

    fn identity(&self, value: &Foreign) -> usize {
        (js::ask(Ask::Identity as i32, index(value), 0, LAST) >> 4) as usize
    }

    fn call(&self, rt: &Rt, function: &Foreign, args: &Args) -> Result<Value> {
        let size = &mut 0;
        for arg in args.iter() {
            self.export(rt, arg, size)?;
        }
        for (name, value) in &args.keywords {
            js::push_text(name);
            self.export(rt, value, size)?;
        }
        let named = !args.keywords.is_empty();
        if named {
            js::make(Make::Object, args.keywords.len() as f64);
        }
        let count = args.len() as i32 + i32::from(named);
        made(rt, self.value(rt, Ask::Call, index(function), count)?)
    }

    fn settled(&self, rt: &Rt) -> Result<Value> {
        made(rt, self.value(rt, Ask::Settled, 0, 0)?)
    }

    fn resolve(&self, rt: &Rt, name: &Str, load: bool) -> Result<Option<Value>> {
        if let Some((_, known)) = self.resolved.borrow().iter().find(|(key, _)| key == name) {
            return Ok(Some(known.clone()));
        }
        let found = self.ask(rt, Ask::Resolve, key(name), load.into())?;
        if let Some(template @ Value::Template(_)) = &found
            && self.resolved.borrow().len() < MOST_RESOLVED
        {
            self.resolved.borrow_mut().push((name.clone(), template.clone()));
        }
        Ok(found)
    }

    fn known_names(&self, rt: &Rt) -> Result<Value> {
        self.value(rt, Ask::KnownNames, 0, 0)
    }

    fn service(&self, rt: &Rt, name: &Str) -> Result<Option<Value>> {
        self.ask(rt, Ask::Service, key(name), 0)
    }

    fn write(&self, text: &str) {
        self.unwritten.add_text(text);
    }

    fn write_literal(&self, text: &Str) {
        self.unwritten.add_literal(text);
    }

    fn write_foreign(&self, rt: &Rt, string: &Foreign, quote: bool) -> Result<usize> {
        match js::write_slot(self.unwritten.before(), index(string), quote.into()) {
            code if code & 15 == INT => Ok((code >> 4) as usize),
            _ => self.ask(rt, Ask::Last, 0, 0).map(|_| 0),
        }
    }

    fn insert(
        &self,
        rt: &Rt,
        object: &Foreign,
        name: &Str,
        access: Access,
        quote: bool,
    ) -> Result<Inserted> {
        let (name, record) = (key(name), reference(object, access));
        let code = js::insert(self.unwritten.before(), record, name, quote.into());
        Ok(match code & 15 {
            INT => Inserted::Written((code >> 4) as usize),
            MISSING => Inserted::Missing,
            _ => Inserted::Value(self.value(rt, Ask::Last, 0, 0)?),
        })
    }

    fn play(&self, rt: &Rt, cue: &Cue) -> Result<Option<Played>> {
        self.play_run(rt, cue)
    }

    fn sorted(
        &self,
        rt: &Rt,
        list: &Foreign,
        name: &Str,
        access: Access,
        reverse: bool,
    ) -> Result<Option<Value>> {
        let operand = key(name) << 2 | i32::from(reverse) << 1 | i32::from(access == Access::Key);
        let sorted = self.ask(rt, Ask::Sorted, index(list), operand)?;
        if let Some(Value::Foreign(rows)) = &sorted {
            // JavaScript keeps the rows, their keys, their order and the result.
            rows.charge(rt, rows.len.saturating_mul(32))?;
        }
        Ok(sorted)
    }

    fn hold(&self) {
        js::hold(self.unwritten.before(), 0);
    }

    fn release(&self, keep: bool) {
        js::hold(self.unwritten.before(), if keep { 1 } else { 2 });
    }

    fn take_held(&self, rt: &Rt, markup: bool) -> Result<Value> {
        self.unwritten.flush();
        let slot = self.slots.take();
        let len = (js::ask(Ask::Held as i32, 0, 0, slot.index as i32) >> 4) as usize;
        let kind = if markup { Kind::Markup } else { Kind::Str };
        Foreign::value(rt, slot, kind, len, len)
    }

    fn now(&self, rt: &Rt) -> Result<f64> {
        dtml::ops::to_float(&self.value(rt, Ask::Now, 0, 0)?)
    }

    fn time_zone(&self, rt: &Rt) -> Result<Str> {
        if let Some(zone) = self.time_zone.get() {
            return Ok(zone.clone());
        }
        let zone = format::to_str(rt, &self.value(rt, Ask::TimeZone, 0, 0)?)?;
        Ok(self.time_zone.get_or_init(|| zone).clone())
    }

    fn zones(&self) -> &dyn Zones {
        self
    }

    fn seed(&self) -> u64 {
        js::ask(Ask::Seed as i32, 0, 0, LAST);
        js::number().to_bits()
    }
}

impl Zones for JsHost {
    fn offset(&self, zone: &str, utc_seconds: i64) -> Option<i32> {
        js::make(Make::Number, utc_seconds as f64);
        js::push_text(zone);
        let code = js::ask(Ask::ZoneOffset as i32, 0, 0, LAST);
        (code & 15 == INT).then_some(code >> 4)
    }
}
