//! The grid maps of the MovingAI pathfinding benchmarks.
//!
//! A header gives `type`, `height` and `width`. After the line `map` comes one line of characters
//! for each row.

use biotope_engine::files::{GreyPicture, InputFile};
use biotope_engine::{Error, Location, Result, quoted, refuse};

/// The passable terrain: ground (two spellings) and swamp.
const FLOOR: [char; 3] = ['.', 'G', 'S'];
/// The impassable terrain: out of bounds (two spellings), trees and water.
const WALLS: [char; 4] = ['@', 'O', 'T', 'W'];

const MAX_SQUARES: u64 = 64_000_000;

/// Whether `file` starts with the header of such a map.
pub(super) fn recognises(file: &InputFile) -> bool {
    let opening = file.opening().to_lowercase();
    let keys =
        Vec::from_iter(opening.lines().filter_map(|line| line.split_whitespace().next()).take(4));
    ["height", "width", "map"].iter().all(|key| keys.contains(key))
}

/// Reads a map as a picture with black walls on white.
pub(super) fn read(text: &str) -> Result<GreyPicture> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let fault = |number, part, message| {
        Error::input(message).at_line(Location::on_line(text, number, part))
    };
    let (mut columns, mut rows) = (0_u32, 0_u32);
    for (number, line) in lines.by_ref() {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (key.to_lowercase().as_str(), value.trim().parse()) {
            ("map", _) => break,
            ("type", _) => {}
            ("width", Ok(count)) => columns = count,
            ("height", Ok(count)) => rows = count,
            _ => {
                let expected =
                    "a MovingAI map starts with the lines type, height N, width N and map";
                return Err(fault(number, line, format!("{}: {expected}", quoted(line))));
            }
        }
    }
    if !(1..=MAX_SQUARES).contains(&(u64::from(columns) * u64::from(rows))) {
        refuse!("the map is {columns} × {rows}; it may have from 1 to {MAX_SQUARES} squares");
    }
    let (mut levels, mut found) = (Vec::new(), 0);
    for (number, line) in lines {
        if let Some((offset, square)) =
            line.char_indices().find(|(_, own)| !FLOOR.contains(own) && !WALLS.contains(own))
        {
            let part = &line[offset..offset + square.len_utf8()];
            let message = format!("{} is neither floor (. G S) nor a wall (@ O T W)", quoted(part));
            return Err(fault(number, part, message));
        } else if line.len() != columns as usize {
            let message =
                format!("this row has {} squares, but the width is {columns}", line.len());
            return Err(fault(number, line, message));
        }
        levels.extend(line.chars().map(|square| if WALLS.contains(&square) { 0 } else { u8::MAX }));
        found += 1;
    }
    if found != rows {
        refuse!("the map has {found} rows, but its height is {rows}");
    }
    Ok(GreyPicture { columns, rows, levels })
}
