//! The interface's description of the picture that the run should draw.

use std::sync::Arc;

use biotope_engine::canvas::{Canvas, Extent, Palette, View};
use biotope_engine::params::Value;
use biotope_engine::prelude::Vec2;
use biotope_engine::{Look, Run};
use serde::{Deserialize, Serialize};

use crate::gpu::Instance;

/// The camera, palette and display options for a run's frames.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ViewRequest {
    pub view: View,
    /// Whether to fit the whole world into a picture of the view's size.
    pub fit: bool,
    /// For a following camera, the centre of the extent when the view was set. The view moves with
    /// it.
    pub anchor: Option<Vec2>,
    pub palette: Palette,
    pub look: Look,
    /// The maximum number of agents to draw as shapes.
    pub shape_budget: usize,
    /// Whether the frames are being recorded as a GIF.
    pub is_recorded: bool,
}

impl ViewRequest {
    /// Returns the view to draw and the world's extent. An unbounded world is measured only when
    /// fitting; otherwise its extent is the visible area.
    pub fn view_of(&self, run: &Run) -> (View, Extent) {
        let Self { view, fit, .. } = *self;
        let extent = match run.scene().is_unbounded() && !fit {
            true => Extent::new(view.origin(), view.visible()),
            false => run.extent_for(&self.look),
        };
        let shift = self.anchor.map_or(Vec2::ZERO, |anchor| extent.area.center() - anchor);
        let view = view.moved(view.centre() + shift, view.point());
        let fitted = View::fitting(extent, view.size());
        (if fit { fitted.with_pixels_per_point(view.pixels_per_point()) } else { view }, extent)
    }
}

/// A finished picture of a scene that has a cache key, which is reused while its `key` is the same.
pub(super) struct CachedPicture {
    /// The scene's cache key, the view request and the parameter values.
    pub key: (u64, ViewRequest, Vec<Value>),
    pub canvas: Arc<Canvas>,
    pub instances: Arc<Vec<Instance>>,
}
