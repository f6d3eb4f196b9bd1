//! The snapshot of a run that the runner sends to the interface for display.

use std::sync::Arc;
use std::time::Duration;

use biotope_engine::canvas::{Canvas, Extent, Palette, View};
use biotope_engine::params::Value;
use biotope_engine::prelude::Vec2;
use biotope_engine::{
    Command, Entry, Handle, History, Inspection, Panel, Reading, Result, UserPointer,
};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::tracked_run::TrackedRun;
use super::view_request::{CachedPicture, ViewRequest};
use crate::gpu::Instance;
use crate::wire;

/// The time budget per frame for drawing that can be refined in later frames.
const DRAWING_TIME: Duration = Duration::from_millis(30);

/// Everything that the interface shows of a run at one step.
#[derive(Serialize, Deserialize)]
pub(crate) struct Frame {
    pub step: u64,
    /// The drawn world. Serde skips this and `instances`, which a Web Worker sends separately.
    #[serde(skip, default = "blank")]
    pub canvas: Arc<Canvas>,
    #[serde(skip)]
    pub instances: Arc<Vec<Instance>>,
    /// Whether `canvas` and `instances` are reused from the previous frame.
    pub is_repeat: bool,
    pub extent: Extent,
    pub is_fitted: bool,
    pub has_agents: bool,
    /// Whether the world is three-dimensional, and seen through an orbiting camera.
    pub has_depth: bool,
    /// `[can_undo, can_redo]`.
    pub undo_offers: [bool; 2],
    /// Whether the world is too large to be kept in memory once it has been replaced.
    pub is_too_large_to_keep: bool,
    /// The name and content of the file that holds what the user has drawn, if the scene keeps
    /// that.
    pub drawing: Option<(String, ByteBuf)>,
    pub handles: Vec<Handle>,
    #[serde(with = "wire")]
    pub inspection: Option<Inspection>,
    pub panel: Panel,
    /// Each parameter's current value, with drivers applied.
    pub values: Vec<Value>,
    #[serde(with = "wire")]
    pub readings: Vec<Reading>,
    /// Each metric's name and `[step, value]` points, in the same order as `readings`.
    plots: Vec<(String, Vec<[f64; 2]>)>,
    pub steps_per_second: f64,
    pub span: Span,
    /// The pointer position that the run has recorded, in world units.
    pub pointer: Option<Vec2>,
    /// The second run's frame, while two runs are compared.
    pub twin: Option<Box<Frame>>,
    /// The mean distance between the two runs' agents, in world units.
    pub distance: Option<f64>,
}

fn blank() -> Arc<Canvas> {
    Arc::new(Canvas::new(View::new(Vec2::ZERO, 1.0, Vec2::ONE), Palette::DARK))
}

/// The data for the timeline bar.
#[derive(Serialize, Deserialize)]
pub(crate) struct Span {
    /// The farthest step that the run has reached.
    pub end: u64,
    /// The steps at which commands were applied, subsampled if there are many.
    pub edits: Vec<u64>,
    /// Whether the run is before the end of its timeline, or has scripted commands ahead.
    pub is_replaying: bool,
}

impl Span {
    fn of(tracked: &TrackedRun) -> Self {
        const MAX_EDITS: usize = 1_024;
        let run = &tracked.run;
        let stride = (run.log().len() + run.ahead().len()).div_ceil(MAX_EDITS).next_power_of_two();
        let edits = run.log().iter().step_by(stride).chain(run.ahead().step_by(stride));
        let edits = edits.filter(|logged| !matches!(logged.command, Command::Point { .. }));
        Self {
            end: tracked.timeline.end().max(run.steps()),
            edits: edits.map(|logged| logged.step).collect(),
            is_replaying: tracked.is_replaying(),
        }
    }
}

impl Frame {
    /// Iterates over this frame and, in a comparison, the second run's.
    pub fn sides(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.twin.as_deref())
    }

    /// A metric's current value. It is looked up by name, because the frame may predate an edit
    /// that changed the model's metrics.
    pub fn reading(&self, metric: &Entry) -> Option<&Reading> {
        self.readings.get(self.plots.iter().position(|(name, _)| *name == metric.name)?)
    }

    /// A metric's `[step, value]` points.
    pub fn plot(&self, metric: &Entry) -> &[[f64; 2]] {
        self.plots.iter().find(|(name, _)| *name == metric.name).map_or(&[], |(_, points)| points)
    }

    pub(super) fn of(
        tracked: &mut TrackedRun,
        view_request: &ViewRequest,
        steps_per_second: f64,
    ) -> Result<Self> {
        let span = Span::of(tracked);
        let (undo_offers, is_too_large_to_keep) =
            (tracked.offers(), tracked.is_too_large_to_keep());
        let TrackedRun { run, cached, histories, readings, .. } = tracked;
        let (view, extent) = view_request.view_of(run);
        let key = run.picture_stamp()?.map(|stamp| (stamp, view_request.clone(), run.values()));
        let same = cached.take().filter(|cached| Some(&cached.key) == key.as_ref());
        let is_repeat = same.is_some();
        let (canvas, instances, inspection) = match same {
            Some(CachedPicture { canvas, instances, .. }) => (canvas, instances, None),
            None => {
                let mut canvas = Canvas::new(view, view_request.palette)
                    .with_shape_budget(view_request.shape_budget)
                    .due_in(DRAWING_TIME);
                let inspection = run.draw(&mut canvas, &view_request.look)?;
                let instances = Arc::new(Instance::all_of(&canvas));
                (Arc::new(canvas), instances, inspection)
            }
        };
        let key = key.filter(|_| !canvas.is_unfinished() && inspection.is_none());
        *cached = key.map(|key| CachedPicture {
            key,
            canvas: canvas.clone(),
            instances: instances.clone(),
        });
        let plot = |metric: &Entry| {
            (
                metric.name.to_string(),
                histories.get(&metric.name).map(History::points).unwrap_or_default(),
            )
        };
        Ok(Self {
            step: run.steps(),
            instances,
            is_repeat,
            canvas,
            extent,
            is_fitted: view_request.fit,
            has_agents: run.has_agents(),
            has_depth: run.projection(&view_request.look).is_some(),
            undo_offers,
            is_too_large_to_keep,
            drawing: run
                .drawing()
                .map(|file| (file.name().to_owned(), ByteBuf::from(file.bytes()))),
            handles: run.handles(),
            inspection,
            panel: run.panel(&view_request.look)?,
            values: run.values(),
            readings: readings.clone().unwrap_or_default(),
            plots: run.scene().metrics().map(plot).collect(),
            steps_per_second,
            span,
            pointer: run.world().get_resource::<UserPointer>().map(|at| at.0),
            twin: None,
            distance: None,
        })
    }
}
