//! A renderer-independent display list that scenes draw on.
//!
//! A [`Canvas`] collects flat lists of [`Shape`]s, [`PixelField`]s and [`Label`]s. The window and
//! the exporters render the same lists: pixel fields first, then shapes in the order they were
//! added, then labels.
//!
//! Positions are in *world units*, with y up. Most line widths and text sizes are in *points*
//! (logical pixels), so that they look the same at any zoom. The canvas's [`View`] converts between
//! the two. A 3D scene is drawn on the same canvas through a [`Projection`].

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

use crate::CowStr;

use crate::math;

/// The display list for one picture of a run, together with the context needed to draw it: the
/// view, the palette, the selection and the limits on drawing time and shape count.
#[derive(Debug, Clone)]
pub struct Canvas {
    view: View,
    projection: Projection,
    palette: Palette,
    shape_budget: usize,
    selected: Option<(Entity, crate::Id)>,
    tool: Option<CowStr>,
    pointer: Option<Vec2>,
    deadline: Option<Instant>,
    is_unfinished: bool,
    is_vector: bool,
    shapes: Vec<Shape>,
    fields: Vec<PixelField>,
    labels: Vec<Label>,
}

impl Canvas {
    /// Creates an empty canvas.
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

    /// Sets the [shape budget](Self::shape_budget): the maximum number of agents that
    /// [`crowd`](Self::crowd) draws as shapes before it switches to pixels.
    #[must_use]
    pub fn with_shape_budget(self, shape_budget: usize) -> Self {
        Self { shape_budget, ..self }
    }

    /// Returns the number of shapes above which drawing should switch to a [`PixelField`] for
    /// speed. The budget is advisory: the canvas does not enforce it.
    pub fn shape_budget(&self) -> usize {
        self.shape_budget
    }

    /// Sets a [deadline](Self::deadline) of `time_limit` from now. Use this for interactive frames,
    /// where a rough picture is better than a late one.
    #[must_use]
    pub fn due_in(self, time_limit: Duration) -> Self {
        Self { deadline: Some(Instant::now() + time_limit), ..self }
    }

    /// Returns the time at which slow drawing should stop and call
    /// [`leave_unfinished`](Self::leave_unfinished). An exported picture has no deadline.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Returns the columns and rows of a [`PixelField`] that fills the picture.
    ///
    /// An exported picture gets its full resolution. An interactive frame (one with a
    /// [deadline](Self::due_in)) is uploaded as a texture, so it is limited to 4,096 pixels a side.
    pub fn field_size(&self) -> [usize; 2] {
        const MAX_TEXTURE_SIDE: usize = 4096;
        let [width, height] = self.view.pixels();
        let downscale = self.deadline.map_or(1, |_| width.max(height).div_ceil(MAX_TEXTURE_SIDE));
        [width, height].map(|side| side.div_ceil(downscale))
    }

    /// Marks the picture as incomplete: drawing the same state again would refine it.
    pub fn leave_unfinished(&mut self) {
        self.is_unfinished = true;
    }

    /// Returns whether the picture was [marked as incomplete](Self::leave_unfinished).
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// Sets whether the output is a vector format such as SVG, in which lines should not be
    /// rasterised however many there are.
    #[must_use]
    pub fn for_vectors(self, is_vector: bool) -> Self {
        Self { is_vector, ..self }
    }

    /// Returns whether the output is a [vector format](Self::for_vectors).
    pub fn is_vector(&self) -> bool {
        self.is_vector
    }

    /// Returns the pointer's position, in world units. Only scenes that opt in to hover tracking
    /// receive it.
    pub fn pointer(&self) -> Option<Vec2> {
        self.pointer
    }

    /// Returns the view, which maps world coordinates to the picture.
    pub fn view(&self) -> View {
        self.view
    }

    /// Returns the camera projection used to draw a 3D scene.
    pub fn projection(&self) -> Projection {
        self.projection
    }

    /// Sets the camera projection for 3D drawing. The lab calls this before it draws a scene.
    pub fn set_projection(&mut self, projection: Projection) {
        self.projection = projection;
    }

    /// Returns the current theme's colours.
    pub fn palette(&self) -> Palette {
        self.palette
    }

    /// Returns the size of one point (logical pixel), in world units. Multiply a length in points
    /// by this to convert it to world units.
    pub fn point(&self) -> f32 {
        self.view.point()
    }

    /// Returns the agent that the user has selected, if any.
    pub fn selected(&self) -> Option<Entity> {
        self.selected.map(|(entity, _)| entity)
    }

    /// Returns the id of the agent that the user has selected, for a scene whose agents are no entities.
    pub fn selected_id(&self) -> Option<crate::Id> {
        self.selected.map(|(_, id)| id)
    }

    /// Returns the name of the active tool, or `None` while the selection tool is active.
    pub fn tool(&self) -> Option<&str> {
        self.tool.as_deref()
    }

    /// Sets the selected agent, the active tool and the pointer's position, for drawing to read.
    #[doc(hidden)]
    pub fn set_focus(
        &mut self,
        selected: Option<(Entity, crate::Id)>,
        tool: Option<CowStr>,
        pointer: Option<Vec2>,
    ) {
        (self.selected, self.tool, self.pointer) = (selected, tool, pointer);
    }

    /// Returns the shapes in drawing order, from bottom to top.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// Returns the pixel fields in drawing order, from bottom to top.
    pub fn fields(&self) -> &[PixelField] {
        &self.fields
    }

