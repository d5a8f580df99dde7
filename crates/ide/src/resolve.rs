//! Finds the predicate behind a name that is no head and no call.

use std::sync::LazyLock;

use horntype_program::PredId;
use horntype_syntax::{Atom, Span, atom};
use rustc_hash::FxHashMap;

use crate::outline::{Word, directive, extent};
use crate::{FileView, Mention, Target};

/// The module of each predicate that has a signature.
static BUILTINS: LazyLock<FxHashMap<(Atom, usize), Atom>> = LazyLock::new(|| {
    let mut modules = FxHashMap::default();
    horntype_signatures::all().for_each(|it| _ = modules.entry((it.name, it.arity)).or_insert(it.module));
    modules
});

pub(crate) struct Resolver<'f> {
    file: &'f FileView<'f>,
    module: Atom,
    /// What the names in the file's heads and calls stand for.
    known: FxHashMap<(Atom, usize), Target>,
    /// Each directive that imports, with the last name in its file's path.
    imports: Vec<(Span, &'static str)>,
}

impl<'f> Resolver<'f> {
    pub fn new(file: &'f FileView<'f>, resolved: &[Mention]) -> Self {
        let mut known = FxHashMap::default();
        let mut by_role: Vec<&Mention> = resolved.iter().collect();
        by_role.sort_by_key(|mention| mention.role);
        by_role.iter().for_each(|it| _ = known.entry(file.view.functor(it.target)).or_insert(it.target));
        let (mut module, mut imports) = (atom!("user"), vec![]);
        for words in file.outline.sentences() {
            match directive(words) {
                Some("module") => module = words.get(3).and_then(Word::name).unwrap_or(module),
                Some("use_module" | "autoload" | "reexport") => {
                    let spec = words.iter().take_while(|word| file.source.slice(word.span) != ",");
                    imports.extend(spec.filter_map(Word::name).last().map(|name| (extent(words), stem(name.as_str()))));
                }
                _ => {}
            }
        }
        Self { file, module, known, imports }
    }

    pub fn resolve(&self, name: Atom, arity: usize, place: Span, is_guess: bool) -> Option<Target> {
        let program = self.file.view.program;
        let first = |is_wanted: &dyn Fn(PredId) -> bool| {
            let mut namesakes = self.file.view.named(name).iter().copied();
            namesakes.find(|&id| program[id].arity == arity && is_wanted(id)).map(Target::Defined)
        };
        let is_from = |id: PredId, stem: &str| {
            let file = program[id].clauses.first().and_then(|clause| clause.file);
            file.is_some_and(|file| program[file].path.file_stem().is_some_and(|own| own == stem))
        };
        let import = self.imports.iter().find(|(directive, _)| directive.contains(place));
        let builtin =
            || BUILTINS.get(&(name, arity)).map(|&module| Target::Outside { name, arity, module: Some(module) });
        (import.and_then(|&(_, stem)| first(&|id| is_from(id, stem))))
            .or_else(|| self.known.get(&(name, arity)).copied())
            .or_else(|| first(&|id| program[program[id].module].name == self.module))
            .or_else(|| first(&|id| program[id].entry && self.imports.iter().any(|&(_, stem)| is_from(id, stem))))
            .or_else(|| is_guess.then(|| builtin().or_else(|| first(&|id| program[id].entry)))?)
    }
}

/// The `util` of `'../lib/util.pl'`.
pub(crate) fn stem(path: &str) -> &str {
    std::path::Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path)
}
