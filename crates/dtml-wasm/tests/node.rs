//! The tests of the bindings, for `wasm-pack test --node`.

#![cfg(target_arch = "wasm32")]

mod bindings;
