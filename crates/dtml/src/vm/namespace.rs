//! The stack of scopes in which names are looked up.

use alloc::boxed::Box;
use alloc::rc::Rc;

use super::Rt;
use crate::error::Result;
use crate::host::{Access, Inserted};
use crate::tags::{Field, Loop};
use crate::value::{Dict, Kind, Str, Value};

/// A name, with what can be known about it before a render.
#[derive(Clone)]
pub struct Name {
    pub text: Str,
    /// For `sequence-item` and its like, which part of the current item is meant.
    pub field: Option<Field>,
    /// Whether it may be some other variable of an `in` tag.
    pub dashed: bool,
    /// Whether an expression uses it, and a builtin has it.
    pub builtin: bool,
}

impl Name {
    pub fn new(text: Str) -> Self {
        let field = text.strip_prefix("sequence-").and_then(Field::named);
        Self { field, dashed: text.bytes().any(|byte| byte == b'-'), builtin: false, text }
    }

    pub fn is_sequence_variable(&self) -> bool {
        self.text.starts_with("sequence-")
    }
}

pub enum Scope {
    /// An instance, whose attributes are names.
    Instance(Value),
    /// A mapping, whose keys are names.
    Mapping(Value),
    /// A mapping that assignments go to.
    Variables(Rc<Dict>),
    Binding(Str, Value),
    /// The result of a call that the `if` tag at this offset made.
    Tested(Str, Value, u32),
    Loop(Box<Loop>),
    /// A mapping that is consulted only when no scope has the name.
    Defaults(Value),
    /// Hides the scopes below, and unless `globals` is set, globals and named templates too.
    Barrier {
        globals: bool,
    },
}

/// What a lookup is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Read,
    /// The name of a builtin is not worth a question to the loader.
    ReadBuiltin,
    /// The host may write a plain value at once, quoted or not.
    Write(bool),
}

impl Rt {
    #[inline]
    pub fn push_scope(&self, scope: Scope) {
        self.scopes.borrow_mut().push(scope);
    }

    #[inline]
    pub fn pop_scope(&self) -> Option<Scope> {
        self.scopes.borrow_mut().pop()
    }

    #[inline]
    pub fn scope_count(&self) -> usize {
        self.scopes.borrow().len()
    }

    pub fn truncate_scopes(&self, count: usize) {
        self.scopes.borrow_mut().truncate(count);
    }

    /// Puts a client on the namespace: an object, or a sequence of them of which the last wins.
    pub fn push_client(&self, client: &Value) -> Result<()> {
        if matches!(client, Value::Tuple(_)) || client.foreign_kind() == Some(Kind::List) {
            self.items(client)?.into_iter().for_each(|each| self.push_scope(Scope::Instance(each)));
        } else if !client.is_none() {
            self.push_scope(Scope::Instance(client.clone()));
        }
        Ok(())
    }

    /// The innermost mapping that assignments go to.
    pub fn variables(&self) -> Option<Rc<Dict>> {
        self.scopes.borrow().iter().rev().find_map(|scope| match scope {
            Scope::Variables(variables) => Some(Some(variables.clone())),
            Scope::Barrier { .. } => Some(None),
            _ => None,
        })?
    }

    /// Whether a host function may use the namespace now. It may not in the midst of a lookup.
    pub fn namespace_is_free(&self) -> bool {
        self.scopes.try_borrow_mut().is_ok()
    }

    /// What `name` stands for, without calling it.
    pub fn lookup(&self, name: &Str) -> Result<Option<Value>> {
        self.lookup_for(name, Purpose::Read)
    }

    /// `lookup` without a question to the loader, for a name that is not a template's.
    pub fn lookup_loaded(&self, name: &Str) -> Result<Option<Value>> {
        self.lookup_for(name, Purpose::ReadBuiltin)
    }

    fn lookup_for(&self, name: &Str, purpose: Purpose) -> Result<Option<Value>> {
        self.scan(name.len())?;
        Ok(match self.find(&Name::new(name.clone()), purpose)? {
            Inserted::Value(value) => Some(value),
            _ => None,
        })
    }

    /// `lookup` in the outermost `count` scopes alone.
    #[cfg(feature = "script")]
    pub fn lookup_outermost(&self, name: &Str, count: usize) -> Result<Option<Value>> {
        self.scan(name.len())?;
        let scopes = self.scopes.borrow();
        let scopes = scopes.get(..count).unwrap_or(&scopes);
        Ok(match self.find_among(scopes, &Name::new(name.clone()), Purpose::Read)? {
            Inserted::Value(value) => Some(value),
            _ => None,
        })
    }

    /// Looks in one object.
    #[inline]
    pub(super) fn find_in(
        &self,
        object: &Value,
        name: &Str,
        mapping: bool,
        purpose: Purpose,
    ) -> Result<Inserted> {
        if let (Value::Foreign(foreign), Purpose::Write(quote)) = (object, purpose)
            && foreign.kind == Kind::Record
        {
            let access = if mapping { Access::Key } else { Access::Attribute };
            return self.host.insert(self, foreign, name, access, quote);
        }
        Ok(found(self.member(object, name, mapping)?))
    }

    #[inline]
    pub(super) fn find(&self, name: &Name, purpose: Purpose) -> Result<Inserted> {
        self.find_among(&self.scopes.borrow(), name, purpose)
    }

    #[cfg_attr(tuned, optimize(speed))]
    fn find_among(&self, scopes: &[Scope], name: &Name, purpose: Purpose) -> Result<Inserted> {
        let text = &name.text;
        let (mut floor, mut globals) = (0, true);
        for (index, scope) in scopes.iter().enumerate().rev() {
            let result = match scope {
                Scope::Loop(state) => {
                    if name.field.is_none()
                        && let Some((item, mapping)) = state.pushed()
                    {
                        match self.find_in(item, text, mapping, purpose)? {
                            Inserted::Missing => {}
                            result => return Ok(result),
                        }
                    }
                    found(state.variable(self, name)?)
                }
                Scope::Instance(object) => self.find_in(object, text, false, purpose)?,
                Scope::Mapping(object) => self.find_in(object, text, true, purpose)?,
                Scope::Binding(key, value) | Scope::Tested(key, value, _) if key == text => {
                    Inserted::Value(value.clone())
                }
                Scope::Variables(variables) => {
                    match variables.get(self, &Value::Str(text.clone()))? {
                        // The name was deleted.
                        Some(Value::Undefined) => return Ok(Inserted::Missing),
                        value => found(value),
                    }
                }
                Scope::Barrier { globals: visible } => {
                    (floor, globals) = (index, *visible);
                    break;
                }
                _ => Inserted::Missing,
            };
            if !matches!(result, Inserted::Missing) {
                return Ok(result);
            }
            // Most misses are a question to the host.
            self.spend(2)?;
        }
        for scope in scopes[floor..].iter().rev() {
            if let Scope::Defaults(defaults) = scope
                && let Some(value) = self.member(defaults, text, true)?
            {
                return Ok(Inserted::Value(value));
            }
        }
        if !globals || name.field.is_some() {
            return Ok(Inserted::Missing);
        }
        Ok(found(self.host.resolve(self, text, purpose != Purpose::ReadBuiltin)?))
    }
}

#[inline]
fn found(value: Option<Value>) -> Inserted {
    value.map_or(Inserted::Missing, Inserted::Value)
}
