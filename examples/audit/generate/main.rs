//! The build script: writes the audit's families whose integrands are composed and not typed.
//!
//! Kernels are compiled, so random expressions must be drawn here. Setting `AUDIT_EXPRESSIONS` to a
//! number draws others.

mod derivatives;
mod sums;

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=AUDIT_EXPRESSIONS");
    let seed = env::var("AUDIT_EXPRESSIONS").map_or(Ok(1), |text| text.parse())?;
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    for (file, families) in
        [("derivatives.rs", derivatives::families(seed)), ("sums.rs", sums::families())]
    {
        fs::write(folder.join(file), format!("&[\n{}\n]\n", families.join(",\n")))?;
    }
    Ok(())
}
