//! The selection tool of the Life board, and its move, rotate, flip, copy and paste actions.

use biotope_engine::files::InputFile;
use biotope_engine::prelude::*;
use biotope_engine::{I64Vec2, Notes, Pasted, Result, i64vec2, refuse};
use serde::{Deserialize, Serialize};

use super::layout::{Layout, Layouts};
use super::note_clipping;
use crate::Board;
use crate::life::area::Area;
use crate::life::files::{self, rle};
use crate::life::sketch::Sketch;

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .build(|app| {
            _ = app.init_resource::<Selection>().save_resource::<Selection>("life-selection")
        })
        .tool("select", "Drag round cells to select them, and then drag them to move them.", select)
        .action("all", "Select every cell (Ctrl A).", select_all)
        .action("rotate", "Turn the selection clockwise.", rotate)
        .action("flip", "Mirror the selection, left to right.", flip)
        .action("delete", "Delete the selected cells (Delete).", delete)
        .clipboard(copy, paste)
        .draw(draw)
}

#[derive(Resource, Default, Serialize, Deserialize)]
pub(super) struct Selection {
    area: Option<Area>,
    /// The cell where the current drag began, if the drag is creating a selection and not moving
    /// one.
    anchor: Option<I64Vec2>,
    floating: Option<Floating>,
}

/// Cells that have been moved or pasted, with the cells that they cover. They are already on the
/// board, but until it advances they can be moved again without destroying what is beneath.
#[derive(Serialize, Deserialize)]
struct Floating {
    cells: Sketch,
    covered: Sketch,
    generation: u64,
}

impl Selection {
    /// Commits the floating cells to the board, forgetting what they cover.
    pub fn put_down(&mut self) {
        self.floating = None;
    }

    fn area(&self) -> Result<Area> {
        match self.area.filter(|&area| Area::IN_REACH.covers(area) && !area.is_empty()) {
            Some(area) => Ok(area),
            None => refuse!("nothing is selected; drag round some cells first"),
        }
    }

    fn floating(&self, board: &Board) -> Option<&Floating> {
        self.floating.as_ref().filter(|floating| floating.generation == board.generation())
    }

    fn cells(&self, board: &Board) -> Result<Sketch> {
        match self.floating(board) {
            Some(floating) => Ok(floating.cells.clone()),
            None => board.copy(self.area()?),
        }
    }

    /// Removes the selected cells from the board, and restores any cells that they covered.
    fn lift(&mut self, board: &mut Board, cells: &Sketch) {
        board.erase(cells);
        if let Some(floating) = self.floating(board) {
            board.stamp(&floating.covered);
        }
        self.put_down();
    }

    /// Stamps `cells` on the board as a floating selection. Returns whether they all fitted the
    /// grid.
    fn float(&mut self, board: &mut Board, cells: Sketch, area: Area) -> Result<bool> {
        let covered = board.copy_under(&cells)?;
        let fits = board.stamp(&cells);
        self.floating = Some(Floating { cells, covered, generation: board.generation() });
        self.area = Some(area);
        Ok(fits)
    }

    /// Replaces the selected cells by the result of `change`, and selects `area`.
    fn replace(
        &mut self,
        board: &mut Board,
        area: Area,
        change: impl FnOnce(&Sketch) -> Result<Sketch>,
    ) -> Result<()> {
        check_reach(area)?;
        let cells = self.cells(board)?;
        let changed = change(&cells)?;
        // Try everything that can fail before changing the board.
        board.copy_under(&changed)?;
        self.lift(board, &cells);
        self.float(board, changed, area).map(drop)
    }
}

fn check_reach(area: Area) -> Result<()> {
    if !Area::IN_REACH.covers(area) {
        refuse!("cells cannot be put farther out than 2^60");
    }
    Ok(())
}

fn select(
    In(gesture): In<Gesture>,
    mut board: ResMut<Board>,
    mut selection: ResMut<Selection>,
    layouts: Res<Layouts>,
) -> Outcome {
    let ([from, to], area) = (layouts.of(board.rule()).places(&gesture), selection.area().ok());
    match (gesture.from, selection.anchor, area) {
        (None, _, Some(area)) if area.contains(to) => selection.anchor = None,
        (None, ..) => *selection = Selection { anchor: Some(to), ..Selection::default() },
        (Some(_), Some(anchor), _) => {
            selection.area = Area::IN_REACH.contains(anchor).then(|| Area::spanning(anchor, to));
        }
        (Some(_), None, Some(area)) if from != to => {
            selection
                .replace(&mut board, area.shifted(to - from), |cells| cells.shifted(to - from))?;
        }
        _ => {}
    }
    Ok(())
}

