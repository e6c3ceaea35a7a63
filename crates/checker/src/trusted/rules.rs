//! What a kernel, a fork and a batcher have in common. Each method only calls the one of its name.

use qedsat_kernel::{Batcher, Fork, Kernel, Refusal};

pub(crate) trait Rules {
    /// The `parts` are the lemma, the true literals and the pairs.
    fn add_witnessed(
        &mut self,
        slot: u32,
        parts: [&[i32]; 3],
        hints: &[i32],
    ) -> Result<(), Refusal>;
    fn delete(&mut self, slot: u32);
    fn is_refuted(&self) -> bool;
    fn clause(&self, slot: u32) -> Vec<i32>;
    fn clause_memory(&self, slot: u32) -> &[u32];
    fn assignment(&self) -> Vec<i32>;
}

macro_rules! forward_rules {
    ($kernel:ty) => {
        impl Rules for $kernel {
            #[inline]
            fn add_witnessed(
                &mut self,
                slot: u32,
                [literals, true_literals, pairs]: [&[i32]; 3],
                hints: &[i32],
            ) -> Result<(), Refusal> {
                self.add_witnessed(slot, literals, true_literals, pairs, hints)
            }

            #[inline]
            fn delete(&mut self, slot: u32) {
                self.delete(slot);
            }

            #[inline]
            fn is_refuted(&self) -> bool {
                self.is_refuted()
            }

            fn clause(&self, slot: u32) -> Vec<i32> {
                self.clause(slot)
            }

            #[inline]
            fn clause_memory(&self, slot: u32) -> &[u32] {
                self.clause_memory(slot)
            }

            fn assignment(&self) -> Vec<i32> {
                self.assignment()
            }
        }
    };
}

forward_rules!(Kernel);
forward_rules!(Fork);
forward_rules!(Batcher);
