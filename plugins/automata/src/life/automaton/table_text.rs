//! Parses the `@TABLE` section of a rule file: its settings, variables and transitions.

use std::collections::BTreeMap;
use std::sync::Arc;

use biotope_core::{Location, Result, quoted, refuse};

use super::section::{Definition, Section};
use super::table::{States, Symmetry, Table, members};
use crate::life::neighbourhood::Neighbourhood;

/// For each neighbourhood: its name, the indices in `Neighbours` of a transition's inputs, and the
/// board neighbourhood that contains them.
const NEIGHBOURHOODS: [(&str, &[usize], Neighbourhood); 4] = [
    ("vonNeumann", &[0, 2, 4, 6], Neighbourhood::VonNeumann),
    ("Moore", &[0, 1, 2, 3, 4, 5, 6, 7], Neighbourhood::Moore),
    ("hexagonal", &[0, 2, 3, 4, 6, 7], Neighbourhood::Hexagonal),
    ("oneDimensional", &[6, 2], Neighbourhood::VonNeumann),
];

/// The keys of a table's settings.
const SETTINGS: [&str; 3] = ["n_states", "neighborhood", "symmetries"];

/// If `line` is a setting, the index of its key in [`SETTINGS`], and the first word of its value.
fn setting(line: &str) -> Option<(usize, &str)> {
    let (key, value) = line.split_once(':')?;
    let rank = SETTINGS.iter().position(|known| known.eq_ignore_ascii_case(key.trim()))?;
    Some((rank, value.split_whitespace().next().unwrap_or("")))
}

/// The digits with which `word` starts. Golly reads numbers with `scanf`, which stops after them,
/// and published rules rely on that, as in `var a={1,2]`.
fn leading_digits(word: &str) -> &str {
    &word[..word.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(word.len())]
}

#[derive(Default)]
struct Reader<'a> {
    states: Option<usize>,
    neighbourhood: Option<(&'static [usize], Neighbourhood)>,
    symmetry: Option<Symmetry>,
    /// The states of each variable, by name. Golly also enumerates variables in order of name.
    variables: BTreeMap<&'a str, Vec<u8>>,
    table: Option<Table>,
}

pub(super) fn read(Section { text, lines }: Section<'_>) -> Result<Definition> {
    let mut reader = Reader::default();
    // As in Golly, a setting applies to the whole table wherever it appears, and the last one wins.
    // The symmetries depend on the neighbourhood, so settings are read in key order.
    let mut ordered =
        Vec::from_iter(lines.iter().map(|&(number, line)| (setting(line), number, line)));
    ordered.sort_by_key(|(setting, ..)| setting.map_or(SETTINGS.len(), |(rank, _)| rank));
    for (setting, number, line) in ordered {
        let outcome = match setting {
            Some((rank, value)) => reader.read_setting(SETTINGS[rank], value),
            None => reader.read(line),
        };
        outcome.map_err(|error| error.at_line(Location::on_line(text, number, line)))?;
    }
    let ((states, sides, symmetry), table) = (reader.settings()?, reader.table);
    let table = table.unwrap_or_else(|| Table::new(states, sides, symmetry));
    Ok(Definition {
        highest_state: (states - 1) as u8,
        neighbourhood: reader.neighbourhood.map_or(Neighbourhood::Moore, |(_, shape)| shape),
        transition: Arc::new(table.into_transition()),
    })
}

fn set_of(states: &[u8]) -> States {
    states.iter().fold([0; 4], |mut set, state| {
        set[usize::from(state / 64)] |= 1 << (state % 64);
        set
    })
}

impl<'a> Reader<'a> {
    fn read(&mut self, line: &'a str) -> Result<()> {
        if let Some((key, _)) = line.split_once(':')
            && key.trim().chars().all(|letter| letter.is_alphabetic() || letter == '_')
        {
            refuse!("{} is none of n_states, neighborhood and symmetries", quoted(key.trim()));
        }
        let digits = leading_digits(line);
        let is_gap = |letter: char| letter == ',' || letter.is_whitespace();
        match line.strip_prefix("var").filter(|rest| rest.starts_with([' ', '\t'])) {
            Some(rest) => {
                let words = rest.split(|letter| is_gap(letter) || "={}".contains(letter));
                self.read_variable(&Vec::from_iter(words.filter(|word| !word.is_empty())))
            }
            // With at most 10 states, a transition may be written as digits with no separators.
            None if (digits == line || digits.len() > 3) && self.settings()?.0 <= 10 => {
                self.read_transition(&Vec::from_iter((0..digits.len()).map(|at| &line[at..=at])))
            }
            None => {
                self.read_transition(&Vec::from_iter(line.split(is_gap).filter(|w| !w.is_empty())))
            }
        }
    }

