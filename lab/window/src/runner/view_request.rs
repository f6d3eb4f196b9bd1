//! What the interface asks to see.

use std::sync::Arc;

use biotope_engine::canvas::{Canvas, Extent, Palette, View};
use biotope_engine::params::Value;
use biotope_engine::prelude::Vec2;
use biotope_engine::{Look, Run};
use serde::{Deserialize, Serialize};

use crate::gpu::Instance;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ViewRequest {
    pub view: View,
    /// Whether to show the whole world, in a picture of the view's size.
    pub fit: bool,
    /// If the camera follows, where the middle of the extent was when the view was set.
    pub anchor: Option<Vec2>,
    pub palette: Palette,
    pub look: Look,
    pub shape_budget: usize,
    /// Whether the pictures also go into a movie.
    pub is_recorded: bool,
}

impl ViewRequest {
    /// The view to draw, and what fitting would show. An unbounded world is measured only to be fitted.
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

/// A finished picture of a scene that has a cache key, and what it was drawn for.
pub(super) struct CachedPicture {
    pub cause: (u64, ViewRequest, Vec<Value>),
    pub canvas: Arc<Canvas>,
    pub instances: Arc<Vec<Instance>>,
}
