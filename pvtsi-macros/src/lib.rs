//! The macro behind `pvtsi`: tokens to text for the planner, and its plan to code.
//!
//! Depend on `pvtsi` instead. Nothing here is a stable interface.

mod captures;
mod emit;
mod equation;
mod hygiene;
mod source;

use proc_macro2::{TokenStream, TokenTree};
use pvtsi_plan::{Backend, Captures, Checked, Dag, FixedRules, Options, Plan, Sameness};

use crate::captures::Mentions;
use crate::hygiene::Reply;
use crate::source::Text;

/// Compiles an integrand. The path of the `pvtsi` crate and a comma come before the options.
///
/// For an equation, `@heap` or `@no_heap` follows that comma.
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
    if let [at, TokenTree::Ident(kind), rest @ ..] = &written[..]
        && source::is_punct(at, '@')
    {
        let text = Text::new(source::unbracketed(rest.to_vec()))?;
        let compiled = equation::compiled(&facade, &reply, &written, &text, kind == "heap");
        return compiled.map_err(|mistake| text.error(&mistake));
    }
    let text = Text::new(written.clone())?;
    compiled(&facade, &reply, &written, &text).map_err(|mistake| text.error(&mistake))
}

fn compiled(
    facade: &TokenStream,
    reply: &Reply,
    written: &[TokenTree],
    text: &Text,
) -> Checked<TokenStream> {
    let mut options = Options::parse(text.as_str(), Backend::Code)?;
    if !(options.precision.is_primitive() || cfg!(feature = "mp")) {
        let message =
            "a count of bits needs rug; enable the `mp` feature of pvtsi, or write `f32` or `f64`";
        options.error("precision", message).map_or(Ok(()), Err)?;
    }
    let warnings = options.warnings(text.as_str())?.into_iter().map(|doubt| text.warning(doubt));
    options.sameness = Sameness::ByPlace(Default::default());
    let mut mentions = Mentions::find(Captures::find(&options)?, text)?;
    let inner = match mentions.census.resolve(reply) {
        Err(question) => question.ask(facade, reply, written),
        Ok(identities) => {
            options.sameness = mentions.settle(identities);
            let dag = Dag::default();
            let plan = Plan::new(&dag, &options)?;
            emit::kernel(facade, &reply.read, &plan, &FixedRules::new(&plan)?, &mentions)
        }
    };
    Ok(if reply.is_first() {
        emit::reading(facade, &reply.read, options.precision, mentions.firsts(), warnings, &inner)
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
