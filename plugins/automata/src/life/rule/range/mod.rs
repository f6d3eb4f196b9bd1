//! Parses Larger than Life and higher-range outer-totalistic rules, in the notations of MCell,
//! Kellie Evans and LifeViewer.

mod shape;

pub(crate) use shape::{Shape, Tiling};

use super::Neighbourhood;

/// The most intervals in a list of counts. Each interval adds a test for every cell.
const MAX_INTERVALS: usize = 1000;

/// A set of counts, as sorted and disjoint inclusive intervals.
pub(crate) type Intervals = Vec<[i64; 2]>;

/// A parsed Larger than Life rule.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct RangeRule {
    /// The rule's canonical name, as Golly writes it.
    pub name: String,
    pub highest_state: u8,
    pub shape: Shape,
    /// The neighbourhood sums for birth and for survival, in even and in odd generations. They are
    /// offset so that state 0 adds nothing to a sum.
    pub phases: [[Intervals; 2]; 2],
}

/// Whether a lower-case rule string looks like a Larger than Life rule.
pub(super) fn is_range_rule(name: &str) -> bool {
    name.contains(',') && name.starts_with(|first: char| first == 'r' || first.is_ascii_digit())
}

/// The fields of a rule string, before validation.
struct RuleFields<'a> {
    range: i64,
    states: i64,
    /// The M field: 1 if a cell counts itself. LifeViewer's notation has no such field.
    middle: Option<i64>,
    survival: Intervals,
    birth: Intervals,
    shape: &'a str,
}

impl<'a> RuleFields<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let number = |text: &str| text.parse::<u32>().ok().map(i64::from);
        if let Some(numbers) = text.split(',').map(number).collect::<Option<Vec<i64>>>() {
            let [range, a, b, c, d] = numbers.try_into().ok()?;
            let (birth, survival) = (vec![[a, b]], vec![[c, d]]);
            return Some(Self { range, states: 0, middle: Some(1), survival, birth, shape: "M" });
        }
        let (text, shape) = text.split_once(",N").unwrap_or((text, "M"));
        let (text, birth) = text.split_once(",B")?;
        let (text, survival) = text.split_once(",S")?;
        let (range, text) = text.strip_prefix('R')?.split_once(",C")?;
        let (states, middle) = text.split_once(",M").map_or((text, None), |(a, b)| (a, Some(b)));
        let intervals = |list: &str| -> Option<Intervals> {
            let items = list.split(',').filter(|item| !item.is_empty());
            let ends = items.map(|item| {
                let ends = item.split_once("..").or_else(|| item.split_once('-'));
                let (first, last) = ends.unwrap_or((item, item));
                Some([number(first)?, number(last)?])
            });
            ends.collect()
        };
        Some(Self {
            range: number(range)?,
            states: number(states)?,
            middle: middle.map_or(Some(None), |middle| number(middle).map(Some))?,
            survival: intervals(survival)?,
            birth: intervals(birth)?,
            shape,
        })
    }

    fn name(&self) -> String {
        let Self { range, shape, .. } = self;
        let states = if self.states > 2 { self.states } else { 0 };
        let list = |intervals: &Intervals| {
            let item = |&[first, last]: &[i64; 2]| match self.middle {
                Some(_) => format!("{first}..{last}"),
                None if first == last => first.to_string(),
                None => format!("{first}-{last}"),
            };
            Vec::from_iter(intervals.iter().map(item)).join(",")
        };
        let (survival, birth) = (list(&self.survival), list(&self.birth));
        match (self.middle, *shape) {
            (Some(middle), _) => {
                format!("R{range},C{states},M{middle},S{survival},B{birth},N{shape}")
            }
            (None, "M") => format!("R{range},C{states},S{survival},B{birth}"),
            (None, _) => format!("R{range},C{states},S{survival},B{birth},N{shape}"),
        }
    }
}

