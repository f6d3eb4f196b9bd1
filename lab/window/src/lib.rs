//! Biotope's window: the menu, the inspector, the plots, and the canvas on the GPU.
//!
//! It knows no topic. All that it shows follows from the [`Catalog`](biotope_engine::Catalog).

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
