//! Python expressions, parsed and then evaluated.
#![no_main]

use dtml::{Data, Syntax};

libfuzzer_sys::fuzz_target!(|expression: &str| {
    let source = format!("<dtml-var \"{}\">", expression.replace('"', "'"));
    if let Ok(template) = dtml_fuzz::environment(Syntax::Html).compile("fuzz", &source) {
        let _ = template.render(&Data::None);
    }
});
