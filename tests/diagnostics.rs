//! One mistake gives one compile error, on the guilty tokens, with the remedy.
//!
//! Each program in `tests/ui` has a snapshot of what it is told. rustc's own messages appear there
//! only by their codes, so that any compiler gives the same. `SNAPSHOTS=overwrite` rewrites them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn name(program: &Path) -> &str {
    program.file_stem().unwrap().to_str().unwrap()
}

/// Checks the programs in a package of their own, and returns cargo's messages.
fn check(programs: &[PathBuf]) -> Vec<Value> {
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ui");
    let mut manifest = format!(
        "[workspace]\n[package]\nname = 'ui'\nedition = '2024'\n\
         [dependencies]\npvtsi = {{ path = {ROOT:?}, default-features = false }}\n"
    );
    for program in programs {
        manifest += &format!("[[bin]]\nname = {:?}\npath = {program:?}\n", name(program));
    }
    fs::create_dir_all(&package).unwrap();
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    let output = Command::new(env!("CARGO"))
        .args([
            "check",
            "--offline",
            "--keep-going",
            "--message-format=json",
            "--target-dir=target",
        ])
        .env("RUSTFLAGS", "")
        .current_dir(package)
        .output()
        .unwrap();
    eprintln!("{}", String::from_utf8_lossy(&output.stderr));
    serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect()
}

/// A diagnostic's line and column, and its entry in the snapshot.
fn entry(diagnostic: &Value, program: &Path) -> Option<([u64; 2], String)> {
    let mut span =
        diagnostic["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
    let (level, text) = (diagnostic["level"].as_str()?, diagnostic["message"].as_str()?);
    let message = match diagnostic["code"]["code"].as_str() {
        None => text,
        Some("deprecated") => text.split_once("ambiguous_spelling`: ")?.1,
        Some(_) if text.starts_with("an integrand cannot use") => "an integrand cannot use this",
        Some(code) => code,
    };
    while Path::new(span["file_name"].as_str()?) != program {
        // What rustc says about the expansion as a whole follows from an error on the tokens.
        diagnostic["code"].as_null()?;
        span = &span["expansion"]["span"];
    }
    let [line, start, end] =
        ["line_start", "column_start", "column_end"].map(|key| span[key].as_u64());
    let (line, start, end) = (line?, start?, end?);
    let source = span["text"][0]["text"].as_str()?.chars();
    let guilty: String = source.take(end as usize - 1).skip(start as usize - 1).collect();
    // How rustc underlines its own errors is its own affair.
    Some(if message.starts_with("E0") {
        ([line, 0], format!("line {line}\n    {level}: {message}\n"))
    } else {
        ([line, start], format!("line {line}: {guilty}\n    {level}: {message}\n"))
    })
}

#[test]
fn mistakes_are_reported() {
    let files = fs::read_dir(Path::new(ROOT).join("tests/ui")).unwrap();
    let mut programs: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    programs.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    let messages = check(&programs);
    for program in &programs {
        let own = messages.iter().filter(|message| message["target"]["name"] == name(program));
        let entries: BTreeSet<_> = own.filter_map(|own| entry(&own["message"], program)).collect();
        let told: String = entries.into_iter().map(|(_, entry)| entry).collect();
        let snapshot = program.with_extension("txt");
        if env::var("SNAPSHOTS").is_ok_and(|wish| wish == "overwrite") {
            fs::write(&snapshot, &told).unwrap();
        }
        let due = fs::read_to_string(&snapshot).unwrap();
        assert!(told.lines().eq(due.lines()), "{snapshot:?} differs from:\n{told}");
    }
}
