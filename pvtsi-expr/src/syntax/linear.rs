//! Whether an expression is linear in some of its names, as it was written.
//!
//! The DAG could not tell: there `conj(u)` is u, and the derivative of a name is zero.

use super::tree::{Kind, Syntax};
use crate::library::Meaning;

impl Syntax {
    /// The bytes of the first part in which an unknown stands other than linearly. `is_unknown` is
    /// given each name and its first byte.
    pub fn nonlinear_part(
        &self,
        is_unknown: &dyn Fn(&str, usize) -> bool,
    ) -> Option<std::ops::Range<usize>> {
        self.has_unknown(is_unknown).err().map(|part| part.range.clone())
    }

    fn has_unknown(&self, is_unknown: &dyn Fn(&str, usize) -> bool) -> Result<bool, &Self> {
        let children = self.kind.children().into_iter().map(|child| child.has_unknown(is_unknown));
        let found = children.collect::<Result<Vec<_>, _>>()?;
        let count = found.iter().filter(|&&has| has).count();
        let is_linear = match &self.kind {
            Kind::Name(name) => return Ok(is_unknown(name, self.range.start)),
            Kind::Neg(_) | Kind::Sum(_) => true,
            Kind::Product(factors) => {
                count <= 1
                    && !factors.iter().zip(&found).any(|((divides, _), &has)| *divides && has)
            }
            Kind::Call(definition, _) if matches!(definition.meaning, Meaning::Where) => !found[0],
            _ => count == 0,
        };
        if is_linear { Ok(count > 0) } else { Err(self) }
    }
}
