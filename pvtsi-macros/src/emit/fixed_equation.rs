//! The fixed solver of an equation: its tables as constants, and its expressions as code.

use proc_macro2::{Ident, TokenStream};
use pvtsi_expr::{Complex, Expr};
use pvtsi_plan::Precision;
use pvtsi_plan::equation::{Block, Fixed, Operator, Relation};
use quote::{format_ident, quote};

use super::code::Code;
use super::literal::{float_text, tokens};
use super::tables::list;

type Number = pvtsi_runtime::Complex<f64>;

struct Writer<'a, 'd> {
    fixed: &'a Fixed<'d>,
    precision: Precision,
    methods: Vec<TokenStream>,
}

/// The type of the solution, the body of the method that finds it, and the methods that this calls.
pub fn solver(fixed: &Fixed, terms: usize) -> (TokenStream, TokenStream, Vec<TokenStream>) {
    let request = fixed.equation.request;
    let mut writer = Writer { fixed, precision: request.common.precision, methods: Vec::new() };
    let (unknowns, is_periodic) = (&request.unknowns, request.is_periodic());
    let (size, count) = (fixed.moments.len() + unknowns.len(), fixed.points.len());
    let end = |&(at, power, is_leading): &(f64, Number, bool)| {
        let (at, power) = (float_text(at, writer.precision), writer.number(power));
        format!("rt::fixed::End {{ at: {at}, power: {power}, is_leading: {is_leading} }}")
    };
    let intervals = tokens(&list(fixed.intervals.iter().map(|ends| list(ends.iter().map(end)))));
    let (moments, points) = (tokens(&writer.numbers(&fixed.moments)), writer.reals(&fixed.points));
    let limits = fixed.limits.map_or(quote!(None), |limits| {
        let name = writer.pair(limits);
        quote!(Some(self.#name::<Real>(0.0)))
    });
    let given = writer.column(|relation| relation.given);
    let coefficients = match &fixed.operator {
        Operator::Inverse(table) => {
            let table = writer.table(table);
            quote! {
                static INVERSE: [[Value; #size]; #size] = #table;
                Ok(rt::fixed::product(&INVERSE, #given))
            }
        }
        Operator::Matrix { nodes, cardinals, blocks } => {
            let (width, blocks) =
                (nodes.len(), Vec::from_iter(blocks.iter().map(|block| writer.addition(block))));
            let (nodes, cardinals) = (writer.reals(nodes), writer.table(cardinals));
            let constants = (0..unknowns.len()).map(|index| {
                let column = writer.column(|relation| relation.constants[index]);
                quote!(matrix.set_constant(#index, #column);)
            });
            quote! {
                static NODES: [Real; #width] = #nodes;
                static CARDINALS: [[Value; #terms]; #width] = #cardinals;
                let mut matrix = rt::fixed::Matrix::<Value, #size, #width>::ZERO;
                #(#blocks)*
                #(#constants)*
                matrix.solve(#given, &CARDINALS)
            }
        }
    };
    let body = quote! {
        const SHAPE: &rt::fixed::Shape<Value> = &rt::fixed::Shape {
            intervals: &#intervals,
            terms: #terms,
            moments: &#moments,
            unknowns: &[#(#unknowns),*],
            is_periodic: #is_periodic,
        };
        static POINTS: [Real; #count] = #points;
        rt::fixed::fixed_solution(SHAPE, &self.values, #limits, || { #coefficients })
    };
    (quote!(rt::fixed::FixedSolution<Value, #size>), body, writer.methods)
}

impl<'d> Writer<'_, 'd> {
    fn number(&self, value: Number) -> String {
        let [re, im] = [value.re, value.im].map(|part| float_text(part, self.precision));
        if self.fixed.equation.is_complex { format!("Value::new({re}, {im})") } else { re }
    }

    fn numbers(&self, values: &[Number]) -> String {
        list(values.iter().map(|&value| self.number(value)))
    }

    fn reals(&self, values: &[f64]) -> TokenStream {
        tokens(&list(values.iter().map(|&value| float_text(value, self.precision))))
    }

    fn table(&self, rows: &[Vec<Number>]) -> TokenStream {
        tokens(&list(rows.iter().map(|row| self.numbers(row))))
    }

    /// Adds a method with this signature and body, and returns its name.
    fn method(&mut self, rest: &TokenStream) -> Ident {
        let name = format_ident!("expression{}", self.methods.len());
        self.methods.push(quote!(#[inline(always)] fn #name #rest));
        name
    }

    /// The name of a method that gives two numbers from t.
    fn pair(&mut self, roots: [Expr<'d>; 2]) -> Ident {
        let code = Code::scalar(&roots, self.precision);
        let (statements, parts) = (code.statements(), code.parts(roots));
        self.method(
            &quote!(<S: rt::Scalar<Real = Real>>(&self, t: S) -> [S; 2] { #statements #parts }),
        )
    }

    /// An iterator over a function at each point, and then over its like in each side condition.
    fn column(&mut self, pick: impl Fn(&Relation<'d>) -> Complex<'d>) -> TokenStream {
        let values = self.fixed.equation.relations.iter().map(pick);
        let names: Vec<_> = values.map(|value| self.pair([value.re, value.im])).collect();
        let (first, others) = (&names[0], &names[1..]);
        quote! {
            POINTS.iter().map(|&t| self.#first(t)).chain([#(self.#others::<Real>(0.0)),*]).map(<Value as rt::fixed::Field>::from_parts)
        }
    }

    fn addition(&mut self, Block { clause, weights, factor }: &Block<'d>) -> TokenStream {
        let roots = [factor.re, factor.im];
        let code = Code::hoisted(&roots, self.precision, quote!(offset));
        let closure = code.closure(&quote!(offset: N, columns: [N; 1]), &code.parts(roots));
        let name = self.method(&quote!(<N: rt::Number<Real = Real>>(&self, t: N::Scalar) -> impl Fn(N, [N; 1]) -> [N; 2] { #closure }));
        let (first, points) = match clause {
            0 => (0, quote!(&POINTS)),
            _ => (self.fixed.points.len() + clause - 1, quote!(&[0.0])),
        };
        let (rows, width, weights) = (weights.len(), self.fixed.moments.len(), self.table(weights));
        quote!({
            static WEIGHTS: [[Value; #width]; #rows] = #weights;
            matrix.add(#first, #points, &NODES, &WEIGHTS, |t| self.#name::<Real>(t));
        })
    }
}
