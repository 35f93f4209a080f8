//! Hands runs to JavaScript, which keeps a copy of each and plays it on request.

use alloc::rc::Rc;
use alloc::vec::Vec;

use dtml::compile::Run;
use dtml::error::Result;
use dtml::host::{Cue, Opened, Played};
use dtml::value::{Slots, Str};
use dtml::vm::Rt;
use wasm_bindgen::prelude::*;

use crate::global::Global;
use crate::host::{JsHost, key};
use crate::js::{self, Ask};
use crate::{programs, scopes};

/// The indexes of the runs that JavaScript keeps.
static RUNS: Global<Rc<Slots>> = Global::new();
/// Spares an allocation for each play.
static SPARE: Global<Vec<i32>> = Global::new();

/// How many numbers come before the scopes in a cue, and hold the outcome afterwards.
const HEADER: usize = 6;
/// So that limits and streams are looked after, one play does only so much.
const MOST_STEPS: u64 = 4096;

pub fn optional_key(text: Option<&Str>) -> i32 {
    text.map_or(-1, key)
}

/// Lays the run out as `define` in `npm/runtime/play/steps.ts` reads it.
#[inline(never)]
fn define(run: &Run) -> u32 {
    let mut numbers = Vec::with_capacity(run.steps.len() * 7 + run.terms.len() * 3);
    let mut terms_start = 0;
    for step in &run.steps {
        let operand = match step.jumps() {
            true => run.step_at(step.operand).map_or(-1, |step| step as i32),
            false => step.operand as i32,
        };
        let terms = &run.terms[terms_start..step.terms_end];
        terms_start = step.terms_end;
        let texts = [&step.literal, &step.name, &step.prefix];
        texts.iter().for_each(|text| numbers.push(optional_key(text.as_ref())));
        numbers.extend_from_slice(&[
            step.action as i32,
            step.flags as i32,
            operand,
            terms.len() as i32,
        ]);
        for term in terms {
            let last = term.text.as_ref().map_or((term.number >> 32) as i32, key);
            numbers.extend_from_slice(&[term.operation as i32, term.number as i32, last]);
        }
    }
    let index = run.key.get_or_init(|| RUNS.with(|slots| slots.take())).index;
    js::define(index as i32, numbers.as_ptr() as i32, numbers.len() as i32);
    index
}

#[inline]
fn index(run: &Run) -> i32 {
    run.key.get().map_or_else(|| define(run), |slot| slot.index) as i32
}

/// The index of the run that is all of the template in place `program`, or -1.
#[wasm_bindgen]
pub fn only_run(program: i32) -> i32 {
    programs::get(program).map_or(-1, |program| program.only_run().map_or(-1, |run| index(run)))
}

impl JsHost {
    /// `npm/runtime/play/index.ts` describes the numbers that go there and come back.
    #[inline]
    pub fn play_run(&self, rt: &Rt, cue: &Cue) -> Result<Option<Played>> {
        let mut numbers = SPARE.with(core::mem::take);
        numbers.clear();
        numbers.extend_from_slice(&[0; HEADER]);
        let Some(is_whole) = scopes::describe(cue.scopes, &mut numbers) else {
            SPARE.with(|spare| *spare = numbers);
            return Ok(None);
        };
        let slot = self.slots.take();
        numbers[0] = numbers.len() as i32;
        numbers[1] = is_whole.into();
        numbers[2] = rt.options.classic.into();
        numbers[3] = cue.calls.min(1 << 16) as i32;
        numbers[4] = slot.index as i32;
        numbers[5] = cue.steps.min(MOST_STEPS) as i32;
        let (run, room) = (index(cue.run), cue.room.min(1 << 24) as i32);
        let address = numbers.as_mut_ptr() as i32;
        let chars = js::play(self.unwritten.before(), run, cue.from as i32, room, address) as usize;
        let [step, jumped, work, rows, code, count] =
            *numbers.first_chunk().unwrap_or(&[0; HEADER]);
        SPARE.with(|spare| *spare = numbers);

        let item = if rows == 0 { None } else { self.import(rt, code, slot)? };
        let mut opened = Vec::new();
        for _ in 0..count {
            opened.push(self.pop_opened(rt)?);
        }
        rt.spend(work as usize)?;
        let (step, rows) = (step as usize, rows as usize);
        Ok(Some(Played { step, jumped: jumped != 0, chars, rows, item, opened }))
    }

    #[inline(never)]
    fn pop_opened(&self, rt: &Rt) -> Result<Opened> {
        let pop = || self.value(rt, Ask::Pop, 0, 0);
        let count = || pop().map(|number| number.as_int().unwrap_or(0) as usize);
        let mut opened =
            Opened { step: count()?, value: pop()?, end: count()?, ..Opened::default() };
        if opened.end > 0 {
            (opened.index, opened.item) = (count()?, pop()?);
        }
        Ok(opened)
    }
}
