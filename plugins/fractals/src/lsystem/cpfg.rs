//! The `.l` files of cpfg, the plant modelling program of L-studio and the Virtual Laboratory.
//!
//! Such a file is a grammar in the ABOP dialect with a few extra lines. This reader extracts the
//! axiom and the derivation length, and leaves the rest to that dialect's parser.

use biotope_core::files::InputFile;
use biotope_core::{Error, Location, Result, refuse};

use super::{Dialect, LSystem, Parsed, abop, text};
use crate::limits::MAX_DEPTH;

const MAX_FILE_BYTES: usize = 60_000;

/// The angle of a turn with no number, in degrees. cpfg keeps it in a separate view file.
const ANGLE: f64 = 30.0;

/// The text after `key` and a colon, if `line` starts with those in any letter case.
fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (own, value) = line.split_once(':')?;
    own.trim().eq_ignore_ascii_case(key).then_some(value.trim())
}

/// Whether `file` has a line with which only cpfg's grammars start.
pub(crate) fn is_grammar(file: &InputFile) -> bool {
    let keys = ["lsystem", "derivation length"];
    file.opening().lines().any(|line| keys.iter().any(|key| value_of(line, key).is_some()))
}

/// Reads a grammar. Its rules keep their line numbers.
pub(crate) fn read(file: &InputFile) -> Result<LSystem> {
    if file.bytes().len() > MAX_FILE_BYTES {
        refuse!("a grammar may have at most {MAX_FILE_BYTES} characters");
    }
    let written = file.text()?;
    let (mut rules, mut axiom, mut length) = (Vec::new(), None, None);
    for (number, (plain, line)) in
        (1..).zip(text::without_comments(&written).lines().zip(written.lines()))
    {
        // In cpfg, `;` selects the next colour, as `'` does in ABOP. Here it would end the rule.
        let recoloured =
            |(at, sign): (usize, char)| if plain.as_bytes()[at] == b';' { '\'' } else { sign };
        let mut kept = String::from_iter(line.char_indices().map(recoloured));
        if let Some(value) = value_of(plain, "axiom") {
            axiom = Some(value.replace(';', "'"));
        } else if let Some(value) = value_of(plain, "derivation length") {
            length = Some((number, value.to_owned()));
        }
        if value_of(plain, "axiom").or(value_of(plain, "derivation length")).is_some() {
            // Keep only this line's comments, since one may continue on the next line.
            let is_comment = |&(at, _): &(usize, char)| plain.as_bytes()[at] == b' ';
            kept = line
                .char_indices()
                .filter(is_comment)
                .map(|(_, sign)| sign)
                .collect::<String>()
                .trim()
                .to_owned();
        }
        rules.push(kept);
    }
    let (Some(axiom), Some((line, length))) = (axiom, length) else {
        refuse!("a cpfg grammar needs the lines derivation length: and Axiom:");
    };
    let mut system = LSystem::new(axiom, rules.join("\n"), ANGLE, 0);
    system.dialect = Dialect::Abop;
    Parsed::of(&system)?;
    match abop::constant(&length, &system.in_plain_text()?.rules) {
        Ok(depth) if depth.fract() == 0.0 && (0.0..=f64::from(MAX_DEPTH)).contains(&depth) => {
            Ok(LSystem { depth: depth as u32, ..system })
        }
        _ => {
            let message =
                format!("the derivation length must be a whole number from 0 to {MAX_DEPTH}");
            Err(Error::input(message).at_line(Location::of_line(&written, line)))
        }
    }
}
