//! The last step of planning the forms: writing each one's tapes, and what follows from their sizes.

use pvtsi_runtime::__private::MAX_KNOWN;

use super::{Argument, Cofactor, Form, Forms, Product, Sums, Tapes};
use crate::options::Precision;

impl Forms<'_> {
    /// Gives the most temporaries of any tape. `functions` is how many Rust functions there are.
    pub(super) fn record(&mut self, precision: Precision, functions: usize) -> usize {
        let (mut size, mut known) = (0, 0);
        // Says how large the largest prologue so far is.
        let mut record = |forms: Vec<&mut Form>| {
            let mut pending = forms;
            while let Some(form) = pending.pop() {
                let roots: Vec<_> = form.parts.iter().copied().chain(form.power).collect();
                form.tapes = Tapes::new(&roots, precision, functions);
                (size, known) = (size.max(form.tapes.size()), known.max(form.tapes.prologue.temps));
                pending.extend(form.balanced.as_deref_mut());
            }
            known
        };

        record(vec![&mut self.main]);
        let terms = self.locals.iter_mut().flat_map(|local| &mut local.terms);
        self.is_express &=
            usize::from(record(terms.map(|term| &mut term.form).collect())) <= MAX_KNOWN;

        let mut others = Vec::from_iter(&mut self.lookups.rest);
        let series = self.locals.iter_mut().flat_map(|local| &mut local.series);
        others.extend(series.map(|term| &mut term.form));
        for wave in &mut self.waves {
            others.push(&mut wave.value);
            others.extend(wave.envelope.iter_mut().flatten());
        }
        for lookup in &mut self.lookups.items {
            others.extend(&mut lookup.reciprocal);
            match &mut lookup.argument {
                Argument::Linear(form) | Argument::Unfollowed(form) => others.push(form),
                Argument::Curved(forms) => others.extend(forms),
            }
            if let Some(Cofactor { whole, fraction }) = &mut lookup.cofactor {
                others.push(whole);
                others.extend(fraction.iter_mut().flatten());
            }
        }
        self.known = record(others);

        // A sweep has room of its own for these.
        let mut watches = Vec::from_iter(&mut self.watch);
        if let Some(Sums { products, watch }) = &mut self.lookups.sums {
            watches.extend(watch);
            for Product { weight, factor, .. } in products {
                record([weight].into_iter().chain(factor).collect());
            }
        }
        for watch in watches {
            let forms = [
                &mut watch.fixed,
                &mut watch.uniform,
                &mut watch.carried,
                &mut watch.mixed,
                &mut watch.whole,
            ];
            record(forms.into_iter().flatten().collect());
        }
        size
    }
}
