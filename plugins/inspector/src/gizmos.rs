//! Draws steering forces, senses, spatial hashes and models with Bevy's gizmos.
//!
//! Each plugin registers its drawing functions in `DebugViews`. This module calls them on a
//! `Canvas` and traces the resulting shapes as lines, so it depends on no topic.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_camera::{Camera, CameraUpdateSystems};
use bevy_color::{Alpha, Color};
use bevy_ecs::prelude::*;
use bevy_gizmos::prelude::{AppGizmoBuilder, GizmoConfig, GizmoConfigGroup, Gizmos};
use bevy_gizmos::{GizmoMeshSystems, GizmoPlugin};
use bevy_math::primitives::InfinitePlane3d;
use bevy_math::{Isometry3d, Quat, Vec2, Vec3, vec2};
use bevy_reflect::Reflect;
use bevy_transform::TransformSystems;
use bevy_transform::components::GlobalTransform;
use biotope_core::DebugViews;
use biotope_core::canvas::{Palette, View};
use biotope_core::prelude::*;

use crate::outline::{cells, outline};

/// The height of a label, in points.
const TEXT_HEIGHT: f32 = 10.0;

/// Lines narrower than this many points are drawn as a single stroke instead of an outline.
const MIN_OUTLINE_WIDTH: f32 = 4.0;

/// The approximate limit on the outlined cells of a model's grid. A larger grid is subsampled.
const MAX_CELLS: usize = 20_000;

/// Draws agents' senses and forces, the spatial hashes and models' pictures as gizmos. The
/// [`DebugGizmos`] resource selects what is drawn.
///
/// The app needs Bevy's `GizmoPlugin`, which `DefaultPlugins` includes by default.
///
/// ```
/// use biotope_core::prelude::*;
/// use biotope_inspector::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(DebugGizmosPlugin);
/// assert!(app.world().resource::<DebugGizmos>().forces);
/// ```
pub struct DebugGizmosPlugin;

impl Plugin for DebugGizmosPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<DebugGizmos>()
            .add_sliders::<DebugGizmos>()
            .register_type::<DebugGizmos>()
            .register_type::<ShowGizmos>();
    }

    fn finish(&self, app: &mut App) {
        if !app.is_plugin_added::<GizmoPlugin>() {
            return log::warn!("DebugGizmosPlugin draws nothing: the app lacks Bevy's GizmoPlugin");
        }
        let mut config = GizmoConfig::default();
        config.line.width = 1.25;
        // Draw in front of the ground and the agents.
        config.depth_bias = -1.0;
        let draw = draw
            .after(TransformSystems::Propagate)
            .after(CameraUpdateSystems)
            .before(GizmoMeshSystems);
        app.insert_gizmo_config(BiotopeGizmos, config).add_systems(PostUpdate, draw);
    }
}

/// The gizmo group that [`DebugGizmosPlugin`] draws in. Use Bevy's `GizmoConfigStore` to change the
/// group's line width or to disable it.
#[derive(GizmoConfigGroup, Reflect, Debug, Default)]
pub struct BiotopeGizmos;

/// Selects what [`DebugGizmosPlugin`] draws.
///
/// ```
/// use biotope_core::prelude::*;
/// use biotope_inspector::prelude::*;
///
/// let mut gizmos = DebugGizmos::default();
/// gizmos.spatial_hash = false;
///
/// let mut app = App::new();
/// app.insert_resource(gizmos).add_plugins(DebugGizmosPlugin);
/// assert!(!app.world().resource::<DebugGizmos>().spatial_hash);
/// ```
#[derive(Resource, Params, Reflect, Debug, Clone)]
#[reflect(Resource)]
#[params(group = "Gizmos")]
#[non_exhaustive]
pub struct DebugGizmos {
    /// An arrow for each behaviour's force, scaled to the agent's strongest.
    #[param(default = true)]
    pub forces: bool,
    /// What an agent sees and attends to.
    #[param(default = true)]
    pub sight: bool,
    /// The cells that neighbours are looked up in.
    #[param(default = true)]
    pub spatial_hash: bool,
    /// What each model's `draw` draws, as outlines.
    #[param(default = true)]
    pub models: bool,
    /// For how many agents, oldest first, besides those that the game has marked.
    #[param(default = 3, limits = 0..=10_000, slider = 0..=50)]
    pub agents: u32,
}

/// Marks an agent whose forces and sight are drawn regardless of [`DebugGizmos::agents`].
///
/// ```
/// use biotope_core::prelude::*;
/// use biotope_inspector::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(DebugGizmosPlugin);
///
/// // Draw the diagrams of one agent only.
/// app.world_mut().resource_mut::<DebugGizmos>().agents = 0;
/// let agent = app.world_mut().spawn((Position(Vec2::ZERO), Velocity(Vec2::X), ShowGizmos)).id();
/// assert!(app.world().entity(agent).contains::<ShowGizmos>());
/// ```
#[derive(Component, Reflect, Debug, Clone, Copy, Default)]
#[reflect(Component)]
pub struct ShowGizmos;

