//! The table of the language's *words*: its built-in functions, constants, classes and attributes.
//!
//! The compiler resolves names and binds arguments with it, and the editor uses it for completion
//! and help.

/// A built-in name of the language, with its signature and help text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// The word's name, with any parameters: `uniform(low, high)`.
    pub usage: &'static str,
    /// The help text that the editor shows.
    pub doc: &'static str,
    /// The namespace that contains the word.
    pub place: Place,
}

/// The namespace of a [`Word`]: a module, or the type of which it is an attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// Python's built-in functions.
    Python,
    /// The module `biotope`.
    Module,
    /// Attributes of an agent.
    Agent,
    /// Attributes of a cell.
    Cell,
    /// Attributes that agents and cells share.
    Member,
    /// Attributes of a link.
    Link,
    /// Attributes of a list.
    List,
    /// Attributes of a dictionary.
    Dict,
    /// Attributes of a set.
    Set,
    /// Attributes of a member of an enumeration.
    Enum,
    /// Attributes of a brain.
    Brain,
    /// Python's module `math`.
    Math,
    /// Python's module `random`.
    Random,
    /// Python's module `statistics`.
    Statistics,
    /// Attributes of a class of agents.
    Class,
    /// Attributes of a class of cells.
    Grid,
    /// Attributes of a `Vec`.
    Vec,
    /// Attributes of the world.
    World,
    /// Attributes of the pointer.
    Pointer,
}

impl Word {
    /// The word's name, without its parameters.
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or(self.usage)
    }

    /// Whether the word is a function or a method.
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
    // Testing the prefix first spares nearly every word the search for its parenthesis.
    at(place).find(|word| word.usage.starts_with(name) && word.name() == name)
}

/// The words at a place.
pub fn at(place: Place) -> impl Iterator<Item = &'static Word> {
    let is_member = matches!(place, Place::Agent | Place::Cell);
    WORDS
        .iter()
        .filter(move |word| word.place == place || (is_member && word.place == Place::Member))
}

/// Whether a method of this name changes a list, a dictionary or a set.
pub(crate) fn changes_list(name: &str) -> bool {
    [
        "append",
        "extend",
        "insert",
        "remove",
        "pop",
        "sort",
        "reverse",
        "clear",
        "update",
        "setdefault",
        "add",
        "discard",
    ]
    .contains(&name)
}

/// What to write instead of a name that people bring from Python, NetLogo or Mesa.
pub(crate) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "math" => "write 'import math' at the top",
        "random" => {
            "write 'import random' at the top, or use uniform(0, 1), randint(1, 6) or chance(0.5)"
        }
        "statistics" => "write 'import statistics' at the top",
        "np" | "numpy" => {
            "write Vec(x, y) for a vector, a list for an array, and uniform, normal or pick for chance"
        }
        "tan" | "atan" | "asin" | "acos" | "hypot" | "radians" | "degrees" | "log2" | "log10"
        | "tau" => "write 'import math' at the top, and 'math.' before this",
        "Enum" | "auto" => {
            "write 'from enum import Enum, auto' at the top, and declare states in 'class Health(Enum):'"
        }
        "choice" | "one_of" => "write pick(items)",
        "shuffle" => "write items = shuffled(items)",
        "mutate" => "write genes = mutated(genes, rate, size)",
        "n_of" => "write sample(items, k)",
        "pow" => "write x ** y",
        "open" | "input" | "eval" | "exec" | "__import__" => {
            "a model can reach no keyboard or other code, and no file except with read_table or read_grid"
        }
        "width" | "height" => "write world.width and world.height",
        "frozenset" => "write set(items)",
        "tuple" => "a tuple is written out, as in (a, b); list(items) has any length",
        "iter" => "write a 'for' loop, or items[0]",
        "true" | "false" => "write True and False with capitals",
        "ticks" | "tick" | "steps" => "write step_number",
        "hatch" | "sprout" => "write spawn(Kind, position=self.position)",
        "die" => "write self.die()",
        "fd" | "forward" => "write self.forward(distance)",
        "rt" | "lt" => "write self.turn(angle), in radians anticlockwise",
        "model" => {
            "a model's variables and sliders stand at the top of the file, and are used by their plain names"
        }
        _ => return None,
    })
}

