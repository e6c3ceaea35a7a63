//! A bounded queue that carries steps to the kernel's thread in batches.
//!
//! Threads meet once a batch, and emptied batches travel back, so a step costs a copy and no more.

use std::mem;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};

use super::packed::Packed;

/// The two ends of a queue that holds up to `capacity` batches.
pub(super) fn bounded<S>(capacity: usize) -> (Producer<S>, Consumer<S>) {
    let (send_full, receive_full) = mpsc::sync_channel(capacity);
    let (send_empty, receive_empty) = mpsc::channel();
    let producer = Producer { full: send_full, empty: receive_empty };
    (producer, Consumer { full: receive_full, empty: send_empty })
}

#[derive(Debug)]
pub(super) struct Producer<S> {
    full: SyncSender<Packed<S>>,
    empty: Receiver<Packed<S>>,
}

impl<S> Producer<S> {
    /// Sends `batch` and leaves an empty one in its place. Returns whether the consumer is there.
    pub(super) fn send(&self, batch: &mut Packed<S>) -> bool {
        let empty = self.empty.try_recv().unwrap_or_else(|_| Packed::default());
        self.full.send(mem::replace(batch, empty)).is_ok()
    }
}

#[derive(Debug)]
pub(super) struct Consumer<S> {
    full: Receiver<Packed<S>>,
    empty: Sender<Packed<S>>,
}

impl<S> Consumer<S> {
    /// Hands the batches to `consume` until it breaks or the producer is gone.
    pub(super) fn drain<B>(
        self,
        mut consume: impl FnMut(&Packed<S>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for mut batch in self.full {
            consume(&batch)?;
            batch.clear();
            // A producer that has finished needs no batch back.
            self.empty.send(batch).ok();
        }
        ControlFlow::Continue(())
    }
}
