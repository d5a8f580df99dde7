//! The stable names of what the loader reports. Each has a page in `crates/check/rules`.

pub const DISCONTIGUOUS_CLAUSES: &str = "discontiguous-clauses";
pub const IMPORT_CONFLICT: &str = "import-conflict";
pub const INVALID_CLAUSE: &str = "invalid-clause";
pub const INVALID_DIRECTIVE: &str = "invalid-directive";
pub const MISSING_FILE: &str = "missing-file";
pub const NO_EFFECT: &str = "no-effect";
pub const NOT_EXPORTED: &str = "not-exported";
pub const REDEFINED_BUILTIN: &str = "redefined-builtin";
pub const REDEFINED_PREDICATE: &str = "redefined-predicate";
pub const REPEATED_SINGLETON: &str = "repeated-singleton";
pub const SHADOWED_BUILTIN: &str = "shadowed-builtin";
pub const SINGLETON_VARIABLE: &str = "singleton-variable";
pub const SKIPPED_FILE: &str = "skipped-file";
pub const STATIC_MODIFIED: &str = "static-predicate-modified";
pub const STRAY_UPDATE: &str = "stray-update";
pub const SYNTAX_ERROR: &str = "syntax-error";
pub const UNBALANCED_CONDITIONAL: &str = "unbalanced-conditional";
pub const UNDEFINED_EXPORT: &str = "undefined-export";
pub const UNDEFINED_PREDICATE: &str = "undefined-predicate";
pub const VOID_DECLARATION: &str = "void-declaration";

/// The rules whose findings in one file depend on the names in others.
pub const BETWEEN_FILES: [&str; 5] =
    [IMPORT_CONFLICT, NOT_EXPORTED, UNDEFINED_EXPORT, UNDEFINED_PREDICATE, VOID_DECLARATION];
