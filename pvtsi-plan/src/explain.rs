//! The text that `explain` returns.

use pvtsi_expr::{Callee, Expr, Input, Listing, Op, Psi};

use crate::options::Precision;
use crate::plan::{FixedRules, Limit, Local, Plan, Rule, Term};

/// Describes a plan, and its fixed rules if it has any.
pub fn explain(plan: &Plan, fixed: Option<&FixedRules>) -> String {
    let (options, problem) = (plan.options, &plan.problem);
    let [start, end] = options.limits.as_ref().map_or(["0".into(), "1".into()], |limits| {
        limits.each_ref().map(|limit| limit.syntax.to_string())
    });
    let precision = match options.precision {
        Precision::Bits(bits) => format!("{bits} bits"),
        primitive => format!("f{}", if primitive == Precision::Single { 32 } else { 64 }),
    };
    let (name, variable) = (if options.is_whole { "f" } else { "g" }, &options.variable);
    let mut lines = vec![format!(
        "{name} = {}, m = {}, {variable} = {start}..{end}",
        options.integrand.syntax, options.m
    )];
    lines.extend(options.parts.definitions());
    lines.push(format!("precision: {precision}"));
    lines.extend(fixed.map(|fixed| format!("psi: {}", psi(plan, fixed))));
    lines.push(format!("eval: {}", eval(plan, fixed.map_or(Rule::Adaptive, |fixed| fixed.rule))));
    lines.push(format!("integrate: {}", integrate(fixed)));
    for (title, points) in [("breaks", &problem.breaks), ("poles", &problem.poles)] {
        if !points.is_empty() {
            let names = (1..).map(|index| format!("{} {index}", &title[..title.len() - 1]));
            lines.extend(section(plan, title, points, names));
        }
    }
    lines.extend(local_forms(plan));
    let operations = |roots: &[Expr]| Listing::new(roots, false).operations;
    let mut counts = format!("operations: {} in {name}", operations(&problem.parts));
    match fixed.map(|fixed| (&fixed.taylor, &fixed.transformed)) {
        None => {}
        Some((None, _)) => {
            lines.push("derivatives: none in closed form, so only the highest s applies".into())
        }
        Some((Some(taylor), transformed)) => {
            let names = |name: fn(usize, &str) -> String| {
                ["", "i"]
                    .into_iter()
                    .flat_map(move |part| (0..=options.m).map(move |k| name(k, part)))
            };
            let title = "Taylor coefficients of the numerator at t, where a and b are the limits";
            lines.extend(section(
                plan,
                title,
                &taylor.concat(),
                names(|k, part| format!("g{k}{part}")),
            ));
            let factorials = |series| {
                std::iter::zip(series, 0..)
                    .map(|(&term, k): (&Expr<'_>, i64)| term * (1..=k).product::<i64>())
            };
            let derivatives: Vec<_> = transformed.iter().flat_map(factorials).collect();
            let title =
                "closed forms of G^(i)(tau), where L = b - a and tau <= 1/2; mirrored beyond";
            lines.extend(section(
                plan,
                title,
                &derivatives,
                names(|k, part| format!("G{part}^({k})(tau)")),
            ));
            counts += &format!(
                ", {} in its derivatives, {} more in G",
                operations(&taylor.concat()),
                operations(&transformed.concat())
            );
        }
    }
    lines.push(counts);
    lines.join("\n")
}

/// The local forms, each as a sum of terms and the listing of their powers and factors.
fn local_forms(plan: &Plan) -> Vec<String> {
    let variable = &plan.options.variable;
    let describe = |local: &Local| {
        let (name, origin) = match local.place {
            Limit::Finite(point) => {
                let point = section(plan, "", &[point], [String::new()].into_iter())
                    .pop()
                    .unwrap_or_default();
                let point = point.trim_start_matches([' ', '=']).to_string();
                (point.clone(), format!("u = {variable} - ({point}) and d = |u|"))
            }
            Limit::Infinite(sign) => {
                (format!("{}", sign * f64::INFINITY), format!("u = {variable} and d = 1/|u|"))
            }
        };
        let (mut sum, mut roots, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for (j, Term { form, logs, .. }) in local.terms.iter().enumerate() {
            let logs = match logs {
                0 => String::new(),
                1 => "*ln(d)".into(),
                _ => format!("*ln(d)^{logs}"),
            };
            sum.push(format!("d^p{j}{logs}*s{j}"));
            roots.extend(form.power.iter().chain(&form.parts));
            names.extend(
                [format!("p{j}"), format!("s{j}"), format!("s{j}i")]
                    .into_iter()
                    .take(1 + form.parts.len()),
            );
        }
        let kind = if local.is_declared { "hadamard, local form" } else { "local form" };
        section(
            plan,
            &format!("{kind} at {name}: {}, where {origin}", sum.join(" + ")),
            &roots,
            names.into_iter(),
        )
    };
    let mut lines: Vec<_> = plan.forms.locals.iter().flat_map(describe).collect();
    let frequencies = plan.forms.waves.iter().filter(|wave| wave.envelope.is_some()).count();
    lines.extend((frequencies > 0).then(|| {
        format!("tail: {frequencies} oscillating component(s), each faded out on its own")
    }));
    lines
}

fn psi(plan: &Plan, fixed: &FixedRules) -> String {
    match (fixed.psi, plan.options.psi.as_ref().map(|psi| &psi.value)) {
        (Psi::TanhSinh(window), _) => format!(
            "tanh_sinh on |u| <= {}",
            Listing::new(&[], false).text(window, &|_| String::new())
        ),
        (_, Some((name, Some(parameter)))) => format!("{}({})", name.text(), parameter.syntax),
        _ => "periodic".into(),
    }
}

fn eval(plan: &Plan, rule: Rule) -> String {
    match rule {
        Rule::Adaptive => "the value of integrate".into(),
        Rule::Grid { n } => format!("the fixed grid, n = {n}"),
        Rule::Paper { s, n } => format!("the paper's rule T^({s})_{{{},{n}}}", plan.options.m),
    }
}

fn integrate(fixed: Option<&FixedRules>) -> String {
    let grids = fixed.iter().flat_map(|fixed| &fixed.tables).flat_map(|tables| &tables.checked);
    let sizes: Vec<_> = grids.map(|grid| (2 * grid.nodes[0][0].len()).to_string()).collect();
    if sizes.is_empty() {
        "adaptive panels".into()
    } else {
        format!("checked grids of {} nodes, then adaptive panels", sizes.join(" and "))
    }
}

/// A titled listing that ends by naming each root.
fn section<'d>(
    plan: &Plan,
    title: &str,
    roots: &[Expr<'d>],
    names: impl Iterator<Item = String>,
) -> Vec<String> {
    let captures = &plan.problem.captures;
    let label = |op: &Op| match *op {
        Op::Input(Input::Capture(index)) => captures.values[index].label(),
        Op::Call(Callee::Rust(index)) => captures.functions[index].label(),
        Op::Call(Callee::Table(index)) => captures.table_label(index),
        Op::Input(Input::FromStart) => "(t - a)".into(),
        Op::Input(Input::FromEnd) => "(t - b)".into(),
        Op::Input(Input::Offset) => "u".into(),
        Op::Input(Input::Side) => "sign(u)".into(),
        Op::Input(Input::Tau) => "tau".into(),
        Op::Input(Input::Length) => "L".into(),
        _ => "t".into(),
    };
    let listing = Listing::new(roots, false);
    let statement = |&node: &Expr<'d>| {
        format!("  {} = {}", listing.text(node, &label), listing.definition(node, &label))
    };
    let results = roots
        .iter()
        .zip(names)
        .map(|(&root, name)| format!("  {name} = {}", listing.text(root, &label)));
    [format!("{title}:")]
        .into_iter()
        .chain(listing.statements.iter().map(statement))
        .chain(results)
        .collect()
}
