//! The panels' forms as constants, and their compiled bodies.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use pvtsi_expr::{Expr, Input};
use pvtsi_plan::{Argument, Form, Jump, Plan, Product, Rule, Sums, Tapes, Watch};
use quote::quote;

use super::code::Code;
use super::literal::tokens;
use super::tables::list;
use super::tape;

/// Code for each compiled form, by its number.
type Blocks = BTreeMap<u16, TokenStream>;

/// The program's `LAYOUT`, and its methods for the compiled forms.
pub fn layout(plan: &Plan, rule: Rule) -> (TokenStream, TokenStream) {
    let (forms, mut writer) =
        (&plan.forms, Writer { plan, prologues: BTreeMap::new(), bodies: BTreeMap::new() });
    let main = writer.form(&forms.main);
    let locals = list(plan.locals().map(|(local, place)| {
        let [terms, series] = [&local.terms, &local.series].map(|terms| {
            list(terms.iter().map(|term| {
                let (form, logs, regularity) = (writer.form(&term.form), term.logs, term.regularity);
                format!("rt::Term {{ form: {form}, logs: {logs}, regularity: rt::Regularity::{regularity:?} }}")
            }))
        });
        format!(
            "rt::Local {{ place: rt::Place::{place:?}, is_declared: {}, terms: &{terms}, series: &{series} }}",
            local.is_declared
        )
    }));
    let (is_express, known) = (forms.is_express, forms.known);
    // The first pass takes no other forms.
    let prologues = std::mem::take(&mut writer.prologues);
    let waves = list(forms.waves.iter().map(|wave| {
        let envelope =
            wave.envelope.as_ref().map(|forms| list(forms.iter().map(|form| writer.form(form))));
        format!(
            "rt::Wave {{ value: {}, envelope: {} }}",
            writer.form(&wave.value),
            option(envelope)
        )
    }));
    let lookups = option(writer.lookups(rule == Rule::Adaptive));
    let has_cauchy = !(plan.options.is_whole || plan.problem.uses_t());
    let is_swept = has_cauchy || rule == Rule::Adaptive;
    let watch = forms.watch.as_ref().filter(|_| is_swept);
    let watch = option(watch.map(|watch| writer.watch(watch, rule == Rule::Adaptive)));
    let layout = tokens(&format!(
        "rt::Layout {{ main: {main}, is_numerator: {}, oscillates: {}, locals: &{locals}, waves: &{waves}, lookups: {lookups}, is_algebraic: {}, is_bounded: {}, singularities: {}, bells: {}, has_features: {}, is_express: {is_express}, known: {known}, watch: {watch} }}",
        forms.is_numerator,
        forms.oscillates,
        forms.is_algebraic,
        forms.is_bounded,
        forms.singularities.len() - forms.bells,
        forms.bells,
        forms.has_features,
    ));
    let methods = [prologue(&prologues), body(&writer.bodies), singularities(plan)];
    (quote!({ use rt::{Slot as S, Step as Op}; #layout }), quote!(#(#methods)*))
}

/// The statement that refuses a `diff` across a jump, if there could be one.
pub fn jumps(plan: &Plan) -> Option<TokenStream> {
    plan.jumps.first()?;
    let mut writer = Writer { plan, prologues: BTreeMap::new(), bodies: BTreeMap::new() };
    let jumps = tokens(&list(plan.jumps.iter().map(|jump| {
        let (kind, forms) = match jump {
            Jump::Switch(forms) => ("Switch", forms),
            Jump::Divisor(forms) => ("Divisor", forms),
            Jump::Knots => return "rt::Jump::Knots".into(),
        };
        format!("rt::Jump::{kind}({})", list(forms.iter().map(|form| writer.form(form))))
    })));
    Some(quote! {
        const JUMPS: &[rt::Jump<'static>] = { use rt::{Slot as S, Step as Op}; &#jumps };
        let (limits, call) = (rt::Program::limits(self, t), &|index, x| rt::Program::call(self, index, x));
        rt::check_jumps(JUMPS, &rt::Setting { captures: &self.values, t, limits, call })
    })
}

/// Chooses among blocks by `index`. The last is the default.
fn choice(blocks: &Blocks) -> Option<TokenStream> {
    let (last, others) = (blocks.values().next_back()?, blocks.values().take(blocks.len() - 1));
    let indices = blocks.keys().copied().map(Literal::u16_unsuffixed);
    Some(quote!(#(if index == #indices { #others } else)* { #last }))
}

fn prologue(prologues: &Blocks) -> Option<TokenStream> {
    let choice =
        choice(prologues).filter(|_| prologues.values().any(|prologue| !prologue.is_empty()))?;
    Some(quote! {
        #[inline(always)]
        fn prologue(&self, index: u16, given: &rt::Given<rt::Ball<Real>>, known: &mut [rt::Ball<Real>]) {
            type S = rt::Ball<Real>;
            let rt::Given { anchor, side, t, .. } = *given;
            #choice
        }
    })
}

fn body(bodies: &Blocks) -> Option<TokenStream> {
    let choice = choice(bodies)?;
    Some(quote! {
        #[inline(always)]
        fn body<N>(&self, index: u16, given: &rt::Given<rt::Ball<Real>>, offset: N) -> rt::Parts<N>
        where
            N: rt::Number<Real = Real, Scalar = rt::Ball<Real>>,
        {
            let rt::Given { known, anchor, side, t, .. } = *given;
            #choice
        }
    })
}

fn singularities(plan: &Plan) -> Option<TokenStream> {
    let points = Some(&plan.forms.singularities).filter(|points| !points.is_empty())?;
    let code = Code::scalar(points.as_flattened(), plan.options.precision);
    let statements = code.statements();
    let assignments = points.iter().enumerate().map(|(index, point)| {
        let (index, [re, im]) =
            (Literal::usize_unsuffixed(index), point.map(|part| code.result(part)));
        quote!(points[#index] = [#re, #im];)
    });
    Some(quote! {
        #[inline(always)]
        fn singularities<S: rt::Scalar<Real = Real>>(&self, t: S, points: &mut [[S; 2]; rt::MAX_SINGULARITIES]) {
            #statements
            #(#assignments)*
        }
    })
}

fn option(value: Option<impl std::fmt::Display>) -> String {
    value.map_or("None".into(), |value| format!("Some({value})"))
}

struct Writer<'a, 'd> {
    plan: &'a Plan<'d>,
    prologues: Blocks,
    bodies: Blocks,
}

impl<'d> Writer<'_, 'd> {
    fn watch(&mut self, watch: &Watch<'d>, serves_eval: bool) -> String {
        let [fixed, uniform, carried, mixed, whole] =
            [&watch.fixed, &watch.uniform, &watch.carried, &watch.mixed, &watch.whole]
                .map(|form| option(form.as_ref().map(|form| self.form(form))));
        format!(
            "&rt::Watch {{ fixed: {fixed}, uniform: {uniform}, carried: {carried}, mixed: {mixed}, whole: {whole}, serves_eval: {serves_eval} }}"
        )
    }

    fn sums(&mut self, sums: &Sums<'d>) -> String {
        let products = list(sums.products.iter().map(|product| {
            let Product { lookup, part, is_mirrored, .. } = product;
            let weight = self.form(&product.weight);
            let factor = option(product.factor.as_ref().map(|form| self.form(form)));
            format!(
                "rt::Product {{ lookup: {lookup}, part: {part}, weight: {weight}, factor: {factor}, is_mirrored: {is_mirrored} }}"
            )
        }));
        let watch = option(sums.watch.as_ref().map(|watch| self.watch(watch, true)));
        format!("&rt::Sums {{ products: &{products}, watch: {watch} }}")
    }

    fn lookups(&mut self, is_adaptive: bool) -> Option<String> {
        let lookups = Some(&self.plan.forms.lookups).filter(|lookups| !lookups.items.is_empty())?;
        let items = list(lookups.items.iter().map(|lookup| {
            let (kind, argument) = match &lookup.argument {
                Argument::Linear(form) => ("Linear", self.form(form)),
                Argument::Curved(forms) => ("Curved", list(forms.iter().map(|form| self.form(form)))),
                Argument::Unfollowed(form) => ("Unfollowed", self.form(form)),
            };
            let cofactor = lookup.cofactor.as_ref().map(|cofactor| {
                let fraction = cofactor.fraction.as_ref().map(|forms| list(forms.iter().map(|form| self.form(form))));
                let (whole, fraction) = (self.form(&cofactor.whole), option(fraction));
                format!("rt::Cofactor {{ whole: {whole}, fraction: {fraction} }}")
            });
            format!(
                "rt::Lookup {{ table: {}, argument: rt::Argument::{kind}({argument}), reciprocal: {}, cofactor: {} }}",
                lookup.table,
                option(lookup.reciprocal.as_ref().map(|form| self.form(form))),
                option(cofactor)
            )
        }));
        let rest = option(lookups.rest.as_ref().map(|form| self.form(form)));
        let sums =
            option(lookups.sums.as_ref().filter(|_| is_adaptive).map(|sums| self.sums(sums)));
        Some(format!("&rt::Lookups {{ items: &{items}, rest: {rest}, sums: {sums} }}"))
    }

    /// The statements that fill `known`, which the first pass runs in place of a tape.
    fn prologue(&self, tapes: &Tapes<'d>) -> TokenStream {
        let (nodes, slots): (Vec<_>, Vec<_>) = tapes
            .results
            .iter()
            .map(|&(node, slot)| (node, Literal::usize_unsuffixed(slot)))
            .unzip();
        let code = Code::prologue(&nodes, self.plan.options.precision);
        let (statements, values) = (code.statements(), nodes.iter().map(|&node| code.result(node)));
        quote!(#statements #(known[#slots] = #values;)*)
    }

    fn compile(&mut self, index: u16, Form { parts, tapes, .. }: &Form<'d>) {
        let known = |node: Expr<'d>| {
            tapes.known_slot(node).map(|slot| node.dag().input(Input::Known(slot)))
        };
        let parts = Expr::substitute(parts, known);
        let code = Code::body(&parts, self.plan.options.precision);
        let (statements, result) = (code.statements(), code.parts(parts.iter().copied()));
        self.bodies.insert(index, quote!(#statements #result));
        if self.plan.forms.is_express {
            self.prologues.insert(index, self.prologue(tapes));
        }
    }

    fn form(&mut self, form: &Form<'d>) -> String {
        if let Some(index) = form.compiled {
            self.compile(index, form);
        }
        let (parts, power) = form.slots();
        format!(
            "&rt::Form {{ compiled: {}, literals: &{}, prologue: {}, body: {}, parts: &{}, power: {}, is_anchored: {}, has_roots: {}, is_plain: {}, balanced: {} }}",
            option(form.compiled),
            list(form.tapes.literals.iter().map(tape::literal)),
            tape::tape(&form.tapes.prologue),
            tape::tape(&form.tapes.body),
            list(parts.iter().map(tape::slot)),
            option(power.as_ref().map(tape::slot)),
            form.is_anchored(),
            form.has_roots(),
            form.is_plain(),
            option(form.balanced.as_ref().map(|form| self.form(form))),
        )
    }
}
