//! The pointer over the world: panning, zooming, picking, dragging and tools.

use biotope_engine::canvas::View;
use biotope_engine::prelude::{Rect as Area, Vec2, vec2};
use biotope_engine::{Command, Gesture, Handle, Id};
use egui::{CursorIcon, PointerButton, Pos2, Rect, Response, Sense, Ui, WidgetInfo, WidgetType};

use crate::runner::{Request, Wish};
use crate::session::Session;
use crate::theme;

/// How near, in points, the pointer must be to pick or grab something.
const FINGERTIP: f32 = 16.0;

/// How far one can zoom out and in, as multiples of the scale that fits the world.
const ZOOM_RANGE: [f32; 2] = [0.1, 2_000.0];

#[derive(Default)]
pub(crate) struct Viewport {
    /// The centre and the size of a point; `None` while the view fits the world.
    camera: Option<(Vec2, f32)>,
    grip: Option<Grip>,
    pub mode: Mode,
}

/// What the primary button does.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Mode {
    #[default]
    Select,
    Remove,
    Tool(&'static str),
}

/// What the present drag does.
#[derive(Clone, Copy)]
enum Grip {
    Pan,
    /// `offset` goes from the pointer to the entity.
    Handle {
        id: Id,
        offset: Vec2,
    },
    Tool {
        name: &'static str,
        last: Vec2,
    },
}

impl Viewport {
    pub fn fit(&mut self) {
        self.camera = None;
    }

    pub fn is_fitted(&self) -> bool {
        self.camera.is_none()
    }

    fn view(&self, bounds: Area, size: Vec2) -> View {
        self.camera.map_or_else(
            || View::fitting(bounds, size),
            |(centre, point)| View::new(centre, point, size),
        )
    }
}

/// Handles the pointer, asks the run for a picture to match, and returns the view.
pub(super) fn interact(
    ui: &mut Ui,
    stage: Rect,
    session: &mut Session,
    shape_budget: usize,
) -> View {
    // egui gives this response only what no panel or card above it has taken.
    let response = ui.allocate_rect(stage, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "World view"));
    let size = vec2(stage.width(), stage.height());
    let bounds = session.frame().map(|frame| frame.bounds);
    if let Some(bounds) = bounds {
        let pointer = Pointer { response: &response, view: session.viewport.view(bounds, size) };
        pointer.hover(ui, session);
        pointer.press_and_drag(ui, session);
        zoom(ui, &response, &mut session.viewport, bounds, size);
    }
    let view = session
        .viewport
        .view(bounds.unwrap_or_default(), size)
        .with_pixels_per_point(ui.pixels_per_point());
    session.wish(Wish {
        view,
        fit: session.viewport.is_fitted(),
        palette: theme::palette_of(ui),
        look: session.look.clone(),
        shape_budget,
    });
    view
}

fn within(response: &Response, place: Pos2) -> Vec2 {
    vec2(place.x - response.rect.left(), place.y - response.rect.top())
}

fn zoom(ui: &Ui, response: &Response, viewport: &mut Viewport, bounds: Area, size: Vec2) {
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 220.0).exp());
    let Some(place) = response.hover_pos().filter(|_| factor != 1.0) else {
        return;
    };
    let (view, fitted) = (viewport.view(bounds, size), View::fitting(bounds, size).point());
    let point = (view.point() / factor).clamp(fitted / ZOOM_RANGE[1], fitted / ZOOM_RANGE[0]);
    let anchor = view.to_world(within(response, place));
    viewport.camera = Some((anchor + (view.centre() - anchor) * (point / view.point()), point));
}

struct Pointer<'a> {
    response: &'a Response,
    view: View,
}

impl Pointer<'_> {
    fn in_world(&self, place: Pos2) -> Vec2 {
        self.view.to_world(within(self.response, place))
    }

    fn handle_at(&self, session: &Session, at: Vec2) -> Option<Handle> {
        let reach = |handle: &Handle| handle.radius.max(FINGERTIP * self.view.point());
        let handles = session.frame()?.handles.iter().copied();
        handles
            .filter(|handle| handle.position.distance(at) <= reach(handle))
            .min_by(|a, b| a.position.distance(at).total_cmp(&b.position.distance(at)))
    }

    fn hover(&self, ui: &Ui, session: &mut Session) {
        let at = self.response.hover_pos().map(|place| self.in_world(place));
        session.point(at);
        let Some(at) = at else {
            return;
        };
        ui.ctx().set_cursor_icon(match (session.viewport.mode, self.handle_at(session, at)) {
            (Mode::Tool(_), _) => CursorIcon::Crosshair,
            (Mode::Remove, Some(handle)) if handle.removable => CursorIcon::PointingHand,
            (Mode::Select, Some(_)) => CursorIcon::Grab,
            _ => CursorIcon::Default,
        });
    }

    fn press_and_drag(&self, ui: &Ui, session: &mut Session) {
        let response = self.response;
        let Some(at) = response.interact_pointer_pos().map(|place| self.in_world(place)) else {
            session.viewport.grip = None;
            return;
        };
        if session.viewport.grip.is_none() {
            let origin = ui
                .input(|input| input.pointer.press_origin())
                .map_or(at, |place| self.in_world(place));
            let is_primary = ui.input(|input| input.pointer.primary_down()) || response.clicked();
            session.viewport.grip =
                Some(if is_primary { self.take_hold(session, origin) } else { Grip::Pan });
        }
        let removes = response.secondary_clicked()
            || (response.clicked() && session.viewport.mode == Mode::Remove);
        match session.viewport.grip {
            _ if removes => {
                if let Some(handle) = self.handle_at(session, at).filter(|handle| handle.removable)
                {
                    session.send(Request::Apply(Command::Remove { id: handle.id }));
                }
            }
            Some(Grip::Tool { name, last }) if at.distance(last) > 2.0 * self.view.point() => {
                session.send(Request::Apply(Command::tool(name, Gesture::drag(last, at))));
                session.viewport.grip = Some(Grip::Tool { name, last: at });
            }
            Some(Grip::Handle { id, offset }) if response.dragged() => {
                ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
                if response.drag_started() || response.drag_delta() != egui::Vec2::ZERO {
                    session.send(Request::Apply(Command::Move { id, to: at + offset }));
                }
            }
            Some(Grip::Pan) if response.dragged() && response.drag_delta() != egui::Vec2::ZERO => {
                let shift =
                    vec2(-response.drag_delta().x, response.drag_delta().y) * self.view.point();
                session.viewport.camera = Some((self.view.centre() + shift, self.view.point()));
            }
            Some(Grip::Pan | Grip::Handle { .. })
                if response.clicked_by(PointerButton::Primary) =>
            {
                session.send(Request::Pick { at, reach: FINGERTIP * self.view.point() });
            }
            _ => {}
        }
        if !response.is_pointer_button_down_on() {
            session.viewport.grip = None;
        }
    }

    fn take_hold(&self, session: &Session, at: Vec2) -> Grip {
        if let Mode::Tool(name) = session.viewport.mode {
            session.send(Request::Apply(Command::tool(name, Gesture::press(at))));
            return Grip::Tool { name, last: at };
        }
        self.handle_at(session, at).map_or(Grip::Pan, |handle| Grip::Handle {
            id: handle.id,
            offset: handle.position - at,
        })
    }
}