/// Like [`advice`], for a name after a dot.
pub(crate) fn attribute_advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "mag" | "magnitude" | "norm" => "write .length()",
        "normalize" | "normalized" => "write .unit()",
        "heading" => "write .angle(), of a Vec",
        "pos" | "xcor" | "ycor" => "write .position",
        "remove" | "kill" => "write .die()",
        "model" => {
            "a model's variables and sliders stand at the top of the file, and are used by their plain names"
        }
        "random" | "rng" => "write uniform(0, 1), randint(1, 6), chance(0.5) or pick(items)",
        "unique_id" | "who" => "write .id",
        "cell" | "patch" | "patch_here" => {
            "write Patch.at(self.position), with the name of your grid"
        }
        "grid" | "space" => "write self.near(Kind, radius), or Patch.at(self.position)",
        "neighborhood" | "neighbors" | "neighbours" | "get_neighbors" | "get_neighborhood" => {
            "write .around() for a cell, .near(Kind, radius) for an agent, or .linked(Road) in a network"
        }
        "neighbor" => "write .neighbour(right, up)",
        "move_to" => "write self.position = other.position",
        "fd" => "write .forward(distance)",
        "rt" | "lt" | "left" | "right" => "write .turn(angle), in radians anticlockwise",
        "mutate" => "write genes = mutated(genes, rate, size)",
        "predict" | "activate" | "feedforward" => "write .think(inputs), of a Brain",
        "popleft" => "write .pop(0)",
        "add" => "write .append(item)",
        "select" | "shuffle_do" | "do" => "write a 'for' loop, or [x for x in Kind if …]",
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
        "world" "The world, whose size is world.width by world.height."
        "read_table(name)" "The rows of a table beside the model, such as \"towns.csv\". Each column is an attribute of a row."
        "read_grid(name)" "The numbers in a picture, an ESRI ASCII grid or a table beside the model, as [row][column] with row 0 at the bottom."
        "slider(default, low, high, doc=\"\", restart=False)" "A number that can be tuned; whole if all three are. With restart, changing it starts afresh."
        "toggle(default, doc=\"\", restart=False)" "A switch that can be turned on and off."
        "chooser(default, options, doc=\"\", restart=False)" "One of a tuple of words. Test it with ==."
        "preset(name, doc, parameter=value)" "Some values of the parameters that are worth a look."
        "Agent" "Things that move: class Fish(Agent, count=600)."
        "Cell" "A grid over the world: class Patch(Cell, columns=100, rows=60)."
        "Link" "What joins two agents: class Road(Link, directed=False)."
        "button" "Write @button above a function, and a button calls it."
        "tool" "Write @tool above a function of a position, and a click or a drag calls it."
        "histogram" "Write @histogram above a function that returns a list of numbers, and it is charted."
        "scatter" "Write @scatter above a function that returns a list of Vecs, and it is charted."
        "stop()" "Ends the run after this step."
        "link(kind, source, target, field=value)" "Joins two agents, unless they are joined already, and gives the link."
        "random_network(kind, nodes, degree)" "Joins random pairs of a class, until they have so many links each on average."
        "small_world(kind, nodes, degree, rewiring)" "Joins each member of a class to its nearest in a ring. With the chance rewiring, a link leads anywhere instead."
        "preferential_attachment(kind, nodes, links_each)" "Joins each member of a class to so many earlier ones, chosen in proportion to their links."
        "spring_layout(kind)" "Moves agents a little, as if these links were springs. Call it in each step, or many times."
        "diffuse(field, share)" "Each cell gives this share of a field, such as Patch.scent, to the eight round it."
        "shuffled(items)" "A list of them in a random order."
        "sample(items, k)" "A list of k different ones, at random."
        "exponential(mean)" "A random waiting time with this mean."
        "poisson(mean)" "A random count of rare events with this mean."
        "gamma(shape, scale)" "A random float from the gamma distribution, whose mean is shape × scale."
        "binomial(n, p)" "How many of n trials succeed, each with the chance p."
        "median(items, default=None)" "The middle of some numbers, or the default if there are none."
        "stdev(items, default=None)" "The sample standard deviation, or the default if there are fewer than two numbers."
        "square(position, side, colour=BLUE)" "In draw: a filled square, by its middle."
        "polygon(corners, colour=BLUE)" "In draw: a filled shape with these corners."
        "label(position, text, colour=INK)" "In draw: some text, or any value."
        "pen(start, end, colour=BLUE)" "In a pass: a line that stays."
        "metric" "Write @metric above a function, and it is plotted. Those with the same @metric(plot=\"name\") share a plot."
        "in_turn" "Write @in_turn above a pass, and members act one at a time, in a random order."
        "together" "Write @together above a pass in which all are meant to read the state as it was when the pass began."
        "Vec(x=0, y=0)" "A point or an arrow, with y up."
        "Colour" "The type of colours, for a function's annotations."
        "direction(angle)" "The Vec of length 1 at this angle, in radians anticlockwise from the x axis."
        "spawn(kind, field=value)" "Adds an agent. Its setup runs, and the fields that are given here keep their values."
        "Brain(inputs, hidden, outputs, grows=False)" "A neural network with random weights, for a field: brain: Brain = Brain(inputs=5, hidden=8, outputs=2). With grows=True, mutation adds neurons and links."
        "crossover(a, b)" "A child's genes, from two brains or two lists."
        "mutated(genes, rate, size)" "A copy of a brain, or of a list of numbers or Vecs. Each gene changes with the chance rate, by about size."
        "breed(kind, fitness, genes)" "Replaces a class by its next generation: breed(Rocket, fitness=lambda rocket: …, genes=(\"forces\",))."
        "mean(items, default=None)" "The mean of numbers or of Vecs, or the default if there are none."
        "pick(items, weights=None)" "One of them at random, or None if there are no members. With weights, each has a chance in proportion to its own."
        "pi" "3.14159, half a turn in radians."
        "inf" "Infinity, which is greater than any number."
        "sin(angle)" "The sine."
        "cos(angle)" "The cosine."
        "atan2(y, x)" "The angle of Vec(x, y), from -pi to pi."
        "exp(x)" "e to the power of x."
        "log(x, base=None)" "The logarithm: the natural one, unless a base is given."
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
        "dart(position, heading, length, colour=BLUE)" "In draw: a triangle that points along heading, a Vec or an angle."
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
        "round(x, ndigits=None)" "The nearest whole number, or the nearest float with so many decimals."
        "divmod(a, b)" "a // b and a % b."
        "str(x)" "x as text to show."
        "print(value)" "Writes values on a line of the console."
        "list(items=None)" "A new list of the items."
        "dict(items=None)" "A new dictionary, from another or from pairs."
        "set(items=None)" "A new set of the items, each only once."
        "map(function, items)" "The function's result for each item, to loop over."
        "filter(function, items)" "The items for which the function is true, to loop over."
        "next(items, default=None)" "The first item of a generator, or the default if there is none."
        "sorted(items, key=None, reverse=False)" "A new list of the items, from the least to the greatest."
        "enumerate(items, start=0)" "Each item with its number, to loop over."
        "zip(first, second, third=None, fourth=None)" "Their items side by side, to loop over."
        "reversed(items)" "The items from last to first, to loop over."
        "isinstance(member, kind)" "Whether it is of this class, or of one that is made from it."
        "type(member)" "Its class."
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
        "heading" "The way that it faces, in radians anticlockwise from east. It starts random."
        "turn(angle)" "Turns its heading anticlockwise, in radians."
        "forward(distance)" "Moves it along its heading, at once."
        "in_cone(kind, radius, angle)" "Those near it that it faces, within a cone that is angle radians wide."
        "links(kind, incoming=False)" "Its links of a class. Of directed ones, those that lead from it, or else the incoming."
        "linked(kind, incoming=False)" "The agents at the other ends of those links."
    }
    Link {
        "id" "Its own number."
        "source" "The agent that it leads from."
        "target" "The agent that it leads to."
        "other(end)" "The end that is not this one."
        "die()" "Removes it. Its own turn ends there."
    }
    List {
        "append(item)" "Adds an item at the end."
        "extend(items)" "Adds all these items at the end."
        "insert(index, item)" "Adds an item before this index."
        "remove(item)" "Takes out the first item that is equal to this."
        "pop(index=-1)" "Takes out an item, and gives it."
        "index(item)" "The index of the first item that is equal to this."
        "count(item)" "How many items are equal to this."
        "sort(key=None, reverse=False)" "Puts its items in order."
        "reverse()" "Turns its order round."
        "copy()" "A new list of its items."
        "clear()" "Takes out all its items."
    }
    Dict {
        "get(key, default=None)" "The value for a key, or the default."
        "setdefault(key, default)" "The value for a key, which becomes the default if there is none."
        "pop(key, default=None)" "Takes out a key, and gives its value or the default."
        "keys()" "A list of its keys."
        "values()" "A list of its values."
        "items()" "A list of its keys, each with its value."
        "update(other)" "Sets all the keys of another dictionary."
        "copy()" "A new dictionary with its keys and values."
        "clear()" "Takes out all its keys."
    }
    Set {
        "add(item)" "Adds an item, unless it is there already."
        "remove(item)" "Takes out an item, which must be there."
        "discard(item)" "Takes out an item, if it is there."
        "pop()" "Takes out some item, and gives it."
        "update(items)" "Adds all these items."
        "union(other)" "A new set of the items that are in either."
        "intersection(other)" "A new set of the items that are in both."
        "difference(other)" "A new set of its items that are not in the other."
        "symmetric_difference(other)" "A new set of the items that are in only one of the two."
        "issubset(other)" "Whether the other has all of its items."
        "issuperset(other)" "Whether it has all of the other's items."
        "isdisjoint(other)" "Whether the two have no item in common."
        "copy()" "A new set of its items."
        "clear()" "Takes out all its items."
    }
    Enum {
        "name" "Its name, as text."
        "value" "The value that it is declared with."
    }
    Brain {
        "think(inputs)" "The brain's outputs, from -1 to 1, for a list of numbers."
        "weights" "A list of the brain's weights and biases."
        "hidden" "How many hidden neurons the brain has."
    }
    Math {
        "pi" "3.14159, half a turn in radians."
        "tau" "A whole turn in radians."
        "e" "The base of natural logarithms."
        "inf" "Infinity."
        "sin(angle)" "The sine."
        "cos(angle)" "The cosine."
        "tan(angle)" "The tangent."
        "asin(x)" "The angle with this sine."
        "acos(x)" "The angle with this cosine."
        "atan(x)" "The angle with this tangent."
        "atan2(y, x)" "The angle of Vec(x, y)."
        "tanh(x)" "The hyperbolic tangent."
        "exp(x)" "e to the power of x."
        "log(x, base=None)" "The logarithm."
        "log2(x)" "The logarithm to the base 2."
        "log10(x)" "The logarithm to the base 10."
        "pow(x, y)" "x to the power of y, as a float."
        "sqrt(x)" "The square root."
        "hypot(x, y)" "The length of Vec(x, y)."
        "floor(x)" "The whole number at or below x."
        "ceil(x)" "The whole number at or above x."
        "fabs(x)" "x without its sign, as a float."
        "copysign(x, y)" "x with the sign of y."
        "radians(degrees)" "An angle in radians."
        "degrees(radians)" "An angle in degrees."
    }
    Random {
        "random()" "A random float from 0 up to 1."
        "uniform(low, high)" "A random float between the two."
        "randint(low, high)" "A random int from low to high, both included."
        "randrange(start, stop=None, step=1)" "A random int from that range."
        "choice(items)" "One of them at random."
        "choices(items, weights=None, k=1)" "A list of k random picks, which may repeat."
        "sample(items, k)" "A list of k different ones, at random."
        "shuffle(items)" "Puts a list in a random order."
        "gauss(mu=0, sigma=1)" "A random float on the bell curve."
        "normalvariate(mu=0, sigma=1)" "A random float on the bell curve."
        "lognormvariate(mu, sigma)" "e to the power of a normal number."
        "expovariate(lambd)" "A random waiting time at this rate."
        "gammavariate(shape, scale)" "A random float from the gamma distribution."
        "betavariate(alpha, beta)" "A random float from the beta distribution."
    }
    Statistics {
        "mean(items)" "The mean."
        "fmean(items)" "The mean."
        "median(items)" "The middle of some numbers."
        "stdev(items)" "The sample standard deviation."
        "variance(items)" "The sample variance."
        "pstdev(items)" "The standard deviation of a whole population."
        "pvariance(items)" "The variance of a whole population."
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
