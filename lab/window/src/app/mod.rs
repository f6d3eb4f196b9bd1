//! The interface as a whole: which screen is up, and what reaches it.

mod files;

use biotope_engine::canvas::Palette;
use biotope_engine::files::Target;
use biotope_engine::{Catalog, Workers};
use egui::{Align2, Context, Id, LayerId, Theme, Ui, UiBuilder};

use crate::action::Action;
use crate::autosave::Autosave;
use crate::dialogs::Dialogs;
use crate::file_request::FileRequest;
use crate::fonts::Fonts;
use crate::help::Keys;
use crate::inbox::{Inbox, Message};
use crate::menu::Menu;
use crate::notices::{Notice, Notices};
use crate::runner::Request;
use crate::scene_screen::SceneScreen;
use crate::session::Session;
use crate::settings::Settings;
use crate::{theme, top_bar, widgets};

/// How many agents are drawn as shapes, without a GPU and with one.
const SHAPE_BUDGETS: [usize; 2] = [16_000, 250_000];

pub(crate) struct Biotope {
    catalog: Catalog,
    workers: Workers,
    inbox: Inbox,
    settings: Settings,
    menu: Menu,
    scene_screen: SceneScreen,
    /// It waits, paused, behind the menu until another scene replaces it.
    session: Option<Session>,
    on_menu: bool,
    keys: Keys,
    dialogs: Dialogs,
    notices: Notices,
    is_styled: bool,
    pub fonts: Fonts,
    pub software_rendering: bool,
}

impl Biotope {
    pub fn new(catalog: Catalog, target: Option<Target>, workers: Workers, inbox: Inbox) -> Self {
        files::check_autosaves(target.as_ref(), inbox.sender());
        Self {
            on_menu: target.is_none(),
            session: target.map(|target| Session::open(target, None, &workers, inbox.sender())),
            settings: Settings::load(inbox.sender()),
            menu: Menu::default(),
            scene_screen: SceneScreen::default(),
            keys: Keys::default(),
            dialogs: Dialogs::default(),
            notices: Notices::default(),
            is_styled: false,
            fonts: Fonts::new(inbox.sender()),
            software_rendering: false,
            catalog,
            workers,
            inbox,
        }
    }

    pub fn visible_session(&self) -> Option<&Session> {
        self.session.as_ref().filter(|_| !self.on_menu)
    }

    pub fn palette(&self) -> Palette {
        theme::palette(self.settings.theme)
    }

    pub fn title(&self) -> String {
        self.visible_session()
            .map_or("Biotope".to_owned(), |session| format!("{} - Biotope", session.scene().title))
    }

    /// Whether the window may have to change before any input or new frame comes.
    pub fn is_waiting(&self) -> bool {
        self.notices.any_will_expire()
            || (!self.on_menu && self.scene_screen.sweep.is_running())
            || self.visible_session().is_some_and(Session::is_working)
    }

    pub fn show(&mut self, context: &Context) {
        if !std::mem::replace(&mut self.is_styled, true) {
            // Fonts take effect in the next pass, and nothing can be laid out without them.
            theme::install(context);
            self.fonts.install(context);
            return;
        }
        context.set_theme(self.settings.theme);
        self.read_inbox(context);

        let mut actions = self.keys.pressed(context);
        let whole =
            UiBuilder::new().layer_id(LayerId::background()).max_rect(context.viewport_rect());
        let mut ui = Ui::new(context.clone(), Id::new("window"), whole);
        top_bar::show(
            &mut ui,
            self.visible_session(),
            self.scene_screen.sweep.is_open,
            &mut actions,
        );
        let stage = match &mut self.session {
            Some(session) if !self.on_menu => {
                let budget = SHAPE_BUDGETS[usize::from(!self.software_rendering)];
                self.scene_screen.show(&mut ui, session, budget, &mut actions)
            }
            waiting => self.menu.show(
                &mut ui,
                &self.catalog,
                waiting.as_ref(),
                self.inbox.sender(),
                &mut actions,
            ),
        };
        self.notices.show(context, stage);
        self.keys.show_help(context);
        if let Some((request, path)) = self.dialogs.show(context) {
            self.handle_file_request(request, path);
        }
        self.take_dropped_files(context, stage);
        self.keys.note_focus(context);

        for action in actions {
            self.act(action);
            context.request_repaint();
        }
    }

