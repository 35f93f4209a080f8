//! Renders a page from a struct: `cargo run -p dtml --features serde --example staff`.

use dtml::{Data, Environment, TemplateError};
use serde::Serialize;

#[derive(Serialize)]
struct Person {
    name: &'static str,
    age: u8,
}

fn main() -> Result<(), TemplateError> {
    let staff = [Person { name: "Mia & Co", age: 30 }, Person { name: "Al", age: 45 }];
    let page = Environment::new()
        .template("item", "<li>&dtml-name; (&dtml-age;)")?
        .compile("page", "<dtml-in staff sort=name><dtml-var item></dtml-in>")?;
    let html = page.render(&Data::record([("staff", Data::from_serde(&staff)?)]))?;
    assert_eq!(html, "<li>Al (45)<li>Mia &amp; Co (30)");
    println!("{html}");
    Ok(())
}

#[test]
fn it_renders() -> Result<(), TemplateError> {
    main()
}
