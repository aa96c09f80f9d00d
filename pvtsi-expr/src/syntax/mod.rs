//! The syntax tree of an expression, as it was written.

mod doubts;
mod lexeme;
mod parser;
mod print;
mod tree;

pub use doubts::{doubts, variables};
pub use parser::{parse, parse_within};
pub(crate) use tree::{Kind, Relation, is_infinity};
pub use tree::{MAX_NESTING, MAX_TOKENS, Mistake, Syntax, closest};
