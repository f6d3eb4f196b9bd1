//! The top level of the interface. [`Biotope`] shows the menu or the scene screen, handles the
//! messages from background work, and performs the user's actions.

mod files;
mod following;
#[cfg(target_family = "wasm")]
mod in_page;
mod models;

use biotope_engine::canvas::Palette;
use biotope_engine::files::Link;
use biotope_engine::{Catalog, Setup, Workers};
use egui::{Align2, Context, Id, LayerId, Rect, Theme, Ui, UiBuilder};
use following::Following;

use crate::action::Action;
use crate::autosave::Autosave;
use crate::dialogs::Dialogs;
use crate::documents::Store;
use crate::editing::Editing;
use crate::file_request::{Export, FileRequest};
use crate::fonts::Fonts;
use crate::help::Keys;
use crate::inbox::{Inbox, Message};
use crate::lab::Lab;
use crate::menu::Menu;
use crate::notices::{Notice, Notices};
use crate::runner::Request;
use crate::scene_screen::SceneScreen;
use crate::session::{ModelText, Session};
use crate::settings::Settings;
use crate::start::Start;
use crate::task::Task;
use crate::{focus, links, theme, top_bar, widgets};

/// The maximum number of agents drawn as shapes: with software rendering, and with a GPU.
const SHAPE_BUDGETS: [usize; 2] = [16_000, 250_000];

/// The whole state of the interface.
pub(crate) struct Biotope {
    lab: Lab,
    inbox: Inbox,
    settings: Settings,
    menu: Menu,
    scene_screen: SceneScreen,
    /// The open scene. While the menu is shown, it stays paused until another scene replaces it.
    session: Option<Session>,
    /// The number of sessions opened so far, which identifies the current one.
    sessions: u64,
    /// The page's address, if that is what opened the session.
    origin: Option<Link>,
    following: Option<Following>,
    /// The error from opening an embedded scene's link. The page then shows nothing else.
    embed_failure: Option<String>,
    on_menu: bool,
    keys: Keys,
    dialogs: Dialogs,
    pub notices: Notices,
    /// Whether the theme and the fonts have been installed.
    is_styled: bool,
    /// Whether the browser reports that a file is being dragged over the page.
    is_file_hovering: bool,
    #[cfg(target_family = "wasm")]
    address: in_page::Address,
    pub fonts: Fonts,
    pub software_rendering: bool,
    /// Whether the Paste button was pressed, and the clipboard has yet to be read.
    pub is_paste_requested: bool,
}

impl Biotope {
    pub fn new(catalog: Catalog, start: Option<Start>, workers: Workers, inbox: Inbox) -> Self {
        files::check_autosaves(
            start.as_ref().map(|start| start.setup.scene().id().to_owned()),
            inbox.sender(),
        );
        let lab = Lab { catalog, workers, sender: inbox.sender().clone() };
        let mut biotope = Self {
            settings: Settings::load(&lab.sender),
            menu: Menu::new(lab.clone()),
            fonts: Fonts::new(&lab.sender),
            lab,
            inbox,
            scene_screen: SceneScreen::default(),
            session: None,
            sessions: 0,
            origin: None,
            following: None,
            embed_failure: None,
            on_menu: true,
            keys: Keys::default(),
            dialogs: Dialogs::default(),
            notices: Notices::default(),
            is_styled: false,
            is_file_hovering: false,
            #[cfg(target_family = "wasm")]
            address: in_page::Address::default(),
            software_rendering: false,
            is_paste_requested: false,
        };
        if let Some(start) = start {
            biotope.start(start, None, None);
        }
        biotope
    }

    /// The open scene, unless the menu is shown.
    pub fn visible_session(&self) -> Option<&Session> {
        self.session.as_ref().filter(|_| !self.on_menu)
    }

    /// Asks the run to autosave now, because the app may be about to exit.
    #[cfg(not(target_family = "wasm"))]
    pub fn save_now(&self) {
        self.session.iter().for_each(|session| session.send(Request::Save));
    }

