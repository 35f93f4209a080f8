//! Follows the HTML context through the bytecode, and gives each insertion its escaper.
//!
//! Contexts flow along every jump and are joined where paths meet, until none grows.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Escape, Insertion, Op, Program};
use crate::escape::Context;
use crate::syntax::{Parsed, SyntaxError};

/// Real templates settle in two or three passes. The bound keeps compiling linear.
const MOST_PASSES: usize = 24;

struct Flow {
    /// For each instruction that is reached other than from the one before, its context.
    entries: Vec<Option<Box<Context>>>,
    /// Whether a context grew at an instruction that this pass has already seen.
    again: bool,
}

impl Flow {
    fn reach(&mut self, from: usize, target: usize, context: &Context) {
        let grew = match &mut self.entries[target] {
            Some(known) => known.join(context),
            empty => empty.replace(Box::new(context.clone())).is_none(),
        };
        self.again |= grew && target <= from;
    }
}

pub(super) fn choose_escapers(program: &mut Program) -> Parsed<()> {
    if program.settings.escape != Escape::Html {
        return Ok(());
    }
    let mut flow = Flow { entries: alloc::vec![None; program.ops.len() + 1], again: false };
    for routine in &program.routines {
        flow.entries[routine.entry as usize] = Some(Box::new(Context::text()));
    }
    for _ in 0..MOST_PASSES {
        pass(program, &mut flow)?;
        if !core::mem::take(&mut flow.again) {
            return Ok(());
        }
    }
    Err(SyntaxError::new("the loops leave the HTML in too many states to escape it safely", 0))
}

fn pass(program: &mut Program, flow: &mut Flow) -> Parsed<()> {
    let mut current: Option<Context> = None;
    // Jumps that wait for the end of a `finally` block: its start, and where they go on.
    let mut resumes: Vec<(u32, usize)> = Vec::new();
    let last = program.ops.len() - 1;
    for (index, op) in program.ops.iter_mut().enumerate() {
        if let Some(entry) = &flow.entries[index] {
            match &mut current {
                Some(context) => drop(context.join(entry)),
                None => current = Some((**entry).clone()),
            }
        }
        let Some(context) = &mut current else { continue };
        let at = program.positions[index] as usize;
        if let Some(&mut target) = op.target() {
            flow.reach(index, target as usize, context);
        }
        match op {
            Op::Text(literal) => context.advance(&program.literals[*literal as usize]),
            Op::Emit(Insertion::Raw, _) => context.insert_raw(),
            Op::Emit(_, escaper) => {
                *escaper = context.insert().map_err(|text| SyntaxError::new(text, at))?;
            }
            Op::Capture => {
                flow.reach(0, index, context);
                *context = Context::text();
            }
            Op::Captured { start, markup } => {
                // Text that leaves a tag or a script open is not fit to be inserted as markup.
                *markup &= context.is_text();
                current = flow.entries[*start as usize].as_deref().cloned();
            }
            Op::RunFinally(start) => resumes.push((*start, index + 1)),
            Op::EndFinally(start) => {
                while let Some((_, resume)) = resumes.pop_if(|(block, _)| block == start) {
                    flow.reach(index, resume, context);
                }
            }
            Op::End => {
                if index == last {
                    program.ends_in_text = context.is_text();
                } else if !context.is_text() {
                    let text = "this block must close the HTML tags, comments and scripts it opens";
                    return Err(SyntaxError::new(text, at));
                }
                current = None;
            }
            Op::Jump(_) | Op::Raise | Op::Return => current = None,
            _ => {}
        }
    }
    Ok(())
}
