//! `equation!`: the same steps as for a kernel, on the planner's equations.

use proc_macro2::{TokenStream, TokenTree};
use pvtsi_plan::equation::{Equation, Request};
use pvtsi_plan::{Backend, Checked, Dag, Mistake, Sameness};

use crate::captures::Mentions;
use crate::emit;
use crate::hygiene::Reply;
use crate::source::Text;

pub fn compiled(
    facade: &TokenStream,
    reply: &Reply,
    written: &[TokenTree],
    text: &Text,
    has_heap: bool,
) -> Checked<TokenStream> {
    let mut request = Request::parse(text.as_str(), Backend::Code)?;
    if request.terms().is_none() && !has_heap {
        let message = "the adaptive solver needs a heap; add `n = 16` for a fixed size, or enable the `std` feature of pvtsi";
        return Err(Mistake { range: 0..0, message: message.into() });
    }
    let warnings = request.warnings(text.as_str())?.into_iter().map(|doubt| text.warning(doubt));
    request.common.sameness = Sameness::ByPlace(Default::default());
    let mut mentions = Mentions::find(Equation::new(&Dag::default(), &request)?.1, text)?;
    let inner = match mentions.census.resolve(reply) {
        Err(question) => question.ask(facade, reply, written),
        Ok(identities) => {
            request.common.sameness = mentions.settle(identities);
            let dag = Dag::default();
            let (equation, captures) = Equation::new(&dag, &request)?;
            emit::equation(facade, &reply.read, &equation, &captures, &mentions)?
        }
    };
    Ok(if reply.is_first() {
        emit::reading(
            facade,
            &reply.read,
            request.common.precision,
            mentions.firsts(),
            warnings,
            &inner,
        )
    } else {
        inner
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn what_a_fixed_size_cannot_do_is_named() {
        for (clauses, words) in [
            ("int(u(x)/(x-t)^2) = 1, x = -1..1", "needs a heap"),
            ("int(u(x)/(x-t)) = k, x = -1..1, n = 4", "one condition is missing"),
            ("int(u(x)/(x-t)) = t, x = -1..1, bounded = [-1, 1], n = 4", "there are more"),
            ("k*u(t) + int(u(x)/(x-t)) = 1, x = -1..1, bounded = [1], n = 4", "on a capture"),
            ("int(u(x)/(x-t)^2) = 1, x = [0..1, 2..b], n = 4", "several intervals"),
            ("int(u(x)/(x-t)^2) = 1, x = 0..1, n = 4, rtol = 1e-3", "no error control"),
            ("int(u(x)/(x-t)^2) = 1, x = 0..1, n = 129", "limit of 128"),
        ] {
            let input = format!("pvtsi, @no_heap {clauses}").parse().unwrap();
            let message = crate::expand(input).expect_err(clauses).to_string();
            assert!(message.contains(words), "{clauses}: {message}");
        }
    }
}
