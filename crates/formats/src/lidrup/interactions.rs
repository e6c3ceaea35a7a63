//! What a caller asked of an incremental solver, and perhaps what it was told.

use std::path::Path;

use super::{Status, misplaced, next_letter, opens_with};
use crate::scan::{List, Text};
use crate::{Cause, Formula, Incremental, Input, Lit, Position, ReadError};

/// The contents of an interaction file, or the queries of any other file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interactions {
    /// All clauses. Its variables include those of the queries.
    pub formula: Formula,
    /// The queries, in order.
    pub calls: Vec<Call>,
}

/// One query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// How many clauses come before it.
    pub clauses: usize,
    /// How many more come before its reply, as a propagator's do.
    pub late_clauses: usize,
    /// The literals that are to be true.
    pub assumptions: Vec<Lit>,
    /// What the solver is said to have answered, if the file tells.
    pub reply: Option<Reply>,
}

/// The answer to a query, as an interaction file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It has this model: an `m` line.
    Model(Vec<Lit>),
    /// It has a model with these values: a `v` line.
    Values(Vec<Lit>),
    /// Just these assumptions failed: a `u` line.
    Core(Vec<Lit>),
    /// Some assumptions failed, but none whose negation is here: an `f` line.
    Failed(Vec<Lit>),
    /// It has no answer.
    Unknown,
}

impl Call {
    /// A query after that many `clauses`, with no reply.
    pub fn new(clauses: usize, assumptions: Vec<Lit>) -> Call {
        Call { clauses, late_clauses: 0, assumptions, reply: None }
    }
}

impl From<Incremental> for Interactions {
    fn from(Incremental { formula, queries }: Incremental) -> Interactions {
        let calls = queries.into_iter().map(|query| Call::new(query.clauses, query.assumptions));
        Interactions { formula, calls: calls.collect() }
    }
}

impl Interactions {
    /// Whether `input` starts with `p icnf`, an input or a query. It stays unread.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn is_next_in(input: &mut Input) -> Result<bool, ReadError> {
        opens_with(input, b"icnf")
    }

    /// Whether `path` is a regular file that starts like one. Pipes and devices are never opened.
    pub fn is_in(path: &Path) -> bool {
        let is_next = |mut input| Interactions::is_next_in(&mut input);
        path != "-" && path.is_file() && Input::open(path).and_then(is_next).unwrap_or(false)
    }

    /// Reads an interaction file to its end. Its header is optional, and so is the reply of any query.
    ///
    /// # Errors
    /// If it is malformed, or cannot be read.
    pub fn read(input: &mut Input) -> Result<Interactions, ReadError> {
        let (name, window) = input.start_text()?;
        let (mut text, mut file) = (Text::new(window), Interactions::default());
        let result = file.read_lines(&mut text);
        let line = text.doubtful_line().filter(|_| matches!(result, Err(Cause::MixedLineEnds)));
        result
            .map_err(|cause| cause.at(name, Some(Position::Line(line.unwrap_or(text.line())))))?;
        Ok(file)
    }

    fn read_lines(&mut self, text: &mut Text) -> Result<(), Cause> {
        let (mut list, mut header) = (List::new(), Some((&b"icnf"[..], "`icnf` after `p`")));
        while let Some(letter) = next_letter(text, header.take())? {
            let clauses = self.formula.len();
            match (letter, self.calls.last_mut().filter(|call| call.reply.is_none())) {
                (b'i', _) => {
                    read_line(text, &mut list)?;
                    u32::try_from(list.items().len()).map_err(|_| Cause::ClauseTooLong)?;
                    self.formula.push(list.items());
                }
                (b'q', _) => {
                    read_line(text, &mut list)?;
                    list.items()
                        .iter()
                        .for_each(|it| self.formula.declare_variables(it.variable()));
                    self.calls.push(Call::new(clauses, list.items().to_vec()));
                }
                (b's', Some(call)) => {
                    call.late_clauses = clauses - call.clauses;
                    call.reply = Some(read_reply(text, &mut list)?);
                }
                _ => return Err(misplaced(Some(letter), "`i`, `q`, or after a query `s`")),
            }
        }
        text.doubtful_line().map_or(Ok(()), |_| Err(Cause::MixedLineEnds))
    }
}

fn read_reply(text: &mut Text, list: &mut List<Lit>) -> Result<Reply, Cause> {
    let status = Status::read(text)?;
    if status == Status::Unknown {
        return Ok(Reply::Unknown);
    }
    let reply = match (status, next_letter(text, None)?) {
        (Status::Satisfiable, Some(b'm')) => Reply::Model,
        (Status::Satisfiable, Some(b'v')) => Reply::Values,
        (Status::Satisfiable, other) => return Err(misplaced(other, "`m` or `v`")),
        (_, Some(b'u')) => Reply::Core,
        (_, Some(b'f')) => Reply::Failed,
        (_, other) => return Err(misplaced(other, "`u` or `f`")),
    };
    read_line(text, list).map(|()| reply(list.items().to_vec()))
}

fn read_line(text: &mut Text, list: &mut List<Lit>) -> Result<(), Cause> {
    text.list(list).map_err(|cause| match cause {
        Cause::CutOff(_) => Cause::CutOff("line"),
        cause => cause,
    })
}
