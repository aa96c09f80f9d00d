//! Why the first pass leaves an integral to the full rule.

/// What stopped the first pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// The plan has none: it has `hadamard`, a table, a period or a high order, or a very long prologue.
    NotPlanned,
    /// The interval is empty, or has more edges than there is room for.
    Partition,
    /// An end is singular in a way that no weight of this pass fits.
    End,
    /// No tail could be bounded or resolved.
    Tail,
    /// Enclosures stayed unbounded after several splits.
    Enclosure,
    /// There were too many spans, or they were nested too deeply.
    Spans,
    /// A panel's samples were not finite, or its pole lay badly.
    Samples,
    /// A mark is within a rounding of a narrow feature, but not on it.
    Displaced,
    /// The error was more than the tolerance allows, or than is usual.
    Rounding,
}
