//! The refusals that both solvers have.

/// Defines each refusal as a constant, from its kind and its reason.
#[macro_export]
macro_rules! refusals {
    ($($name:ident = $kind:ident($reason:literal);)*) => {$(
        #[doc = $reason]
        pub const $name: pvtsi_runtime::Error = pvtsi_runtime::Error::$kind($reason);
    )*};
}

refusals! {
    NAN = invalid_input("a captured value is NaN");
    DISORDER = invalid_input(
        "each interval must run from a lower limit to a higher one, and no two may touch; a point inside \
         one belongs in `breaks`"
    );
    NOT_FINITE = invalid_input(
        "the kernel, the data or the solution is infinite or too large; rescale the equation, or list a \
         singular point in `breaks`"
    );
    OUTSIDE = invalid_input("u is asked for at a point outside the intervals");
    INFINITE_THERE = invalid_input(
        "u need not be finite at that point; `end` gives the coefficient of its singularity at an end"
    );
    NO_END_THERE = invalid_input("that point is not an end of an interval");
    NO_SUCH_CONSTANT = invalid_input("`unknowns` lists no constant of that name");
    HOMOGENEOUS = not_unique(
        "the equation has a solution without its right-hand side, to within rounding, and any multiple of \
         that can be added; add a side condition such as `int(u(x)) = 0`, or move off this eigenvalue"
    );
}
