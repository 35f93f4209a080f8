//! The tests of the bindings, for `wasm-pack test --headless --chrome`.

#![cfg(target_arch = "wasm32")]

mod bindings;

wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);
