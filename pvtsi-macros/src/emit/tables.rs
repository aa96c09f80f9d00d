//! The grids as constants.

use proc_macro2::{Literal, TokenStream};
use pvtsi_plan::{Grid, Node, Precision, Tables};
use pvtsi_runtime::__private::BLOCK;
use quote::quote;

use super::Target;
use super::code::Code;
use super::literal::{float_text, tokens};

/// The implementations of the runtime's grid traits.
pub fn implementations(target: &Target, tables: &Tables, precision: Precision) -> TokenStream {
    let Target { generics, name } = target;
    let count = Literal::usize_unsuffixed(tables.column_count());
    let code = Code::hoisted(&tables.rest, precision, quote!(site.x));
    let body = code.closure(
        &quote!(site: rt::Site<N>, columns: [N; #count]),
        &code.parts(tables.rest.iter().copied()),
    );
    let fixed = tables.fixed.as_ref().map(|fixed| {
        let grid = tokens(&grid(fixed, precision, false));
        quote! {
            impl #generics rt::FixedGrid<#count> for #name {
                const GRID: rt::Grid<Real, #count, 0> = #grid;
            }
        }
    });
    let checked = (!tables.checked.is_empty()).then(|| {
        let levels = tokens(&list(tables.checked.iter().map(|level| grid(level, precision, true))));
        let needs_glance = tables.needs_glance();
        quote! {
            impl #generics rt::CheckedGrids<#count> for #name {
                const LEVELS: &'static [rt::Grid<Real, #count, #count>] = &#levels;
                const NEEDS_GLANCE: bool = #needs_glance;
            }
        }
    });
    quote! {
        impl #generics rt::Tabulated<#count> for #name {
            #[inline(always)]
            fn tabulated<N: rt::Number<Real = Real>>(&self, t: N::Scalar) -> impl Fn(rt::Site<N>, [N; #count]) -> rt::Parts<N> {
                #body
            }
        }
        #fixed
        #checked
    }
}

pub fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

fn grid(grid: &Grid, precision: Precision, has_errors: bool) -> String {
    let block = |nodes: &[Node]| {
        let row = |value: &dyn Fn(&Node) -> f64| {
            list(nodes.iter().map(|node| float_text(value(node), precision)))
        };
        let count = nodes[0].columns.len();
        let columns = list((0..count).map(|k| row(&|node| node.columns[k].value)));
        let errors =
            list((0..count).filter(|_| has_errors).map(|k| row(&|node| node.columns[k].error)));
        let (offsets, weights) = (row(&|node| node.offset), row(&|node| node.weight));
        format!(
            "rt::Nodes {{ offsets: {offsets}, weights: {weights}, columns: {columns}, errors: {errors} }}"
        )
    };
    let halves = |start: usize, shift: &[Vec<Node>; 2]| {
        list(shift.iter().map(|half| block(&half[start..start + BLOCK])))
    };
    let starts = (0..grid.nodes[0][0].len()).step_by(BLOCK);
    let blocks =
        list(starts.map(|start| list(grid.nodes.iter().map(|shift| halves(start, shift)))));
    let midpoints = list(grid.midpoints.iter().map(|&midpoint| float_text(midpoint, precision)));
    format!("rt::Grid {{ blocks: &{blocks}, midpoints: &{midpoints} }}")
}