/// Runs the registered debug views that are enabled, and traces their canvases as gizmos.
fn draw(
    world: &World,
    agents: Query<
        (Entity, &Id, &Position, Option<&GlobalTransform>, Has<ShowGizmos>),
        With<Velocity>,
    >,
    cameras: Query<(&Camera, &GlobalTransform)>,
    (settings, views, arena): (Res<DebugGizmos>, If<Res<DebugViews>>, Res<Arena>),
    mut gizmos: Gizmos<BiotopeGizmos>,
) {
    let plane = world.get_resource::<Plane>().copied().unwrap_or_default();
    let mut active = cameras.iter().filter(|(camera, _)| camera.is_active);
    let seen = active.find_map(|(camera, transform)| view_of(camera, transform, plane));
    let view = seen.unwrap_or_else(|| View::fitting(arena.bounds(), vec2(1280.0, 720.0)));
    if settings.spatial_hash {
        let mut canvas = Canvas::new(view, Palette::DARK);
        views.spatial_hashes.iter().for_each(|draw| draw(world, &mut canvas));
        trace(&canvas, plane, |position| plane.place(Vec3::ZERO, position), &mut gizmos);
    }
    for (canvas, placement) in
        views.drawings.iter().filter(|_| settings.models).flat_map(|draw| draw(world, view))
    {
        let place = |position| plane.place(Vec3::ZERO, placement.transform_point2(position));
        trace(&canvas, plane, place, &mut gizmos);
    }

    // The oldest agents have the lowest ids. A partial sort finds the first id beyond the limit.
    let mut ids = Vec::from_iter(agents.iter().map(|(_, &id, ..)| id));
    let count = settings.agents as usize;
    let first_excluded = (count < ids.len()).then(|| *ids.select_nth_unstable(count).1);
    for (entity, &id, position, transform, is_marked) in &agents {
        if !is_marked && first_excluded.is_some_and(|first| id >= first) {
            continue;
        }
        let mut canvas = Canvas::new(view, Palette::DARK);
        if settings.sight {
            views.senses.iter().for_each(|draw| draw(world, entity, &mut canvas));
        }
        let mut inspection = Inspection::new(entity, id, position.0);
        if settings.forces {
            views.forces.iter().for_each(|list| list(world, &mut inspection));
        }
        if !inspection.forces.is_empty() {
            inspection.draw(&mut canvas);
        }
        // Follow the agent's rendered transform, which includes its height and the interpolation
        // between steps.
        let shift = transform
            .map_or(Vec3::ZERO, |shown| shown.translation() - plane.place(Vec3::ZERO, position.0));
        trace(&canvas, plane, |position| plane.place(Vec3::ZERO, position) + shift, &mut gizmos);
    }
}

/// Returns a view of the plane that is centred on the middle of a camera's viewport, at the scale
/// that the plane has there. Returns `None` if the camera does not face the plane.
fn view_of(camera: &Camera, transform: &GlobalTransform, plane: Plane) -> Option<View> {
    let viewport = camera.logical_viewport_rect()?;
    let ground = InfinitePlane3d::new(text_rotation(plane) * Vec3::Z);
    let plane_point_at = |pixel: Vec2| {
        let ray = camera.viewport_to_world(transform, pixel).ok()?;
        Some(plane.project(ray.get_point(ray.intersect_plane(Vec3::ZERO, ground)?)))
    };
    let (middle, span) = (plane_point_at(viewport.center())?, viewport.width() / 4.0);
    let point = plane_point_at(viewport.center() + Vec2::X * span)?.distance(middle) / span;
    // The view is oversized, because a rotated or tilted camera sees beyond the axis-aligned
    // rectangle.
    (point > 0.0)
        .then(|| View::new(middle, point, Vec2::splat(2.0 * viewport.size().max_element())))
}

/// Returns the rotation that lays text flat on the plane, readable from above.
fn text_rotation(plane: Plane) -> Quat {
    if plane == Plane::Xz {
        Quat::from_rotation_x(-std::f32::consts::FRAC_PI_2)
    } else {
        Quat::IDENTITY
    }
}

/// Draws a canvas's pixel fields, shapes and labels as gizmos. `place` maps a position on the
/// canvas to a point in the game's world.
fn trace(
    canvas: &Canvas,
    plane: Plane,
    place: impl Fn(Vec2) -> Vec3 + Copy,
    gizmos: &mut Gizmos<BiotopeGizmos>,
) {
    // Canvas opacities assume blending in sRGB, but gizmos blend in linear light. Squaring the
    // opacity roughly compensates.
    let colour = |Colour([red, green, blue, opacity])| {
        Color::srgb_u8(red, green, blue).with_alpha((f32::from(opacity) / 255.0).powi(2))
    };
    for (form, fill) in canvas.fields().iter().flat_map(|field| cells(field, MAX_CELLS)) {
        gizmos.linestrip(outline(form, 0.0).into_iter().map(place), colour(fill));
    }
    for shape in canvas.shapes() {
        let corners = outline(shape.form, MIN_OUTLINE_WIDTH * canvas.point());
        gizmos.linestrip(corners.into_iter().map(place), colour(shape.colour));
    }
    for label in canvas.labels() {
        let isometry = Isometry3d::new(place(label.centre), text_rotation(plane));
        gizmos.text(
            isometry,
            &label.text,
            TEXT_HEIGHT * canvas.point() * place(Vec2::X).distance(place(Vec2::ZERO)),
            Vec2::ZERO,
            colour(label.colour),
        );
    }
}
