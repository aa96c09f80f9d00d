//! Text that parses, but that may have been meant another way.
//!
//! Nothing here changes a meaning. A doubt is a warning that offers both readings, and each of
//! those is a spelling that raises none.

use std::collections::HashSet;
use std::ops::Range;

use super::{Kind, Mistake, Syntax, lexeme};
use crate::library::{self, Claim};

/// Functions elsewhere, and likely variables here.
const VARIABLES_HERE: [&str; 8] =
    ["beta", "ceil", "delta", "floor", "psi", "round", "step", "zeta"];

/// The names that an expression uses as variables beyond doubt, with no bracket after them.
pub fn variables<'s>(text: &str, syntax: &'s Syntax) -> Vec<&'s str> {
    let name = |node: &'s Syntax| match &node.kind {
        Kind::Name(_) if text[node.range.end..].starts_with(['(', '[']) => None,
        Kind::Name(name) | Kind::Embedded(name) => Some(name.as_str()),
        _ => None,
    };
    nodes(syntax).into_iter().filter_map(name).collect()
}

/// The warnings about `text`, or an error where neither reading is safe.
///
/// `variable` is that of integration, and `names` are the [`variables`] of the whole macro call.
pub fn doubts(
    text: &str,
    syntax: &Syntax,
    variable: &str,
    names: &HashSet<&str>,
) -> Result<Vec<Mistake>, Mistake> {
    let reader = Doubter { text, variable, names };
    let mut doubts = Vec::new();
    for node in nodes(syntax) {
        doubts.extend(match &node.kind {
            Kind::Number(..) => reader.number(node.range.start),
            Kind::Imaginary => reader.imaginary_unit(node),
            Kind::Name(name) => reader.product(node, name),
            Kind::Power(pair) => reader.exponential(&pair[0], &pair[1]),
            Kind::Call(..) => reader.call(node.range.start)?,
            _ => None,
        });
    }
    doubts.extend(reader.capital_i(syntax).into_iter().chain(reader.bare_im(syntax)));
    // A method call starts where its receiver does, so a call may be doubted twice.
    doubts.sort_by_key(|doubt| doubt.range.start);
    doubts.dedup();
    Ok(doubts)
}

fn nodes(root: &Syntax) -> Vec<&Syntax> {
    let (mut nodes, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        nodes.push(node);
        pending.extend(node.kind.children());
    }
    nodes
}

fn is_named(node: &Syntax, wanted: &str) -> bool {
    matches!(&node.kind, Kind::Name(name) if name == wanted)
}

/// The digits that start `text`, if they are a whole number and nothing is attached to them.
fn whole_number(text: &str) -> Option<&str> {
    let (rest, digits) = lexeme::number(text).ok()?;
    (digits.bytes().all(|c| c.is_ascii_digit()) && !rest.starts_with(lexeme::starts_name))
        .then_some(digits)
}

struct Doubter<'a> {
    text: &'a str,
    variable: &'a str,
    names: &'a HashSet<&'a str>,
}

