//! Reading a user's picture or grid map as the floor plan of the `maze` scene.
//!
//! The plan keeps every pixel, and the path field is at least as fine, so a way that is one pixel
//! wide stays open.

use std::sync::Arc;

use biotope_engine::files::{GreyPicture, InputFile, Loaded, Reader, Sharing};
use biotope_engine::params::Value;
use biotope_engine::prelude::*;
use biotope_engine::{Notes, Result, Setup, refuse};

use super::moving_ai;
use crate::FloorPlan;

/// The usual length of the world's longer side, in world units.
const WORLD_SIDE: u32 = 1_024;

/// The maximum number of pixels along a side. Beyond this, `f32` could not place a wall between two
/// cells.
const MAX_SIDE: u32 = 16_384;

/// The maximum number of segments in the walls' outline.
const MAX_SEGMENTS: usize = 4_000_000;

/// The field has at least this many cells along the longer side, and a whole number to each pixel.
const MIN_RESOLUTION: u32 = 384;

/// The default of `wall_threshold`: whatever is darker than mid grey is a wall.
pub(super) const MID_GREY: u8 = 128;

/// The grey level of unexplored space in a ROS occupancy map, whose floor is 254.
const ROS_UNKNOWN: u8 = 205;

/// The `wall_threshold` for a ROS map, between its unexplored space and its floor.
const ROS_THRESHOLD: u8 = 230;

/// The reader for floor plans. It sets `layout` to `image`, and gives the world and the field the
/// picture's aspect ratio.
pub(super) const PLAN: Reader = Reader {
    description: "a floor plan: a PNG, JPEG or PGM picture whose walls are dark, or a MovingAI map",
    extensions: &["png", "jpg", "jpeg", "pgm", "pbm", "ppm", "map"],
    recognises: |file| GreyPicture::recognises(file) || moving_ai::recognises(file),
    read,
    sharing: Sharing {
        description: "its walls, in black and white",
        is_used: |setup| setup.ever_has("layout", "image"),
        reduce,
        ..Sharing::WHOLE
    },
};

/// The grey levels of the input file.
#[derive(Resource, Clone)]
pub(super) struct Blueprint(Arc<GreyPicture>);

fn decode(file: &InputFile) -> Result<GreyPicture> {
    let is_map = !GreyPicture::recognises(file)
        && (moving_ai::recognises(file) || file.has_extension(&["map"]));
    let picture = if is_map { moving_ai::read(&file.text()?)? } else { GreyPicture::read(file)? };
    let GreyPicture { columns, rows, .. } = picture;
    if columns.max(rows) > MAX_SIDE {
        refuse!("the plan is {columns} × {rows}; it may be at most {MAX_SIDE} pixels a side");
    }
    Ok(picture)
}

fn read(file: &InputFile) -> Result<Loaded> {
    let picture = decode(file)?;
    let (columns, rows, is_ros) = (picture.columns, picture.rows, is_ros_map(&picture));
    let longer = columns.max(rows);
    // The side of a pixel in world units. No side of the world may be under 10.
    let pixel = match WORLD_SIDE / longer {
        0 => 1.0 / f64::from(longer.div_ceil(WORLD_SIDE)),
        whole => f64::from(whole),
    };
    let is_too_thin = pixel * f64::from(columns.min(rows)) < 10.0;
    let pixel = if is_too_thin { f64::from(10_u32.div_ceil(columns.min(rows))) } else { pixel };
    let resolution =
        if longer > WORLD_SIDE { WORLD_SIDE } else { longer * MIN_RESOLUTION.div_ceil(longer) };
    let ros_note = "It has the grey levels of a ROS map, so what is unexplored counts as a wall.";
    Ok(Loaded::resource(Blueprint(picture.into()))
        .setting("layout", "image")
        .setting("width", f64::from(columns) * pixel)
        .setting("height", f64::from(rows) * pixel)
        .setting("resolution", i64::from(resolution))
        .setting("wall_threshold", i64::from(if is_ros { ROS_THRESHOLD } else { MID_GREY }))
        .noting(is_ros.then(|| ros_note.to_owned())))
}

/// Whether nearly all that is neither black nor white has ROS's level for unexplored space. The
/// margin allows for a map that has been touched up in a paint program.
fn is_ros_map(picture: &GreyPicture) -> bool {
    let mut histogram = [0_usize; 256];
    picture.levels.iter().for_each(|&level| histogram[usize::from(level)] += 1);
    let unknown = histogram[usize::from(ROS_UNKNOWN)];
    let other_greys = histogram[1..254].iter().sum::<usize>() - unknown;
    unknown > 4 * other_greys && histogram[254] + histogram[255] > 0
}

/// Rewrites `file` as a picture of only the walls that `setup` takes from it.
fn reduce(file: &InputFile, setup: &Setup) -> Result<InputFile> {
    let threshold = setup.value("wall_threshold").and_then(Value::as_number).unwrap_or_default();
    let mut picture = decode(file)?;
    for level in &mut picture.levels {
        *level = if f64::from(*level) < threshold { 0 } else { u8::MAX };
    }
    picture.into_file(file)
}

impl Blueprint {
    /// The picture's columns and rows.
    pub fn size(&self) -> [u32; 2] {
        [self.0.columns, self.0.rows]
    }

    /// The plan that covers `area`, in which the pixels darker than `threshold` are solid.
    pub fn laid_over(&self, area: Rect, threshold: u8, notes: &mut Notes) -> Result<FloorPlan> {
        let GreyPicture { columns, rows, levels } = &*self.0;
        let walls = levels.iter().filter(|&&level| level < threshold).count();
        if walls == levels.len() {
            refuse!(
                "all of the picture is darker than wall_threshold, which leaves no floor; draw dark \
                 walls on a light ground"
            );
        }
        let plan = FloorPlan::new(area, *columns, *rows, |column, row| {
            levels[(row * columns + column) as usize] < threshold
        });
        let mut segments = 0;
        plan.outline(|_| segments += 1);
        if segments > MAX_SEGMENTS {
            refuse!(
                "the plan's walls have {segments} sides, and the limit is {MAX_SEGMENTS}; if it is \
                 a scan or a photograph, remove its grain"
            );
        }
        let share = walls as f64 / levels.len() as f64;
        notes.add(format!(
            "Whatever is darker than level {threshold} of 255 is a wall: {:.1}% of the plan.",
            100.0 * share
        ));
        if share > 0.7 && threshold == MID_GREY {
            notes.add("If the light lines are meant as the walls, invert the picture.".to_owned());
        }
        Ok(plan)
    }
}

/// The centre of each free square, row by row from the top left, in world units.
pub(super) fn free_squares(plan: &FloorPlan) -> impl Iterator<Item = Vec2> {
    let [columns, rows] = plan.size();
    let squares = (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)));
    squares
        .filter(|&(column, row)| !plan.is_solid(column, row))
        .map(|(column, row)| plan.centre(column, row))
}

/// The centre of the free square that is nearest to the centre of the plan.
pub(super) fn middle(plan: &FloorPlan) -> Vec2 {
    let middle = plan.area().center();
    free_squares(plan)
        .min_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)))
        .unwrap_or(middle)
}
