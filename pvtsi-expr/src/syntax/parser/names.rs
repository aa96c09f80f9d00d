//! Deciding what a name is: a function, a method, a constant, a variable, or a slip.

use std::ops::Range;

use super::{Parsed, Reader};
use crate::library::{self, Definition, FUNCTIONS};
use crate::syntax::{Kind, Mistake, Syntax, closest, is_infinity};

impl Reader<'_> {
    pub(super) fn method(&mut self, start: usize, receiver: Syntax, name: &str) -> Parsed {
        let name_range = self.end() - name.len()..self.end();
        if self.peek() != Some('(') {
            let written = &self.text[start..self.end()];
            return Err(self.mistake(
                start,
                format!("a Rust expression goes in braces: write `{{{written}}}`"),
            ));
        }
        let definition = library::find(name).ok_or_else(|| unknown_function(name, name_range))?;
        let mut args = self.arguments()?;
        args.insert(0, receiver);
        if name == "log" && args.len() == 2 {
            let logarithms =
                args.into_iter().map(|arg| self.node(start, Kind::Call(definition, vec![arg])));
            return Ok(self
                .node(start, Kind::Product([false, true].into_iter().zip(logarithms).collect())));
        }
        self.call(start, definition, args)
    }

    pub(super) fn named(&mut self, start: usize, name: &str, is_qualified: bool) -> Parsed {
        let is_called = matches!(self.peek(), Some('(' | '['));
        let name_range = start..self.end();
        match (library::find(name), library::find_short(name)) {
            (Some(definition), _) if is_called => {
                let args = self.arguments()?;
                return self.call(start, definition, args);
            }
            (_, Some((definition, digits))) if is_called => {
                let mut args = vec![self.number(start, digits)?];
                args.extend(self.arguments()?);
                if args.len() != 2 {
                    return Err(self.mistake(start, format!("`{name}` takes 1 argument")));
                }
                return self.call(start, definition, args);
            }
            // Words such as `gamma` and `power` are common variables too, and are captured.
            (Some(definition), _)
                if definition.names[0] == name && !matches!(name, "gamma" | "sec" | "pow")
                    || name == "log" =>
            {
                return Err(self.mistake(start, format!("`{name}` needs its argument in brackets, as in `{name}(x)` or `{name}(x)^2`")));
            }
            _ => {}
        }
        let kind = match name {
            "pi" | "Pi" | "PI" | "π" => Kind::Pi,
            "e" | "E" if is_qualified => Kind::Euler,
            _ if is_qualified && !is_infinity(name) => {
                if is_called {
                    return Err(unknown_function(name, name_range));
                }
                let written = &self.text[name_range];
                return Err(self.mistake(
                    start,
                    format!("a Rust expression goes in braces: write `{{{written}}}`"),
                ));
            }
            _ if is_called && self.is_mistaken_call(name) => {
                return Err(unknown_function(name, name_range));
            }
            _ => Kind::Name(name.into()),
        };
        Ok(self.node(start, kind))
    }

    /// Whether `name(…)` was meant as a call, and not as a product.
    fn is_mistaken_call(&self, name: &str) -> bool {
        let is_near_miss =
            self.rest.starts_with(['(', '[']) && closest(name, main_names()).is_some();
        // A product has no comma in its bracket. A look at the first argument keeps this linear.
        let inside = &self.rest.trim_start()[1..];
        is_near_miss || inside.chars().find(|c| ",()[]{}".contains(*c)) == Some(',')
    }

    pub(super) fn call(
        &self,
        start: usize,
        definition: &'static Definition,
        args: Vec<Syntax>,
    ) -> Parsed {
        let message = match (definition.names[0], definition.arity()) {
            (_, arity) if arity == args.len() => {
                return Ok(self.node(start, Kind::Call(definition, args)));
            }
            ("ln", _) if args.len() == 2 => {
                "languages disagree on which argument is the base; write `ln(z)/ln(base)`".into()
            }
            ("pow", _) => "`pow` takes 2 arguments: the base, then the exponent".into(),
            (name, 2) => format!("`{name}` takes 2 arguments: the order, then the argument"),
            (name, _) => format!("`{name}` takes 1 argument"),
        };
        Err(self.mistake(start, message))
    }
}

fn main_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|definition| definition.names[0]).chain(["log"])
}

fn unknown_function(name: &str, range: Range<usize>) -> Mistake {
    let message = match closest(name, main_names()) {
        Some(known) => format!(
            "unknown function `{name}`; did you mean `{known}`? For a product, write `{name}*(…)`"
        ),
        None => format!(
            "unknown function `{name}`; to call a Rust function of one argument, write `{{{name}}}(…)`"
        ),
    };
    Mistake { range, message }
}
