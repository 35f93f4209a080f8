//! Finds the expressions that a host can work out by itself, as long as their values are plain.

use alloc::vec::Vec;

use super::{NameId, Op, Program};
use crate::syntax::python::{BinOp, CmpOp, UnaryOp};
use crate::tags::Field;
use crate::value::{Value, float};

const MOST_TERMS: usize = 24;

/// What a native instruction does to a plain value.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Upper,
    Lower,
    /// Nothing, unless the value is an empty string.
    UnlessEmpty,
    /// `%.2f` and the like, which is the instruction's second operand.
    Fixed(u8),
    /// It opens an `in` tag that goes through all the items, and says whether they are mappings.
    Loop(bool),
}

/// An instruction of such an expression. They work on a stack, as the VM's do.
#[derive(Clone, Copy, PartialEq)]
pub enum Term {
    Name(NameId),
    /// A variable of the innermost loop that follows from its index or is its item.
    Field(Field),
    Const(u32),
    Attr(NameId),
    Not,
    Binary(BinOp),
    Compare(CmpOp),
    /// `Op::KeepIf`, to the term with this index.
    KeepIf(bool, u32),
    Effect(Effect),
}

/// Whether every host has this value, and can tell its type from it.
fn is_plain(constant: &Value) -> bool {
    match constant {
        Value::None | Value::Bool(_) => true,
        Value::Int(n) => i32::try_from(*n).is_ok(),
        Value::Float(x) => float::trunc(*x) != *x,
        Value::Str(text) => text.len() <= 256 && !text.is_markup(),
        _ => false,
    }
}

fn name(program: &Program, id: NameId) -> Option<Term> {
    use Field::{End, Even, Index, Item, Number, Odd, Start};
    let name = &program.names[id as usize];
    match name.field {
        Some(field @ (Index | Number | Even | Odd | Start | End | Item)) => {
            Some(Term::Field(field))
        }
        // The other variables of a loop are not in the host's objects either.
        _ => (!name.dashed).then_some(Term::Name(id)),
    }
}

/// The terms from instruction `at` on that give one value, and the instruction that is to take it.
#[cfg_attr(tuned, optimize(speed))]
pub(super) fn read(program: &Program, mut at: usize) -> Option<(Vec<Term>, usize)> {
    use {BinOp::*, CmpOp::*};
    let (mut terms, mut depth) = (Vec::new(), 0);
    // Each `KeepIf` whose target is still to come, the nearest last.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let is_none = |term: Option<&Term>| matches!(term, Some(&Term::Const(id)) if program.constants[id as usize].is_none());
    while terms.len() <= MOST_TERMS {
        let mut is_joined = false;
        while let Some((index, _)) = open.pop_if(|(_, target)| *target == at) {
            let here = terms.len() as u32;
            if let Term::KeepIf(_, target) = &mut terms[index] {
                *target = here;
            }
            is_joined = true;
        }
        at += 1;
        let (term, taken, given) = match program.ops[at - 1] {
            Op::Lookup(id, _) | Op::Load(id) => (name(program, id)?, 0, 1),
            Op::Test(id) => {
                at += 1;
                (name(program, id)?, 0, 1)
            }
            Op::Const(id) if is_plain(&program.constants[id as usize]) => match program.ops[at] {
                Op::Native { effect: Some(fixed @ Effect::Fixed(_)), .. } => {
                    at += 1;
                    (Term::Effect(fixed), 1, 1)
                }
                _ => (Term::Const(id), 0, 1),
            },
            Op::Attr(id) => (Term::Attr(id), 1, 1),
            Op::Unary(UnaryOp::Not) => (Term::Not, 1, 1),
            Op::Binary(op @ (Add | Sub | Mul | Mod)) => (Term::Binary(op), 2, 1),
            Op::Compare(op @ (Eq | Ne | Lt | Le | Gt | Ge)) => (Term::Compare(op), 2, 1),
            Op::Compare(op @ (Is | IsNot)) if !is_joined && is_none(terms.last()) => {
                (Term::Compare(if op == Is { Eq } else { Ne }), 2, 1)
            }
            Op::KeepIf(when, target) => {
                open.push((terms.len(), target as usize));
                (Term::KeepIf(when, 0), 1, 0)
            }
            // A host stops at what is not defined.
            Op::KeepIfDefined(target) if depth > 0 && target as usize >= at => {
                at = target as usize;
                continue;
            }
            Op::Native { effect: Some(effect), argc: 1, .. } => (Term::Effect(effect), 1, 1),
            _ => return (depth == 1 && open.is_empty()).then_some((terms, at - 1)),
        };
        depth = u32::checked_sub(depth, taken)? + given;
        terms.push(term);
    }
    None
}
