//! The app's browser-only parts: handling page events, and keeping the address bar and the history
//! up to date.

use biotope_engine::files::Link;

use super::Biotope;
use crate::browser::{PageEvent, host};
use crate::documents::{Identity, Store};
use crate::file_request::FileRequest;
use crate::links;
use crate::notices::Notice;
use crate::start::Typed;

/// Returns the newest text of the document that was being edited in this history entry. The address
/// has only the last text that the run was given.
pub(super) fn typed_text() -> Option<Typed> {
    let identity = Identity(host::remembered_document()?.parse().ok()?);
    let documents = Store::of_user()?.documents();
    let document = documents.into_iter().find(|document| document.identity == identity)?;
    let text = document.versions.first()?.text().ok()?;
    Some(Typed { text, file: None, document: Some(identity) })
}

/// The state of the app that the address bar currently reflects.
#[derive(Default)]
pub(super) struct Address {
    /// The session count, and whether the menu was shown.
    place: (u64, bool),
    /// The URL fragment of the latest session.
    own: String,
    /// Whether the fragment follows the session's set-up, rather than staying as the link that
    /// opened it.
    is_rewritten: bool,
    /// The set-up's revision when the fragment was last checked.
    revision: u64,
}

impl Biotope {
    pub fn take_event(&mut self, event: PageEvent) {
        match event {
            PageEvent::Navigated(fragment) => self.navigate(&fragment),
            PageEvent::Picked(paths) if self.dialogs.reading == FileRequest::Input => {
                if let Some(path) = self.main_file(paths) {
                    self.handle_file_request(self.dialogs.reading, path);
                }
            }
            PageEvent::Picked(paths) | PageEvent::Dropped(paths) => self.open_files(paths),
            PageEvent::Pasted(text) => self.paste(text),
            PageEvent::Hovering(is_hovering) => self.is_file_hovering = is_hovering,
            PageEvent::Stored => self.menu.work.invalidate(),
            PageEvent::Done(news) => self.notices.add(Notice::done(news)),
            PageEvent::Warning(news) => self.notices.add(Notice::warning(news)),
        }
    }

    /// Handles a change of fragment, caused by a link or by the browser's Back or Forward.
    fn navigate(&mut self, fragment: &str) {
        (self.following, self.embed_failure) = (None, None);
        if self.session.is_some() && fragment == self.address.own {
            self.on_menu = false;
        } else {
            self.leave_scene();
            if !fragment.is_empty() {
                self.follow(&Link::from_fragment(fragment), true);
            }
        }
        self.address.place = (self.sessions, self.on_menu);
    }

    /// Updates the address bar and the history. Opening a scene or returning to the menu pushes a
    /// history entry. Within an entry, the address follows the parameters, so that they survive a
    /// reload.
    pub fn keep_address(&mut self) {
        let is_embedded = self.is_embedded();
        let (address, place) = (&mut self.address, (self.sessions, self.on_menu));
        let (sessions, was_on_menu) = std::mem::replace(&mut address.place, place);
        let Some(session) = &self.session else {
            return;
        };
        let readable = || match session.scene().is_own_model() {
            true => Link::to(session.setup()).map(|link| link.to_string()).unwrap_or_default(),
            false => Link::readable(session.setup()).to_string(),
        };
        if sessions != self.sessions {
            (address.is_rewritten, address.revision) = (self.origin.is_none(), 0);
            address.own = self.origin.as_ref().map_or_else(readable, Link::to_string);
            if self.origin.is_none() {
                host::push_address(&address.own);
            }
        } else if was_on_menu != self.on_menu {
            host::push_address(if self.on_menu { "" } else { &address.own });
        } else if !self.on_menu
            && !is_embedded
            && std::mem::replace(&mut address.revision, session.revision) != session.revision
        {
            // Keep a link that includes files, as a readable link would lose them.
            address.is_rewritten |= session.is_tuned && !session.setup().has_files();
            if let Some(now) = address.is_rewritten.then(readable).filter(|now| *now != address.own)
            {
                host::replace_address(&now);
                address.own = now;
            }
        }
        let model = session.model.as_ref().filter(|_| !is_embedded);
        if let Some(model) = model.filter(|_| !self.on_menu && place != (sessions, was_on_menu)) {
            host::remember_document(&model.document().to_string());
        }
    }

    /// Opens the embedded scene in a new tab, with its current parameters.
    pub(super) fn open_in_full(&self) {
        if let Some(setup) = self.visible_session().map(|session| session.setup()) {
            let link = links::to_start(setup).unwrap_or_else(|_| Link::readable(setup));
            host::open_tab(&link.to_string());
        }
    }
}
