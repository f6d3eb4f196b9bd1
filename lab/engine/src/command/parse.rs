//! The text form of [`Logged`] commands, `STEP VERB ARGUMENTS`, as used in recipes and on the
//! command line.

use std::fmt::{self, Display};
use std::str::FromStr;

use bevy_math::{Vec2, vec2};

use super::{Command, Gesture, Logged};
use crate::params::Driver;
use crate::{Error, Id, Result, find_by_name, quoted, refuse};

/// Each command's verb, and the syntax of its arguments as shown in error messages.
const FORMS: [(&str, &str); 11] = [
    ("set", "KEY=VALUE"),
    ("drive", "KEY=WAVE:FROM:TO:PERIOD, or KEY=off"),
    ("adjust", "KEY=VALUE"),
    ("move", "ID X,Y"),
    ("remove", "ID"),
    ("nudge", "ID"),
    ("point", "X,Y, or away"),
    ("tool", "NAME X,Y [from X,Y] [origin X,Y]"),
    ("act", "NAME"),
    ("paste", "X,Y [origin X,Y]:TEXT"),
    ("edit", "TEXT"),
];

impl Display for Logged {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ", self.step)?;
        match &self.command {
            Command::Set { name, value } => write!(out, "set {name}={value}"),
            Command::Drive { name, driver: Some(driver) } => write!(out, "drive {name}={driver}"),
            Command::Drive { name, driver: None } => write!(out, "drive {name}=off"),
            Command::Adjust { name, value } => write!(out, "adjust {name}={value}"),
            Command::Move { id, to } => write!(out, "move {} {},{}", id.0, to.x, to.y),
            Command::Remove { id } => write!(out, "remove {}", id.0),
            Command::Nudge { id } => write!(out, "nudge {}", id.0),
            Command::Point { at: Some(at) } => write!(out, "point {},{}", at.x, at.y),
            Command::Point { at: None } => write!(out, "point away"),
            Command::Tool { name, gesture } => {
                // The parser reads the name as a single word.
                write!(out, "tool {} {}", name.replace(' ', "-"), format_gesture(gesture))
            }
            Command::Act { name } => write!(out, "act {name}"),
            Command::Edit { source } => write!(out, "edit {source}"),
            Command::Paste(pasted) => {
                write!(out, "paste {}:{}", format_gesture(&pasted.place), pasted.text)
            }
        }
    }
}

/// Formats a gesture as `X,Y [from X,Y] [origin X,Y]`.
fn format_gesture(Gesture { at, from, origin }: &Gesture) -> String {
    let mut text = format!("{},{}", at.x, at.y);
    if let Some(from) = from {
        text += &format!(" from {},{}", from.x, from.y);
    }
    if origin.to_array() != [0, 0] {
        text += &format!(" origin {},{}", origin.x, origin.y);
    }
    text
}

impl FromStr for Logged {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (step, rest) = first_word(text);
        let Ok(step) = step.parse() else {
            refuse!("{} does not start with a step; write it like '120 set KEY=2'", quoted(text));
        };
        let (verb, rest) = first_word(rest);
        let (verb, form) = FORMS[find_by_name("command", verb, FORMS.map(|(verb, _)| verb))?];
        match command(verb, rest) {
            Some(command) => Ok(Self { step, command }),
            None => refuse!("{} cannot be read; write STEP {verb} {form}", quoted(text)),
        }
    }
}

/// Parses the arguments `rest` of the command `verb`. Returns `None` if they are malformed.
fn command(verb: &str, rest: &str) -> Option<Command> {
    let id = |word: &str| word.trim().parse().ok().map(Id);
    let (first, others) = first_word(rest);
    let assignment = rest.split_once('=').map(|(name, value)| (name.trim(), value));
    Some(match (verb, assignment) {
        ("set", Some((name, value))) => Command::set(name, value),
        ("adjust", Some((name, value))) => Command::adjust(name, value),
        ("drive", Some((name, wave))) => {
            let driver = if wave.trim() == "off" { None } else { Some(Driver::parse(wave).ok()?) };
            Command::Drive { name: name.to_owned(), driver }
        }
        ("move", _) => Command::Move { id: id(first)?, to: point(others)? },
        ("remove", _) => Command::Remove { id: id(rest)? },
        ("nudge", _) => Command::Nudge { id: id(rest)? },
        ("point", _) if rest.trim() == "away" => Command::Point { at: None },
        ("point", _) => Command::Point { at: Some(point(rest)?) },
        ("tool", _) => Command::tool(first, gesture(others)?),
        ("act", _) => Command::act(rest.trim()),
        ("edit", _) => Command::edit(rest),
        ("paste", _) => {
            let (place, text) = rest.split_once(':')?;
            Command::paste(text, gesture(place)?)
        }
        _ => return None,
    })
}

/// Parses `X,Y [from X,Y] [origin X,Y]`.
fn gesture(text: &str) -> Option<Gesture> {
    let (text, origin) = text.split_once("origin").unwrap_or((text, "0,0"));
    let gesture = match text.split_once("from") {
        Some((at, from)) => Gesture::drag(point(from)?, point(at)?),
        None => Gesture::press(point(text)?),
    };
    Some(gesture.measured_from(pair::<i64>(origin)?.into()))
}

/// Parses `X,Y`, where both coordinates must be finite.
fn point(text: &str) -> Option<Vec2> {
    pair(text).map(|(x, y)| vec2(x, y)).filter(|point| point.is_finite())
}

fn pair<T: FromStr>(text: &str) -> Option<(T, T)> {
    let (x, y) = text.split_once(',')?;
    x.trim().parse().ok().zip(y.trim().parse().ok())
}

/// Splits `text` into its first word and everything after the whitespace character that ends it.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

#[cfg(test)]
mod tests {
    use bevy_math::i64vec2;

    use super::*;
    use crate::params::Wave;

    #[test]
    fn every_command_round_trips_through_text() {
        let (here, there) = (vec2(0.1, -1e-7), vec2(16_777_216.0, 1.0 / 3.0));
        let far = Gesture::drag(here, there).measured_from(i64vec2(i64::MIN, (1 << 61) + 1));
        let commands = [
            Command::set("target", " a=b: from,\n'c' "),
            Command::Drive {
                name: "a".into(),
                driver: Some(Driver::new(Wave::Noise, 0.1, 2.0, 9.0)),
            },
            Command::Drive { name: "a".into(), driver: None },
            Command::adjust("length", "2.5"),
            Command::Move { id: Id(7), to: there },
            Command::Remove { id: Id(0) },
            Command::Nudge { id: Id(3) },
            Command::Point { at: Some(here) },
            Command::Point { at: None },
            Command::tool("origin", far),
            Command::tool("draw", Gesture::press(here)),
            Command::act("flip over"),
            Command::paste("x = 3, rule = B3/S23:T9,9\n3o!", far),
        ];
        for command in commands {
            let logged = Logged { step: 12, command };
            assert_eq!(logged.to_string().parse(), Ok(logged));
        }
    }

    #[test]
    fn parse_errors_show_the_expected_syntax() {
        let message = |text: &str| text.parse::<Logged>().unwrap_err().to_string();
        assert!(message("set a=1").contains("start with a step"));
        assert!(message("3 mvoe 1 2,2").contains("did you mean 'move'"));
        assert!(message("3 move 1 nan,2").contains("STEP move ID X,Y"));
    }
}
