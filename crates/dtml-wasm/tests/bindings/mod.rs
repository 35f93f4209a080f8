//! The bindings against the package's JavaScript runtime, for `wasm-pack test`.

use dtml_wasm::renders;
use js_sys::{Array, Date, Function, JSON, Map, Object, Promise, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use wasm_bindgen_test::wasm_bindgen_test;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    fn link(exports: JsValue);
    #[wasm_bindgen(catch, js_name = evaluate)]
    fn evaluate_linked(source: &str, data: &Object) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = renderAsync)]
    fn render_async(source: &str, data: &Object) -> Promise;
}

/// Data whose one name is `x`.
fn data(x: &JsValue) -> Object {
    link(wasm_bindgen::exports());
    Object::from_entries(&Array::of1(&Array::of2(&"x".into(), x))).unwrap()
}

fn evaluate(source: &str, x: &JsValue) -> Result<JsValue, JsValue> {
    evaluate_linked(source, &data(x))
}

fn js(expression: &str) -> JsValue {
    Function::new_no_args(&format!("return {expression}")).call0(&JsValue::NULL).unwrap()
}

fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap()
}

fn returned(expression: &str) -> JsValue {
    evaluate(&format!("<dtml-return \"{expression}\">"), &JsValue::NULL).unwrap()
}

#[wasm_bindgen_test]
fn values_come_in() {
    let cases = [
        ("null", "x is None", "True"),
        ("true", "x", "True"),
        ("-7", "x // 2", "-4"),
        ("2 ** 40", "x + 1", "1099511627777"),
        ("0.1", "x + 0.2", "0.30000000000000004"),
        ("-(2n ** 70n)", "x - 1", "-1180591620717411303425"),
        ("'é😀<'", "x[::-1].upper()", "&lt;😀É"),
        ("[1, [2, 3]]", "x[1][-1]", "3"),
        ("{ a: { b: 1 } }", "x.a['b']", "1"),
        ("new Map([['k', 5]])", "x['k']", "5"),
        ("new Set([1, 2])", "sum(x)", "3"),
        ("new Uint8Array([104, 105])", "len(x)", "2"),
        ("new Date(86400000)", "x.ISO()", "1970-01-02 00:00:00"),
        ("(a, { b }) => a * b", "x(6, b=7)", "42"),
    ];
    for (value, expression, expected) in cases {
        let text = evaluate(&format!("<dtml-var \"{expression}\">"), &js(value));
        assert_eq!(text, Ok(expected.into()), "{expression} of {value}");
    }
}

#[wasm_bindgen_test]
fn values_go_out() {
    let nested = returned("{'a': [1, 2.5, None, True], 'b': ('é',)}");
    assert_eq!(JSON::stringify(&nested).unwrap(), r#"{"a":[1,2.5,null,true],"b":["é"]}"#);
    assert_eq!(returned("2 ** 64"), js("2n ** 64n"));
    assert_eq!(returned("{1: 2}").dyn_into::<Map>().unwrap().get(&1.into()), 2);
    assert_eq!(returned("'hi'.encode()").dyn_into::<Uint8Array>().unwrap().to_vec(), b"hi");
    assert_eq!(returned("DateTime(60)").dyn_into::<Date>().unwrap().get_time(), 60_000.0);
}

#[wasm_bindgen_test]
fn an_object_stays_a_handle_and_only_what_is_used_is_read() {
    let object = js("{ a: 1, get b() { throw new Error('read') } }");
    assert_eq!(evaluate("<dtml-if \"x.a\"><dtml-return x></dtml-if>", &object), Ok(object));
}

#[wasm_bindgen_test]
fn errors_cross_with_their_place_and_cause() {
    let error = evaluate("é\n  <dtml-if x>", &JsValue::NULL).unwrap_err();
    let facts = ["type", "line", "column"].map(|name| field(&error, name));
    assert_eq!(facts, [JsValue::from("ParseError"), 2.into(), 3.into()]);

    let thrower = js("() => { throw new RangeError('far') }");
    let error = evaluate("<dtml-var x>", &thrower).unwrap_err();
    assert!(field(&error, "cause").is_instance_of::<js_sys::RangeError>());
    let catcher = "<dtml-try>a<dtml-var x><dtml-except RangeError>&dtml-error_value;</dtml-try>";
    assert_eq!(evaluate(catcher, &thrower), Ok("far".into()));
}

#[wasm_bindgen_test]
async fn a_render_holds_memory_only_while_it_waits() {
    let held = || (0..16).map(renders::weight).sum::<f64>();
    let source = "<dtml-let big=\"[0] * 10000\"><dtml-var x> <dtml-var \"len(big)\"></dtml-let>";
    let text = render_async(source, &data(&Promise::resolve(&JsValue::from("late")).into()));
    assert!(held() >= 10_000.0);
    assert_eq!(JsFuture::from(text).await, Ok("late 10000".into()));
    assert_eq!(held(), 0.0);
}

#[wasm_bindgen_test]
fn failed_renders_leave_nothing_behind() {
    let fail = |rounds| {
        let source = "<dtml-let big=\"[0] * 10000\"><dtml-var nothing></dtml-let>";
        assert!((0..rounds).all(|_| evaluate(source, &JsValue::NULL).is_err()));
        core::arch::wasm32::memory_size(0) * 65_536
    };
    // Leaking the list would take 24 MB or more; compiled templates are kept up to about 1 MB.
    let before = fail(1);
    assert!(fail(300) - before < 4 << 20);
}
