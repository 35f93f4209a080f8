//! Runs the conformance cases natively. `CASES=var/` runs those whose id contains `var/`.

use std::fs;
use std::path::Path;

use dtml::{Data, Environment, Escape, Syntax, TemplateError};
use serde_json::{Value as Json, json};

/// Milliseconds since 1970 of `2000-08-01T20:34:56Z`, perhaps with a fraction of a second.
fn millis(iso: &str) -> f64 {
    chrono::DateTime::parse_from_rfc3339(iso).unwrap().timestamp_millis() as f64
}

fn decode(json: &Json) -> Data {
    match json {
        Json::Object(fields) => match fields.iter().next() {
            Some((key, Json::String(iso))) if key == "$date" => Data::Date(millis(iso)),
            Some((key, result)) if key == "$fn" => {
                let result = decode(result);
                Data::function(move |_| Ok(result.clone()))
            }
            Some((key, thrown)) if key == "$throw" => {
                let error =
                    TemplateError::new(thrown[0].as_str().unwrap(), thrown[1].as_str().unwrap());
                Data::function(move |_| Err(error.clone()))
            }
            _ => Data::record(fields.iter().map(|(key, value)| (key, decode(value)))),
        },
        Json::Array(items) => items.iter().map(decode).collect::<Vec<_>>().into(),
        scalar => Data::from_serde(scalar).unwrap(),
    }
}

fn run(case: &Json) -> Result<Data, TemplateError> {
    let options = &case["options"];
    let mut environment = Environment::new()
        .escape(if options["escape"] == "html" { Escape::Html } else { Escape::None })
        .classic(options["classic"] == true)
        .time_zone(options["timeZone"].as_str().unwrap_or("UTC"))
        .clock(|| millis("2026-01-01T00:00:00Z"))
        .syntax(match case["syntax"].as_str() {
            Some("epfs") => Syntax::Epfs,
            Some("stml") => Syntax::Stml,
            Some("script") => Syntax::Script,
            _ => Syntax::Html,
        });
    for (name, source) in case["templates"].as_object().into_iter().flatten() {
        environment = environment.template(name, source.as_str().unwrap())?;
    }
    for (name, source) in case["scripts"].as_object().into_iter().flatten() {
        environment = environment.script(name, source.as_str().unwrap())?;
    }
    let data = decode(case.get("data").unwrap_or(&json!({})));
    environment.compile("case", case["source"].as_str().unwrap())?.evaluate(&data)
}

/// What went wrong, if anything did.
fn fault(case: &Json) -> Option<String> {
    let expect = &case["expect"];
    let result = run(case);
    let passed = match (&result, expect.get("output").or(expect.get("value"))) {
        (Ok(actual), Some(expected)) => *actual == decode(expected),
        (Err(error), None) => expect["error"] == *error.kind,
        _ => false,
    };
    let actual = result.map_err(|error| format!("{}: {}", error.kind, error.message));
    (!passed).then(|| {
        format!("{} {}\n  expected {expect}\n  got {actual:?}", case["id"], case["source"])
    })
}

#[test]
fn every_case_gives_its_recorded_result() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/conformance");
    let files = fs::read_dir(folder.join("cases")).unwrap().map(|entry| entry.unwrap().path());
    let wanted = std::env::var("CASES").unwrap_or_default();
    let (mut count, mut faults) = (0, Vec::new());
    for file in files.chain([folder.join("manual-cases.jsonl")]) {
        for line in fs::read_to_string(file).unwrap().lines() {
            let case: Json = serde_json::from_str(line).unwrap();
            if case["id"].as_str().unwrap().contains(&wanted) {
                count += 1;
                faults.extend(fault(&case));
            }
        }
    }
    assert!(count > 0, "no case has {wanted:?} in its id");
    assert!(faults.is_empty(), "{}\n{} of {count} cases failed", faults.join("\n"), faults.len());
}
