//! Which methods a call may mean. Where the sources do not tell, the answer is all that remain possible.

use super::hierarchy::is_object_method;
use super::*;

#[derive(Default)]
pub struct Targets {
    pub methods: Vec<MethodId>,
    /// The call may go to a method that is not in the sources.
    pub or_unknown: bool,
}

impl Targets {
    pub const UNKNOWN: Self = Self { methods: Vec::new(), or_unknown: true };
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Fit {
    fn from(fits: bool) -> Self {
        if fits { Self::Yes } else { Self::No }
    }
}

/// The compiler tries these in order, and stops at the first in which some method applies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Subtyping,
    Boxing,
    Variadic,
}

impl Method<'_> {
    fn takes(&self, count: usize) -> bool {
        self.parameters.len() == count || self.is_variadic && self.parameters.len() <= count + 1
    }

    fn parameter_type(&self, position: usize, phase: Phase) -> Type {
        match &self.parameters[position.min(self.parameters.len() - 1)..] {
            [last] if phase == Phase::Variadic => last.ty.element(),
            rest => rest[0].ty.clone(),
        }
    }
}

impl World<'_> {
    /// The methods of this name that the class declares or inherits, and does not hide.
    pub fn methods_of(&self, class: ClassId, name: &str) -> Vec<MethodId> {
        let mut found = self.declared(class, name).to_vec();
        for &ancestor in self[class].ancestors[1..].iter().filter(|_| name != CONSTRUCTOR) {
            for &method in self.declared(ancestor, name) {
                let modifiers = &self[method].modifiers;
                if !self.has_member(class, modifiers, ancestor)
                    || modifiers.has("static") && self[ancestor].is_interface()
                {
                    continue;
                }
                let overrides = |upper: MethodId, lower: MethodId| self[lower].overrides.contains(&upper);
                let hides = |other: MethodId| {
                    modifiers.has("static")
                        && self[other].class != ancestor
                        && self.same_signature(class, other, method)
                };
                if !found.iter().any(|&other| {
                    overrides(method, other) && self.is_subclass(self[other].class, ancestor) || hides(other)
                }) {
                    found.retain(|&other| !overrides(other, method));
                    found.push(method);
                }
            }
        }
        found
    }

    /// What `receiver.name(arguments)` may call in `from`. A method reference has no `arguments`.
    pub fn targets(&self, receiver: &Type, name: &str, arguments: Option<&[Type]>, from: ClassId) -> Targets {
        let is_candidate = |&method: &MethodId| {
            arguments.is_none_or(|arguments| self[method].takes(arguments.len()))
                && self.is_accessible(&self[method].modifiers, self[method].class, from)
        };
        let class = match self.bounded(receiver) {
            Type::Class(class, _) => class,
            Type::Unknown if name != CONSTRUCTOR => {
                // A call of a method counts as one of its overriders too, so the topmost are enough.
                let is_topmost = |&method: &MethodId| {
                    let overrides_object = self[method].overrides_unknown && is_object_method(name);
                    !overrides_object && !self[method].overrides.iter().any(is_candidate)
                };
                let named = self.methods_named.get(name).into_iter().flatten().copied();
                let may_apply =
                    |&method: &MethodId| arguments.is_none_or(|arguments| self.may_apply(method, arguments));
                return Targets {
                    methods: named.filter(is_candidate).filter(is_topmost).filter(may_apply).collect(),
                    or_unknown: true,
                };
            }
            _ => return Targets::UNKNOWN,
        };
        let mut methods = self.methods_of(class, name);
        methods.retain(|method| {
            name == CONSTRUCTOR && arguments.is_none_or(|all| self[*method].takes(all.len())) || is_candidate(method)
        });
        if let Some(arguments) = arguments.filter(|_| methods.len() > 1) {
            methods = self.most_specific(methods, arguments);
        }
        let is_exact = |&method: &MethodId| {
            let parameters = self[method].parameters.iter().map(|parameter| self.erasure(&parameter.ty));
            arguments.is_some_and(|arguments| parameters.eq(arguments.iter().map(|argument| self.erasure(argument))))
        };
        let may_be_overloaded =
            name != CONSTRUCTOR && self.may_inherit_unknown(class, name) && !methods.iter().any(is_exact);
        Targets { or_unknown: methods.is_empty() || may_be_overloaded, methods }
    }

    fn may_apply(&self, method: MethodId, arguments: &[Type]) -> bool {
        [Phase::Boxing, Phase::Variadic].into_iter().any(|phase| self.applies(method, arguments, phase) != Fit::No)
    }

    fn most_specific(&self, candidates: Vec<MethodId>, arguments: &[Type]) -> Vec<MethodId> {
        let mut chosen = Vec::new();
        for phase in [Phase::Subtyping, Phase::Boxing, Phase::Variadic] {
            let fitting = |least: Fit| {
                candidates.iter().copied().filter(move |&method| self.applies(method, arguments, phase) >= least)
            };
            let certain: Vec<MethodId> = fitting(Fit::Yes).collect();
            let is_within = |narrow: MethodId, wide: MethodId| {
                let positions = 0..self[narrow].parameters.len().max(self[wide].parameters.len());
                let fits = |at| {
                    self.fits(&self[narrow].parameter_type(at, phase), &self[wide].parameter_type(at, phase), false)
                };
                positions.map(fits).all(|fit| fit == Fit::Yes)
            };
            let is_beaten =
                |method| certain.iter().any(|&better| is_within(better, method) && !is_within(method, better));
            chosen.extend(fitting(Fit::Maybe).filter(|&method| !is_beaten(method)));
            if !certain.is_empty() {
                break;
            }
        }
        chosen.sort_unstable();
        chosen.dedup();
        if chosen.is_empty() { candidates } else { chosen }
    }

    fn applies(&self, method: MethodId, arguments: &[Type], phase: Phase) -> Fit {
        let method = &self[method];
        let has_the_arity =
            if phase == Phase::Variadic { method.is_variadic } else { method.parameters.len() == arguments.len() };
        let fits = |(at, argument)| self.fits(argument, &method.parameter_type(at, phase), phase != Phase::Subtyping);
        if has_the_arity { arguments.iter().enumerate().map(fits).min().unwrap_or(Fit::Yes) } else { Fit::No }
    }

    fn fits(&self, argument: &Type, parameter: &Type, boxing: bool) -> Fit {
        match (argument, parameter) {
            (Type::Unknown, _) if boxing && self.language_name(parameter) == Some("Object") => Fit::Yes,
            (Type::Unknown, _) => Fit::Maybe,
            _ if argument == parameter => Fit::Yes,
            (Type::Primitive(narrow), Type::Primitive(wide)) => narrow.widens_to(*wide).into(),
            (Type::Primitive(primitive), _) if boxing => {
                self.is_subtype(&self.language_class(primitive.box_name()), parameter)
            }
            (Type::Variable(_), Type::Primitive(_)) if boxing && self.bounded(argument) == Type::Unknown => Fit::Maybe,
            (_, Type::Primitive(wide)) if boxing => {
                self.unboxed(argument).is_some_and(|narrow| narrow.widens_to(*wide)).into()
            }
            (Type::Primitive(_), _) | (_, Type::Primitive(_)) => Fit::No,
            _ => self.is_subtype(argument, parameter),
        }
    }

    /// For two reference types.
    fn is_subtype(&self, narrow: &Type, wide: &Type) -> Fit {
        let narrow = self.bounded(narrow);
        let erased = match (&narrow, wide) {
            (Type::Null, _) => return Fit::Yes,
            (Type::Function, Type::Class(class, _)) if !self[*class].is_interface() => Fit::No,
            (Type::Function, Type::Array(_)) => Fit::No,
            (Type::Function, _) => Fit::Maybe,
            (_, Type::Variable(_)) => self.is_subtype(&narrow, &self.bounded(wide)).min(Fit::Maybe),
            _ if self.language_name(wide) == Some("Object") => Fit::Yes,
            (Type::Unknown, _) | (_, Type::Unknown) => Fit::Maybe,
            (Type::Array(narrow), Type::Array(wide)) => match (&**narrow, &**wide) {
                (Type::Primitive(_), Type::Primitive(_)) => (narrow == wide).into(),
                _ => self.fits(narrow, wide, false),
            },
            (Type::Array(_), Type::Class(class, _)) => {
                Fit::from(matches!(self[*class].name, "Cloneable" | "Serializable"))
            }
            (Type::Array(_), Type::External(name, _)) => {
                Fit::from(matches!(name.as_str(), "Cloneable" | "Serializable"))
            }
            (_, Type::Array(_)) => Fit::No,
            (Type::Class(class, _), Type::Class(ancestor, _)) if self.is_subclass(*class, *ancestor) => Fit::Yes,
            (Type::Class(class, _), Type::External(name, _)) if self[*class].foreign_ancestors.contains(name) => {
                Fit::Yes
            }
            (Type::Class(class, _), _) if self[*class].foreign_ancestors.is_empty() => Fit::No,
            (Type::External(narrow, _), Type::External(wide, _)) if narrow == wide => Fit::Yes,
            _ if self.is_final_in_language(wide) || self.language_name(&narrow) == Some("Object") => Fit::No,
            (_, Type::Class(class, _))
                if self.is_final_in_language(&narrow)
                    && self.language_name(wide).is_none()
                    && !self[*class].is_interface() =>
            {
                Fit::No
            }
            _ => Fit::Maybe,
        };
        // Type arguments are not compared, so they may yet rule the method out.
        let is_open = |argument: &Type| matches!(argument, Type::Variable(_) | Type::Unknown);
        if wide.arguments().iter().all(is_open) || narrow.arguments() == wide.arguments() {
            erased
        } else {
            erased.min(Fit::Maybe)
        }
    }

    fn is_final_in_language(&self, ty: &Type) -> bool {
        self.language_name(ty) == Some("String") || self.unboxed(ty).is_some()
    }
}
