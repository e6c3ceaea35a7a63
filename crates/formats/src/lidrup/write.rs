//! Writes a solver's events as LIDRUP, and as an interaction file.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::Status;
use crate::emit::Buffer;
use crate::{ClauseId, Conclusion, EventSink, Hint, Lemma, Lit, Model, ProofEvent};

/// Writes a LIDRUP proof, which is a text.
///
/// All of a query is handed on when that is answered. The destinations are flushed, which completes a
/// compressed one, when the writer is [finished](EventSink::finish) or dropped.
pub struct Writer {
    proof: Lines,
    interactions: Option<Lines>,
    /// The letter and the ids of a line that the next event may continue.
    open: (u8, Vec<ClauseId>),
    named: Named,
    model: Vec<Lit>,
    is_finished: bool,
}

struct Lines {
    out: Box<dyn Write + Send>,
    buffer: Buffer,
}

impl Lines {
    fn new(out: impl Write + Send + 'static, header: &[u8]) -> Lines {
        let mut lines = Lines { out: Box::new(out), buffer: Buffer::default() };
        lines.buffer.raw(header);
        lines
    }

    #[inline]
    fn line(&mut self, letter: u8, id: Option<ClauseId>, literals: &[Lit], hints: Option<&[Hint]>) {
        self.buffer.raw(&[letter, b' ']);
        self.buffer.decimal(id.as_slice());
        self.buffer.decimal(literals);
        if let Some(hints) = hints {
            self.buffer.raw(b"0 ");
            self.buffer.decimal(hints);
        }
        self.buffer.raw(b"0\n");
    }

    fn status(&mut self, status: Status) {
        [b"s ", status.word(), b"\n"].into_iter().for_each(|part| self.buffer.raw(part));
    }
}

/// The variables of the inputs and queries. A model's line has just these, however large they are.
#[derive(Default)]
struct Named {
    is_near: Vec<bool>,
    far: BTreeSet<u32>,
    literals: usize,
}

impl Named {
    fn add(&mut self, literals: &[Lit]) {
        self.literals += literals.len();
        for variable in literals.iter().map(|lit| lit.variable()) {
            if (self.is_near.len()..4096 + self.literals).contains(&(variable as usize)) {
                self.is_near.resize(variable as usize + 1, false);
                while let Some(&near) = self.far.first().filter(|&&first| first <= variable) {
                    self.is_near[near as usize] = self.far.remove(&near);
                }
            }
            match self.is_near.get_mut(variable as usize) {
                Some(is_named) => *is_named = true,
                None => _ = self.far.insert(variable),
            }
        }
    }

    fn values_in(&self, model: &Model) -> impl Iterator<Item = Lit> {
        let near = (0..).zip(&self.is_near).filter_map(|(variable, &is)| is.then_some(variable));
        let positives = near.chain(self.far.iter().copied()).filter_map(|it| Lit::new(it as i32));
        positives.map(|lit| if model.satisfies(lit) { lit } else { !lit })
    }
}

impl Writer {
    /// A writer of the proof to `out`, which needs no buffer of its own.
    pub fn new(out: impl Write + Send + 'static) -> Writer {
        Writer {
            proof: Lines::new(out, b"p lidrup\n"),
            interactions: None,
            open: (b'd', Vec::new()),
            named: Named::default(),
            model: Vec::new(),
            is_finished: false,
        }
    }

    /// Also writes the interaction file, to `out`.
    pub fn with_interactions(mut self, out: impl Write + Send + 'static) -> Writer {
        self.interactions = Some(Lines::new(out, b"p icnf\n"));
        self
    }

    fn files(&mut self) -> impl Iterator<Item = &mut Lines> {
        [&mut self.proof].into_iter().chain(&mut self.interactions)
    }

    fn list(&mut self, letter: u8, id: ClauseId) {
        /// So that a long run of deletions takes no more memory than a long clause.
        const LONGEST: usize = 1024;
        if self.open.0 != letter || self.open.1.len() == LONGEST {
            self.close_list();
        }
        self.open.0 = letter;
        self.open.1.push(id);
    }

    #[inline]
    fn close_list(&mut self) {
        let (letter, ids) = &mut self.open;
        if !ids.is_empty() {
            self.proof.buffer.raw(&[*letter, b' ']);
            self.proof.buffer.decimal(ids);
            self.proof.buffer.raw(b"0\n");
            ids.clear();
        }
    }

    fn conclude(&mut self, conclusion: Conclusion) {
        match conclusion {
            Conclusion::Satisfiable(model) => {
                let mut values = std::mem::take(&mut self.model);
                values.clear();
                values.extend(self.named.values_in(model));
                for file in self.files() {
                    file.status(Status::Satisfiable);
                    file.line(b'm', None, &values, None);
                }
                self.model = values;
            }
            Conclusion::Unsatisfiable { failed, lemma } => {
                self.files().for_each(|file| file.status(Status::Unsatisfiable));
                self.proof.line(b'u', None, failed, Some(&[Hint::antecedent(lemma)]));
                self.interactions.iter_mut().for_each(|file| file.line(b'u', None, failed, None));
                // Only the empty clause is cited again.
                if !failed.is_empty() {
                    self.list(b'd', lemma);
                }
            }
            Conclusion::Unknown => self.files().for_each(|file| file.status(Status::Unknown)),
        }
    }

    fn write_all(&mut self) -> io::Result<()> {
        self.files().try_for_each(|file| file.buffer.write(&mut file.out).map(drop))
    }
}

impl EventSink for Writer {
    fn wants_hints(&self) -> bool {
        true
    }

    fn wants_deleted_literals(&self) -> bool {
        false
    }

    fn takes_definitions(&self) -> bool {
        false
    }

    fn event(&mut self, event: &ProofEvent) -> io::Result<()> {
        use ProofEvent::{Delete, Restore, Weaken};
        if !matches!(event, Delete { .. } | Weaken { .. } | Restore { .. }) {
            self.close_list();
        }
        match *event {
            Delete { id, .. } => self.list(b'd', id),
            Weaken { id, .. } => self.list(b'w', id),
            Restore { id, .. } => self.list(b'r', id),
            ProofEvent::Input { id, literals } => {
                self.named.add(literals);
                self.proof.line(b'i', Some(id), literals, None);
                self.interactions.iter_mut().for_each(|file| file.line(b'i', None, literals, None));
            }
            ProofEvent::Lemma(Lemma { id, literals, hints, witness: [], .. }) => {
                self.proof.line(b'l', Some(id), literals, Some(hints));
            }
            ProofEvent::Lemma(_) => return Err(io::Error::other("LIDRUP cannot hold a witness")),
            ProofEvent::Query { assumptions } => {
                self.named.add(assumptions);
                self.files().for_each(|file| file.line(b'q', None, assumptions, None));
            }
            ProofEvent::Conclusion(conclusion) => {
                self.conclude(conclusion);
                return self.write_all();
            }
        }
        self.files().try_for_each(|file| file.buffer.write_if_full(&mut file.out).map(drop))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.is_finished = true;
        self.close_list();
        self.write_all()?;
        self.files().try_for_each(|file| file.out.flush())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        if !self.is_finished {
            // Whoever wants to know of an error finishes the writer.
            let _ = self.finish();
        }
    }
}
