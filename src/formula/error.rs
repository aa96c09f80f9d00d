//! A mistake in a formula's text, or in the values that it is given.

use std::fmt;
use std::ops::Range;
use std::string::String;
use std::sync::Arc;

/// The most characters that are shown of the guilty part, and on each side of it.
const SHOWN: usize = 60;

/// What is wrong with a formula, and where. It prints as its message over the line, underlined.
#[derive(Clone, PartialEq, Eq)]
pub struct FormulaError {
    message: String,
    range: Range<usize>,
    text: Arc<str>,
}

impl FormulaError {
    pub(super) fn new(text: &Arc<str>, range: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), range, text: text.clone() }
    }

    /// The cause and the remedy.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The guilty bytes of the text. It is empty if no part is to blame.
    #[must_use]
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}

/// The first characters, up to the end of the line, with nothing that a terminal would obey.
fn shown(characters: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    characters.take_while(|&c| c != '\n').take(SHOWN + 1).enumerate().map(|(index, c)| match c {
        _ if index == SHOWN => '…',
        _ if c.is_control() => ' ',
        _ => c,
    })
}

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A message may quote the text.
        for c in self.message.chars() {
            if c.is_control() { write!(f, "{}", c.escape_default()) } else { write!(f, "{c}") }?;
        }
        let Some(guilty) = self.text.get(self.range()).filter(|guilty| !guilty.is_empty()) else {
            return Ok(());
        };
        let before: String = shown(self.text[..self.range.start].chars().rev()).collect();
        let (indent, width) = (before.chars().count(), shown(guilty.chars()).count().max(1));
        let mut line: String = before.chars().rev().chain(shown(guilty.chars())).collect();
        if width <= SHOWN && !guilty.contains('\n') {
            line.extend(shown(self.text[self.range.end..].chars()));
        }
        write!(f, "\n  {}\n  {:indent$}{:^<width$}", line.trim_end(), "", "")
    }
}

impl fmt::Debug for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("FormulaError");
        fields.field("message", &self.message).field("range", &self.range).finish_non_exhaustive()
    }
}

impl std::error::Error for FormulaError {}
