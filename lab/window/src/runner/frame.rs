//! What the interface is given to show.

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

/// Drawing that can be refined later takes about this long for one frame.
const DRAWING_TIME: Duration = Duration::from_millis(30);

/// A run at one step, ready to show.
#[derive(Serialize, Deserialize)]
pub(crate) struct Frame {
    pub step: u64,
    /// It travels apart from the rest, as do the instances.
    #[serde(skip, default = "blank")]
    pub canvas: Arc<Canvas>,
    #[serde(skip)]
    pub instances: Arc<Vec<Instance>>,
    /// Whether those two are the last frame's.
    pub is_repeat: bool,
    pub extent: Extent,
    pub is_fitted: bool,
    pub has_agents: bool,
    /// Whether it is seen through a camera that orbits.
    pub has_depth: bool,
    /// Whether there is something to undo, and to redo.
    pub undo_offers: [bool; 2],
    /// Whether the world is too large to be kept in memory once it has been replaced.
    pub is_too_large_to_keep: bool,
    /// The name and content of the file that holds what the user has drawn, if the scene keeps that.
    pub drawing: Option<(String, ByteBuf)>,
    pub handles: Vec<Handle>,
    #[serde(with = "wire")]
    pub inspection: Option<Inspection>,
    pub panel: Panel,
    /// Each parameter's value, drivers included.
    pub values: Vec<Value>,
    #[serde(with = "wire")]
    pub readings: Vec<Reading>,
    /// In the same order, each metric's name and its `[step, value]` points.
    plots: Vec<(String, Vec<[f64; 2]>)>,
    pub steps_per_second: f64,
    pub span: Span,
    /// Where the run believes the pointer to be.
    pub pointer: Option<Vec2>,
    /// The second run, while two are compared.
    pub twin: Option<Box<Frame>>,
    /// How far apart their agents are on average, in world units.
    pub distance: Option<f64>,
}

fn blank() -> Arc<Canvas> {
    Arc::new(Canvas::new(View::new(Vec2::ZERO, 1.0, Vec2::ONE), Palette::DARK))
}

/// What the timeline shows.
#[derive(Serialize, Deserialize)]
pub(crate) struct Span {
    /// The farthest step that the run has reached.
    pub end: u64,
    /// The steps of its commands, or of a sample of them.
    pub edits: Vec<u64>,
    /// Whether the run has been here before, or has a script to follow.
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
    /// This one, and its twin if it has one.
    pub fn sides(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.twin.as_deref())
    }

    /// A frame may be of a model as it was before an edit, so metrics are found by name.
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
        let cause = run.picture_stamp()?.map(|stamp| (stamp, view_request.clone(), run.values()));
        let same = cached.take().filter(|cached| Some(&cached.cause) == cause.as_ref());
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
        let cause = cause.filter(|_| !canvas.is_unfinished() && inspection.is_none());
        *cached = cause.map(|cause| CachedPicture {
            cause,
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
