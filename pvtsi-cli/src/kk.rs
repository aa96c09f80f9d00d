//! `pvtsi kk`: the Kramers–Kronig transform of a file.

use std::path::{Path, PathBuf};

use pvtsi_spectra::{Error, Given, Level, Options, Tails, Transform, kramers_kronig};

use crate::output;
use crate::plot::{self, Curve, Panel};
use crate::read::{self, Columns, Label, Reading};
use crate::report::{Failure, note, warn, with_progress};

const EXAMPLES: &str = "\
With y the linear interpolant of the samples, continued by the tails:
  given imag:  result(t) = offset + (2/pi) PV int x y(x)/(x^2 - t^2) dx, over x > 0
  given real:  result(t) = -(2t/pi) PV int (y(x) - offset)/(x^2 - t^2) dx

Examples:
  pvtsi kk loss.csv --offset 1 --plot real.svg
  pvtsi kk nk.txt --x 1 --y 3 --wavelength --anchor 0.6328,1.457 --tails -0.5,-3
  pvtsi kk cell.csv --x Freq --y Zreal --given real --offset 0.016";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Imag,
    Real,
}

/// Get the real part of a measured spectrum from its imaginary part, or the reverse
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Kk {
    /// Columns of text, as they were saved, or - for standard input. At most 128 MiB
    file: PathBuf,
    /// The column of frequencies, by name or counted from 1 [default: the first of two]
    #[arg(long, value_name = "COLUMN", allow_hyphen_values = true)]
    x: Option<String>,
    /// The column of samples [default: the second of two]
    #[arg(long, value_name = "COLUMN", allow_hyphen_values = true)]
    y: Option<String>,
    /// Which part the samples are
    #[arg(long, value_name = "PART", default_value = "imag")]
    given: Part,
    /// Below and above the samples, y goes on as x^P and x^Q [default: 1,-3; if real, 0,-2]
    #[arg(long, value_name = "P,Q", value_parser = pair, allow_hyphen_values = true)]
    tails: Option<[f64; 2]>,
    /// The real part at infinity
    #[arg(long, value_name = "C", default_value_t = 0.0, allow_hyphen_values = true)]
    offset: f64,
    /// Instead of an offset: the real part is VALUE at X, in the unit of --x
    #[arg(long, value_name = "X,VALUE", value_parser = pair, allow_hyphen_values = true, conflicts_with = "offset")]
    anchor: Option<[f64; 2]>,
    /// The column --x is a wavelength in any unit, and x is its reciprocal
    #[arg(long)]
    wavelength: bool,
    /// Draw the samples and the result
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

fn pair(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    let numbers = text.split_once(',').and_then(|(a, b)| Some([number(a)?, number(b)?]));
    numbers.ok_or("expected two numbers with a comma between them, as in 0.5,-3")
}

impl Kk {
    pub fn run(self) -> Result<(), Failure> {
        let options = Options {
            given: if self.given == Part::Real { Given::Real } else { Given::Imaginary },
            tails: self.tails,
            level: self
                .anchor
                .map_or(Level::Offset(self.offset), |[at, value]| Level::Anchor { at, value }),
            is_wavelength: self.wavelength,
        };
        options.check().map_err(Failure::misuse)?;
        let wanted = [self.x.as_deref(), self.y.as_deref()];
        let columns = self.reading.read(&self.file, &wanted)?;
        if columns.indices[0] == columns.indices[1] {
            return Err(Failure::misuse("--x and --y are the same column"));
        }
        let transform = with_progress("transforming", None, |_| {
            let transform = kramers_kronig(&columns.values[0], &columns.values[1], &options)?;
            Ok((transform.tails(), transform))
        });
        let (tails, transform) = transform.map_err(|why| self.refusal(why, &columns))?;
        columns.report(&transform.rows.disorder);
        report(&transform, &tails, &options);

        let [given, result] =
            if self.given == Part::Real { ["real", "imag"] } else { ["imag", "real"] };
        let usual = [if self.wavelength { "wavelength" } else { "frequency" }, given];
        let labels =
            [0, 1].map(|index| columns.labels[index].clone().unwrap_or(Label::new(usual[index])));
        if let Some(path) = &self.plot {
            self.draw(path, &transform, &tails, &labels)?;
        }
        let samples = &transform.rows.columns;
        let is_taken = labels.iter().any(|label| label.name == result);
        let result = if is_taken { format!("kk_{result}") } else { result.into() };
        output::print(&[
            (&labels[0].name, &samples[0]),
            (&labels[1].name, &samples[1]),
            (&result, &transform.values),
        ])
    }

    fn refusal(&self, why: Error, columns: &Columns) -> Failure {
        let failure = match why {
            Error::Samples { index: Some(row), reason } => {
                Failure::refusal(format!("line {}: {reason}", columns.lines[row]))
            }
            _ => Failure::refusal(why),
        };
        failure.about(&read::name(&self.file))
    }

    fn draw(
        &self,
        path: &Path,
        transform: &Transform,
        tails: &Tails,
        [x, y]: &[Label; 2],
    ) -> Result<(), Failure> {
        let (samples, values) = (&transform.rows.columns, &transform.values);
        let measured: Vec<_> =
            values.iter().zip(&tails.parts).map(|(value, tails)| value - tails).collect();
        let result = if self.given == Part::Real { "imaginary part" } else { "real part" };
        let curves = vec![
            Curve { is_aside: true, ..Curve::new("result without the tails", &measured) },
            Curve::new("result", values),
        ];
        let given = Panel { label: y.title(), curves: vec![Curve::new("", &samples[1])] };
        let label = Label { name: result.into(), ..y.clone() }.title();
        plot::save(path, (&x.title(), &samples[0]), &[given, Panel { label, curves }])
    }
}

/// Says how far to trust the result.
fn report(transform: &Transform, tails: &Tails, options: &Options) {
    let [below, above] = options.powers();
    let share = tails.share.map_or_else(
        || "their share is unbounded at an end sample, and so in every row here".into(),
        |share| share.to_string(),
    );
    note(format!("the tails x^{below} and x^{above} are a guess: {share}"));
    if transform.values.iter().any(|value| value.is_infinite()) {
        warn(
            "the real part is infinite at zero frequency, since the imaginary part does not vanish there",
        );
    }
}