    pub fn palette(&self) -> Palette {
        theme::palette(self.settings.theme)
    }

    pub fn title(&self) -> String {
        self.visible_session().map_or("Biotope".to_owned(), |session| {
            format!("{} - Biotope", session.scene().title())
        })
    }

    /// Whether the window may need redrawing even if no input or new frame wakes it.
    pub fn is_waiting(&self) -> bool {
        self.notices.any_will_expire()
            || (!self.on_menu && self.scene_screen.sweep.is_running())
            || self.visible_session().is_some_and(Session::is_working)
            || self.session.iter().flat_map(|session| &session.model).any(ModelText::is_pending)
    }

    /// Lays out one frame of the interface, and then performs the actions that it produced.
    pub fn show(&mut self, context: &Context) {
        if !std::mem::replace(&mut self.is_styled, true) {
            // Fonts take effect in the next pass, and nothing can be laid out without them.
            theme::install(context);
            self.fonts.install(context);
            return;
        }
        context.set_theme(self.settings.theme);
        self.read_inbox(context);
        self.session.iter_mut().for_each(Session::update_model);

        if self.session.as_mut().is_some_and(Session::take_file_switch) {
            self.origin = None;
            self.count_session();
        }

        #[cfg(target_family = "wasm")]
        let had_focus = context.memory(|memory| memory.focused().is_some());
        let mut actions = self.keys.pressed(context);
        actions.retain(|action| !self.is_embedded() || action.suits_embed());
        let whole =
            UiBuilder::new().layer_id(LayerId::background()).max_rect(context.viewport_rect());
        let mut ui = Ui::new(context.clone(), Id::new("window"), whole);
        let stage = self.show_screen(&mut ui, &mut actions);
        let setup = self.session.as_ref().filter(|_| !self.on_menu).map(Session::setup);
        self.notices.show(context, stage, setup, &mut actions);
        self.keys.show_help(context);
        if let Some((request, path)) = self.dialogs.show(context, &self.lab, self.session.as_mut())
        {
            self.handle_file_request(request, path);
        }
        self.take_dropped_files(context, stage);
        #[cfg(target_family = "wasm")]
        if had_focus && focus::has_reached_exit(&ui) {
            crate::browser::host::leave_canvas();
        }
        focus::outline(context);
        self.keys.note_focus(context);

        for action in actions {
            self.act(action);
            context.request_repaint();
        }
    }

    /// Shows the menu or the scene screen. Returns the area that the menu or the world fills.
    fn show_screen(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) -> Rect {
        let is_opening = self.following.as_ref().is_some_and(|following| following.is_address);
        if let Some(text) =
            self.embed_failure.as_deref().or(is_opening.then_some("Opening the link…"))
        {
            let stage = ui.available_rect_before_wrap();
            let label = egui::Label::new(egui::RichText::new(text).weak()).wrap();
            ui.put(stage.shrink(16.0), label);
            return stage;
        }
        let embedding = self.origin.as_ref().filter(|_| self.is_embedded());
        if embedding.is_none() {
            top_bar::show(ui, self.visible_session(), self.scene_screen.sweep.is_open, actions);
        }
        match self.session.as_mut().filter(|_| !self.on_menu) {
            Some(session) => {
                let budget = SHAPE_BUDGETS[usize::from(!self.software_rendering)];
                self.scene_screen.show(ui, session, budget, embedding, actions)
            }
            None => self.menu.show(ui, &self.lab.catalog, self.session.as_ref(), actions),
        }
    }

