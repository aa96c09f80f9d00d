//! The implementation of the runtime's `Program`. A method that a kernel does not need is left out.

use proc_macro2::TokenStream;
use pvtsi_expr::Expr;
use pvtsi_plan::{FixedRules, Plan, Point, Precision, Rule, explain};
use pvtsi_runtime::__private::BLOCK;
use quote::{format_ident, quote};

use super::Target;
use super::code::Code;
use super::literal::{float, tokens};

/// A batch keeps g on the stack for at most this many blocks of each half.
const SHARED_BLOCKS: usize = 16;

pub fn implementation(target: &Target, plan: &Plan, fixed: &FixedRules) -> TokenStream {
    let Target { generics, name } = target;
    let (problem, precision) = (&plan.problem, plan.options.precision);
    let (value, conversion) = match problem.parts.len() {
        1 => (quote!(Self::Float), quote!(rt::Real::export(parts[0]))),
        _ => (
            quote!(rt::Complex<Self::Float>),
            quote!(rt::Complex::new(rt::Real::export(parts[0]), rt::Real::export(parts[1]))),
        ),
    };
    let spec = tokens(&format!("rt::{:?}", plan.spec()));
    let (explanation, derivatives) = (explain(plan, Some(fixed)), plan.options.m + 1);
    let near = Code::hoisted(&fixed.near, precision, quote!(offset));
    let near = near.closure(&quote!(offset: N), &near.parts(fixed.near.iter().copied()));
    let (layout, body) = super::layout::layout(plan, fixed.rule);
    let methods = [
        body,
        calls(plan),
        tables(plan),
        limits(plan),
        points(plan),
        check(plan),
        tolerance(plan),
        warp(plan, fixed),
        derivatives_of(plan, fixed),
        rules(plan, fixed),
    ];
    quote! {
        impl #generics rt::Program for #name {
            type Real = Real;
            type Float = <Real as rt::Real>::Float;
            type Value = #value;
            type Derivatives = [Self::Value; #derivatives];

            const SPEC: rt::Spec = #spec;
            const LAYOUT: &'static rt::Layout<'static> = &#layout;
            const EXPLANATION: &'static str = #explanation;

            #[inline(always)]
            fn captures(&self) -> &[Real] {
                &self.values
            }

            #[inline(always)]
            fn value(parts: rt::Parts<Real>) -> Self::Value {
                #conversion
            }

            #[inline(always)]
            fn near<N: rt::Number<Real = Real>>(&self, anchor: N::Scalar, t: N::Scalar) -> impl Fn(N) -> rt::Parts<N> {
                #near
            }

            #(#methods)*
        }
    }
}

