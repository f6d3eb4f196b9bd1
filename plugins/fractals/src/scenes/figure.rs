//! Shared machinery for the scenes that show a `Drawing`.
//!
//! A scene implements `Figure` for its parameters. `figure` then adds the depth check, a cached
//! drawing, the metrics, the table and the growth animation.

use std::sync::{Arc, Mutex, PoisonError};

use biotope_engine::canvas::Focus;
use biotope_engine::prelude::*;
use biotope_engine::{Error, Interrupt, Panel, Playback, Result};

use crate::Drawing;
use crate::drawing::{Colours, Pen};
use crate::limits::{self, Cost};

/// The growth animation plays only if the run is younger than this when first played, in steps.
const MAX_AGE_FOR_GROWTH: u64 = 30;

/// The upper end of the `depth` slider, for figures whose costs are known.
const MAX_SLIDER_DEPTH: u32 = 32;

/// All the inputs that determine a drawing. A figure is also the cache key for its drawing.
pub(crate) trait Figure: PartialEq + Send + Sync + Sized + 'static {
    /// Reads the figure from the scene's current parameters.
    fn of(world: &World) -> Self;

    fn depth(&self) -> u32;

    /// Returns the cost of depth 0, 1, 2 and so on. If this is empty, only `draw` can tell whether
    /// the depth fits.
    fn costs(&self) -> Result<impl Iterator<Item = Cost>>;

    /// Generates the drawing. Called only if the predicted cost is within the limits.
    fn draw(&self, interrupt: &Interrupt) -> Result<Drawing>;

    /// Returns the upper end of the `depth` slider, or `None` to derive it from the costs.
    fn deepest(&self) -> Option<u32> {
        None
    }

    /// Returns the area for the camera to show, before a margin is added.
    fn frame(&self, drawing: &Drawing) -> Rect {
        drawing.bounds()
    }

    /// Returns a special drawing for the fraction `grown` of the growth animation, or `None` to
    /// reveal the full drawing progressively.
    fn sprout(&self, grown: f32) -> Option<Drawing> {
        let _ = grown;
        None
    }
}

/// Returns a scene part that adds the metrics, painting and growth animation of the figure `F`. The
/// scene must provide the parameters that `F` reads.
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

/// Rejects a change of parameters that makes the grammar invalid or the drawing too large.
fn tune<F: Figure>(world: &World) -> Outcome {
    let figure = F::of(world);
    let mut costs = figure.costs()?.peekable();
    let has_costs = costs.peek().is_some();
    limits::check(costs, figure.depth())?;
    // If tracing is interrupted, the change is accepted, and any later error is shown in place of
    // the drawing.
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

/// A figure with its cached drawing.
pub(crate) struct Traced<F> {
    pub figure: F,
    pub drawing: Drawing,
    /// The number of drawings that the run had begun before this one.
    pub revision: u64,
    /// The upper end of the `depth` slider.
    deepest: u32,
    /// The error that left the drawing empty, if any.
    refusal: Option<Error>,
}

/// The drawing cache: the number of drawings begun, and the most recent one.
#[derive(Resource)]
struct Latest<F: Figure>(Mutex<(u64, Option<Arc<Traced<F>>>)>);

/// Returns the drawing for the current parameters. It is generated lazily, so a burst of changes
/// costs only one drawing.
pub(crate) fn traced<F: Figure>(world: &World) -> Arc<Traced<F>> {
    try_tracing(world, &Interrupt::default()).expect("nothing raises an interrupt of its own")
}

/// Like `traced`, but returns `None` if interrupted.
fn try_tracing<F: Figure>(world: &World, interrupt: &Interrupt) -> Option<Arc<Traced<F>>> {
    let figure = F::of(world);
    let mut guard = world.resource::<Latest<F>>().0.lock().unwrap_or_else(PoisonError::into_inner);
    let (begun, latest) = &mut *guard;
    if let Some(same) = latest.as_ref().filter(|latest| latest.figure == figure) {
        return Some(same.clone());
    }
    // Drop the old drawing first, so that two are never in memory together.
    let revision = *begun;
    (*begun, *latest) = (revision + 1, None);
    // Check the limits again, because a parameter's driver can set a depth that exceeds them.
    let (drawing, refusal) = match check(&figure).and_then(|()| figure.draw(interrupt)) {
        Ok(drawing) => (drawing, None),
        Err(Error::Interrupted) => return None,
        Err(refusal) => (Drawing::default(), Some(refusal)),
    };
    let by_costs = || figure.costs().map_or(0, |costs| limits::deepest(costs, MAX_SLIDER_DEPTH));
    let deepest = figure.deepest().unwrap_or_else(by_costs);
    Some(latest.insert(Arc::new(Traced { figure, drawing, revision, deepest, refusal })).clone())
}

/// Returns the sphere that the camera orbits, or `None` if the drawing is flat.
pub(crate) fn focus(drawing: &Drawing) -> Option<Focus> {
    drawing.ball.map(|(centre, radius)| Focus::new(centre, radius))
}

fn frame<F: Figure>(traced: &Traced<F>) -> Rect {
    if let Some(focus) = focus(&traced.drawing) {
        // Perspective makes the bounding sphere look 6% wider than it is.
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

/// The state of the growth animation.
#[derive(Resource)]
struct Growth {
    /// The fraction of the animation that has played, from 0 to 1.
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
            if !std::mem::replace(&mut growth.has_played, true) && clock.step < MAX_AGE_FOR_GROWTH {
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
