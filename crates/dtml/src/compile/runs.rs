//! Finds the runs of a program: literals and plain insertions in a straight line, which a host can
//! play in one call.
//!
//! The instructions of a run stay where they are, so jumps need no care, and the VM can take over
//! at any insertion that is not plain after all.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::{NameId, Op, Program, Target};
use crate::value::Slot;

/// The most steps in a run.
pub const LONGEST_RUN: usize = 127;

/// A literal, an insertion, or one after the other.
pub struct Step {
    pub literal: Option<u32>,
    /// A name and the attributes that lead from it to the value. Empty without an insertion.
    pub path: Vec<NameId>,
    pub quote: bool,
    /// The instruction after the literal.
    pub lookup: Target,
}

pub struct Run {
    pub steps: Vec<Step>,
    /// The instruction after the run.
    pub end: Target,
    /// Whether the run is the whole body of an `in` tag.
    pub repeats: bool,
    /// The `name_bit` of each name that it looks up.
    pub names: u32,
    /// Where the host keeps its copy.
    pub key: OnceCell<Slot>,
}

/// One of 32 bits, to rule out quickly that a run uses a name.
pub fn name_bit(name: &str) -> u32 {
    1 << ((name.len() + usize::from(name.bytes().next().unwrap_or(0)) * 5) % 32)
}

/// The insertion that starts at instruction `at`, if it is plain: its path and its quoting.
fn insertion(program: &Program, at: usize) -> Option<(Vec<NameId>, bool)> {
    let (Op::Lookup(name, _) | Op::Load(name)) = program.ops[at] else { return None };
    // The variables of a loop are not in the host's objects.
    if program.names[name as usize].dashed {
        return None;
    }
    let mut path = alloc::vec![name];
    loop {
        match program.ops[at + path.len()] {
            Op::Attr(name) if matches!(program.ops[at], Op::Load(_)) => path.push(name),
            Op::Emit(_, escaper) => return Some((path, escaper.host_quoting()?)),
            _ => return None,
        }
    }
}

/// Finds the runs, and turns each literal before one of their insertions into a way in.
#[cfg_attr(tuned, optimize(speed))]
pub(super) fn find(program: &mut Program) {
    program.runs.clear();
    for op in &mut program.ops {
        if let Op::Play { literal, .. } = *op {
            *op = Op::Text(literal);
        }
    }
    let mut at = 0;
    while at < program.ops.len() {
        let (start, mut steps, mut names) = (at, Vec::new(), 0);
        while steps.len() < LONGEST_RUN {
            let literal =
                if let Op::Text(literal) = program.ops[at] { Some(literal) } else { None };
            let lookup = at + usize::from(literal.is_some());
            let (path, quote) = insertion(program, lookup).unwrap_or_default();
            if let Some(&name) = path.first() {
                names |= name_bit(&program.names[name as usize].text);
                if let Some(literal) = literal {
                    let (run, step) = (program.runs.len() as u32, steps.len() as u8);
                    program.ops[at] = Op::Play { literal, run, step };
                }
                at = lookup + path.len() + 1;
            } else if literal.is_some() {
                at = lookup;
            } else {
                break;
            }
            steps.push(Step { literal, path, quote, lookup: lookup as Target });
        }
        if names != 0 {
            let repeats = matches!(program.ops[at], Op::Advance(top) if top as usize == start);
            let (end, key) = (at as Target, OnceCell::new());
            program.runs.push(Rc::new(Run { steps, end, repeats, names, key }));
        }
        at = at.max(start + 1);
    }
}
