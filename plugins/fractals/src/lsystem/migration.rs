//! Translates L-systems stored by earlier releases into ones that draw the same with this parser.
//!
//! Before reader version 3, any grammar that Fractint could read was read in that dialect. In
//! version 1, letter case was also always ignored, only `F` drew by default, and parentheses never
//! enclosed a rule. A saved run of any version may have prose in its rules, which the parser
//! rejects; [`repair`] lets such a run open.

use biotope_core::Result;
use biotope_core::files::ReaderVersion;
use biotope_core::prelude::*;

use super::case::BothCases;
use super::rules::{without_parentheses, written_rules};
use super::{Dialect, Grammar, LSystem, abop, dialect, grammar, text};

/// A resource that is present if the run was stored with an earlier reader version.
#[derive(Resource)]
pub(crate) struct Migration(pub ReaderVersion);

impl Migration {
    /// Returns the L-system that means today what `system` meant when the work was stored.
    pub fn translate(&self, system: LSystem) -> LSystem {
        if system.dialect == Dialect::Abop {
            return system;
        }
        let system = system.in_plain_text().unwrap_or(system);
        let is_v1 = self.0 == ReaderVersion::V1;
        let plain = if is_v1 { from_v1(system.clone()) } else { system.clone() };
        let is_fractint =
            Grammar::parse(&plain).is_ok() && (!is_v1 || written_rules(&system.rules).is_ok());
        let is_abop = !is_fractint
            && system.dialect == Dialect::Auto
            && abop::has_abop_notation(&system.axiom, &system.rules);
        match is_abop {
            true => LSystem { dialect: Dialect::Abop, ..system },
            false => LSystem { dialect: Dialect::Fractint, ..plain },
        }
    }

    /// A note for the user, if the translation of `system` merges letters that new work keeps
    /// apart.
    pub fn notes(&self, system: &LSystem) -> Option<String> {
        let is_merged = self.0 == ReaderVersion::V1 && !system.ignore_case;
        let rules = written_rules(&system.rules).ok().filter(|_| is_merged)?;
        let pairs = BothCases::find(&system.axiom, &system.rules, &rules).within.pairs()?;
        Some(format!(
            "{pairs} are the same symbol here, as in the earlier work that this comes from (reader \
             version 1). Work that starts from the scene's defaults keeps them apart."
        ))
    }
}

/// Accepts rules that are valid today or in earlier work. A parameter is validated on its own,
/// before the work's version is applied.
pub(crate) fn check_rules(text: &str) -> Result<()> {
    dialect::check_rules(text).or_else(|error| {
        let plain = text::plain_rules(text)?;
        let rules = rules_with_inert_parentheses(&plain).ok_or(error.clone())?;
        grammar::check_rules(&rules).map_err(|_| error)
    })
}

/// Turns whatever is refused in a saved run's rules into comments, so that no text is lost.
pub(crate) fn repair(text: &str) -> String {
    const MAX_REPAIRS: usize = 100;
    let mut repaired = text.to_owned();
    for _ in 0..MAX_REPAIRS {
        let Err(error) = check_rules(&repaired) else {
            return repaired;
        };
        let Some(span) = error.location().map(|location| location.span.clone()) else {
            break;
        };
        repaired.insert_str(span.end, " */");
        repaired.insert_str(span.start, "/* ");
    }
    Vec::from_iter(text.lines().map(|line| format!("// {line}"))).join("\n")
}

fn from_v1(mut system: LSystem) -> LSystem {
    system.ignore_case = true;
    if let Some(rules) = rules_with_inert_parentheses(&system.rules) {
        (system.axiom, system.rules) = (system.axiom.chars().map(inert).collect(), rules);
    }
    let grammar = Grammar::read(&system.axiom, &system.rules, true);
    if !system.draws.contains(char::is_alphanumeric)
        && grammar.is_ok_and(|(grammar, _)| !grammar.has_lines())
    {
        system.draws = "F".to_owned();
    }
    system
}

/// If `text` has parentheses that would enclose a rule today, replaces all those that are symbols
/// of the grammar. The parentheses round a weight stay.
fn rules_with_inert_parentheses(text: &str) -> Option<String> {
    let rules = (without_parentheses(text) != text).then(|| written_rules(text))?.ok()?;
    let is_symbol = |at: usize| {
        let rule = &rules[rules.partition_point(|rule| rule.head.start <= at).saturating_sub(1)];
        at == rule.head.start || rule.body.contains(&at)
    };
    Some(
        text.char_indices()
            .map(|(at, sign)| if is_symbol(at) { inert(sign) } else { sign })
            .collect(),
    )
}

/// Maps a parenthesis to a look-alike that means nothing to the parser or the turtle.
fn inert(sign: char) -> char {
    match sign {
        '(' => '⁽',
        ')' => '⁾',
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(version: ReaderVersion, axiom: &str, rules: &str) -> f64 {
        let system = Migration(version).translate(LSystem::new(axiom, rules, 90.0, 1));
        system.trace().unwrap().length
    }

    #[test]
    fn before_version_3_numbers_in_parentheses_do_nothing() {
        assert_eq!(length(ReaderVersion::V2, "F(10)+(90)F(5)", ""), 2.0);
    }

    #[test]
    fn what_is_now_refused_in_a_saved_run_becomes_a_comment() {
        assert_eq!(repair("F=F+F twice over\nn=5\nX=F"), "F=F+F /* twice over */\n/* n=5 */\nX=F");
    }

    #[test]
    fn version_1_ignores_case_draws_only_with_f_and_has_no_rules_in_parentheses() {
        for (axiom, rules, first, second) in
            [("FfF", "", 3.0, 2.0), ("A", "A=AA", 0.0, 2.0), ("F", "F=F(A->FF)", 3.0, 1.0)]
        {
            let lengths =
                [ReaderVersion::V1, ReaderVersion::V2].map(|old| length(old, axiom, rules));
            assert_eq!(lengths, [first, second], "{axiom} {rules}");
        }
        assert!(check_rules("F=(A->F)F").is_ok());
        assert_eq!(length(ReaderVersion::V1, "F", "F=(A->F)F"), 2.0);
    }
}