/// A block that computes `roots` from `t` and the captures, with their rounding errors.
fn with_errors(
    roots: &[Expr],
    precision: Precision,
    finish: impl FnOnce(Vec<TokenStream>) -> TokenStream,
) -> TokenStream {
    let code = Code::scalar(roots, precision);
    let (statements, result) =
        (code.statements(), finish(roots.iter().map(|&root| code.result(root)).collect()));
    let t = roots.iter().any(|root| root.uses_t()).then(|| quote!(let t = S::given(t);));
    quote!({ type S = rt::Ball<Real>; #t #statements #result })
}

fn point(point: Point, precision: Precision) -> TokenStream {
    match point {
        Point::Pole => quote!(rt::Point::exact(t)),
        Point::Constant([f64::INFINITY, _]) => quote!(rt::Point::constant(f64::INFINITY, 0.0)),
        Point::Constant([f64::NEG_INFINITY, _]) => {
            quote!(rt::Point::constant(f64::NEG_INFINITY, 0.0))
        }
        Point::Constant(parts) => {
            let [value, rest] = parts.map(|part| float(part, Precision::Double));
            quote!(rt::Point::constant(#value, #rest))
        }
        Point::Computed(point) => {
            with_errors(&[point], precision, |ball| quote!(rt::Point::computed(#(#ball)*)))
        }
    }
}

fn limits(plan: &Plan) -> TokenStream {
    let limits = plan.limits().map(|limit| point(limit, plan.options.precision));
    quote! {
        #[inline(always)]
        fn limits(&self, t: Real) -> [rt::Point<Real>; 2] {
            [#(#limits),*]
        }
    }
}

fn points(plan: &Plan) -> TokenStream {
    let computed = plan.points().enumerate().filter(|(_, point)| !matches!(point, Point::Pole));
    let (indices, points): (Vec<_>, Vec<_>) =
        computed.map(|(index, listed)| (index, point(listed, plan.options.precision))).unzip();
    if points.is_empty() {
        return quote!();
    }
    quote! {
        fn point(&self, t: Real, index: usize) -> rt::Point<Real> {
            match index {
                #(#indices => #points,)*
                _ => rt::Point::exact(t),
            }
        }
    }
}

fn calls(plan: &Plan) -> TokenStream {
    let captures = &plan.problem.captures;
    let functions = (0..captures.functions.len()).map(|k| format_ident!("function{k}"));
    let fields: Vec<_> =
        functions.chain((0..captures.tables.len()).map(|k| format_ident!("table{k}"))).collect();
    if fields.is_empty() {
        return quote!();
    }
    let indices = 0..fields.len() as u16;
    quote! {
        #[inline]
        fn call(&self, index: u16, x: Real) -> Real {
            match index {
                #(#indices => self.#fields.at(x),)*
                _ => rt::Real::nan(),
            }
        }
    }
}

fn tables(plan: &Plan) -> TokenStream {
    let indices = 0..plan.problem.captures.tables.len() as u16;
    if indices.is_empty() {
        return quote!();
    }
    let fields = indices.clone().map(|k| format_ident!("table{k}"));
    quote! {
        #[inline]
        fn table(&self, index: u16) -> Option<&dyn rt::Table<Real>> {
            match index {
                #(#indices => Some(&self.#fields),)*
                _ => None,
            }
        }
    }
}

fn check(plan: &Plan) -> TokenStream {
    let orders = plan.problem.run_time_orders();
    let captures = &plan.problem.captures;
    let jumps = super::layout::jumps(plan);
    if captures.values.is_empty()
        && captures.tables.is_empty()
        && orders.is_empty()
        && jumps.is_none()
    {
        return quote!();
    }
    let tables = (0..captures.tables.len()).map(|k| format_ident!("table{k}"));
    let body = with_errors(
        &orders,
        plan.options.precision,
        |orders| quote!(#(self.#tables.check()?;)* rt::check_inputs(&self.values, &[#((#orders).value),*])),
    );
    let body = jumps.map_or(body.clone(), |jumps| quote!({ (#body)?; #jumps }));
    quote! {
        #[inline]
        fn check(&self, t: Real) -> Result<(), rt::Error> #body
    }
}

fn tolerance(plan: &Plan) -> TokenStream {
    let Some(tolerance) = plan.problem.tolerance else { return quote!() };
    let body = with_errors(&tolerance, plan.options.precision, |values| {
        let (relative, absolute) = (&values[0], &values[1]);
        quote!(Some(rt::Tolerance { relative: (#relative).value, absolute: (#absolute).value }))
    });
    quote! {
        #[inline]
        fn tolerance(&self, t: Real) -> Option<rt::Tolerance<Real>> #body
    }
}

fn warp(plan: &Plan, fixed: &FixedRules) -> TokenStream {
    let (precision, roots) = (plan.options.precision, fixed.transformation.warp());
    let code = Code::hoisted(&roots, precision, quote!(xi));
    let [value, slope, gap] = roots.map(|root| code.result(root));
    let body = code.closure(
        &quote!(xi: N, offset: N),
        &quote!(rt::Warped { value: #value, slope: #slope, gap: #gap }),
    );
    let unwarp = fixed.transformation.inverse.map(|inverse| {
        let code = Code::scalar(&[inverse], precision);
        let (statements, tau) = (code.statements(), code.result(inverse));
        quote! {
            #[inline]
            fn unwarp<S: rt::Scalar<Real = Real>>(level: S) -> Option<S> {
                #statements
                Some(#tau)
            }
        }
    });
    quote! {
        #[inline(always)]
        fn warp<N: rt::Number<Real = Real>>(tau: N::Scalar, level: N::Scalar) -> impl Fn(N, N) -> rt::Warped<N> {
            #body
        }
        #unwarp
    }
}

/// A body that returns the series whose parts are `parts`.
fn series(parts: &[Vec<Expr>], precision: Precision) -> TokenStream {
    let code = Code::scalar(&parts.concat(), precision);
    let coefficients = (0..parts[0].len()).map(|k| code.parts(parts.iter().map(|part| part[k])));
    let statements = code.statements();
    quote!(#statements Some(rt::series([#(#coefficients),*])))
}

fn derivatives_of(plan: &Plan, fixed: &FixedRules) -> TokenStream {
    let Some(taylor) = &fixed.taylor else { return quote!() };
    let (numerator, transformed) = (
        series(taylor, plan.options.precision),
        series(&fixed.transformed, plan.options.precision),
    );
    quote! {
        #[inline(always)]
        fn taylor<S: rt::Scalar<Real = Real>>(&self, site: rt::Site<S>) -> Option<rt::Series<S>> {
            let t = site.x;
            #numerator
        }

        #[inline]
        fn transformed<S: rt::Scalar<Real = Real>>(g: &rt::Series<S>, tau: S, length: S) -> Option<rt::Series<S>> {
            #transformed
        }
    }
}

fn rules(plan: &Plan, fixed: &FixedRules) -> TokenStream {
    let shortcut = fixed.tables.as_ref().filter(|tables| !tables.checked.is_empty()).map(|_| {
        quote! {
            #[inline(always)]
            fn shortcut(&self, t: Real) -> Option<rt::Integral<Real>> {
                rt::checked_integral(self, t)
            }
        }
    });
    let eval = |call: TokenStream| {
        quote! {
            #[inline(always)]
            fn eval(&self, t: Real) -> rt::Parts<Real> {
                #call(self, t)
            }
        }
    };
    let eval = match fixed.rule {
        Rule::Adaptive => eval(quote!(rt::adaptive_eval)),
        Rule::Paper { s, n } => eval(quote!(rt::paper_eval::<Self, #s, #n>)),
        Rule::Grid { n } => {
            let problem = &plan.problem;
            let limits = problem.limits.iter().filter_map(|limit| limit.finite());
            let uses_t = problem.parts.iter().copied().chain(limits).any(Expr::uses_t);
            let blocks = n.div_ceil(2 * BLOCK);
            let shared = if uses_t || blocks > SHARED_BLOCKS { 0 } else { blocks };
            let eval = eval(quote!(rt::grid_eval));
            quote! {
                #eval

                #[inline(always)]
                fn eval_many(&self, poles: &[Real], values: &mut [Self::Value]) {
                    rt::grid_eval_many::<Self, _, #shared>(self, poles, values);
                }
            }
        }
    };
    quote!(#shortcut #eval)
}
