//! The neighbourhoods of Larger than Life: which cells count, and how much.

/// How the cells are laid out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tiling {
    Square,
    Hexagonal,
    /// Every other cell has its neighbourhood upside down.
    Triangular,
}

/// A weighted neighbourhood.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Shape {
    /// The character after `N` in the rule string, which names the shape.
    pub letter: char,
    pub range: i64,
    pub tiling: Tiling,
    /// For `@` and `W`, the weight of each cell of the bounding square, in row-major order.
    listed: Vec<i8>,
    /// The weight of each state. `None` means 1 for state 1 and 0 for all others.
    pub state_weights: Option<Vec<u8>>,
}

impl Shape {
    /// Parses the upper-case text after `N`. An error is a colon followed by the cause.
    pub(super) fn parse(text: &str, range: i64, states: usize) -> Result<Self, String> {
        let letter = text.chars().next().unwrap_or(' ');
        let most = match letter {
            'G' => 50,
            'L' => 250,
            _ => 500,
        };
        if !(1..=most).contains(&range) {
            return Err(format!(": the range must be from 1 to {most}"));
        }
        let tiling = match text.chars().last() {
            Some('L') => Tiling::Triangular,
            Some('H') => Tiling::Hexagonal,
            _ if matches!(letter, 'A' | '3') => Tiling::Hexagonal,
            _ => Tiling::Square,
        };
        let mut shape = Self { letter, range, tiling, listed: Vec::new(), state_weights: None };
        match letter {
            '@' | 'W' => shape.read_list(text[1..].trim_end_matches(['H', 'L']), states)?,
            _ if text.len() == 1 && "MNC2BD+X*#HA3LG".contains(letter) => {}
            _ => return Err(": N must be followed by one of MNC2BD+X*#HA3LG@W".to_owned()),
        }
        Ok(shape)
    }

    fn read_list(&mut self, text: &str, states: usize) -> Result<(), String> {
        let digits = |text: &str| -> Vec<u8> {
            let digits = text.chars().map(|digit| digit.to_digit(16).map(|digit| digit as u8));
            digits.collect::<Option<_>>().unwrap_or_default()
        };
        let cells = (2 * self.range as usize + 1).pow(2);
        if self.letter == '@' {
            let bits = |digit: u8| [3, 2, 1, 0].map(|bit| (digit >> bit & 1) as i8);
            self.listed = digits(text).into_iter().flat_map(bits).collect();
            if self.listed.len() != cells - 1 {
                return Err(format!(": N@ needs {} hexadecimal digits", cells / 4));
            }
            self.listed.insert(cells / 2, 0);
            return Ok(());
        }
        let (places, by_state) = text.split_once(',').map_or((text, None), |(a, b)| (a, Some(b)));
        let places = digits(places);
        if ![cells, 2 * cells].contains(&places.len()) {
            return Err(format!(": NW needs {cells} or {} hexadecimal digits", 2 * cells));
        }
        // The highest bit is the sign.
        let weight = |digits: &[u8]| {
            let size =
                digits[1..].iter().fold(digits[0] & 7, |size, digit| size << 4 | digit) as i8;
            if digits[0] < 8 { size } else { -size }
        };
        self.listed = places.chunks(places.len() / cells).map(weight).collect();
        self.state_weights = by_state.map(digits);
        match &self.state_weights {
            Some(weights) if weights.len() != states => {
                Err(format!(": it needs a digit for the weight of each of its {states} states"))
            }
            _ => Ok(()),
        }
    }

    /// The neighbourhood's horizontal radius, in cells.
    pub fn reach(&self) -> i64 {
        if self.letter == 'L' { 2 * self.range } else { self.range }
    }

    /// The weight of the cell `x` columns right and `y` rows down. Both must be within `reach`.
    #[inline]
    pub fn weight(&self, x: i64, y: i64) -> i32 {
        let range = self.range;
        let (is_on_cross, is_on_saltire) = (x == 0 || y == 0, x.abs() == y.abs());
        i32::from(match self.letter {
            'N' => x.abs() + y.abs() <= range,
            'C' => x * x + y * y <= range * range + range,
            '2' => x * x + y * y <= range * range,
            'B' => (x + y) % 2 != 0,
            'D' => (x + y) % 2 == 0,
            '+' => is_on_cross,
            'X' => is_on_saltire,
            '*' => is_on_cross || is_on_saltire,
            '#' => x.abs() == 1 || y.abs() == 1,
            'H' => (x - y).abs() <= range,
            'A' => is_on_cross || x == y,
            '3' => (is_on_cross && x + y <= 0) || (x == y && x > 0),
            'L' => y.abs() <= range && x.abs() <= 2 * range - if y < 0 { -1 - y } else { y },
            'G' => return ((range + 1 - x.abs()) * (range + 1 - y.abs())) as i32,
            '@' | 'W' => {
                return self.listed[((y + range) * (2 * range + 1) + x + range) as usize].into();
            }
            _ => true,
        })
    }

    /// Whether the shape defines the centre cell's weight, and does not leave it to the M field.
    pub fn weighs_middle(&self) -> bool {
        matches!(self.letter, 'W' | 'G')
    }

    /// The sum of the positive weights, and the sum of all weights.
    pub fn totals(&self) -> [i64; 2] {
        let (sides, mut totals) = (-self.reach()..=self.reach(), [0; 2]);
        if self.letter == 'M' {
            return [(2 * self.range + 1).pow(2); 2];
        }
        for y in sides.clone() {
            for weight in sides.clone().map(|x| i64::from(self.weight(x, y))) {
                totals = [totals[0] + weight.max(0), totals[1] + weight];
            }
        }
        totals
    }
}
