//! Finds the expressions that a host can work out by itself, as long as their values are plain.

use alloc::string::String;
use alloc::vec::Vec;

use super::{IfMissing, NameId, Op, Program};
use crate::syntax::python::{BinOp, CmpOp, UnaryOp};
use crate::tags::Field;
use crate::value::{Str, Value};
use crate::vm::Name;

const MOST_TERMS: usize = 30;

/// What a native instruction does, where a host can do that too. The instruction's `id` says more.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// Applies modifiers to a value.
    Modify,
    /// Applies modifiers to a value, and then a `size` and an `etc`.
    Truncate,
    /// Gives `Undefined` for a value that `null=` stands in for.
    UnlessNull,
    /// Fills a C format, or that of a date, with the value before it.
    Format,
    /// The same with a named format. Six instructions follow, for a name that is a function's.
    NamedFormat,
    /// Opens a `with` tag that hides nothing.
    With,
    /// Opens an `in` tag that goes through all the items.
    Loop,
}

/// What a term does. `npm/runtime/play/terms.ts` has the same list.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    // These find the name that is their text. Their number is a `field`.
    /// As a tag does, calling what can be called.
    Lookup,
    /// The same, and it may be missing.
    Optional,
    Test,
    Load,
    /// `Load`, of a name that a builtin has.
    Global,

    /// The member of `_` that the text names.
    Builtin,
    Attribute,
    Text,
    Markup,
    Int,
    /// The number holds the bits.
    Float,
    Bool,
    None,
    Namespace,
    Item,
    /// The number counts the arguments. The text has a space and a name for each keyword.
    Call,
    Not,
    /// The number is the operator's.
    Binary,
    Compare,
    /// The number holds an `Effect` in three bits, and the `id` above them.
    Effect,
    Pop,

    // The number of these is the index of the term to go on at.
    Jump,
    KeepIfFalse,
    KeepIfTrue,
    KeepIfDefined,
}

/// An instruction of such an expression. They work on a stack, as the VM's do.
pub struct Term {
    pub operation: Operation,
    pub number: i64,
    pub text: Option<Str>,
}

/// A term's operation, number and text.
type Parts<'p> = (Operation, i64, Option<&'p Str>);

/// The variables of a loop that follow from its index or are its item.
const FIELDS: [Field; 7] =
    [Field::Index, Field::Number, Field::Even, Field::Odd, Field::Start, Field::End, Field::Item];

/// The place of `name` among `FIELDS`, or -1 for any name that is not a loop's.
fn field(name: &Name) -> Option<i64> {
    let place = FIELDS.iter().position(|&field| name.field == Some(field));
    place.map(|place| place as i64).or((!name.dashed).then_some(-1))
}

fn name(program: &Program, operation: Operation, id: NameId) -> Option<Parts<'_>> {
    let name = &program.names[id as usize];
    let is_global = operation == Operation::Load && name.builtin;
    Some((if is_global { Operation::Global } else { operation }, field(name)?, Some(&name.text)))
}

/// The term for a constant, and how many of the instructions `after` it are part of that.
fn constant<'p>(program: &'p Program, id: u32, after: &[Op]) -> Option<(Parts<'p>, usize)> {
    let parts = match (&program.constants[id as usize], after) {
        (Value::Namespace, &[Op::Attr(id), ..]) => {
            return Some(((Operation::Builtin, 0, Some(&program.names[id as usize].text)), 1));
        }
        (Value::Namespace, &[Op::Const(key), Op::Item, ..]) => {
            let Value::Str(key) = &program.constants[key as usize] else { return None };
            return Some(((Operation::Lookup, field(&Name::new(key.clone()))?, Some(key)), 2));
        }
        (Value::Namespace, _) => (Operation::Namespace, 0, None),
        (Value::None, _) => (Operation::None, 0, None),
        (&Value::Bool(flag), _) => (Operation::Bool, flag.into(), None),
        (&Value::Int(n), _) if i32::try_from(n).is_ok() => (Operation::Int, n, None),
        (Value::Float(x), _) => (Operation::Float, x.to_bits() as i64, None),
        (Value::Str(text), _) if text.len() <= 256 => {
            (if text.is_markup() { Operation::Markup } else { Operation::Text }, 0, Some(text))
        }
        _ => return None,
    };
    Some((parts, 0))
}

