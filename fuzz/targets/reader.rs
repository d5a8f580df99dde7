//! The reader keeps its spans in the text, and what the writer makes of a term reads back alike.
#![no_main]

use horntype_fuzz::assert_within;
use horntype_syntax::{Operators, Reader, Writer, canonical, parse_term, tokens};

libfuzzer_sys::fuzz_target!(|text: &str| {
    tokens(text).iter().for_each(|token| assert_within(text, token.span));
    let (mut reader, operators) = (Reader::new(text), Operators::default());
    while let Some(clause) = reader.next() {
        let term = match clause {
            Ok(read) => read.term,
            Err(error) => {
                assert_within(text, error.span);
                assert_within(text, error.clause);
                continue;
            }
        };
        term.subterms().for_each(|part| assert_within(text, part.span));
        // Reading numbers the variables afresh, so the first reading back is the one to compare with.
        let again = |written: &str| parse_term(written).unwrap_or_else(|error| panic!("{written}: {error}")).term;
        let expected = canonical(&again(&canonical(&term)));
        let written = Writer::new(&operators).write(&term);
        assert_eq!(canonical(&again(&written)), expected, "{written}");
        reader.obey(&term);
    }
    reader.comments().iter().for_each(|&comment| assert_within(text, comment));
});
