//! The expansion: a private module that implements the runtime's traits, and one value of its type.
//!
//! The module keeps generated names away from the caller's. No `unsafe`, `cfg` or `allow` is emitted.

mod code;
mod equation;
mod fixed_equation;
mod layout;
mod literal;
mod program;
mod tables;
mod tape;
mod target;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use pvtsi_plan::{Capture, FixedRules, Plan, Precision, Role, Table};
use quote::{format_ident, quote, quote_spanned};

use crate::captures::{Mention, Mentions};
use crate::hygiene::Identity;
use crate::source::Warning;
pub use equation::equation;
use target::Target;

/// An expression that reports errors.
pub fn errors(errors: syn::Error) -> TokenStream {
    // syn writes `::core::compile_error!`, which edition 2015 cannot resolve at the caller's span.
    let is_path = |token: &TokenTree| matches!(token.to_string().as_str(), ":" | "core");
    errors.into_compile_error().into_iter().filter(|token| !is_path(token)).collect()
}

/// The outside of the expansion, which binds `read` to a tuple of `captures` for `inner`.
///
/// A `match` keeps the captures' temporaries alive to the end of the caller's statement.
pub fn reading<'a>(
    facade: &TokenStream,
    read: &Ident,
    precision: Precision,
    captures: impl Iterator<Item = &'a Mention>,
    warnings: impl Iterator<Item = Warning>,
    inner: &TokenStream,
) -> TokenStream {
    let real = real(facade, precision);
    let captures = captures.map(|capture| reader(facade, &real, capture));
    // Using a deprecated item is the one way in which stable Rust lets a macro warn.
    let warnings = warnings.map(|Warning { span, message }| {
        let name = Ident::new("ambiguous_spelling", span);
        quote!({
            #[deprecated(note = #message)]
            fn ambiguous_spelling() {}
            #name();
        })
    });
    quote!(match (#(#captures,)*) { #read => { #(#warnings)* #inner } })
}

fn real(facade: &TokenStream, precision: Precision) -> TokenStream {
    match precision {
        Precision::Single => quote!(::core::primitive::f32),
        Precision::Double => quote!(::core::primitive::f64),
        Precision::Bits(bits) => {
            quote!(#facade::__private::Mp<#bits, { #facade::__private::limbs(#bits) }>)
        }
    }
}

/// Evaluates a capture. The argument is at the capture's own place, so a type error lands on it.
fn reader(facade: &TokenStream, real: &TokenStream, capture: &Mention) -> TokenStream {
    let Mention { tokens, span, .. } = capture;
    match capture.role {
        Role::Value | Role::Imaginary => {
            let argument = quote_spanned!(*span=> &(#tokens));
            quote!(#facade::__private::Capture::<#real>::read(#argument))
        }
        Role::Function => quote!(#facade::__private::function::<#real, _>(#tokens)),
        Role::Column => {
            // Slicing borrows the elements themselves, through any references and containers.
            let argument = quote_spanned!(Span::call_site().located_at(*span)=> &(#tokens)[..]);
            let element = quote_spanned!(*span=> _);
            quote!(#facade::__private::column::<#real, #element>(#argument))
        }
    }
}

/// A capture's value, from the tuple `read` if that has it.
fn fetch(
    facade: &TokenStream,
    read: &Ident,
    precision: Precision,
    mention: &Mention,
) -> TokenStream {
    match mention.identity {
        Some(Identity { spelling, round: 0 }) => {
            let index = Literal::usize_unsuffixed(spelling);
            quote!(#read.#index)
        }
        _ => reader(facade, &real(facade, precision), mention),
    }
}

/// The kernel. `facade` is the path of the `pvtsi` crate, and `read` is bound by [`reading`].
pub fn kernel(
    facade: &TokenStream,
    read: &Ident,
    plan: &Plan,
    fixed: &FixedRules,
    mentions: &Mentions,
) -> TokenStream {
    let (precision, captures) = (plan.options.precision, &plan.problem.captures);
    let real = real(facade, precision);
    let fetch = |capture: &Capture| fetch(facade, read, precision, mentions.of(capture));
    let (count, values) = (captures.values.len(), captures.values.iter().map(fetch));
    let functions = captures.functions.iter().enumerate().map(|(k, function)| {
        ((format_ident!("function{k}"), format_ident!("F{k}")), (quote!(Callable), fetch(function)))
    });
    let tables = captures.tables.iter().enumerate().map(|(k, Table { interpolation, columns, derivative })| {
        let [xs, ys] = columns.map(|column| fetch(&captures.columns[column]));
        let interpolation = format_ident!("{}", format!("{interpolation:?}"));
        let table = quote! {
            #facade::__private::table::<#real, _, _>(#facade::__private::Interpolation::#interpolation, #xs, #ys)
        };
        let table = match derivative {
            0 => table,
            _ => quote!(#facade::__private::Derivative { table: #table, order: #derivative }),
        };
        ((format_ident!("table{k}"), format_ident!("T{k}")), (quote!(Table), table))
    });
    let ((fields, types), (bounds, contents)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) =
        functions.chain(tables).unzip();
    let target = Target {
        generics: quote!(<#(#types: rt::#bounds<Real>),*>),
        name: quote!(Compiled<#(#types),*>),
    };
    let program = program::implementation(&target, plan, fixed);
    let grids =
        fixed.tables.as_ref().map(|tables| tables::implementations(&target, tables, precision));
    quote!({
        mod compiled {
            // The caller's `#![no_implicit_prelude]` would reach in here.
            use ::core::prelude::v1::*;
            use #facade::__private as rt;
            use rt::{Callable as _, Number as _, Scalar as _};

            type Real = #real;

            #[derive(Clone, Copy)]
            pub struct Compiled<#(#types),*> {
                pub values: [Real; #count],
                #(pub #fields: #types,)*
            }

            #program
            #grids
        }
        #facade::__private::kernel(compiled::Compiled { values: [#(#values),*], #(#fields: #contents),* })
    })
}
