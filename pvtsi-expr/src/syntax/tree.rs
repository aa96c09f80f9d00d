//! The nodes of the tree, and the mistakes that are found in it.

use std::ops::Range;

use num_rational::BigRational;

use crate::library::Definition;

/// How deeply brackets, signs, powers and method calls may nest.
pub const MAX_NESTING: usize = 128;
/// How many tokens an expression may have.
pub const MAX_TOKENS: usize = 20_000;

/// An expression and the bytes of the text that it came from.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub(crate) kind: Kind,
    pub(crate) range: Range<usize>,
    /// The longest chain of nodes below this one.
    pub(super) height: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// The digits as written, and their exact value.
    Number(String, Box<BigRational>),
    Name(String),
    Pi,
    /// Euler's number, named beyond doubt as in `np.e`.
    Euler,
    /// The imaginary unit, named beyond doubt as in `1j`.
    Imaginary,
    /// The text between braces.
    Embedded(String),
    /// The knots or the samples of a table: a name, or the text between braces if it is embedded.
    Column {
        text: String,
        is_embedded: bool,
    },
    /// What a `let` named: its index, its name, and its arguments.
    Part(usize, String, Vec<Syntax>),
    /// A parameter of the `let` that this is in: its index and its name.
    Argument(usize, String),
    Neg(Box<Syntax>),
    /// Terms, each with whether it is subtracted.
    Sum(Vec<(bool, Syntax)>),
    /// Factors, each with whether it divides.
    Product(Vec<(bool, Syntax)>),
    Power(Box<[Syntax; 2]>),
    Call(&'static Definition, Vec<Syntax>),
    /// An embedded function and its argument.
    EmbeddedCall(Box<[Syntax; 2]>),
    /// A chain such as a < b ≤ c, with a relation between each two neighbours.
    Comparison(Vec<Syntax>, Vec<Relation>),
    /// Tests that must all hold.
    All(Vec<Syntax>),
    /// Tests of which one must hold.
    Any(Vec<Syntax>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// What is wrong with an expression, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    /// The guilty bytes.
    pub range: Range<usize>,
    /// The cause and the remedy.
    pub message: String,
}

impl Kind {
    pub(super) fn children(&self) -> Vec<&Syntax> {
        match self {
            Self::Neg(inner) => vec![inner],
            Self::Sum(items) | Self::Product(items) => items.iter().map(|(_, item)| item).collect(),
            Self::Power(pair) | Self::EmbeddedCall(pair) => pair.iter().collect(),
            Self::Call(_, items)
            | Self::Part(.., items)
            | Self::Comparison(items, _)
            | Self::All(items)
            | Self::Any(items) => items.iter().collect(),
            Self::Number(..) | Self::Name(_) | Self::Embedded(_) | Self::Column { .. } => {
                Vec::new()
            }
            Self::Pi | Self::Euler | Self::Imaginary | Self::Argument(..) => Vec::new(),
        }
    }
}

impl Syntax {
    pub(crate) fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake { range: self.range.clone(), message: message.into() }
    }

    pub(super) fn any(&self, is_wanted: &dyn Fn(&Kind) -> bool) -> bool {
        is_wanted(&self.kind) || self.kind.children().iter().any(|child| child.any(is_wanted))
    }

    /// Whether `name` occurs anywhere.
    pub fn mentions(&self, name: &str) -> bool {
        self.any(&|kind| matches!(kind, Kind::Name(own) if own == name))
    }

    /// Whether a parameter of a `let` occurs anywhere.
    pub(crate) fn mentions_parameter(&self) -> bool {
        self.any(&|kind| matches!(kind, Kind::Argument(..)))
    }

    /// Whether this is a test, or has a name and so may be one.
    pub(crate) fn may_be_test(&self) -> bool {
        self.is_test() || matches!(self.kind, Kind::Part(..) | Kind::Argument(..))
    }

    /// Whether this holds or fails, and so is worth 1 or 0.
    fn is_test(&self) -> bool {
        matches!(self.kind, Kind::Comparison(..) | Kind::All(_) | Kind::Any(_))
    }

    /// The sign, if this is `inf` with or without one.
    pub fn infinite_sign(&self) -> Option<f64> {
        match &self.kind {
            Kind::Name(name) if is_infinity(name) => Some(1.0),
            Kind::Neg(inner) => inner.infinite_sign().map(|sign| -sign),
            _ => None,
        }
    }
}

pub(crate) fn is_infinity(name: &str) -> bool {
    matches!(name, "inf" | "Inf" | "Infinity" | "infinity" | "INFINITY" | "∞")
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, length) = (name.to_lowercase(), name.chars().count());
    let allowed = match length {
        3..=5 => 1,
        6..=32 => 2,
        _ => return None,
    };
    let ranked = candidates.into_iter().map(|known| (strsim::osa_distance(&name, known), known));
    ranked
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, known)| known)
}
