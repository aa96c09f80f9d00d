//! Integral equations, through the macro and from text.

#[rustfmt::skip::macros(equation)]
mod adaptive;
#[rustfmt::skip::macros(equation)]
mod fixed;
#[cfg(feature = "formula")]
mod text;
