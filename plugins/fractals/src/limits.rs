//! Size limits for fractals, checked against predicted costs before any geometry is generated.

use biotope_core::{Result, refuse};

/// The upper limit of every `depth` parameter.
pub(crate) const MAX_DEPTH: u32 = 10_000;

const MAX_SEGMENTS: f64 = 20e6;
const MAX_SYMBOLS: f64 = 400e6;
const MAX_OPEN_BRACKETS: f64 = 1e6;

/// An upper bound on the cost of drawing at one depth. Counts are exact up to 2⁵³.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Cost {
    pub segments: f64,
    /// The number of symbols in the axiom, plus all those that rules write during expansion.
    pub symbols: f64,
    /// The greatest nesting depth of brackets.
    pub open_brackets: f64,
}

impl Cost {
    pub fn of_segments(segments: f64) -> Self {
        Self { segments, ..Self::default() }
    }

    /// Returns the count, limit and name of the first quantity that exceeds its limit.
    fn excess(self) -> Option<(f64, f64, &'static str)> {
        let measures = [
            (self.segments, MAX_SEGMENTS, "segments"),
            (self.symbols, MAX_SYMBOLS, "symbols to rewrite"),
            (self.open_brackets, MAX_OPEN_BRACKETS, "brackets open at once"),
        ];
        measures.into_iter().find(|(count, most, _)| count > most)
    }
}

/// Returns an error that names the greatest depth that fits if `depth` exceeds a limit. `costs`
/// yields the cost of depth 0, 1, 2 and so on.
pub(crate) fn check(costs: impl Iterator<Item = Cost>, depth: u32) -> Result<()> {
    let (mut fitting, mut excess) = (0, None);
    for (level, cost) in (0..=depth).zip(costs) {
        excess = cost.excess();
        if excess.is_none() {
            fitting = level;
        }
    }
    if let Some((count, most, what)) = excess {
        let count = match count {
            ..9e15 => count.to_string(),
            ..1e300 => format!("about {count:.1e}"),
            _ => "over 1e300".to_owned(),
        };
        refuse!(
            "depth {depth} can take {count} {what}, and the limit is {most}; the deepest that fits is depth {fitting}"
        );
    }
    Ok(())
}

/// Returns the last depth before the first that exceeds a limit, but at most `most`.
pub(crate) fn deepest(costs: impl Iterator<Item = Cost>, most: u32) -> u32 {
    (0..=most)
        .zip(costs)
        .take_while(|(_, cost)| cost.excess().is_none())
        .last()
        .map_or(0, |(level, _)| level)
}

/// Returns the cost at each depth of a figure that starts with `first` pieces, each of which
/// produces `times` pieces in the next level. If `is_cumulative`, all levels are drawn, and
/// otherwise only the last.
pub(crate) fn geometric_costs(
    first: f64,
    times: f64,
    is_cumulative: bool,
) -> impl Iterator<Item = Cost> {
    let next = move |&(level, total): &(f64, f64)| Some((level * times, total + level * times));
    let counts = std::iter::successors(Some((first, first)), next);
    counts.map(move |(level, total)| Cost::of_segments(if is_cumulative { total } else { level }))
}
