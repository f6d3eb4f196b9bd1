//! The `life` scene: Conway's Life and related rules, with editing tools and Golly's file formats.

mod colours;
mod files;
mod hexagons;
mod layout;
mod library;
mod migration;
mod pen;
mod picture;
mod selection;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use biotope_engine::prelude::*;
use biotope_engine::restored;
use biotope_engine::{Attachments, Column, I64Vec2, Item, Notes, Result, Table, refuse};

use self::files::{FILE, InputPattern, rule_named};
use crate::life::area::{Area, HOME};
use crate::life::rule::{CONWAY, Rule};
use crate::life::sketch::Sketch;
use crate::{Algorithm, Board, LifePlugin, Pace};

const SOUP: &str = "Soup";
/// The most cells that the scene's table may list.
const MAX_ROWS: u128 = 20_000_000;

pub(crate) fn scene() -> Scene {
    let starts = [
        Item::new(SOUP, "A square of random cells, under whatever rule is set."),
        Item::new("Empty", "Nothing yet. Draw, or paste RLE with Ctrl V."),
    ];
    Scene::new("life", "Game of Life", "Born with three neighbours, surviving with two or three.")
        .look_for(
            "A random soup boils down to still lifes and blinkers, and sends gliders off across an \
             endless plane. Anything that a computer can do can be built from these parts.",
        )
        .try_this(
            "Pick the Gosper glider gun, press + twenty times and then F. Draw in a glider's way. \
             Type another rule, such as B36/S23. Open any of Golly's Life files.",
        )
        .rule(&[
            "{rule} gives each cell its next state from its neighbours",
            "in a rule like B3/S23, where n neighbours live:",
            "  a dead cell is born if n is listed after B",
            "  a live cell survives if n is listed after S",
            "each step is {step_size} generations",
        ])
        .keywords("conway gol ca cellular automaton golly hashlife glider rle wireworld langton ant hexagonal")
        .credit(
            "John Conway (1970). HashLife is Bill Gosper's (1984); rules and files follow Golly.",
        )
        .plugin(LifePlugin)
        .params(Start::default())
        .checks("rule", |text| Rule::parse(text).map(|rule| rule.to_string()))
        .library("pattern", starts.into_iter().chain(library::items()))
        .params(Pace::default())
        .migrates(migration::migrate)
        .with(files::part)
        .spawn(spawn)
        .tune(follow_rule)
        .with(picture::part)
        .with(pen::part)
        .with(selection::part)
        .counter("generation", "The generations so far.", |board: Res<Board>| board.generation())
        .large_counter("population", "The cells that are not in state 0.", |board: Res<Board>| {
            board.population()
        })
        .table(table)
        .show(&["population"])
        .preset("gun", "The first pattern found that grows for ever.", "pattern=gosper-glider-gun")
        .preset(
            "day-and-night",
            "Live and dead cells behave alike.",
            "rule=B3678/S34678:T400,230 soup_size=400",
        )
        .preset(
            "brians-brain",
            "Cells fire once and then rest. Nearly everything moves.",
            "rule=/2/3:T400,230 soup_size=400 density=0.1",
        )
        .preset(
            "star-wars",
            "Four states build fortresses and fleets.",
            "rule=345/2/4:T400,230 soup_size=120",
        )
        .preset("maze", "A seed grows into corridors.", "rule=B3/S12345:T300,170 soup_size=12")
        .preset("wires", "WireWorld: electrons run along copper.", "pattern=wireworld-clocks")
        .preset("gate", "WireWorld: a gate passes a pulse from either clock, but not from both.", "pattern=wireworld-gate")
        .preset("ant", "Langton's ant wanders for 10,000 steps, and then builds a road.", "pattern=ant step_size=16")
        .preset("history", "Blue marks every cell that has ever lived.", "pattern=acorn rule=LifeHistory step_size=2")
        .preset("bugs", "Larger than Life: each cell counts 121, and blobs learn to swim.", "rule=R5,C0,M1,S34..58,B34..45,NM:T400,230 soup_size=400")
        .preset("snowflake", "One cell grows on hexagons.", "rule=B1/S123456H soup_size=1 density=1")
        .preset("klein-bottle", "What leaves by the top comes back mirrored.", "pattern=gosper-glider-gun rule=LifeHistory:K120*,70")
        .preset(
            "sixteen-million",
            "A torus of 4096 × 4096 cells. Zoom in.",
            "rule=B3/S23:T4096,4096 soup_size=4096",
        )
        .label("brians-brain", "Brian's Brain")
        .label("ant", "Langton's ant")
        .label("star-wars", "Star Wars")
        .label("day-and-night", "Day & Night")
        .thumbnail_at(60)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Pattern")]
struct Start {
    /// What the board starts with: a soup, nothing, a classic pattern, or the input file.
    #[param(default = SOUP.to_owned(), restart)]
    pattern: String,
    /// As Golly spells it: B3/S23, B2/S34H, B2-a/S12, 345/2/4, LifeHistory, R5,C0,S33-57,B34-45,
    /// WireWorld, or the name of a .rule file. Add :T100,80 for a torus of that size, or P, K, C or
    /// S for a plane, a Klein bottle, a cross-surface or a sphere.
    #[param(default = CONWAY.to_owned())]
    rule: String,
    /// The side of the soup.
    #[param(default = 160, limits = 0..=32_768, slider = 4..=4096, log, unit = "cells", restart)]
    soup_size: u32,
    /// The share of the soup's cells that are alive.
    #[param(default = 0.5, limits = 0.0..=1.0, restart)]
    density: f32,
}

/// A random rectangle of cells, centred on `HOME`.
pub(super) fn soup(size: I64Vec2, density: f32, random: &Random) -> Result<Sketch> {
    Sketch::soup(Area::centred(size), density, |row| random.stream("soup", Id(row)))
}

fn spawn(
    mut commands: Commands,
    start: Res<Start>,
    given: Option<Res<InputPattern>>,
    attachments: Res<Attachments>,
    random: Random,
    mut notes: ResMut<Notes>,
) -> Outcome {
    let rule = rule_named(&start.rule, &attachments, given.as_ref().map(|given| &given.0.rule))?;
    let pattern = match given.filter(|_| start.pattern == FILE) {
        Some(given) => Some(given.0.clone()),
        None => library::pattern(&start.pattern)?.map(Arc::new),
    };
    let (mut board, fits) = match pattern {
        Some(pattern) => Board::of_pattern(&pattern, rule)?,
        None => (Board::empty(rule), true),
    };
    if start.pattern == SOUP {
        board.stamp(&soup(I64Vec2::splat(start.soup_size.into()), start.density, &random)?);
    }
    note_clipping(fits, &board, &mut notes);
    commands.insert_resource(board);
    Ok(())
}

fn note_clipping(fits: bool, board: &Board, notes: &mut Notes) {
    if !fits {
        notes.add(format!("cells outside the grid of {} were left out", board.rule()));
    }
}

/// Applies changes of the `rule` parameter to the board, and adds a note when HashLife is requested
/// but cannot run the rule.
fn follow_rule(
    board: Option<ResMut<Board>>,
    start: Res<Start>,
    pace: Res<Pace>,
    attachments: Res<Attachments>,
    mut notes: ResMut<Notes>,
    mut was_overruled: Local<bool>,
) -> Outcome {
    let mut board = restored("cells", board)?;
    let rule = rule_named(&start.rule, &attachments, Some(board.rule()))?;
    if rule != *board.rule() {
        if board.rule().loses_marks_in(&rule) {
            notes.add(format!("{rule} lacks these marks, so only the living cells were kept"));
        }
        let fits = board.set_rule(rule)?;
        note_clipping(fits, &board, &mut notes);
    }
    let is_overruled = pace.algorithm == Algorithm::Hashlife && board.needs_tiles();
    if !std::mem::replace(&mut *was_overruled, is_overruled) && is_overruled {
        notes.add(format!("HashLife cannot run {}, so tiles do", board.rule()));
    }
    Ok(())
}

fn table(board: Res<Board>) -> Outcome<Table> {
    let (mut xs, mut ys, mut states) = (Vec::new(), Vec::new(), Vec::new());
    cells_for_table(&board)?.for_each_cell(|place, state| {
        xs.push(place.x - HOME.x);
        ys.push(place.y - HOME.y);
        states.push(state.into());
    });
    let columns = vec![
        ("x", Column::Signed(xs)),
        ("y", Column::Signed(ys)),
        ("state", Column::Whole(states)),
    ];
    Ok(Table::new(columns))
}

fn cells_for_table(board: &Board) -> Result<Sketch> {
    if board.population() > MAX_ROWS {
        refuse!(
            "a table may list {MAX_ROWS} cells, and there are {}; export a pattern instead",
            board.population()
        );
    }
    board.copy(Area::ALL)
}
