//! The sorts of a predicate's arguments, cut out so that each call can take a copy.

use horntype_success::Summary;
use horntype_syntax::atom;
use horntype_types::{Constant, Kinds, Ty};
use smallvec::SmallVec;

use crate::sorts::{Key, Sort, Sorts, Witness};

/// Past this size, what lies deeper in a template is left open.
const GREATEST_SIZE: usize = 120;
const TYPE_DEPTH: usize = 4;

pub(crate) type Arguments = SmallVec<[Sort; 8]>;

#[derive(Default)]
pub(crate) struct Template {
    sorts: Sorts,
    arguments: Arguments,
}

impl Template {
    pub fn instantiate(&self, into: &mut Sorts) -> Arguments {
        let offset = into.append(&self.sorts);
        self.arguments.iter().map(|sort| Sort(sort.0 + offset)).collect()
    }

    /// What `arguments` reach in `solved`, nearest first.
    pub fn cut_out(solved: &Sorts, arguments: &[Sort]) -> Self {
        let (mut sorts, mut copies) = (Sorts::default(), Vec::<(Sort, Sort)>::new());
        let copy_of = |sort: Sort, sorts: &mut Sorts, copies: &mut Vec<(Sort, Sort)>| {
            let root = solved.find(sort);
            copies.iter().find(|(old, _)| *old == root).map(|&(_, new)| new).unwrap_or_else(|| {
                copies.push((root, sorts.fresh()));
                copies[copies.len() - 1].1
            })
        };
        let arguments = arguments.iter().map(|&sort| copy_of(sort, &mut sorts, &mut copies)).collect();
        let mut next = 0;
        while let Some(&(old, new)) = copies.get(next) {
            next += 1;
            if solved.is_generic(old) {
                sorts.make_generic(new);
            }
            for form in solved.forms(old) {
                if sorts.size() > GREATEST_SIZE {
                    sorts.make_generic(new);
                    break;
                }
                let children = solved.children(form).iter();
                let children: Arguments = children.map(|&child| copy_of(child, &mut sorts, &mut copies)).collect();
                sorts.add_form(new, form.key, &children, form.witness);
            }
        }
        Self { sorts, arguments }
    }

    /// For `max_list/2` and `min_list/2`, whose types allow any single item, since nothing evaluates it.
    pub fn of_extremum() -> Self {
        let mut sorts = Sorts::default();
        let item = sorts.with_form(Key::Evaluated, &[], Witness::default());
        let list = sorts.with_form(Key::List, &[item], Witness { walked: true, ..Witness::default() });
        let result = sorts.with_form(Key::Number, &[], Witness::default());
        Self { sorts, arguments: Arguments::from_slice(&[list, result]) }
    }

    /// For a built-in, or a predicate of another file.
    pub fn of_summary(summary: &Summary) -> Self {
        let Some(plain) = &summary.arguments else { return Self::default() };
        let mut reader = TypeReader::default();
        let pattern = |at: usize| summary.relation.as_ref().map(|it| it.patterns[at]).filter(|it| it.is_parametric());
        let arguments: Arguments = (0..plain.len()).map(|at| reader.read(pattern(at).unwrap_or(plain[at]))).collect();
        Self::cut_out(&reader.sorts, &arguments)
    }
}

#[derive(Default)]
struct TypeReader {
    sorts: Sorts,
    /// The types on the way down, and parameters: all that two places may share.
    above: Vec<(Ty, Sort)>,
    parameters: Vec<Sort>,
}

impl TypeReader {
    fn read(&mut self, ty: Ty) -> Sort {
        if let Some(&(_, sort)) = self.above.iter().find(|(above, _)| *above == ty) {
            return sort;
        }
        let sort = self.sorts.fresh();
        for parameter in ty.parameters.iter() {
            self.parameters.resize_with(self.parameters.len().max(parameter + 1), || self.sorts.fresh());
            self.sorts.merge(sort, self.parameters[parameter]);
        }
        if ty.is_arithmetic() {
            self.add(sort, Key::Evaluated, &[]);
        } else if self.above.len() < TYPE_DEPTH && self.sorts.size() < GREATEST_SIZE {
            self.above.push((ty, sort));
            self.read_forms(ty, sort);
            self.above.pop();
        }
        sort
    }

    fn read_forms(&mut self, ty: Ty, sort: Sort) {
        let families = [(Kinds::NUMBER, Key::Number), (Kinds::ATOM, Key::AnyAtom), (Kinds::STRING, Key::String)];
        let whole: SmallVec<[Key; 3]> = families.iter().filter(|it| ty.kinds.overlaps(it.0)).map(|it| it.1).collect();
        // A type as broad as `text` says nothing of what a program means to pass.
        let is_broad = whole.len() > 1 || ty.kinds.contains(Kinds::COMPOUND);
        if is_broad && !ty.is_parametric() {
            return;
        }
        whole.iter().filter(|_| !is_broad).for_each(|&key| self.add(sort, key, &[]));
        for constant in &ty.constants {
            let key = if let Constant::Atom(name) = *constant { Key::Name(name, 0) } else { Key::Number };
            self.add(sort, key, &[]);
        }
        if ty.kinds.contains(Kinds::NIL) && !is_broad {
            let items = self.sorts.fresh();
            self.add(sort, Key::List, &[items]);
        }
        for branch in &ty.branches {
            let children: Arguments = branch.args.iter().map(|&arg| self.read(arg)).collect();
            if branch.is(atom!("[|]"), 2) {
                let walked = ty.is_recursive() || branch.args[1] == Ty::ANY;
                let list = self.sorts.with_form(Key::List, &children[..1], Witness { walked, ..Witness::default() });
                self.sorts.merge(sort, list);
                self.sorts.merge(sort, children[1]);
            } else {
                self.add(sort, Key::Name(branch.name, children.len() as u32), &children);
            }
        }
    }

    fn add(&mut self, sort: Sort, key: Key, children: &[Sort]) {
        let with_form = self.sorts.with_form(key, children, Witness::default());
        self.sorts.merge(sort, with_form);
    }
}
