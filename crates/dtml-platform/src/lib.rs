//! The few primitives of `dtml` that need large tables or long numeric code.
//!
//! A JavaScript host already has all of them, so with the `js` feature a WebAssembly build borrows
//! the host's; every other build uses `core`, `libm` and the Unicode crates. The two agree, apart
//! from the last bit of a transcendental function and characters newer than one side's Unicode.
//! This crate is an implementation detail of `dtml` and makes no promise of stability.

#![no_std]
#![deny(missing_docs)]

extern crate alloc;

#[cfg_attr(all(feature = "js", target_arch = "wasm32"), path = "js.rs")]
#[cfg_attr(not(all(feature = "js", target_arch = "wasm32")), path = "native.rs")]
mod backend;

pub use backend::{has_property, lower, math, shortest, upper};

/// A set of characters, as Unicode defines it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// General category L.
    Letter,
    /// General category Nd.
    Decimal,
    /// General category N.
    Number,
    /// The Uppercase property.
    Upper,
    /// The Lowercase property.
    Lower,
    /// General category Lt.
    Title,
    /// General categories C and Z.
    Invisible,
    /// The XID_Start property.
    NameStart,
    /// The XID_Continue property.
    NamePart,
}
