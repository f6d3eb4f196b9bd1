//! Reads Golly's `.rule` files: splits them into sections, and parses their colours.

use std::sync::{Arc, OnceLock};

use biotope_core::canvas::Colour;
use biotope_core::{Result, quoted, refuse};

use super::section::{Definition, Section};
use super::{Automaton, table_text, tree};

const MAX_MEBIBYTES: usize = 16;

/// Whether the first line that is neither blank nor a comment starts with `@RULE`.
pub(crate) fn is_rule_file(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    lines.find(|line| !line.is_empty() && !line.starts_with('#')).is_some_and(starts_rule)
}

fn starts_rule(line: &str) -> bool {
    line.strip_prefix("@RULE").is_some_and(|rest| rest.starts_with([' ', '\t']))
}

/// Splits a file into its pattern text and the embedded rule that follows it, if there is one.
pub(crate) fn split_off_rule(text: &str) -> Result<(&str, Option<Arc<Automaton>>)> {
    let mut starts = text.match_indices('@').map(|(start, _)| start);
    let is_rule = |&start: &usize| {
        starts_rule(&text[start..]) && text[..start].trim_end_matches([' ', '\t']).ends_with('\n')
    };
    let Some(start) = starts.find(is_rule) else {
        return Ok((text, None));
    };
    let automaton = Automaton::read_from(text, start)?;
    Ok((&text[..start], Some(automaton)))
}

impl Automaton {
    /// Reads a rule file.
    pub fn read(text: &str) -> Result<Arc<Self>> {
        Self::read_from(text, 0)
    }

    /// Reads the rule that starts at the byte `start` of a file's text.
    fn read_from(file: &str, start: usize) -> Result<Arc<Self>> {
        let (text, first_line) = (&file[start..], 1 + file[..start].lines().count());
        if text.len() > MAX_MEBIBYTES << 20 {
            refuse!("a rule file may have at most {MAX_MEBIBYTES} MiB");
        } else if !is_rule_file(text) {
            refuse!("a rule file must start with @RULE and its name");
        }
        let (mut sections, mut source) = (Vec::<(&str, Vec<(usize, &str)>)>::new(), String::new());
        for (number, whole) in (first_line..).zip(text.lines()) {
            let line = whole.split('#').next().unwrap_or(whole).trim();
            match sections.last_mut() {
                _ if line.starts_with('@') => sections.push((line, Vec::new())),
                Some((_, lines)) if !line.is_empty() => lines.push((number, line)),
                _ => {}
            }
            if sections.last().is_some_and(|(title, _)| *title != "@ICONS") {
                source.extend([whole.trim(), "\n"]);
            }
        }
        let name = sections.first().and_then(|(title, _)| title.split_whitespace().nth(1));
        let Some(name) = name.filter(|name| Self::is_name(name)) else {
            let name = quoted(name.unwrap_or(""));
            refuse!("{name} is no name for a rule; use letters, digits, hyphens and underscores");
        };
        let section = |titles: &[&str]| sections.iter().find(|(title, _)| titles.contains(title));
        let Definition { highest_state, neighbourhood, transition } =
            match section(&["@TABLE", "@TREE"]) {
                Some(("@TABLE", lines)) => table_text::read(Section { text: file, lines })?,
                Some((_, lines)) => tree::read(Section { text: file, lines })?,
                None => refuse!("the rule {name} has neither a @TABLE nor a @TREE"),
            };
        if transition(0, [0; 8]) != 0 {
            refuse!(
                "the rule {name} brings empty space to life, which an endless board cannot hold"
            );
        }
        let colours = colours(section(&["@COLORS"]).map_or(&[], |(_, lines)| lines), highest_state);
        Ok(Arc::new(Self {
            name: name.to_owned(),
            source: Some(source),
            highest_state,
            neighbourhood,
            colours,
            transition,
            memo: OnceLock::new(),
        }))
    }
}

/// Parses a `@COLORS` section. A line gives a state and its colour, or the two ends of a gradient
/// over the live states. As in Golly, any other line is ignored.
fn colours(lines: &[(usize, &str)], highest_state: u8) -> Vec<Option<Colour>> {
    let mut colours = vec![None; usize::from(highest_state) + 1];
    for (_, line) in lines {
        let words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty());
        match words.map_while(|word| word.parse().ok()).take(6).collect::<Vec<u8>>()[..] {
            [r, g, b, last_r, last_g, last_b] => {
                let (first, last) = (Colour([r, g, b, 255]), Colour([last_r, last_g, last_b, 255]));
                for (step, colour) in colours[1..].iter_mut().enumerate() {
                    let share = step as f32 / f32::from(highest_state.max(2) - 1);
                    *colour = Some(first.mixed(last, share));
                }
            }
            [state, r, g, b, ..] if state <= highest_state => {
                colours[usize::from(state)] = Some(Colour([r, g, b, 255]));
            }
            _ => {}
        }
    }
    colours
}
