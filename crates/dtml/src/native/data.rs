//! The data that a Rust program hands to a template, and gets back from one.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::TemplateError;

/// A value in a template's namespace. Cloning shares it, and no template can change it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// Python's `None`.
    #[default]
    None,
    /// `True` or `False`.
    Bool(bool),
    /// An `int`.
    Int(i64),
    /// A `float`.
    Float(f64),
    /// Text, which is escaped where it is inserted.
    Str(Rc<str>),
    /// HTML that you trust, which is not escaped in text.
    Safe(Rc<str>),
    /// `bytes`.
    Bytes(Rc<[u8]>),
    /// A `DateTime`, as milliseconds since 1970.
    Date(f64),
    /// A `list`.
    List(Rc<[Data]>),
    /// An instance and a mapping at once: `x.key` and `x['key']` both work.
    Record(Rc<[(String, Data)]>),
    /// Made by [`Data::function`].
    Function(Function),
}

type Callback = dyn Fn(&[Data]) -> Result<Data, TemplateError>;

/// A Rust closure that templates can call.
#[derive(Clone)]
pub struct Function(pub(super) Rc<Callback>);

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Function")
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Data {
    /// A record with these fields, in this order.
    pub fn record<K: Into<String>>(fields: impl IntoIterator<Item = (K, Data)>) -> Self {
        Self::Record(fields.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    /// A function. A tag that names it calls it; keyword arguments arrive as a last record.
    ///
    /// ```
    /// use dtml::{Data, Environment, TemplateError};
    ///
    /// let double = Data::function(|args| match args {
    ///     [Data::Int(n)] => Ok(Data::Int(n * 2)),
    ///     _ => Err(TemplateError::new("TypeError", "double() takes an int")),
    /// });
    /// let template = Environment::new().compile("page", r#"<dtml-var "double(21)">"#)?;
    /// assert_eq!(template.render(&Data::record([("double", double)]))?, "42");
    /// # Ok::<(), TemplateError>(())
    /// ```
    pub fn function(run: impl Fn(&[Data]) -> Result<Data, TemplateError> + 'static) -> Self {
        Self::Function(Function(Rc::new(run)))
    }
}

impl From<bool> for Data {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<i64> for Data {
    fn from(n: i64) -> Self {
        Self::Int(n)
    }
}

impl From<f64> for Data {
    fn from(x: f64) -> Self {
        Self::Float(x)
    }
}

impl From<&str> for Data {
    fn from(text: &str) -> Self {
        Self::Str(text.into())
    }
}

impl From<String> for Data {
    fn from(text: String) -> Self {
        Self::Str(text.into())
    }
}

impl<T: Into<Data>> From<Vec<T>> for Data {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Data>> From<Option<T>> for Data {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}