impl RangeRule {
    /// Parses a rule without its grid. An error is a colon followed by the cause.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let text = text.to_ascii_uppercase();
        let mut written = RuleFields::read(&text)
            .filter(|written| written.states <= 256 && written.middle.is_none_or(|middle| middle < 2))
            .ok_or(": write it as R5,C0,M1,S34..58,B34..45,NM or R5,C0,S33-57,B34-45, with C up to 256")?;
        let (states, middle) = (written.states.max(2), written.middle.unwrap_or(0));
        let shape = Shape::parse(written.shape, written.range, states as usize)?;
        // As in Golly, a list of weights includes the centre cell's, so M adds nothing to it.
        let (middle, headroom) = if shape.letter == 'W' { (0, middle) } else { (middle, 0) };
        let by_state = shape.state_weights.as_deref().unwrap_or(&[0, 1]);
        let heaviest = i64::from(by_state.iter().copied().max().unwrap_or(1));
        // What a live cell adds to its own sum, beyond what the rule counts.
        let own = if shape.weighs_middle() { 0 } else { i64::from(shape.weight(0, 0)) };
        let [positive, total] = shape.totals();
        let most = positive * heaviest - own + middle + headroom;
        for list in [&mut written.survival, &mut written.birth] {
            if list.iter().any(|&[first, last]| first > last || last > most) {
                return Err(format!(
                    ": counts go from 0 to {most}, and the lower one stands first"
                ));
            }
            *list = merged(std::mem::take(list));
            if list.len() > MAX_INTERVALS {
                return Err(format!(": a list may have {MAX_INTERVALS} runs of counts"));
            }
        }
        let empty = i64::from(by_state[0]) * total;
        let birth = shifted(&written.birth, -empty);
        let survival = shifted(&written.survival, own - middle - empty);
        let phases = match has(&birth, 0) {
            false => [[birth.clone(), survival.clone()], [birth, survival]],
            true if states == 2 && shape.state_weights.is_none() => {
                against_background(&birth, &survival, total)
            }
            true => return Err(": only a plain rule of two states can have B0".to_owned()),
        };
        Ok(Self { name: written.name(), highest_state: (states - 1) as u8, shape, phases })
    }

    pub fn reach(&self) -> i64 {
        self.shape.reach()
    }

    pub(super) fn neighbourhood(&self) -> Neighbourhood {
        match self.shape.tiling {
            Tiling::Hexagonal => Neighbourhood::Hexagonal,
            Tiling::Square | Tiling::Triangular => Neighbourhood::Moore,
        }
    }
}

/// The phases of a rule with B0. The board stores the cells that differ from the background, as in
/// [`super::Rule::tables`].
fn against_background(birth: &Intervals, survival: &Intervals, total: i64) -> [[Intervals; 2]; 2] {
    let inverted = |sums: &Intervals| -> Intervals {
        sums.iter().rev().map(|&[first, last]| [total - last, total - first]).collect()
    };
    let opposite = |sums: &Intervals| -> Intervals {
        let firsts = [i64::from(i32::MIN)].into_iter().chain(sums.iter().map(|sums| sums[1] + 1));
        let lasts = sums.iter().map(|sums| sums[0] - 1).chain([i64::from(i32::MAX)]);
        firsts.zip(lasts).map(Into::into).collect()
    };
    let on_live_ground = [inverted(survival), inverted(birth)];
    match has(survival, total) {
        true => [(); 2].map(|()| on_live_ground.each_ref().map(opposite)),
        false => [[opposite(birth), opposite(survival)], on_live_ground],
    }
}

fn has(intervals: &Intervals, sum: i64) -> bool {
    intervals.iter().any(|&[first, last]| (first..=last).contains(&sum))
}

fn shifted(intervals: &Intervals, offset: i64) -> Intervals {
    intervals.iter().map(|ends| ends.map(|end| end + offset)).collect()
}

/// Sorts intervals, and merges those that overlap or are adjacent.
fn merged(mut intervals: Intervals) -> Intervals {
    intervals.sort_unstable();
    intervals.dedup_by(|later, earlier| {
        let touches = later[0] <= earlier[1] + 1;
        if touches {
            earlier[1] = earlier[1].max(later[1]);
        }
        touches
    });
    intervals
}
