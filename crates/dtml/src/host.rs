//! What the VM needs from the program that embeds it: data by handle, and a place for output.

use alloc::string::String;
use alloc::vec::Vec;

use dtml_datetime::Zones;

use crate::compile::Run;
use crate::error::Result;
use crate::value::{Args, Foreign, Str, Value};
use crate::vm::{Rt, Scope};

/// How a name reaches into an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// `object.name`: never a name that starts with `_`.
    Attribute,
    /// `object['name']`: such a name too, if it is the object's own data.
    Key,
}

/// How `Host::insert` ended.
pub enum Inserted {
    /// A string or an integer was written, of this many characters.
    Written(usize),
    Missing,
    /// The value needs more than the host can do alone.
    Value(Value),
}

/// What a host is asked to play of a run.
pub struct Cue<'a> {
    pub run: &'a Run,
    /// The first step.
    pub from: usize,
    /// The namespace, the innermost scope last. If that is a loop, the host may move it on.
    pub scopes: &'a [Scope],
    /// About how many characters to stop after.
    pub room: usize,
    /// How many templates may still be inserted inside each other.
    pub calls: usize,
    /// The steps that the render has left.
    pub steps: u64,
}

/// How far a host got with a run.
pub struct Played {
    /// The step whose literal it wrote last, in the innermost template that it has opened.
    pub step: usize,
    /// Whether that step has jumped out of the run. If not, its action is still to be done.
    pub jumped: bool,
    pub chars: usize,
    /// How many rows it moved on, and the last of them.
    pub rows: usize,
    pub item: Option<Value>,
    /// What it opened and is still in, the outermost first.
    pub opened: Vec<Opened>,
}

/// A scope or a template that a host opened at `step`, with that step's value. Past the last
/// step it is a keyword argument of the template before it, whose name is the `item`.
#[derive(Default)]
pub struct Opened {
    pub step: usize,
    pub value: Value,
    /// For a loop: where it ends and where it is now.
    pub end: usize,
    pub index: usize,
    pub item: Value,
}

/// One render's view of the outside.
///
/// A method that needs a value which has not arrived returns `Error::pending()`. The VM then stops,
/// and asks again once it is resumed. Only `call` is not repeated: `settled` gives its result.
pub trait Host {
    /// A named member of a record or a map.
    fn get(&self, rt: &Rt, object: &Foreign, name: &Str, access: Access) -> Result<Option<Value>>;

    /// The entry of a record or a map under any key.
    fn entry(&self, rt: &Rt, mapping: &Foreign, key: &Value) -> Result<Option<Value>>;

    /// A list of the keys of a record or a map.
    fn keys(&self, rt: &Rt, mapping: &Foreign) -> Result<Value>;

    /// The size of a record, a map or an iterable, which is read to its end.
    fn len(&self, rt: &Rt, collection: &Foreign) -> Result<usize>;

    /// Whether a record or a map is false.
    fn is_empty(&self, rt: &Rt, mapping: &Foreign) -> Result<bool>;

    /// An item of a list or an iterable.
    fn item(&self, rt: &Rt, sequence: &Foreign, index: usize) -> Result<Option<Value>>;

    /// Whether an iterable reaches `index`.
    fn has_item(&self, rt: &Rt, iterable: &Foreign, index: usize) -> Result<bool>;

    /// The characters of a string.
    fn text(&self, rt: &Rt, string: &Foreign) -> Result<String>;

    /// How a record prints, if it has a way of its own.
    fn display(&self, rt: &Rt, record: &Foreign) -> Result<Option<Value>>;

    /// A number that two handles share exactly when they are the same object.
    fn identity(&self, value: &Foreign) -> usize;

    fn call(&self, rt: &Rt, function: &Foreign, args: &Args) -> Result<Value>;

    /// The result of the call that was pending.
    fn settled(&self, rt: &Rt) -> Result<Value>;

    /// A global, a named template or script, or, if `load` is set, whatever the loader has.
    fn resolve(&self, rt: &Rt, name: &Str, load: bool) -> Result<Option<Value>>;

    /// A list of the names that `resolve` is known to have.
    fn known_names(&self, rt: &Rt) -> Result<Value>;

    /// What the host lends to tags, and hides from templates: `formats`, or a function to call.
    fn service(&self, rt: &Rt, name: &Str) -> Result<Option<Value>>;

    /// Appends to the output.
    fn write(&self, text: &str);

    /// Appends a template's literal text, which the host may keep a copy of.
    fn write_literal(&self, text: &Str) {
        self.write(text);
    }

    /// Appends a string, as by `html_quote` if `quote` is set, and gives the characters written.
    fn write_foreign(&self, rt: &Rt, string: &Foreign, quote: bool) -> Result<usize>;

    /// `get` and `write_foreign` in one.
    fn insert(
        &self,
        rt: &Rt,
        object: &Foreign,
        name: &Str,
        access: Access,
        _quote: bool,
    ) -> Result<Inserted> {
        Ok(self.get(rt, object, name, access)?.map_or(Inserted::Missing, Inserted::Value))
    }

    /// A shortcut: `write_literal` and `insert` for many steps, as long as the values are plain.
    /// The host charges for the steps.
    fn play(&self, _rt: &Rt, _cue: &Cue) -> Result<Option<Played>> {
        Ok(None)
    }

    /// A shortcut: a list of records in the order of one member, if those are all strings or all
    /// numbers.
    fn sorted(
        &self,
        _rt: &Rt,
        _list: &Foreign,
        _name: &Str,
        _access: Access,
        _reverse: bool,
    ) -> Result<Option<Value>> {
        Ok(None)
    }

    /// Starts to hold output back. Holds nest.
    fn hold(&self);

    /// Ends the innermost hold, and appends its text to the output if `keep` is set.
    fn release(&self, keep: bool);

    /// Ends the innermost hold and gives its text.
    fn take_held(&self, rt: &Rt, markup: bool) -> Result<Value>;

    /// Milliseconds since 1970.
    fn now(&self, rt: &Rt) -> Result<f64>;

    /// The name of the local time zone.
    fn time_zone(&self, rt: &Rt) -> Result<Str>;

    fn zones(&self) -> &dyn Zones;

    /// The `seed` option, or else something random.
    fn seed(&self) -> u64;
}
