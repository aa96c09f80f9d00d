//! The text of a kernel, taken apart just enough to rewrite it.

use std::fmt;

/// The text with each name replaced that `rename` has an answer for.
pub fn renamed(text: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let mut result = String::new();
    let mut rest = text;
    while let Some(start) = rest.find(char::is_alphabetic) {
        result += &rest[..start];
        rest = &rest[start..];
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (name, after) = rest.split_at(end);
        match rename(name) {
            // The product `2c` must not become one number.
            Some(new) if result.ends_with(|c: char| c.is_ascii_digit()) => {
                result += &format!("*{new}");
            }
            Some(new) => result += &new,
            None => result += name,
        }
        rest = after;
    }
    result + rest
}

pub fn mentions(text: &str, name: &str) -> bool {
    renamed(text, |found| (found == name).then(String::new)) != text
}

/// The parts between those commas that are in no bracket.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim)
}

/// Each option's name and text, with the integrand first.
#[derive(Clone)]
pub struct Options(Vec<(String, String)>);

impl Options {
    /// `text` starts with `g` or `f`. A formula has only one precision, so that option is dropped.
    pub fn parse(text: &str) -> Self {
        let option = |item: &str| {
            let (name, text) = item.split_once('=').unwrap_or((item, ""));
            (name.trim().to_owned(), text.trim().to_owned())
        };
        let mut options = Self(items(text).map(option).collect());
        options.0.retain(|(name, _)| name != "precision");
        if options.get("x").is_none() {
            options.0.push(option("x = 0..1"));
        }
        options
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, text)| text.as_str())
    }

    pub fn limits(&self) -> impl Iterator<Item = &str> {
        self.get("x").into_iter().flat_map(|range| range.split("..")).map(str::trim)
    }

    pub fn integrand(&self) -> &str {
        &self.0[0].1
    }

    pub fn set_integrand(&mut self, text: String) {
        self.0[0].1 = text;
    }

    /// Whether a limit, a point or a tolerance mentions the name.
    pub fn setting_mentions(&self, name: &str) -> bool {
        self.0[1..].iter().any(|(_, text)| mentions(text, name))
    }

    pub fn rename(&mut self, rename: impl Fn(&str) -> Option<String>) {
        for (_, text) in &mut self.0 {
            *text = renamed(text, &rename);
        }
    }

    /// The same integrand of a new variable. The old one is the new one followed by `to_old`, which
    /// is a factor such as `*1000`, and `to_new` undoes that.
    pub fn change_variable(&mut self, to_old: &str, to_new: &str) {
        let moved = |point: &str| match point.trim() {
            fixed @ ("0" | "t" | "-t" | "inf" | "-inf") => fixed.to_owned(),
            point => {
                let point = renamed(point, |name| (name == "t").then(|| format!("(t{to_old})")));
                format!("({point}){to_new}")
            }
        };
        for (name, text) in &mut self.0 {
            if name == "x" {
                *text = text.split("..").map(moved).collect::<Vec<_>>().join("..");
            } else if text.starts_with('[') {
                let points: Vec<_> = items(&text[1..text.len() - 1]).map(moved).collect();
                *text = format!("[{}]", points.join(", "));
            }
        }
        // A part, unlike a replacement of names, leaves `diff` its old variable.
        let names = if mentions(self.integrand(), "t") { &["x", "t"][..] } else { &["x"] };
        let arguments: Vec<_> = names.iter().map(|name| format!("{name}{to_old}")).collect();
        let part = (format!("let shape({})", names.join(", ")), self.integrand().to_owned());
        self.set_integrand(format!("shape({})", arguments.join(", ")));
        self.0.push(part);
    }
}

impl fmt::Display for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let option = |(name, text): &(String, String)| {
            if text.is_empty() { name.clone() } else { format!("{name} = {text}") }
        };
        f.write_str(&self.0.iter().map(option).collect::<Vec<_>>().join(", "))
    }
}
