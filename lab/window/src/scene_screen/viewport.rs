//! Handles pointer and touch input over the world: panning, orbiting, zooming, picking, dragging
//! and tools.

use biotope_engine::canvas::{Orbit, View};
use biotope_engine::prelude::{Vec2, vec2};
use biotope_engine::{Command, Gesture, Handle};
use egui::accesskit::Node;
use egui::{
    CursorIcon, InputState, PointerButton, Pos2, Rect, Response, Sense, Ui, WidgetInfo, WidgetType,
};

use crate::runner::{Request, ViewRequest};
use crate::session::{Drag, Mode, Session};
use crate::{description, theme};

/// How near, in points, the pointer must be to pick or grab something.
const PICK_RADIUS: f32 = 16.0;

/// The camera's rotation per point dragged, in degrees.
const ORBIT_RATE: f32 = 0.3;

/// Handles the pointer, requests a matching picture from the run, and returns the view.
pub(super) fn interact(
    ui: &mut Ui,
    stage: Rect,
    session: &mut Session,
    shape_budget: usize,
) -> View {
    // egui gives this response only the input that no panel or card above it has taken.
    let response = ui.allocate_rect(stage, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "World view"));
    let describe = |node: &mut Node| node.set_description(description::of_scene(session));
    ui.ctx().accesskit_node_builder(response.id, describe);
    let size = vec2(stage.width(), stage.height());
    session.viewport.camera.refit(size);
    let extent = session.frame().map(|frame| frame.extent);
    if let Some(extent) = extent {
        let view = session.viewport.camera.view(extent, size);
        let pointer = Pointer { response: &response, view };
        pointer.hover(ui, session);
        let fingers =
            ui.input(InputState::multi_touch).filter(|touch| stage.contains(touch.start_pos));
        if let Some(fingers) = fingers {
            session.viewport.drag = Some(Drag::Pinch);
            let shift = fingers.translation_delta;
            session.viewport.camera.pan(view, vec2(-shift.x, shift.y));
        } else {
            pointer.press_and_drag(ui, session);
        }
        let is_holding =
            matches!(session.viewport.drag, Some(Drag::Handle { .. } | Drag::Tool { .. }));
        session.viewport.camera.hold(is_holding.then_some(view));
        let wheel = |input: &InputState| (input.smooth_scroll_delta.y / 220.0).exp();
        let factor = ui.input(|input| input.zoom_delta() * wheel(input));
        let focus = fingers.map(|fingers| fingers.center_pos).or(response.hover_pos());
        if let Some(place) = focus.filter(|_| factor != 1.0) {
            session.viewport.camera.zoom(extent, size, within(&response, place), factor);
        }
    }
    let view = session.viewport.camera.view(extent.unwrap_or_default(), size);
    let view = view.with_pixels_per_point(ui.pixels_per_point());
    session.look.tool = match &session.viewport.mode {
        Mode::Tool(name) => Some(name.clone()),
        Mode::Select | Mode::Remove => None,
    };
    session.view_request(ViewRequest {
        view,
        fit: session.viewport.camera.is_fitted(),
        anchor: extent.and_then(|extent| session.viewport.camera.anchor(extent)),
        palette: theme::palette_of(ui),
        look: session.look.clone(),
        shape_budget,
        is_recorded: session.recording().is_some(),
    });
    view
}

/// Converts a screen position to points from the top left of the response's rectangle.
fn within(response: &Response, place: Pos2) -> Vec2 {
    vec2(place.x - response.rect.left(), place.y - response.rect.top())
}

struct Pointer<'a> {
    response: &'a Response,
    view: View,
}

