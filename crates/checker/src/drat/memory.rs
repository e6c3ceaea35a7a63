//! How a check shares out its memory. A tighter limit makes it slower, and never ends it.

use crate::drat::proof::Proof;

/// A segment may always add this many bytes to those that it inherits, memory permitting...
const LEAST_GROWTH: usize = 8 << 20;
/// ...or this many times as many, which pays for each thread's watching them anew.
const GROWTH_FACTOR: usize = 2;
/// With no more than this, the clauses of a segment can be numbered.
const MOST_GROWTH: usize = 16 << 30;
/// However tight the limit, it may add one part in this many, so that the work stays linear.
const LEAST_SHARE: usize = 4;
/// A check on one thread takes up to this many times the bytes of a segment, and one more for each
/// other thread.
const COPIES: usize = 4;
/// The bytes of hints that stay in memory however small the proof is.
const LEAST_HINTS: usize = 8 << 20;
/// More threads than this would only wait for the parts of reading and replaying that take one.
const LARGEST_CREW: usize = 32;
/// About what the chunks of one thread of a crew take.
const CREW_BYTES: usize = 6 << 20;
/// About the most that one worker's lanes take.
const LANE_BYTES: usize = 16 << 20;

/// The bytes that a check should keep within.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory(usize);

impl Memory {
    /// Up to this many workers each copy the live clauses, which is faster. More share them.
    pub(crate) const MOST_COPIES: usize = 2;

    pub(crate) fn new(limit: Option<u64>) -> Memory {
        Memory(limit.and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX))
    }

    /// The size at which a segment ends that starts with `inherited` bytes. It does not depend on
    /// the threads, and so neither does a refusal.
    pub(crate) fn segment_size(self, inherited: usize) -> usize {
        let wanted = (GROWTH_FACTOR * inherited).clamp(LEAST_GROWTH, MOST_GROWTH);
        let affordable = (self.0 / COPIES).saturating_sub(inherited);
        inherited + wanted.min(affordable.max(inherited / LEAST_SHARE))
    }

    /// How many of `threads` can work on `segment`.
    pub(crate) fn workers(self, threads: usize, segment: &Proof) -> usize {
        // Below this, a thread's tables are nothing beside its stack.
        const NEGLIGIBLE: usize = 1 << 16;
        let affordable = match segment.bytes() {
            ..NEGLIGIBLE => threads,
            bytes => (self.0 / bytes).saturating_sub(COPIES - 1),
        };
        threads.min(affordable).min(segment.lemmas().len()).max(1)
    }

    /// How many of `threads` can read a proof, or feed the kernel.
    pub(crate) fn crew(self, threads: usize) -> usize {
        threads.min(self.0 / COPIES / CREW_BYTES).clamp(1, LARGEST_CREW)
    }

    /// Whether each of these `workers` may have lanes too.
    pub(crate) fn affords_lanes(self, workers: usize) -> bool {
        self.0 / COPIES >= workers * LANE_BYTES
    }

    /// The bytes of hints that may stay in memory, for a proof that is one `segment`.
    pub(crate) fn hints(self, segment: &Proof) -> usize {
        segment.size().max(LEAST_HINTS).min(self.0 / (2 * COPIES))
    }
}
