//! Comparisons, and `&` and `|` between them.

use nom::character::complete::char;
use nom::combinator::opt;

use super::{Parsed, Reader};
use crate::syntax::{Kind, Syntax, lexeme};

impl Reader<'_> {
    /// A test, or a plain sum.
    pub(super) fn test(&mut self) -> Parsed {
        let start = self.start();
        let first = self.comparison()?;
        // After anything but a test, `|` more likely opens an absolute value.
        if first.may_be_test() { self.joined(start, first) } else { Ok(first) }
    }

    fn joined(&mut self, start: usize, first: Syntax) -> Parsed {
        let (mut any, mut all, mut all_start) = (Vec::new(), vec![first], start);
        loop {
            if self.take((char('&'), opt(char('&')))).is_none() {
                any.push(self.list(all_start, std::mem::take(&mut all), Kind::All));
                if self.take((char('|'), opt(char('|')))).is_none() {
                    return Ok(self.list(start, any, Kind::Any));
                }
                all_start = self.start();
            }
            match self.comparison()? {
                next if next.may_be_test() => all.push(next),
                next => return Err(next.mistake("`&` and `|` join comparisons, and this is none")),
            }
        }
    }

    fn list(&self, start: usize, mut tests: Vec<Syntax>, kind: fn(Vec<Syntax>) -> Kind) -> Syntax {
        if tests.len() == 1 { tests.remove(0) } else { self.node(start, kind(tests)) }
    }

    fn comparison(&mut self) -> Parsed {
        let start = self.start();
        let (mut sides, mut relations) = (vec![self.sum()?], Vec::new());
        while let Some(relation) = self.take(lexeme::relation) {
            relations.push(relation);
            sides.push(self.sum()?);
        }
        Ok(if relations.is_empty() {
            sides.remove(0)
        } else {
            self.node(start, Kind::Comparison(sides, relations))
        })
    }
}
