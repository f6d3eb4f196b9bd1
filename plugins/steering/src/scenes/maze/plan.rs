//! A user's picture as a floor plan.

use std::sync::Arc;

use biotope_engine::files::{InputFile, Loaded, Picture, Reader};
use biotope_engine::prelude::*;
use biotope_engine::{Result, refuse};

use crate::FloorPlan;

/// A larger picture is reduced to this many pixels along its longer side.
const KEPT_SIDE: u32 = 1_024;

/// The field has at least this many cells along the longer side, and a whole number to each pixel.
const MIN_RESOLUTION: u32 = 384;

/// Sets `layout` to `image`, and gives the world and the field the picture's shape.
pub(super) const PLAN: Reader = Reader {
    description: "a floor plan as a PNG or JPEG picture, in which what is dark is a wall",
    extensions: Picture::EXTENSIONS,
    recognises: Picture::recognises,
    read,
};

/// Which pixels are dark, row by row from the top left.
#[derive(Resource, Clone)]
pub(super) struct Blueprint {
    size: [u32; 2],
    is_dark: Arc<[bool]>,
}

fn read(file: &InputFile) -> Result<Loaded> {
    let (Picture { columns, rows, pixels, .. }, factor) = Picture::read_darkest(file, KEPT_SIDE)?;
    let is_dark: Arc<[bool]> =
        pixels.iter().map(|levels| levels.iter().sum::<f32>() < 1.5 * 255.0).collect();
    let share = is_dark.iter().filter(|&&is_dark| is_dark).count() as f64 / is_dark.len() as f64;
    if share == 1.0 {
        refuse!(
            "all of the picture is dark, which leaves no floor; draw dark walls on a light ground"
        );
    }
    let mut notes = vec![format!(
        "Whatever is darker than mid grey is a wall: {:.1}% of the picture.",
        100.0 * share
    )];
    if share > 0.7 {
        notes.push("If the light lines are meant as the walls, invert the picture.".to_owned());
    }
    if factor > 1 {
        notes.push(format!("Each block of {factor} × {factor} pixels is a wall if any of it is dark, so a gap under {} pixels may close.", 2 * factor - 1));
    }
    let (size, longer) = ([columns as u32, rows as u32], columns.max(rows) as u32);
    // In world units. No side of the world may be under 10.
    let pixel = f64::from((KEPT_SIDE / longer).max(10_u32.div_ceil(size[0].min(size[1]))));
    Ok(Loaded::resource(Blueprint { size, is_dark })
        .setting("layout", "image")
        .setting("width", columns as f64 * pixel)
        .setting("height", rows as f64 * pixel)
        .setting("resolution", i64::from(longer * MIN_RESOLUTION.div_ceil(longer)))
        .noting(notes))
}

impl Blueprint {
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub fn laid_over(&self, area: Rect) -> FloorPlan {
        let [columns, rows] = self.size;
        FloorPlan::new(area, columns, rows, |column, row| {
            self.is_dark[(row * columns + column) as usize]
        })
    }
}

/// The middle of the free square that is nearest to the plan's own.
pub(super) fn middle(plan: &FloorPlan) -> Vec2 {
    let ([columns, rows], middle) = (plan.size(), plan.area().center());
    let squares = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
    let free = squares
        .filter(|&(column, row)| !plan.is_solid(column, row))
        .map(|(column, row)| plan.centre(column, row));
    free.min_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)))
        .unwrap_or(middle)
}
