//! Bert Chan's Lenia.

mod animals;
mod body;
mod json;
mod library;

use biotope_engine::canvas::{Palette, PixelField};
use biotope_engine::prelude::*;
use biotope_engine::restored;
use biotope_engine::{Table, i64vec2};

use self::animals::Animals;
use self::body::Body;
use super::{Size, grid};
use crate::lenia::species::ring_heights;
use crate::{Field, LeniaPlugin, Species};

pub(crate) fn scene() -> Scene {
    Scene::new(
        "lenia",
        "Lenia",
        "Life made smooth, where the gliders look like microbes.",
    )
    .look_for(
        "Each cell takes a weighted mean of a ring around it. It grows if that mean is just \
             right, and fades if not. Nothing moves: the creature is rebuilt a little further on.",
    )
    .try_this(
        "Nudge the growth width and watch it starve or run wild. Place another in its path. \
             Open Chan's animals.json for hundreds of species.",
    )
    .rule(&[
        "u = the mean of the cells within {radius}, weighted by {rings}",
        "growth = +1 where u is {growth_centre}, falling to −1 as it strays by a few {growth_width}",
        "cell += growth / {time_scale}, kept from 0 to 1",
    ])
    .keywords("continuous ca cellular automaton smoothlife orbium microbes convolution")
    .credit("Bert Wang-Chak Chan (2019), who also found and named the species.")
    .plugin(LeniaPlugin)
    .params(Start::default())
    .library("entry", library::items())
    .params(Species::default())
    .checks("rings", |text| {
        ring_heights(text)
            .map(|_| if text.trim().is_empty() { "1" } else { text.trim() }.to_owned())
    })
    .with(grid(192, 108))
    .reads(animals::READER)
    .spawn(spawn)
    .tune(|field: Option<Res<Field>>, size: Res<Size>| -> Outcome {
        Ok(restored("cells", field.filter(|field| field.size() == size.sides())).map(drop)?)
    })
    .draw(draw)
    .overlay(
        "kernel",
        "The weights that a cell gives its neighbours, to scale, in the corner.",
        draw_kernel,
    )
    .tool("place", "Click to place another of the species.", place)
    .tool("paint", "Spray random cells.", paint)
    .tool("erase", "Erase cells.", erase)
    .metric("mass", "The sum of all cells.", |field: Res<Field>| field.mass())
    .table(table)
    .show(&["mass"])
    .preset(
        "shoal",
        "Twelve gliders, abreast for ever.",
        "entry=orbium copies=12 width=384 height=216",
    )
    .preset("spinner", "A creature that swims in circles.", "entry=gyrorbium")
    .preset("shield", "A heavier glider.", "entry=scutium")
    .preset("coral", "Noise grows into a labyrinth.", "entry=noise width=384 height=216")
    .thumbnail_at(40)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Species")]
struct Start {
    /// The species, by name or code. Picking one also sets its rule.
    #[param(default = library::DEFAULT.to_owned(), restart)]
    entry: String,
    /// How many there are at the start.
    #[param(default = 1, limits = 0..=64, slider = 0..=24, restart)]
    copies: u32,
}

fn chosen<'a>(start: &Start, animals: Option<&'a Animals>) -> Option<&'a Body> {
    animals.and_then(|animals| animals.body(&start.entry)).or_else(|| library::body(&start.entry))
}

fn spawn(
    mut commands: Commands,
    start: Res<Start>,
    animals: Option<Res<Animals>>,
    species: Res<Species>,
    size: Res<Size>,
    random: Random,
) -> Outcome {
    let [width, height] = size.sides();
    let (mut field, body) =
        (Field::new(width, height)?, restored("cells", chosen(&start, animals.as_deref()))?);
    let columns = (start.copies as f32 * width as f32 / height as f32).sqrt().max(1.0) as u32;
    let columns = columns.min(start.copies.max(1));
    let spacing = size.vector() / vec2(columns as f32, start.copies.div_ceil(columns) as f32);
    for copy in 0..start.copies {
        let (column, row) = (copy % columns, copy / columns);
        let centre = vec2(column as f32 + 0.5 + (row % 2) as f32 / 2.0, row as f32 + 0.5) * spacing;
        body.stamp(
            &mut field,
            centre.as_i64vec2(),
            species.radius,
            body.facing(),
            random.stream("body", Id(copy.into())),
        );
    }
    commands.insert_resource(field);
    Ok(())
}

fn place(
    In(gesture): In<Gesture>,
    mut field: ResMut<Field>,
    start: Res<Start>,
    animals: Option<Res<Animals>>,
    species: Res<Species>,
    random: Random,
) {
    if let Some(body) = chosen(&start, animals.as_deref()).filter(|_| gesture.from.is_none()) {
        let at = gesture.at.clamp(Vec2::splat(-1e6), Vec2::splat(1e6)).as_i64vec2();
        let centre = i64vec2(at.x, field.size()[1] as i64 - 1 - at.y);
        let mut stream = random.stream("place", Id(field.index(centre.x, centre.y) as u64));
        body.stamp(&mut field, centre, species.radius, stream.direction(), stream);
    }
}

fn paint(
    In(gesture): In<Gesture>,
    mut field: ResMut<Field>,
    size: Res<Size>,
    species: Res<Species>,
    random: Random,
) {
    for (column, row, _) in size.brushed(gesture, species.radius * 0.6) {
        let index = row * size.sides()[0] + column;
        field.cells_mut()[index] = random.stream("paint", Id(index as u64)).unit();
    }
}

fn erase(
    In(gesture): In<Gesture>,
    mut field: ResMut<Field>,
    size: Res<Size>,
    species: Res<Species>,
) {
    for (column, row, _) in size.brushed(gesture, species.radius) {
        field.cells_mut()[row * size.sides()[0] + column] = 0.0;
    }
}

/// A colour for each level, in 255ths.
fn shades(palette: Palette) -> [Colour; 256] {
    let stops = [palette.blue.faded(0.0), palette.blue, palette.green, palette.yellow, palette.red];
    std::array::from_fn(|level| {
        stops[level / 64].mixed(stops[level / 64 + 1], (level % 64) as f32 / 64.0)
    })
}

fn draw(InMut(canvas): InMut<Canvas>, field: Res<Field>) {
    let (shades, cells, size) = (shades(canvas.palette()), field.cells(), field.size());
    canvas.lattice(size, true, |column, row| {
        shades[usize::from((cells[row * size[0] + column] * 255.0) as u8)]
    });
}

fn draw_kernel(InMut(canvas): InMut<Canvas>, species: Res<Species>) -> Outcome {
    const SIDE: usize = 128;
    let (profile, ink) = (species.profile()?, canvas.palette().ink);
    let area =
        Rect::from_center_half_size(Vec2::splat(species.radius + 1.0), Vec2::splat(species.radius));
    let mut picture = PixelField::new(area, SIDE, SIDE).smoothed(true);
    for (index, pixel) in picture.pixels_mut().iter_mut().enumerate() {
        let offset = (vec2((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) / SIDE as f32 - 0.5;
        *pixel = ink
            .faded(profile((offset.length() * 2.0 * species.radius).into()).min(1.0) as f32 * 0.6);
    }
    canvas.field(picture);
    Ok(())
}

fn table(field: Res<Field>, size: Res<Size>) -> Table {
    size.table([("level", field.cells().to_vec())])
}
