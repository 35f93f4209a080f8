//! Finds the runs of a program: literals, simple insertions and simple conditions in a row, which a
//! host can play in one call.
//!
//! The instructions of a run stay where they are, so jumps into it need no care, and the VM can take
//! over at any step whose values are not plain after all.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::terms::{self, Term};
use super::{Op, Program, Target};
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
    /// Jumps ahead, if the value's truth is as given or there are no terms.
    Jump(bool, Target),
}

pub struct Step {
    /// The first instruction at which a jump enters the step.
    start: Target,
    pub literal: Option<u32>,
    /// The instruction after the literal.
    pub lookup: Target,
    pub terms: Vec<Term>,
    pub action: Action,
}

pub struct Run {
    pub steps: Vec<Step>,
    /// The instruction after the last step, and that after the run. Those between do nothing.
    rest: Target,
    pub end: Target,
    /// Whether the run is the whole body of an `in` tag.
    pub repeats: bool,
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
        Op::Jump(_) => (Vec::new(), at),
        _ => terms::read(program, at)?,
    };
    let action = match program.ops[last] {
        Op::Emit(_, escaper) => Action::Insert { quote: escaper.host_quoting()? },
        Op::Jump(target) if terms.is_empty() => Action::Jump(true, target),
        Op::JumpIf(when, target) => Action::Jump(when, target),
        _ => return None,
    };
    // Every loop passes through the VM's jumps.
    let goes_back = matches!(action, Action::Jump(_, target) if target as usize <= last);
    (!goes_back).then_some((action, terms, last + 1))
}

/// The run that starts at instruction `at`, which may have no steps.
#[cfg_attr(tuned, optimize(speed))]
fn read(program: &Program, mut at: usize) -> Run {
    let (steps, key) = (Vec::new(), OnceCell::new());
    let mut run = Run { steps, rest: 0, end: 0, repeats: false, unbinds: false, names: 0, key };
    loop {
        let start = at as Target;
        while let op @ (Op::Nop | Op::Forget(_)) = program.ops[at] {
            run.unbinds |= matches!(op, Op::Forget(_));
            at += 1;
        }
        (run.rest, run.end) = (start, at as Target);
        let literal = if let Op::Text(literal) = program.ops[at] { Some(literal) } else { None };
        let lookup = at + usize::from(literal.is_some());
        // The jump into a loop, so that its body can be a run of its own.
        let enters_loop = matches!(program.ops[lookup], Op::Jump(target)
            if matches!(program.ops[target as usize], Op::Advance(top) if top as usize == lookup + 1));
        let (action, terms, next) = action(program, lookup).filter(|_| !enters_loop).unwrap_or((
            Action::Nothing,
            Vec::new(),
            lookup,
        ));
        if next == at || run.steps.len() == LONGEST_RUN {
            return run;
        }
        for term in &terms {
            run.names |= match *term {
                Term::Name(id) => name_bit(&program.names[id as usize].text),
                _ => 0,
            };
        }
        run.steps.push(Step { start, literal, lookup: lookup as Target, terms, action });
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
        let mut run = read(program, at);
        let end = run.end as usize;
        if run.names != 0 {
            run.repeats = matches!(program.ops[end], Op::Advance(top) if top as usize == at);
            for (index, step) in run.steps.iter().enumerate() {
                if let (Some(literal), true) = (step.literal, run.repeats || !step.terms.is_empty())
                {
                    let (run, at) = (program.runs.len() as u32, step.lookup as usize - 1);
                    program.ops[at] = Op::Play { literal, run, step: index as u8 };
                }
            }
            program.runs.push(Rc::new(run));
        }
        at = end.max(at + 1);
    }
}
