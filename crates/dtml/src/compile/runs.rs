//! Cuts a template into runs of steps, which a host can play in one call. A step is a literal and
//! what follows it: an insertion, a condition, the start or end of a scope, or work for the VM.
//!
//! The instructions of a run stay where they are, so jumps into it need no care, and the VM can take
//! over at any step whose values are not plain after all.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::terms::{self, Effect, Term};
use super::{Op, Program, Syntax, Target};
use crate::escape::{Escaper, Passed};
use crate::value::{Slot, Str, Value};

/// The most steps in a run. A host copies a run whole when it first plays a part of it.
const LONGEST_RUN: usize = 1000;

/// What a step does after its literal, with the value of its terms. `npm/runtime/play/steps.ts` has
/// the same list.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// Inserts the value as it is.
    Insert,
    /// Inserts it as by `html_quote`.
    Quote,
    /// Inserts a value that starts a URL in quotes.
    Link,
    /// Inserts it in a script's string, where everyday punctuation needs no escaping.
    Phrase,
    /// Inserts it where letters and digits need none.
    Word,
    /// Inserts it where digits need none.
    Digits,
    /// These jump ahead by the value's truth. No terms count as true.
    JumpUnless,
    JumpIf,
    /// Opens a loop over the value, or jumps if it is empty.
    Open,
    /// `Op::Advance`.
    Close,
    /// Puts the value's members on the namespace.
    With,
    /// `Op::Bind`.
    Bind,
    /// `Op::PopScopes`.
    Leave,
    Nothing,
    /// Leaves the rest to the VM.
    Stop,
}

pub struct Step {
    /// The first instruction at which a jump enters the step.
    start: Target,
    pub literal: Option<Str>,
    /// The instruction after the literal.
    pub lookup: Target,
    /// Where its terms end among those of the run.
    pub terms_end: usize,
    pub action: Action,
    /// Where it may jump to; the instruction that inserts; or for `Leave`, the number of scopes.
    pub operand: u32,
    /// `MAPPING`, `MARKUP` and `TEMPLATE`.
    pub flags: u32,
    /// The name that it binds, to its value or to the sequence of its loop.
    pub name: Option<Str>,
    pub prefix: Option<Str>,
}

impl Step {
    /// The scope that it opens reads members as a mapping does.
    pub const MAPPING: u32 = 1;
    /// It inserts markup as it is.
    const MARKUP: u32 = 2;
    /// A template that it names or calls may write to the output itself.
    const TEMPLATE: u32 = 4;

    pub fn jumps(&self) -> bool {
        matches!(self.action, Action::JumpUnless | Action::JumpIf | Action::Open | Action::Close)
    }
}

#[derive(Default)]
pub struct Run {
    /// The last is always a `Stop`.
    pub steps: Vec<Step>,
    pub terms: Vec<Term>,
    /// Whether it passes the end of a condition, where the VM may have a name to unbind.
    pub unbinds: bool,
    /// Where the host keeps its copy.
    pub key: OnceCell<Slot>,
}

impl Run {
    /// The step at which a jump to `target` goes on.
    pub fn step_at(&self, target: Target) -> Option<usize> {
        let index = self.steps.partition_point(|step| step.start <= target).checked_sub(1)?;
        let step = &self.steps[index];
        (target + u32::from(step.literal.is_some()) <= step.lookup).then_some(index)
    }
}

impl Program {
    /// The run that is all of this template, if that can be played as a part of its caller.
    pub fn only_run(&self) -> Option<&Rc<Run>> {
        self.runs.first().filter(|_| self.runs.len() == 1 && self.ends_in_text)
    }
}

fn insertion_action(escaper: Escaper, literal_follows: bool) -> Option<Action> {
    match escaper.host_quoting() {
        Some(quote) => Some(if quote { Action::Quote } else { Action::Insert }),
        // Elsewhere a value leaves a trail for one that directly follows it.
        None if !literal_follows => None,
        None if escaper == Escaper::LINK => Some(Action::Link),
        None => escaper.passes().map(|passed| match passed {
            Passed::Phrases => Action::Phrase,
            Passed::Words => Action::Word,
            Passed::Digits => Action::Digits,
        }),
    }
}

fn text(program: &Program, constant: u32) -> Option<Str> {
    match &program.constants[constant as usize] {
        Value::Str(text) if !text.is_empty() => Some(text.clone()),
        _ => None,
    }
}

