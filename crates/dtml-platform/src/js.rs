//! The primitives, from the standard objects of the JavaScript host.

extern crate std;

use crate::Property;
use alloc::string::String;
use core::cell::OnceCell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Any JavaScript value; each method below is only called on a value that has it.
    type Js;

    #[wasm_bindgen(thread_local_v2, js_name = Math)]
    static MATH: Js;

    #[wasm_bindgen(js_name = Number)]
    fn number(x: f64) -> Js;
    #[wasm_bindgen(js_name = String)]
    fn string(text: &str) -> Js;
    #[wasm_bindgen(js_name = RegExp)]
    fn pattern(source: &str, flags: &str) -> Js;
    #[wasm_bindgen(js_namespace = String, js_name = fromCodePoint)]
    fn character(code: u32) -> Js;

    #[wasm_bindgen(method, indexing_getter)]
    fn member(this: &Js, name: &str) -> Js;
    #[wasm_bindgen(method)]
    fn call(this: &Js, holder: u32, x: f64, y: f64) -> f64;
    #[wasm_bindgen(method)]
    fn test(this: &Js, text: &Js) -> bool;
    #[wasm_bindgen(method, js_name = toExponential)]
    fn to_exponential(this: &Js) -> String;
    #[wasm_bindgen(method, js_name = toUpperCase)]
    fn to_upper_case(this: &Js) -> String;
    #[wasm_bindgen(method, js_name = toLowerCase)]
    fn to_lower_case(this: &Js) -> String;
}

/// A pattern for each `Property`, in the order of its variants.
const SOURCES: [&str; 9] = [
    r"\p{L}",
    r"\p{Nd}",
    r"\p{N}",
    r"\p{Upper}",
    r"\p{Lower}",
    r"\p{Lt}",
    r"\p{C}|\p{Z}",
    r"\p{XIDS}",
    r"\p{XIDC}",
];

std::thread_local! {
    static PATTERNS: [OnceCell<Js>; 9] = const { [const { OnceCell::new() }; 9] };
}

/// The shortest text that reads back as the finite, positive `x`, in the form `1.25e-7`.
pub fn shortest(x: f64) -> String {
    number(x).to_exponential()
}

/// Applies the function of JavaScript's `Math` called `name`. Only `atan2` reads `y`.
pub fn math(name: &str, x: f64, y: f64) -> f64 {
    MATH.with(|math| math.member(name).call(0, x, y))
}

/// Unicode's full mapping to upper case.
pub fn upper(text: &str) -> String {
    string(text).to_upper_case()
}

/// Unicode's full mapping to lower case, with the rule for a final sigma.
pub fn lower(text: &str) -> String {
    string(text).to_lower_case()
}

/// Whether `c` is in the set.
pub fn has_property(c: char, property: Property) -> bool {
    let index = property as usize;
    PATTERNS.with(|patterns| {
        patterns[index].get_or_init(|| pattern(SOURCES[index], "u")).test(&character(c.into()))
    })
}
