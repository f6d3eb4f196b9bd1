//! Arithmetic expressions and conditions in parametric rules.
//!
//! A recursive-descent parser compiles each expression to postfix code for a stack machine. As in
//! C, a comparison gives 1 or 0, and any non-zero number is true.

use biotope_core::{Error, quoted};

use super::cursor::Cursor;
use crate::angles::direction;

const MAX_NESTING: usize = 64;

type Binary = fn(f64, f64) -> f64;

/// Binary operators, from the lowest precedence to the highest. Within a level, an operator is
/// listed before any that is a prefix of it.
const OPERATORS: [&[(&str, Binary)]; 5] = [
    &[("||", logical_or), ("|", logical_or), ("∨", logical_or)],
    &[("&&", logical_and), ("&", logical_and)],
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

/// The built-in functions. Angles are in degrees.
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

fn logical_or(a: f64, b: f64) -> f64 {
    f64::from(a != 0.0 || b != 0.0)
}

fn logical_and(a: f64, b: f64) -> f64 {
    f64::from(a != 0.0 && b != 0.0)
}

/// An instruction of the stack machine.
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

/// A compiled expression: instructions in postfix order.
#[derive(Clone, Default)]
pub(super) struct Expression(Vec<Step>);

impl Expression {
    pub fn parse(text: &mut Cursor<'_>, scope: Scope<'_>) -> Result<Self, Error> {
        let mut parser = Parser { text, scope, steps: Vec::new(), nesting: 0 };
        parser.parse_binary(0)?;
        Ok(Self(parser.steps))
    }

    /// Parses an expression that must span the whole of `text`.
    pub fn parse_all(mut text: Cursor<'_>, scope: Scope<'_>) -> Result<Self, Error> {
        let expression = Self::parse(&mut text, scope)?;
        match text.rest() {
            "" => Ok(expression),
            rest => Err(text.error(format!("{} cannot follow a number", quoted(rest)))),
        }
    }

    /// Returns the number of instructions, which is the cost of one evaluation.
    pub fn steps(&self) -> usize {
        self.0.len()
    }

    /// Evaluates the expression. `stack` is a scratch buffer, reused to avoid allocation.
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
    /// Parses a left-associative chain of operators with precedence `level` or higher.
    fn parse_binary(&mut self, level: usize) -> Result<(), Error> {
        let Some(operators) = OPERATORS.get(level) else {
            return self.parse_unary();
        };
        self.parse_binary(level + 1)?;
        while let Some(&(_, function)) = operators.iter().find(|(sign, _)| self.text.eat(sign)) {
            self.parse_binary(level + 1)?;
            self.steps.push(Step::Binary(function));
        }
        Ok(())
    }

    /// Parses prefix operators and `^`, which is right-associative and binds more tightly.
    fn parse_unary(&mut self) -> Result<(), Error> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.text.error(format!("this is nested more than {MAX_NESTING} deep")));
        }
        if self.text.eat("-") {
            self.parse_unary()?;
            self.steps.push(Step::Unary(|number| -number));
        } else if self.text.eat("!") {
            self.parse_unary()?;
            self.steps.push(Step::Unary(|number| f64::from(number == 0.0)));
        } else {
            self.text.eat("+");
            self.parse_atom()?;
            if self.text.eat("^") {
                self.parse_unary()?;
                self.steps.push(Step::Binary(libm::pow));
            }
        }
        self.nesting -= 1;
        Ok(())
    }

    fn expect(&mut self, sign: &str) -> Result<(), Error> {
        match self.text.eat(sign) {
            true => Ok(()),
            false => Err(self.text.error(format!("'{sign}' is missing here"))),
        }
    }

    /// Parses a number, a name, a function call or a parenthesised expression.
    fn parse_atom(&mut self) -> Result<(), Error> {
        let start = self.text.clone();
        if self.text.eat("(") {
            self.parse_binary(0)?;
            return self.expect(")");
        }
        let Scope { constants, parameters } = self.scope;
        let name = self.text.take_name();
        let step = if name.is_empty() {
            let number = take_number(self.text);
            Step::Number(number.ok_or_else(|| start.error("a number or a name is missing here"))?)
        } else if let Some(place) = parameters.iter().position(|own| *own == name) {
            Step::Parameter(place)
        } else if let Some(&(_, value)) = constants.iter().rfind(|(own, _)| *own == name) {
            Step::Number(value)
        } else if let Some(&(_, step)) = FUNCTIONS.iter().find(|(own, _)| *own == name) {
            self.expect("(")?;
            self.parse_binary(0)?;
            if let Step::Binary(_) = step {
                self.expect(",")?;
                self.parse_binary(0)?;
            }
            self.expect(")")?;
            step
        } else {
            let message =
                format!("{} is no parameter of this rule, and has no #define", quoted(name));
            return Err(self.text.error_since(&start, message));
        };
        self.steps.push(step);
        Ok(())
    }
}

/// Consumes a finite decimal number, with an optional exponent.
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