    /// Returns the text labels, which are drawn above all shapes.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Draws a line with round caps, `width` points wide.
    pub fn line(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.band(from, to, width * self.point(), colour);
    }

    /// Draws a line with round caps, `width` world units wide.
    pub fn band(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.add(Form::Line { from, to, width }, colour);
    }

    /// Draws a line with flat (butt) caps, `width` points wide. Translucent segments drawn this way
    /// join without a darker spot where their caps would overlap.
    pub fn strip(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.add(Form::Strip { from, to, width: width * self.point() }, colour);
    }

    /// Draws a filled circle. `radius` is in world units, with a minimum of one point on screen.
    pub fn disc(&mut self, centre: Vec2, radius: f32, colour: Colour) {
        let radius = radius.max(self.point());
        self.add(Form::Disc { centre, radius }, colour);
    }

    /// Draws the outline of a circle, with `radius` in world units and `width` in points.
    pub fn ring(&mut self, centre: Vec2, radius: f32, width: f32, colour: Colour) {
        let width = width * self.point();
        self.add(Form::Ring { centre, radius, width }, colour);
    }

    /// Draws a filled rectangle.
    pub fn rectangle(&mut self, area: Rect, colour: Colour) {
        self.add(Form::Rectangle { area }, colour);
    }

    /// Draws a filled, rounded rectangle. `corner` is the corner radius in world units, limited to
    /// half of the shorter side.
    pub fn tile(&mut self, area: Rect, corner: f32, colour: Colour) {
        let corner = corner.min(area.half_size().min_element()).max(0.0);
        self.add(Form::Tile { area, corner }, colour);
    }

    /// Draws a line through `points`, with `width` in screen points.
    pub fn polyline(&mut self, points: &[Vec2], width: f32, colour: Colour) {
        for pair in points.windows(2) {
            self.line(pair[0], pair[1], width, colour);
        }
    }

    /// Draws a filled, pointy-topped hexagon, `width` world units across its flat sides.
    pub fn hexagon(&mut self, centre: Vec2, width: f32, colour: Colour) {
        self.add(Form::Hexagon { centre, width }, colour);
    }

    /// Draws a filled triangle.
    pub fn triangle(&mut self, corners: [Vec2; 3], colour: Colour) {
        self.add(Form::Triangle { corners }, colour);
    }

    /// Draws the outline of a rectangle, `width` points wide.
    pub fn outline(&mut self, area: Rect, width: f32, colour: Colour) {
        let Rect { min, max } = area;
        let corners = [min, vec2(max.x, min.y), max, vec2(min.x, max.y), min];
        self.polyline(&corners, width, colour);
    }

    /// Draws a filled circular sector that spans `angle` radians in total, centred on the direction
    /// `facing`. `radius` is in world units.
    pub fn sector(&mut self, centre: Vec2, facing: Vec2, radius: f32, angle: f32, colour: Colour) {
        let (heading, half_angle) = (math::heading(facing), angle / 2.0);
        self.add(Form::Sector { centre, heading, radius, half_angle }, colour);
    }

    /// Draws an agent as a *dart*: a narrow triangle that points along `velocity`. `length` is in
    /// world units, with a minimum of four points on screen.
    pub fn dart(&mut self, centre: Vec2, velocity: Vec2, length: f32, colour: Colour) {
        let (heading, length) = (math::heading(velocity), length.max(4.0 * self.point()));
        self.add(Form::Dart { centre, heading, length }, colour);
    }

    /// Draws an arrow along `vector`, `width` points wide. An arrow shorter than one point is
    /// omitted.
    pub fn arrow(&mut self, from: Vec2, vector: Vec2, width: f32, colour: Colour) {
        let length = vector.length();
        if length < self.point() {
            return;
        }
        let (tip, heading) = (from + vector, vector / length);
        let barb_length = ((3.0 + 2.0 * width) * self.point()).min(length * 0.4);
        self.line(from, tip, width, colour);
        for side in [-0.55, 0.55] {
            self.line(tip, tip - (heading + heading.perp() * side) * barb_length, width, colour);
        }
    }

    /// Draws an arrow with `name` just beyond its tip. The label is omitted if the arrow is short,
    /// or if it would overlap another label.
    pub fn labelled_arrow(&mut self, from: Vec2, vector: Vec2, name: &str, colour: Colour) {
        self.arrow(from, vector, 2.0, colour);
        let point = self.point();
        // The canvas has no font metrics, so estimate a label's size from its character count.
        let half_size = |text: &str| vec2(3.3 * text.chars().count() as f32, 6.0) * point;
        let centre = from + vector + math::heading(vector) * (half_size(name) + 7.0 * point);
        let overlaps = |other: &Label| {
            (other.centre - centre).abs().cmplt(half_size(name) + half_size(&other.text)).all()
        };
        if vector.length() > 16.0 * point && !self.labels.iter().any(overlaps) {
            self.label(centre, name, colour);
        }
    }

    /// Draws a pixel field, beneath all shapes.
    pub fn field(&mut self, field: PixelField) {
        self.fields.push(field);
    }

    /// Appends shapes and labels that were drawn on another canvas.
    #[doc(hidden)]
    pub fn extend(&mut self, shapes: Vec<Shape>, labels: Vec<Label>) {
        self.shapes.extend(shapes);
        self.labels.extend(labels);
    }

    fn add(&mut self, form: Form, colour: Colour) {
        self.shapes.push(Shape { form, colour });
    }
}
