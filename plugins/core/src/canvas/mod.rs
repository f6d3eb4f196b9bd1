//! What scenes draw on: flat lists of shapes, pixel fields and labels, in world units, y up.
//!
//! The window and the exporters draw the same lists: fields first, then shapes in the order given,
//! then labels. Line widths and text sizes are in points, so they look the same at any zoom.

mod chart;
mod colour;
mod crowd;
mod crowd_3d;
mod lattice;
mod projection;
mod shape;
mod text;
mod ticks;
mod trail;
mod view;

use std::time::Duration;

use bevy_ecs::entity::Entity;
use bevy_math::{Rect, Vec2, vec2};
use bevy_platform::time::Instant;
pub use colour::{Colour, Palette};
pub use projection::{Focus, Orbit, Projected, Projection};
pub use shape::{Form, PixelField, Shape};
pub use text::{Align, Label};
pub use ticks::{rounded, tick_label, ticks};
pub use trail::Trail;
pub use view::{Extent, View};

use crate::math;

/// One picture of a run.
#[derive(Debug, Clone)]
pub struct Canvas {
    view: View,
    projection: Projection,
    palette: Palette,
    shape_budget: usize,
    selected: Option<Entity>,
    tool: Option<&'static str>,
    pointer: Option<Vec2>,
    deadline: Option<Instant>,
    is_unfinished: bool,
    is_vector: bool,
    shapes: Vec<Shape>,
    fields: Vec<PixelField>,
    labels: Vec<Label>,
}

impl Canvas {
    /// An empty picture.
    pub fn new(view: View, palette: Palette) -> Self {
        Self {
            view,
            projection: Projection::default(),
            palette,
            shape_budget: 250_000,
            selected: None,
            tool: None,
            pointer: None,
            deadline: None,
            is_unfinished: false,
            is_vector: false,
            shapes: Vec::new(),
            fields: Vec::new(),
            labels: Vec::new(),
        }
    }

    /// Sets how many agents [`crowd`](Self::crowd) draws as shapes before it turns to pixels.
    #[must_use]
    pub fn with_shape_budget(self, shape_budget: usize) -> Self {
        Self { shape_budget, ..self }
    }

    /// How many shapes it can take before pixels are the quicker way.
    pub fn shape_budget(&self) -> usize {
        self.shape_budget
    }

    /// Makes it a picture that somebody waits for, and that is better rough than late.
    #[must_use]
    pub fn due_in(self, patience: Duration) -> Self {
        Self { deadline: Some(Instant::now() + patience), ..self }
    }

    /// When slow drawing should [leave off](Self::leave_unfinished). A picture for a file has none.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// The columns and rows for a [`PixelField`] that fills the picture. A file gets all of its pixels.
    /// A picture that is [waited for](Self::due_in) becomes a texture, so it gets at most 4,096 a side.
    pub fn field_size(&self) -> [usize; 2] {
        const MAX_TEXTURE_SIDE: usize = 4096;
        let [width, height] = self.view.pixels();
        let coarseness = self.deadline.map_or(1, |_| width.max(height).div_ceil(MAX_TEXTURE_SIDE));
        [width, height].map(|side| side.div_ceil(coarseness))
    }

    /// Says that drawing the same again would give a better picture.
    pub fn leave_unfinished(&mut self) {
        self.is_unfinished = true;
    }

    /// Whether drawing has [left off](Self::leave_unfinished).
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// Says whether it is for a vector file, in which lines should stay lines however many they are.
    #[must_use]
    pub fn for_vectors(self, is_vector: bool) -> Self {
        Self { is_vector, ..self }
    }

    /// Whether it is [for a vector file](Self::for_vectors).
    pub fn is_vector(&self) -> bool {
        self.is_vector
    }

    /// Where the pointer is, in world units, if the scene hovers.
    pub fn pointer(&self) -> Option<Vec2> {
        self.pointer
    }

    /// The part of the world that the picture shows.
    pub fn view(&self) -> View {
        self.view
    }

    /// How a scene in three dimensions is seen.
    pub fn projection(&self) -> Projection {
        self.projection
    }

    /// Sets how three dimensions are seen. A run does this for a scene that orbits.
    pub fn set_projection(&mut self, projection: Projection) {
        self.projection = projection;
    }

    /// The theme's colours.
    pub fn palette(&self) -> Palette {
        self.palette
    }

    /// The size of one point on screen, in world units.
    pub fn point(&self) -> f32 {
        self.view.point()
    }

    /// The agent that the user has selected.
    pub fn selected(&self) -> Option<Entity> {
        self.selected
    }

