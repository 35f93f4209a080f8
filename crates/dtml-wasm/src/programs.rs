//! Compiled templates. JavaScript decides which are kept, and compiles again one that it dropped.

use alloc::rc::Rc;
use alloc::vec::Vec;

use dtml::compile::{self, Program, Settings};
use dtml::error::{Error, Result};
use dtml::report::Locator;
use dtml::{Escape, Limits, Syntax, TemplateError};
use wasm_bindgen::prelude::*;

use crate::global::Global;
use crate::js::{self, Make};
use crate::{export, store};

static PROGRAMS: Global<Vec<Option<Rc<Program>>>> = Global::new();

pub(crate) fn get(index: i32) -> Result<Rc<Program>> {
    let program = PROGRAMS.with(|programs| programs.get(index as usize).cloned());
    program.flatten().ok_or_else(|| Error::new("RuntimeError", &["the template is not compiled"]))
}

/// Compiles the name and the source on the stack into place `index`, and returns about how many
/// bytes that takes. If there are errors, it pushes an array of them and returns 0.
///
/// `flags` hold the syntax in two bits, then a bit for no escaping and one for `classic`.
#[wasm_bindgen]
#[cfg_attr(tuned, optimize(size))]
pub fn compile(index: i32, flags: i32, depth: f64) -> f64 {
    let source: Rc<str> = js::pop_text().into();
    let name = js::pop_text();
    let mut limits = Limits::default();
    // JavaScript has checked the length, before a source of any size could be copied.
    (limits.depth, limits.source) = (depth as usize, usize::MAX);
    let settings = Settings {
        syntax: [Syntax::Html, Syntax::Epfs, Syntax::Stml, Syntax::Script][flags as usize & 3],
        escape: if flags & 4 == 0 { Escape::Html } else { Escape::None },
        classic: flags & 8 != 0,
        limits,
    };
    match compile::compile(&name, source.clone(), settings) {
        Ok(program) => {
            let weight = program.weight();
            PROGRAMS.with(|programs| store(programs, index, Some(Rc::new(program))));
            weight as f64
        }
        Err(errors) => {
            let reports = TemplateError::of_syntax(&name, &source, errors);
            reports.iter().for_each(export::report);
            js::make(Make::Array, reports.len() as f64);
            0.0
        }
    }
}

/// Empties place `index`. A render that is running the program keeps it until it is done.
#[wasm_bindgen]
#[cfg_attr(tuned, optimize(size))]
pub fn forget(index: i32) {
    PROGRAMS.with(|programs| store(programs, index, None));
}

/// Pushes an array of `[name, line, column]`.
#[wasm_bindgen]
#[cfg_attr(tuned, optimize(size))]
pub fn variables(index: i32) {
    let Ok(program) = get(index) else { return };
    // Tags do not always compile their parts from left to right; this is nearly in order.
    let mut uses = program.variables.clone();
    for next in 1..uses.len() {
        let place = uses[..next].iter().rposition(|earlier| earlier.1 <= uses[next].1);
        uses[place.map_or(0, |place| place + 1)..=next].rotate_right(1);
    }
    let mut locator = Locator::new(&program.source);
    for &(name, at) in &uses {
        export::location(&program.names[name as usize].text, &locator.locate("", at as usize));
    }
    js::make(Make::Array, uses.len() as f64);
}
