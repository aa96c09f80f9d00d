//! Measured rows, made fit for a table.

/// What instruments and databases write where they have no value, in magnitude.
const PLACEHOLDERS: [f64; 17] = [
    999.0,
    999.25,
    999.9,
    999.99,
    999.999,
    9999.0,
    9999.9,
    9999.99,
    32768.0,
    99_999.0,
    999_999.0,
    9_999_999.0,
    1e30,
    9.9e37,
    9.91e37,
    1e38,
    1e99,
];
/// Such a number is taken at its word if an ordinary neighbour is within this share of it.
const PLAUSIBLE: f64 = 0.25;

/// The first value such as −9999 that stands out from its neighbours, and how many there are.
pub fn placeholder(values: &[f64]) -> Option<(usize, usize)> {
    let is_listed = |value: f64| PLACEHOLDERS.contains(&value.abs());
    let stands_out = |&index: &usize| {
        let value = values[index];
        let is_close =
            |&other: &f64| !is_listed(other) && (other - value).abs() < PLAUSIBLE * value.abs();
        is_listed(value) && !values[index.saturating_sub(2)..].iter().take(5).any(is_close)
    };
    let mut suspects = (0..values.len()).filter(stands_out);
    Some((suspects.next()?, 1 + suspects.count()))
}

/// What had to be done to some rows. Each list holds their indices, rising.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Disorder {
    /// Left out, for a NaN.
    pub incomplete: Vec<usize>,
    /// Out of step with the row before.
    pub misplaced: Vec<usize>,
    /// Averaged with an earlier row.
    pub repeated: Vec<usize>,
    /// Whether the rows mostly fell.
    pub is_falling: bool,
}

/// Columns whose first rises strictly.
#[derive(Clone, Debug)]
pub struct Rows {
    /// The columns, with one row for each distinct value of the first.
    pub columns: Vec<Vec<f64>>,
    /// Where each of the original rows went.
    pub places: Vec<Option<usize>>,
    /// What that took.
    pub disorder: Disorder,
}

impl Rows {
    /// Leaves out the rows with a NaN, sorts the rest by `key`, and averages repeats.
    ///
    /// # Panics
    ///
    /// If a column is shorter than `key`.
    pub fn new(key: &[f64], others: &[&[f64]]) -> Self {
        let is_complete =
            |&row: &usize| !key[row].is_nan() && others.iter().all(|column| !column[row].is_nan());
        let (mut order, incomplete): (Vec<_>, _) = (0..key.len()).partition(is_complete);
        let steps = |sign: f64| -> Vec<_> {
            let pairs = order.windows(2).filter(|pair| (key[pair[1]] - key[pair[0]]) * sign > 0.0);
            pairs.map(|pair| pair[1]).collect()
        };
        let (rises, falls) = (steps(1.0), steps(-1.0));
        let is_falling = falls.len() > rises.len();
        let misplaced = if is_falling { rises } else { falls };
        // Adding zero makes the two zeros one.
        order.sort_by(|&a, &b| (key[a] + 0.0).total_cmp(&(key[b] + 0.0)));
        let (mut columns, mut places) = (vec![Vec::new(); 1 + others.len()], vec![None; key.len()]);
        let mut repeated = Vec::new();
        for (place, group) in order.chunk_by(|&a, &b| key[a] == key[b]).enumerate() {
            columns[0].push(key[group[0]] + 0.0);
            for (column, values) in columns[1..].iter_mut().zip(others) {
                // Measured from the first, the mean of equal values is exact.
                let first = values[group[0]];
                let excess: f64 = group[1..].iter().map(|&row| values[row] - first).sum();
                column.push(first + excess / group.len() as f64);
            }
            group.iter().for_each(|&row| places[row] = Some(place));
            repeated.extend(&group[1..]);
        }
        repeated.sort_unstable();
        Self { columns, places, disorder: Disorder { incomplete, misplaced, repeated, is_falling } }
    }
}
