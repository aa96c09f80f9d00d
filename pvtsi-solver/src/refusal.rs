//! Why an equation is not solved, or a solution gives no value.

pub use pvtsi_fixed::refusal::*;

pvtsi_fixed::refusals! {
    TOLERANCE = invalid_input("`rtol` and `atol` must not be negative or NaN");
    NOT_AN_END = invalid_input("`bounded` lists a point that is not an end of an interval");
    EXPONENT = invalid_input("`exponents` must be above -1, or u would not be integrable, and at most 12");
    JUMPS_THERE = invalid_input("u jumps at that point; ask for a point beside it");
    INFINITE_RANGE = unsupported(
        "an equation on an infinite range is not supported; map the range to a finite one"
    );
    TOO_MANY_PIECES = unsupported(
        "the intervals and breaks make more than 24 pieces, or one that is too short to resolve"
    );
    TOO_HIGH = unsupported(
        "the operator has an order beyond 12, or more than 24 conditions beyond its freedom"
    );
    TOO_DETAILED = unsupported("the equation's functions of t have too much detail to resolve");
    ROUGH_KERNEL = unsupported(
        "the kernel could not be integrated: it is singular away from x = t, or oscillates too fast"
    );
    UNKNOWN_SINGULARITY = unsupported(
        "at x = t the kernel is not visibly a sum of powers and logarithms of |x - t| times smooth \
         functions; write what vanishes there as a multiple of x - t, or of a difference such as \
         cos(x) - cos(t)"
    );
    ILL_POSED = unsupported(
        "this is an equation of the first kind whose kernel shows no singularity at x = t, so it is \
         ill-posed; add a small multiple of u(t) to regularise it, or write the singularity in terms of x - t"
    );
    DEGENERATE = unsupported(
        "the leading part of the equation vanishes somewhere inside the interval, as a(t) does in an \
         equation of the third kind, or a(t)^2 + b(t)^2 beside Cauchy's kernel"
    );
    UNKNOWN_END = unsupported(
        "how u behaves at an end cannot be derived, since the kernel or a coefficient has a singularity \
         of its own there, or the kernel is like 1/|x - t|; give `exponents = [left, right]`"
    );
    TOO_SINGULAR = unsupported(
        "the data are so rough at an end or a break that u would not be integrable, or not have a finite \
         energy"
    );
    DIVERGENT = unsupported("the kernel times u is not integrable at an end or a break");
    UNRESOLVED = unsupported(
        "the solution did not converge within the limit on its size; list any kinks in `breaks`, check \
         `exponents` and the side conditions, or loosen `rtol`"
    );
    VAGUE = unsupported("fewer than two digits of this value are known");
    NO_POWER_THERE = unsupported("u is not a plain power of the distance at that end: a logarithm multiplies it");
    ONE_CONDITION_MISSING = not_unique(
        "one condition is missing; add a side condition such as `int(u(x)) = 0`, or list in `bounded` an \
         end where u stays finite"
    );
    CONDITIONS_MISSING = not_unique(
        "several conditions are missing; add side conditions such as `int((x < 0)*u(x)) = 0`, or list in \
         `bounded` the ends where u stays finite"
    );
    OVERDETERMINED = no_solution(
        "the equation has more conditions than freedom, and this right-hand side does not meet them; drop \
         an end from `bounded` or a side condition, or add a constant to `unknowns`"
    );
    UNBOUNDED = no_solution("the data make u infinite at an end that `bounded` lists");
    RESONANT = no_solution(
        "the equation is at an eigenvalue, to within rounding, and its right-hand side excites the \
         eigenfunction; move off the eigenvalue, or add a side condition and a constant in `unknowns`"
    );
    SURPLUS = no_solution(
        "with `n` the conditions must match the equation's freedom, and here there are more; drop an end \
         from `bounded` or a side condition, or add a constant to `unknowns`"
    );
    TOO_FEW_TERMS = invalid_input("`n` is too small for this equation and its conditions");
}
