//! Hands runs to JavaScript, which keeps a copy of each and plays it on request.

use alloc::rc::Rc;
use alloc::vec::Vec;

use dtml::compile::{Action, Effect, Op, Program, Run, Term};
use dtml::error::Result;
use dtml::host::{Cue, Opened, Played};
use dtml::tags::Field;
use dtml::value::{Slots, Value};
use dtml::vm::Rt;

use crate::global::Global;
use crate::host::{JsHost, key, reference};
use crate::js::{self, Ask, Make};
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
            use Field::*;
            let fields = [Index, Number, Even, Odd, Start, End];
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
        Term::Effect(Effect::Fixed(places)) => [11, places.into()],
        Term::Effect(_) => [10, 0],
    }
}

/// For each step: the key of its literal, its action and flags as in `npm/runtime/steps.ts`, how many
/// steps a jump skips, the number of its terms, and those.
#[inline(never)]
fn define(program: &Program, run: &Run) -> u32 {
    let mut numbers = Vec::with_capacity(run.steps.len() * 6);
    let mut constants = 0;
    for (index, step) in run.steps.iter().enumerate() {
        let literal = step.literal.map_or(NO_LITERAL, |id| key(&program.literals[id as usize]));
        let action = match step.action {
            Action::Nothing => 0,
            Action::Insert { quote } => 1 + i32::from(quote),
            Action::Link => 3,
            Action::Jump(when, _) => 4 + i32::from(when),
            Action::Open { .. } => 6,
            Action::Close(_) => 7,
        };
        let mapping = matches!(step.action, Action::Open { mapping: true, .. });
        let by_name = match program.ops[step.lookup as usize] {
            Op::Lookup(..) => matches!(step.action, Action::Open { .. }),
            op => matches!(op, Op::Test(_)),
        };
        let code = action << 2 | i32::from(by_name) << 1 | i32::from(mapping);
        let next = step.action.target().and_then(|target| run.step_at(target));
        let skip = next.map_or(-1, |next| next as i32 - index as i32 - 1);
        numbers.extend([literal, code, skip, step.terms.len() as i32]);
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
        let ended = js::play(
            self.unwritten.before(),
            run,
            (usize::from(cue.is_whole) << 16 | cue.from << 8 | cue.until) as i32,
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
        ) as u64;
        let bits = |from: u32, count: u32| ((ended >> from) & ((1 << count) - 1)) as usize;
        if bits(8, 1) != 0 {
            rt.spend(js::work() as usize)?;
        }
        let pop = || self.value(rt, Ask::Pop, 0, 0);
        let count = || pop().map(|number| number.as_int().unwrap_or(0) as usize);
        let rows = bits(13, 13);
        let item = if rows == 0 { None } else { Some(pop()?) };
        let mut opened = Vec::new();
        for _ in 0..bits(10, 3) {
            opened.push(Opened { step: count()?, index: count()?, list: pop()?, item: pop()? });
        }
        let (step, jumped, chars) = (bits(0, 8), bits(9, 1) != 0, bits(26, 27));
        Ok(Played { step, jumped, chars, rows, item, opened })
    }
}
