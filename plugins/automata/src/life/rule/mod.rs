//! Parses and prints rule strings, in Golly's notation.
//!
//! A `Rule` describes a rule of any family, with its grid. `Kernel` compiles it for the engines.

mod counts;
mod grid;
mod letters;
mod map;
mod parse;
pub(crate) mod range;

use std::fmt::{self, Display};
use std::sync::Arc;

use biotope_core::{Error, Result, quoted, refuse};
pub(crate) use counts::{CachedCounts, Counts};
pub(crate) use grid::{Grid, Topology};
use range::RangeRule;

use super::automaton::Automaton;
pub(crate) use super::neighbourhood::{Neighbourhood, Ring};
use super::planes::planes_for;

/// The truth table of a two-state rule: whether a cell is alive in the next generation, indexed by
/// its current state and then by its ring of live neighbours.
pub(crate) type Table = [[bool; 256]; 2];

pub(crate) const CONWAY: &str = "B3/S23";

const KNOWN: &str = "Biotope runs rules such as B3/S23, B2/S34H, B2-a/S12, 345/2/4, LifeHistory, \
    B36/S23Super, R5,C0,M1,S34..58,B34..45,NM, MAP…, W30 and WireWorld, and those of .rule files";

/// A parsed rule string.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rule {
    /// The two-state truth table. All false for Larger than Life, automata and undefined rules.
    pub table: Table,
    notation: Notation,
    pub family: Family,
    pub highest_state: u8,
    pub neighbourhood: Neighbourhood,
    pub grid: Grid,
}

/// The kind of a rule, which determines what its states mean.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Family {
    Life,
    /// A cell that does not survive passes through the higher states before it is gone.
    Generations,
    /// States 1 to 3 are an electron's head, its tail, and wire.
    WireWorld,
    /// Odd states are alive. The others mark where cells have been, and state 6 is a wall.
    History,
    /// History extended to 26 states, some of which newborn cells inherit.
    Super,
    LargerThanLife(Arc<RangeRule>),
    Automaton(Arc<Automaton>),
    /// The name of a rule whose file is not available. Its patterns can be read, but not run.
    Undefined(String),
}

/// The notation in which a rule's table is printed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Notation {
    Counts,
    Map,
    Wolfram(u8),
}

impl Rule {
    /// Parses a rule string. Empty text means Conway's Life, and an unknown name gives an
    /// [undefined](Family::Undefined) rule.
    pub fn parse(text: &str) -> Result<Self> {
        let plain: String = text.split_whitespace().collect();
        let (name, grid) = plain.split_once(':').unwrap_or((&plain, ""));
        let refusal = |cause: String| Error::input(format!("{} {cause}", quoted(text.trim())));
        let rule = match Self::read(name) {
            Ok(rule) => rule,
            Err(_) if Automaton::is_name(name) && text.trim().starts_with(name) => {
                Self::of_family(Family::Undefined(name.to_owned()), u8::MAX, Neighbourhood::Moore)
            }
            Err(cause) => {
                return Err(refusal(format!("is not a rule that can be run{cause}. {KNOWN}")));
            }
        };
        Grid::parse(grid).and_then(|grid| rule.on_grid(grid)).map_err(refusal)
    }

    /// Parses a rule string, and fails if the rule needs a rule file.
    pub fn built_in(text: &str) -> Result<Self> {
        Self::parse(text)?.defined()
    }

    /// Parses a rule string. If `file` is given, it defines the rule, and only the grid comes from
    /// `text`.
    pub fn with_file(text: &str, file: Option<Arc<Automaton>>) -> Result<Self> {
        let rule = Self::parse(text)?;
        Ok(file.map(|file| rule.defined_by(file)).unwrap_or(rule))
    }

    /// The rule that `file` defines, on this rule's grid.
    pub fn defined_by(&self, file: Arc<Automaton>) -> Self {
        Self { grid: self.grid, ..Self::of_automaton(file) }
    }

    /// A rule's text without its grid.
    pub fn name_in(text: &str) -> &str {
        text.split(':').next().unwrap_or(text).trim()
    }

    /// Returns the rule, or an error if its rule file is missing.
    pub fn defined(self) -> Result<Self> {
        if let Family::Undefined(name) = &self.family {
            refuse!("{} is not built in, and needs the file {name}.rule. {KNOWN}", quoted(name));
        }
        Ok(self)
    }