impl Pointer<'_> {
    fn in_world(&self, place: Pos2) -> Vec2 {
        self.view.to_world(within(self.response, place))
    }

    fn press(&self, at: Vec2) -> Gesture {
        Gesture::press(at).measured_from(self.view.origin())
    }

    fn handle_at(&self, session: &Session, at: Vec2) -> Option<Handle> {
        let reach = |handle: &Handle| handle.radius.max(PICK_RADIUS * self.view.point());
        let handles = session.frame()?.handles.iter().copied();
        handles
            .filter(|handle| handle.position.distance(at) <= reach(handle))
            .min_by(|a, b| a.position.distance(at).total_cmp(&b.position.distance(at)))
    }

    fn hover(&self, ui: &Ui, session: &mut Session) {
        let at = self.response.hover_pos().map(|place| self.in_world(place));
        session.point(at);
        session.look.pointer =
            at.filter(|_| session.scene().is_hovered() && !self.response.dragged());
        session.viewport.aim = Some(self.press(at.unwrap_or(self.view.centre())));
        let Some(at) = at else {
            return;
        };
        ui.ctx().set_cursor_icon(match (&session.viewport.mode, self.handle_at(session, at)) {
            (Mode::Tool(_), _) => CursorIcon::Crosshair,
            (Mode::Remove, Some(handle)) if handle.removable => CursorIcon::PointingHand,
            (Mode::Select, Some(_)) => CursorIcon::Grab,
            _ => CursorIcon::Default,
        });
    }

    fn press_and_drag(&self, ui: &Ui, session: &mut Session) {
        let response = self.response;
        let Some(at) = response.interact_pointer_pos().map(|place| self.in_world(place)) else {
            session.viewport.drag = None;
            return;
        };
        if session.viewport.drag.is_none() {
            // A finger that has only just touched down may be the first of a pinch.
            let is_decided = response.dragged() || response.clicked() || response.long_touched();
            if ui.input(InputState::any_touches) && !is_decided {
                return;
            }
            let origin = ui
                .input(|input| input.pointer.press_origin())
                .map_or(at, |place| self.in_world(place));
            let is_primary = ui.input(|input| input.pointer.primary_down()) || response.clicked();
            session.viewport.drag =
                Some(if is_primary { self.begin_drag(session, origin) } else { Drag::Pan });
        }
        let removes = response.secondary_clicked()
            || (response.clicked() && session.viewport.mode == Mode::Remove);
        match session.viewport.drag.clone() {
            Some(Drag::Pinch) => {}
            _ if removes => {
                if let Some(handle) = self.handle_at(session, at).filter(|handle| handle.removable)
                {
                    session.send(Request::Apply(Command::Remove { id: handle.id }));
                }
            }
            Some(Drag::Tool { name, last, origin: earlier }) => {
                let origin = self.view.origin();
                let last = last + (earlier - origin).as_vec2();
                if at.distance(last) > 2.0 * self.view.point() {
                    let gesture = Gesture::drag(last, at).measured_from(origin);
                    session.send(Request::Apply(Command::tool(&name, gesture)));
                    session.viewport.drag = Some(Drag::Tool { name, last: at, origin });
                }
            }
            Some(Drag::Handle { id, offset }) if response.dragged() => {
                ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
                let has_moved =
                    response.drag_started() || response.drag_delta() != egui::Vec2::ZERO;
                // An entity that moves by itself would drift away from a stationary pointer.
                let has_slipped =
                    |handle: &Handle| handle.id == id && handle.position != at + offset;
                let handles = session.frame().map_or(&[][..], |frame| &frame.handles);
                if has_moved
                    || (session.scene().is_framed()
                        && session.is_playing()
                        && handles.iter().any(has_slipped))
                {
                    session.send(Request::Apply(Command::Move { id, to: at + offset }));
                }
            }
            Some(Drag::Pan) if response.dragged() && response.drag_delta() != egui::Vec2::ZERO => {
                let shift = vec2(-response.drag_delta().x, response.drag_delta().y);
                session.viewport.camera.pan(self.view, shift);
            }
            Some(Drag::Orbit) if response.dragged() => {
                let now = session.look.orbit.or(session.scene().usual_orbit()).unwrap_or_default();
                let turn = response.drag_delta() * ORBIT_RATE;
                // Rounding to tenths of a degree keeps a copied command short.
                let [yaw, pitch] = [now.yaw - turn.x, now.pitch + turn.y]
                    .map(|angle| (angle * 10.0).round() / 10.0);
                session.look.orbit = Some(Orbit::new(yaw, pitch));
            }
            Some(Drag::Pan | Drag::Orbit | Drag::Handle { .. })
                if response.clicked_by(PointerButton::Primary) =>
            {
                session.send(Request::Pick { at, reach: PICK_RADIUS * self.view.point() });
            }
            _ => {}
        }
        if !response.is_pointer_button_down_on() {
            session.viewport.drag = None;
        }
    }

    fn begin_drag(&self, session: &Session, at: Vec2) -> Drag {
        if let Mode::Tool(name) = &session.viewport.mode {
            session.send(Request::Apply(Command::tool(name, self.press(at))));
            return Drag::Tool { name: name.clone(), last: at, origin: self.view.origin() };
        }
        let free = if session.frame().is_some_and(|frame| frame.has_depth) {
            Drag::Orbit
        } else {
            Drag::Pan
        };
        self.handle_at(session, at)
            .map_or(free, |handle| Drag::Handle { id: handle.id, offset: handle.position - at })
    }
}
