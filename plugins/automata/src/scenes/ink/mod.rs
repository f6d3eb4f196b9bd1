//! The `ink` scene: dyes and water spreading through paper, from blots, brush strokes or a picture.

mod flow;
mod sheet;

use std::sync::Arc;

use biotope_engine::files::{Loaded, Picture, Reader};
use biotope_engine::prelude::*;
use biotope_engine::restored;
use biotope_engine::{Stream, Table};

use self::flow::{FULL, Flow, Medium, WATER};
use self::sheet::{Fibres, Sheet};
use super::{Size, grid};

pub(crate) fn scene() -> Scene {
    Scene::new("ink", "Ink", "Each pixel is a cell that shares its ink with its neighbours.")
        .look_for(
            "Water creeps along the paper's fibres and carries three dyes, each at its own pace, so \
             black ink comes apart into colours. What one cell loses another gains, to the last drop.",
        )
        .try_this(
            "Paint a stroke, then drag water through it. Switch the medium to blur, where each cell \
             simply averages with its neighbours. Choose a photograph as the input.",
        )
        .rule(&[
            "between each cell and its neighbours:",
            "  water seeps along the fibres ({roughness})",
            "  where it is wet, ink flows from more to less, at {spread}",
            "  magenta and yellow lag by {separation}",
            "each cell loses water, by {drying}",
        ])
        .keywords("diffusion watercolour watercolor paint blur image processing ca cellular automaton")
        .credit("Image processing as a cellular automaton, from Daniel Shiffman's The Nature of Code.")
        .params(Flow::default())
        .params(Brush::default())
        .params(Blots::default())
        .with(grid(384, 216))
        .reads(PICTURE)
        .build(|app| _ = app.save_resource::<Sheet>("ink-sheet"))
        .spawn(spawn)
        .tune(prepare)
        .step(Stage::Interact, |mut sheet: ResMut<Sheet>, fibres: Res<Fibres>, flow: Res<Flow>, workers: Res<Workers>| {
            sheet.soak(&fibres, &flow, &workers)
        })
        .step(Stage::Breed, drip)
        .draw(draw)
        .tool("paint", "Paint with wet ink.", brush::<true>)
        .tool("water", "Wet the paper, which sets dry ink moving again.", brush::<false>)
        .metric("ink", "All the ink, in cells of full black.", |sheet: Res<Sheet>| sheet.total(0..WATER) / 3.0)
        .metric("water", "All the water, in soaked cells.", |sheet: Res<Sheet>| sheet.total(WATER..WATER + 1))
        .table(table)
        .show(&["ink", "water"])
        .preset("blur", "Plain diffusion: every cell averages with its neighbours.", "medium=blur spread=0.3 blots=40")
        .preset("chromatography", "The dyes part company.", "separation=1 roughness=0.35 blots=7 drying=0.1")
        .preset("rain", "Drops keep falling.", "drips=0.05 drying=0.8 blots=4")
        .preset("one-blot", "One blot of black, and room to paint.", "blots=1")
        .thumbnail_at(150)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Brush")]
struct Brush {
    /// The ink that is painted.
    #[param(default = Ink::Black)]
    colour: Ink,
    /// The brush's radius.
    #[param(default = 4.0, limits = 1.0..=100.0, slider = 1.0..=24.0, unit = "cells")]
    brush: f32,
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Ink {
    Black,
    Blue,
    Red,
    Yellow,
    Green,
    Violet,
}

impl Ink {
    const ALL: [Self; 6] =
        [Self::Black, Self::Blue, Self::Red, Self::Yellow, Self::Green, Self::Violet];

    /// The ink's concentrations of cyan, magenta and yellow, from 0 to 1.
    fn dyes(self) -> [f32; 3] {
        match self {
            Self::Black => [1.0, 1.0, 1.0],
            Self::Blue => [1.0, 0.5, 0.12],
            Self::Red => [0.06, 0.9, 0.8],
            Self::Yellow => [0.0, 0.25, 1.0],
            Self::Green => [0.95, 0.2, 0.65],
            Self::Violet => [0.55, 1.0, 0.15],
        }
    }
}

#[derive(Resource, Params, Clone)]
#[params(group = "World")]
struct Blots {
    /// The blots on the sheet at the start.
    #[param(default = 14, limits = 0..=200, slider = 0..=60, restart)]
    blots: u32,
    /// The probability that another falls in each step.
    #[param(default = 0.0, limits = 0.0..=1.0, slider = 0.0..=0.2)]
    drips: f32,
}

/// The picture from the input file.
#[derive(Resource, Clone)]
struct InputPicture(Arc<Picture>);

const PICTURE: Reader = Reader {
    description: "a PNG or JPEG picture, as wet ink",
    extensions: Picture::EXTENSIONS,
    recognises: Picture::recognises,
    read: |file| {
        let picture = Picture::read(file, 512)?;
        let [width, height] = [picture.columns, picture.rows].map(|side| side as i64);
        Ok(Loaded::resource(InputPicture(Arc::new(picture)))
            .setting("width", width)
            .setting("height", height)
            .setting("blots", 0))
    },
    sharing: Picture::SHARING,
};

fn spawn(
    mut commands: Commands,
    size: Res<Size>,
    blots: Res<Blots>,
    given: Option<Res<InputPicture>>,
    random: Random,
) {
    let ([width, height], mut sheet) = (size.sides(), Sheet::blank(size.sides()));
    if let Some(InputPicture(picture)) = given.as_deref() {
        for index in 0..width * height {
            let (column, row) =
                (index % width * picture.columns / width, index / width * picture.rows / height);
            let dyes =
                picture.pixels[row * picture.columns + column].map(|level| 1.0 - level / 255.0);
            sheet.wet(index, dyes, dyes.into_iter().fold(0.0, f32::max) * 0.6);
        }
    }
    for number in 0..blots.blots {
        let ink = Ink::ALL[number as usize % Ink::ALL.len()];
        blot(&mut sheet, &size, ink, &mut random.stream("blot", Id(number.into())));
    }
    commands.insert_resource(sheet);
}

/// Validates a restored sheet and generates the fibres, which are not saved.
fn prepare(
    mut commands: Commands,
    sheet: Option<Res<Sheet>>,
    fibres: Option<Res<Fibres>>,
    size: Res<Size>,
    random: Random,
) -> Outcome {
    if fibres.is_none() {
        restored("cells", sheet.filter(|sheet| sheet.fits(size.sides())))?;
        commands.insert_resource(Fibres::lay(size.sides(), random.fixed_stream("fibres", Id(0))));
    }
    Ok(())
}

fn drip(mut sheet: ResMut<Sheet>, size: Res<Size>, blots: Res<Blots>, random: Random) {
    let mut stream = random.stream("drip", Id(0));
    if stream.unit() < blots.drips {
        let ink = Ink::ALL[(stream.bits() % Ink::ALL.len() as u64) as usize];
        blot(&mut sheet, &size, ink, &mut stream);
    }
}

fn blot(sheet: &mut Sheet, size: &Size, ink: Ink, stream: &mut Stream) {
    let centre = stream.point_in(Rect::from_center_size(size.vector() / 2.0, size.vector() * 0.85));
    let radius = size.vector().min_element() * stream.range(0.02..0.065);
    stroke(sheet, size, Gesture::press(centre), radius.max(1.0), ink.dyes());
}

fn brush<const HAS_INK: bool>(
    In(gesture): In<Gesture>,
    mut sheet: ResMut<Sheet>,
    size: Res<Size>,
    brush: Res<Brush>,
) {
    stroke(
        &mut sheet,
        &size,
        gesture,
        brush.brush,
        if HAS_INK { brush.colour.dyes() } else { [0.0; 3] },
    );
}

fn stroke(sheet: &mut Sheet, size: &Size, gesture: Gesture, radius: f32, dyes: [f32; 3]) {
    const STRENGTH: f32 = 3.0;
    const WETNESS: f32 = 4.0;
    for (column, row, distance) in size.brushed(gesture, radius + 0.5) {
        let cover = (radius + 0.5 - distance).min(1.0);
        sheet.wet(
            row * size.sides()[0] + column,
            dyes.map(|dye| dye * cover * STRENGTH),
            cover * WETNESS,
        );
    }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    sheet: Res<Sheet>,
    fibres: Res<Fibres>,
    flow: Res<Flow>,
    size: Res<Size>,
) {
    let (cells, is_paper) = (sheet.cells(), flow.medium == Medium::Paper);
    canvas.lattice(size.sides(), true, |column, row| {
        let index = row * size.sides()[0] + column;
        let level = cells[index].map(|amount| amount as f32 / FULL);
        let grain = fibres.at(index) * flow.roughness * 0.035 + level[WATER].min(0.3) * 0.15;
        let paper = if is_paper {
            [253.0, 250.0, 242.0].map(|white| white * (1.0 - grain))
        } else {
            [255.0; 3]
        };
        let [red, green, blue] = [0, 1, 2].map(|dye| (paper[dye] * (1.0 - level[dye]) + 0.5) as u8);
        Colour([red, green, blue, 255])
    });
}

fn table(sheet: Res<Sheet>, size: Res<Size>) -> Table {
    let levels = |part: usize| sheet.cells().iter().map(|cell| cell[part] as f32 / FULL).collect();
    size.table([
        ("cyan", levels(0)),
        ("magenta", levels(1)),
        ("yellow", levels(2)),
        ("water", levels(WATER)),
    ])
}