impl Doubter<'_> {
    fn is_variable(&self, name: &str) -> bool {
        name == self.variable || self.names.contains(name)
    }

    fn doubt(&self, range: Range<usize>, reading: &str, other: &str) -> Mistake {
        let written = &self.text[range.clone()];
        Mistake { range, message: format!("`{written}` is read as {reading}; {other}") }
    }

    /// A literal of Python, Julia, Fortran or C.
    fn number(&self, start: usize) -> Option<Mistake> {
        let (rest, digits) = lexeme::number(&self.text[start..]).ok()?;
        let (rest, suffix) = lexeme::name(rest).unwrap_or((rest, ""));
        let (number, mut end) = (digits.trim_end_matches('_'), self.text.len() - rest.len());
        let mut reading = format!("{number}*{suffix}");
        let (letter, exponent) = suffix.split_at_checked(1).unwrap_or_default();
        let is_exponent = matches!(letter, "d" | "D" | "q" | "Q" | "f");
        let meant = if matches!(suffix, "j" | "J" | "im") {
            format!("`{number}i` for an imaginary number")
        } else if is_exponent && whole_number(exponent).is_some() {
            format!("`{number}e{exponent}` for a power of ten")
        } else if is_exponent
            && exponent.is_empty()
            && let Ok((after, is_minus)) = lexeme::sign(rest)
            && let Some(exponent) = whole_number(after)
        {
            let sign = if is_minus { '-' } else { '+' };
            end = self.text.len() - after.len() + exponent.len();
            reading += &format!(" {sign} {exponent}");
            format!("`{number}e{sign}{exponent}` for a power of ten")
        } else if (suffix == "f" && number.contains('.'))
            || (!suffix.is_empty() && number != digits)
        {
            format!("`{number}` if `{suffix}` only gives its precision")
        } else if let Some((value, kind @ ("4" | "8" | "16"))) = number.split_once('_')
            && value.split_once('.').is_some_and(|(_, fraction)| fraction.len() < 3)
            && suffix.is_empty()
        {
            reading = format!("{value}{kind}");
            format!("`{value}` if `_{kind}` only gives its precision")
        } else {
            return None;
        };
        Some(self.doubt(start..end, &format!("`{reading}`"), &format!("write that, or {meant}")))
    }

    fn imaginary_unit(&self, node: &Syntax) -> Option<Mistake> {
        let name = self.text[node.range.clone()].strip_prefix('1')?;
        let other = format!("write `i` for that, or `{name}` for your own variable");
        self.is_variable(name).then(|| self.doubt(node.range.clone(), "the imaginary unit", &other))
    }

    /// A name before a bracket that a product would not need, as in `k0(x)`.
    fn product(&self, node: &Syntax, name: &str) -> Option<Mistake> {
        let (after, known) = (&self.text[node.range.end..], library::find(name));
        let bracket = if known.is_some() { after.trim_start() } else { after };
        if !bracket.starts_with(['(', '[']) || name.chars().count() < 2 || name == self.variable {
            return None;
        }
        let is_sum = lexeme::holds_sum(bracket);
        let other = match known {
            Some(known) if library::takes_complex_apart(known) => match known.names[0] {
                _ if is_sum && (known.claim == Claim::Prefixed || self.is_variable(name)) => {
                    return None;
                }
                "re" => "`real(…)` for the real part".into(),
                "im" => "`imag(…)` for the imaginary part".into(),
                function => format!("`np.{function}(…)` for the function"),
            },
            Some(known) if known.claim == Claim::Called && known.arity.contains(&1) => {
                format!("`{name}(…)` with no space for the function")
            }
            _ if is_sum => return None,
            Some(known) if known.claim == Claim::Prefixed => {
                format!("`special.{}(…)` for the function", known.names[0])
            }
            Some(known) => format!("give the function its {}", known.takes),
            None if self.is_variable(name) && !VARIABLES_HERE.contains(&name) => return None,
            None => format!(
                "`{{{name}}}(…)` to call a Rust function, since `{name}` is an unknown function"
            ),
        };
        let other = format!("write `{name}*(…)` for that, or {other}");
        Some(self.doubt(node.range.clone(), "a variable in a product", &other))
    }

    /// A call by a name that could be a variable, as in `u0(1-x)`.
    fn call(&self, start: usize) -> Result<Option<Mistake>, Mistake> {
        let Ok((rest, name)) = lexeme::name(&self.text[start..]) else { return Ok(None) };
        let bracket = rest.trim_start();
        if !bracket.starts_with(['(', '[']) || lexeme::outermost(bracket).any(|c| c == ',') {
            return Ok(None);
        }
        // A polynomial of degree 0 or 1 is hardly worth a name, and `u0` is a very likely variable.
        let (function, is_trivial, is_firm) = match (library::find(name), library::find_short(name))
        {
            (Some(known), _) if known.claim == Claim::Prefixed || !known.arity.contains(&1) => {
                return Ok(None);
            }
            (Some(known), _) => (format!("np.{name}(…)"), false, known.claim == Claim::Reserved),
            (_, Some((known, degree))) => {
                let is_trivial = matches!(degree, "0" | "1");
                (format!("{}({degree}, …)", known.names[0]), is_trivial, !is_trivial)
            }
            _ => return Ok(None),
        };
        let range = start..start + name.len();
        let remedy = format!("write `{function}` for the function, or `{name}*(…)` for a product");
        match (self.is_variable(name), is_firm) {
            (true, false) => Err(Mistake {
                range,
                message: format!("`{name}` is also a variable here; {remedy}"),
            }),
            (true, true) => {
                Ok(Some(self.doubt(range, "a function, but is also a variable", &remedy)))
            }
            (false, _) => Ok(is_trivial.then(|| self.doubt(range, "a polynomial", &remedy))),
        }
    }

    /// Mathematica's `E^x`.
    fn exponential(&self, base: &Syntax, exponent: &Syntax) -> Option<Mistake> {
        let varies = || exponent.mentions(self.variable) || exponent.mentions("t");
        (is_named(base, "E") && self.variable != "E" && varies()).then(|| {
            let other = "write `{E}` for that, or `exp(…)` for the exponential";
            self.doubt(base.range.clone(), "a Rust variable", other)
        })
    }

    /// Julia's `im`, unless it stands with `re` or `i`, as a variable of that name would.
    fn bare_im(&self, root: &Syntax) -> Option<Mistake> {
        if self.variable == "im" || self.is_variable("re") || self.is_variable("i") {
            return None;
        }
        // After a number or before a bracket, it has a doubt of its own.
        let is_bare = |node: &&Syntax| {
            is_named(node, "im")
                && !self.text[..node.range.start].ends_with(|c: char| c.is_ascii_digit())
                && !self.text[node.range.end..].starts_with(['(', '['])
        };
        let other = "write `{im}` for that, or `i` for the imaginary unit";
        Some(self.doubt(
            nodes(root).into_iter().find(is_bare)?.range.clone(),
            "a Rust variable",
            other,
        ))
    }

    /// Mathematica's and SymPy's `I`, in an exponent, in a last term, or among their spellings.
    fn capital_i(&self, root: &Syntax) -> Option<Mistake> {
        if self.variable == "I" || !root.mentions("I") {
            return None;
        }
        let written = &self.text[root.range.clone()];
        let is_pasted = written.contains('[') || written.contains("Pi");
        let suspect = nodes(root).into_iter().find_map(|node| {
            let place = match &node.kind {
                _ if is_pasted => node,
                Kind::Power(pair) => &pair[1],
                Kind::Call(known, args) if known.names[0] == "exp" => &args[0],
                Kind::Sum(terms) => &terms.last().filter(|(_, term)| !term.mentions("E"))?.1,
                _ => return None,
            };
            nodes(place).into_iter().find(|node| is_named(node, "I"))
        });
        let other = "write `{I}` for that, or `i` for the imaginary unit";
        Some(self.doubt(suspect?.range.clone(), "a Rust variable", other))
    }
}
