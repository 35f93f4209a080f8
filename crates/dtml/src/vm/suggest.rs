//! Finds the name that a missing one was probably meant to be.

use alloc::vec::Vec;

use super::{Rt, Scope};
use crate::value::{Kind, Str, Value};

const LONGEST_NAME: usize = 48;
const KEYS_PER_SCOPE: usize = 500;
const LOOP_NAMES: &str = "sequence-item sequence-key sequence-index sequence-number \
    sequence-start sequence-end sequence-even sequence-odd sequence-length";

/// The edits that turn `a` into `b`, ignoring case. Swapping two neighbours is one edit.
fn distance(a: &[u8], b: &[u8]) -> u8 {
    let mut table = [[0u8; LONGEST_NAME + 1]; LONGEST_NAME + 1];
    let same = |i: usize, j: usize| a[i - 1].eq_ignore_ascii_case(&b[j - 1]);
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            table[i][j] = if i == 0 || j == 0 {
                (i + j) as u8
            } else if i > 1 && j > 1 && !same(i, j) && same(i - 1, j) && same(i, j - 1) {
                table[i - 2][j - 2] + 1
            } else {
                let replace = table[i - 1][j - 1] + u8::from(!same(i, j));
                replace.min(table[i - 1][j].min(table[i][j - 1]) + 1)
            };
        }
    }
    table[a.len()][b.len()]
}

/// The candidate that is closest to `name`, if one is close.
pub fn closest<'a>(name: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let (mut best, mut bound) = (None, (name.len().min(LONGEST_NAME) as u8 / 3).min(3) + 1);
    for candidate in candidates {
        if name.len().max(candidate.len()) <= LONGEST_NAME && candidate != name {
            let edits = distance(name.as_bytes(), candidate.as_bytes());
            if edits < bound {
                (best, bound) = (Some(candidate), edits);
            }
        }
    }
    best
}

impl Rt {
    fn add_keys(&self, object: &Value, names: &mut Vec<Str>) {
        let Ok(keys) = self.sequence(object) else { return };
        for index in 0..KEYS_PER_SCOPE {
            match self.item(&keys, index).and_then(|key| self.as_str(&key.unwrap_or_default())) {
                Ok(Some(key)) => names.push(key),
                _ => return,
            }
        }
    }

    /// A name on the namespace that is close to `missing`.
    pub(super) fn suggest(&self, missing: &str) -> Option<Str> {
        let (mut names, mut loop_names) = (Vec::new(), "");
        for scope in self.scopes.borrow().iter().rev().take(64) {
            let object = match scope {
                Scope::Instance(object) | Scope::Mapping(object) | Scope::Defaults(object) => {
                    object
                }
                Scope::Variables(variables) => &Value::Dict(variables.clone()),
                Scope::Loop(state) => {
                    loop_names = LOOP_NAMES;
                    state.pushed().map_or(&Value::None, |(item, _)| item)
                }
                Scope::Binding(name, _) => {
                    names.push(name.clone());
                    continue;
                }
                Scope::Barrier { .. } => break,
                Scope::Tested(..) => continue,
            };
            if matches!(object, Value::Dict(_))
                || matches!(object.foreign_kind(), Some(Kind::Record | Kind::Map))
            {
                self.add_keys(object, &mut names);
            }
        }
        if let Ok(known) = self.host.known_names(self) {
            self.add_keys(&known, &mut names);
        }
        let mut candidates = names.iter().map(|name| &**name).chain(loop_names.split(' '));
        closest(missing, &mut candidates).map(Str::new)
    }
}
