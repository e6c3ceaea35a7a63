//! Moving averages over conflicts.
//!
//! CaDiCaL and Kissat use the same correction for their averages, and the fast window of 33
//! conflicts is theirs.

/// An exponential moving average, corrected for its start at 0 as in Kingma and Ba's Adam.
#[derive(Clone, Copy)]
pub(crate) struct Average {
    sum: f64,
    weight: f64,
    rate: f64,
}

impl Average {
    fn over(window: f64) -> Average {
        Average { sum: 0.0, weight: 0.0, rate: 1.0 / window }
    }

    #[inline]
    pub(super) fn add(&mut self, sample: usize) {
        self.sum += self.rate * (sample as f64 - self.sum);
        self.weight += self.rate * (1.0 - self.weight);
    }

    #[inline]
    pub(crate) fn value(&self) -> f64 {
        if self.weight > 0.0 { self.sum / self.weight } else { 0.0 }
    }
}

pub(crate) struct Averages {
    pub(super) fast_glue: Average,
    pub(crate) slow_glue: Average,
    pub(crate) level: Average,
    /// Decisions between two conflicts.
    pub(super) decisions: Average,
    /// The clauses that were resolved for a learned one.
    pub(super) resolutions: Average,
}

impl Averages {
    /// The slow ones span `window` conflicts. Over a whole run, glue that falls steadily would
    /// always look good, and focused mode would never restart.
    pub(super) fn new(window: u64) -> Averages {
        let (fast, slow) = (Average::over(33.0), Average::over(window as f64));
        Averages {
            fast_glue: fast,
            slow_glue: slow,
            level: slow,
            decisions: slow,
            resolutions: slow,
        }
    }
}
