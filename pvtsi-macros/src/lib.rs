//! The macro behind `pvtsi`: tokens to checked options, then a plan, then code.
//!
//! Depend on `pvtsi` instead. Nothing here is a stable interface.

mod captures;
mod emit;
mod explain;
mod options;
mod plan;
mod source;

use proc_macro2::{TokenStream, TokenTree};
use pvtsi_expr::Dag;

/// Compiles an integrand. The path of the `pvtsi` crate and a comma come before the options.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let mut tokens = input.into_iter();
    let is_path = |token: &TokenTree| !source::is_punct(token, ',');
    let facade = tokens.by_ref().take_while(is_path).collect();
    let options = options::Options::parse(tokens.collect())?;
    let dag = Dag::default();
    let plan = plan::Plan::new(&dag, &options)?;
    Ok(emit::kernel(&facade, &plan))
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
}
