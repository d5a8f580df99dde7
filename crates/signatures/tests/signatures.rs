//! The embedded data is well formed, and users' declarations are checked.

use horntype_signatures::{
    Declared, Demand, Instantiation, TypeExpr, all, definition, definitions, lookup, type_operators,
};
use horntype_syntax::{Atom, parse_term_with};

fn names_exist(expression: &TypeExpr) -> bool {
    let exists = match expression {
        TypeExpr::Named(name, args) => definition(*name, args.len()).is_some(),
        _ => true,
    };
    exists && expression.parts().iter().all(names_exist)
}

#[test]
fn all_the_data_reads() {
    assert!(all().count() > 500);
    for definition in definitions() {
        assert!(names_exist(&definition.body), "{} mentions an unknown type", definition.name);
    }
}

#[test]
fn marks_become_demands() {
    let signature = lookup(Atom::new("system"), Atom::new("is"), 2).unwrap();
    assert_eq!(signature.needs, [[Demand { argument: 1, level: Instantiation::Ground }]]);
    assert_eq!(signature.raises, [false, true]);
    let signature = lookup(Atom::new("system"), Atom::new("atom_codes"), 2).unwrap();
    assert!(matches!(&signature.produces[1], Some(TypeExpr::Named(name, _)) if name.as_str() == "list"));
    assert!(lookup(Atom::new("error"), Atom::new("type_error"), 2).unwrap().rows.is_empty());
    assert!(lookup(Atom::new("system"), Atom::new("append"), 3).is_none());
}

/// Each error, as the text it points at and its message.
fn errors(declarations: &[&str]) -> Vec<String> {
    let terms: Vec<_> =
        declarations.iter().map(|text| parse_term_with(text, &type_operators()).unwrap().term).collect();
    let (_, errors) = Declared::new(&terms);
    errors.iter().map(|(number, error)| format!("{}: {error}", &declarations[*number][error.span.range()])).collect()
}

#[test]
fn sound_declarations_pass() {
    let declarations =
        ["even ---> 0 ; s(odd)", "odd ---> s(even)", "rose(T) ---> node(T, list(rose(T)))", "key = atom or integer"];
    assert_eq!(errors(&declarations), [""; 0]);
}

#[test]
fn faults_are_pointed_at() {
    assert_eq!(errors(&["t ---> f(intger)"]), ["intger: undefined type `intger`; did you mean `integer`?"]);
    assert_eq!(errors(&["t(A) ---> f(t)"]), ["t: undefined type `t`; did you mean `t/1`?"]);
    assert_eq!(errors(&["t ---> a", "t ---> b", "t ---> a"]), ["t: type `t` is declared twice"]);
    assert_eq!(errors(&["t(a) ---> b"]), ["a: the parameters of a type must be distinct variables"]);
    assert_eq!(errors(&["atom ---> b"]), ["atom: `atom` is built in and cannot be declared"]);
    assert!(errors(&["t ---> f(X)"])[0].starts_with("X: this variable is no parameter"));
    assert!(errors(&["t(A) ---> f(t(list(A)))"])[0].contains("not regular"));
    assert!(errors(&["a = b", "b = a or atom"])[0].contains("defined as itself"));
    assert!(errors(&["tree"])[0].starts_with("tree: expected `name --->"));
}
