//! The menu screen: the user's stored work, the featured scenes, the lessons, each topic's scenes,
//! and a search.

mod cards;
mod work;

use std::sync::Arc;

use biotope_engine::{Catalog, Listing, Setup};
use cards::CARD_WIDTH;
use egui::scroll_area::ScrollBarVisibility;
use egui::{
    Align, Button, Key, Margin, Panel, Rect, Response, RichText, ScrollArea, TextEdit, Ui,
    UiBuilder, WidgetInfo, WidgetType, vec2,
};

use crate::action::Action;
use crate::icons::{self, Icon};
use crate::lab::Lab;
use crate::session::Session;
use crate::thumbnails::Thumbnails;
use crate::{focus, theme, widgets};

const MAX_GALLERY_WIDTH: f32 = 1500.0;
/// The room for the search field's Clear button, in points.
const CLEAR_BUTTON_WIDTH: i8 = 28;
const FEATURED: &str = "Highlights";
const LESSONS: &str = "Learn";

pub(crate) struct Menu {
    search: String,
    /// The section to scroll to, after its navigation button was clicked.
    wanted: Option<&'static str>,
    /// The section at the top of the view.
    current: &'static str,
    pub thumbnails: Thumbnails,
    pub work: work::Work,
}

impl Menu {
    pub fn new(lab: Lab) -> Self {
        let (thumbnails, work) = (Thumbnails::new(lab), work::Work::default());
        Self { search: String::new(), wanted: None, current: "", thumbnails, work }
    }

