//! Describes the namespace to a play, as `readScopes` in `npm/runtime/play/scopes.ts` reads it.

use alloc::vec::Vec;

use dtml::value::{Kind, Value};
use dtml::vm::Scope;

use crate::host::key;
use crate::runs::optional_key;

const MOST_SCOPES: usize = 16;

// The flags of a scope.
const AS_KEY: i32 = 1;
const ORDINARY: i32 = 2;
const HAS_MEMBERS: i32 = 4;
const OPAQUE: i32 = 8;
const IS_LOOP: i32 = 16;
const IS_FIRST: i32 = 32;

/// An int is odd, the slot after a handle's is even, and what JavaScript cannot have is 0.
#[inline]
fn reference(value: &Value) -> i32 {
    match value {
        Value::Int(n) if n.unsigned_abs() < 1 << 30 => (*n as i32) << 1 | 1,
        Value::Foreign(held) if matches!(held.kind, Kind::Str | Kind::List | Kind::Record) => {
            (held.slot.index as i32 + 1) << 1
        }
        _ => 0,
    }
}

/// How names are found in `object`.
#[inline]
fn members(object: &Value) -> i32 {
    match object {
        Value::Foreign(record) if record.kind == Kind::Record => {
            HAS_MEMBERS | ((record.len as i32 & 1) * ORDINARY)
        }
        _ => OPAQUE,
    }
}

/// Adds eight numbers for each scope from the innermost on, down to one whose names only the VM can
/// find. Says whether that is all of the namespace, unless there is no point in a play.
#[inline]
pub fn describe(scopes: &[Scope], numbers: &mut Vec<i32>) -> Option<bool> {
    let (mut is_whole, mut has_data) = (scopes.len() <= MOST_SCOPES, false);
    for (level, scope) in scopes.iter().rev().take(MOST_SCOPES).enumerate() {
        // Flags, an item, a name and its value; for a loop a prefix, a list, an index and an end.
        let mut row = [0, 0, -1, 0, -1, 0, 0, 0];
        match scope {
            Scope::Instance(object) | Scope::Mapping(object) => {
                row[0] = members(object) | (i32::from(matches!(scope, Scope::Mapping(_))) * AS_KEY);
                row[1] = reference(object);
            }
            Scope::Binding(name, value) | Scope::Tested(name, value, _) => {
                (row[2], row[3]) = (key(name), reference(value));
            }
            Scope::Loop(state) => {
                let Some(index) = state.index else { return has_data.then_some(false) };
                let (item, mapping) = state.item();
                let found = if state.pushed().is_some() { members(item) } else { 0 };
                row[0] = IS_LOOP | found | (i32::from(mapping) * AS_KEY);
                row[0] |= i32::from(state.is_first) * IS_FIRST;
                (row[1], row[4], row[6]) =
                    (reference(item), optional_key(state.prefix()), index as i32);
                if let Some((name, value)) = state.subject() {
                    (row[2], row[3]) = (key(name), reference(value));
                }
                if let Some((list, end)) = state.host_list() {
                    (row[5], row[7]) = (reference(list), end as i32);
                    has_data |= level == 0;
                }
            }
            Scope::Defaults(_) => is_whole = false,
            Scope::Variables(_) | Scope::Barrier { .. } => return has_data.then_some(false),
        }
        numbers.extend_from_slice(&row);
        if row[0] & OPAQUE != 0 {
            return has_data.then_some(false);
        }
        has_data |= row[0] & HAS_MEMBERS != 0;
    }
    has_data.then_some(is_whole)
}
