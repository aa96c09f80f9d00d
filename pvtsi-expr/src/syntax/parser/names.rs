//! Deciding what a name is: a function, a method, a constant, a variable, or a slip.

use std::ops::Range;

use super::{Parsed, Reader};
use crate::library::{self, Claim, Definition, FUNCTIONS, Meaning};
use crate::syntax::{Kind, Mistake, Syntax, closest, is_infinity, lexeme};

/// Functions of other libraries that this one lacks, and that nobody names a variable after.
const FOREIGN: &str = "airyai airybi besselh cosint cosintegral dawsn dawson digamma elliptice elliptick \
    erfcinv erfinv expint expintegralei fresnelc fresnels gammaln lambertw loggamma polylog \
    productlog sici sinint sinintegral struve struveh struvel unitstep wofz";

impl Reader<'_> {
    pub(super) fn method(&mut self, start: usize, receiver: Syntax, name: &str) -> Parsed {
        let name_range = self.end() - name.len()..self.end();
        if self.peek() != Some('(') {
            if let Some(definition) = self.field(&receiver, name) {
                return self.call(start, definition, vec![receiver]);
            }
            let written = &self.text[start..self.end()];
            return Err(self.mistake(
                start,
                format!("a Rust expression goes in braces: write `{{{written}}}`"),
            ));
        }
        let definition = library::find(name).ok_or_else(|| unknown_function(name, name_range))?;
        let mut args = self.arguments_of(definition, 1)?;
        args.insert(0, receiver);
        if name == "log" && args.len() == 2 {
            let logarithms =
                args.into_iter().map(|arg| self.node(start, Kind::Call(definition, vec![arg])));
            return Ok(self
                .node(start, Kind::Product([false, true].into_iter().zip(logarithms).collect())));
        }
        self.call(start, definition, args)
    }

    /// The function that a field such as `.re` stands for. That of a Rust variable goes in braces.
    fn field(&self, receiver: &Syntax, name: &str) -> Option<&'static Definition> {
        let is_rust = matches!(&receiver.kind, Kind::Name(own)
            if self.parts.captures_rust && *own != self.parts.variable && own != "t" && own != "i");
        library::find(name).filter(|_| !is_rust && matches!(name, "re" | "im" | "real" | "imag"))
    }

    /// Whether `real(…)` or the like is a product with a Rust variable, as `real(1-x)` always was.
    /// Nothing in such a bracket is complex, so the function would be of no use there.
    fn is_product_with(&self, definition: &Definition) -> bool {
        let is_possible = self.parts.captures_rust && self.parts.indices.is_empty();
        is_possible && library::takes_complex_apart(definition) && lexeme::holds_sum(self.rest) && {
            let inside = lexeme::bracket(self.rest);
            !inside.split(|c: char| !c.is_alphanumeric() && c != '_').any(may_be_complex)
        }
    }

    pub(super) fn named(&mut self, start: usize, prefix: &str, name: &str) -> Parsed {
        if prefix.is_empty()
            && let Some(defined) = self.defined(start, name)?
        {
            return Ok(defined);
        }
        let (is_called, is_qualified) =
            (matches!(self.peek(), Some('(' | '[')), !prefix.is_empty());
        let definition = match name {
            "sinc" if is_qualified => library::find_sinc(prefix),
            "Sinc" if self.rest.starts_with('[') => library::find_sinc("System`"),
            "D" if self.rest.starts_with('[') => library::find("diff"),
            _ => library::find(name),
        };
        match (definition, library::find_short(name)) {
            (Some(definition), _) if is_called && (is_qualified || self.claims(definition)) => {
                let args = self.arguments_of(definition, 0)?;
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
                if definition.claim == Claim::Reserved
                    && definition.names[0] == name
                    && !matches!(name, "gamma" | "sec" | "pow")
                    || name == "log" =>
            {
                return Err(self.mistake(start, format!("`{name}` needs its argument in brackets, as in `{name}(x)` or `{name}(x)^2`")));
            }
            _ => {}
        }
        self.uncalled(start, prefix, name)
    }

    /// A constant or a variable.
    fn uncalled(&self, start: usize, prefix: &str, name: &str) -> Parsed {
        let (is_called, is_qualified) =
            (matches!(self.peek(), Some('(' | '[')), !prefix.is_empty());
        let name_range = start..self.end();
        let kind = match name {
            "pi" | "Pi" | "PI" | "π" => Kind::Pi,
            "e" | "E" if is_qualified => Kind::Euler,
            "I" if matches!(prefix, "sp." | "sympy." | "System`") => Kind::Imaginary,
            "j" if matches!(prefix, "mp." | "mpmath.") => Kind::Imaginary,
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

    /// The arguments of a function, after the first `given` of them.
    fn arguments_of(&mut self, definition: &Definition, given: usize) -> Parsed<Vec<Syntax>> {
        match definition.meaning {
            Meaning::Table(_) => self.arguments_with_columns(1 - given),
            _ => self.arguments(),
        }
    }

    /// Whether the next bracket holds several arguments, which that of a product never does.
    pub(super) fn has_several_arguments(&self) -> bool {
        lexeme::outermost(self.rest.trim_start()).skip_while(|&c| c != ',').nth(1).is_some()
    }

    /// Whether a bare name of this function, before the next bracket, calls it.
    fn claims(&self, definition: &Definition) -> bool {
        match definition.claim {
            Claim::Reserved => true,
            Claim::Called if self.has_several_arguments() => true,
            Claim::Called if self.is_product_with(definition) => false,
            Claim::Called => definition.arity.contains(&1) && self.rest.starts_with(['(', '[']),
            // No product has a square bracket.
            Claim::Prefixed => self.rest.starts_with('['),
        }
    }

    /// Whether `name(…)` was meant as a call, and not as a product.
    fn is_mistaken_call(&self, name: &str) -> bool {
        let is_function = closest(name, main_names(&[Claim::Reserved])).is_some()
            || FOREIGN.split(' ').any(|known| known.eq_ignore_ascii_case(name));
        (is_function && self.rest.starts_with(['(', '['])) || self.has_several_arguments()
    }

    pub(super) fn call(
        &self,
        start: usize,
        definition: &'static Definition,
        args: Vec<Syntax>,
    ) -> Parsed {
        let message = match definition.names[0] {
            _ if definition.arity.contains(&args.len()) => {
                return Ok(self.node(start, Kind::Call(definition, args)));
            }
            "ln" if args.len() == 2 => {
                "languages disagree on which argument is the base; write `ln(z)/ln(base)`".into()
            }
            "atan" if args.len() == 2 => {
                "languages disagree on the order of these arguments; write `atan2(y, x)`".into()
            }
            name => format!("`{name}` takes {}", definition.takes),
        };
        Err(self.mistake(start, message))
    }
}

/// Whether a word is the imaginary unit, perhaps after a number, or a Hankel function.
fn may_be_complex(word: &str) -> bool {
    let name = lexeme::number(word).map_or(word, |(rest, _)| rest).trim_start_matches('π');
    let is_hankel = |known: &Definition| matches!(known.meaning, Meaning::Hankel(_));
    matches!(name, "i" | "j" | "J" | "I") || library::find(name).is_some_and(is_hankel)
}

fn main_names(claims: &[Claim]) -> impl Iterator<Item = &'static str> {
    let wanted = FUNCTIONS.iter().filter(|definition| claims.contains(&definition.claim));
    wanted.map(|definition| definition.names[0]).chain(["log"])
}

fn unknown_function(name: &str, range: Range<usize>) -> Mistake {
    let slip = closest(name, main_names(&[Claim::Reserved, Claim::Called]));
    let message = match (name.to_lowercase().as_str(), library::find(name), slip) {
        ("sinc", ..) => "`sinc` has two conventions; write `sin(z)/z`, or `np.sinc(z)` for \
                         `sin(pi*z)/(pi*z)`"
            .into(),
        ("besselh", ..) => {
            "write `hankel1(k, z)` for MATLAB's `besselh(k, z)` or `besselh(k, 1, z)`, \
                            and `hankel2(k, z)` for `besselh(k, 2, z)`"
                .into()
        }
        ("elliptick" | "elliptice", ..) => format!(
            "libraries disagree on the argument of `{name}`; write `ellipk(m)` or `ellipe(m)`, \
             where m is the square of the modulus"
        ),
        (_, Some(known), _) if known.claim == Claim::Prefixed => {
            format!("`{name}` is a function only behind a prefix, as in `special.{name}(x)`")
        }
        (_, Some(known), _) => {
            format!("`{name}` takes {}. For a product, write `{name}*(…)`", known.takes)
        }
        (.., Some(known)) => format!(
            "unknown function `{name}`; did you mean `{known}`? For a product, write `{name}*(…)`"
        ),
        _ => format!(
            "unknown function `{name}`; to call a Rust function of one argument, write `{{{name}}}(…)`"
        ),
    };
    Mistake { range, message }
}