    fn read_setting(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "n_states" => match leading_digits(value).parse() {
                Ok(states @ 2..=256) => self.states = Some(states),
                _ => refuse!("n_states is {}; it must be from 2 to 256", quoted(value)),
            },
            "neighborhood" => {
                let known =
                    NEIGHBOURHOODS.iter().find(|(name, ..)| name.eq_ignore_ascii_case(value));
                let Some(&(_, sides, shape)) = known else {
                    refuse!(
                        "the neighborhood {} cannot be run; it must be vonNeumann, Moore, hexagonal \
                         or oneDimensional",
                        quoted(value)
                    );
                };
                self.neighbourhood = Some((sides, shape));
            }
            _ => self.symmetry = Some(self.symmetry_named(value)?),
        }
        Ok(())
    }

    fn symmetry_named(&self, name: &str) -> Result<Symmetry> {
        let Some(sides) = self.neighbourhood.map(|(sides, _)| sides.len()) else {
            refuse!("the symmetries need a line neighborhood:");
        };
        let plain = name.strip_suffix("reflect");
        let turns =
            plain.unwrap_or(name).strip_prefix("rotate").and_then(|turns| turns.parse().ok());
        Ok(match (name, turns) {
            ("none", _) => Symmetry::Turns(1, false),
            ("permute", _) => Symmetry::Permute,
            ("reflect", _) if sides == 2 => Symmetry::Swap,
            ("reflect_horizontal", _) if sides % 4 == 0 => Symmetry::Turns(1, true),
            (_, Some(turns @ 2..)) if sides > 2 && sides % turns == 0 => {
                Symmetry::Turns(turns, plain.is_some())
            }
            _ => refuse!("{} is no symmetry of this neighborhood", quoted(name)),
        })
    }

    fn settings(&self) -> Result<(usize, &'static [usize], Symmetry)> {
        match (self.states, self.neighbourhood, self.symmetry) {
            (Some(states), Some((sides, _)), Some(symmetry)) => Ok((states, sides, symmetry)),
            _ => refuse!("a @TABLE must start with n_states:, neighborhood: and symmetries:"),
        }
    }

    /// The states that a number or a variable stands for.
    fn values(&self, word: &str) -> Result<Vec<u8>> {
        let states = self.settings()?.0;
        match (self.variables.get(word), leading_digits(word).parse::<u8>()) {
            (Some(values), _) => Ok(values.clone()),
            (_, Ok(state)) if usize::from(state) < states => Ok(vec![state]),
            _ => refuse!("{} is neither a variable nor a state below {states}", quoted(word)),
        }
    }

    fn read_variable(&mut self, words: &[&'a str]) -> Result<()> {
        let [name, listed @ ..] = words else {
            refuse!("a variable needs a name and states, as in var a={{0,1}}");
        };
        let (mut values, mut seen) = (Vec::new(), [false; 256]);
        for word in listed {
            let is_new = |state: &u8| !std::mem::replace(&mut seen[usize::from(*state)], true);
            values.extend(self.values(word)?.into_iter().filter(is_new));
        }
        if values.is_empty() {
            refuse!("the variable {} has no states", quoted(name));
        }
        self.variables.insert(name, values);
        Ok(())
    }

    fn read_transition(&mut self, words: &[&str]) -> Result<()> {
        let (states, sides, symmetry) = self.settings()?;
        // As in Golly, anything after the new state is ignored.
        let Some(words) = words.get(..sides.len() + 2) else {
            refuse!("a transition needs {} entries, and this has {}", sides.len() + 2, words.len());
        };
        let values = words.iter().map(|word| self.values(word)).collect::<Result<Vec<_>>>()?;
        // A variable that appears more than once is bound: it has the same state everywhere.
        let is_bound = |word: &&str| {
            self.variables.contains_key(word) && words.iter().filter(|own| *own == word).count() > 1
        };
        let mut bound = Vec::from_iter(words.iter().copied().filter(is_bound));
        bound.sort_unstable();
        bound.dedup();
        let last = words.len() - 1;
        if values[last].len() > 1 && !bound.contains(&words[last]) {
            refuse!(
                "the new state {} must be a number, or a variable among the inputs",
                quoted(words[last])
            );
        }
        let places =
            Vec::from_iter(words.iter().map(|word| bound.iter().position(|own| own == word)));
        let sizes = Vec::from_iter(bound.iter().map(|name| self.variables[name].len()));
        let mut sets = Vec::from_iter(values.iter().map(|values| set_of(values)));
        let (mut picks, table) = (
            vec![0; bound.len()],
            self.table.get_or_insert_with(|| Table::new(states, sides, symmetry)),
        );
        // Enumerate every assignment of the bound variables, counting as an odometer does.
        loop {
            for ((set, values), place) in sets.iter_mut().zip(&values).zip(&places) {
                *set = place.map_or(*set, |place| set_of(&[values[picks[place]]]));
            }
            table.add(&sets[..last], members(sets[last]).next().unwrap_or(0))?;
            let Some(turned) = (0..picks.len()).find(|&place| picks[place] + 1 < sizes[place])
            else {
                return Ok(());
            };
            picks[..turned].fill(0);
            picks[turned] += 1;
        }
    }
}
