//! The built-in library of classic patterns, stored as RLE.

use biotope_engine::files::InputFile;
use biotope_engine::{Item, Result};

use crate::life::area::HOME;
use crate::life::files::{self, Content, Pattern};
use crate::life::rule::{CONWAY, Rule};

pub(super) struct Classic {
    pub name: &'static str,
    note: &'static str,
    rule: &'static str,
    cells: &'static str,
}

const fn life(name: &'static str, note: &'static str, cells: &'static str) -> Classic {
    Classic { name, note, rule: CONWAY, cells }
}

#[rustfmt::skip]
pub(super) const CLASSICS: [Classic; 27] = [
    life("Block", "The commonest still life. John Conway, 1969.", "2o$2o"),
    life("Beehive", "A still life. John Conway's group, 1970.", "b2o$o2bo$b2o"),
    life("Loaf", "A still life. John Conway's group, 1970.", "b2o$o2bo$bobo$2bo"),
    life("Eater", "A still life that swallows gliders. Bill Gosper's group, 1971.", "2o$obo$2bo$2b2o"),
    life("Blinker", "An oscillator of period 2. John Conway, 1969.", "3o"),
    life("Toad", "An oscillator of period 2. Simon Norton, 1970.", "b3o$3o"),
    life("Pulsar", "An oscillator of period 3. John Conway, 1970.",
        "2b3o3b3o2$o4bobo4bo$o4bobo4bo$o4bobo4bo$2b3o3b3o2$2b3o3b3o$o4bobo4bo$o4bobo4bo$o4bobo4bo2$2b3o3b3o"),
    life("Galaxy", "An oscillator of period 8. Jan Kok, 1971.",
        "6ob2o$6ob2o$7b2o$2o5b2o$2o5b2o$2o5b2o$2o$2ob6o$2ob6o"),
    life("Pentadecathlon", "An oscillator of period 15. John Conway, 1970.", "2bo4bo$2ob4ob2o$2bo4bo"),
    life("Queen bee shuttle", "An oscillator of period 30. Bill Gosper, 1970.",
        "9bo$7bobo$6bobo$2o3bo2bo11b2o$2o4bobo11b2o$7bobo$9bo"),
    life("Glider", "The smallest ship. Richard Guy, 1969.", "bo$2bo$3o"),
    life("Lightweight spaceship", "A ship at half the speed of light. John Conway, 1970.", "bo2bo$o$o3bo$4o"),
    life("Middleweight spaceship", "A ship at half the speed of light. John Conway, 1970.", "3bo$bo3bo$o$o4bo$5o"),
    life("Heavyweight spaceship", "A ship at half the speed of light. John Conway, 1970.", "3b2o$bo4bo$o$o5bo$6o"),
    life("Loafer", "A ship that moves one cell in 7 generations. Josh Ball, 2013.",
        "b2o2bob2o$o2bo2b2o$bobo$2bo$8bo$6b3o$5bo$6bo$7b2o"),
    life("Copperhead", "A ship that moves one cell in 10 generations. zdr, 2016.",
        "b2o2b2o$3b2o$3b2o$obo2bobo$o6bo2$o6bo$b2o2b2o$2b4o2$3b2o$3b2o"),
    life("Gosper glider gun", "A gun that fires every 30 generations. Bill Gosper, 1970.",
        "24bo$22bobo$12b2o6b2o12b2o$11bo3bo4b2o12b2o$2o8bo5bo3b2o$2o8bo3bob2o4bobo$10bo5bo7bo$11bo3bo$12b2o"),
    life("Simkin glider gun", "A gun that fires every 120 generations. Michael Simkin, 2015.",
        "2o5b2o$2o5b2o2$4b2o$4b2o5$22b2ob2o$21bo5bo$21bo6bo2b2o$21b3o3bo3b2o$26bo4$20b2o$20bo$21b3o$23bo"),
    life("R-pentomino", "A methuselah that settles after 1,103 generations. John Conway, 1969.", "b2o$2o$bo"),
    life("Acorn", "A methuselah that settles after 5,206 generations. Charles Corderman, 1971.", "bo$3bo$2o2b3o"),
    life("Rabbits", "A methuselah that settles after 17,331 generations. Andrew Trevorrow, 1986.", "o3b3o$3o2bo$bo"),
    life("Diehard", "A methuselah that vanishes after 130 generations. Its finder is not recorded.", "6bo$2o$bo3b3o"),
    life("Switch engine", "Grows for ever from 5 × 5 cells, laying blocks. Paul Callahan, 1997, after Charles Corderman.",
        "3obo$o$3b2o$b2obo$obobo"),
    Classic { name: "Replicator", note: "Copies itself every 12 generations, in HighLife. Nathan Thompson, 1994.",
        rule: "B36/S23", cells: "2b3o$bo2bo$o3bo$o2bo$3o" },
    Classic { name: "WireWorld clocks", note: "Three loops send electrons down wires. The rule is Brian Silverman's, 1987.",
        rule: "WireWorld", cells: "7.BAC$6.C3.38C$7.3C3$4.BA4C$3.C6.38C$4.6C3$.BA7C$C9.38C$.9C" },
    Classic { name: "WireWorld gate", note: "Two loops feed an exclusive-or gate.",
        rule: "WireWorld", cells: "4.CBAC$3.C4.12C$4.4C12.C$19.4C$19.C2.24C$19.4C$2.3CBAC12.C$.C6.12C$2.6C" },
    Classic { name: "Ant", note: "Turns right on an empty cell and left on a full one, and flips it. Chris Langton, 1986.",
        rule: "Langtons-Ant", cells: "B" },
];

pub(super) fn items() -> impl Iterator<Item = Item> {
    CLASSICS
        .iter()
        .map(|classic| Item::new(classic.name, classic.note).setting("rule", classic.rule))
}

/// The classic pattern called `name`, centred on `HOME`.
pub(super) fn pattern(name: &str) -> Result<Option<Pattern>> {
    let Some(classic) = CLASSICS.iter().find(|classic| classic.name == name) else {
        return Ok(None);
    };
    let (file, rule) =
        (InputFile::new(name, format!("{}!", classic.cells)), Rule::parse(classic.rule)?);
    let sketch = files::read(&file, Some(&rule))?.sketch_for(&rule)?;
    let centre = sketch.bounds().map_or(HOME, |bounds| bounds.min + bounds.size() / 2);
    Ok(Some(Pattern::new(rule, 0, Content::Placed(sketch.shifted(HOME - centre)?))))
}
