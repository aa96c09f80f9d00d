//! A tape as the text of a formula.

use std::fmt::Write;

use super::operation::{Kind, Operation};
use super::tape::{Index, Node, Tape, Traced};

/// Shared parts are written out each time, so a short tape can make a long text.
const MAX_LENGTH: usize = 50_000;
/// Bounds the recursion. A sum is as deep as it is long.
const MAX_DEPTH: usize = 600;

/// How tightly a node holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// The name of the parameter that holds one of the tape's values. No Python argument can have it.
pub fn name(tape: &Tape, slot: Index) -> String {
    let named = tape.names.iter().find(|(known, _)| *known == slot);
    named.map_or_else(|| format!("#{}", slot + 1), |(_, name)| name.clone())
}

/// Writes each piece, and after it what fills the next hole.
pub fn text(tape: &Tape, pieces: &[String], variable: &str) -> Traced<String> {
    let is_complex = tape.has(Kind::is_complex);
    let mut printer = Printer { tape, variable, text: String::new(), depth: 0, is_complex };
    let holes = tape.entries.iter().filter_map(|entry| match entry.node {
        Node::Hole(index) => Some(index),
        _ => None,
    });
    let mut text = String::new();
    for (piece, hole) in pieces.iter().zip(holes) {
        printer.operand(hole, Binding::Sum)?;
        text.extend([piece, &std::mem::take(&mut printer.text)].map(String::as_str));
    }
    Ok(text)
}

struct Printer<'a> {
    tape: &'a Tape,
    variable: &'a str,
    text: String,
    depth: usize,
    /// Whether the language would take a root of a negative number for complex here.
    is_complex: bool,
}

impl Printer<'_> {
    fn write(&mut self, text: impl std::fmt::Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{text}");
    }

    fn binding(&self, index: Index) -> Binding {
        use Operation::*;
        match self.tape.entries[index as usize].node {
            Node::Halves(..0) | Node::Apply(Negative | Add | Subtract, ..) => Binding::Sum,
            Node::Apply(Multiply | Divide, ..) => Binding::Product,
            Node::Apply(Power | WholePower, ..) => Binding::Power,
            _ => Binding::Atom,
        }
    }

    /// Writes a node, in brackets if it binds less than `least`.
    fn operand(&mut self, index: Index, least: Binding) -> Traced<()> {
        if self.depth >= MAX_DEPTH || self.text.len() > MAX_LENGTH {
            return Err("its formula is too long".into());
        }
        let is_loose = self.binding(index) < least;
        self.depth += 1;
        self.write(if is_loose { "(" } else { "" });
        self.node(index)?;
        self.write(if is_loose { ")" } else { "" });
        self.depth -= 1;
        Ok(())
    }

    fn node(&mut self, index: Index) -> Traced<()> {
        let entry = self.tape.entries[index as usize];
        match entry.node {
            Node::Variable => self.write(self.variable),
            Node::Pole => self.write("t"),
            Node::ImaginaryUnit => self.write("1j"),
            Node::Halves(halves) => self.write(f64::from(halves) / 2.0),
            Node::Infinity(sign) => self.write(if sign < 0 { "-inf" } else { "inf" }),
            Node::Value(slot) => self.write(format_args!("{{{}}}", name(self.tape, slot))),
            Node::Opaque(slot, argument) => {
                return self.call(&format!("{{{}}}", name(self.tape, slot)), &[argument]);
            }
            // NumPy's root of a negative float is NaN even beside complex numbers. The arguments of
            // `max` are read as real, and it drops out when they are equal.
            Node::Apply(operation, ..)
                if self.is_complex && entry.kind == Kind::Real && operation.is_branched() =>
            {
                self.is_complex = false;
                self.call("max", &[index, index])?;
                self.is_complex = true;
            }
            Node::Apply(operation, count, operands) => {
                return self.operation(operation, &operands[..count.into()]);
            }
            Node::Hole(inner) => return self.node(inner),
        }
        Ok(())
    }

    fn operation(&mut self, operation: Operation, operands: &[Index]) -> Traced<()> {
        use Binding::{Atom, Product, Sum};
        let (sign, left, right) = match operation {
            Operation::Call(function) => return self.call(function.name(), operands),
            Operation::Where => return self.call("where", operands),
            Operation::Negative => {
                self.write("-");
                return self.operand(operands[0], Product);
            }
            Operation::Add => (" + ", Sum, Product),
            Operation::Subtract => (" - ", Sum, Product),
            Operation::Multiply => ("*", Product, Binding::Power),
            Operation::Divide => ("/", Product, Binding::Power),
            Operation::Power | Operation::WholePower => ("^", Atom, Atom),
            Operation::Less => (" < ", Sum, Sum),
            Operation::AtMost => (" <= ", Sum, Sum),
            Operation::And => (" & ", Sum, Sum),
            Operation::Or => (" | ", Sum, Sum),
        };
        let is_test = matches!(
            operation,
            Operation::Less | Operation::AtMost | Operation::And | Operation::Or
        );
        self.write(if is_test { "(" } else { "" });
        self.operand(operands[0], left)?;
        self.write(sign);
        self.operand(operands[1], right)?;
        self.write(if is_test { ")" } else { "" });
        Ok(())
    }

    fn call(&mut self, name: &str, arguments: &[Index]) -> Traced<()> {
        self.write(name);
        for (position, &argument) in arguments.iter().enumerate() {
            self.write(if position == 0 { "(" } else { ", " });
            self.operand(argument, Binding::Sum)?;
        }
        self.write(")");
        Ok(())
    }
}
