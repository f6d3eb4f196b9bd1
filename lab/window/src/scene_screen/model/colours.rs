//! Syntax highlighting for the model editor.

use biotope_language::{Token, tokens};
use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Ui};

use crate::theme;

pub(super) fn font() -> FontId {
    FontId::monospace(12.5)
}

pub(super) fn coloured(ui: &Ui, text: &str) -> LayoutJob {
    let (palette, mut job) = (theme::palette_of(ui), LayoutJob::default());
    // An empty text still needs the height of its line.
    let stretches = tokens(text).into_iter().chain(text.is_empty().then_some((0..0, Token::Plain)));
    for (span, token) in stretches {
        let colour = match token {
            Token::Keyword => palette.pink,
            Token::Word => palette.blue,
            Token::Definition => palette.yellow,
            Token::Number => palette.orange,
            Token::Text => palette.green,
            Token::Comment => palette.muted,
            _ => palette.ink,
        };
        let format = TextFormat {
            line_height: Some(17.0),
            ..TextFormat::simple(font(), theme::colour(colour))
        };
        job.append(&text[span], 0.0, format);
    }
    job
}
