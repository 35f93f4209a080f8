//! The core's `Host`, implemented over JavaScript values, and the functions that the npm package
//! calls. Only numbers cross the boundary; `npm/runtime/abi.ts` is the other half of the contract.

#![cfg(target_arch = "wasm32")]
#![forbid(unsafe_code)]

mod export;
mod host;
mod import;
mod js;
mod output;
pub mod programs;
pub mod renders;
mod runs;

#[cfg(all(feature = "talc", not(feature = "wee_alloc")))]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[cfg(feature = "wee_alloc")]
#[global_allocator]
static ALLOCATOR: wee_alloc::WeeAlloc = wee_alloc::WeeAlloc::INIT;

/// Puts `value` at `index` of a table that JavaScript hands out the indexes of.
fn store<T>(table: &mut Vec<Option<T>>, index: i32, value: Option<T>) -> Option<T> {
    while table.len() <= index as usize {
        table.push(None);
    }
    core::mem::replace(&mut table[index as usize], value)
}
