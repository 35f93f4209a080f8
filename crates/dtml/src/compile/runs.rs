//! Finds the runs of a program: literals and simple insertions, conditions and loops in a row, which
//! a host can play in one call.
//!
//! The instructions of a run stay where they are, so jumps into it need no care, and the VM can take
//! over at any step whose values are not plain after all.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;

use super::terms::{self, Effect, Term};
use super::{Op, Program, Target};
use crate::escape::Escaper;
use crate::value::Slot;

/// The most steps in a run.
pub const LONGEST_RUN: usize = 127;

/// What a step does after its literal, with the value of its terms.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Nothing,
    Insert {
        quote: bool,
    },
    /// Inserts a value that starts a URL, in quotes, and that a literal follows.
    Link,
    /// Jumps ahead, if the value's truth is as given or there are no terms.
    Jump(bool, Target),
    /// Opens a loop over the value, or jumps if it is empty.
    Open {
        mapping: bool,
        empty: Target,
    },
    /// `Op::Advance`.
    Close(Target),
}

impl Action {
    pub fn target(self) -> Option<Target> {
        match self {
            Self::Jump(_, target) | Self::Open { empty: target, .. } | Self::Close(target) => {
                Some(target)
            }
            _ => None,
        }
    }
}

pub struct Step {
    /// The first instruction at which a jump enters the step.
    start: Target,
    pub literal: Option<u32>,
    /// The instruction after the literal.
    pub lookup: Target,
    pub terms: Vec<Term>,
    pub action: Action,
    /// The steps of the innermost loop around it, if that loop ends within the run.
    pub body: Option<Range<u8>>,
}

pub struct Run {
    pub steps: Vec<Step>,
    /// The instruction after the last step, and that after the run. Those between do nothing.
    rest: Target,
    pub end: Target,
    /// Whether it passes the end of a condition, where the VM may have a name to unbind.
    pub unbinds: bool,
    /// The `name_bit` of each name that it looks up.
    pub names: u32,
    /// Where the host keeps its copy.
    pub key: OnceCell<Slot>,
}

impl Run {
    pub fn start(&self) -> Target {
        self.steps[0].start
    }

    /// The step at which a jump to `target` goes on, which may be one past the last.
    pub fn step_at(&self, target: Target) -> Option<usize> {
        let enters = |step: &Step| {
            (step.start..=step.lookup - u32::from(step.literal.is_some())).contains(&target)
        };
        let at_end = (self.rest..=self.end).contains(&target).then_some(self.steps.len());
        self.steps.iter().position(enters).or(at_end)
    }
}

/// One of 32 bits, to rule out quickly that a run uses a name.
#[inline]
pub fn name_bit(name: &str) -> u32 {
    1 << ((name.len() + usize::from(name.bytes().next().unwrap_or(0)) * 5) % 32)
}

/// The action that starts at instruction `at`, with its terms and the instruction after it.
fn action(program: &Program, at: usize) -> Option<(Action, Vec<Term>, usize)> {
    let (terms, last) = match program.ops[at] {
        Op::Jump(_) | Op::Advance(_) => (Vec::new(), at),
        _ => terms::read(program, at)?,
    };
    let (action, length) = match program.ops[last..] {
        [Op::Emit(_, Escaper::LINK), Op::Text(_), ..] => (Action::Link, 1),
        [Op::Emit(_, escaper), ..] => (Action::Insert { quote: escaper.host_quoting()? }, 1),
        [Op::Jump(target), ..] if terms.is_empty() && target as usize > last => {
            (Action::Jump(true, target), 1)
        }
        [Op::JumpIf(when, target), ..] if target as usize > last => (Action::Jump(when, target), 1),
        [Op::Advance(top), ..] if terms.is_empty() => (Action::Close(top), 1),
        [Op::Const(_), Op::Const(_), Op::Const(_), start, Op::JumpIf(_, empty), ..] => {
            let Op::Native { effect: Some(Effect::Loop(mapping)), .. } = start else { return None };
            (Action::Open { mapping, empty }, 6)
        }
        _ => return None,
    };
    Some((action, terms, last + length))
}

/// The run that starts at instruction `at`, which may have no steps.
#[cfg_attr(tuned, optimize(speed))]
fn read(program: &Program, mut at: usize) -> Run {
    let (steps, key) = (Vec::new(), OnceCell::new());
    let mut run = Run { steps, rest: 0, end: 0, unbinds: false, names: 0, key };
    loop {
        let start = at as Target;
        while let op @ (Op::Nop | Op::Forget(_)) = program.ops[at] {
            run.unbinds |= matches!(op, Op::Forget(_));
            at += 1;
        }
        (run.rest, run.end) = (start, at as Target);
        let literal = if let Op::Text(literal) = program.ops[at] { Some(literal) } else { None };
        let lookup = at + usize::from(literal.is_some());
        // A loop's end belongs to the run only if its first step does.
        let first = run.steps.first().map_or(start, |step| step.start);
        let (action, terms, next) = action(program, lookup)
            .filter(|(action, ..)| !matches!(*action, Action::Close(top) if top < first))
            .unwrap_or((Action::Nothing, Vec::new(), lookup));
        if next == at || run.steps.len() == LONGEST_RUN {
            return run;
        }
        for term in &terms {
            run.names |= match *term {
                Term::Name(id) => name_bit(&program.names[id as usize].text),
                _ => 0,
            };
        }
        run.steps.push(Step {
            start,
            literal,
            lookup: lookup as Target,
            terms,
            action,
            body: None,
        });
        if let Action::Close(top) = action {
            let (first, count) = (run.step_at(top).unwrap_or(0), run.steps.len());
            for step in &mut run.steps[first..] {
                step.body.get_or_insert(first as u8..count as u8);
            }
        }
        at = next;
    }
}

/// Finds the runs, and turns each literal that has work after it into a way in.
pub(super) fn find(program: &mut Program) {
    program.runs.clear();
    for op in &mut program.ops {
        if let Op::Play { literal, .. } = *op {
            *op = Op::Text(literal);
        }
    }
    let mut at = 0;
    while at < program.ops.len() {
        let can_start = matches!(
            program.ops[at],
            Op::Nop | Op::Text(_) | Op::Lookup(..) | Op::Load(_) | Op::Test(_) | Op::Const(_)
        );
        if !can_start {
            at += 1;
            continue;
        }
        let run = read(program, at);
        let end = run.end as usize;
        if let Some(last) = run.steps.iter().rposition(|step| step.action != Action::Nothing)
            && run.steps.iter().any(|step| !step.terms.is_empty())
        {
            for (index, step) in run.steps[..=last].iter().enumerate() {
                if let Some(literal) = step.literal {
                    let (run, at) = (program.runs.len() as u32, step.lookup as usize - 1);
                    program.ops[at] = Op::Play { literal, run, step: index as u8 };
                }
            }
            program.runs.push(Rc::new(run));
        }
        at = end.max(at + 1);
    }
}
