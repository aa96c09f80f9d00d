//! The expansion of an equation: a private module that implements `Solvable`, and one value of its type.

use proc_macro2::{Ident, TokenStream};
use pvtsi_plan::equation::{Equation, Item, Record};
use pvtsi_plan::{Capture, Captures, Checked, Precision};
use quote::{format_ident, quote};

use super::literal::tokens;
use super::tables::list;
use super::{fetch, fixed_equation, real, tape};
use crate::captures::Mentions;

/// The equation. `facade` is the path of the `pvtsi` crate, and `read` holds the captures.
pub fn equation(
    facade: &TokenStream,
    read: &Ident,
    equation: &Equation,
    captures: &Captures,
    mentions: &Mentions,
) -> Checked<TokenStream> {
    let precision = equation.request.common.precision;
    let fetch = |capture: &Capture| fetch(facade, read, precision, mentions.of(capture));
    let (values, functions) =
        (captures.values.iter().map(fetch), captures.functions.iter().map(fetch));
    let names = (0..captures.functions.len())
        .map(|k| (format_ident!("function{k}"), format_ident!("F{k}")));
    let (fields, types): (Vec<_>, Vec<_>) = names.unzip();
    let (solution, body, methods) = match equation.request.terms() {
        Some(terms) => fixed_equation::solver(&equation.fixed(captures, terms)?, terms),
        None => (
            quote!(rt::solver::Solution<Value>),
            adaptive(&equation.record()?, &fields, precision),
            Vec::new(),
        ),
    };
    let (real, count) = (real(facade, precision), captures.values.len());
    let value = if equation.is_complex { quote!(rt::Complex<Real>) } else { quote!(Real) };
    Ok(quote!({
        mod compiled {
            // The caller's `#![no_implicit_prelude]` would reach in here.
            use ::core::prelude::v1::*;
            use #facade::__private as rt;
            use rt::{Number as _, Scalar as _};

            type Real = #real;
            type Value = #value;

            #[derive(Clone, Copy)]
            pub struct Compiled<#(#types),*> {
                pub values: [Real; #count],
                #(pub #fields: #types,)*
            }

            impl<#(#types: rt::Callable<Real>),*> Compiled<#(#types),*> {
                #(#methods)*
            }

            impl<#(#types: rt::Callable<Real>),*> rt::fixed::Solvable for Compiled<#(#types),*> {
                type Solution = #solution;

                fn solution(&self) -> Result<Self::Solution, rt::Error> {
                    #body
                }
            }
        }
        #facade::__private::fixed::equation(compiled::Compiled { values: [#(#values),*], #(#fields: #functions),* })
    }))
}

fn item(Item { role, literals, tapes, parts, power, uses_t }: &Item) -> String {
    format!(
        "(rt::solver::Role::{role:?}, rt::solver::Form {{ literals: &{}, prologue: {}, body: {}, parts: &{}, power: {}, uses_t: {uses_t} }})",
        list(literals.iter().map(tape::literal)),
        tape::tape(&tapes[0]),
        tape::tape(&tapes[1]),
        list(parts.iter().map(tape::slot)),
        power.as_ref().map_or("None".into(), |slot| format!("Some({})", tape::slot(slot))),
    )
}

fn adaptive(record: &Record, functions: &[Ident], precision: Precision) -> TokenStream {
    let Record { items, unknowns, conditions, is_periodic } = record;
    let items = tokens(&list(items.iter().map(item)));
    let widened = |value: TokenStream| {
        if precision == Precision::Single { quote!(f64::from(#value)) } else { value }
    };
    let values = if precision == Precision::Single {
        quote!(self.values.map(f64::from))
    } else {
        quote!(self.values)
    };
    let calls: Vec<_> = functions
        .iter()
        .map(|function| widened(quote!(rt::Callable::at(&self.#function, rt::Real::of(x)))))
        .collect();
    let indices = 0_u16..;
    let call = match &calls[..] {
        [] => quote!(|_, x| x),
        [only] => quote!(|_, x| #only),
        [others @ .., last] => {
            let arms = indices.zip(others).map(|(index, call)| quote!(#index => #call));
            quote!(|index, x| match index { #(#arms,)* _ => #last })
        }
    };
    quote! {
        const STATEMENT: rt::solver::Statement<'static> = {
            use rt::{Slot as S, Step as Op};
            rt::solver::Statement { items: &#items, unknowns: &[#(#unknowns),*], conditions: #conditions, is_periodic: #is_periodic }
        };
        rt::solver::solve(STATEMENT, rt::solver::Captured { values: &#values, call: &#call })
    }
}
