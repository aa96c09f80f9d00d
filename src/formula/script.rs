//! A plan as the data that the runtime interprets. The macro prints the same as constants.

use std::collections::BTreeMap;
use std::vec::Vec;

use bumpalo::Bump;
use pvtsi_plan::{self as plan, Plan};
use pvtsi_runtime::__private::{
    Argument, Body, Cofactor, Form, Jump, Layout, Literal, Local, Lookup, Lookups, Product, Script,
    Spot, Sums, Tape, Term, Watch, Wave,
};
use self_cell::{MutBorrow, self_cell};

self_cell! {
    /// A script, with the arena that its parts borrow from.
    pub(super) struct OwnedScript {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Script,
    }
}

pub(super) fn of(plan: &Plan) -> OwnedScript {
    OwnedScript::new(MutBorrow::new(Bump::new()), |arena| {
        Writer { arena: arena.borrow_mut(), bodies: BTreeMap::new() }.script(plan)
    })
}

struct Writer<'a> {
    arena: &'a Bump,
    /// The forms that run on vector lanes, by their numbers, which leave no gaps.
    bodies: BTreeMap<u16, &'a Form<'a>>,
}

impl<'a> Writer<'a> {
    fn list<T, U>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> U,
    ) -> &'a [U] {
        let items: Vec<_> = items.into_iter().map(|item| write(self, item)).collect();
        self.arena.alloc_slice_fill_iter(items)
    }

    fn script(mut self, plan: &Plan) -> Script<'a> {
        let mut scalars =
            |values: Vec<_>| (!values.is_empty()).then(|| self.form(&plan.scalars(values)));
        Script {
            spec: plan.spec(),
            tolerance: scalars(plan.problem.tolerance.into_iter().flatten().collect()),
            orders: scalars(plan.problem.run_time_orders()),
            singularities: scalars(plan.forms.singularities.concat()),
            written: self.form(&plan.written()),
            limits: plan.limits().map(|limit| self.spot(plan, limit)),
            points: self.list(plan.points(), |writer, point| writer.spot(plan, point)),
            jumps: self.list(&plan.jumps, |writer, jump| match jump {
                plan::Jump::Switch(forms) => Jump::Switch(writer.pair(forms)),
                plan::Jump::Divisor(forms) => Jump::Divisor(writer.pair(forms)),
                plan::Jump::Knots => Jump::Knots,
            }),
            layout: self.layout(plan),
            bodies: self.bodies.into_values().map(Body::new).collect(),
        }
    }

    fn spot<'d>(&mut self, plan: &Plan<'d>, point: plan::Point<'d>) -> Spot<'a> {
        match point {
            plan::Point::Pole => Spot::Pole,
            plan::Point::Constant(parts) => Spot::Constant(parts),
            plan::Point::Computed(value) => {
                Spot::Computed(self.form(&plan.scalars([value].into())))
            }
        }
    }

    fn layout(&mut self, plan: &Plan) -> Layout<'a> {
        let forms = &plan.forms;
        Layout {
            main: self.form(&forms.main),
            is_numerator: forms.is_numerator,
            oscillates: forms.oscillates,
            locals: self.list(plan.locals(), |writer, (local, place)| Local {
                place,
                is_declared: local.is_declared,
                terms: writer.list(&local.terms, Self::term),
                series: writer.list(&local.series, Self::term),
            }),
            waves: self.list(&forms.waves, |writer, wave| Wave {
                value: writer.form(&wave.value),
                envelope: wave.envelope.as_ref().map(|forms| writer.pair(forms)),
            }),
            is_algebraic: forms.is_algebraic,
            is_bounded: forms.is_bounded,
            singularities: (forms.singularities.len() - forms.bells) as u8,
            bells: forms.bells as u8,
            has_features: forms.has_features,
            is_express: forms.is_express,
            lookups: (!forms.lookups.items.is_empty()).then(|| self.lookups(&forms.lookups)),
            known: forms.known,
            watch: forms.watch.as_ref().map(|watch| self.watch(watch)),
        }
    }

    fn term(&mut self, term: &plan::Term) -> Term<'a> {
        Term { form: self.form(&term.form), logs: term.logs as u8, regularity: term.regularity }
    }

    fn lookups(&mut self, lookups: &plan::Lookups) -> &'a Lookups<'a> {
        let items = self.list(&lookups.items, |writer, lookup| Lookup {
            table: lookup.table as u16,
            argument: match &lookup.argument {
                plan::Argument::Linear(form) => Argument::Linear(writer.form(form)),
                plan::Argument::Curved(forms) => Argument::Curved(writer.pair(forms)),
                plan::Argument::Unfollowed(form) => Argument::Unfollowed(writer.form(form)),
            },
            reciprocal: lookup.reciprocal.as_ref().map(|form| writer.form(form)),
            cofactor: lookup.cofactor.as_ref().map(|cofactor| Cofactor {
                whole: writer.form(&cofactor.whole),
                fraction: cofactor.fraction.as_ref().map(|forms| writer.pair(forms)),
            }),
        });
        let rest = lookups.rest.as_ref().map(|rest| self.form(rest));
        self.arena.alloc(Lookups {
            items,
            rest,
            sums: lookups.sums.as_ref().map(|sums| self.sums(sums)),
        })
    }

    fn sums(&mut self, sums: &plan::Sums) -> &'a Sums<'a> {
        let products = self.list(&sums.products, |writer, product| Product {
            lookup: product.lookup,
            part: product.part,
            weight: writer.form(&product.weight),
            factor: product.factor.as_ref().map(|form| writer.form(form)),
            is_mirrored: product.is_mirrored,
        });
        self.arena
            .alloc(Sums { products, watch: sums.watch.as_ref().map(|watch| self.watch(watch)) })
    }

    fn watch(&mut self, watch: &plan::Watch) -> &'a Watch<'a> {
        let [fixed, uniform, carried, mixed, whole] =
            [&watch.fixed, &watch.uniform, &watch.carried, &watch.mixed, &watch.whole]
                .map(|form| form.as_ref().map(|form| self.form(form)));
        self.arena.alloc(Watch { fixed, uniform, carried, mixed, whole, serves_eval: true })
    }

    fn pair(&mut self, forms: &[plan::Form; 2]) -> [&'a Form<'a>; 2] {
        forms.each_ref().map(|form| self.form(form))
    }

    fn form(&mut self, form: &plan::Form) -> &'a Form<'a> {
        let (arena, (parts, power)) = (self.arena, form.slots());
        let tape = |plan::Tape { steps, temps }: &plan::Tape| Tape {
            steps: arena.alloc_slice_copy(steps),
            temps: *temps,
        };
        let literal = |literal: &plan::Literal| Literal(literal.high, literal.low, "");
        let written = &*arena.alloc(Form {
            compiled: form.compiled,
            literals: arena.alloc_slice_fill_iter(form.tapes.literals.iter().map(literal)),
            prologue: tape(&form.tapes.prologue),
            body: tape(&form.tapes.body),
            parts: arena.alloc_slice_copy(parts),
            power,
            is_anchored: form.is_anchored(),
            has_roots: form.has_roots(),
            is_plain: form.is_plain(),
            balanced: form.balanced.as_ref().map(|form| self.form(form)),
        });
        self.bodies.extend(form.compiled.map(|number| (number, written)));
        written
    }
}
