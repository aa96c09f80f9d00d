//! The macro behind `pvtsi`: tokens to checked options, then a plan, then code.
//!
//! Depend on `pvtsi` instead. Nothing here is a stable interface.

mod captures;
mod emit;
mod explain;
mod hygiene;
mod options;
mod plan;
mod source;

use proc_macro2::{TokenStream, TokenTree};
use pvtsi_expr::Dag;

use crate::hygiene::Reply;

/// Compiles an integrand. The path of the `pvtsi` crate and a comma come before the options.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).unwrap_or_else(emit::errors).into()
}

/// The first call reads the captures. If some are spelt alike, it asks rustc which are the same,
/// and the call that brings the last reply writes the kernel.
fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let mut tokens = input.into_iter();
    let is_head = |token: &TokenTree| !source::is_punct(token, ',');
    let (facade, reply) = Reply::split(tokens.by_ref().take_while(is_head).collect());
    let written = source::unbracketed(tokens.collect());
    let mut options = options::Options::parse(written.clone())?;
    let warnings = source::warnings(&options.sources(), &options.variable)?;
    let mentions = captures::Mentions::find(&options)?;
    let inner = match mentions.census.resolve(&reply) {
        Err(question) => question.ask(&facade, &reply, &written),
        Ok(identities) => {
            options.identities = mentions.places.into_iter().zip(identities).collect();
            let dag = Dag::default();
            emit::kernel(&facade, &reply.read, &plan::Plan::new(&dag, &options)?)
        }
    };
    Ok(if reply.is_first() {
        emit::reading(&facade, &reply.read, options.precision, &mentions.firsts, &warnings, &inner)
    } else {
        inner
    })
}

#[cfg(test)]
mod tests {
    fn expansion(options: &str) -> String {
        super::expand(format!("pvtsi, {options}").parse().unwrap()).unwrap().to_string()
    }

    #[test]
    fn a_kernel_emits_only_what_it_uses() {
        let plain = expansion("g = sqrt(x*(1-x))*u4(2x-1), m = 3");
        let rich = expansion(
            "f = {h}(x)*exp(i*k*x)/(x^2-t^2), m = 1, x = -inf..inf, poles = [-t, t], n = 8, rtol = 1e-6",
        );
        for part in [
            "Complex",
            "function0",
            "fn point",
            "INFINITY",
            "paper_eval",
            "fn tolerance",
            "fn check",
        ] {
            assert!(rich.contains(part) && !plain.contains(part), "{part}");
        }
        for word in ["unsafe", "allow", "cfg"] {
            assert!(!rich.contains(word) && !plain.contains(word), "{word}");
        }
    }

    #[test]
    fn local_forms_waves_and_tables_are_emitted_only_where_needed() {
        let plain = expansion("g = exp(k*x), m = 1");
        for (part, options) in [
            ("rt :: Local", "g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]"),
            ("rt :: Term", "g = exp(x)/x^s, m = 0, hadamard = [0]"),
            ("rt :: Wave", "g = sin(x)/x, m = 0, x = 0..inf"),
            ("rt :: Lookup", "g = interp(x, xs, ys), m = 1"),
        ] {
            assert!(expansion(options).contains(part) && !plain.contains(part), "{part}");
        }
    }
}
