//! Registers of `W` lanes, and loops over them that the compiler turns into SIMD.

use crate::code::Reg;

/// What a word is read or written as.
pub(super) trait Word: Copy {
    fn of(word: u32) -> Self;
    fn word(self) -> u32;
}

macro_rules! word {
    ($($kind:ty: $of:expr, $word:expr;)*) => {$(
        impl Word for $kind {
            #[inline(always)]
            fn of(word: u32) -> Self {
                $of(word)
            }

            #[inline(always)]
            fn word(self) -> u32 {
                $word(self)
            }
        }
    )*};
}

word! {
    u32: u32::from, u32::from;
    i32: u32::cast_signed, i32::cast_unsigned;
    f32: f32::from_bits, f32::to_bits;
    bool: |word| word != 0, u32::from;
}

pub(crate) struct Registers<'a, const W: usize>(pub &'a mut [[u32; W]]);

impl<const W: usize> std::ops::Index<Reg> for Registers<'_, W> {
    type Output = [u32; W];

    #[inline(always)]
    fn index(&self, reg: Reg) -> &[u32; W] {
        &self.0[usize::from(reg)]
    }
}

impl<const W: usize> std::ops::IndexMut<Reg> for Registers<'_, W> {
    #[inline(always)]
    fn index_mut(&mut self, reg: Reg) -> &mut [u32; W] {
        &mut self.0[usize::from(reg)]
    }
}

/// Each lane's value. Results go through an array of their own, as a register may be an operand too.
#[inline(always)]
pub(super) fn lanes<const W: usize, O: Word>(mut value: impl FnMut(usize) -> O) -> [u32; W] {
    let mut words = [0; W];
    for (lane, word) in words.iter_mut().enumerate() {
        *word = value(lane).word();
    }
    words
}

/// With no early exit, this vectorises.
#[inline(always)]
pub(super) fn any<const W: usize>(words: &[u32; W]) -> bool {
    words.iter().fold(0, |any, word| any | word) != 0
}

/// The lanes that hold a one, among zeros.
#[inline(always)]
pub(super) fn set_lanes<const W: usize>(words: &[u32; W]) -> impl Iterator<Item = usize> + use<W> {
    let mut bits = (0..W).fold(0_u64, |bits, lane| bits | u64::from(words[lane]) << lane);
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lane)
    })
}

impl<const W: usize> Registers<'_, W> {
    #[inline(always)]
    pub(super) fn map<A: Word, O: Word>(&mut self, out: Reg, a: Reg, rule: impl Fn(A) -> O) {
        let a = &self[a];
        self[out] = lanes(
            #[inline(always)]
            |lane| rule(A::of(a[lane])),
        );
    }

    #[inline(always)]
    pub(super) fn map2<A: Word, B: Word, O: Word>(
        &mut self,
        [out, a, b]: [Reg; 3],
        rule: impl Fn(A, B) -> O,
    ) {
        let (a, b) = (&self[a], &self[b]);
        self[out] = lanes(
            #[inline(always)]
            |lane| rule(A::of(a[lane]), B::of(b[lane])),
        );
    }

    #[inline(always)]
    pub(super) fn map3<A: Word, B: Word, C: Word, O: Word>(
        &mut self,
        [out, a, b, c]: [Reg; 4],
        rule: impl Fn(A, B, C) -> O,
    ) {
        let (a, b, c) = (&self[a], &self[b], &self[c]);
        self[out] = lanes(
            #[inline(always)]
            |lane| rule(A::of(a[lane]), B::of(b[lane]), C::of(c[lane])),
        );
    }

    /// An operation's result and its operand, which has an earlier register.
    #[inline(always)]
    pub(super) fn result_and(&mut self, out: Reg, a: Reg) -> (&mut [u32; W], &[u32; W]) {
        let (earlier, rest) = self.0.split_at_mut(out.into());
        (&mut rest[0], &earlier[usize::from(a)])
    }

    /// Whether `rule` holds of two registers for all in a mask.
    #[inline(always)]
    pub(super) fn all<A: Word>(
        &self,
        [a, b, mask]: [Reg; 3],
        rule: impl Fn(A, A) -> bool,
    ) -> Result<(), usize> {
        let (a, b, mask) = (&self[a], &self[b], &self[mask]);
        let fails = |lane: usize| mask[lane] & u32::from(!rule(A::of(a[lane]), A::of(b[lane])));
        match (0..W).fold(0, |any, lane| any | fails(lane)) {
            0 => Ok(()),
            _ => Err((0..W).position(|lane| fails(lane) != 0).unwrap_or(0)),
        }
    }

    /// The lanes that are in a mask.
    #[inline(always)]
    pub(super) fn active(&self, mask: Reg) -> impl Iterator<Item = usize> + use<W> {
        set_lanes(&self[mask])
    }
}

/// Memory for registers.
pub(crate) struct RegisterFile(Vec<u32>);

impl RegisterFile {
    /// In words. A vector that straddles two cache lines takes twice as long to load.
    const ALIGNMENT: usize = 16;

    pub fn new(words: usize) -> Self {
        Self(vec![0; words + Self::ALIGNMENT])
    }

    /// Registers that have these words in every lane.
    pub fn holding<const W: usize>(&mut self, words: &[u32]) -> Registers<'_, W> {
        let skipped = self.0.as_ptr().align_offset(4 * Self::ALIGNMENT).min(Self::ALIGNMENT);
        let registers = &mut self.0[skipped..].as_chunks_mut().0[..words.len()];
        registers.iter_mut().zip(words).for_each(|(register, &word)| *register = [word; W]);
        Registers(registers)
    }
}
