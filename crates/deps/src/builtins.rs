//! The abstraction of a built-in, derived from its signature.

use horntype_signatures::{Instantiation, Primitive, Signature, TypeExpr, definition};
use horntype_syntax::{Atom, Term, atom};

use crate::compile::{Compiler, Goal, Var};
use crate::domain::{BOT, DomainKind, Mask};

impl Compiler<'_> {
    pub fn builtin(&mut self, signature: &Signature, args: &[Term], goals: &mut Vec<Goal>) {
        if signature.constrains {
            return;
        }
        let args: Vec<Var> = args.iter().map(|arg| self.term(arg, goals)).collect();
        let is_ground = self.domain.kind == DomainKind::Ground;
        let row = |row: &Vec<TypeExpr>| if is_ground { self.groundness(row, &args) } else { self.types(row, &args) };
        let mut rows: Vec<Vec<Goal>> = signature.rows.iter().map(row).collect();
        match &mut rows[..] {
            [only] => goals.append(only),
            _ => goals.push(Goal::Or(rows.into_iter().map(Goal::And).collect())),
        }
        if is_ground {
            let given = |places: &[usize]| places.iter().map(|&place| args[place]).collect();
            goals.extend(signature.grounds.iter().map(|(places, then)| Goal::If(args[*then], given(places))));
            let needs = signature.needs.iter().filter(|set| set.iter().all(|it| it.level == Instantiation::Ground));
            let one_of = needs.map(|set| set.iter().map(|it| Goal::Iff(args[it.argument], Vec::new())).collect());
            goals.extend(one_of.map(Goal::Or));
        }
    }

    /// The values of a parameter all stand in each argument that mentions it, so they are ground if one of those is.
    fn groundness(&mut self, row: &[TypeExpr], args: &[Var]) -> Vec<Goal> {
        let (mut goals, mut parameters) = (Vec::new(), Vec::new());
        for (ty, &arg) in row.iter().zip(args) {
            let mut own = Vec::new();
            let is_closed = is_ground_but_for(ty, &mut own, &mut Vec::new());
            while own.iter().any(|&number| number as usize >= parameters.len()) {
                parameters.push(self.fresh());
            }
            let own: Vec<Var> = own.into_iter().map(|number| parameters[number as usize]).collect();
            if is_closed {
                goals.push(Goal::Iff(arg, own));
            } else {
                goals.extend(own.into_iter().map(|parameter| Goal::If(parameter, vec![arg])));
            }
        }
        goals
    }

    fn types(&self, row: &[TypeExpr], args: &[Var]) -> Vec<Goal> {
        let is_one_list = self.lists().count_ones() == 1;
        let shape = |ty: &TypeExpr| match ty {
            TypeExpr::Parameter(number) => Some((*number, false)),
            TypeExpr::Named(name, args) if *name == atom!("list") && is_one_list => match args[..] {
                [TypeExpr::Parameter(number)] => Some((number, true)),
                _ => None,
            },
            _ => None,
        };
        let mut goals = Vec::new();
        for (place, ty) in row.iter().enumerate() {
            match row[..place].iter().position(|earlier| shape(ty).is_some() && shape(earlier) == shape(ty)) {
                Some(earlier) => goals.push(Goal::Same(args[earlier], args[place])),
                None => self.among(args[place], self.classes(ty), &mut goals),
            }
        }
        goals
    }

    fn among(&self, variable: Var, mask: Mask, goals: &mut Vec<Goal>) {
        if !mask & self.domain.everything() & !BOT != 0 {
            goals.push(Goal::Among(variable, mask));
        }
    }

    pub fn number(&mut self, term: &Term, goals: &mut Vec<Goal>) {
        let variable = self.term(term, goals);
        match self.domain.kind {
            DomainKind::Ground => goals.push(Goal::Iff(variable, Vec::new())),
            _ => self.among(variable, self.classes(&TypeExpr::Named(atom!("number"), Vec::new())), goals),
        }
    }

    pub fn list(&mut self, term: &Term, goals: &mut Vec<Goal>) {
        let variable = self.term(term, goals);
        self.among(variable, self.lists(), goals);
    }

    /// The classes of proper lists.
    fn lists(&self) -> Mask {
        if !self.domain.incarnations.has_builtin_lists {
            return Mask::MAX;
        }
        let list = (atom!("list"), usize::from(self.domain.is_polymorphic()));
        let classes = self.domain.classes.iter().enumerate().filter(|(_, class)| class.types.contains(&list));
        classes.fold(0, |mask, (class, _)| mask | 1 << class)
    }

    /// The classes that the terms of a type can have.
    fn classes(&self, ty: &TypeExpr) -> Mask {
        let incarnations = &self.domain.incarnations;
        match ty {
            TypeExpr::Any | TypeExpr::Parameter(_) | TypeExpr::Primitive(Primitive::Compound) => Mask::MAX,
            TypeExpr::Primitive(kind) => incarnations.classes_of_kind(*kind),
            TypeExpr::Constant(term) => 1 << incarnations.class_of_constant(term),
            TypeExpr::Compound(name, args) if *name == atom!("[|]") && is_list(&args[1]) => self.lists(),
            TypeExpr::Compound(name, args) => incarnations.classes_of_functor(*name, args.len()),
            TypeExpr::Named(..) if is_list(ty) => self.lists(),
            TypeExpr::Named(name, args) => definition(*name, args.len()).map_or(Mask::MAX, |it| self.classes(&it.body)),
            TypeExpr::Or(_) | TypeExpr::Bounded(..) => ty.parts().iter().fold(0, |all, part| all | self.classes(part)),
        }
    }
}

fn is_list(ty: &TypeExpr) -> bool {
    matches!(ty, TypeExpr::Named(name, _) if *name == atom!("list"))
}

/// Whether the terms of a type are ground once the values of its parameters are, which are added to `parameters`.
fn is_ground_but_for(ty: &TypeExpr, parameters: &mut Vec<u32>, seen: &mut Vec<Atom>) -> bool {
    let is_closed = match ty {
        TypeExpr::Any | TypeExpr::Primitive(Primitive::Compound | Primitive::Dict) => false,
        TypeExpr::Bounded(_, bound) if is_ground_but_for(bound, &mut Vec::new(), &mut Vec::new()) => return true,
        TypeExpr::Parameter(number) | TypeExpr::Bounded(number, _) => {
            parameters.push(*number);
            return true;
        }
        TypeExpr::Named(name, args) if !seen.contains(name) => {
            seen.push(*name);
            definition(*name, args.len()).is_some_and(|it| is_ground_but_for(&it.body, &mut Vec::new(), seen))
        }
        _ => true,
    };
    ty.parts().iter().fold(is_closed, |all, part| is_ground_but_for(part, parameters, seen) && all)
}
