//! Sorts: classes of places in a program that hold the same terms, each with the forms that those terms take.

use horntype_syntax::{Atom, Span};

/// A sort with more forms than this is taken to hold anything.
const MOST_FORMS: u16 = 64;
const END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sort(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    /// `[]` or a cell. Its one child is the sort of the items, and its tail has the list's own sort.
    List,
    Number,
    /// Arithmetic takes it, so it is a number or an expression.
    Evaluated,
    String,
    AnyAtom,
    /// An atom, or with arguments a compound.
    Name(Atom, u32),
}

impl Key {
    pub fn arity(self) -> usize {
        match self {
            Self::List => 1,
            Self::Name(_, arity) => arity as usize,
            _ => 0,
        }
    }
}

/// Where a form was seen.
#[derive(Clone, Copy, Default)]
pub(crate) struct Witness {
    /// A term of this file, unless it comes from a type.
    pub span: Option<Span>,
    /// It was seen elsewhere too.
    pub repeated: bool,
    /// A list was seen with a tail of unknown length, so it is no mere tuple.
    pub walked: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub key: Key,
    pub witness: Witness,
    children: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Class {
    parent: u32,
    forms: u32,
    count: u16,
    rank: u8,
    /// Code tests or takes apart its terms whatever their form.
    generic: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Sorts {
    classes: Vec<Class>,
    forms: Vec<Form>,
    children: Vec<Sort>,
    pending: Vec<(Sort, Sort)>,
}

impl Sorts {
    pub fn size(&self) -> usize {
        self.classes.len() + self.forms.len()
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.classes.clone_from(&other.classes);
        self.forms.clone_from(&other.forms);
        self.children.clone_from(&other.children);
    }

    pub fn fresh(&mut self) -> Sort {
        let own = self.classes.len() as u32;
        self.classes.push(Class { parent: own, forms: END, count: 0, rank: 0, generic: false });
        Sort(own)
    }

    pub fn with_form(&mut self, key: Key, children: &[Sort], witness: Witness) -> Sort {
        let sort = self.fresh();
        self.add_form(sort, key, children, witness);
        sort
    }

    /// `sort` must stand for itself, and lack the key.
    pub fn add_form(&mut self, sort: Sort, key: Key, children: &[Sort], witness: Witness) {
        let class = &mut self.classes[sort.0 as usize];
        self.forms.push(Form { key, witness, children: self.children.len() as u32, next: class.forms });
        class.forms = self.forms.len() as u32 - 1;
        class.count += 1;
        self.children.extend(children);
    }

    /// Adds a copy of all of `other`, whose sorts are found here at the returned offset.
    pub fn append(&mut self, other: &Self) -> u32 {
        let (classes, forms, children) =
            (self.classes.len() as u32, self.forms.len() as u32, self.children.len() as u32);
        let link = |form: u32| if form == END { END } else { form + forms };
        let class = |old: &Class| Class { parent: old.parent + classes, forms: link(old.forms), ..*old };
        self.classes.extend(other.classes.iter().map(class));
        self.forms.extend(other.forms.iter().map(|old| Form {
            children: old.children + children,
            next: link(old.next),
            ..*old
        }));
        self.children.extend(other.children.iter().map(|child| Sort(child.0 + classes)));
        classes
    }

    pub fn find(&self, mut sort: Sort) -> Sort {
        while self.classes[sort.0 as usize].parent != sort.0 {
            sort = Sort(self.classes[sort.0 as usize].parent);
        }
        sort
    }

    /// The sorts that have several forms.
    pub fn unions(&self) -> impl Iterator<Item = Sort> {
        let is_union = |&(own, class): &(u32, &Class)| class.parent == own && class.count > 1;
        (0..).zip(&self.classes).filter(is_union).map(|(own, _)| Sort(own))
    }

    pub fn forms(&self, sort: Sort) -> impl Iterator<Item = &Form> + Clone {
        let at = |form: u32| self.forms.get(form as usize);
        std::iter::successors(at(self.classes[self.find(sort).0 as usize].forms), move |form| at(form.next))
    }

    pub fn form(&self, sort: Sort, key: Key) -> Option<&Form> {
        self.forms(sort).find(|form| form.key == key)
    }

    pub fn children(&self, form: &Form) -> &[Sort] {
        &self.children[form.children as usize..][..form.key.arity()]
    }

    /// The sort of the items, if it has lists.
    pub fn items(&self, sort: Sort) -> Option<Sort> {
        self.form(sort, Key::List).map(|form| self.find(self.children(form)[0]))
    }

    pub fn is_generic(&self, sort: Sort) -> bool {
        self.classes[self.find(sort).0 as usize].generic
    }

    pub fn make_generic(&mut self, sort: Sort) {
        let root = self.find(sort);
        self.classes[root.0 as usize].generic = true;
    }

    pub fn merge(&mut self, one: Sort, other: Sort) {
        self.pending.push((one, other));
        while let Some((one, other)) = self.pending.pop() {
            let (one, other) = (self.find(one).0 as usize, self.find(other).0 as usize);
            if one == other {
                continue;
            }
            let (kept, gone) =
                if self.classes[one].rank < self.classes[other].rank { (other, one) } else { (one, other) };
            let absorbed = self.classes[gone];
            self.classes[gone].parent = kept as u32;
            self.classes[kept].rank += u8::from(self.classes[kept].rank == absorbed.rank);
            self.classes[kept].generic |= absorbed.generic;
            let mut next = absorbed.forms;
            while let Some(&form) = self.forms.get(next as usize) {
                self.take_form(kept, next as usize);
                next = form.next;
            }
        }
    }

    fn take_form(&mut self, class: usize, at: usize) {
        let form = self.forms[at];
        let mut next = self.classes[class].forms;
        while let Some(twin) = self.forms.get_mut(next as usize) {
            if twin.key == form.key {
                let (known, new) = (twin.witness, form.witness);
                twin.witness = Witness {
                    span: known.span.into_iter().chain(new.span).min(),
                    repeated: known.repeated || new.repeated || known.span != new.span,
                    walked: known.walked || new.walked,
                };
                let children = |first: u32| self.children[first as usize..][..form.key.arity()].iter().copied();
                return self.pending.extend(children(twin.children).zip(children(form.children)));
            }
            next = twin.next;
        }
        let class = &mut self.classes[class];
        if class.count < MOST_FORMS {
            self.forms[at].next = std::mem::replace(&mut class.forms, at as u32);
            class.count += 1;
        } else {
            class.generic = true;
        }
    }
}