/// Fills in the action of `step`, if a host can do it, and gives the instruction after that.
fn read_action(program: &Program, step: &mut Step, terms: &mut Vec<Term>) -> Option<usize> {
    let at = step.lookup as usize;
    let last = match program.ops[at] {
        Op::Jump(_) | Op::Advance(_) | Op::PopScopes(_) => at,
        _ => terms::read(program, at, terms)?,
    };
    let (action, operand, length) = match program.ops[last..] {
        [emit @ Op::Emit(_, escaper), next, ..] => {
            if emit.passes_markup() {
                let by_name = last == at + 1 && matches!(program.ops[at], Op::Lookup(..));
                let is_called = matches!(program.ops[last - 1], Op::Call { .. });
                let is_direct = (by_name || is_called) && program.open_context(last).is_none();
                step.flags = Step::MARKUP | (u32::from(is_direct) * Step::TEMPLATE);
            }
            (insertion_action(escaper, matches!(next, Op::Text(_)))?, last as u32, 1)
        }
        [Op::JumpIf(when, target), ..] if target as usize > last => {
            (if when { Action::JumpIf } else { Action::JumpUnless }, target, 1)
        }
        [Op::Bind(id), ..] => {
            step.name = Some(program.names[id as usize].text.clone());
            (Action::Bind, 0, 1)
        }
        [Op::Native { effect: Some(Effect::With), id, .. }, ..] => {
            step.flags = id;
            (Action::With, 0, 2)
        }
        [Op::Const(_), Op::Const(name), Op::Const(prefix), start, Op::JumpIf(_, empty), ..] => {
            let Op::Native { effect: Some(Effect::Loop), id, .. } = start else { return None };
            (step.name, step.prefix, step.flags) = (text(program, name), text(program, prefix), id);
            (Action::Open, empty, 6)
        }
        _ if last != at => return None,
        [Op::Jump(target), ..] if target as usize > last => (Action::JumpIf, target, 1),
        [Op::Advance(top), ..] => (Action::Close, top, 1),
        [Op::PopScopes(count), ..] => (Action::Leave, count, 1),
        _ => return None,
    };
    (step.action, step.operand) = (action, operand);
    Some(last + length)
}

/// Adds the step that starts at instruction `at`, and gives the instruction after it. The last step
/// of a run is left to the VM, so the next run has its work once more.
fn read_step(program: &Program, run: &mut Run, mut at: usize, is_last: bool) -> usize {
    let start = at as Target;
    while let op @ (Op::Nop | Op::Forget(_)) = program.ops[at] {
        run.unbinds |= matches!(op, Op::Forget(_));
        at += 1;
    }
    let literal = if let Op::Text(literal) = program.ops[at] { Some(literal) } else { None };
    at += usize::from(literal.is_some());
    let mut step = Step {
        start,
        literal: literal.map(|id| program.literals[id as usize].clone()),
        lookup: at as Target,
        terms_end: run.terms.len(),
        action: Action::Stop,
        operand: 0,
        flags: 0,
        name: None,
        prefix: None,
    };
    let is_between_steps = |op| matches!(op, Op::Text(_) | Op::Nop | Op::Forget(_));
    if is_last || at + 1 == program.ops.len() {
        run.steps.push(step);
        return at;
    }
    if is_between_steps(program.ops[at]) {
        step.action = Action::Nothing;
    } else if let Some(next) = read_action(program, &mut step, &mut run.terms) {
        (at, step.terms_end) = (next, run.terms.len());
    } else {
        run.terms.truncate(step.terms_end);
        at += 1;
        while !matches!(program.ops[at], Op::End | Op::Advance(_) | Op::PopScopes(_))
            && !is_between_steps(program.ops[at])
        {
            at += 1;
        }
    }
    run.steps.push(step);
    at
}

/// Finds the runs, and makes a way in of the instruction before each step's work.
#[inline(never)]
#[cfg_attr(tuned, optimize(speed))]
pub(super) fn find(program: &mut Program) {
    // The other syntaxes keep their variables in the VM, innermost on the namespace.
    if !matches!(program.settings.syntax, Syntax::Html | Syntax::Epfs) {
        return;
    }
    program.runs.clear();
    for op in &mut program.ops {
        if let Op::Play { literal, .. } = *op {
            *op = literal.map_or(Op::Nop, Op::Text);
        }
    }
    let (mut run, mut at) = (Run::default(), 0);
    // About what a short template needs, so that its tables never move.
    let room = program.ops.len().min(128) / 2;
    (run.steps, run.terms) = (Vec::with_capacity(room), Vec::with_capacity(room));
    loop {
        let index = run.steps.len();
        at = read_step(program, &mut run, at, index == LONGEST_RUN);
        let Step { start, lookup, action, .. } = run.steps[index];
        let is_worth_it = !matches!(action, Action::Leave | Action::Nothing | Action::Stop);
        if is_worth_it
            && lookup > start
            && let way_in @ (Op::Text(_) | Op::Nop) = &mut program.ops[lookup as usize - 1]
        {
            let literal = if let Op::Text(literal) = *way_in { Some(literal) } else { None };
            *way_in = Op::Play { literal, run: program.runs.len() as u32, step: index as u16 };
        }
        let is_end = lookup as usize + 1 == program.ops.len();
        if is_end || index == LONGEST_RUN {
            program.runs.push(Rc::new(core::mem::take(&mut run)));
        }
        if is_end {
            return;
        }
    }
}
