//! The totals of one table of the audit, and whether they pass.

use crate::family::Kind;
use crate::score::Score;

/// The percentage of integrals that may be refused.
const MOST_REFUSED: f64 = 0.5;
/// The median of estimate over error must be below this, or a huge estimate would always pass.
const LOOSEST: f64 = 100.0;

#[derive(Default)]
pub struct Tally {
    integrals: Score,
    non_integrals: Score,
    /// How many of the integrals have answers that owe nothing to pvtsi.
    independent: usize,
}

impl Tally {
    pub fn add(&mut self, kind: Kind, score: &Score) {
        if kind == Kind::Refusal { &mut self.non_integrals } else { &mut self.integrals }
            .add(score);
        if matches!(kind, Kind::Exact | Kind::Sweep) {
            self.independent += score.cases;
        }
    }

    /// Prints the table's last row and a summary, and says whether all is well.
    pub fn conclude(mut self) -> bool {
        self.integrals.print("**all integrals**");
        let percent = |count: usize| 100.0 * count as f64 / self.integrals.cases.max(1) as f64;
        let independent = percent(self.independent);
        let refused = percent(self.integrals.refused);
        println!("\n{independent:.1}% have independent answers, and {refused:.2}% were refused.");
        let Score { wrong: accepted, cases, .. } = self.non_integrals;
        println!("{accepted} of {cases} integrals that do not exist were accepted.");
        let is_tight = self.integrals.overestimate().is_none_or(|(median, _)| median < LOOSEST);
        let (time, case) = self.integrals.slowest_refusal.max(self.non_integrals.slowest_refusal);
        if !case.is_empty() {
            println!("The slowest refusal took {time:.1?}: {case}.");
        }
        self.integrals.wrong + accepted == 0 && refused < MOST_REFUSED && is_tight
    }
}
