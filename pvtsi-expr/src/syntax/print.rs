//! Printing a syntax tree in one spelling, which parses back to the same expression.

use std::fmt;

use super::{Kind, Relation, Syntax};
use crate::library::Claim;

impl Syntax {
    /// How tightly this binds.
    fn precedence(&self) -> u8 {
        match self.kind {
            Kind::Sum(_) => 0,
            Kind::Product(_) => 1,
            Kind::Neg(_) => 2,
            Kind::Power(_) => 3,
            _ => 4,
        }
    }

    /// The text, in brackets unless it binds at least as tightly as `precedence`.
    fn at_least(&self, precedence: u8) -> String {
        if self.precedence() < precedence { format!("({self})") } else { self.to_string() }
    }

    /// The text, fit to stand beside any operator.
    pub(super) fn operand(&self) -> String {
        self.at_least(4)
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut chain = |items: &[(bool, Syntax)], signs: [&str; 2]| {
            items.iter().enumerate().try_for_each(|(index, (is_inverse, item))| {
                let sign = if index == 0 { "" } else { signs[usize::from(*is_inverse)] };
                write!(f, "{sign}{}", item.at_least(self.precedence() + 1))
            })
        };
        match &self.kind {
            Kind::Sum(terms) => chain(terms, [" + ", " - "]),
            Kind::Product(factors) => chain(factors, ["*", "/"]),
            Kind::Number(text, _) => f.write_str(text.trim_end_matches('.')),
            Kind::Name(text) | Kind::Column { text, is_embedded: false } => f.write_str(text),
            Kind::Part(_, name, args) if !args.is_empty() => {
                write!(f, "{name}({})", joined(args, ", "))
            }
            Kind::Part(_, name, _) | Kind::Argument(_, name) => f.write_str(name),
            Kind::Pi => f.write_str("pi"),
            Kind::Euler => f.write_str("exp(1)"),
            Kind::Imaginary => f.write_str("1j"),
            Kind::Embedded(text) | Kind::Column { text, is_embedded: true } => {
                write!(f, "{{{text}}}")
            }
            Kind::Neg(inner) => write!(f, "-{}", inner.at_least(2)),
            Kind::Power(pair) => write!(f, "{}^{}", pair[0].operand(), pair[1].at_least(2)),
            Kind::EmbeddedCall(pair) => write!(f, "{}({})", pair[0], pair[1]),
            Kind::Call(definition, args) => {
                let prefix = if definition.claim == Claim::Prefixed { "special." } else { "" };
                write!(f, "{prefix}{}({})", definition.names[0], joined(args, ", "))
            }
            Kind::All(tests) => write!(f, "({})", joined(tests, " & ")),
            Kind::Any(tests) => write!(f, "({})", joined(tests, " | ")),
            Kind::Comparison(sides, relations) => {
                write!(f, "({}", sides[0])?;
                for (relation, side) in relations.iter().zip(&sides[1..]) {
                    let sign = match relation {
                        Relation::Less => "<",
                        Relation::AtMost => "<=",
                        Relation::Greater => ">",
                        Relation::AtLeast => ">=",
                    };
                    write!(f, " {sign} {side}")?;
                }
                f.write_str(")")
            }
        }
    }
}

fn joined(items: &[Syntax], separator: &str) -> String {
    items.iter().map(Syntax::to_string).collect::<Vec<_>>().join(separator)
}
