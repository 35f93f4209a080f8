//! Tables of signatures, and the binding of a call's arguments to one.
//!
//! A signature is a name and its parameters, separated by spaces. `_` is a parameter without a name,
//! and a final `?` makes one optional. `*` takes any further arguments and `**` any keywords. The
//! parameters after `*` or `|` can only be given by keyword.

use alloc::rc::Rc;

use crate::error::{Error, Result};
use crate::ops::{self, search};
use crate::value::{Args, Dict, Run, Str, Value};
use crate::vm::Rt;

/// Declares an enum with a variant for each signature, and its `TABLE`. One function then serves a
/// whole family with a `match`, which is much smaller than a function and a pointer for each.
macro_rules! signatures {
    (enum $name:ident { $($variant:ident = $signature:literal,)* }) => {
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        enum $name {
            $($variant,)*
        }

        impl $name {
            const TABLE: $crate::builtins::call::Table = $crate::builtins::call::Table {
                text: concat!($($signature),*),
                lengths: &[$($signature.len() as u8),*],
            };

            fn of(id: u32) -> Self {
                const ALL: &[$name] = &[$($name::$variant),*];
                ALL[id as usize % ALL.len()]
            }
        }
    };
}
pub(super) use signatures;

/// Signatures, end to end.
pub struct Table {
    pub text: &'static str,
    pub lengths: &'static [u8],
}

impl Table {
    /// The number and the signature of `name`.
    #[inline(never)]
    pub fn find(&self, name: &str) -> Option<(u32, &'static str)> {
        let mut start = 0;
        for (id, &length) in self.lengths.iter().enumerate() {
            let end = start + usize::from(length);
            if self.text.as_bytes().get(start) == name.as_bytes().first() {
                let signature = search::part(self.text, start, end);
                if name_of(signature) == name {
                    return Some((id as u32, signature));
                }
            }
            start = end;
        }
        None
    }

    /// The builtin called `name`, as a method of `this`. If that is `Undefined`, the first argument
    /// of each call takes its place.
    #[inline(never)]
    pub fn bind(&self, rt: &Rt, name: &str, run: Run, this: &Value) -> Result<Option<Value>> {
        let Some((id, signature)) = self.find(name) else { return Ok(None) };
        rt.builtin(signature, id, run, this.clone()).map(Some)
    }
}

/// The first word of a signature.
#[inline(never)]
pub fn name_of(signature: &str) -> &str {
    search::part(signature, 0, signature.bytes().take_while(|&byte| byte != b' ').count())
}

/// Whether `name` is among the space-separated `words`.
#[inline(never)]
pub fn is_among(mut words: &str, name: &str) -> bool {
    while !words.is_empty() && name_of(words) != name {
        words = search::part(words, name_of(words).len() + 1, words.len());
    }
    !words.is_empty()
}

/// Arguments in the order of their parameters. One that was not given is `Undefined`.
pub struct Call<'a> {
    pub rt: &'a Rt,
    pub this: &'a Value,
    /// What `*` took.
    pub rest: &'a [Value],
    slots: [&'a Value; 4],
}

impl core::ops::Index<usize> for Call<'_> {
    type Output = Value;

    fn index(&self, parameter: usize) -> &Value {
        self.slots[parameter]
    }
}

impl<'a> Call<'a> {
    /// Checks `args` against the signature that is their `name`.
    pub fn new(rt: &'a Rt, args: &'a Args) -> Result<Self> {
        let name = name_of(args.name);
        let mut call = Call { rt, this: &args.this, rest: &[], slots: [&Value::Undefined; 4] };
        let mut positional = &args.positional[..];
        if let (Value::Undefined, [first, others @ ..]) = (call.this, positional) {
            (call.this, positional) = (first, others);
        }
        let (mut at, mut filled) = (name.len() + 1, 0);
        let (mut by_position, mut keywords_left) = (true, args.keywords.len());
        while at < args.name.len() {
            let word = name_of(search::part(args.name, at, args.name.len()));
            at += word.len() + 1;
            match word.as_bytes() {
                b"*" => call.rest = core::mem::take(&mut positional),
                b"|" => by_position = false,
                b"**" => keywords_left = 0,
                bytes => {
                    let optional = bytes.last() == Some(&b'?');
                    let parameter = search::part(word, 0, word.len() - usize::from(optional));
                    let slot = &mut call.slots[filled % 4];
                    filled += 1;
                    if by_position && let [first, others @ ..] = positional {
                        (*slot, positional) = (first, others);
                    } else if let Some(value) = args.keyword(parameter) {
                        (*slot, keywords_left) = (value, keywords_left.saturating_sub(1));
                    } else if !optional {
                        return Err(Error::type_error(&[name, "() is missing an argument"]));
                    }
                }
            }
        }
        if !positional.is_empty() {
            return Err(Error::type_error(&[name, "() got too many arguments"]));
        }
        if keywords_left > 0 {
            return Err(Error::type_error(&[name, "() got an unexpected keyword argument"]));
        }
        Ok(call)
    }

    /// Whether the argument was given.
    #[inline(never)]
    pub fn has(&self, parameter: usize) -> bool {
        !matches!(self[parameter], Value::Undefined)
    }

    /// The argument, unless it was left out or is `None`.
    #[inline(never)]
    pub fn given(&self, parameter: usize) -> Option<&'a Value> {
        Some(self.slots[parameter]).filter(|value| !matches!(value, Value::Undefined | Value::None))
    }

    /// The argument, or `None` if it was left out.
    #[inline(never)]
    pub fn or_none(&self, parameter: usize) -> Value {
        self.given(parameter).cloned().unwrap_or_default()
    }

    #[inline(never)]
    pub fn int(&self, parameter: usize, default: i64) -> Result<i64> {
        if self.has(parameter) { ops::to_index(&self[parameter]) } else { Ok(default) }
    }

    #[inline(never)]
    pub fn float(&self, parameter: usize, default: f64) -> Result<f64> {
        if self.has(parameter) { ops::to_float(&self[parameter]) } else { Ok(default) }
    }

    #[inline(never)]
    pub fn text(&self, parameter: usize) -> Result<&'a Str> {
        self.rt.text(self.slots[parameter])
    }

    #[inline(never)]
    pub fn text_or(&self, parameter: usize, default: &'a str) -> Result<&'a str> {
        if self.has(parameter) { self.text(parameter).map(|text| &**text) } else { Ok(default) }
    }

    /// The part of a sequence of `len` items that a `start` at `parameter` and an `end` after it
    /// select. The start may lie beyond the end.
    pub fn window(&self, parameter: usize, len: usize) -> Result<(usize, usize)> {
        let bound = |parameter, default| -> Result<usize> {
            let index = self.given(parameter).map_or(Ok(default), ops::to_index)?;
            Ok(ops::number::to_size(if index < 0 { index + len as i64 } else { index }))
        };
        Ok((bound(parameter, 0)?, bound(parameter + 1, i64::MAX)?.min(len)))
    }
}

/// Adds a call's keywords to `dict`.
pub fn add_keywords(rt: &Rt, dict: &Dict, args: &Args) -> Result<()> {
    for (name, value) in &args.keywords {
        dict.insert(rt, Value::Str(name.clone()), value.clone())?;
    }
    Ok(())
}

/// A call's keywords as a new dict.
pub fn keywords(rt: &Rt, args: &Args) -> Result<Rc<Dict>> {
    let dict = Dict::new(rt)?;
    add_keywords(rt, &dict, args)?;
    Ok(dict)
}
