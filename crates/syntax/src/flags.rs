//! The Prolog flags that change how text is read.

/// What a quoted text reads as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

/// The defaults are SWI-Prolog's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Flags {
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// `rational_syntax` is `natural`: `1/3` is a number.
    pub natural_rationals: bool,
    pub character_escapes: bool,
    /// Only names that start with `_` are variables.
    pub var_prefix: bool,
    /// `Name(a)` reads as `'Name'(a)`.
    pub allow_variable_name_as_functor: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self {
            double_quotes: Quotes::String,
            back_quotes: Quotes::Codes,
            natural_rationals: false,
            character_escapes: true,
            var_prefix: false,
            allow_variable_name_as_functor: false,
        }
    }
}

impl Flags {
    /// Does what `set_prolog_flag/2` does. False if that is no flag of the reader, or no value of it.
    pub fn set(&mut self, flag: &str, value: &str) -> bool {
        let quotes = match value {
            "codes" => Some(Quotes::Codes),
            "chars" => Some(Quotes::Chars),
            "atom" => Some(Quotes::Atom),
            "string" => Some(Quotes::String),
            _ => None,
        };
        let switch = match value {
            "true" | "on" => Some(true),
            "false" | "off" => Some(false),
            _ => None,
        };
        match (flag, quotes, switch) {
            ("double_quotes", Some(quotes), _) => self.double_quotes = quotes,
            ("back_quotes", Some(quotes), _) => self.back_quotes = quotes,
            ("character_escapes", _, Some(on)) => self.character_escapes = on,
            ("var_prefix", _, Some(on)) => self.var_prefix = on,
            ("allow_variable_name_as_functor", _, Some(on)) => self.allow_variable_name_as_functor = on,
            ("rational_syntax", ..) if matches!(value, "natural" | "compatibility") => {
                self.natural_rationals = value == "natural";
            }
            _ => return false,
        }
        true
    }
}
