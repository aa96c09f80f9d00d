//! The type that the generated `impl` blocks are for.

use proc_macro2::TokenStream;

/// The generated type, as an `impl` block names it.
pub struct Target {
    pub generics: TokenStream,
    pub name: TokenStream,
}
