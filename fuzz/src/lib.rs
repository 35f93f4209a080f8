//! What the fuzz targets share. They look for panics, overflows, hangs and runaway memory.

use dtml::{Environment, Limits, Syntax};

/// Limits so low that a slow input shows work that is not being charged for.
pub fn environment(syntax: Syntax) -> Environment {
    let mut limits = Limits::default();
    (limits.steps, limits.memory, limits.output) = (20_000, 1 << 20, 1 << 20);
    Environment::new().syntax(syntax).limits(limits).seed(1).clock(|| 1e12)
}

/// Compiles `source`. Every error must point at a place in it.
pub fn check(syntax: Syntax, source: &str) {
    for error in environment(syntax).check("fuzz", source) {
        let place = &error.trace[0];
        assert!((1..=source.len() + 1).contains(&(place.line as usize)), "{error}");
        assert!((1..=source.len() + 1).contains(&(place.column as usize)), "{error}");
    }
}
