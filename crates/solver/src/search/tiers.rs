//! Tiers of learned clauses, with limits that follow which glues the formula's conflicts use
//! (Gstrein, Pollitt, Schidler, Fleury and Biere, "Learn to Unlearn", 2025).
//!
//! The limits at 50% and 90% of all uses, and 2 and 6 before any use, follow Kissat.

use crate::store::Header;

/// The greatest glue in tier 1 and in tier 2.
#[derive(Clone, Copy)]
pub(crate) struct Tiers {
    /// These clauses take half of all uses, and are kept through long idleness.
    pub(crate) tier1: usize,
    /// With these it is most. They are kept while they are in use.
    pub(crate) tier2: usize,
}

/// How often clauses of each glue took part in a conflict.
pub(super) struct Usage([u64; 256]);

impl Default for Usage {
    fn default() -> Usage {
        Usage([0; 256])
    }
}

impl Usage {
    /// Protects a learned clause from the next reductions, and lowers its glue if it now has fewer `levels`.
    #[inline]
    pub(super) fn note(&mut self, header: &mut Header, levels: usize) {
        header.set_glue(header.glue().min(levels));
        header.mark_used();
        self.0[header.glue()] += 1;
    }

    pub(super) fn tiers(&self, tier2_percent: u64) -> Tiers {
        let total: u64 = self.0.iter().sum();
        let quantile = |percent: u64| {
            let mut sum = 0;
            self.0
                .iter()
                .take_while(|&uses| {
                    sum += uses;
                    sum * 100 < total * percent
                })
                .count()
        };
        if total == 0 {
            return Tiers { tier1: 2, tier2: 6 };
        }
        Tiers { tier1: quantile(50), tier2: quantile(tier2_percent) }
    }
}
