//! The embedded data, each file parsed when first asked for.

use horntype_syntax::Atom;

use crate::{Signature, TypeDefinition};

/// The signature of a predicate. `module` is `system`, or the module that defines it, such as `dcg_basics`.
pub fn lookup(module: Atom, name: Atom, arity: usize) -> Option<&'static Signature> {
    all().find(|found| (found.module, found.name, found.arity) == (module, name, arity))
}

/// Every signature.
pub fn all() -> impl Iterator<Item = &'static Signature> {
    [].iter()
}

/// The named type that rows refer to.
pub fn definition(name: Atom, arity: usize) -> Option<&'static TypeDefinition> {
    definitions().iter().find(|found| (found.name, found.arity) == (name, arity))
}

/// Every named type.
pub fn definitions() -> &'static [TypeDefinition] {
    &[]
}
