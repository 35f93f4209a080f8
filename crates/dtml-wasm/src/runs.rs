//! Hands runs to JavaScript, which keeps a copy of each and plays it on request.

use std::rc::Rc;

use dtml::compile::{Program, Run};
use dtml::error::Result;
use dtml::host::{Cue, Played};
use dtml::value::{Foreign, Kind, Slots, Value};
use dtml::vm::Rt;

use crate::host::{JsHost, key, reference};
use crate::js;
use crate::output::NO_LITERAL;

thread_local! {
    /// The indexes of the runs that JavaScript keeps.
    static RUNS: Rc<Slots> = Rc::default();
}

/// For each step: the key of its literal, whether it quotes, the length of its path, and the keys
/// of the path.
#[cold]
#[cfg_attr(tuned, optimize(size))]
fn define(program: &Program, run: &Run) -> u32 {
    let mut numbers = Vec::new();
    for step in &run.steps {
        numbers.push(step.literal.map_or(NO_LITERAL, |id| key(&program.literals[id as usize])));
        numbers.push(step.quote.into());
        numbers.push(step.path.len() as i32);
        step.path.iter().for_each(|&id| numbers.push(key(&program.names[id as usize].text)));
    }
    let index = run.key.get_or_init(|| RUNS.with(Slots::take)).index;
    js::define(index as i32, numbers.as_ptr() as i32, numbers.len() as i32);
    index
}

#[inline]
fn index(program: &Program, run: &Run) -> i32 {
    run.key.get().map_or_else(|| define(program, run), |slot| slot.index) as i32
}

impl JsHost {
    pub fn play_run(&self, rt: &Rt, cue: &Cue) -> Result<Played> {
        let run = index(cue.program, cue.run);
        let (inner, callee) = cue.inner.map_or((-1, -1), |(template, run)| {
            let callee = match &template.origin {
                Value::Foreign(origin) if !self.has_resolved(template) => origin.slot.index as i32,
                _ => -1,
            };
            (index(&template.program, run), callee)
        });
        let object =
            |n: usize| cue.objects[n].map_or(-1, |(record, access)| reference(record, access));
        let (list, next, end) =
            cue.rows.map_or((-1, 0, 0), |(list, next, end)| (list.slot.index as i32, next, end));
        let steps = (cue.from << 8 | cue.until) as i32;
        let (a, b, c, d) = (object(0), object(1), object(2), object(3));
        let room = cue.room.min(1 << 24) as i32;
        let slot = self.slots.take();
        let ended = js::play(
            self.unwritten.before(),
            run,
            steps,
            room,
            a,
            b,
            c,
            d,
            list,
            next as i32,
            end as i32,
            inner,
            callee,
            slot.index as i32,
        ) as u64;
        let bits = |from: u32, count: u32| ((ended >> from) & ((1 << count) - 1)) as usize;
        if bits(8, 1) != 0 {
            rt.spend(js::work() as usize)?;
        }
        let rows = bits(10, 14);
        let item = match rows {
            0 => None,
            _ => Some(Foreign::value(rt, slot, Kind::Record, bits(9, 1), 0)?),
        };
        Ok(Played { step: bits(0, 8), chars: bits(24, 30), rows, item })
    }
}
