//! The syntax tree of an expression, as it was written.

mod doubts;
mod lexeme;
mod linear;
mod parser;
mod parts;
mod print;
mod tree;

pub use doubts::{doubts, variables};
pub use parser::parse;
pub use parts::{Name, Parts};
pub(crate) use tree::{Kind, Relation, is_infinity};
pub use tree::{MAX_NESTING, MAX_TOKENS, Mistake, Syntax, closest};
