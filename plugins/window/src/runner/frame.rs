//! What the interface asks to see, and what it gets.

use std::sync::Arc;
use std::time::Duration;

use biotope_engine::canvas::{Canvas, Extent, Palette, View};
use biotope_engine::params::Value;
use biotope_engine::prelude::Vec2;
use biotope_engine::{
    Command, Handle, History, Inspection, Look, Panel, Reading, Result, Run, UserPointer,
};

use super::lane::Lane;
use crate::gpu::Instance;

/// Drawing that can be refined later takes about this long for one frame.
const DRAWING_TIME: Duration = Duration::from_millis(30);

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Wish {
    pub view: View,
    /// Whether to show the whole world, in a picture of the view's size.
    pub fit: bool,
    /// If the camera follows, where the middle of the extent was when the view was set.
    pub anchor: Option<Vec2>,
    pub palette: Palette,
    pub look: Look,
    pub shape_budget: usize,
}

impl Wish {
    /// The view to draw, and what fitting would show. A vast world is measured only to be fitted.
    pub fn view_of(&self, run: &Run) -> (View, Extent) {
        let Self { view, fit, .. } = *self;
        let extent = match run.scene().is_vast() && !fit {
            true => Extent::new(view.origin(), view.visible()),
            false => run.extent_for(&self.look),
        };
        let shift = self.anchor.map_or(Vec2::ZERO, |anchor| extent.area.center() - anchor);
        let view = view.moved(view.centre() + shift, view.point());
        let fitted = View::fitting(extent, view.size());
        (if fit { fitted.with_pixels_per_point(view.pixels_per_point()) } else { view }, extent)
    }
}

/// A finished picture of a scene that is often still, and what it was drawn for.
pub(super) struct Kept {
    cause: (u64, Wish, Vec<Value>),
    canvas: Arc<Canvas>,
    instances: Arc<Vec<Instance>>,
}

/// A run at one step, ready to show.
pub(crate) struct Frame {
    pub step: u64,
    pub canvas: Arc<Canvas>,
    pub instances: Arc<Vec<Instance>>,
    /// Whether those two are the last frame's.
    pub is_repeat: bool,
    pub extent: Extent,
    pub is_fitted: bool,
    pub has_agents: bool,
    /// Whether there is something to undo, and to redo.
    pub undo_offers: [bool; 2],
    pub handles: Vec<Handle>,
    pub inspection: Option<Inspection>,
    pub panel: Panel,
    /// Each parameter's value, drivers included.
    pub values: Vec<Value>,
    pub readings: Vec<Reading>,
    /// Each metric's `[step, value]` points.
    pub plots: Vec<Vec<[f64; 2]>>,
    pub steps_per_second: f64,
    pub span: Span,
    /// Where the run believes the pointer to be.
    pub pointer: Option<Vec2>,
    /// The second run, while two are compared.
    pub twin: Option<Box<Frame>>,
    /// How far apart their agents are on average, in world units.
    pub distance: Option<f64>,
}

/// What the timeline shows.
pub(crate) struct Span {
    /// The farthest step that the run has reached.
    pub end: u64,
    /// The steps of its commands, or of a sample of them.
    pub edits: Vec<u64>,
    /// Whether the run has been here before, or has a script to follow.
    pub is_replaying: bool,
}

impl Span {
    fn of(lane: &Lane) -> Self {
        const MOST_EDITS: usize = 1_024;
        let run = &lane.run;
        let stride = (run.log().len() + run.ahead().len()).div_ceil(MOST_EDITS).next_power_of_two();
        let edits = run.log().iter().step_by(stride).chain(run.ahead().step_by(stride));
        let edits = edits.filter(|logged| !matches!(logged.command, Command::Point { .. }));
        Self {
            end: lane.timeline.end().max(run.steps()),
            edits: edits.map(|logged| logged.step).collect(),
            is_replaying: lane.is_replaying(),
        }
    }
}

impl Frame {
    /// This one, and its twin if it has one.
    pub fn sides(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.twin.as_deref())
    }

    pub(super) fn of(lane: &mut Lane, wish: &Wish, steps_per_second: f64) -> Result<Self> {
        let span = Span::of(lane);
        let Lane { run, kept, undo, histories, readings, .. } = lane;
        let (view, extent) = wish.view_of(run);
        let cause = run.picture_stamp()?.map(|stamp| (stamp, wish.clone(), run.values()));
        let same = kept.take().filter(|kept| Some(&kept.cause) == cause.as_ref());
        let is_repeat = same.is_some();
        let (canvas, instances, inspection) = match same {
            Some(Kept { canvas, instances, .. }) => (canvas, instances, None),
            None => {
                let mut canvas = Canvas::new(view, wish.palette)
                    .with_shape_budget(wish.shape_budget)
                    .due_in(DRAWING_TIME);
                let inspection = run.draw(&mut canvas, &wish.look)?;
                let instances = Arc::new(Instance::all_of(&canvas));
                (Arc::new(canvas), instances, inspection)
            }
        };
        let cause = cause.filter(|_| !canvas.is_unfinished() && inspection.is_none());
        *kept =
            cause.map(|cause| Kept { cause, canvas: canvas.clone(), instances: instances.clone() });
        Ok(Self {
            step: run.steps(),
            instances,
            is_repeat,
            canvas,
            extent,
            is_fitted: wish.fit,
            has_agents: run.has_agents(),
            undo_offers: undo.offers(),
            handles: run.handles(),
            inspection,
            panel: run.panel(&wish.look)?,
            values: run.values(),
            readings: readings.clone().unwrap_or_default(),
            plots: histories.iter().map(History::points).collect(),
            steps_per_second,
            span,
            pointer: run.world().get_resource::<UserPointer>().map(|at| at.0),
            twin: None,
            distance: None,
        })
    }
}
