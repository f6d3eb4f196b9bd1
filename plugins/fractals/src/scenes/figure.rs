//! What the scenes that are a drawing have in common.

use std::sync::{Arc, Mutex, PoisonError};

use biotope_engine::canvas::Focus;
use biotope_engine::prelude::*;
use biotope_engine::{Error, Interrupt, Panel, Playback, Result};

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

    /// For depth 0, 1, 2 and so on. With none, only drawing it tells whether it fits.
    fn costs(&self) -> Result<impl Iterator<Item = Cost>>;

    /// It is called only if the depth fits.
    fn draw(&self, interrupt: &Interrupt) -> Result<Drawing>;

    /// Where the slider of `depth` ends, if its costs do not say.
    fn deepest(&self) -> Option<u32> {
        None
    }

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
            .tune(tune::<F>)
            .step(Stage::Sense, |world: &World| {
                _ = try_tracing::<F>(world, world.resource::<Workers>().interrupt())
            })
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
                panel.sliders.push(("depth".into(), 0.0..=traced::<F>(world).deepest.max(1).into()))
            })
            .thumbnail_at(0)
    }
}

fn tune<F: Figure>(world: &World) -> Outcome {
    let figure = F::of(world);
    let mut costs = figure.costs()?.peekable();
    let has_costs = costs.peek().is_some();
    limits::check(costs, figure.depth())?;
    // If it is interrupted, the change stands, and any refusal is shown in place of the drawing.
    if !has_costs
        && let Some(traced) = try_tracing::<F>(world, world.resource::<Workers>().interrupt())
        && let Some(refusal) = &traced.refusal
    {
        return Err(refusal.clone().into());
    }
    Ok(())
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
    /// Why there is no drawing.
    refusal: Option<Error>,
}

/// How many drawings have been begun, and the last.
#[derive(Resource)]
struct Latest<F: Figure>(Mutex<(u64, Option<Arc<Traced<F>>>)>);

/// The drawing for the present parameters. It is made when it is first needed, so that a burst of
/// changes costs one.
pub(crate) fn traced<F: Figure>(world: &World) -> Arc<Traced<F>> {
    try_tracing(world, &Interrupt::default()).expect("nothing raises an interrupt of its own")
}

/// The same, unless it is interrupted.
fn try_tracing<F: Figure>(world: &World, interrupt: &Interrupt) -> Option<Arc<Traced<F>>> {
    let figure = F::of(world);
    let mut guard = world.resource::<Latest<F>>().0.lock().unwrap_or_else(PoisonError::into_inner);
    let (begun, latest) = &mut *guard;
    if let Some(same) = latest.as_ref().filter(|latest| latest.figure == figure) {
        return Some(same.clone());
    }
    // The old one goes first, so that two are never held. A driver can ask for one that is refused.
    let revision = *begun;
    (*begun, *latest) = (revision + 1, None);
    let (drawing, refusal) = match check(&figure).and_then(|()| figure.draw(interrupt)) {
        Ok(drawing) => (drawing, None),
        Err(Error::Interrupted) => return None,
        Err(refusal) => (Drawing::default(), Some(refusal)),
    };
    let by_costs = || figure.costs().map_or(0, |costs| limits::deepest(costs, MAX_SLIDER_DEPTH));
    let deepest = figure.deepest().unwrap_or_else(by_costs);
    Some(latest.insert(Arc::new(Traced { figure, drawing, revision, deepest, refusal })).clone())
}

/// What a camera circles, if the drawing is not flat.
pub(crate) fn focus(drawing: &Drawing) -> Option<Focus> {
    drawing.ball.map(|(centre, radius)| Focus::new(centre, radius))
}

fn frame<F: Figure>(traced: &Traced<F>) -> Rect {
    if let Some(focus) = focus(&traced.drawing) {
        // In perspective, a ball looks 6% wider than it is.
        return Rect::from_center_half_size(Vec2::ZERO, Vec2::splat(1.08 * focus.radius));
    }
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
    if let Some(refusal) = &traced.refusal {
        canvas.banner(&refusal.to_string());
    } else if traced.drawing.count == 0 && traced.drawing.triangles().next().is_none() {
        canvas.banner("Nothing is drawn at this depth");
    }
}

#[cfg(test)]
mod tests {
    use biotope_engine::{Command, Run, Setup};

    use super::*;
    use crate::LSystem;

    #[test]
    fn a_drawing_is_made_once_for_a_burst_of_edits_and_never_while_unchanged() {
        let mut run =
            Run::new(Setup::new(crate::scenes::l_system::scene()), &Workers::default()).unwrap();
        let (revision, stamp) =
            (|run: &Run| traced::<LSystem>(run.world()).revision, run.picture_stamp());
        run.advance(50).unwrap();
        assert!(run.apply(Command::set("rules", "F=F[")).is_err());
        assert_eq!((revision(&run), run.picture_stamp()), (0, stamp.clone()));
        (0..20).for_each(|angle| run.apply(Command::set("angle", angle)).unwrap());
        assert!(revision(&run) == 1 && run.picture_stamp() != stamp);
    }
}
