//! Long, deep and random texts.

use dtml_stx::{Mode, to_html};

#[test]
fn the_limit_is_exact() {
    assert_eq!(to_html("a", Mode::Safe, 9).as_deref(), Some("<p>a</p>\n"));
    assert_eq!(to_html("a", Mode::Safe, 8), None);
    assert_eq!(to_html(&format!("|-|\n{}", "|".repeat(100_000)), Mode::Safe, 1_000_000), None);
    assert_eq!(to_html(&"a\t".repeat(1000), Mode::Safe, 4000), None);
}

#[test]
fn deep_nesting_needs_no_stack() {
    let text: String = (0..2000).map(|depth| format!("{}* a\n\n", " ".repeat(depth))).collect();
    let render = move || to_html(&text, Mode::Safe, usize::MAX).unwrap();
    let html = std::thread::Builder::new().stack_size(64 << 10).spawn(render).unwrap().join();
    assert_eq!(html.unwrap().matches("</ul>").count(), 2000);
}

/// Each is an opening that never closes: a search that started again from each would not finish.
#[test]
fn unclosed_markup_is_copied() {
    for opening in ["_a", "[a", "<a", " 'a", "\"a\" ", "* ", "a--", "\", "] {
        let text = format!("x {}x", opening.repeat(100_000));
        assert!(to_html(&text, Mode::Zope, usize::MAX).unwrap() == format!("<p>{text}</p>\n"));
    }
}

#[test]
fn random_text_gives_balanced_markup_of_our_own() {
    let pieces: Vec<&str> =
        "a~é~\u{a0}~ ~  ~\t~\n~\n\n~\r\n~*~**~_~'~\"~\"a\":~\"a\":img:~javascript:~\
        [~]~.. ~<~>~<script>~&~::~ -- ~1.~|~|-|\n|~|=|"
            .split('~')
            .collect();
    let mut seed = 1u64;
    for _ in 0..10_000 {
        let mut text = String::new();
        for _ in 0..14 {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            text += pieces[(seed >> 33) as usize % pieces.len()];
        }
        let html = to_html(&text, Mode::Safe, usize::MAX).unwrap();
        let mut open = Vec::new();
        for tag in html.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
            let name = tag.split(' ').next().unwrap();
            assert_ne!(name, "script", "{text:?}");
            assert!(!tag.contains("href=\"javascript:") && !tag.contains("src=\"javascript:"));
            assert_eq!(tag.matches('"').count(), 2 * tag.matches("=\"").count(), "{text:?}");
            match name.strip_prefix('/') {
                Some(closed) => assert_eq!(open.pop(), Some(closed), "{text:?}"),
                None if name == "img" => {}
                None => open.push(name),
            }
        }
        assert!(open.is_empty(), "{text:?}");
    }
}
