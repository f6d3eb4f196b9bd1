//! Colours and shapes.

use biotope_engine::canvas::{Colour, Palette};

use super::value::Value;
use super::{Context, Lowered, Lowerer};
use crate::arguments::Call;
use crate::arithmetic::colour_word;
use crate::class::MARK;
use crate::code::{Effect, Figure, Input, Op, Reg};
use crate::mistake::mistake;
use crate::types::Type;
use crate::words::Word;

fn in_palette(palette: &Palette, name: &str) -> Option<Colour> {
    Some(match name {
        "BLUE" => palette.blue,
        "ORANGE" => palette.orange,
        "GREEN" => palette.green,
        "PINK" => palette.pink,
        "YELLOW" => palette.yellow,
        "RED" => palette.red,
        "INK" => palette.ink,
        "MUTED" => palette.muted,
        "BACKGROUND" => palette.background,
        "WHITE" => Colour::hex(0xff_ff_ff),
        "BLACK" => Colour::hex(0),
        _ => return None,
    })
}

impl Lowerer<'_, '_> {
    pub(super) fn named_colour(&mut self, name: &str) -> Option<Reg> {
        let colours = [in_palette(&Palette::DARK, name)?, in_palette(&Palette::LIGHT, name)?];
        Some(self.code.input(Input::Constant(colours.map(colour_word))))
    }

    pub(super) fn colour(&mut self, word: &Word, call: Call<Value>) -> Lowered<Value> {
        let reg = match word.name() {
            "rgb" => {
                self.floats(word, call).map(|channels| self.code.ternary(Op::Rgb, channels))?
            }
            "hue" => self.floats(word, call).map(|[turn]| self.code.unary(Op::Hue, turn))?,
            "fade" => {
                let ([colour, opacity], _) = call.bind_word(word)?;
                let (colour, opacity) =
                    (self.word_as(&colour, Type::Colour)?, self.float(&opacity)?);
                self.code.binary(Op::Fade, colour, opacity)
            }
            _ => {
                let ([first, second, share], _) = call.bind_word(word)?;
                let regs = [
                    self.word_as(&first, Type::Colour)?,
                    self.word_as(&second, Type::Colour)?,
                    self.float(&share)?,
                ];
                self.code.ternary(Op::Mix, regs)
            }
        };
        Ok(self.value(Type::Colour, [reg]))
    }

    pub(super) fn draw(&mut self, word: &Word, call: Call<Value>) -> Lowered<Value> {
        if !matches!(self.context, Context::Drawing(_) | Context::Unused(_)) {
            mistake!(call.span, "'{}' can be used only in a method named draw", word.name());
        }
        let (figure, kinds): (_, &[Type]) = match word.name() {
            "disc" => (Figure::Disc, &[Type::Vec, Type::Float, Type::Colour]),
            "ring" => (Figure::Ring, &[Type::Vec, Type::Float, Type::Colour]),
            "dart" => (Figure::Dart, &[Type::Vec, Type::Vec, Type::Float, Type::Colour]),
            "line" => (Figure::Line, &[Type::Vec, Type::Vec, Type::Colour, Type::Float]),
            _ => return self.fill(word, call),
        };
        let (([], given), mut words) = (call.bind_word(word)?, Vec::new());
        for ((value, kind), (name, _)) in given.zip(kinds).zip(word.parameters()) {
            match value {
                Some(value) => {
                    let value =
                        self.fitted(&value, kind, &format!("'{name}' in {}", word.usage))?;
                    self.require_finite(&value);
                    words.extend(value.regs);
                }
                None if *kind == Type::Colour => words.extend(self.named_colour("BLUE")),
                None => words.push(self.float_constant(1.0)),
            }
        }
        if figure == Figure::Line {
            words.swap(4, 5);
        }
        self.note_effect();
        self.log(Effect::Shape(figure), words);
        Ok(self.none())
    }

    fn fill(&mut self, word: &Word, call: Call<Value>) -> Lowered<Value> {
        if matches!(self.context, Context::Drawing(class) if !self.class_of(class).is_grid()) {
            mistake!(call.span, "only a cell can be filled; draw an agent with disc or dart");
        }
        let ([colour], _) = call.bind_word(word)?;
        let (colour, own) = (self.word_as(&colour, Type::Colour)?, self.own_reg_mut(MARK));
        self.code.assign(own, colour);
        self.note_write(own, false);
        Ok(self.none())
    }
}
