//! Compiles and renders. The first byte chooses the syntax and the options; a form feed separates
//! the page from a template `sub` that it can insert.
#![no_main]

use dtml::{Data, Escape, Syntax, TemplateError};

fn data() -> Data {
    let row = |id: i64, name: &str| Data::record([("id", Data::Int(id)), ("name", name.into())]);
    let rows = Data::List([row(2, "Ada"), row(1, "<é😀>"), row(3, "")].into());
    Data::record([
        ("x", "a_b <\"é'>\n%41".into()),
        ("n", Data::Int(3)),
        ("f", Data::Float(-1234.5)),
        ("nil", Data::None),
        ("html", Data::Safe("<b>R&amp;D</b> é".into())),
        ("date", Data::Date(1e12)),
        ("root", Data::record([("id", "root".into()), ("tpValues", rows.clone())])),
        ("rows", rows),
        ("URL", "/".into()),
        ("echo", Data::function(|args| Ok(args.first().cloned().unwrap_or_default()))),
        ("fail", Data::function(|_| Err(TemplateError::new("ValueError", "no")))),
    ])
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&mode, text)) = input.split_first() else { return };
    let Ok(text) = str::from_utf8(text) else { return };
    let (source, sub) = text.split_once('\x0c').unwrap_or((text, ""));
    let syntax = [Syntax::Html, Syntax::Epfs, Syntax::Stml, Syntax::Script][usize::from(mode & 3)];
    let escape = if mode & 4 == 0 { Escape::Html } else { Escape::None };
    let environment = dtml_fuzz::environment(syntax).escape(escape).classic(mode & 8 != 0);
    if let Ok(template) = environment.template("sub", sub).and_then(|e| e.compile("fuzz", source)) {
        let _ = template.evaluate(&data());
    }
});
