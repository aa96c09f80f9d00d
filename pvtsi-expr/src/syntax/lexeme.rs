//! Numbers, names and operators, in each spelling that people paste.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};
use num_rational::BigRational;

use super::Relation;

/// The most digits, and the largest decimal exponent, of a literal.
const MAX_DIGITS: usize = 5_000;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const TYPE_SUFFIXES: [&str; 14] = [
    "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];
/// Prefixes that only say which library a function or constant came from.
const MODULES: [&str; 20] = [
    "np.", "numpy.", "math.", "cmath.", "mp.", "mpmath.", "sp.", "sympy.", "scipy.", "special.",
    "jnp.", "torch.", "std::", "core::", "f32::", "f64::", "consts::", "libm::", "Math.",
    "System`",
];

type Lexed<'a, T = &'a str> = IResult<&'a str, T, ()>;

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_' || c == '∞'
}

fn continues_name(c: char) -> bool {
    (c.is_alphabetic() && c != 'π') || c.is_ascii_digit() || c == '_'
}

/// A name. `π` stands alone, so that `2πx` is a product.
pub fn name(input: &str) -> Lexed<'_> {
    alt((tag("π"), tag("∞"), recognize((satisfy(starts_name), take_while(continues_name)))))
        .parse(input)
}

/// Library prefixes such as `np.`. There may be none.
pub fn modules(input: &str) -> Lexed<'_> {
    fn module(input: &str) -> Lexed<'_, ()> {
        let rest = MODULES.iter().find_map(|module| input.strip_prefix(module));
        rest.filter(|rest| rest.starts_with(starts_name))
            .map(|rest| (rest, ()))
            .ok_or(nom::Err::Error(()))
    }
    recognize(many0_count(module)).parse(input)
}

fn digits(input: &str) -> Lexed<'_> {
    recognize((
        satisfy(|c| c.is_ascii_digit()),
        take_while(|c: char| c.is_ascii_digit() || c == '_'),
    ))
    .parse(input)
}

fn exponent(input: &str) -> Lexed<'_> {
    recognize((one_of("eE"), opt(one_of("+-−")), digits)).parse(input)
}

/// A decimal literal, without any Rust type suffix.
pub fn number(input: &str) -> Lexed<'_> {
    // A bare point belongs to the number unless it starts `.*` or a method call.
    let bare_point = terminated(tag("."), not(satisfy(|c| "*/^.".contains(c) || starts_name(c))));
    let fraction =
        alt((recognize((char('.'), digits)), recognize((char('.'), exponent)), bare_point));
    let mantissa = alt((recognize((digits, opt(fraction))), recognize((char('.'), digits))));
    let (rest, text) = recognize((mantissa, opt(exponent))).parse(input)?;
    // In `2u8(x)` the suffix is a Chebyshev polynomial.
    let is_suffix = |&(after, suffix): &(&str, &str)| {
        TYPE_SUFFIXES.contains(&suffix) && !(suffix.starts_with('u') && after.starts_with('('))
    };
    Ok((name(rest).ok().filter(is_suffix).map_or(rest, |(after, _)| after), text))
}

/// The exact value of a literal, or `None` if it is absurdly long or large.
pub fn value(literal: &str) -> Option<BigRational> {
    let literal = literal.replace('_', "").replace('−', "-");
    let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((&literal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().ok()?;
    if mantissa.len() > MAX_DIGITS || exponent.unsigned_abs() as usize > MAX_DIGITS {
        return None;
    }
    let scale = BigRational::from_integer(10.into()).pow(exponent - fraction.len() as i32);
    Some(BigRational::from_integer(format!("{whole}{fraction}").parse().ok()?) * scale)
}

/// A superscript such as `²` or `⁻¹`: whether it is negative, and its digits in ASCII.
pub fn superscript(input: &str) -> Lexed<'_, (bool, String)> {
    let ascii = |raised: &str| -> String {
        let digit = |c| {
            SUPERSCRIPTS.chars().position(|known| known == c).map(|d| char::from(b'0' + d as u8))
        };
        raised.chars().filter_map(digit).collect()
    };
    (
        opt(char('⁻')).map(|sign| sign.is_some()),
        take_while1(|c| SUPERSCRIPTS.contains(c)).map(ascii),
    )
        .parse(input)
}

/// `+` or `-`. Says whether it is a minus.
pub fn sign(input: &str) -> Lexed<'_, bool> {
    one_of("+-−–").map(|sign| sign != '+').parse(input)
}

/// `^`, `**` or `.^`.
pub fn power(input: &str) -> Lexed<'_> {
    alt((tag("^"), tag("**"), tag(".^"))).parse(input)
}

/// A multiplication or division sign. Says whether it divides.
pub fn scaling(input: &str) -> Lexed<'_, bool> {
    preceded(opt(char('.')), one_of("*·×⋅∙∗/÷∕⁄")).map(|sign| "/÷∕⁄".contains(sign)).parse(input)
}

/// Python's imaginary unit. Any other number before `j` is a product.
pub fn imaginary_unit(input: &str) -> Lexed<'_> {
    terminated(alt((tag("1j"), tag("1J"))), not(satisfy(continues_name))).parse(input)
}

/// The sign of a comparison.
pub fn relation(input: &str) -> Lexed<'_, Relation> {
    alt((
        alt((tag("<="), tag("≤"))).map(|_| Relation::AtMost),
        alt((tag(">="), tag("≥"))).map(|_| Relation::AtLeast),
        char('<').map(|_| Relation::Less),
        char('>').map(|_| Relation::Greater),
    ))
    .parse(input)
}

/// Each character of the bracket that opens `input` but the last, with how many brackets are open before it.
fn levels(input: &str) -> impl Iterator<Item = (usize, char)> {
    input.chars().scan(0_usize, |depth, c| {
        let before = *depth;
        match c {
            '(' | '[' | '{' => *depth += 1,
            ')' | ']' | '}' => *depth = depth.saturating_sub(1),
            _ => {}
        }
        (*depth > 0).then_some((before, c))
    })
}

/// The bracket that opens `input`, up to where it closes.
pub fn bracket(input: &str) -> &str {
    &input[..levels(input).map(|(_, c)| c.len_utf8()).sum()]
}

/// What stands in the bracket that opens `input`, leaving out the insides of inner brackets.
pub fn outermost(input: &str) -> impl Iterator<Item = char> {
    levels(input).filter(|&(depth, c)| depth == 1 && !c.is_whitespace()).map(|(_, c)| c)
}

/// Whether the bracket that opens `input` holds a sum or a test, so that a product needs it.
pub fn holds_sum(input: &str) -> bool {
    outermost(input).skip(1).any(|c| "+-−–<>≤≥".contains(c))
}

/// The text between balanced braces.
pub fn braced(input: &str) -> Lexed<'_> {
    let (inside, _) = char('{').parse(input)?;
    let mut depth = 1_usize;
    let close = inside.find(|c| {
        depth = depth + usize::from(c == '{') - usize::from(c == '}');
        depth == 0
    });
    close.map(|close| (&inside[close + 1..], inside[..close].trim())).ok_or(nom::Err::Error(()))
}
