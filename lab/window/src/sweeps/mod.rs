//! The panel that runs a parameter sweep, charts the results as they arrive, and opens the run
//! behind a point of the chart.

#[cfg_attr(target_family = "wasm", path = "in_web_worker.rs")]
mod filler;
mod form;
mod job;
mod progress;

use std::path::PathBuf;
use std::sync::Arc;

use biotope_engine::canvas::{Canvas, Palette};
use biotope_engine::prelude::{Vec2, vec2};
use biotope_engine::{CowStr, Error, Result};
use biotope_experiments::{Chart, Mark};
use egui::{
    Button, ComboBox, CursorIcon, Panel, ProgressBar, Rect, RichText, Sense, Stroke, StrokeKind,
    Ui, WidgetInfo, WidgetType,
};
#[cfg(target_family = "wasm")]
pub(crate) use filler::{SweepNews, SweepOrder};
use form::Form;
use job::Job;

use crate::action::Action;
use crate::documents::Identity;
use crate::file_request::{FileRequest, Report};
use crate::gesture::{Gesture, Need};
use crate::gpu::Instance;
use crate::inbox::Message;
use crate::picture::Picture;
use crate::session::{ModelText, Session};
use crate::{theme, widgets};

const WIDTH: f32 = 440.0;

/// How near, in points, the pointer must be to a mark of the chart to select it.
const REACH: f32 = 12.0;

#[derive(Default)]
pub(crate) struct SweepPanel {
    pub is_open: bool,
    /// The scene that the panel is for: its id, and its document if it is the user's model.
    subject: (String, Option<Identity>),
    /// The names of the scene's parameters. If editing a model changes them, the form is reset.
    params: Vec<CowStr>,
    form: Form,
    /// The error from starting the last sweep, with the form and set-up revision that it applies
    /// to.
    mistake: Option<(Error, Form, u64)>,
    job: Option<Job>,
    /// The index of the charted measure.
    measure: usize,
    drawn: Option<Drawn>,
    picture: Picture,
    /// The number of the run that was opened last, which the chart highlights.
    opened: Option<u64>,
}

/// The cached chart.
struct Drawn {
    /// The row count, measure, size and palette that the chart was drawn for.
    key: (u64, usize, Vec2, Palette),
    chart: Chart,
    canvas: Arc<Canvas>,
    instances: Arc<Vec<Instance>>,
}

impl SweepPanel {
    pub fn is_running(&self) -> bool {
        self.job.as_ref().is_some_and(Job::is_running)
    }

