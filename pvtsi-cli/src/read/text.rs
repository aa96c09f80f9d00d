//! From a path to lines of text, whatever the encoding and the line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::report::Failure;

/// The largest file, in MiB.
const MAX_MEBIBYTES: u64 = 128;
/// The most lines of one, since each takes more memory than its text may.
const MAX_LINES: usize = 5_000_000;
/// How many bytes tell what kind of file it is.
const OPENING: usize = 4096;
/// The most lines that one quoted cell may span.
const QUOTED_LINES: usize = 4;

/// The first bytes of what people mistake for text.
const SIGNATURES: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive or a workbook"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"%PDF-", "a PDF"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
];

/// A line, with its number from 1.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

/// The bytes of a file, or of standard input for `-`.
pub fn load(path: &Path) -> Result<Vec<u8>, Failure> {
    let unreadable = |why: io::Error| Failure::misuse(format!("cannot be read: {why}"));
    let (limit, mut bytes) = (MAX_MEBIBYTES << 20, Vec::new());
    let (size, source): (_, Box<dyn Read>) = if path == Path::new("-") {
        (0, Box::new(io::stdin()))
    } else {
        let file = File::open(path).map_err(unreadable)?;
        (file.metadata().map_err(unreadable)?.len(), Box::new(file))
    };
    if size > limit
        || source.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit
    {
        return Err(Failure::refusal(format!(
            "it is larger than the limit of {MAX_MEBIBYTES} MiB"
        )));
    }
    Ok(bytes)
}

/// The text. What is neither UTF-8 nor UTF-16 is taken for Latin-1, which can only misspell a name.
pub fn decode(bytes: Vec<u8>) -> Result<String, Failure> {
    let refusal =
        |kind: &str| Failure::refusal(format!("it is {kind}; save it as CSV, or as text"));
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(refusal(kind));
    }
    let opening = &bytes[..bytes.len().min(OPENING)];
    let is_zero_at = |first: usize| {
        4 * opening.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > opening.len()
    };
    let marked = match [0, 1].map(is_zero_at) {
        [false, true] => Some(UTF_16LE),
        [true, false] => Some(UTF_16BE),
        _ => None,
    };
    let text = match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(marked) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|why| WINDOWS_1252.decode(why.as_bytes()).0.into_owned()),
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(refusal("binary, and not columns of text"));
    }
    Ok(text)
}

/// The first line and what follows its end.
fn first_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
    (line, rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or(""))
}

/// The first line, with the next few if a quoted name goes on in them. Also how many those are.
fn first_record(text: &str) -> (&str, &str, usize) {
    let is_open = |record: &str| record.matches('"').count() % 2 == 1;
    let (line, rest) = first_line(text);
    let starts_cell =
        |(before, _): (&str, _)| before.is_empty() || before.ends_with([',', ';', '\t']);
    if is_open(line) && line.rsplit_once('"').is_some_and(starts_cell) {
        let mut after = rest;
        for count in 2..=QUOTED_LINES {
            let (start, (next, rest)) = (text.len() - after.len(), first_line(after));
            if is_open(next) {
                return (&text[..start + next.len()], rest, count);
            }
            after = rest;
        }
    }
    (line, rest, 1)
}

/// The lines that hold anything.
pub fn lines(mut text: &str) -> Result<Vec<Line<'_>>, Failure> {
    let (mut lines, mut number) = (Vec::new(), 1);
    while !text.is_empty() {
        let (record, rest, count) = first_record(text);
        // Joined files leave marks in the middle, and old ones end with Ctrl-Z.
        let record = record.trim_matches(['\u{feff}', '\u{c}', '\u{1a}', '\0']);
        if !record.trim().is_empty() {
            lines.push(Line { number, text: record });
        }
        if lines.len() > MAX_LINES {
            return Err(Failure::refusal(format!(
                "it has more than the limit of {MAX_LINES} lines"
            )));
        }
        (text, number) = (rest, number + count);
    }
    Ok(lines)
}

/// Refuses a format whose lines look like columns, but are not.
pub fn check_format(lines: &[Line]) -> Result<(), Failure> {
    let is_jcamp = |line: &&Line| {
        let label = line.text.trim_start().strip_prefix("##").and_then(|rest| rest.split_once('='));
        label.is_some_and(|(label, _)| {
            let label = label.replace([' ', '-', '_'], "").to_uppercase();
            matches!(label.as_str(), "JCAMPDX" | "XYDATA" | "XYPOINTS" | "DATATABLE")
        })
    };
    match lines.iter().find(is_jcamp) {
        Some(line) => Err(Failure::refusal(format!(
            "line {}: this is JCAMP-DX, whose lines are packed and scaled, and are not columns; \
             export it as CSV",
            line.number
        ))),
        None if lines.is_empty() => Err(Failure::refusal("it is empty")),
        None => Ok(()),
    }
}
