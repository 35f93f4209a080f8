//! The primitives, from the standard objects of the JavaScript host. `npm/runtime/platform.ts` is
//! the other half.

use alloc::string::String;
use alloc::vec;

use wasm_bindgen::prelude::*;

use crate::Property;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    fn calculate(name: i32, name_len: i32, x: f64, y: f64) -> f64;
    fn classify(code_point: i32, property: i32) -> i32;
    /// These two leave their result for `copy`.
    fn exponential(x: f64);
    fn recase(address: i32, len: i32, upper: i32);
    /// With slot -1, copies that result if it fits. Returns its size either way.
    fn copy(slot: i32, address: i32, capacity: i32) -> i32;
}

fn result(mut capacity: usize) -> String {
    loop {
        let mut bytes = vec![0; capacity];
        capacity = copy(-1, bytes.as_mut_ptr() as i32, capacity as i32) as usize;
        if capacity <= bytes.len() {
            bytes.truncate(capacity);
            return String::from_utf8(bytes).unwrap_or_default();
        }
    }
}

/// The shortest text that reads back as the finite, positive `x`, in the form `1.25e-7`.
pub fn shortest(x: f64) -> String {
    exponential(x);
    result(32)
}

/// Applies the function of JavaScript's `Math` called `name`, or `%`. Only that and `atan2` read
/// `y`.
pub fn math(name: &str, x: f64, y: f64) -> f64 {
    calculate(name.as_ptr() as i32, name.len() as i32, x, y)
}

/// Unicode's full mapping to upper case.
pub fn upper(text: &str) -> String {
    recase(text.as_ptr() as i32, text.len() as i32, 1);
    result(text.len())
}

/// Unicode's full mapping to lower case, with the rule for a final sigma.
pub fn lower(text: &str) -> String {
    recase(text.as_ptr() as i32, text.len() as i32, 0);
    result(text.len())
}

/// Whether `c` is in the set.
pub fn has_property(c: char, property: Property) -> bool {
    classify(c as i32, property as i32) != 0
}