/// Adds the terms from instruction `at` on that give one value, and gives the instruction that is to
/// take it. If there are none, `terms` may still have grown.
pub(super) fn read(program: &Program, mut at: usize, terms: &mut Vec<Term>) -> Option<usize> {
    use {BinOp::*, CmpOp::*};
    let (first, mut depth) = (terms.len(), 0);
    // The jumps whose targets are still to come. Until then a jump's number is its instruction's.
    let mut open = 0_u32;
    while terms.len() - first <= MOST_TERMS {
        let (count, was_open) = (terms.len() - first, open);
        for index in 0..if open == 0 { 0 } else { count } {
            let term = &mut terms[first + index];
            if open & 1 << index != 0 && term.number == at as i64 {
                term.number = count as i64;
                open -= 1 << index;
            }
        }
        let is_joined = open != was_open;
        let after_none = count > 0 && terms[first + count - 1].operation == Operation::None;
        let plain = |operation, number: u32| (operation, number.into(), None);
        at += 1;
        let keywords;
        let after = &program.ops[at..];
        let ((operation, number, text), taken, given) = match program.ops[at - 1] {
            Op::Lookup(id, IfMissing::Raise) => (name(program, Operation::Lookup, id)?, 0, 1),
            Op::Lookup(id, _) => (name(program, Operation::Optional, id)?, 0, 1),
            Op::Load(id) => (name(program, Operation::Load, id)?, 0, 1),
            Op::Test(id) => {
                at += 1;
                (name(program, Operation::Test, id)?, 0, 1)
            }
            Op::Const(id) if !matches!(program.constants[id as usize], Value::Undefined) => {
                let (parts, more) = constant(program, id, after)?;
                at += more;
                (parts, 0, 1)
            }
            Op::Attr(id) => {
                ((Operation::Attribute, 0, Some(&program.names[id as usize].text)), 1, 1)
            }
            Op::Item => (plain(Operation::Item, 0), 2, 1),
            Op::Call { argc, names } if argc as usize <= MOST_TERMS => {
                let mut text = String::new();
                for name in &program.keywords[names as usize] {
                    text.push(' ');
                    text.push_str(name);
                }
                keywords = Str::from(text);
                ((Operation::Call, argc.into(), Some(&keywords)), argc + 1, 1)
            }
            Op::Unary(UnaryOp::Not) => (plain(Operation::Not, 0), 1, 1),
            Op::Binary(op @ (Add | Sub | Mul | Div | Mod)) => {
                (plain(Operation::Binary, op as u32), 2, 1)
            }
            Op::Compare(op @ (Eq | Ne | Lt | Le | Gt | Ge)) => {
                (plain(Operation::Compare, op as u32), 2, 1)
            }
            Op::Compare(op @ (Is | IsNot)) if after_none && !is_joined => {
                (plain(Operation::Compare, (op == IsNot).into()), 2, 1)
            }
            Op::KeepIf(false, target) => (plain(Operation::KeepIfFalse, target), 1, 0),
            Op::KeepIf(true, target) => (plain(Operation::KeepIfTrue, target), 1, 0),
            Op::KeepIfDefined(target) => (plain(Operation::KeepIfDefined, target), 1, 0),
            // One arm of a choice ends, and the other starts with the value that was kept.
            Op::Jump(target) if open != 0 => (plain(Operation::Jump, target), 1, 1),
            Op::Pop if is_joined => (plain(Operation::Pop, 0), 1, 0),
            Op::Pick(0) if is_named_format(after) => continue,
            Op::Native { effect: Some(effect), argc, id, .. }
                if !matches!(effect, Effect::With | Effect::Loop) =>
            {
                at += if effect == Effect::NamedFormat { 6 } else { 0 };
                (plain(Operation::Effect, id << 3 | effect as u32), argc, 1)
            }
            _ => return (depth == 1 && open == 0).then_some(at - 1),
        };
        depth = u32::checked_sub(depth, taken)? + given;
        open |= u32::from(operation as u8 >= Operation::Jump as u8) << count;
        terms.push(Term { operation, number, text: text.cloned() });
    }
    None
}

fn is_named_format(ops: &[Op]) -> bool {
    matches!(ops, [_, Op::Native { effect: Some(Effect::NamedFormat), .. }, ..])
}
