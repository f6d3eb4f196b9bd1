//! The menu's pictures and the loading page's highlights are current. `scripts/thumbnails` makes them.

use std::collections::BTreeSet;
use std::fs;

use biotope_engine::canvas::Palette;
use biotope_export::{draw_thumbnails, thumbnail_file_name};
use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::{RgbImage, RgbaImage};

use crate::generated::assert_current;
use crate::shell::project_root;

/// Gives about two pixels to a point on a card of the usual size.
const PIXELS_PER_POINT: f32 = 1.1;
const JPEG_QUALITY: u8 = 78;

const REMEDY: &str = "scripts/thumbnails";

#[test]
#[ignore = "long"]
fn each_picture_shows_its_scene() {
    for scene in biotope::catalog().scenes() {
        let palettes = [Palette::DARK, Palette::LIGHT];
        let pictures = draw_thumbnails(scene.clone(), &palettes, PIXELS_PER_POINT).unwrap();
        for (([width, height], pixels), is_dark) in pictures.into_iter().zip([true, false]) {
            let picture: RgbImage =
                RgbaImage::from_raw(width as u32, height as u32, pixels).unwrap().convert();
            let mut jpeg = Vec::new();
            JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY).encode_image(&picture).unwrap();
            let name = thumbnail_file_name(scene.id(), is_dark);
            assert_current(&format!("thumbnails/{name}"), &jpeg, REMEDY);
        }
    }
}

#[test]
fn every_scene_has_a_picture_in_each_theme_and_nothing_else_has() {
    let catalog = biotope::catalog();
    let names = |id| [true, false].map(|is_dark| thumbnail_file_name(id, is_dark));
    let expected = BTreeSet::from_iter(catalog.scenes().flat_map(|scene| names(scene.id())));
    let files = fs::read_dir(project_root().join("thumbnails")).unwrap();
    let found = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    assert_eq!(BTreeSet::from_iter(found), expected, "run scripts/thumbnails");
}

#[test]
fn the_loading_page_has_the_highlights() {
    let catalog = biotope::catalog();
    let links = catalog.featured().iter().map(|scene| {
        let (id, file) = (scene.id(), thumbnail_file_name(scene.id(), true));
        let title = scene.title().replace('&', "&amp;").replace('<', "&lt;");
        let picture = format!(r#"<img src="thumbnails/{file}" alt="" loading="lazy" />"#);
        format!("<a href=\"#scene={id}\">{picture}{title}</a>\n")
    });
    assert_current("web/highlights.html", String::from_iter(links).as_bytes(), REMEDY);
}