    /// Parses a rule without its grid. An error is empty, or a colon followed by the cause.
    fn read(name: &str) -> Result<Self, String> {
        let lower = name.to_ascii_lowercase();
        if let Some(automaton) = Automaton::built_in(&lower) {
            return Ok(Self::of_automaton(automaton));
        } else if lower == "wireworld" {
            return parse::read("12/12/4").map(|rule| Self { family: Family::WireWorld, ..rule });
        } else if range::is_range_rule(&lower) {
            if ["history", "super"].iter().any(|suffix| lower.ends_with(suffix)) {
                return Err(": History and Super go only with rules of range 1".to_owned());
            }
            let range = RangeRule::parse(name)?;
            let (highest, shape) = (range.highest_state, range.neighbourhood());
            return Ok(Self::of_family(Family::LargerThanLife(Arc::new(range)), highest, shape));
        }
        let marked = [("history", Family::History, 6), ("super", Family::Super, 25)]
            .into_iter()
            .find(|(suffix, ..)| lower.len() > suffix.len() && lower.ends_with(suffix));
        let Some((suffix, family, highest_state)) = marked else {
            return Self::read_table(name, false);
        };
        let base = Self::read_table(&name[..name.len() - suffix.len()], true)?;
        if base.family != Family::Life || base.table[0][0] {
            return Err(format!(": a {suffix} rule needs a rule of two states without B0"));
        }
        Ok(Self { family, highest_state, ..base })
    }

    fn read_table(name: &str, has_marks: bool) -> Result<Self, String> {
        match name.to_ascii_lowercase().as_str() {
            "" | "life" => parse::read("b3/s23"),
            lower if lower.starts_with("map") => map::read(&name[3..], has_marks),
            lower => match lower.strip_prefix('w').map(str::parse) {
                Some(Ok(number)) => map::wolfram(number),
                _ => parse::read(lower),
            },
        }
    }

    /// Creates a two-state rule, or a Generations rule if `states` is above 2.
    fn of_table(table: Table, states: &str, neighbourhood: Neighbourhood) -> Result<Self, String> {
        let Ok(states @ 2..=256) = states.parse::<u32>() else {
            return Err(": the number of states must be from 2 to 256".to_owned());
        };
        if states > 2 && table[0][0] {
            return Err(": a Generations rule cannot have B0".to_owned());
        }
        let family = if states > 2 { Family::Generations } else { Family::Life };
        Ok(Self { table, ..Self::of_family(family, (states - 1) as u8, neighbourhood) })
    }

    fn of_family(family: Family, highest_state: u8, neighbourhood: Neighbourhood) -> Self {
        let (table, notation, grid) = ([[false; 256]; 2], Notation::Counts, Grid::default());
        Self { table, notation, family, highest_state, neighbourhood, grid }
    }

    pub fn of_automaton(automaton: Arc<Automaton>) -> Self {
        let (highest_state, neighbourhood) = (automaton.highest_state, automaton.neighbourhood);
        Self::of_family(Family::Automaton(automaton), highest_state, neighbourhood)
    }

    /// Puts the rule on `grid`. An error is the end of a sentence whose subject is the rule.
    fn on_grid(self, mut grid: Grid) -> Result<Self, String> {
        if let Family::LargerThanLife(range) = &self.family
            && grid.is_bounded()
        {
            if grid.has_seams() {
                return Err("has a grid that Larger than Life cannot run; it takes a plain \
                            torus or plane"
                    .to_owned());
            }
            // As in Golly, a side below twice the range is raised to it, even a side of 0.
            grid.size = grid.size.map(|side| side.max(2 * range.reach()));
        }
        Ok(Self { grid, ..self })
    }

    /// A copy of this rule on the unbounded plane.
    pub fn endless(&self) -> Self {
        Self { grid: Grid::default(), ..self.clone() }
    }

    pub fn automaton(&self) -> Option<&Arc<Automaton>> {
        match &self.family {
            Family::Automaton(automaton) => Some(automaton),
            _ => None,
        }
    }

    /// The text of the rule's file, if it came from one.
    pub fn source(&self) -> Option<&str> {
        self.automaton()?.source.as_deref()
    }

    /// Whether this is a History or Super rule, in which odd states are alive and even ones are
    /// marks.
    pub fn has_marks(&self) -> bool {
        matches!(self.family, Family::History | Family::Super)
    }

    /// Whether marks must be removed when cells move from this rule to `other`, where they would
    /// otherwise be clamped to live cells or walls.
    pub fn loses_marks_in(&self, other: &Self) -> bool {
        let has_all = other.has_marks() && other.highest_state >= self.highest_state;
        self.has_marks() && !has_all && other.automaton().is_none()
    }

    pub fn planes(&self) -> usize {
        planes_for(self.highest_state)
    }

