//! The language's words, for completion, for the compiler's suggestions and for its calls.

/// One word of the language.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// How it is written, with any parameters: `uniform(low, high)`.
    pub usage: &'static str,
    /// What it means.
    pub doc: &'static str,
    /// Where it is found.
    pub place: Place,
}

/// Where a word is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// Among Python's own names.
    Python,
    /// In `biotope`.
    Module,
    /// After the dot of an agent.
    Agent,
    /// After the dot of a cell.
    Cell,
    /// After the dot of an agent or a cell.
    Member,
    /// After the dot of a class of agents.
    Class,
    /// After the dot of a class of cells.
    Grid,
    /// After the dot of a `Vec`.
    Vec,
    /// After the dot of the world.
    World,
    /// After the dot of the pointer.
    Pointer,
}

impl Word {
    /// The word alone.
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or(self.usage)
    }

    /// Whether it is a function or a method.
    pub fn is_called(&self) -> bool {
        self.usage.ends_with(')')
    }

    /// The name of each parameter, and whether it may be left out.
    pub(crate) fn parameters(&self) -> Vec<(&'static str, bool)> {
        let list = self.usage.split_once('(').map_or("", |(_, list)| list.trim_end_matches(')'));
        let parts = list.split(", ").filter(|part| !part.is_empty());
        parts
            .map(|part| part.split_once('=').map_or((part, false), |(name, _)| (name, true)))
            .collect()
    }
}

/// The word of this name at this place.
pub fn find(name: &str, place: Place) -> Option<&'static Word> {
    at(place).find(|word| word.name() == name)
}

/// The words at a place.
pub fn at(place: Place) -> impl Iterator<Item = &'static Word> {
    let is_member = matches!(place, Place::Agent | Place::Cell);
    WORDS
        .iter()
        .filter(move |word| word.place == place || (is_member && word.place == Place::Member))
}

/// What to write instead of a name that people bring from Python, Mesa or The Nature of Code.
pub(crate) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "math" => "write sin(x), sqrt(x) and pi without 'math.'",
        "random" => "write uniform(0, 1), randint(1, 6) or chance(0.5)",
        "tan" => "write sin(x) / cos(x)",
        "pow" => "write x ** y",
        "hypot" => "write Vec(x, y).length()",
        "choice" => "write pick(items)",
        "print" => "a model cannot print; click an agent to see its fields, or add a @metric",
        "open" | "input" | "eval" | "exec" | "__import__" => {
            "a model can reach no file, keyboard or other code"
        }
        "width" | "height" => "write world.width and world.height",
        "list" | "sorted" | "enumerate" | "zip" | "map" | "filter" | "reversed" => {
            "a model cannot use it; write a 'for' loop, or [x for x in items]"
        }
        "true" | "false" => "write True and False with capitals",
        "mag" | "magnitude" | "norm" => "write .length()",
        "normalize" | "normalized" => "write .unit()",
        "heading" => "write .angle(), of a Vec",
        "pos" => "write .position",
        "remove" | "kill" => "write .die()",
        _ => return None,
    })
}

macro_rules! words {
    ($($place:ident { $($usage:literal $doc:literal)* })*) => {
        &[$($(Word { usage: $usage, doc: $doc, place: Place::$place },)*)*]
    };
}