    fn read_inbox(&mut self, context: &Context) {
        while let Some(message) = self.inbox.next() {
            match message {
                Message::Notice(notice) => self.notices.add(notice),
                Message::Opened(start) => {
                    let previous = self.session.take().filter(|_| !self.on_menu);
                    self.start(start, None, None);
                    if let Some((session, previous)) = self.session.as_mut().zip(previous) {
                        session.succeed(previous);
                    }
                }
                Message::Recovered(version, start) => {
                    self.start(start, Some(Autosave::continuing(Store::of_user(), version)), None)
                }
                Message::Followed(fragment, outcome) => self.finish_following(&fragment, outcome),
                Message::Autosaved => self.note_autosave(),
                Message::ModelStored => self.menu.work.invalidate(),
                Message::Copied(text, news) => self.copy(context, text, &news),
                Message::Linked(fragment) => {
                    if let Some(setup) = self.session.as_ref().map(Session::setup) {
                        self.copy(
                            context,
                            links::address(&fragment),
                            &links::copied_notice("link", setup),
                        )
                    }
                }
                Message::Embedded(fragment) => {
                    if let Some(setup) = self.session.as_ref().map(Session::setup) {
                        let code = links::embed_code(&fragment, setup.scene().title());
                        self.copy(context, code, &links::copied_notice("code", setup))
                    }
                }
                Message::Thumbnail(thumbnail) => self.menu.thumbnails.add(context, thumbnail),
                Message::Font(font) => self.fonts.add(context, font),
                #[cfg(not(target_family = "wasm"))]
                Message::Dialog(request, answer) => {
                    if let Some(path) = self.dialogs.answered(request, answer) {
                        self.handle_file_request(request, path);
                    }
                }
            }
        }
    }

    fn act(&mut self, action: Action) {
        let mut session = self.session.as_mut().filter(|_| !self.on_menu);
        if let Some(session) = session.as_mut().filter(|_| action.shares_run())
            && let Err(mistake) = session.check_texts()
        {
            return self.notices.add(Notice::error(mistake));
        }
        match (action, session) {
            (Action::Start(setup), _) => self.start((*setup).into(), None, None),
            (Action::OpenSweptRun(setup), Some(session)) => session.open_swept_run(*setup),
            (Action::ReadIn(scene, path), _) => match self.lab.catalog.scene(&scene) {
                Ok(scene) => Task::Input(path, Setup::new(scene)).start(&self.lab),
                Err(error) => self.notices.add(Notice::error(error)),
            },
            (Action::Set(index, value), Some(session)) => session.set(index, value),
            (Action::OpenVersion(version), _) => self.open_version(version),
            (Action::Rename(document, name), _) => self.rename(document, &name),
            (Action::Delete(versions), _) => self.delete(&versions),
            (Action::NewModel, _) => self.new_model(),
            (Action::Resume, _) => self.on_menu = false,
            (Action::SwitchTheme, _) => self.switch_theme(),
            (Action::ToggleHelp, _) => self.keys.toggle_help(),
            (Action::Ask(request @ FileRequest::Open), mut session)
            | (Action::Ask(request), mut session @ Some(_)) => {
                // The user must opt in to a private input for each picture.
                session.iter_mut().for_each(|session| session.picture.has_private_input = false);
                self.dialogs.ask(request, &self.lab, session.as_deref());
            }
            (Action::EditRule, Some(_)) => self.edit_rule(),
            (Action::Save, Some(_)) if !self.scene_screen.editor.has_focus() => {
                self.act(Action::Ask(FileRequest::Write(Export::Run)))
            }
            (Action::Save | Action::SaveModel, Some(_)) => self.save_model(),
            (Action::Back, Some(_)) => self.leave_scene(),
            (Action::ToggleInspector, Some(_)) => self.scene_screen.toggle_inspector(),
            (Action::PlayOrPause, Some(session)) => session.set_playing(!session.is_playing()),
            (Action::Step, Some(session)) => session.step(),
            (Action::StepBack, Some(session)) => {
                session.go_to(session.target_step().saturating_sub(1))
            }
            (Action::Compare, Some(session)) => session.toggle_comparing(),
            (Action::ToggleSweep, Some(_)) => self.scene_screen.sweep.is_open ^= true,
            (Action::CopyCommand, Some(session)) => session.send(Request::CopyCommand),
            (Action::CopyLink, Some(session)) => session.send(Request::CopyLink),
            (Action::CopyEmbedCode, Some(session)) => session.send(Request::CopyEmbedCode),
            #[cfg(target_family = "wasm")]
            (Action::OpenInFull, Some(_)) => self.open_in_full(),
            #[cfg(not(target_family = "wasm"))]
            (Action::OpenInFull, Some(_)) => {}
            (Action::RecordOrStop, Some(session)) if session.recording().is_some() => {
                session.stop_recording()
            }
            (Action::RecordOrStop, Some(_)) => self.act(Action::Ask(FileRequest::Record)),
            (Action::Preset(wanted, name), Some(session)) => {
                if let Err(error) =
                    self.scene_screen.presets.act(wanted, &name, session, &self.lab.catalog)
                {
                    self.notices.add(Notice::error(error));
                }
            }
            (Action::Reset, Some(session)) => session.reset(),
            (Action::Fit, Some(session)) => {
                session.viewport.camera.fit();
                session.look.orbit = None;
            }
            (Action::ReadClipboard, _) => self.is_paste_requested = true,
            (Action::HandOver, Some(session)) => session.send(Request::HandOver),
            (Action::Edit(Editing::Paste(text)), _) => self.paste(text),
            (Action::Edit(editing), Some(session)) => editing.apply(session),
            (_, None) => {}
        }
    }

