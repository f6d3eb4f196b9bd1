//! Arithmetic and conditions. As in C, a condition is 1 or 0, and any number but 0 is true.

use biotope_core::{Error, quoted};

use super::cursor::Cursor;
use crate::angles::direction;

const MAX_NESTING: usize = 64;

type Binary = fn(f64, f64) -> f64;

/// From the loosest to the tightest. A longer sign stands before any that it starts with.
const OPERATORS: [&[(&str, Binary)]; 5] = [
    &[("||", either), ("|", either), ("∨", either)],
    &[("&&", both), ("&", both)],
    &[
        ("<=", |a, b| f64::from(a <= b)),
        ("≤", |a, b| f64::from(a <= b)),
        (">=", |a, b| f64::from(a >= b)),
        ("≥", |a, b| f64::from(a >= b)),
        ("==", |a, b| f64::from(a == b)),
        ("=", |a, b| f64::from(a == b)),
        ("!=", |a, b| f64::from(a != b)),
        ("≠", |a, b| f64::from(a != b)),
        ("<", |a, b| f64::from(a < b)),
        (">", |a, b| f64::from(a > b)),
    ],
    &[("+", |a, b| a + b), ("-", |a, b| a - b)],
    &[("*", |a, b| a * b), ("/", |a, b| a / b), ("%", |a, b| a % b)],
];

/// Angles are in degrees.
const FUNCTIONS: [(&str, Step); 13] = [
    ("sqrt", Step::Unary(f64::sqrt)),
    ("abs", Step::Unary(f64::abs)),
    ("floor", Step::Unary(f64::floor)),
    ("ceil", Step::Unary(f64::ceil)),
    ("trunc", Step::Unary(f64::trunc)),
    ("exp", Step::Unary(libm::exp)),
    ("log", Step::Unary(libm::log)),
    ("sin", Step::Unary(|degrees| direction(degrees).y)),
    ("cos", Step::Unary(|degrees| direction(degrees).x)),
    ("tan", Step::Unary(|degrees| direction(degrees).y / direction(degrees).x)),
    ("atan", Step::Unary(|slope| libm::atan(slope).to_degrees())),
    ("min", Step::Binary(f64::min)),
    ("max", Step::Binary(f64::max)),
];

fn either(a: f64, b: f64) -> f64 {
    f64::from(a != 0.0 || b != 0.0)
}

fn both(a: f64, b: f64) -> f64 {
    f64::from(a != 0.0 && b != 0.0)
}

#[derive(Clone, Copy)]
enum Step {
    Number(f64),
    Parameter(usize),
    Unary(fn(f64) -> f64),
    Binary(Binary),
}

/// The names that an expression may use.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub constants: &'a [(&'a str, f64)],
    pub parameters: &'a [&'a str],
}

/// In postfix order.
#[derive(Clone, Default)]
pub(super) struct Expression(Vec<Step>);

impl Expression {
    pub fn parse(text: &mut Cursor<'_>, scope: Scope<'_>) -> Result<Self, Error> {
        let mut parser = Parser { text, scope, steps: Vec::new(), nesting: 0 };
        parser.operands(0)?;
        Ok(Self(parser.steps))
    }

    /// The same, but it must be all of the text.
    pub fn parse_all(mut text: Cursor<'_>, scope: Scope<'_>) -> Result<Self, Error> {
        let expression = Self::parse(&mut text, scope)?;
        match text.rest() {
            "" => Ok(expression),
            rest => Err(text.mistake(format!("{} cannot follow a number", quoted(rest)))),
        }
    }

    /// What working it out costs.
    pub fn steps(&self) -> usize {
        self.0.len()
    }

    /// `stack` is working room.
    #[inline]
    pub fn value(&self, parameters: &[f64], stack: &mut Vec<f64>) -> f64 {
        let mut top = 0.0;
        stack.clear();
        for step in &self.0 {
            match *step {
                Step::Number(number) => stack.push(std::mem::replace(&mut top, number)),
                Step::Parameter(place) => {
                    stack.push(std::mem::replace(&mut top, parameters[place]))
                }
                Step::Unary(function) => top = function(top),
                Step::Binary(function) => top = function(stack.pop().unwrap_or(0.0), top),
            }
        }
        top
    }
}

struct Parser<'a, 'b> {
    text: &'a mut Cursor<'b>,
    scope: Scope<'a>,
    steps: Vec<Step>,
    nesting: usize,
}

impl Parser<'_, '_> {
    /// Operands joined by the operators of this level, or of tighter ones.
    fn operands(&mut self, level: usize) -> Result<(), Error> {
        let Some(operators) = OPERATORS.get(level) else {
            return self.signed();
        };
        self.operands(level + 1)?;
        while let Some(&(_, function)) = operators.iter().find(|(sign, _)| self.text.eat(sign)) {
            self.operands(level + 1)?;
            self.steps.push(Step::Binary(function));
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), Error> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.text.mistake(format!("this is nested more than {MAX_NESTING} deep")));
        }
        if self.text.eat("-") {
            self.signed()?;
            self.steps.push(Step::Unary(|number| -number));
        } else if self.text.eat("!") {
            self.signed()?;
            self.steps.push(Step::Unary(|number| f64::from(number == 0.0)));
        } else {
            self.text.eat("+");
            self.atom()?;
            if self.text.eat("^") {
                self.signed()?;
                self.steps.push(Step::Binary(libm::pow));
            }
        }
        self.nesting -= 1;
        Ok(())
    }

    fn expect(&mut self, sign: &str) -> Result<(), Error> {
        match self.text.eat(sign) {
            true => Ok(()),
            false => Err(self.text.mistake(format!("'{sign}' is missing here"))),
        }
    }

    fn atom(&mut self) -> Result<(), Error> {
        let start = self.text.clone();
        if self.text.eat("(") {
            self.operands(0)?;
            return self.expect(")");
        }
        let Scope { constants, parameters } = self.scope;
        let name = self.text.take_name();
        let step = if name.is_empty() {
            let number = take_number(self.text);
            Step::Number(number.ok_or_else(|| start.mistake("a number or a name is missing here"))?)
        } else if let Some(place) = parameters.iter().position(|own| *own == name) {
            Step::Parameter(place)
        } else if let Some(&(_, value)) = constants.iter().rfind(|(own, _)| *own == name) {
            Step::Number(value)
        } else if let Some(&(_, step)) = FUNCTIONS.iter().find(|(own, _)| *own == name) {
            self.expect("(")?;
            self.operands(0)?;
            if let Step::Binary(_) = step {
                self.expect(",")?;
                self.operands(0)?;
            }
            self.expect(")")?;
            step
        } else {
            let message =
                format!("{} is no parameter of this rule, and has no #define", quoted(name));
            return Err(self.text.mistake_since(&start, message));
        };
        self.steps.push(step);
        Ok(())
    }
}

fn take_number(text: &mut Cursor<'_>) -> Option<f64> {
    let rest = text.rest();
    let after = rest.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    let exponent =
        after.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['-', '+']).unwrap_or(rest));
    let exponent =
        exponent.filter(|digits| digits.starts_with(|first: char| first.is_ascii_digit()));
    let after = exponent
        .map_or(after, |digits| digits.trim_start_matches(|own: char| own.is_ascii_digit()));
    text.take(rest.len() - after.len()).parse().ok().filter(|number: &f64| number.is_finite())
}
