//! Rules, in Golly's spellings.

mod grid;
mod letters;
mod parse;

use std::fmt::{self, Display};

use biotope_core::{Error, Result, quoted, refuse};
pub(crate) use grid::Grid;

use super::planes::planes_for;

/// A cell's eight neighbours, a bit each, clockwise from the one above.
pub(crate) type Ring = u8;

/// Whether a cell is alive next, by whether it is now and then by its ring.
pub(crate) type Table = [[bool; 256]; 2];

pub(crate) const CONWAY: &str = "B3/S23";

const KNOWN: &str = "Biotope runs B/S rules such as B3/S23, also with H or V after them or with \
    letters as in B2-a/S12, Generations rules such as 345/2/4, and WireWorld";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rule {
    pub table: Table,
    pub family: Family,
    pub highest_state: u8,
    pub neighbourhood: Neighbourhood,
    pub grid: Grid,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Life,
    /// A cell that does not survive passes through the higher states before it is gone.
    Generations,
    /// States 1 to 3 are an electron's head, its tail, and wire.
    WireWorld,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Neighbourhood {
    Moore,
    Hexagonal,
    VonNeumann,
}

impl Neighbourhood {
    /// The neighbours that count. Hexagons are squares sheared, without north-east and south-west.
    pub fn ring(self) -> Ring {
        match self {
            Self::Moore => 0xff,
            Self::Hexagonal => 0xdd,
            Self::VonNeumann => 0x55,
        }
    }
}

impl Rule {
    /// No text at all means Conway's Life.
    pub fn parse(text: &str) -> Result<Self> {
        let plain: String = text.split_whitespace().collect::<String>().to_lowercase();
        let (name, grid) = plain.split_once(':').unwrap_or((&plain, ""));
        let refusal = |cause: String| Error::Input(format!("{} {cause}", quoted(text.trim())));
        let rule = match name {
            "" | "life" => parse::read("b3/s23"),
            "wireworld" => {
                parse::read("12/12/4").map(|rule| Self { family: Family::WireWorld, ..rule })
            }
            _ => parse::read(name),
        };
        let rule = rule
            .map_err(|cause| refusal(format!("is not a rule that can be run{cause}. {KNOWN}")))?;
        Ok(Self { grid: Grid::parse(grid).map_err(refusal)?, ..rule })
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

    /// Whether the background comes alive and dies by turns.
    pub fn strobes(&self) -> bool {
        self.table[0][0] && !self.table[1][255]
    }
}

impl Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", parse::write(self), self.grid)
    }
}

/// A rule that goes by the number of live neighbours alone, whoever those are.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Counts([[bool; 9]; 2]);

impl Counts {
    pub fn parse(text: &str) -> Result<Self> {
        let rule = Rule::parse(text)?;
        let counts =
            Self(rule.table.map(|rings| std::array::from_fn(|count| rings[(1 << count) - 1])));
        let agrees = |ring: usize| {
            [false, true].map(|alive| counts.lives(alive, ring.count_ones()))
                == rule.table.map(|rings| rings[ring])
        };
        if rule.family != Family::Life || rule.grid.is_bounded() || !(0..256).all(agrees) {
            refuse!(
                "{} is too elaborate here; give only counts for birth and survival, as in B3/S23",
                quoted(text)
            );
        }
        Ok(counts)
    }

    pub fn lives(&self, alive: bool, neighbours: u32) -> bool {
        self.0[usize::from(alive)][neighbours as usize]
    }

    /// Whether a cell would survive with fewer neighbours than this.
    pub fn is_crowd(&self, neighbours: u32) -> bool {
        (0..neighbours).any(|fewer| self.lives(true, fewer))
    }
}

/// A rule of [`Counts`], read again only when its text changes.
#[derive(Default)]
pub(crate) struct CachedCounts(Option<(String, Counts)>);

impl CachedCounts {
    pub fn of(&mut self, text: &str) -> Result<Counts> {
        match &self.0 {
            Some((known, counts)) if known == text => Ok(*counts),
            _ => Ok(self.0.insert((text.to_owned(), Counts::parse(text)?)).1),
        }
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
    fn any_other_rule_is_refused_by_name() {
        let rules = "LifeHistory Langtons-Loops JvN29 W110 R5,C0,M1,S34..58,B34..45,NM MAPARYXfhZofug B9/S23 \
            B7/S2H B5/S2V B1k/S23 B2o/S2m34H B2a/S2H B3/S23/257 B3/S23/1 23/03/3 B3/B3 23 B3/S23:K10*,10 \
            B3/S23:T10+1,10 B3/S23:S10 B3/S23:T3000000000,1 B3/S2- Bé/S23 B3/S23/4/5";
        for rule in rules.split_whitespace() {
            assert!(Rule::parse(rule).unwrap_err().to_string().contains(rule), "{rule}");
        }
    }
}
