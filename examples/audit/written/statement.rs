//! An integral as a user would state it: a text and its captures, with what they mean exactly.

use std::rc::Rc;

use pvtsi::Complex;
use pvtsi::formula::{Bound, Value};

use super::options::{Options, mentions, renamed};
use super::{allowance, literal};
use crate::big::{big, powi};
use crate::case::{Case, Drawn};
use crate::draw::is_pole;
use crate::formulas::bound;
use crate::trial::{Reference, Timed, Trial, timed};

pub type Kernel<'a> = Bound<'a, Complex<f64>>;

/// The options `rtol` and `atol`, which are zero if absent.
pub struct Tolerance {
    relative: f64,
    absolute: f64,
}

impl Tolerance {
    /// The error that is allowed in a value of this size.
    pub fn at(&self, size: f64) -> f64 {
        self.absolute.max(self.relative * size)
    }
}

impl Case {
    pub fn tolerance(&self) -> Tolerance {
        let number = |text: &str| match self.get(text) {
            Some(drawn) => drawn.exact().to_f64(),
            None => text.parse().expect("a tolerance is a draw or a number"),
        };
        let options = Options::parse(&self.options);
        Tolerance {
            relative: options.get("rtol").map_or(0.0, number),
            absolute: options.get("atol").map_or(0.0, number),
        }
    }

    /// Whether the integrand calls a Rust function.
    pub fn is_opaque(&self) -> bool {
        self.options.contains('{')
    }

    pub fn is_single_precision(&self) -> bool {
        self.options.contains("f32")
    }

    pub fn can_be_text(&self) -> bool {
        !self.is_opaque() && !self.is_single_precision()
    }

    /// It is complex for `cauchy`.
    pub fn pole(&self) -> &Drawn {
        self.get("z").or(self.get("t")).expect("every case has a pole")
    }
}

pub fn integrate(kernel: &Kernel, pole: &Drawn) -> Timed {
    timed(|| match *pole {
        Drawn::Real(t) => kernel.integrate(t),
        Drawn::Complex(z) => kernel.cauchy(z),
        Drawn::Column(_) => unreachable!("a pole is a number"),
    })
}

/// One case in a sum.
struct Term {
    case: Rc<Case>,
    /// The draws that are written as literals.
    literals: Vec<&'static str>,
}

pub struct Statement {
    options: Options,
    /// They share m, the pole, and every draw that is mentioned outside the integrand.
    terms: Vec<Term>,
    captures: Vec<(String, Drawn)>,
    /// The variable of the cases is that of the text times ten to this power.
    decades: i32,
}

