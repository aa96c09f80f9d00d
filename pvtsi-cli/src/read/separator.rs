//! Cutting a line into cells, and finding what separates them.

use clap::ValueEnum;

use super::number::Cell;
use super::text::Line;

/// How many lines, evenly spread, choose the separator.
const SAMPLE: usize = 2000;
/// The most cells that are read of one line.
pub const MAX_CELLS: usize = 16_384;

/// What stands between cells. Among those that explain a file equally well, the first is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    Colon,
    Space,
}

impl Separator {
    fn matches(self, sign: char) -> bool {
        match self {
            Self::Tab => sign == '\t',
            Self::Semicolon => sign == ';',
            Self::Bar => sign == '|',
            Self::Comma => sign == ',',
            Self::Colon => sign == ':',
            Self::Space => matches!(sign, ' ' | '\t' | '\u{3000}'),
        }
    }

    /// The cells of a line, without their padding and their quotes.
    pub fn cells(self, line: &str) -> Vec<&str> {
        let is_padding = |sign: char| sign.is_whitespace() && !self.matches(sign);
        let (mut cells, mut rest) = (Vec::new(), Some(line));
        while let Some(text) = rest.filter(|_| cells.len() < MAX_CELLS) {
            let text = match self {
                Self::Space if text.trim().is_empty() => break,
                Self::Space => text.trim_start(),
                _ => text.trim_start_matches(is_padding),
            };
            let quoted = quoted_length(text);
            let (cell, after) = match text[quoted..].split_once(|sign| self.matches(sign)) {
                Some((tail, after)) => (&text[..quoted + tail.len()], Some(after)),
                None => (text, None),
            };
            let glued = (self == Self::Space).then(|| glued_length(cell)).flatten();
            let (cell, after) =
                glued.map_or((cell, after), |end| (&text[..end], Some(&text[end..])));
            let cell = cell.trim_end();
            let bare = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
            cells.push(bare.map_or(cell, str::trim));
            rest = after;
        }
        cells
    }

    /// How many digits this reads as numbers, in lines that have `least` of those.
    fn score(self, lines: &[&str], least: usize, allows_words: bool) -> usize {
        let of_line = |line: &&str| {
            let (mut numbers, mut digits) = (0, 0);
            for text in self.cells(line) {
                match Cell::new(text) {
                    Cell::Number(_) => {
                        numbers += 1;
                        digits += text.bytes().filter(u8::is_ascii_digit).count();
                    }
                    Cell::Word if !allows_words => return 0,
                    _ => {}
                }
            }
            if numbers >= least { digits } else { 0 }
        };
        lines.iter().map(of_line).sum()
    }

    /// The separator that reads the most as numbers, if any gives a line `least` of them.
    pub fn of(lines: &[Line], least: usize) -> Option<Self> {
        let sample = lines.iter().step_by(lines.len().div_ceil(SAMPLE).max(1));
        let sample: Vec<_> = sample.filter_map(|line| content(line.text)).collect();
        // Spaces and colons also find numbers in titles and times, which must not outvote a table.
        let score = |separator: Self| match separator {
            Self::Colon => separator.score(&sample, least, false) / 2,
            Self::Space => {
                let [strict, loose] =
                    [false, true].map(|words| separator.score(&sample, least, words));
                strict.max(loose / 2)
            }
            _ => separator.score(&sample, least, true),
        };
        let scores = Self::value_variants().iter().rev().map(|&each| (each, score(each)));
        let (best, _) = scores.filter(|&(_, score)| score > 0).max_by_key(|&(_, score)| score)?;
        Some(if best == Self::Tab && are_tabs_padding(&sample) { Self::Space } else { best })
    }
}

/// How long the quoted part is that a cell starts with. Inside it, a quote is doubled.
fn quoted_length(text: &str) -> usize {
    let mut length = 0;
    while let Some(inside) = text[length..].strip_prefix('"').and_then(|rest| rest.find('"')) {
        length += inside + 2;
    }
    length
}

/// How long the first of some numbers is, if a minus sign has taken the space between fixed columns.
fn glued_length(text: &str) -> Option<usize> {
    let point = text.find('.')?;
    let is_start = |&at: &usize| text.as_bytes()[at - 1].is_ascii_digit();
    let end = text[point..].match_indices('-').map(|(at, _)| point + at).find(is_start)?;
    let is_fraction =
        text[end + 1..].trim_start_matches(|sign: char| sign.is_ascii_digit()).starts_with('.');
    (is_fraction && Cell::new(&text[..end]).is_number()).then_some(end)
}

/// Whether rows of equally many numbers have them after different numbers of tabs.
fn are_tabs_padding(lines: &[&str]) -> bool {
    let shape = |line: &&str| {
        let cells: Vec<_> = Separator::Tab.cells(line).into_iter().map(Cell::new).collect();
        let last = cells.iter().rposition(|cell| cell.is_number())?;
        let filled = cells.iter().filter(|&&cell| cell != Cell::Empty).count();
        (!cells.contains(&Cell::Word)).then_some((filled, last))
    };
    let shapes: Vec<_> = lines.iter().filter_map(shape).collect();
    shapes.iter().all(|shape| shape.0 == shapes[0].0)
        && shapes.iter().any(|shape| shape.1 != shapes[0].1)
}

/// Whether some text starts a comment with `#`, rather than a spreadsheet's `#N/A`.
fn is_remark(text: &str) -> bool {
    let word = text.split([' ', '\t', ',', ';', '|']).next().unwrap_or(text);
    text.starts_with('#') && Cell::new(word) != Cell::Absent
}

/// A line without the comment at its end, unless it is all comment or a rule of dashes.
pub fn content(line: &str) -> Option<&str> {
    let text = line.trim_start();
    let is_comment =
        is_remark(text) || ["%", "!", "//", "; "].iter().any(|mark| text.starts_with(mark));
    if (is_comment && !is_indented_row(text))
        || text.chars().all(|sign| "-=_+|:*` \t".contains(sign))
    {
        return None;
    }
    let mut remarks = line.match_indices('#').map(|(at, _)| line.split_at(at));
    let remark =
        remarks.find(|(before, remark)| before.ends_with([' ', '\t']) && is_remark(remark));
    Some(remark.map_or(line, |(before, _)| before))
}

/// Whether what starts like a comment with a semicolon is a row with an empty first cell.
fn is_indented_row(text: &str) -> bool {
    text.starts_with(';')
        && Separator::Semicolon.cells(text).into_iter().map(Cell::new).any(Cell::is_number)
}