    /// Shows the menu, and returns the area that it fills. `waiting` is the paused scene that the
    /// user can return to.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        catalog: &Catalog,
        waiting: Option<&Session>,
        actions: &mut Vec<Action>,
    ) -> Rect {
        let width = ui.available_width();
        let margin = vec2((width * 0.03).max((width - MAX_GALLERY_WIDTH) / 2.0), 0.0);
        let column =
            |ui: &Ui| UiBuilder::new().max_rect(ui.available_rect_before_wrap().shrink2(margin));
        let bar = Panel::top("navigation")
            .frame(theme::panel(ui, 0, 8))
            .show(ui, |ui| ui.scope_builder(column(ui), |ui| self.navigation(ui, catalog)).inner);
        let stage = ui.available_rect_before_wrap();
        let is_searching = !self.search.trim().is_empty();
        ScrollArea::vertical().id_salt(is_searching).auto_shrink(false).show(ui, |ui| {
            ui.scope_builder(column(ui), |ui| {
                if is_searching {
                    self.results(ui, catalog, bar.inner, actions);
                } else {
                    self.gallery(ui, catalog, waiting, actions);
                }
                focus::scroll_into_view(ui);
            });
        });
        stage
    }

    /// Shows the search field and the section buttons. Returns whether Enter was pressed in the
    /// field.
    fn navigation(&mut self, ui: &mut Ui, catalog: &Catalog) -> bool {
        let is_wide = ui.available_width() > 700.0;
        let mut both = |ui: &mut Ui| {
            let field = self.search_field(ui, if is_wide { 170.0 } else { ui.available_width() });
            let row =
                ScrollArea::horizontal().scroll_bar_visibility(ScrollBarVisibility::AlwaysHidden);
            match is_wide {
                true => ui.horizontal_wrapped(|ui| self.sections(ui, catalog)).inner,
                false => {
                    row.show(ui, |ui| ui.horizontal(|ui| self.sections(ui, catalog)).inner).inner
                }
            }
            field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        };
        if is_wide { ui.horizontal_top(both).inner } else { both(ui) }
    }

    /// Shows the search field, `width` points wide, with a button that clears it.
    fn search_field(&mut self, ui: &mut Ui, width: f32) -> Response {
        let field = TextEdit::singleline(&mut self.search)
            .hint_text("Search scenes")
            .background_color(ui.visuals().widgets.inactive.bg_fill)
            .margin(Margin { left: 10, right: CLEAR_BUTTON_WIDTH, top: 6, bottom: 6 })
            .desired_width(width);
        let field = ui.add(field);
        field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, "Search scenes"));
        // The child is made even when it stays empty, so that later widgets keep their ids.
        let end = field.rect.with_min_x(field.rect.right() - f32::from(CLEAR_BUTTON_WIDTH));
        let mut end = ui.new_child(UiBuilder::new().max_rect(end.shrink(2.0)));
        if !self.search.is_empty()
            && icons::quiet_button(&mut end, Icon::Close, "Clear the search", "").clicked()
        {
            self.search.clear();
            field.request_focus();
        }
        field
    }

    fn sections(&mut self, ui: &mut Ui, catalog: &Catalog) {
        ui.spacing_mut().item_spacing.x = 2.0;
        let leading = [(FEATURED, catalog.featured().len()), (LESSONS, catalog.lessons().len())];
        let topics = catalog.topics().iter().map(|topic| (topic.title, topic.listings.len()));
        for (title, _) in leading.into_iter().chain(topics).filter(|&(_, scenes)| scenes > 0) {
            let is_current = self.current == title && self.search.trim().is_empty();
            let button = ui.add(Button::selectable(is_current, title).min_size(vec2(0.0, 28.0)));
            button.widget_info(|| {
                WidgetInfo::labeled(WidgetType::Button, true, format!("Go to {title}"))
            });
            if button.clicked() {
                self.wanted = Some(title);
                self.search.clear();
            }
        }
    }

    fn results(
        &mut self,
        ui: &mut Ui,
        catalog: &Catalog,
        opens_best: bool,
        actions: &mut Vec<Action>,
    ) {
        let found = catalog.search(&self.search);
        ui.add_space(20.0);
        if found.is_empty() {
            ui.weak(format!("No scene matches “{}”.", self.search.trim()));
        }
        actions.extend(found.first().filter(|_| opens_best).map(open));
        self.cards(ui, &found, actions);
    }

    fn gallery(
        &mut self,
        ui: &mut Ui,
        catalog: &Catalog,
        waiting: Option<&Session>,
        actions: &mut Vec<Action>,
    ) {
        self.current = "";
        if let Some(session) = waiting {
            let step = widgets::grouped(session.frame().map_or(0, |frame| frame.step));
            let button = Button::new(format!("Return to {}, step {step}", session.scene().title()));
            ui.add_space(12.0);
            actions.extend(
                ui.add(button.min_size(vec2(0.0, 30.0))).clicked().then_some(Action::Resume),
            );
        }
        self.work.show(ui, catalog, actions);
        if !catalog.featured().is_empty() {
            let count = catalog.listings().count();
            self.section(ui, FEATURED, &format!("A first look, from {count} scenes."));
            self.cards(ui, cards::in_whole_rows(ui, catalog.featured()), actions);
        }
        if !catalog.lessons().is_empty() {
            self.section(ui, LESSONS, "New to this? Each of these adds one idea to the last.");
            let lessons = Vec::from_iter((1..).zip(catalog.lessons()));
            cards::grid(ui, CARD_WIDTH, &lessons, |ui, &(number, lesson), width| {
                let is_clicked = cards::lesson(ui, (number, lesson), &mut self.thumbnails, width);
                actions.extend(is_clicked.then(|| open(&lesson.listing)));
            });
        }
        let mut last_top = ui.cursor().top();
        for topic in catalog.topics().iter().filter(|topic| !topic.listings.is_empty()) {
            last_top = ui.cursor().top();
            self.section(ui, topic.title, topic.summary);
            self.cards(ui, &topic.listings, actions);
        }
        // Pad the end, so that the last topic can be scrolled to the top like any other.
        ui.add_space((ui.clip_rect().height() - (ui.cursor().top() - last_top)).max(0.0));
    }

    fn section(&mut self, ui: &mut Ui, title: &'static str, summary: &str) {
        if self.wanted.take_if(|wanted| *wanted == title).is_some() {
            ui.scroll_to_cursor(Some(Align::TOP));
        }
        if self.current.is_empty() || ui.cursor().top() < ui.clip_rect().top() + 80.0 {
            self.current = title;
        }
        heading(ui, title, summary);
    }

    fn cards(&mut self, ui: &mut Ui, scenes: &[Arc<Listing>], actions: &mut Vec<Action>) {
        actions.extend(cards::scenes(ui, scenes, &mut self.thumbnails).map(open));
    }
}

fn open(listing: &Arc<Listing>) -> Action {
    Action::Start(Setup::new(listing.scene().clone()).into())
}

fn heading(ui: &mut Ui, title: &str, summary: &str) {
    ui.add_space(10.0);
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(title).font(theme::bold(19.0)).strong());
        ui.add_space(6.0);
        ui.weak(summary);
    });
    ui.add_space(4.0);
}
