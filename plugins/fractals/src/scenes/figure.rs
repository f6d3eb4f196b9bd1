//! What the scenes that are a drawing have in common.

use std::sync::{Arc, Mutex, PoisonError};

use biotope_engine::prelude::*;
use biotope_engine::{Panel, Playback, Result};

use crate::Drawing;
use crate::drawing::{Colours, Pen};
use crate::limits::{self, Cost};

/// A run that is older than this, in steps, when it is first played does not grow again.
const YOUNG: u64 = 30;

/// The slider of `depth` goes no further than this.
const MAX_SLIDER_DEPTH: u32 = 32;

/// All that a drawing follows from.
pub(crate) trait Figure: PartialEq + Send + Sync + Sized + 'static {
    fn of(world: &World) -> Self;

    fn depth(&self) -> u32;

    /// For depth 0, 1, 2 and so on.
    fn costs(&self) -> Result<impl Iterator<Item = Cost>>;

    /// It is called only if the depth fits.
    fn draw(&self) -> Result<Drawing>;

    /// What the camera shows, less a margin.
    fn frame(&self, drawing: &Drawing) -> Rect {
        drawing.bounds()
    }

    /// What it looks like when the share `grown` of its time has passed, if that is not simply a
    /// part of the whole.
    fn sprout(&self, grown: f32) -> Option<Drawing> {
        let _ = grown;
        None
    }
}

/// Gives a scene the metrics, picture and growth of a figure whose parameters it has.
pub(crate) fn figure<F: Figure>(colours: Colours) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        scene
            .params(Pen { colours, ..Pen::default() })
            .build(|app| {
                app.insert_resource(Arena::open(1000.0, 1000.0))
                    .insert_resource(Latest::<F>(Mutex::default()))
                    .init_resource::<Growth>();
            })
            .tune(|world: &World| -> Outcome { Ok(check(&F::of(world))?) })
            .step(Stage::Sense, |world: &World| _ = traced::<F>(world))
            .counter("segments", "How many lines or circles it has.", |world: &World| {
                traced::<F>(world).drawing.count
            })
            .metric("length", "Their total length.", |world: &World| {
                traced::<F>(world).drawing.length
            })
            .table(|world: &World| traced::<F>(world).drawing.table())
            .fingerprint(|world| traced::<F>(world).drawing.fingerprint())
            .framed(|world, _| frame(&traced::<F>(world)))
            .animate(grow)
            .cache_key(|world| {
                traced::<F>(world).revision << 32
                    | u64::from(world.resource::<Growth>().grown.to_bits())
            })
            .draw(draw::<F>)
            .panel(|InMut(panel): InMut<Panel>, world: &World| {
                panel.sliders.push(("depth", 0.0..=traced::<F>(world).deepest.max(1).into()))
            })
            .thumbnail_at(0)
    }
}

fn check(figure: &impl Figure) -> Result<()> {
    limits::check(figure.costs()?, figure.depth())
}

pub(crate) struct Traced<F> {
    pub figure: F,
    pub drawing: Drawing,
    /// How many drawings the run has made before this one.
    pub revision: u64,
    deepest: u32,
}

#[derive(Resource)]
struct Latest<F: Figure>(Mutex<Option<Arc<Traced<F>>>>);

/// The drawing for the present parameters. It is made when it is first needed, so that a burst of
/// changes costs one.
pub(crate) fn traced<F: Figure>(world: &World) -> Arc<Traced<F>> {
    let figure = F::of(world);
    let mut latest = world.resource::<Latest<F>>().0.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(same) = latest.as_ref().filter(|latest| latest.figure == figure) {
        return same.clone();
    }
    // The old one goes first, so that two are never held. A driver can ask for one that is refused.
    let revision = latest.take().map_or(0, |old| old.revision + 1);
    let drawing = check(&figure).and_then(|()| figure.draw()).unwrap_or_default();
    let deepest = figure.costs().map_or(0, |costs| limits::deepest(costs, MAX_SLIDER_DEPTH));
    latest.insert(Arc::new(Traced { figure, drawing, revision, deepest })).clone()
}

fn frame<F: Figure>(traced: &Traced<F>) -> Rect {
    let area = traced.figure.frame(&traced.drawing);
    let longer = area.size().max_element();
    let longer = if longer > 0.0 { longer } else { 1.0 };
    Rect::from_center_size(
        area.center(),
        area.size().max(Vec2::splat(longer / 4.0)) + longer * 0.06,
    )
}

#[derive(Resource)]
struct Growth {
    /// The share of its time that has passed.
    grown: f32,
    has_played: bool,
}

impl Default for Growth {
    fn default() -> Self {
        Self { grown: 1.0, has_played: false }
    }
}

fn grow(In(playback): In<Playback>, mut growth: ResMut<Growth>, pen: Res<Pen>, clock: Res<Clock>) {
    match playback {
        Playback::Advance(0) => {}
        Playback::Advance(ticks) => {
            if !std::mem::replace(&mut growth.has_played, true) && clock.step < YOUNG {
                growth.grown = 0.0;
            }
            growth.grown = (growth.grown + ticks as f32 / (60.0 * pen.growth_time)).min(1.0);
        }
        _ => growth.grown = 1.0,
    }
}

fn draw<F: Figure>(InMut(canvas): InMut<Canvas>, world: &World) {
    let (traced, pen, grown) =
        (traced::<F>(world), world.resource::<Pen>(), world.resource::<Growth>().grown);
    match (grown < 1.0).then(|| traced.figure.sprout(grown)).flatten() {
        Some(sprout) => sprout.paint(canvas, pen, 1.0),
        None => traced.drawing.paint(canvas, pen, grown),
    }
    if traced.drawing.count == 0 {
        canvas.banner("Nothing is drawn at this depth");
    }
}
