//! What the interface asks to see, and what it gets.

use std::sync::Arc;

use biotope_engine::canvas::{Canvas, Palette, View};
use biotope_engine::params::Value;
use biotope_engine::prelude::Rect;
use biotope_engine::{Handle, History, Inspection, Look, Reading, Result, Run};

use crate::gpu::Instance;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Wish {
    pub view: View,
    /// Whether to show the whole world, in a picture of the view's size.
    pub fit: bool,
    pub palette: Palette,
    pub look: Look,
    pub shape_budget: usize,
}

impl Wish {
    pub fn view_of(&self, bounds: Rect) -> View {
        if !self.fit {
            return self.view;
        }
        View::fitting(bounds, self.view.size()).with_pixels_per_point(self.view.pixels_per_point())
    }
}

/// A run at one step, ready to show.
pub(crate) struct Frame {
    pub step: u64,
    pub canvas: Canvas,
    pub instances: Arc<Vec<Instance>>,
    pub bounds: Rect,
    pub handles: Vec<Handle>,
    pub inspection: Option<Inspection>,
    /// Each parameter's value, drivers included.
    pub values: Vec<Value>,
    pub readings: Vec<Reading>,
    /// Each metric's `[step, value]` points.
    pub plots: Vec<Vec<[f64; 2]>>,
    pub steps_per_second: f64,
}

impl Frame {
    pub fn of(
        run: &mut Run,
        wish: &Wish,
        histories: &[History],
        readings: &[Reading],
        steps_per_second: f64,
    ) -> Result<Self> {
        let view = wish.view_of(run.bounds());
        let mut canvas = Canvas::new(view, wish.palette).with_shape_budget(wish.shape_budget);
        let inspection = run.draw(&mut canvas, &wish.look)?;
        Ok(Self {
            step: run.steps(),
            instances: Arc::new(Instance::all_of(&canvas)),
            canvas,
            bounds: run.bounds(),
            handles: run.handles(),
            inspection,
            values: run.values(),
            readings: readings.to_vec(),
            plots: histories.iter().map(History::points).collect(),
            steps_per_second,
        })
    }
}
