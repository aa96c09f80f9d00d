//! What one cell holds.

use clap::ValueEnum;

/// What stands for no value, in lower case.
const ABSENT: [&str; 20] = [
    "nan", "-nan", "+nan", "na", "n/a", "n.a.", "null", "none", "-", "--", "---", "–", "—", "?",
    "#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?",
];
/// What can only stand between thousands.
const SPACERS: [char; 5] = ['\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The sign before a fraction. The other one may stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

/// A cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Empty,
    /// A word that says so, such as NaN.
    Absent,
    /// Its value with a decimal point, and with a decimal comma. It has at least one.
    Number([Option<f64>; 2]),
    Word,
}

impl Cell {
    pub fn new(text: &str) -> Self {
        let is_absent = || ABSENT.iter().any(|word| word.eq_ignore_ascii_case(text));
        match [Decimal::Point, Decimal::Comma].map(|decimal| read(text, decimal)) {
            [None, None] if text.is_empty() => Self::Empty,
            [None, None] if is_absent() => Self::Absent,
            [None, None] => Self::Word,
            readings => Self::Number(readings),
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }

    /// The decimal sign, if only one gives a number.
    pub fn evidence(self) -> Option<Decimal> {
        match self {
            Self::Number([Some(_), None]) => Some(Decimal::Point),
            Self::Number([None, Some(_)]) => Some(Decimal::Comma),
            _ => None,
        }
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether there is a minus sign, and what follows any sign.
fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The digits and the exponent. Fortran writes D or Q, and no letter before three digits.
fn split_exponent(text: &str) -> (&str, Option<&str>) {
    let letter = text.split_once(['e', 'E', 'd', 'D', 'q', 'Q']);
    let bare = || {
        let (digits, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
        (digits.contains('.') && exponent.starts_with(['+', '-'])).then_some((digits, exponent))
    };
    letter.or_else(bare).map_or((text, None), |(digits, exponent)| (digits, Some(exponent)))
}

fn read(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (is_negative, size) = signed(text);
    let sign = if is_negative { -1.0 } else { 1.0 };
    if size.eq_ignore_ascii_case("inf") || size.eq_ignore_ascii_case("infinity") {
        return Some(sign * f64::INFINITY);
    }
    let (digits, exponent) = split_exponent(size);
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let (is_small, power) = signed(exponent.unwrap_or("0"));
    let is_spacer = |sign| sign == other || SPACERS.contains(&sign);
    let is_grouped = || {
        let mut groups = whole.split(is_spacer);
        let is_lead = |lead: &str| matches!(lead.len(), 1..=3) && !lead.starts_with('0');
        exponent.is_none()
            && whole.split(is_spacer).all(is_digits)
            && groups.next().is_some_and(is_lead)
            && groups.all(|group| group.len() == 3)
    };
    let is_sound = is_digits(fraction) && is_digits(power) && !digits.ends_with(',');
    if !(is_sound && (is_digits(whole) || is_grouped())) {
        return None;
    }
    let respelt = || {
        let (whole, minus) = (whole.replace(is_spacer, ""), if is_small { "-" } else { "" });
        format!("{whole}.{fraction}e{minus}{power}").parse()
    };
    let plain = if is_digits(whole) { size.parse::<f64>().ok() } else { None };
    plain.or_else(|| respelt().ok()).map(|size| sign * size)
}

#[cfg(test)]
mod tests {
    use super::Cell;

    #[test]
    fn each_spelling_has_its_readings() {
        let (point, comma) = (|x| [Some(x), None], |x| [None, Some(x)]);
        for (text, readings) in [
            ("12", [Some(12.0); 2]),
            ("-9999.", point(-9999.0)),
            (".5", point(0.5)),
            ("0,125", comma(0.125)),
            ("1,250", [Some(1250.0), Some(1.25)]),
            ("1.234,5", comma(1234.5)),
            ("1\u{a0}234,5", comma(1234.5)),
            ("1,234,567.5", point(1_234_567.5)),
            ("1.250D+02", point(125.0)),
            ("0.25-101", point(0.25e-101)),
            ("−2,5E−3", comma(-0.0025)),
        ] {
            assert_eq!(Cell::new(text), Cell::Number(readings), "{text}");
        }
    }

    #[test]
    fn near_misses_are_words() {
        for text in
            ["1,", "e5", "1e", ".", "--1", "1.2.3", "23.04.2018", "2018-04", "(5)", "5-", "1 2"]
        {
            assert_eq!(Cell::new(text), Cell::Word, "{text}");
        }
    }
}