fn select_all(board: Res<Board>, mut selection: ResMut<Selection>) {
    let area = board.store().bounds().map(|bounds| bounds.intersection(Area::IN_REACH));
    *selection = Selection { area, ..Selection::default() };
}

/// Moves the selected hexagons by a symmetry of their grid, about the middle of the selection.
fn rearrange(
    board: &mut Board,
    selection: &mut Selection,
    moved: fn(I64Vec2) -> I64Vec2,
) -> Outcome {
    let area = selection.area()?;
    let cells = selection.cells(board)?;
    let middle = cells.bounds().map_or(area.min, |bounds| bounds.min + bounds.size() / 2);
    let cells = cells.rearranged(|cell| middle + moved(cell - middle))?;
    Ok(selection.replace(board, cells.bounds().unwrap_or(area), |_| Ok(cells))?)
}

fn rotate(
    mut board: ResMut<Board>,
    mut selection: ResMut<Selection>,
    layouts: Res<Layouts>,
) -> Outcome {
    if layouts.of(board.rule()) == Layout::Hexagons {
        return rearrange(&mut board, &mut selection, |cell| i64vec2(cell.x - cell.y, cell.x));
    }
    let area = selection.area()?;
    let size = i64vec2(area.size().y, area.size().x);
    let turned = Area::sized(area.min + (area.size() - size) / 2, size);
    let offset = turned.min - i64vec2(-area.max.y, area.min.x);
    Ok(selection
        .replace(&mut board, turned, |cells| cells.transposed().mirrored().shifted(offset))?)
}

fn flip(
    mut board: ResMut<Board>,
    mut selection: ResMut<Selection>,
    layouts: Res<Layouts>,
) -> Outcome {
    if layouts.of(board.rule()) == Layout::Hexagons {
        return rearrange(&mut board, &mut selection, |cell| i64vec2(cell.y - cell.x, cell.y));
    }
    let area = selection.area()?;
    let offset = i64vec2(area.min.x + area.max.x, 0);
    Ok(selection.replace(&mut board, area, |cells| cells.mirrored().shifted(offset))?)
}

fn delete(mut board: ResMut<Board>, mut selection: ResMut<Selection>) -> Outcome {
    let cells = selection.cells(&board)?;
    selection.lift(&mut board, &cells);
    Ok(())
}

/// Encodes the selection as RLE, or the whole pattern if nothing is selected.
fn copy(board: Res<Board>, selection: Res<Selection>) -> Outcome<String> {
    let cells =
        if selection.area.is_some() { selection.cells(&board) } else { board.copy(Area::ALL) };
    Ok(rle::write(&cells?, board.rule(), None)?)
}

fn paste(
    In(pasted): In<Pasted>,
    mut board: ResMut<Board>,
    mut selection: ResMut<Selection>,
    mut notes: ResMut<Notes>,
    layouts: Res<Layouts>,
) -> Outcome {
    let pattern = files::read(&InputFile::new("", pasted.text), Some(board.rule()));
    let pattern = pattern.map_err(|error| error.at("the clipboard"))?;
    if pattern.rule.endless().to_string() != board.rule().endless().to_string() {
        notes.add(format!(
            "the pasted pattern is for {}, but the rule is {}",
            pattern.rule,
            board.rule()
        ));
    }
    pattern.notes.iter().for_each(|note| notes.add(note.clone()));
    let cells = pattern.sketch_for(board.rule()).map_err(|error| error.at("the clipboard"))?;
    let Some(bounds) = cells.bounds() else {
        notes.add("the pasted pattern has no cells".to_owned());
        return Ok(());
    };
    let [_, place] = layouts.of(board.rule()).places(&pasted.place);
    let area = Area::sized(place - bounds.size() / 2, bounds.size());
    check_reach(area)?;
    let fits = selection.float(&mut board, cells.shifted(area.min - bounds.min)?, area)?;
    note_clipping(fits, &board, &mut notes);
    Ok(())
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    selection: Res<Selection>,
    board: Res<Board>,
    layouts: Res<Layouts>,
) {
    if let Ok(area) = selection.area() {
        let colour = canvas.palette().orange;
        layouts.of(board.rule()).outline(area, canvas, 1.5, [colour, colour.faded(0.14)]);
    }
}