/// Every word. The compiler takes a function's parameters from its `usage`.
pub const WORDS: &[Word] = words! {
    Module {
        "World(width, height, wrap=True, pace=60, edges=\"wrap\")" "The world's size, how many steps it plays in a second, and what its edges do: \"wrap\", \"stop\", \"bounce\" or \"open\". wrap=False is short for \"stop\"."
        "slider(default, low, high, doc=\"\", restart=False)" "A number that can be tuned; whole if all three are. With restart, changing it starts afresh."
        "toggle(default, doc=\"\", restart=False)" "A switch that can be turned on and off."
        "chooser(default, options, doc=\"\", restart=False)" "One of a tuple of words. Test it with ==."
        "preset(name, doc, parameter=value)" "Some values of the parameters that are worth a look."
        "Agent" "Things that move: class Fish(Agent, count=600)."
        "Cell" "A grid over the world: class Patch(Cell, columns=100, rows=60)."
        "metric" "Write @metric above a function, and it is plotted. Those with the same @metric(plot=\"name\") share a plot."
        "in_turn" "Write @in_turn above a pass, and members act one at a time, in a random order."
        "together" "Write @together above a pass in which all are meant to read the state as it was when the pass began."
        "Vec(x=0, y=0)" "A point or an arrow, with y up."
        "Colour" "The type of colours, for a function's annotations."
        "direction(angle)" "The Vec of length 1 at this angle, in radians anticlockwise from the x axis."
        "spawn(kind, field=value)" "Adds an agent. Its setup runs, and the fields that are given here keep their values."
        "mean(items, default=None)" "The mean of numbers or of Vecs, or the default if there are none."
        "pick(items)" "One of them at random, or None if there are no members."
        "pi" "3.14159, half a turn in radians."
        "inf" "Infinity, which is greater than any number."
        "sin(angle)" "The sine."
        "cos(angle)" "The cosine."
        "atan2(y, x)" "The angle of Vec(x, y), from -pi to pi."
        "exp(x)" "e to the power of x."
        "log(x)" "The natural logarithm."
        "tanh(x)" "Squashes any number to between -1 and 1."
        "sqrt(x)" "The square root."
        "floor(x)" "The whole number at or below x."
        "ceil(x)" "The whole number at or above x."
        "clamp(x, low, high)" "x, kept from low to high."
        "noise(x, y=0, z=0)" "Smooth noise from -1 to 1, with hills about 1 apart."
        "step_number" "How many steps have been completed."
        "uniform(low, high)" "A random float between the two."
        "normal(mean, sd)" "A random float on the bell curve."
        "randint(low, high)" "A random int from low to high, both included."
        "chance(p)" "True with this probability."
        "pointer" "The mouse or finger: pointer.position and pointer.is_present."
        "disc(position, radius, colour=BLUE)" "In draw: a filled circle."
        "ring(position, radius, colour=BLUE)" "In draw: a circle's outline."
        "dart(position, heading, length, colour=BLUE)" "In draw: a triangle that points along the Vec heading."
        "line(start, end, colour=BLUE, width=1)" "In draw: a line, with its width in points on the screen."
        "fill(colour)" "In a cell's draw: colours the cell."
        "rgb(red, green, blue)" "A colour from three numbers of 0 to 1."
        "hue(turn)" "A colour of the rainbow; 0 and 1 are both red."
        "mix(first, second, share)" "The colour that is this share of the way from the first to the second."
        "fade(colour, opacity)" "A colour that is see-through: 0 is clear and 1 is solid."
        "BLUE" "A colour of the palette."
        "ORANGE" "A colour of the palette."
        "GREEN" "A colour of the palette."
        "PINK" "A colour of the palette."
        "YELLOW" "A colour of the palette."
        "RED" "A colour of the palette."
        "INK" "Light on the dark theme, and dark on the light one."
        "MUTED" "The palette's grey."
        "BACKGROUND" "The colour behind everything."
        "WHITE" "White on either theme."
        "BLACK" "Black on either theme."
    }
    Python {
        "abs(x)" "x without its sign."
        "int(x)" "x as a whole number, rounded towards zero."
        "float(x)" "x as a float."
        "bool(x)" "Whether x counts as true."
        "round(x)" "The nearest whole number."
        "len(items)" "How many there are."
        "range(start, stop=None, step=1)" "Whole numbers from start up to, but without, stop. range(n) starts at 0."
        "sum(items, start=0)" "The total of numbers or of Vecs."
        "min(items, key=None, default=None)" "The least of some numbers, or the item with the least key. Ties among members are broken at random."
        "max(items, key=None, default=None)" "The greatest of some numbers, or the item with the greatest key. Ties among members are broken at random."
        "any(items)" "Whether any is true."
        "all(items)" "Whether all are true."
    }
    Member {
        "position" "Where it is."
        "near(kind, radius)" "The others of a class that are no further away than radius, in order of id."
        "nearest(kind, k=None)" "The k nearest others of a class, nearest first. Without k: the nearest, or None."
        "offset_to(other)" "The Vec to another or to a position, the shortest way round."
        "distance_to(other)" "How far it is to another or to a position, the shortest way round."
    }
    Agent {
        "id" "Its own number."
        "velocity" "How far it moves at the end of each step."
        "die()" "Removes it. Its own turn ends there."
    }
    Cell {
        "column" "Its column, from 0 at the left."
        "row" "Its row, from 0 at the bottom."
        "around(radius=1)" "The square of cells round it, without itself."
        "beside()" "The four cells that share a side with it."
        "neighbour(right, up)" "The cell so many columns and rows away; None beyond an edge that does not wrap."
        "agents(kind)" "The agents of a class that are in this cell."
    }
    Class {
        "by_id(id)" "The agent with this id, or None."
    }
    Grid {
        "at(position)" "The cell at a position."
        "columns" "How many columns the grid has."
        "rows" "How many rows the grid has."
    }
    Vec {
        "x" "Its part to the right."
        "y" "Its part upward."
        "length()" "How long it is."
        "unit()" "The same direction with length 1. Zero stays zero."
        "limit(length)" "The same, shortened if it is longer than this."
        "dot(other)" "The dot product."
        "angle()" "Its angle, from -pi to pi."
        "rotate(angle)" "The same, turned anticlockwise."
    }
    World {
        "width" "The world's width."
        "height" "The world's height."
    }
    Pointer {
        "position" "Where the pointer is; the middle of the world while it is away."
        "is_present" "Whether the pointer is over the world."
    }
};