    /// Replaces the session with a new one. `origin` is the page's address, if that opened it.
    fn start(&mut self, start: Start, autosave: Option<Autosave>, origin: Option<Link>) {
        // Keep the notices from a page's start-up, such as that storage is unavailable.
        if origin.is_none() || self.session.is_some() {
            self.notices.clear();
        }
        (self.on_menu, self.origin, self.following) = (false, origin, None);
        self.embed_failure = None;
        let store = Store::of_user().filter(|_| !self.is_embedded());
        let autosave = autosave.unwrap_or_else(|| Autosave::new(store));
        self.session = Some(Session::open(start, autosave, &self.lab));
        self.count_session();
    }

    /// Counts a new session and resets the editor, when another scene or file has come on screen.
    fn count_session(&mut self) {
        self.sessions += 1;
        self.scene_screen.editor.reset(self.sessions);
    }

    /// Pauses the run, abandoning a slow step, and shows the menu.
    fn leave_scene(&mut self) {
        if let Some(session) = self.session.as_mut().filter(|_| !self.on_menu) {
            if session.is_slow() && !session.is_exporting() {
                session.halt()
            } else {
                session.set_playing(false)
            }
            session.stop_recording();
        }
        self.on_menu = true;
        // Another window may have stored work meanwhile.
        self.menu.work.invalidate();
    }

    fn switch_theme(&mut self) {
        self.settings.theme =
            if self.settings.theme == Theme::Dark { Theme::Light } else { Theme::Dark };
        if let Err(error) = self.settings.save() {
            self.notices.add(Notice::warning(format!("The theme will not be remembered: {error}")));
        }
    }

    fn take_dropped_files(&mut self, context: &Context, stage: Rect) {
        #[cfg(not(target_family = "wasm"))]
        self.open_files(context.input(|input| {
            input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect()
        }));
        if self.is_file_hovering || context.input(|input| !input.raw.hovered_files.is_empty()) {
            widgets::card(context, "drop", stage, Align2::CENTER_CENTER, |ui| {
                ui.heading("Drop to open")
            });
        }
    }
}

impl Drop for Biotope {
    /// Ends the run and waits for files to be written. This cannot be left until after the event
    /// loop, which on some systems never returns.
    fn drop(&mut self) {
        (self.session, self.scene_screen) = (None, SceneScreen::default());
        self.inbox.sender().wait_for_writers();
    }
}
