//! Parses and prints birth and survival conditions, such as `B3/S23`, `345/2/4` and `B2-a/S12`.

use super::{CONWAY, Family, Neighbourhood, Notation, Ring, Rule, letters, map};

/// Parses a lower-case rule without its grid. An error is empty, or a colon followed by the cause.
pub(super) fn read(text: &str) -> Result<Rule, String> {
    let (text, neighbourhood) = match (text.strip_suffix('h'), text.strip_suffix('v')) {
        (Some(rest), _) => (rest, Neighbourhood::Hexagonal),
        (_, Some(rest)) => (rest, Neighbourhood::VonNeumann),
        _ => (text, Neighbourhood::Moore),
    };
    let (conditions, states) = split_states(text);
    let [birth, survival] = split_conditions(conditions).ok_or_else(String::new)?;
    let table = [rings(birth, neighbourhood)?, rings(survival, neighbourhood)?];
    Rule::of_table(table, states, neighbourhood)
}

/// Splits a rule into its conditions and its number of states, which defaults to 2.
fn split_states(text: &str) -> (&str, &str) {
    if let Some(rest) = text.strip_prefix('g') {
        let conditions = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
        return (conditions.trim_start_matches('/'), &rest[..rest.len() - conditions.len()]);
    }
    match text.rsplit_once('/').filter(|(conditions, _)| conditions.contains('/')) {
        Some((conditions, states)) => (conditions, states.trim_start_matches(['c', 'g'])),
        None => (text, "2"),
    }
}

/// Splits conditions into those for birth and for survival. Without a B or an S, survival comes
/// first.
fn split_conditions(text: &str) -> Option<[&str; 2]> {
    let marked = || {
        let second = text.strip_prefix(['b', 's'])?.find(['b', 's']);
        Some(text.split_at(second.map_or(text.len(), |place| place + 1)))
    };
    let (first, second) = text.split_once(['/', '_']).or_else(marked)?;
    let birth_is_first = first.starts_with('b') || second.starts_with('s');
    let (birth, survival) = if birth_is_first { (first, second) } else { (second, first) };
    Some([birth.strip_prefix('b').unwrap_or(birth), survival.strip_prefix('s').unwrap_or(survival)])
}

/// Parses a list of conditions such as `2-a3`, and returns whether each ring satisfies it.
fn rings(mut text: &str, neighbourhood: Neighbourhood) -> Result<[bool; 256], String> {
    let (mut chosen, counted) = ([false; 256], neighbourhood.ring());
    while let Some(digit) = text.chars().next() {
        let count = digit.to_digit(10).ok_or_else(String::new)?;
        if count > counted.count_ones() {
            return Err(format!(": a cell has only {} neighbours", counted.count_ones()));
        }
        let rest = text[1..].trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let suffix = &text[1..text.len() - rest.len()];
        let (named, excepts) =
            suffix.strip_prefix('-').map_or((suffix, suffix.is_empty()), |named| (named, true));
        if !suffix.is_empty() && (named.is_empty() || neighbourhood != Neighbourhood::Moore) {
            return Err(String::new());
        }
        let mut is_named = [false; 256];
        for letter in named.chars() {
            let Some((_, model)) = letters::of_count(count).find(|(known, _)| *known == letter)
            else {
                return Err(format!(
                    ": there is no arrangement {count}{}",
                    letter.escape_default()
                ));
            };
            letters::images(model).for_each(|ring| is_named[usize::from(ring)] = true);
        }
        for ring in (0..=Ring::MAX).filter(|ring| (ring & counted).count_ones() == count) {
            chosen[usize::from(ring)] |= is_named[usize::from(ring)] != excepts;
        }
        text = rest;
    }
    Ok(chosen)
}

/// The rule's canonical name, without its grid.
pub(super) fn write(rule: &Rule) -> String {
    let [birth, survival] = rule.table.map(|rings| conditions(&rings, rule.neighbourhood));
    let suffix = match rule.neighbourhood {
        Neighbourhood::Moore => "",
        Neighbourhood::Hexagonal => "H",
        Neighbourhood::VonNeumann => "V",
    };
    let states = u32::from(rule.highest_state) + 1;
    let base = match rule.notation {
        Notation::Counts => format!("B{birth}/S{survival}{suffix}"),
        Notation::Map => map::write(rule),
        Notation::Wolfram(number) => format!("W{number}"),
    };
    let marked = |suffix: &str| format!("{}{suffix}", if base == CONWAY { "Life" } else { &base });
    match &rule.family {
        Family::Life => base,
        Family::Generations if rule.notation == Notation::Map => format!("{base}/{states}"),
        Family::Generations => format!("{survival}/{birth}/{states}{suffix}"),
        Family::WireWorld => "WireWorld".to_owned(),
        Family::History => marked("History"),
        Family::Super => marked("Super"),
        Family::LargerThanLife(range) => range.name.clone(),
        Family::Automaton(automaton) => automaton.name.clone(),
        Family::Undefined(name) => name.clone(),
    }
}

/// Prints the conditions that select `rings`, negating a list of letters where that is shorter.
fn conditions(rings: &[bool; 256], neighbourhood: Neighbourhood) -> String {
    let term = |count: u32| {
        let with_count =
            (0..=Ring::MAX).filter(|ring| (ring & neighbourhood.ring()).count_ones() == count);
        let outcomes: Vec<bool> = with_count.map(|ring| rings[usize::from(ring)]).collect();
        let [left_out, taken] = [false, true].map(|wanted| {
            let matching =
                letters::of_count(count).filter(|&(_, ring)| rings[usize::from(ring)] == wanted);
            let mut letters: Vec<char> = matching.map(|(letter, _)| letter).collect();
            letters.sort_unstable();
            String::from_iter(letters)
        });
        match (outcomes.contains(&true), outcomes.contains(&false)) {
            (false, _) => String::new(),
            (true, false) => count.to_string(),
            _ if left_out.len() + 1 < taken.len() => format!("{count}-{left_out}"),
            _ => format!("{count}{taken}"),
        }
    };
    (0..=8).map(term).collect()
}
