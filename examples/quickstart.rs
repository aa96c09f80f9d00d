//! A tour: the paper's Example 3, a captured parameter, and an integral that does not exist.

use pvtsi::pvtsi;

#[rustfmt::skip::macros(pvtsi)]
fn main() -> Result<(), pvtsi::Error> {
    // The finite part of ∫ √(x(1 − x)) U₄(2x − 1) / (x − t)³ dx over [0, 1].
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3);
    let estimate = kernel.integrate(0.3)?;
    println!("I(0.3) = {} ± {:.1e}", estimate.value, estimate.error);

    // Rust variables are captured, and `n` makes `eval` a fixed rule for hot loops.
    let k = 2.5;
    let fast = pvtsi!(g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1, n = 48);
    let (poles, mut values) = ([-0.6, 0.0, 0.3], [0.0; 3]);
    fast.eval_into(&poles, &mut values)?;
    println!("at {poles:?}: {values:?}");

    // A kernel is right, or says why not.
    if let Err(why) = pvtsi!(g = 1/(x - 0.71), m = 1).integrate(0.3) {
        println!("refused: {why}");
    }

    println!("\n{}", pvtsi!(g = exp(k*x), m = 1, psi = rational(5)).explain());
    Ok(())
}
