//! The `lenia` scene: Bert Chan's Lenia, with built-in species and those from his files.

mod animals;
mod body;
mod json;
mod library;
mod migration;
mod picture;
mod settings;

use biotope_engine::prelude::*;
use biotope_engine::restored;
use biotope_engine::{Column, I64Vec2, Result, Stream, Table, i64vec2};

use self::animals::Animals;
use self::body::Body;
use super::{Size, grid};
use crate::lenia::kernels::{Kernel, MAX_CHANNELS};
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
        "any lines in {kernels} take the place of the rings and the growth's centre and width",
    ])
    .keywords("continuous ca cellular automaton smoothlife orbium microbes convolution")
    .credit("Bert Wang-Chak Chan (2019), who also found Orbium, Gyrorbium and Scutium.")
    .plugin(LeniaPlugin)
    .params(Start::default())
    .library("entry", library::items())
    .params(Species::default())
    .checks("rings", |text| {
        ring_heights(text)
            .map(|_| if text.trim().is_empty() { "1" } else { text.trim() }.to_owned())
    })
    .parses("kernels", |text| Species { kernels: text.to_owned(), ..Species::default() }.all_kernels().map(drop))
    .only_when("kernels", &[""], &["growth_centre", "growth_width", "rings"])
    .with(grid(192, 108))
    .reads(animals::READER)
    .spawn(spawn)
    .tune(|field: Option<Res<Field>>, size: Res<Size>| -> Outcome {
        Ok(restored("cells", field.filter(|field| field.size() == size.sides())).map(drop)?)
    })
    .draw(picture::draw)
    .overlay(
        "kernel",
        "The weights that a cell gives its neighbours, to scale, in the corner.",
        picture::draw_kernels,
    )
    .tool("place", "Click to place another of the species.", place)
    .tool("paint", "Spray random cells.", paint)
    .tool("erase", "Erase cells.", erase)
    .metric("mass", "The sum of all cells, over all channels.", |field: Res<Field>| field.mass())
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
    .preset("tandem", "Two gliders in two channels swim as one.", "entry=tandem")
    .preset("convoy", "Two rings in two channels, locked together.", "entry=convoy")
    .preset("firefly", "Three channels and six kernels in one small body.", "entry=firefly")
    .preset("rocket", "A head in one channel trails flames in two others.", "entry=rocket")
    .thumbnail_at(40)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Species")]
struct Start {
    /// The species, by name or code, or #3 for the third. Picking one also sets its rule.
    #[param(default = library::DEFAULT.to_owned(), restart)]
    entry: String,
    /// How many there are at the start.
    #[param(default = 1, limits = 0..=64, slider = 0..=24, restart)]
    copies: u32,
}

/// The bodies of the selected species, from the input file or else from the built-in library.
fn chosen<'a>(start: &Start, animals: Option<&'a Animals>) -> Option<&'a [Body]> {
    animals
        .and_then(|animals| animals.bodies(&start.entry))
        .or_else(|| library::bodies(&start.entry))
}

/// Paints each channel of a creature.
fn stamp(
    bodies: &[Body],
    field: &mut Field,
    centre: I64Vec2,
    radius: f32,
    facing: Vec2,
    stream: &Stream,
) -> Result<()> {
    field.ensure_channels(bodies.len())?;
    for (channel, body) in bodies.iter().enumerate() {
        body.stamp(field, channel, centre, radius, facing, stream.clone());
    }
    Ok(())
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
    let (mut field, bodies) =
        (Field::new(width, height)?, restored("cells", chosen(&start, animals.as_deref()))?);
    field.ensure_channels(
        species.all_kernels().iter().flatten().map(Kernel::channels).fold(1, usize::max),
    )?;
    let columns = (start.copies as f32 * width as f32 / height as f32).sqrt().max(1.0) as u32;
    let columns = columns.min(start.copies.max(1));
    let spacing = size.vector() / vec2(columns as f32, start.copies.div_ceil(columns) as f32);
    for copy in 0..start.copies {
        let (column, row) = (copy % columns, copy / columns);
        let centre = vec2(column as f32 + 0.5 + (row % 2) as f32 / 2.0, row as f32 + 0.5) * spacing;
        let (facing, stream) = (bodies[0].facing(), random.stream("body", Id(copy.into())));
        stamp(bodies, &mut field, centre.as_i64vec2(), species.radius, facing, &stream)?;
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
) -> Outcome {
    if let Some(bodies) = chosen(&start, animals.as_deref()).filter(|_| gesture.from.is_none()) {
        let at = gesture.at.clamp(Vec2::splat(-1e6), Vec2::splat(1e6)).as_i64vec2();
        let centre = i64vec2(at.x, field.size()[1] as i64 - 1 - at.y);
        let mut stream = random.stream("place", Id(field.index(centre.x, centre.y) as u64));
        stamp(bodies, &mut field, centre, species.radius, stream.direction(), &stream)?;
    }
    Ok(())
}

fn paint(
    In(gesture): In<Gesture>,
    mut field: ResMut<Field>,
    size: Res<Size>,
    species: Res<Species>,
    random: Random,
) {
    for index in brushed(&size, field.channels(), gesture, species.radius * 0.6) {
        field.cells_mut()[index] = random.stream("paint", Id(index as u64)).unit();
    }
}

fn erase(
    In(gesture): In<Gesture>,
    mut field: ResMut<Field>,
    size: Res<Size>,
    species: Res<Species>,
) {
    for index in brushed(&size, field.channels(), gesture, species.radius) {
        field.cells_mut()[index] = 0.0;
    }
}

/// Yields the indices in a field, in every channel, of the cells within `radius` of the pointer's
/// path.
fn brushed(
    size: &Size,
    channels: usize,
    gesture: Gesture,
    radius: f32,
) -> impl Iterator<Item = usize> + use<> {
    let [width, height] = size.sides();
    size.brushed(gesture, radius).flat_map(move |(column, row, _)| {
        (0..channels).map(move |channel| (channel * height + row) * width + column)
    })
}

fn table(field: Res<Field>, size: Res<Size>) -> Table {
    const NAMES: [&str; MAX_CHANNELS] =
        ["level", "level_1", "level_2", "level_3", "level_4", "level_5", "level_6", "level_7"];
    let (mut table, [width, height]) = (size.table([]), size.sides());
    let levels = field.cells().chunks(width * height).map(|cells| Column::Real(cells.to_vec()));
    table.extend(NAMES.into_iter().zip(levels));
    table
}
