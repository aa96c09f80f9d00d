//! Uses of what `let` has named: parts, and the parameters of the part that is being read.

use super::{Parsed, Reader};
use crate::library;
use crate::syntax::{Kind, Syntax, lexeme};

impl Reader<'_> {
    /// What a bare name stands for, if a `let` gave it a meaning.
    pub(super) fn defined(&mut self, start: usize, name: &str) -> Parsed<Option<Syntax>> {
        if let Some(index) = self.parameters.iter().position(|parameter| parameter == name) {
            return self.uncallable(start, name, Kind::Argument(index, name.into())).map(Some);
        }
        let Some(&index) = self.parts.indices.get(name) else { return Ok(None) };
        let Some(part) = self.parts.list.get(index) else {
            let is_own = index == self.parts.list.len();
            let is_call = self.rest.starts_with(['(', '[']);
            let message = match is_own {
                // As in Rust, `let k = 2*k` reads the outer `k`.
                true if !is_call || library::find(name).is_some() => return Ok(None),
                true => format!("`{name}` cannot use itself"),
                false => format!(
                    "`{name}` is defined later; move its `let` before this one, or write `{{{name}}}` \
                     for your own variable"
                ),
            };
            return Err(self.mistake(start, message));
        };
        if part.parameters.is_empty() {
            return self
                .uncallable(start, name, Kind::Part(index, name.into(), Vec::new()))
                .map(Some);
        }
        let is_called = matches!(self.peek(), Some('(' | '['));
        let arguments = if is_called { self.arguments()? } else { Vec::new() };
        if arguments.len() != part.parameters.len() {
            let (count, names) = (part.parameters.len(), part.parameters.join(", "));
            let plural = if count == 1 { "" } else { "s" };
            let message =
                format!("`{name}` takes {count} argument{plural}, as in `{name}({names})`");
            return Err(self.mistake(start, message));
        }
        Ok(Some(self.node(start, Kind::Part(index, name.into(), arguments))))
    }

    /// A plain value. Only a bracket that a product needs may follow it at once, as in `a(1-x)`.
    fn uncallable(&self, start: usize, name: &str, kind: Kind) -> Parsed {
        let is_factor = lexeme::holds_sum(self.rest)
            && !self.has_several_arguments()
            && library::find(name).is_none();
        if !self.rest.starts_with(['(', '[']) || is_factor {
            return Ok(self.node(start, kind));
        }
        let other = match (library::find(name), kind) {
            (Some(_), _) => format!(", or `np.{name}(…)` for the function"),
            (None, Kind::Part(..)) => format!(", or define `let {name}(a) = …`"),
            _ => String::new(),
        };
        let message =
            format!("`{name}` takes no arguments; write `{name}*(…)` for a product{other}");
        Err(self.mistake(start, message))
    }
}
