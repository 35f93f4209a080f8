//! Zope's template language, DTML, with its relatives: a compiler and a sandboxed virtual machine
//! that need only `alloc`.
//!
//! ```
//! use dtml::{Data, Environment};
//!
//! let environment = Environment::new().template("greeting", "Hello <dtml-var name>")?;
//! let page = environment.compile("page", "<p><dtml-var greeting>!</p>")?;
//! let html = page.render(&Data::record([("name", "Ada & Bo".into())]))?;
//! assert_eq!(html, "<p>Hello Ada &amp; Bo!</p>");
//! # Ok::<(), dtml::TemplateError>(())
//! ```
//!
//! Values are escaped for their place in the HTML, and every render has [`Limits`]. A failure is a
//! [`TemplateError`] that says where it happened:
//!
//! ```
//! use dtml::{Data, Environment};
//!
//! let page = Environment::new().compile("page", "Hi\n<dtml-var nmae>")?;
//! let error = page.render(&Data::record([("name", "Ada".into())])).unwrap_err();
//! assert_eq!(error.message, "name 'nmae' is not defined; did you mean 'name'?");
//! assert_eq!((error.trace[0].line, error.trace[0].column), (2, 1));
//! # Ok::<(), dtml::TemplateError>(())
//! ```
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `script`, `stml`, `stx`, `tree`, `sql`, `mail` | yes, as `full` | that syntax or family of tags |
//! | `chrono-tz` | yes | named time zones; without it, UTC and fixed offsets |
//! | `serde` | no | `Data::from_serde`, and `Deserialize` for [`Data`] |

#![no_std]
#![cfg_attr(tuned, feature(optimize_attribute))]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

extern crate alloc;

mod native;

pub use compile::{Escape, Syntax};
pub use native::{Data, Environment, Function, Template};
pub use report::{Location, TemplateError};
pub use vm::Limits;

// The WebAssembly bindings and the fuzzers build on these. They may change in any release.
#[doc(hidden)]
pub mod builtins;
#[doc(hidden)]
pub mod compile;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod escape;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod ops;
#[doc(hidden)]
pub mod report;
#[cfg(feature = "script")]
mod script;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod tags;
#[doc(hidden)]
pub mod value;
#[doc(hidden)]
pub mod vm;
