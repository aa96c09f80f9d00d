//! Expressions as straight-line Rust.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use proc_macro2::{Ident, Literal, TokenStream};
use pvtsi_expr::{Callee, Expr, Input, Listing, Op};
use pvtsi_plan::Precision;
use pvtsi_runtime::__private::Function;
use quote::{format_ident, quote};

use super::literal::float;

/// Each `let` opens a scope, and thousands of them overflow the stack of rustc.
const MAX_SCOPES: usize = 500;

/// Writes the statements and the results of one function.
pub struct Code<'d> {
    listing: Listing<'d>,
    precision: Precision,
    /// The type of what does not vary.
    scalar: TokenStream,
    /// Some value of the type `N` of what varies, if that is a different type.
    like: Option<TokenStream>,
    /// Whether `given` says what is taken to vanish.
    is_prologue: bool,
}

impl<'d> Code<'d> {
    /// Code in which everything has the type `S`.
    pub fn scalar(roots: &[Expr<'d>], precision: Precision) -> Self {
        Self {
            listing: Listing::new(roots, false),
            precision,
            scalar: quote!(S),
            like: None,
            is_prologue: false,
        }
    }

    /// The same for the prologue of a form.
    pub fn prologue(roots: &[Expr<'d>], precision: Precision) -> Self {
        Self { is_prologue: true, ..Self::scalar(roots, precision) }
    }

    /// Code for a closure over `N`, with what does not vary computed before it.
    pub fn hoisted(roots: &[Expr<'d>], precision: Precision, like: TokenStream) -> Self {
        Self {
            listing: Listing::new(roots, true),
            precision,
            scalar: quote!(N::Scalar),
            like: Some(like),
            is_prologue: false,
        }
    }

    /// Code for the body of a form, whose prologue has left only single values that do not vary.
    pub fn body(roots: &[Expr<'d>], precision: Precision) -> Self {
        Self { scalar: quote!(rt::Ball::<Real>), ..Self::hoisted(roots, precision, quote!(offset)) }
    }

    /// All the statements.
    pub fn statements(&self) -> TokenStream {
        self.lets(|_| true)
    }

    /// The hoisted statements, then a closure of `parameters` that ends in `result`.
    pub fn closure(&self, parameters: &TokenStream, result: &TokenStream) -> TokenStream {
        let (hoisted, body) = (self.lets(|node| !node.varies()), self.lets(Expr::varies));
        quote! {
            #hoisted
            rt::closure(#[inline(always)] move |#parameters| { #body #result })
        }
    }

    fn lets(&self, is_wanted: impl Fn(Expr<'d>) -> bool) -> TokenStream {
        let nodes = self.listing.statements.iter().copied().filter(|&node| is_wanted(node));
        let (names, values): (Vec<_>, Vec<_>) =
            nodes.map(|node| (self.used(node), self.definition(node))).unzip();
        if names.len() <= MAX_SCOPES {
            quote!(#(let #names = #values;)*)
        } else {
            quote!(let (#(#names),*); #(#names = #values;)*)
        }
    }

    /// A root, of the type of what varies.
    pub fn result(&self, root: Expr<'d>) -> TokenStream {
        self.operand(root, true, 0)
    }

    /// The parts of a real or complex result.
    pub fn parts(&self, parts: impl IntoIterator<Item = Expr<'d>>) -> TokenStream {
        match &parts.into_iter().map(|part| self.result(part)).collect::<Vec<_>>()[..] {
            [real] => quote!(rt::real(#real)),
            parts => quote!([#(#parts),*]),
        }
    }

    fn used(&self, node: Expr<'d>) -> TokenStream {
        self.listing.name(node).map_or_else(
            || self.definition(node),
            |name| {
                let name = format_ident!("v{name}");
                quote!(#name)
            },
        )
    }

    fn operand(&self, node: Expr<'d>, is_lifted: bool, precedence: u8) -> TokenStream {
        let tokens = self.used(node);
        match &self.like {
            Some(like) if is_lifted && !node.varies() => quote!(#like.lift(#tokens)),
            _ if self.listing.precedence(node) < precedence => quote!((#tokens)),
            _ => tokens,
        }
    }

    fn definition(&self, node: Expr<'d>) -> TokenStream {
        let (args, scalar) = (node.args(), &self.scalar);
        let operand =
            |index: usize, precedence| self.operand(args[index], node.varies(), precedence);
        let infix = |sign: TokenStream, precedence: u8| {
            let (left, right) = (operand(0, precedence), operand(1, precedence + 1));
            quote!(#left #sign #right)
        };
        let method = |name: &str, extra: TokenStream| {
            let (receiver, name, rest) = (
                operand(0, 2),
                format_ident!("{name}"),
                (1..args.len()).map(|index| operand(index, 0)),
            );
            quote!(#receiver.#name(#(#rest),* #extra))
        };
        let debug =
            |value: &dyn std::fmt::Debug| -> Ident { format_ident!("{}", format!("{value:?}")) };
        match node.op() {
            Op::Constant(value) => self.constant(&value),
            Op::Pi => quote!(#scalar::pi()),
            Op::Input(input) => self.input(input),
            Op::Neg => {
                let inner = operand(0, 2);
                quote!(-#inner)
            }
            Op::Add => infix(quote!(+), 0),
            Op::Sub => infix(quote!(-), 0),
            Op::Mul => infix(quote!(*), 1),
            Op::Div => infix(quote!(/), 1),
            Op::Powi(n) => method("powi", quote!(#n)),
            Op::Pow => method("pow", quote!()),
            Op::Atan2 => method("atan2", quote!()),
            Op::Snap if self.is_prologue => {
                let [value, scale] = [0, 1].map(|index| operand(index, 0));
                quote!(given.snap(#value, #scale))
            }
            Op::Snap => method("snap", quote!()),
            Op::SmoothAs => method("smooth_as", quote!()),
            Op::Rebase => method("rebase", quote!()),
            Op::Select => method("select", quote!()),
            Op::IfLess => method("if_less", quote!()),
            Op::Apply(
                function @ (Function::Sqrt
                | Function::Abs
                | Function::Exp
                | Function::Expm1
                | Function::Ln
                | Function::Sin
                | Function::Cos),
            ) => method(&format!("{function:?}").to_lowercase(), quote!()),
            Op::Apply(function) => {
                let function = debug(&function);
                method("apply", quote!(rt::Function::#function))
            }
            Op::Ratio(function) => {
                let function = debug(&function);
                method("ratio", quote!(rt::Function::#function))
            }
            Op::Special(family, derivative) => {
                let (z, order, family) = (operand(0, 2), operand(1, 0), debug(&family));
                quote!(#z.special(rt::Family::#family, #order, #derivative))
            }
            Op::Call(callee) => {
                let function = match callee {
                    Callee::Rust(index) => {
                        let field = format_ident!("function{index}");
                        quote!(|[x]| self.#field.at(x))
                    }
                    Callee::Table(index) => {
                        let field = format_ident!("table{index}");
                        quote!(|[x]| self.#field.at(x))
                    }
                    Callee::BetaSeries => quote!(rt::beta_series),
                    Callee::BetaStep => quote!(rt::beta_step),
                };
                let args = (0..args.len()).map(|index| operand(index, 0));
                quote!(rt::Number::call([#(#args),*], #function))
            }
        }
    }

    fn input(&self, input: Input) -> TokenStream {
        let (scalar, index) = (&self.scalar, Literal::usize_unsuffixed);
        match input {
            Input::X => quote!(site.x),
            Input::FromStart => quote!(site.from_start),
            Input::FromEnd => quote!(site.from_end),
            Input::Offset => quote!(offset),
            Input::Xi => quote!(xi),
            Input::T => quote!(t),
            Input::Anchor => quote!(anchor),
            Input::Side => quote!(side),
            Input::Known(k) => {
                let k = index(k);
                quote!(known[#k])
            }
            Input::Window(_) => unreachable!("only a prologue reads a window"),
            Input::Tau => quote!(tau),
            Input::Level => quote!(level),
            Input::Length => quote!(length),
            Input::Column(k) => {
                let k = index(k);
                quote!(columns[#k])
            }
            Input::Capture(k) => {
                let k = index(k);
                quote!(#scalar::given(self.values[#k]))
            }
            Input::Coefficient(k, part) => {
                let (k, part) = (index(k), index(part));
                quote!(g[#k][#part])
            }
        }
    }

    fn constant(&self, value: &BigRational) -> TokenStream {
        let (scalar, nearest) = (&self.scalar, value.to_f64().unwrap_or(f64::NAN));
        // Every precision holds what `f32` holds.
        let held = if self.precision.bits() < f64::MANTISSA_DIGITS {
            f64::from(nearest as f32)
        } else {
            nearest
        };
        let literal = float(nearest, Precision::Double);
        if BigRational::from_float(held).as_ref() == Some(value) {
            quote!(#scalar::exact(#literal))
        } else if self.precision.is_primitive() {
            quote!(#scalar::rounded(#literal))
        } else {
            let text = value.to_string();
            quote!(#scalar::nearest(<Real as rt::Real>::fraction(#text)))
        }
    }
}
