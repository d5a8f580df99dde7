//! Each form of SWI-Prolog's syntax, beside the term that it stands for.

use horntype_syntax::{MAX_DEPTH, Reader, Term, canonical, parse_term};

#[track_caller]
fn assert_reads(table: &[(&str, &str)]) {
    for &(text, expected) in table {
        let read = parse_term(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(canonical(&read.term), expected, "{text}");
    }
}

/// The last clause, read after obeying those before it.
fn last_clause(text: &str) -> String {
    let (mut reader, mut last) = (Reader::new(text), String::new());
    while let Some(read) = reader.next() {
        let read = read.unwrap_or_else(|error| panic!("{text}: {error}"));
        reader.obey(&read.term);
        last = canonical(&read.term);
    }
    last
}

#[test]
fn numbers() {
    assert_reads(&[
        ("0x1F", "31"),
        ("0o17", "15"),
        ("0b101", "5"),
        ("36'Z", "35"),
        ("1_000_000", "1000000"),
        ("1 000", "1000"),
        ("0'a", "97"),
        ("0'''", "39"),
        (r"0'\n", "10"),
        ("0' ", "32"),
        ("1.0e10", "10000000000.0"),
        ("1e-7", "1.0e-7"),
        ("1.0Inf", "1.0Inf"),
        ("2r4", "1r2"),
        ("4r2", "2"),
        ("١٢r٥", "12r5"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("-9223372036854775808", "-9223372036854775808"),
    ]);
}

#[test]
fn a_minus_sign_joins_a_number_only_where_an_operand_starts() {
    assert_reads(&[
        ("-1", "-1"),
        ("- 1", "-(1)"),
        ("-(1)", "-(1)"),
        ("a-1", "-(a,1)"),
        ("a - -1", "-(a,-1)"),
        ("-a", "-(a)"),
    ]);
}

#[test]
fn quoted_text() {
    assert_reads(&[
        ("'don''t'", r"'don\'t'"),
        (r"'\x41\\101\\u0041\U00000041'", "'AAAA'"),
        (r"'\s\e'", r"' \x1B\'"),
        ("'a\\c\n   b'", "ab"),
        (r#""say ""hi""""#, r#""say \"hi\"""#),
        ("`ab`", "[97,98]"),
        ("'[]'", "'[]'"),
        ("[]", "[]"),
        ("café(Ünï)", "café(_0)"),
    ]);
}

#[test]
fn operators() {
    assert_reads(&[
        ("1+2*3-4", "-(+(1,*(2,3)),4)"),
        ("2^3^4", "^(2,^(3,4))"),
        ("a:-b,c;d->e", ":-(a,;(','(b,c),->(d,e)))"),
        (r"\+a,b", r"','(\+(a),b)"),
        ("f(+,-)", "f(+,-)"),
        ("- = +", "=(-,+)"),
        ("-(a,b)", "-(a,b)"),
        ("- (a,b)", "-(','(a,b))"),
        ("f(a:-b)", "f(:-(a,b))"),
        ("(a|b)", "'|'(a,b)"),
        ("h, g => b", "=>(','(h,g),b)"),
    ]);
}

#[test]
fn brackets_dicts_and_quotations() {
    assert_reads(&[
        ("f()", "f()"),
        ("[a,b|T]", "[a,b|_0]"),
        ("{a,b}", "{','(a,b)}"),
        ("f(X,_,X,_)", "f(_0,_1,_0,_2)"),
        ("p{x:1,2:Y}", "p{x:1,2:_0}"),
        ("D.put(k,1).k", "'.'('.'(_0,put(k,1)),k)"),
        ("{|html(X)||<b>|}", r#"'$quasi_quotation'(html(_0),"<b>")"#),
    ]);
}

#[test]
fn directives_change_the_syntax_from_the_next_clause_on() {
    assert_eq!(last_clause(":- op(700, xfx, [likes, hates]). a likes b."), "likes(a,b)");
    assert_eq!(last_clause(":- module(m, [op(200, xf, !)]). x(3!)."), "x(!(3))");
    assert_eq!(last_clause(r#":- set_prolog_flag(double_quotes, chars). x("ab")."#), "x([a,b])");
    assert_eq!(last_clause("#!/usr/bin/env swipl\nx."), "x");
}

#[test]
fn every_subterm_has_its_span_and_comments_are_kept() {
    let text = "% one\np(X, [é, 1]) :- /* two */ (q ; X > 2).";
    let mut reader = Reader::new(text);
    let read = reader.next().unwrap().unwrap();
    let slices: Vec<&str> = read.term.subterms().skip(1).map(|term: &Term| &text[term.span.range()]).collect();
    let expected = ["p(X, [é, 1])", "X", "[é, 1]", "é", "1]", "1", "]", "q ; X > 2", "q", "X > 2", "X", "2"];
    assert_eq!(slices, expected);
    assert_eq!(reader.comments().iter().map(|span| &text[span.range()]).collect::<Vec<_>>(), ["% one", "/* two */"]);
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    let nested = |depth| format!("{}a{}", "f(".repeat(depth), ")".repeat(depth));
    assert_eq!(canonical(&parse_term(&nested(MAX_DEPTH)).unwrap().term), nested(MAX_DEPTH));
    assert!(parse_term(&nested(MAX_DEPTH + 1)).unwrap_err().message.contains("nested more than"));
    let chain = vec!["a"; 2 * MAX_DEPTH].join("+");
    assert_eq!(parse_term(&chain).unwrap().term.subterms().count(), 4 * MAX_DEPTH - 1);
}
