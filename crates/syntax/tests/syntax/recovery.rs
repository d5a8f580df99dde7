//! A slip costs one error, which names it, and one clause.

use horntype_syntax::{Reader, canonical};

#[test]
fn a_slip_is_named_and_its_neighbours_are_read() {
    let slips = [
        ("p(a, .", "expected a term after `,`"),
        ("p(a :- q.", "this `(` is never closed"),
        ("p([a, b).", "expected `]` to close the `[`"),
        ("p(a)).", "closes nothing"),
        ("p(a)", "missing full stop"),
        ("p (a).", "no space may stand"),
        ("P(a).", "is a variable"),
        ("p :- X <= 1.", "`<=` is not an infix operator"),
        ("p :- q\n    r.", "missing comma"),
        ("p :- a = b = c.", "priority clash"),
        ("p([a|b, c]).", "expected `]`"),
        ("p('a).", "quote is never closed"),
        ("p(1r0).", "denominator"),
        ("p(_{a:1, a:2}).", "occurs twice"),
    ];
    for (slip, expected) in slips {
        let text = format!("before.\n{slip}\nafter(1).\n");
        let read: Vec<_> = Reader::new(&text).map(|read| read.map(|read| canonical(&read.term))).collect();
        let [Ok(before), Err(error), Ok(after)] = &read[..] else { panic!("{slip}: {read:?}") };
        assert_eq!((&**before, &**after), ("before", "after(1)"), "{slip}");
        assert!(error.message.contains(expected), "{slip}: {error}");
        assert!(slip.contains(&text[error.span.range()]), "{slip}: {error:?}");
    }
}

#[test]
fn any_text_is_read_to_its_end_with_spans_inside_it() {
    let pieces = [
        "a", "X", "_", "(", ")", "[", "]", "{", "}", "|", "||", "{|", "|}", ",", ".", ". ", ".\n", " ", "'", "\"", "`",
        "\\", "0'", "0x", "1", "1.", "e", "r", "-", ":-", "/*", "*/", "%", "\n", "é", "\u{a0}", "\0", "\\x", "\\u",
        ":", "dynamic",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let mut reached = 0;
        for read in Reader::new(&text) {
            let (inner, whole) =
                read.map_or_else(|error| (error.span, error.clause), |read| (read.term.span, read.span));
            assert!(text.get(inner.range()).is_some() && text.get(whole.range()).is_some(), "{text:?}");
            assert!(whole.end > reached, "no progress in {text:?}");
            reached = whole.end;
        }
    }
}