impl Statement {
    /// The sum of some cases of one family. `is_literal` is asked once of each real number.
    pub fn new(cases: &[Rc<Case>], mut is_literal: impl FnMut(f64) -> bool) -> Self {
        let mut options = Options::parse(&cases[0].options);
        let mut terms: Vec<Term> = Vec::new();
        let mut captures = Vec::new();
        let mut spellings = vec![("m".to_owned(), cases[0].m.to_string())];
        let mut integrands = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let is_own = |name: &str| index == 0 || !options.setting_mentions(name);
            let alias = |name: &str| match index {
                1.. if is_own(name) => format!("{name}_{}", index + 1),
                _ => name.to_owned(),
            };
            let mut literals = Vec::new();
            for (name, value) in &case.draws {
                if is_pole(name) || !mentions(&case.options, name) {
                    continue;
                }
                match *value {
                    _ if !is_own(name) => {
                        literals.extend(terms[0].literals.iter().find(|known| *known == name));
                    }
                    Drawn::Real(number) if is_literal(number) => {
                        literals.push(*name);
                        spellings.push((alias(name), literal::text(number)));
                    }
                    _ => captures.push((alias(name), value.clone())),
                }
            }
            integrands.push(renamed(Options::parse(&case.options).integrand(), |name| {
                (!is_pole(name) && case.get(name).is_some()).then(|| alias(name))
            }));
            terms.push(Term { case: Rc::clone(case), literals });
        }
        options.set_integrand(integrands.join(" + "));
        options.rename(|name| {
            spellings.iter().find(|(known, _)| known == name).map(|(_, text)| text.clone())
        });
        Self { options, terms, captures, decades: 0 }
    }

    /// The integral over the variable divided by ten to a power, without the Jacobian.
    pub fn scaled(mut self, decades: i32, is_literal: bool) -> Self {
        // Only a positive power of ten is a float, so a small scale divides.
        let size = 10_f64.powi(decades.abs());
        let factor = if is_literal { literal::text(size) } else { "scale".to_owned() };
        if !is_literal {
            self.captures.push((factor.clone(), Drawn::Real(size)));
        }
        let [to_old, to_new] = if decades > 0 { ['*', '/'] } else { ['/', '*'] };
        self.options.change_variable(&format!("{to_old}{factor}"), &format!("{to_new}{factor}"));
        Self { decades, ..self }
    }

    pub fn text(&self) -> String {
        format!("{}, m = {}", self.options, self.terms[0].case.m)
    }

    pub fn tolerance(&self) -> Tolerance {
        self.terms[0].case.tolerance()
    }

    /// The captures, as a corpus has them.
    pub fn parameters(&self) -> String {
        let captures = self.captures.iter().map(|(name, value)| format!("{name}={value}"));
        captures.collect::<Vec<_>>().join(" ")
    }

    pub fn bind(&self) -> Kernel<'_> {
        fn value(drawn: &Drawn) -> Value<'_> {
            match drawn {
                Drawn::Real(number) => Value::Number(*number),
                Drawn::Complex(number) => Value::Complex(*number),
                Drawn::Column(column) => Value::Column(column),
            }
        }
        let values = self.captures.iter().map(|(name, drawn)| (name.as_str(), value(drawn)));
        bound(&self.text(), &values.collect::<Vec<_>>())
    }

    /// The pole of the cases, in the variable of the text.
    pub fn pole(&self) -> Drawn {
        let scale = 10_f64.powi(self.decades);
        match self.terms[0].case.pole() {
            Drawn::Real(t) => Drawn::Real(t / scale),
            Drawn::Complex(z) => Drawn::Complex(z.unscale(scale)),
            Drawn::Column(_) => unreachable!("a pole is a number"),
        }
    }

    /// The integral of the text is that of the cases times ten to this power.
    fn decades_of_value(&self) -> i32 {
        let order = if self.options.get("g").is_some() { self.terms[0].case.m } else { 0 };
        self.decades * (order - 1)
    }

    /// The true value with a pole in the variable of the text, or `None` if there is no integral.
    pub fn reference(&self, pole: &Drawn) -> Option<Reference> {
        let pole = pole.exact() * powi(big(10), self.decades);
        let factor = powi(big(10), self.decades_of_value());
        let mut sum = Reference { value: big(0), error: 0.0 };
        for Term { case, literals } in &self.terms {
            let term = (case.reference)(&|name| match *case.get(name).expect("a draw") {
                _ if is_pole(name) => pole,
                Drawn::Real(number) if literals.contains(&name) => literal::exact(number),
                ref captured => captured.exact(),
            })?;
            sum.value = sum.value + factor * term.value;
            sum.error += factor.size() * term.error;
        }
        Some(sum)
    }

    /// The trial of a result at some pole. It does not know what estimate is allowed there.
    pub fn trial_at(&self, pole: &Drawn, result: Timed) -> Trial {
        let inputs = format!("{}; {} t={pole}", self.text(), self.parameters());
        Trial::new(inputs, result, self.reference(pole))
    }

    pub fn trial(self) -> Trial {
        let pole = self.pole();
        let trial = self.trial_at(&pole, integrate(&self.bind(), &pole));
        let factor = 10_f64.powi(self.decades_of_value());
        let allowance = move || {
            let terms = self.terms.iter().map(|term| allowance::scaled(&term.case, factor));
            terms.sum()
        };
        Trial { allowance: Some(Box::new(allowance)), ..trial }
    }
}
