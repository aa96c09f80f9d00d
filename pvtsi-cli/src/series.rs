//! What stands after `NAME=`: a value, a list, a range, or a column of a file.

use std::path::Path;

use pvtsi::{Complex, Formula};

use crate::report::{Failure, quoted};

/// The most values of a range, and the most rows of results.
pub const MAX_ROWS: usize = 10_000_000;

/// Some numbers.
#[derive(Clone)]
pub struct Series {
    pub re: Vec<f64>,
    /// If any was written with `i`.
    pub im: Option<Vec<f64>>,
}

/// Where a name's values come from.
pub enum Origin<'a> {
    Typed(Series),
    File(&'a Path, &'a str),
}

impl Series {
    fn new(values: &[Complex<f64>], is_complex: bool) -> Self {
        let im = is_complex.then(|| values.iter().map(|value| value.im).collect());
        Self { re: values.iter().map(|value| value.re).collect(), im }
    }

    pub fn at(&self, index: usize) -> Complex<f64> {
        Complex::new(self.re[index], self.im.as_ref().map_or(0.0, |im| im[index]))
    }

    /// One value, for a message or a legend.
    pub fn show(&self, index: usize) -> String {
        let short = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
        let Complex { re, im } = self.at(index);
        match self.im {
            Some(_) => format!("{:?}{:+?}i", short(re), short(im)),
            None => format!("{:?}", short(re)),
        }
    }
}

/// A number or a constant expression, and whether it is complex.
fn constant(text: &str) -> Result<(Complex<f64>, bool), String> {
    let text = text.trim();
    if let Some(value) = text.parse().ok().filter(|value: &f64| !value.is_nan()) {
        return Ok((Complex::new(value, 0.0), false));
    }
    let complaint = |reason: &str| format!("{} is not a number{reason}", quoted(text));
    let formula = Formula::parse(&format!("m = 0, g = {text}"));
    let formula = formula.map_err(|why| complaint(&format!(": {}", why.message())))?;
    let (mut value, _) =
        formula.bind_complex(&[]).map_err(|_| complaint(""))?.sample(f64::NAN, f64::NAN);
    // The language has one zero, but a pole on the axis needs its side.
    if value.im == 0.0 {
        let is_below = text.replace([' ', '*'], "").rsplit_once('-').is_some_and(|(_, last)| {
            last == "i0"
                || last.strip_suffix(['i', 'j']).is_some_and(|size| size.parse() == Ok(0.0))
        });
        value.im = if is_below { -0.0 } else { 0.0 };
    }
    if value.is_finite() { Ok((value, formula.is_complex())) } else { Err(complaint("")) }
}

/// `A..B:N`, in equal steps, or `A..B:N:log`, in equal ratios.
fn range(first: &str, rest: &str) -> Result<Series, String> {
    let (last, count, is_logarithmic) = match rest.split(':').collect::<Vec<_>>()[..] {
        [last, count] => (last, count, false),
        [last, count, "log"] => (last, count, true),
        _ => return Err("a range needs its count, as in -4..4:200 or 0.01..100:50:log".into()),
    };
    let count = count.trim().parse().ok().filter(|count| (2..=MAX_ROWS).contains(count));
    let count: usize = count.ok_or(format!("a range has from 2 to {MAX_ROWS} values"))?;
    let ((a, is_complex), (b, is_also)) = (constant(first)?, constant(last)?);
    if !(a - b).is_finite()
        || (is_logarithmic && (is_complex || is_also || a.re <= 0.0 || b.re <= 0.0))
    {
        return Err("the ends of a range must be finite, and positive for `log`".into());
    }
    let steps = (count - 1) as f64;
    // Dividing last keeps round numbers round, and a constant part keeps the sign of its zero.
    let between = |a: f64, b: f64, step: f64| {
        if a == b { a } else { (a * (steps - step) + b * step) / steps }
    };
    let value = |step: usize| match step as f64 {
        0.0 => a,
        step if step == steps => b,
        step if is_logarithmic => 10_f64.powf(between(a.re.log10(), b.re.log10(), step)).into(),
        step => Complex::new(between(a.re, b.re, step), between(a.im, b.im, step)),
    };
    Ok(Series::new(&(0..count).map(value).collect::<Vec<_>>(), is_complex || is_also))
}

/// Values with commas between them.
fn list(text: &str) -> Result<Series, String> {
    let mut depth = 0;
    let items = text.split(|sign| {
        depth += i32::from(matches!(sign, '(' | '[')) - i32::from(matches!(sign, ')' | ']'));
        sign == ',' && depth == 0
    });
    let (values, kinds): (Vec<_>, Vec<_>) = items.map(constant).collect::<Result<_, _>>()?;
    Ok(Series::new(&values, kinds.contains(&true)))
}

impl<'a> Origin<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Failure> {
        let file = text.rsplit_once(':').map(|(path, column)| (Path::new(path), column));
        let typed = match (text.split_once(".."), file) {
            (Some((first, rest)), _) if constant(first).is_ok() => range(first, rest),
            (_, Some((path, column))) => return Ok(Self::File(path, column)),
            _ if Path::new(text).is_file() => Err(format!("say which column, as in {text}:1")),
            _ => list(text),
        };
        typed.map(Self::Typed).map_err(Failure::misuse)
    }
}
