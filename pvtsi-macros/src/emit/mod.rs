//! The expansion: a private module that implements the runtime's traits, and one value of its type.
//!
//! The module keeps generated names away from the caller's. No `unsafe`, `cfg` or `allow` is emitted.

mod code;
mod literal;
mod program;
mod tables;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use crate::captures::Capture;
use crate::options::Precision;
use crate::plan::Plan;

/// The generated type, as an `impl` block names it.
struct Target {
    generics: TokenStream,
    name: TokenStream,
}

/// The whole expansion. `facade` is the path of the `pvtsi` crate.
pub fn kernel(facade: &TokenStream, plan: &Plan) -> TokenStream {
    let (precision, captures) = (plan.options.precision, &plan.problem.captures);
    let real = match precision {
        Precision::Single => quote!(::core::primitive::f32),
        Precision::Double => quote!(::core::primitive::f64),
        Precision::Bits(bits) => {
            quote!(#facade::__private::Mp<#bits, { #facade::__private::limbs(#bits) }>)
        }
    };
    // The argument has the capture's own span, so that a type error lands on it.
    let values = captures.values.items.iter().map(|Capture { tokens, span, .. }| {
        let argument = quote_spanned!(*span=> &(#tokens));
        quote!(#facade::__private::Capture::<#real>::read(#argument))
    });
    let functions =
        captures.functions.items.iter().map(
            |Capture { tokens, .. }| quote!(#facade::__private::function::<#real, _>(#tokens)),
        );
    let count = captures.values.items.len();
    let (fields, types): (Vec<_>, Vec<_>) = (0..captures.functions.items.len())
        .map(|k| (format_ident!("function{k}"), format_ident!("F{k}")))
        .unzip();
    let target = Target {
        generics: quote!(<#(#types: rt::Callable<Real>),*>),
        name: quote!(Compiled<#(#types),*>),
    };
    let program = program::implementation(&target, plan);
    let tables =
        plan.tables.as_ref().map(|tables| tables::implementations(&target, tables, precision));
    let locals: Vec<_> = (0..fields.len())
        .map(|k| format_ident!("function{k}", span = Span::mixed_site()))
        .collect();
    let read = format_ident!("values", span = Span::mixed_site());
    quote! {
        match ([#(#values),*], #(#functions),*) {
            (#read, #(#locals),*) => {
                mod compiled {
                    use #facade::__private as rt;
                    use rt::{Callable as _, Number as _, Scalar as _};

                    type Real = #real;

                    #[derive(Clone, Copy)]
                    pub struct Compiled<#(#types),*> {
                        pub values: [Real; #count],
                        #(pub #fields: #types,)*
                    }

                    #program
                    #tables
                }
                #facade::__private::kernel(compiled::Compiled { values: #read, #(#fields: #locals),* })
            }
        }
    }
}
