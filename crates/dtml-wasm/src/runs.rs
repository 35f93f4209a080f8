//! Hands runs to JavaScript, which keeps a copy of each and plays it on request.

use alloc::rc::Rc;
use alloc::vec::Vec;

use dtml::compile::{Action, Effect, Program, Run, Term};
use dtml::error::Result;
use dtml::host::{Cue, Played};
use dtml::tags::Field;
use dtml::value::{Foreign, Kind, Slots, Value};
use dtml::vm::Rt;

use crate::global::Global;
use crate::host::{JsHost, key, reference};
use crate::js::{self, Make};
use crate::output::NO_LITERAL;

/// The indexes of the runs that JavaScript keeps.
static RUNS: Global<Rc<Slots>> = Global::new();

/// A term's kind, as in `npm/runtime/terms.ts`, and its operand. A constant goes on the stack.
#[cfg_attr(tuned, optimize(size))]
fn encode(program: &Program, term: Term) -> [i32; 2] {
    let name = |id: u32| key(&program.names[id as usize].text);
    match term {
        Term::Name(id) => [0, name(id)],
        Term::Field(field) => {
            let fields = [Field::Index, Field::Number, Field::Even, Field::Odd, Field::Start];
            [1, fields.iter().take_while(|other| **other != field).count() as i32]
        }
        Term::Const(id) => {
            match &program.constants[id as usize] {
                Value::Bool(flag) => js::make(Make::Bool, u8::from(*flag).into()),
                Value::Int(n) => js::make(Make::Number, *n as f64),
                Value::Float(x) => js::make(Make::Number, *x),
                Value::Str(text) => js::push_text(text),
                _ => js::make(Make::None, 0.0),
            }
            [2, 0]
        }
        Term::Attr(id) => [3, name(id)],
        Term::Not => [4, 0],
        Term::Binary(op) => [5, op as i32],
        Term::Compare(op) => [6, op as i32],
        Term::KeepIf(when, target) => [7 + i32::from(when), target as i32],
        Term::Effect(Effect::Upper) => [9, 1],
        Term::Effect(Effect::Lower) => [9, 0],
        Term::Effect(Effect::UnlessEmpty) => [10, 0],
        Term::Effect(Effect::Fixed(places)) => [11, places.into()],
    }
}

/// For each step: the key of its literal, its action as in `npm/runtime/steps.ts`, how many steps a
/// jump skips or -1 if it leaves the run, the number of its terms, and those.
#[inline(never)]
fn define(program: &Program, run: &Run) -> u32 {
    let mut numbers = Vec::with_capacity(run.steps.len() * 6);
    let mut constants = 0;
    for (index, step) in run.steps.iter().enumerate() {
        let literal = step.literal.map_or(NO_LITERAL, |id| key(&program.literals[id as usize]));
        let (action, skip) = match step.action {
            Action::Nothing => (0, None),
            Action::Insert { quote } => (1 + i32::from(quote), None),
            Action::Jump(when, target) => (3 + i32::from(when), run.step_at(target)),
        };
        let skip = skip.map_or(-1, |next| (next - index - 1) as i32);
        numbers.extend([literal, action, skip, step.terms.len() as i32]);
        for &term in &step.terms {
            constants += i32::from(matches!(term, Term::Const(_)));
            numbers.extend(encode(program, term));
        }
    }
    let index = run.key.get_or_init(|| RUNS.with(|slots| slots.take())).index;
    js::define(index as i32, numbers.as_ptr() as i32, numbers.len() as i32, constants);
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
        let (list, end) = cue.rows.map_or((-1, 0), |(list, end)| (list.slot.index as i32, end));
        let slot = self.slots.take();
        let ended = js::play(
            self.unwritten.before(),
            run,
            (cue.from << 8 | cue.until) as i32,
            cue.room.min(1 << 24) as i32,
            object(0),
            object(1),
            object(2),
            object(3),
            list,
            cue.index.map_or(-1, |index| index as i32),
            end as i32,
            inner,
            callee,
            slot.index as i32,
        ) as u64;
        let bits = |from: u32, count: u32| ((ended >> from) & ((1 << count) - 1)) as usize;
        if bits(8, 1) != 0 {
            rt.spend(js::work() as usize)?;
        }
        let rows = bits(11, 13);
        let item = match rows {
            0 => None,
            _ => Some(Foreign::value(rt, slot, Kind::Record, bits(9, 1), 0)?),
        };
        Ok(Played { step: bits(0, 8), jumped: bits(10, 1) != 0, chars: bits(24, 30), rows, item })
    }
}
