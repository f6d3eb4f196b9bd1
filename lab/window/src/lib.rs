//! Biotope's window: the menu, the inspector, the plots, and the canvas on the GPU.
//!
//! The window depends on no topic: everything that it shows comes from the
//! [`Catalog`](biotope_engine::Catalog). It runs natively and in a browser.
//!
//! `shell` sets up the Bevy app that hosts the egui interface in `app`, which shows either the
//! `menu` or the `scene_screen`. The state of the open scene is a `session`. Its run is stepped by
//! a `runner` on another thread or in a Web Worker, which sends back frames for `gpu` to paint.

mod action;
mod app;
mod autosave;
#[cfg(target_family = "wasm")]
mod browser;
mod description;
#[cfg_attr(target_family = "wasm", path = "browser/dialogs.rs")]
mod dialogs;
mod display;
mod documents;
mod editing;
mod export_contents;
mod file_request;
mod focus;
mod folders;
mod fonts;
mod gesture;
mod gpu;
mod help;
mod icons;
mod inbox;
mod lab;
mod links;
mod menu;
mod notices;
mod offers;
mod picture;
mod recording;
mod runner;
mod scene_screen;
mod session;
mod settings;
mod shell;
mod start;
mod sweeps;
mod task;
mod theme;
mod thumbnails;
mod top_bar;
mod watch;
mod widgets;
mod wire;

#[cfg(target_family = "wasm")]
#[doc(hidden)]
pub use browser::open_in_browser;
#[cfg(not(target_family = "wasm"))]
pub use shell::open;