    fn read_inbox(&mut self, context: &Context) {
        while let Some(message) = self.inbox.next() {
            match message {
                Message::Notice(notice) => self.notices.add(notice),
                Message::Opened(target) => self.start(target, None),
                Message::Recovered(file, target) => {
                    self.start(target, Some(Autosave::continuing(&file)))
                }
                Message::Autosaves(all) => self.menu.autosaves = all,
                Message::Copied(text, news) => {
                    context.copy_text(text);
                    self.notices.add(Notice::done(news));
                }
                Message::Thumbnail(thumbnail) => self.menu.thumbnails.add(context, thumbnail),
                Message::Font(font) => self.fonts.add(context, font),
                Message::Dialog(request, answer) => {
                    if let Some(path) = self.dialogs.answered(request, answer) {
                        self.handle_file_request(request, path);
                    }
                }
            }
        }
    }

    fn act(&mut self, action: Action) {
        let session = self.session.as_mut().filter(|_| !self.on_menu);
        match (action, session) {
            (Action::Start(setup), _) => self.start(Target::Fresh(setup), None),
            (Action::Recover(file), _) => self.recover(file),
            (Action::Discard(file), _) => match std::fs::remove_file(&file.path) {
                Err(error) if file.path.exists() => self.notices.add(Notice::error(error)),
                _ => self.menu.autosaves.retain(|other| *other != file),
            },
            (Action::Resume, _) => self.on_menu = false,
            (Action::SwitchTheme, _) => self.switch_theme(),
            (Action::ToggleHelp, _) => self.keys.toggle_help(),
            (Action::Ask(request @ FileRequest::Open), session)
            | (Action::Ask(request), session @ Some(_)) => {
                self.dialogs.ask(request, &self.catalog, session.as_deref(), self.inbox.sender());
            }
            (Action::Back, Some(session)) => {
                if session.is_slow() {
                    session.halt()
                } else {
                    session.set_playing(false)
                }
                session.stop_recording();
                self.on_menu = true;
            }
            (Action::ToggleInspector, Some(_)) => self.scene_screen.toggle_inspector(),
            (Action::PlayOrPause, Some(session)) => session.set_playing(!session.is_playing()),
            (Action::Step, Some(session)) => session.step(),
            (Action::StepBack, Some(session)) => session.go_to(session.place().saturating_sub(1)),
            (Action::Compare, Some(session)) => session.toggle_comparing(),
            (Action::ToggleSweep, Some(_)) => self.scene_screen.sweep.is_open ^= true,
            (Action::CopyCommand, Some(session)) => session.send(Request::CopyCommand),
            (Action::RecordOrStop, Some(session)) if session.recording().is_some() => {
                session.stop_recording()
            }
            (Action::RecordOrStop, Some(_)) => self.act(Action::Ask(FileRequest::Record)),
            (Action::Preset(wanted, name), Some(session)) => {
                if let Err(error) =
                    self.scene_screen.presets.act(wanted, &name, session, &self.catalog)
                {
                    self.notices.add(Notice::error(error));
                }
            }
            (Action::Reset, Some(session)) => session.reset(),
            (Action::Fit, Some(session)) => session.viewport.camera.fit(),
            (Action::HandOver, Some(session)) => {
                match session.scene().sequel().map(|sequel| self.catalog.scene(sequel.scene)) {
                    Some(Ok(next)) => session.send(Request::HandOver(next)),
                    Some(Err(error)) => self.notices.add(Notice::error(error)),
                    None => {}
                }
            }
            (Action::Edit(editing), Some(session)) => editing.apply(session),
            (_, None) => {}
        }
    }

    fn start(&mut self, target: Target, autosave: Option<Autosave>) {
        self.notices.clear();
        self.session = Some(Session::open(target, autosave, &self.workers, self.inbox.sender()));
        self.on_menu = false;
    }

    fn switch_theme(&mut self) {
        self.settings.theme =
            if self.settings.theme == Theme::Dark { Theme::Light } else { Theme::Dark };
        if let Err(error) = self.settings.save() {
            self.notices.add(Notice::warning(format!("The theme will not be remembered: {error}")));
        }
    }

    fn take_dropped_files(&self, context: &Context, stage: egui::Rect) {
        if let Some(path) =
            context.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()))
        {
            self.open_file(path);
        }
        if context.input(|input| !input.raw.hovered_files.is_empty()) {
            widgets::card(context, "drop", stage, Align2::CENTER_CENTER, |ui| {
                ui.heading("Drop to open")
            });
        }
    }
}

impl Drop for Biotope {
    /// Here and not after the event loop, which on some systems never returns.
    fn drop(&mut self) {
        (self.session, self.scene_screen) = (None, SceneScreen::default());
        self.inbox.sender().wait_for_writers();
    }
}
