//! The tools that draw and erase cells on the Life board.

use biotope_engine::Panel;
use biotope_engine::prelude::*;
use biotope_engine::{I64Vec2, Result, i64vec2, refuse};

use super::layout::Layouts;
use super::selection::Selection;
use crate::Board;
use crate::life::sketch::Sketch;

/// The longest line that one gesture may draw, in cells.
const MAX_STROKE: i64 = 16_384;

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .params(Pen::default())
        .tool("draw", "Draw cells.", stroke::<true>)
        .tool("erase", "Erase cells.", stroke::<false>)
        .panel(|InMut(panel): InMut<Panel>, board: Res<Board>| {
            panel
                .sliders
                .push(("pen_state".into(), 1.0..=board.rule().highest_state.max(2).into()));
        })
}

#[derive(Resource, Params, Clone)]
#[params(group = "Pen")]
struct Pen {
    /// The width of what is drawn and erased.
    #[param(default = 1, limits = 1..=64, unit = "cells")]
    brush: u32,
    /// The state that is drawn, where the rule has it. In WireWorld, 1 is an electron's head, 2 its
    /// tail and 3 wire. In a History rule, odd states live and 6 is a wall.
    #[param(default = 1, limits = 1..=255, slider = 1..=8)]
    pen_state: u8,
}

fn stroke<const DRAWS: bool>(
    In(gesture): In<Gesture>,
    mut board: ResMut<Board>,
    mut selection: ResMut<Selection>,
    pen: Res<Pen>,
    layouts: Res<Layouts>,
) -> Outcome {
    let line = line(layouts.of(board.rule()).places(&gesture), &pen)?;
    if DRAWS {
        _ = board.stamp(&line)
    } else {
        board.erase(&line)
    }
    selection.put_down();
    Ok(())
}

/// Rasterises a line between two cells with a square brush.
fn line([from, to]: [I64Vec2; 2], pen: &Pen) -> Result<Sketch> {
    let (length, width) = ((to - from).abs().max_element(), i64::from(pen.brush));
    if length > MAX_STROKE {
        refuse!("the view is too far out to draw in; zoom in");
    }
    let mut line = Sketch::default();
    for step in 0..=length {
        let rounded =
            ((to - from) * 2 * step + length).div_euclid(I64Vec2::splat(2 * length.max(1)));
        for row in 0..width {
            line.set_run(from + rounded + i64vec2(0, row) - width / 2, width, pen.pen_state)?;
        }
    }
    Ok(line)
}