    /// Shows the panel beside the world, or below it if `is_portrait`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        is_portrait: bool,
        actions: &mut Vec<Action>,
    ) {
        let model = session.model.as_ref().filter(|_| session.scene().is_own_model());
        let subject = (session.scene().id().to_owned(), model.map(ModelText::document));
        if self.subject != subject {
            *self = Self { subject, ..Self::default() };
        }
        self.mistake.take_if(|(_, form, revision)| {
            !self.is_open || *form != self.form || *revision != session.revision
        });
        let params = || session.scene().specs().iter().map(|spec| &spec.name);
        if !self.params.iter().eq(params()) {
            (self.form, self.params) = (Form::new(session.setup()), params().cloned().collect());
        }
        let room = ui.available_width();
        if !self.is_open || room < 200.0 {
            return;
        }
        let height = (ui.available_height() * 0.6).round();
        let panel = match is_portrait {
            true => Panel::bottom("sweep below").exact_size(height).resizable(false),
            false => Panel::left("sweep").default_size(WIDTH).size_range(room.min(360.0)..=room),
        };
        panel.frame(theme::panel(ui, 12, 10)).show(ui, |ui| {
            ui.add_enabled_ui(!self.is_running(), |ui| self.form.show(ui, session.setup()));
            ui.horizontal(|ui| self.controls(ui, session, actions));
            let trouble = self.job.as_ref().and_then(Job::trouble);
            if let Some(trouble) =
                self.mistake.as_ref().map(|(error, ..)| form::with_field_labels(error)).or(trouble)
            {
                ui.label(RichText::new(trouble).size(12.0).color(ui.visuals().error_fg_color));
            }
            ui.add_space(2.0);
            self.chart(ui, actions);
        });
    }

    pub fn export(&self, report: Report, path: PathBuf, palette: Palette) {
        if let Some(job) = &self.job {
            job.export(report, path, self.measure, palette);
        }
    }

    fn controls(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let main = |label: &str| Button::new(label).selected(true).min_size(egui::vec2(84.0, 24.0));
        if let Some(job) = self.job.as_ref().filter(|job| job.is_running()) {
            if ui
                .add(main("Stop sweep"))
                .on_hover_text("Running it again goes on from here.")
                .clicked()
            {
                job.stop();
            }
        } else if ui.add(main("Run sweep")).clicked() {
            let refusal = self.start(session).err();
            self.mistake = refusal.map(|error| (error, self.form.clone(), session.revision));
        }
        let Some(job) = &self.job else {
            return;
        };
        let measures = job.progress().summary.measures().to_vec();
        let name = |index: usize| widgets::title(&measures[index]);
        let list = ComboBox::from_id_salt("measure").width(116.0).truncate();
        let list = list.height(widgets::list_height(ui));
        let list = list.show_index(ui, &mut self.measure, measures.len(), name);
        list.on_hover_text("What the chart shows of each run.");
        ui.menu_button("Export", |ui| {
            for request in [Report::Runs, Report::Summary, Report::Plot].map(FileRequest::Report) {
                actions
                    .extend(ui.button(request.title()).clicked().then_some(Action::Ask(request)));
            }
            if let Some(line) = job.command()
                && ui.button("Copy the sweep's command").needing(Need::ClipboardWrite).clicked()
            {
                session.lab().sender.send(Message::Copied(line, "Copied the command".to_owned()));
            }
        });
        let (done, runs) = (job.progress().count.rows(), job.sweep.runs());
        let count = format!("{} of {}", widgets::grouped(done), widgets::grouped(runs));
        if job.is_running() {
            let bar =
                ProgressBar::new(done as f32 / runs as f32).corner_radius(5).desired_height(22.0);
            ui.add(bar.text(RichText::new(count).size(12.0)));
        } else {
            ui.add(egui::Label::new(RichText::new(format!("{count} runs")).weak()).truncate());
        }
    }

    /// Starts the sweep, and pauses the scene so that the sweep has all the cores.
    fn start(&mut self, session: &mut Session) -> Result<()> {
        session.check_texts()?;
        let job = Job::start(session.setup(), self.form.plan(session.scene()), session.lab())?;
        if self.job.as_ref().is_none_or(|last| {
            last.sweep.until().is_empty() != job.sweep.until().is_empty()
                || last.sweep.readings() != job.sweep.readings()
                || last.sweep.base().scene().source() != job.sweep.base().scene().source()
        }) {
            self.measure = job.progress().summary.find_measure(None)?;
        }
        (self.job, self.drawn, self.opened) = (Some(job), None, None);
        session.set_playing(false);
        Ok(())
    }

    fn chart(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let (area, response) =
            ui.allocate_exact_size(ui.available_size().max(egui::Vec2::ZERO), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Chart"));
        ui.painter().rect_filled(area, 8, ui.visuals().extreme_bg_color);
        let Some(job) = self.job.as_ref().filter(|_| area.size().min_elem() > 60.0) else {
            let hint = "Each run starts afresh, with the inspector's other parameters.\n\
                Click a point of the chart to open its run.";
            let (font, colour) =
                (egui::TextStyle::Body.resolve(ui.style()), ui.visuals().weak_text_color());
            let mut text =
                egui::text::LayoutJob::simple(hint.into(), font, colour, area.width() - 60.0);
            text.halign = egui::Align::Center;
            let text = ui.painter().layout_job(text);
            ui.painter_at(area).galley(
                area.center() - egui::vec2(0.0, text.size().y / 2.0),
                text,
                colour,
            );
            return;
        };
        let (progress, size) = (job.progress(), vec2(area.width(), area.height()));
        let key = (progress.count.rows(), self.measure, size, theme::palette_of(ui));
        let drawn = self.drawn.take().filter(|drawn| drawn.key == key).unwrap_or_else(|| {
            let chart =
                Chart::new(&progress.summary, self.measure, size, ui.pixels_per_point(), key.3);
            let (canvas, instances) =
                (chart.canvas.clone().into(), Instance::all_of(&chart.canvas).into());
            Drawn { key, chart, canvas, instances }
        });
        drop(progress);
        let Drawn { chart, canvas, instances, .. } = self.drawn.insert(drawn);
        self.picture.paint(ui, area, canvas.view(), canvas, instances);

        let on_screen = |place: Vec2| area.left_bottom() + egui::vec2(place.x, -place.y);
        let outline = |mark: &Mark, colour| {
            let own = Rect::from_two_pos(on_screen(mark.area.min), on_screen(mark.area.max));
            let (own, corner) = if own.area() > 0.0 { (own, 0) } else { (own.expand(6.0), 6) };
            ui.painter().rect_stroke(own, corner, Stroke::new(2.0, colour), StrokeKind::Middle);
        };
        if let Some(mark) = chart.marks().iter().find(|mark| Some(mark.run) == self.opened) {
            outline(mark, ui.visuals().warn_fg_color);
        }
        let place = response.hover_pos().map(|at| vec2(at.x - area.left(), area.bottom() - at.y));
        let Some(mark) = place.and_then(|place| chart.mark_at(place, REACH)) else {
            return;
        };
        outline(mark, ui.visuals().strong_text_color());
        let values = job.sweep.values(mark.run / job.sweep.repeats());
        let values = String::from_iter(
            values.map(|(name, value)| format!("{} {value}\n", widgets::title(name))),
        );
        let hint = format!(
            "{}\n{values}Click to open the run with seed {}.",
            mark.figure(),
            job.sweep.seed(mark.run)
        );
        if response
            .on_hover_cursor(CursorIcon::PointingHand)
            .on_hover_text_at_pointer(hint)
            .clicked()
            && let Ok(mut setup) = job.sweep.setup(mark.run)
        {
            (setup.steps, self.opened) = (Some(mark.step), Some(mark.run));
            actions.push(Action::OpenSweptRun(setup.into()));
        }
    }
}
