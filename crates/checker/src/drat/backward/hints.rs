//! Where one worker leaves its hints: a stack, since they are found last lemma first and replayed
//! first lemma first. Full blocks are stowed away.

use std::io;

use crate::drat::code::Code;
use crate::drat::proof::ClauseIndex;
use crate::drat::scratch::{Scratch, Stowed};

const BLOCK_WORDS: usize = 1 << 16;

/// How a lemma was proved.
pub(crate) struct Derivation<'a> {
    /// Clause indices, negative where they open a candidate's group.
    pub(crate) hints: &'a [i32],
    /// Unless the lemma is RUP, its pivot.
    pub(crate) pivot: Option<Code>,
}

/// Records of the form: hints, their number, pivot, lemma. None straddles two blocks.
#[derive(Default)]
pub(super) struct HintStack {
    top: Vec<i32>,
    below: Vec<Stowed<i32>>,
}

impl HintStack {
    /// Adds the derivation of a lemma that comes before all those on the stack.
    pub(super) fn push(
        &mut self,
        lemma: ClauseIndex,
        Derivation { hints, pivot }: Derivation<'_>,
        scratch: &Scratch,
    ) -> io::Result<()> {
        let count = i32::try_from(hints.len()).map_err(|_| io::ErrorKind::FileTooLarge)?;
        let trailer = [count, pivot.unwrap_or(Code::FALSE).0 as i32, lemma.0 as i32];
        if !self.top.is_empty() && self.top.len() + hints.len() + trailer.len() > BLOCK_WORDS {
            self.below.push(scratch.stow(&self.top)?);
            self.top.clear();
        }
        self.top.extend_from_slice(hints);
        self.top.extend_from_slice(&trailer);
        Ok(())
    }

    /// Stows the block that is not full too.
    pub(super) fn close(&mut self, scratch: &Scratch) -> io::Result<()> {
        self.below.push(scratch.stow(&std::mem::take(&mut self.top))?);
        Ok(())
    }

    /// Drops the records of earlier lemmas, and lends that of `lemma`.
    pub(super) fn pop_to(
        &mut self,
        lemma: ClauseIndex,
        scratch: &Scratch,
    ) -> io::Result<Derivation<'_>> {
        loop {
            let Some(&[count, pivot, top]) = self.top.last_chunk() else {
                self.top = scratch.fetch(self.below.pop().ok_or(io::ErrorKind::UnexpectedEof)?)?;
                continue;
            };
            let end = self.top.len() - 3;
            let start = end.checked_sub(count as usize).ok_or(io::ErrorKind::InvalidData)?;
            if top as u32 == lemma.0 {
                let pivot = Some(Code(pivot as u32)).filter(|&pivot| pivot != Code::FALSE);
                return Ok(Derivation { hints: &self.top[start..end], pivot });
            }
            self.top.truncate(start);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crew::Crew;

    fn hints_of(lemma: u32) -> Vec<i32> {
        let count = if lemma == 700 { 3 * BLOCK_WORDS as u32 } else { lemma % 500 };
        (0..count).map(|hint| (hint * lemma) as i32 - 9).collect()
    }

    #[test]
    fn hints_come_back_from_memory_and_from_disk() {
        let (mut stack, scratch) =
            (HintStack::default(), Scratch::new(Crew::ALONE, 8 * BLOCK_WORDS));
        let pivot_of = |lemma| (lemma % 7 == 0).then_some(Code(u32::MAX - lemma));
        for lemma in (1..3000).rev() {
            let derivation = Derivation { hints: &hints_of(lemma), pivot: pivot_of(lemma) };
            stack.push(ClauseIndex(lemma), derivation, &scratch).unwrap();
        }
        assert!(scratch.bytes() > 1 << 20);
        for lemma in (1..3000).filter(|lemma| lemma % 3 != 0) {
            let derivation = stack.pop_to(ClauseIndex(lemma), &scratch).unwrap();
            assert_eq!(derivation.hints, hints_of(lemma));
            assert_eq!(derivation.pivot, pivot_of(lemma));
        }
    }
}
