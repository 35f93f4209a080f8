//! What the conformance cases cannot hold: the safe mode, and where Zope's bugs are not followed.

use dtml_stx::{Mode, to_html};

fn check(mode: Mode, rows: &[(&str, &str)]) {
    for (text, expected) in rows {
        assert_eq!(to_html(text, mode, usize::MAX).unwrap().trim(), *expected, "{text:?}");
    }
}

/// The content of each cell of a table.
fn cells(text: &str) -> Vec<String> {
    let html = to_html(text, Mode::Zope, usize::MAX).unwrap();
    let contents = html.split("valign=").skip(1).map(|cell| cell.split_once('>').unwrap().1);
    contents.map(|cell| cell.split("</t").next().unwrap().replace([' ', '\n'], "")).collect()
}

#[test]
fn inline_markup_that_zope_gets_wrong() {
    check(
        Mode::Zope,
        &[
            ("so 2 * 3 * 4", "<p>so 2 * 3 * 4</p>"),
            ("so 2 ** 3 ** 4", "<p>so 2 ** 3 ** 4</p>"),
            ("so 2 * 3 is *six*", "<p>so 2 * 3 is <em>six</em></p>"),
            ("_a_ and _b_", "<p><u>a</u> and <u>b</u></p>"),
            ("*it’s — €5*", "<p><em>it’s — €5</em></p>"),
            ("See \"a fig\":img:/fig.png.", "<p>See <img src=\"/fig.png\" alt=\"a fig\" />.</p>"),
        ],
    );
}

#[test]
fn paragraphs_stay_in_order() {
    check(Mode::Zope, &[("  a\n\nb\n\n  c", "<p>  a</p>\n<h3>b</h3>\n<p>  c</p>")]);
}

#[test]
fn tables_lose_nothing() {
    let rows: [(&str, &[&str]); 5] = [
        ("|---|\n| 12 | 3.5 | - |\n|---|", &["<p>12</p>", "<p>3.5</p>", "<p>-</p>"]),
        ("|---|\n| a | b |", &["<p>a</p>", "<p>b</p>"]),
        ("|---|\n| a | b\n|---|", &["<p>a</p>", "<p>b</p>"]),
        ("|---|---|\n| a | b |\n|===|===|\n| c |   |", &["<p>a</p>", "<p>b</p>", "<p>c</p>", ""]),
        ("|---|\n| é |\n| 日 | b |\n|---|", &["<p>é日</p>", "<p>b</p>"]),
    ];
    for (text, expected) in rows {
        assert_eq!(cells(text), expected, "{text:?}");
    }
    let html = to_html("|---|\n| a |\n|---|\n\n  below", Mode::Zope, usize::MAX).unwrap();
    assert!(html.ends_with("</table>\n<p>  below</p>\n"));
}

#[test]
fn safe_mode_keeps_text_as_text() {
    check(
        Mode::Safe,
        &[
            ("<b>a</b> & \"b\"", "<p>&lt;b&gt;a&lt;/b&gt; &amp; &quot;b&quot;</p>"),
            ("Use '<a> & b'.", "<p>Use <code>&lt;a&gt; &amp; b</code>.</p>"),
            ("a::\n\n  <b> &amp;", "<p>a:</p>\n\n<pre>\n  &lt;b&gt; &amp;amp;\n</pre>"),
            ("\"<i>\":/s?a=1&b=2", "<p><a href=\"/s?a=1&amp;b=2\">&lt;i&gt;</a></p>"),
            ("\"a'>\":img:b.png", "<p><img src=\"b.png\" alt=\"a&#x27;&gt;\" /></p>"),
        ],
    );
}

#[test]
fn safe_mode_checks_schemes() {
    let rows = [
        ("https://a.example/b:c", "https://a.example/b:c"),
        ("MAILTO:a@b.example", "MAILTO:a@b.example"),
        ("tel:+15550100", "tel:+15550100"),
        ("../a:b", "../a:b"),
        ("javascript:x", "about:invalid"),
        ("JaVaScRiPt:x", "about:invalid"),
        ("data:text/html,x", "about:invalid"),
        ("javascript&#58;x", "javascript&amp;#58;x"),
    ];
    for (url, expected) in rows {
        check(
            Mode::Safe,
            &[
                (&format!("\"a\":{url}"), &format!("<p><a href=\"{expected}\">a</a></p>")),
                (
                    &format!("\"a\":img:{url}"),
                    &format!("<p><img src=\"{expected}\" alt=\"a\" /></p>"),
                ),
            ],
        );
    }
}

#[test]
fn safe_mode_stops_at_the_last_heading() {
    let text: String = (0..6).map(|depth| format!("{}a\n\n", " ".repeat(depth))).collect();
    assert!(to_html(&text, Mode::Zope, usize::MAX).unwrap().contains("<h7>"));
    assert_eq!(to_html(&text, Mode::Safe, usize::MAX).unwrap().matches("<h6>").count(), 2);
}
