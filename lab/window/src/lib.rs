//! Biotope's window: the menu, the inspector, the plots, and the canvas on the GPU.
//!
//! It knows no topic. All that it shows follows from the [`Catalog`](biotope_engine::Catalog).

mod action;
mod app;
mod autosave;
mod dialogs;
mod display;
mod editing;
mod file_request;
mod folders;
mod fonts;
mod gpu;
mod help;
mod icons;
mod inbox;
mod menu;
mod notices;
mod panics;
mod picture;
mod recording;
mod runner;
mod scene_screen;
mod session;
mod settings;
mod shell;
mod sweeps;
mod theme;
mod thumbnails;
mod top_bar;
mod widgets;

pub use shell::open;
