//! The operations of a trace, and the type of each result.

/// What Python would hold in place of a symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Test,
    Real,
    /// Real, unless a named parameter is later given a complex value.
    Open,
    /// Complex, with an imaginary part of +0. On a cut that is the side that formulas take.
    Above,
    /// Complex, with an imaginary part that is a zero of unknown sign.
    OnAxis,
    Complex,
}

impl Kind {
    pub fn is_complex(self) -> bool {
        matches!(self, Self::Above | Self::OnAxis | Self::Complex)
    }

    /// The kind of an arithmetic result.
    fn joined(kinds: &[Self]) -> Self {
        if kinds.contains(&Self::Complex) {
            Self::Complex
        } else if kinds.iter().any(|kind| kind.is_complex()) {
            Self::OnAxis
        } else if kinds.contains(&Self::Open) {
            Self::Open
        } else {
            Self::Real
        }
    }
}

/// What a function of the language accepts.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    /// Any number.
    Plane,
    /// Any number, with a cut on the real axis.
    Cut,
    /// Part of the real axis. Off it, NumPy and the language differ on the sides of the cuts.
    Segment,
    Axis,
    /// Any number, for a real result.
    Part,
}

/// The functions of the language that a trace may call.
const FUNCTIONS: [(Domain, &[&str]); 5] = [
    (Domain::Plane, &["exp", "expm1", "sin", "cos", "tan", "sinh", "cosh", "tanh", "conj"]),
    (Domain::Cut, &["sqrt", "ln", "log1p", "log2", "log10"]),
    (Domain::Segment, &["asin", "acos", "acosh", "atanh"]),
    (Domain::Part, &["abs", "real", "imag"]),
    (
        Domain::Axis,
        &[
            "atan",
            "asinh",
            "cbrt",
            "sign",
            "hypot",
            "atan2",
            "min",
            "max",
            "heaviside",
            "erf",
            "erfc",
            "gamma",
            "ellipk",
            "ellipe",
            "ellipkm1",
            "besselj",
            "bessely",
            "besseli",
            "besselk",
            "chebyt",
            "chebyu",
            "legendre",
            "np.sinc",
            "special.i0e",
            "special.i1e",
            "special.k0e",
            "special.k1e",
            "interp",
        ],
    ),
];

/// A function of the language, by its place in the table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Function(u8, u8);

impl Function {
    pub fn find(name: &str) -> Option<Self> {
        (0..).zip(FUNCTIONS).find_map(|(group, (_, names))| {
            (0..).zip(names).find(|(_, known)| **known == name).map(|(index, _)| Self(group, index))
        })
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS[usize::from(self.0)].1[usize::from(self.1)]
    }

    pub fn domain(self) -> Domain {
        FUNCTIONS[usize::from(self.0)].0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Negative,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// A power whose exponent is a whole number, so that it has no cut.
    WholePower,
    Less,
    AtMost,
    And,
    Or,
    Where,
    Call(Function),
}

impl Operation {
    /// An operator by its sign, or a function by its name.
    pub fn find(name: &str) -> Option<Self> {
        Some(match name {
            "negative" => Self::Negative,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "^" => Self::Power,
            "<" => Self::Less,
            "<=" => Self::AtMost,
            "&" => Self::And,
            "|" => Self::Or,
            "where" => Self::Where,
            _ => Self::Call(Function::find(name)?),
        })
    }

    pub fn takes(self, count: usize) -> bool {
        match self {
            Self::Negative => count == 1,
            Self::Where => count == 3,
            Self::Call(_) => (1..=3).contains(&count),
            _ => count == 2,
        }
    }

    /// Whether a real argument can have a value that is not real.
    pub fn is_branched(self) -> bool {
        match self {
            Self::Call(function) => matches!(function.domain(), Domain::Cut | Domain::Segment),
            _ => self == Self::Power,
        }
    }

    /// The kind of the result, or why a formula might mean something else than Python does.
    pub fn result(self, kinds: &[Kind]) -> Result<Kind, String> {
        let (joined, are_tests) =
            (Kind::joined(kinds), kinds.iter().all(|&kind| kind == Kind::Test));
        let refuse = |reason: &str| Err(reason.into());
        match (self, kinds) {
            (Self::And | Self::Or | Self::Multiply, _) if are_tests => Ok(Kind::Test),
            (Self::And | Self::Or, _) => refuse("it joins what is no comparison by `&` or `|`"),
            (Self::Add, _) if are_tests => refuse(
                "it adds two comparisons, which means one thing to NumPy and another to Python",
            ),
            (Self::Less | Self::AtMost, _) if joined.is_complex() => {
                refuse("it compares complex numbers")
            }
            (Self::Less | Self::AtMost, _) => Ok(Kind::Test),
            (Self::Where, [Kind::Test, Kind::Test, Kind::Test]) => {
                refuse("it chooses between two comparisons")
            }
            (Self::Where, [test, ..]) if *test != Kind::Test => {
                refuse("it chooses by what is no comparison")
            }
            (Self::Add | Self::Subtract, [Kind::Above, Kind::Real | Kind::Open | Kind::Above])
            | (Self::Add, [Kind::Real | Kind::Open, Kind::Above]) => Ok(Kind::Above),
            (Self::Call(function), _) if function.domain() == Domain::Part => Ok(Kind::Real),
            (Self::Call(function), _)
                if joined.is_complex()
                    && matches!(function.domain(), Domain::Axis | Domain::Segment) =>
            {
                Err(format!("it gives `{}` a complex argument", function.name()))
            }
            (_, [Kind::OnAxis, ..]) if self.is_branched() => {
                refuse("the sign of a zero imaginary part picks its branch of a root or logarithm")
            }
            _ if self.is_branched() && joined.is_complex() => Ok(Kind::Complex),
            _ => Ok(joined),
        }
    }
}
