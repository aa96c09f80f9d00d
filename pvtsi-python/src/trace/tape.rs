//! The record of what a function did to a symbol.

use pvtsi::Complex;

use super::operation::{Kind, Operation};
use crate::callback::Callback;
use crate::values::{Owned, Scalar};

/// A longer trace would take longer to plan than its function takes as a black box.
pub const MAX_NODES: usize = 2_000;
/// The language's limit on a literal power.
const MAX_LITERAL_EXPONENT: f64 = 1_000.0;
/// How many of the first numbers a new one is compared with.
const COMPARED_NUMBERS: usize = 24;
/// Room for a usual trace.
const USUAL_NODES: usize = 32;

/// An index of the tape's nodes, or of its values.
pub type Index = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Variable,
    Pole,
    ImaginaryUnit,
    /// A literal number of halves.
    Halves(i32),
    /// With its sign. Only an option holds it.
    Infinity(i8),
    /// One of the tape's values.
    Value(Index),
    /// A black box among the values, and its argument.
    Opaque(Index, Index),
    /// An operation, how many arguments it has, and they.
    Apply(Operation, u8, [Index; 3]),
    /// What fills the next hole in the text: the numbers of the options, and then the integrand.
    Hole(Index),
}

/// A node with its kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entry {
    pub node: Node,
    pub kind: Kind,
}

/// Why a function cannot be traced.
pub type Traced<T = Index> = Result<T, String>;

#[derive(Default)]
pub struct Tape {
    /// Equal entries have one plan, whatever the values.
    pub entries: Vec<Entry>,
    pub values: Vec<Owned>,
    /// The values that stand for a parameter of the function, and its name.
    pub names: Vec<(Index, String)>,
    /// The first numbers among the values, and their nodes.
    numbers: Vec<(f64, Index)>,
    /// How many entries belong to the options, and not to the function.
    start: usize,
    /// Symbols have been put into an array.
    pub has_arrays: bool,
    /// The first thing that could not be traced, even if the function went on.
    pub obstacle: Option<String>,
}

impl Tape {
    /// A tape that begins with the numbers of the options.
    pub fn new(numbers: &[f64]) -> Self {
        let mut tape = Self { entries: Vec::with_capacity(USUAL_NODES), ..Self::default() };
        for &number in numbers {
            let index = tape.number(number);
            tape.push(Node::Hole(index), Kind::Real);
        }
        Self { start: tape.entries.len(), ..tape }
    }

    pub fn kind(&self, index: Index) -> Kind {
        self.entries[index as usize].kind
    }

    pub fn has(&self, is_wanted: impl Fn(Kind) -> bool) -> bool {
        self.entries.iter().any(|entry| is_wanted(entry.kind))
    }

    pub fn push(&mut self, node: Node, kind: Kind) -> Index {
        self.entries.push(Entry { node, kind });
        (self.entries.len() - 1) as Index
    }

    fn store(&mut self, value: Owned) -> Index {
        self.values.push(value);
        (self.values.len() - 1) as Index
    }

    pub fn value(&mut self, value: Owned) -> Index {
        let slot = self.store(value);
        self.push(Node::Value(slot), Kind::Real)
    }

    pub fn named(&mut self, name: String, value: f64) -> Index {
        let slot = self.store(Owned::Number(value));
        self.names.push((slot, name));
        self.push(Node::Value(slot), Kind::Open)
    }

    pub fn opaque(&mut self, callback: Callback, argument: Index) -> Index {
        let slot = self.store(Owned::Function(callback));
        self.push(Node::Opaque(slot, argument), Kind::Real)
    }

    fn literal(&mut self, value: f64) -> Index {
        self.push(Node::Halves((2.0 * value) as i32), Kind::Real)
    }

    fn operate(&mut self, operation: Operation, operands: &[Index], kind: Kind) -> Index {
        let mut arguments = [0; 3];
        arguments[..operands.len()].copy_from_slice(operands);
        self.push(Node::Apply(operation, operands.len() as u8, arguments), kind)
    }

    /// A number becomes a parameter, so that the plan serves others too. The planner is still shown
    /// 0, ±1 and which numbers are equal, since those place a singularity on a limit.
    fn number(&mut self, value: f64) -> Index {
        if value == 0.0 || value.abs() == 1.0 {
            return self.literal(value);
        } else if value.is_infinite() {
            return self.push(Node::Infinity(value.signum() as i8), Kind::Real);
        }
        match self.numbers.iter().find(|(known, _)| known.abs() == value.abs()) {
            Some(&(known, index)) if known == value => index,
            Some(&(_, index)) => self.operate(Operation::Negative, &[index], Kind::Real),
            None => {
                let index = self.value(Owned::Number(value));
                if self.numbers.len() < COMPARED_NUMBERS {
                    self.numbers.push((value, index));
                }
                index
            }
        }
    }

    pub fn scalar(&mut self, scalar: Scalar) -> Traced {
        match scalar {
            _ if !scalar.complex().is_finite() => Err("it uses an infinity or a NaN".into()),
            Scalar::Real(value) => Ok(self.number(value)),
            Scalar::Complex(Complex { re, im }) => {
                let kind = match im {
                    0.0 if im.is_sign_positive() => Kind::Above,
                    0.0 => Kind::OnAxis,
                    _ => Kind::Complex,
                };
                let factors = [self.number(im), self.push(Node::ImaginaryUnit, Kind::Complex)];
                let terms = [self.number(re), self.operate(Operation::Multiply, &factors, kind)];
                Ok(self.operate(Operation::Add, &terms, kind))
            }
        }
    }

    /// `True` or `False`, as a comparison.
    pub fn truth(&mut self, holds: bool) -> Index {
        let sides = [self.literal(0.0), self.literal(holds.into())];
        self.operate(Operation::Less, &sides, Kind::Test)
    }

    /// A whole or half exponent stays literal, because the plan depends on it.
    pub fn power(&mut self, base: Index, exponent: f64) -> Traced {
        let is_literal = (2.0 * exponent).fract() == 0.0 && exponent.abs() <= MAX_LITERAL_EXPONENT;
        let is_whole = is_literal && exponent.fract() == 0.0;
        let exponent =
            if is_literal { self.literal(exponent) } else { self.scalar(Scalar::Real(exponent))? };
        self.apply(
            if is_whole { Operation::WholePower } else { Operation::Power },
            &[base, exponent],
        )
    }

    pub fn apply(&mut self, operation: Operation, operands: &[Index]) -> Traced {
        if self.entries.len() - self.start >= MAX_NODES {
            return Err(format!("it takes more than {MAX_NODES} steps"));
        }
        let mut kinds = [Kind::Real; 3];
        kinds.iter_mut().zip(operands).for_each(|(kind, &index)| *kind = self.kind(index));
        let kind = operation.result(&kinds[..operands.len()])?;
        // The product of two comparisons is a comparison again.
        let is_both = operation == Operation::Multiply && kind == Kind::Test;
        Ok(self.operate(if is_both { Operation::And } else { operation }, operands, kind))
    }
}
