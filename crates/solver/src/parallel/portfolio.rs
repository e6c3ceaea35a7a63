//! How the forks differ in their settings, as in ManySAT (Hamadi, Jabbour and Sais, "ManySAT: a
//! Parallel SAT Solver", 2009).

use crate::Options;

/// The first fork has the caller's settings. No other turns on what the caller has turned off.
pub(super) fn options(base: &Options, fork: usize) -> Options {
    let mut options = base.clone();
    options.seed = base.seed.wrapping_add((fork as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    options.initial_phase ^= fork % 2 == 1;
    match fork % 8 {
        // Its modes fall out of step with those of the first.
        1 => options.mode_interval += base.mode_interval / 2,
        2 => options.focused &= !base.stable,
        3 => options.stable &= !base.focused,
        4 => options.reluctant_interval = base.reluctant_interval.div_ceil(8),
        5 => {
            [options.decay, options.dense_decay] =
                [base.decay, base.dense_decay].map(|it| it.div_ceil(3))
        }
        6 => options.target_phases = false,
        7 => options.chronological = false,
        _ => {}
    }
    options
}
