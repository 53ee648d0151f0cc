//! Formulas with the fewest kinds of node that are still convenient.

/// Variables are numbered in the order in which they are bound.
pub(super) type Variable = usize;

pub(super) enum Formula {
    Atom(Atom),
    Not(Box<Formula>),
    /// True if there are no parts.
    And(Vec<Formula>),
    Iff(Box<[Formula; 2]>),
    Exists(Vec<Variable>, Box<Formula>),
}

#[derive(Clone, Copy)]
pub(super) enum Atom {
    /// The position holds a letter of this class.
    Letter(Variable, usize),
    Less(Variable, Variable),
    /// The second position is this many places after the first.
    Ahead(Variable, Variable, usize),
    First(Variable),
    Last(Variable),
}

// The constructors cancel double negations and flatten nests. The compiler then sees the whole
// conjunction under a block of quantifiers, whether it was written with `exists` or with `forall`.
impl Formula {
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::And(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        match <[Self; 1]>::try_from(flat) {
            Ok([only]) => only,
            Err(flat) => Self::And(flat),
        }
    }

    pub(super) fn any(parts: Vec<Self>) -> Self {
        match <[Self; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Self::all(parts.into_iter().map(Self::negated)).negated(),
        }
    }

    pub(super) fn exists(mut variables: Vec<Variable>, body: Self) -> Self {
        match body {
            body if variables.is_empty() => body,
            Self::Exists(inner, body) => {
                variables.extend(inner);
                Self::Exists(variables, body)
            }
            body => Self::Exists(variables, Box::new(body)),
        }
    }
}
