//! The panels' forms as constants, and their compiled bodies.

use proc_macro2::TokenStream;
use pvtsi_expr::{Expr, Input};
use quote::quote;

use super::code::Code;
use super::literal::tokens;
use super::tables::list;
use super::tape::Tapes;
use crate::plan::{Form, Limit, Plan, Rule};

/// The program's `LAYOUT`, and its method `body`.
pub fn layout(plan: &Plan) -> (TokenStream, TokenStream) {
    let (forms, mut writer) = (&plan.forms, Writer { plan, known: 0, bodies: Vec::new() });
    let main = writer.form(&forms.main);
    let mut landmarks = plan.problem.breaks.len() + plan.problem.poles.len()..;
    let locals = list(forms.locals.iter().map(|local| {
        let place = match local.place {
            Limit::Finite(_) => format!("Point({})", landmarks.next().unwrap_or_default()),
            Limit::Infinite(sign) => if sign < 0.0 { "Left" } else { "Right" }.into(),
        };
        let terms = list(local.terms.iter().map(|(form, logs)| {
            format!("rt::Term {{ form: {}, logs: {logs} }}", writer.form(form))
        }));
        format!(
            "rt::Local {{ place: rt::Place::{place}, is_declared: {}, terms: &{terms} }}",
            local.is_declared
        )
    }));
    let waves = list(forms.waves.iter().map(|wave| {
        let envelope =
            wave.envelope.as_ref().map(|forms| list(forms.iter().map(|form| writer.form(form))));
        format!(
            "rt::Wave {{ value: {}, envelope: {} }}",
            writer.form(&wave.value),
            option(envelope)
        )
    }));
    let known = writer.known;
    let has_cauchy = !(plan.options.is_whole || plan.problem.uses_t());
    let is_swept = has_cauchy || plan.rule == Rule::Adaptive;
    let watch = option(forms.watch.as_ref().filter(|_| is_swept).map(|watch| {
        let [fixed, uniform, carried, mixed] = [&watch.fixed, &watch.uniform, &watch.carried, &watch.mixed]
            .map(|form| option(form.as_ref().map(|form| writer.form(form))));
        format!(
            "&rt::Watch {{ fixed: {fixed}, uniform: {uniform}, carried: {carried}, mixed: {mixed}, serves_eval: {} }}",
            plan.rule == Rule::Adaptive
        )
    }));
    let layout = tokens(&format!(
        "rt::Layout {{ main: {main}, is_numerator: {}, oscillates: {}, locals: &{locals}, waves: &{waves}, known: {known}, watch: {watch} }}",
        forms.is_numerator, forms.oscillates
    ));
    let (indices, bodies) = (0..writer.bodies.len() as u16, &writer.bodies);
    let body = (!bodies.is_empty()).then(|| {
        quote! {
            #[inline(always)]
            fn body<V: rt::Vector<Real = Real>>(&self, index: u16, given: &rt::Given<rt::Ball<Real>>, batch: rt::Batch<Real>, zero: V) {
                let rt::Given { known, anchor, side, t } = *given;
                #(if index == #indices { #bodies } else)* {}
            }
        }
    });
    (quote!({ use rt::{Slot as S, Step as Op}; #layout }), body.unwrap_or_default())
}

fn option(value: Option<impl std::fmt::Display>) -> String {
    value.map_or("None".into(), |value| format!("Some({value})"))
}

struct Writer<'a, 'd> {
    plan: &'a Plan<'d>,
    /// The most temporaries of any prologue so far.
    known: usize,
    bodies: Vec<TokenStream>,
}

impl<'d> Writer<'_, 'd> {
    fn form(&mut self, form: &Form<'d>) -> String {
        let (precision, functions) =
            (self.plan.options.precision, self.plan.problem.captures.functions.items.len());
        let roots: Vec<_> = form.parts.iter().copied().chain(form.power).collect();
        let mut tapes = Tapes::new(&roots, precision, functions);
        self.known = self.known.max(tapes.known);
        let compiled = form.is_compiled.then(|| {
            let known = |node: Expr<'d>| tapes.known_slot(node).map(|slot| node.dag().input(Input::Known(slot)));
            let parts = Expr::substitute(&form.parts, known);
            let (code, count) = (Code::body(&parts, precision), parts.len());
            let (statements, result) = (code.statements(), code.parts(parts.iter().copied()));
            self.bodies.push(quote!(batch.map(zero, #count, #[inline(always)] |offset| { #statements #result });));
            self.bodies.len() - 1
        });
        let parts = list(form.parts.iter().map(|&part| tapes.slot(part, true)));
        let power = option(form.power.map(|power| tapes.slot(power, true)));
        format!(
            "&rt::Form {{ compiled: {}, literals: &{}, prologue: {}, body: {}, parts: &{parts}, power: {power}, is_anchored: {}, is_plain: {}, balanced: {} }}",
            option(compiled),
            tapes.literals(),
            tapes.prologue,
            tapes.body,
            form.is_anchored(),
            form.is_plain(),
            option(form.balanced.as_ref().map(|form| self.form(form))),
        )
    }
}
