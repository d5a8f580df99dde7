//! Sections 2.1 to 2.4 of Tomb and Flanagan's paper, from source text.

use horntype_languages::Limits;
use horntype_languages::lambda_sub::Inference::{self, Base, Full};
use horntype_languages::lambda_sub::infer;

use crate::{shown, source};

fn type_of(inference: Inference, text: &str) -> String {
    shown(infer(&source(text), inference, Limits::default()))
}

#[test]
fn the_papers_examples_have_the_papers_types() {
    for inference in [Base, Full] {
        assert_eq!(type_of(inference, r"\x: int. x + 1"), "int -> int");
        assert_eq!(type_of(inference, "λx. x + 1"), "int -> int");
        assert_eq!(type_of(inference, r"\z. (\x. if x then 3.14 else 0) ((\y. y) z)"), "int -> real");
    }
    assert_eq!(type_of(Full, r"(\z. (\x. x) z) (\y. y)"), "'a -> 'b with 'a <= 'b");
}

#[test]
fn a_shadowed_binding_is_never_found() {
    assert!(type_of(Base, r"\x: int -> int. \x: int. x 1").starts_with("type-mismatch"));
}

#[test]
fn functions_are_contravariant() {
    assert_eq!(type_of(Base, r"(\f: int -> real. f 1) (\x: real. 2)"), "real");
    assert!(type_of(Base, r"(\f: real -> real. f 1) (\x: int. 2)").starts_with("type-mismatch"));
}

#[test]
fn an_error_marks_both_ends_of_a_flow() {
    for inference in [Base, Full] {
        let error = type_of(inference, r"(\x. if x then 1 else 2) 0.5");
        assert!(error.starts_with("type-mismatch: [0.5] this is `real` [x] this is used as `int`"), "{error}");
        assert_eq!(type_of(inference, "1 2"), "type-mismatch: [1] this is `int`, used as a function `'a -> 'b`");
        assert_eq!(type_of(inference, r"\x. y"), "unbound-variable: [y] not in scope");
    }
    assert!(type_of(Full, r"\f. f f").starts_with("infinite-type"));
    assert_eq!(type_of(Full, r"\x: bool. x"), "syntax-error: [bool] expected a type, found `bool`");
}

#[test]
fn exponential_types_are_refused_before_they_are_built() {
    assert!(type_of(Full, &r"(\x. x) ".repeat(60)).ends_with("the types need more than 1024 MB of memory"));
}
