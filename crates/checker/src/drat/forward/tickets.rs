//! Which clause of the segment at hand each of the matchers' tickets stands for.

use super::matcher::Ticket;
use crate::drat::proof::ClauseIndex;
use crate::pages;

#[derive(Default)]
pub(super) struct Tickets {
    by_ticket: Vec<ClauseIndex>,
    /// Each ticket that has been given to a clause of this segment, among some that have come back.
    issued: Vec<(Ticket, ClauseIndex)>,
}

impl Tickets {
    #[inline]
    pub(super) fn issue(&mut self, ticket: Ticket, clause: ClauseIndex) {
        if self.by_ticket.len() <= ticket as usize {
            self.by_ticket.resize(ticket as usize + 1, ClauseIndex::NONE);
        }
        self.by_ticket[ticket as usize] = clause;
        pages::reserve(&mut self.issued, 1);
        self.issued.push((ticket, clause));
    }

    /// Takes `ticket` back. Returns its clause, if it has one.
    #[inline]
    pub(super) fn redeem(&mut self, ticket: Ticket) -> Option<ClauseIndex> {
        let clause = std::mem::take(self.by_ticket.get_mut(ticket as usize)?);
        (clause != ClauseIndex::NONE).then_some(clause)
    }

    /// Gives each clause the index that `renumber` says.
    pub(super) fn renumber(&mut self, renumber: impl Fn(ClauseIndex) -> ClauseIndex) {
        self.issued.retain(|&(ticket, clause)| self.by_ticket[ticket as usize] == clause);
        for (ticket, clause) in &mut self.issued {
            *clause = renumber(*clause);
            self.by_ticket[*ticket as usize] = *clause;
        }
    }
}