    /// The tables to run in even and in odd generations. With B0 the whole plane would come alive,
    /// so, as in Golly, the board then holds the cells that differ from the background.
    pub fn tables(&self) -> [Table; 2] {
        let recoded = |inverts_input: bool, inverts_output: bool| {
            let flip = if inverts_input { usize::MAX } else { 0 };
            let next =
                |alive: usize, ring: usize| self.table[(alive ^ flip) & 1][(ring ^ flip) & 255];
            [0, 1].map(|alive| std::array::from_fn(|ring| next(alive, ring) != inverts_output))
        };
        match (self.table[0][0], self.table[1][255]) {
            (false, _) => [self.table; 2],
            (true, true) => [recoded(true, true); 2],
            (true, false) => [recoded(false, true), recoded(true, false)],
        }
    }

    /// Whether the background alternates between dead and alive, as it does with B0 but not S8.
    pub fn strobes(&self) -> bool {
        self.table[0][0] && !self.table[1][255]
    }
}

impl Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", parse::write(self), self.grid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_rule_get_one_name() {
        let families: [&[&str]; 8] = [
            &[
                "B3/S23",
                "",
                "Life",
                "23/3",
                "b3s23",
                "S23/B3",
                "B3_S32",
                " b3 / s23 ",
                "23/3/2",
                "B3/S23:T0,0",
            ],
            &["B2/S", "/2", "B2", "B2ceaikn/S"],
            &["B2-a/S12", "B2ceikn/S1ce2", "12/2-a"],
            &["345/2/4", "B2/S345/C4", "B2/S345/4", "g4b2s345"],
            &["B2/S34H:T30,30", "34/2h:t30"],
            &["B13/S012V:P0,7", "012/13v:p0,7"],
            &["12/2a/256"],
            &["WireWorld:T5,6", "wireworld:t5,6"],
        ];
        for spellings in families {
            for spelling in spellings {
                assert_eq!(Rule::parse(spelling).unwrap().to_string(), spellings[0]);
            }
        }
    }

    #[test]
    fn the_other_families_get_gollys_names() {
        let life = "MAPARYXfhZofugWaH7oaIDogBZofuhogOiAaIDogIAAgAAWaH7oaIDogGiA6ICAAIAAaIDogIAAgACAAIAAAAAAAA";
        assert_eq!(Rule::parse(life).unwrap().table, Rule::parse("").unwrap().table);
        for (written, usual) in [
            ("b3/s23history", "LifeHistory"),
            ("23/36Super:k10,8", "B36/S23Super:K10,8*"),
            ("B2/S34HHistory:t10+12,8", "B2/S34HHistory:T10+2,8"),
            ("life:K9*+1,8", "B3/S23:K9*,8"),
            ("w30:K10*+3", "W30:K10*+1,10"),
            ("jvn29:c10", "JvN29:C10,10"),
            ("langtons-ant:s9", "Langtons-Ant:S9"),
            ("5,34,45,34,58:T4,0", "R5,C0,M1,S34..58,B34..45,NM:T10,10"),
            ("r2,c2,s4,5,6,9-12,b4,nb", "R2,C0,S4-6,9-12,B4,NB"),
            ("R1,C3,S,B2,NM", "R1,C3,S,B2"),
            (&format!("{life}==/5"), &format!("{life}/5")),
        ] {
            assert_eq!(Rule::built_in(written).unwrap().to_string(), usual);
            assert_eq!(Rule::built_in(usual).unwrap().to_string(), usual);
        }
    }

    #[test]
    fn any_other_rule_is_refused_by_name() {
        let rules = "Langtons-Loops Hutton32 W111 W256 MAPARYXfhZofug B9/S23 B7/S2H B5/S2V B1k/S23 \
            B2o/S2m34H B2a/S2H B3/S23/257 B3/S23/1 23/03/3 B3/B3 23 B3/S23:K10*,10* B3/S23:K10*,8+1 \
            B3/S23:T10+1,10+1 B3/S23:S10,8 B3/S23:T0+1,8 B3/S23:P8+1,8 B3/S23:C0,8 B3/S23:T3000000000,1 \
            B3/S2- Bé/S23 B3/S23/4/5 B03/S23History 345/2/4Super R501,C0,S1,B1 R1,C0,S9,B1 R1,C3,S1,B0 \
            R1,C0,S1,B1,NQ R2,C0,S1,B1,N@89 R1,C0,S3-2,B1 R1,C0,S1,B1:K8*,8 R99999999999,C0,S1,B1 ../x";
        for rule in rules.split_whitespace() {
            assert!(Rule::built_in(rule).unwrap_err().to_string().contains(rule), "{rule}");
        }
    }
}