    /// The active tool, unless it is the one that selects.
    pub fn tool(&self) -> Option<&'static str> {
        self.tool
    }

    /// Tells drawing which agent is selected, which tool is active, and where the pointer is.
    #[doc(hidden)]
    pub fn set_focus(
        &mut self,
        selected: Option<Entity>,
        tool: Option<&'static str>,
        pointer: Option<Vec2>,
    ) {
        (self.selected, self.tool, self.pointer) = (selected, tool, pointer);
    }

    /// The shapes, bottom to top.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The pixel fields, bottom to top.
    pub fn fields(&self) -> &[PixelField] {
        &self.fields
    }

    /// The labels.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// A line with round ends, `width` points wide.
    pub fn line(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.band(from, to, width * self.point(), colour);
    }

    /// A line with round ends, `width` world units wide.
    pub fn band(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.add(Form::Line { from, to, width }, colour);
    }

    /// A line with flat ends, `width` points wide. Translucent ones join without a darker spot.
    pub fn strip(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.add(Form::Strip { from, to, width: width * self.point() }, colour);
    }

    /// A filled circle, never too small to see.
    pub fn disc(&mut self, centre: Vec2, radius: f32, colour: Colour) {
        let radius = radius.max(self.point());
        self.add(Form::Disc { centre, radius }, colour);
    }

    /// A circle's outline, `width` points wide.
    pub fn ring(&mut self, centre: Vec2, radius: f32, width: f32, colour: Colour) {
        let width = width * self.point();
        self.add(Form::Ring { centre, radius, width }, colour);
    }

    /// A filled rectangle.
    pub fn rectangle(&mut self, area: Rect, colour: Colour) {
        self.add(Form::Rectangle { area }, colour);
    }

    /// A filled rectangle with its corners rounded to a radius of at most `corner` world units.
    pub fn tile(&mut self, area: Rect, corner: f32, colour: Colour) {
        let corner = corner.min(area.half_size().min_element()).max(0.0);
        self.add(Form::Tile { area, corner }, colour);
    }

    /// A line through some points, `width` points wide.
    pub fn polyline(&mut self, points: &[Vec2], width: f32, colour: Colour) {
        for pair in points.windows(2) {
            self.line(pair[0], pair[1], width, colour);
        }
    }

    /// A filled hexagon with a corner at the top, `width` world units across its flat sides.
    pub fn hexagon(&mut self, centre: Vec2, width: f32, colour: Colour) {
        self.add(Form::Hexagon { centre, width }, colour);
    }

    /// A filled triangle.
    pub fn triangle(&mut self, corners: [Vec2; 3], colour: Colour) {
        self.add(Form::Triangle { corners }, colour);
    }

    /// A rectangle's outline, `width` points wide.
    pub fn outline(&mut self, area: Rect, width: f32, colour: Colour) {
        let Rect { min, max } = area;
        let corners = [min, vec2(max.x, min.y), max, vec2(min.x, max.y), min];
        self.polyline(&corners, width, colour);
    }

    /// A slice of a disc that opens `angle` radians in all, centred on the direction `facing`.
    pub fn sector(&mut self, centre: Vec2, facing: Vec2, radius: f32, angle: f32, colour: Colour) {
        let (heading, half_angle) = (math::heading(facing), angle / 2.0);
        self.add(Form::Sector { centre, heading, radius, half_angle }, colour);
    }

    /// An agent: a triangle, `length` world units long but never too small to see, that points
    /// along `velocity`.
    pub fn dart(&mut self, centre: Vec2, velocity: Vec2, length: f32, colour: Colour) {
        let (heading, length) = (math::heading(velocity), length.max(4.0 * self.point()));
        self.add(Form::Dart { centre, heading, length }, colour);
    }

    /// An arrow along `vector`, `width` points wide. One too short to see is left out.
    pub fn arrow(&mut self, from: Vec2, vector: Vec2, width: f32, colour: Colour) {
        let length = vector.length();
        if length < self.point() {
            return;
        }
        let (tip, heading) = (from + vector, vector / length);
        let barb = ((3.0 + 2.0 * width) * self.point()).min(length * 0.4);
        self.line(from, tip, width, colour);
        for side in [-0.55, 0.55] {
            self.line(tip, tip - (heading + heading.perp() * side) * barb, width, colour);
        }
    }

    /// An arrow with its name just beyond its tip. It goes unnamed if it is short, or if its name
    /// would cover another label.
    pub fn labelled_arrow(&mut self, from: Vec2, vector: Vec2, name: &str, colour: Colour) {
        self.arrow(from, vector, 2.0, colour);
        let point = self.point();
        let half_size = |text: &str| vec2(3.3 * text.chars().count() as f32, 6.0) * point;
        let centre = from + vector + math::heading(vector) * (half_size(name) + 7.0 * point);
        let covers = |other: &Label| {
            (other.centre - centre).abs().cmplt(half_size(name) + half_size(&other.text)).all()
        };
        if vector.length() > 16.0 * point && !self.labels.iter().any(covers) {
            self.label(centre, name, colour);
        }
    }

    /// A grid of pixels.
    pub fn field(&mut self, field: PixelField) {
        self.fields.push(field);
    }

    /// Adds what was drawn on another canvas.
    #[doc(hidden)]
    pub fn extend(&mut self, shapes: Vec<Shape>, labels: Vec<Label>) {
        self.shapes.extend(shapes);
        self.labels.extend(labels);
    }

    fn add(&mut self, form: Form, colour: Colour) {
        self.shapes.push(Shape { form, colour });
    }
}
