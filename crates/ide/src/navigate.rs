//! Definitions and references, of predicates and of variables.

use std::path::Path;
use std::sync::Arc;

use horntype_program::{FileId, canonical};
use horntype_syntax::{Source, Span, TokenKind, quote_atom};

use crate::outline::{Word, directive};
use crate::resolve::stem;
use crate::{FileView, Mention, Role, Target, View};

const LOADING: [&str; 7] = ["use_module", "ensure_loaded", "consult", "include", "reexport", "autoload", "load_files"];

#[derive(Clone, Debug)]
pub struct Place {
    /// Canonical.
    pub path: Arc<Path>,
    pub source: Arc<Source>,
    pub span: Span,
}

impl View<'_> {
    pub(crate) fn place(&self, file: FileId, span: Span) -> Place {
        let file = &self.program[file];
        Place { path: Arc::clone(&file.path), source: Arc::clone(&file.source), span }
    }

    /// In the order of paths and positions.
    fn mentions_of(&self, target: Target) -> Vec<(FileId, Mention)> {
        let name = self.functor(target).0.as_str();
        // A file that imports it under another name has the first one too.
        let may_mention = |text: &str| text.contains(name) || text.contains(&*quote_atom(name));
        let mut files: Vec<FileId> =
            self.file_ids().filter(|&id| self.is_loaded(id) && may_mention(self.program[id].source.text())).collect();
        files.sort_by_key(|&id| &self.program[id].path);
        let all = files.into_iter().flat_map(|id| self.file(id).mentions.into_iter().map(move |it| (id, it)));
        all.filter(|(_, mention)| self.is_same(mention.target, target)).collect()
    }

    /// The first clause in each file that has some, or else the declarations.
    fn definition_of(&self, target: Target) -> Vec<Place> {
        let Target::Defined(id) = target else { return vec![] };
        let predicate = &self.program[id];
        if let Some((file, clause)) =
            predicate.clauses.first().filter(|_| !predicate.open).and_then(|it| it.file.zip(Some(it)))
        {
            let name = self.file(file).name_in(clause.head_span, predicate.name, &clause.head);
            return vec![self.place(file, name.unwrap_or(clause.head_span))];
        }
        let mut mentions = self.mentions_of(target);
        let best = mentions.iter().map(|(_, mention)| mention.role).min();
        mentions.retain(|(_, mention)| Some(mention.role) == best && mention.role != Role::Use);
        mentions.dedup_by_key(|(file, _)| *file);
        mentions.into_iter().map(|(file, mention)| self.place(file, mention.span)).collect()
    }
}

impl FileView<'_> {
    /// Of a predicate, of a variable, or the file that a directive loads.
    pub fn definition(&self, offset: u32) -> Vec<Place> {
        if let Some(mention) = self.mention_at(offset).filter(|it| matches!(it.target, Target::Defined(_))) {
            return self.view.definition_of(mention.target);
        }
        let first = self.same_variable(offset).first().map(|&span| self.view.place(self.id, span));
        first.or_else(|| Some(self.view.place(self.loaded_file(offset)?, Span::default()))).into_iter().collect()
    }

    pub fn references(&self, offset: u32, with_definition: bool) -> Vec<Place> {
        let Some(mention) = self.mention_at(offset) else {
            let spans = self.same_variable(offset).into_iter().skip(usize::from(!with_definition));
            return spans.map(|span| self.view.place(self.id, span)).collect();
        };
        let all = self.view.mentions_of(mention.target).into_iter();
        all.filter(|(_, it)| with_definition || it.role == Role::Use)
            .map(|(file, it)| self.view.place(file, it.span))
            .collect()
    }

    /// The references within this file.
    pub fn highlights(&self, offset: u32) -> Vec<Span> {
        let Some(mention) = self.mention_at(offset) else { return self.same_variable(offset) };
        self.mentions.iter().filter(|it| self.view.is_same(it.target, mention.target)).map(|it| it.span).collect()
    }

    fn same_variable(&self, offset: u32) -> Vec<Span> {
        let Some(word) = self.outline.word_at(offset).filter(|word| word.kind == TokenKind::Variable) else {
            return vec![];
        };
        let name = self.source.slice(word.span);
        let is_same = |other: &&Word| other.span == word.span || name != "_" && self.source.slice(other.span) == name;
        let words = self.outline.sentence_at(word.span.start).unwrap_or_default();
        words.iter().filter(is_same).map(|word| word.span).collect()
    }

    fn loaded_file(&self, offset: u32) -> Option<FileId> {
        let word = self.outline.word_at(offset).filter(|word| word.arguments == 0)?;
        let words = self.outline.sentence_at(word.span.start)?;
        directive(words).filter(|first| first.is_empty() || LOADING.contains(first))?;
        // The whole of a path such as `lib/util`, up to the cursor.
        let before = &words[..words.partition_point(|it| it.span.start <= word.span.start)];
        let start = before.iter().rposition(|it| it.name().is_none()).map_or(0, |at| at + 1);
        let written: String = before[start..].iter().filter_map(|it| Some(it.name()?.as_str())).collect();
        let (view, wanted) = (self.view, Path::new(&written).with_file_name(stem(&written)));
        let beside = canonical(&view.program[self.id].path.with_file_name(&wanted));
        let bare = |id: FileId| view.program[id].path.with_extension("");
        let files = || view.file_ids().filter(|&id| id != self.id && view.is_loaded(id));
        files().find(|&id| bare(id) == *beside).or_else(|| files().find(|&id| bare(id).ends_with(&wanted)))
    }
}
