//! Blocks, bindings, loops and assignments, and the notes between them.

use syn::{Block, Expr, Local, Pat, RangeLimits, Stmt};

use super::{Body, Role, Variable, logic};
use crate::Purpose;
use crate::declarations::plain_binding;
use crate::error::{Error, Result, line_of, refuse};
use crate::names::{lowercase, path_of};
use crate::proof_text::Note;
use crate::types::{Term, Type};

impl Body<'_> {
    pub(super) fn block(&mut self, block: &Block, ty: Option<&Type>, role: Role) -> Result<Term> {
        if role == Role::Operand {
            return match &block.stmts[..] {
                [Stmt::Expr(expr, None)] => self.expression(expr, ty, role),
                _ => refuse(block, "statements within an operand"),
            };
        }
        let outer = self.variables.len();
        let (mut text, mut last) = (String::new(), None);
        for (index, statement) in block.stmts.iter().enumerate() {
            let notes = self.notes.above(line_of(statement));
            let (hints, clauses): (Vec<_>, Vec<_>) = notes.into_iter().partition(is_hint);
            text += &self.hints(&hints)?;
            let is_last = index + 1 == block.stmts.len();
            match statement {
                Stmt::Expr(expr @ (Expr::While(_) | Expr::ForLoop(_)), _) => {
                    text += &(self.repetition(expr, &clauses)? + ";\n");
                }
                _ if let Some(note) = clauses.first() => return Err(note.misplaced()),
                Stmt::Local(local) => text += &self.local(local)?,
                Stmt::Expr(expr, semicolon) if is_last && (semicolon.is_none() || jumps(expr)) => {
                    last = Some(self.located(expr, ty, role)?);
                }
                Stmt::Expr(expr, _) => {
                    text += &(self.located(expr, None, Role::Step)?.text + ";\n")
                }
                Stmt::Item(_) | Stmt::Macro(_) => return refuse(statement, "this statement"),
            }
        }
        let closing_line = block.brace_token.span.close().start().line;
        let trailing = self.notes.above(closing_line);
        if let Some(last) = last.take_if(|last| last.ty == Type::Unit && !trailing.is_empty()) {
            text += &(last.text + ";\n");
        }
        match trailing.first() {
            Some(note) if last.is_some() => return Err(note.misplaced()),
            _ => text += &self.hints(&trailing)?,
        }
        if self.purpose == Purpose::Vacuity {
            let goal = self.locate(closing_line, "[@expl:unreachable] false");
            text += &format!("check {{ {goal} }};\n");
        }
        self.variables.truncate(outer);
        let last = last.unwrap_or(Term::unit("()"));
        Ok(Term::new(format!("(\n{text}{})", last.text), last.ty))
    }

    fn located(&mut self, expr: &Expr, ty: Option<&Type>, role: Role) -> Result<Term> {
        let term = self.expression(expr, ty, role)?;
        Ok(Term::new(self.locate(line_of(expr), &term.text), term.ty))
    }

    /// The steps of a proof that stand between statements.
    fn hints(&mut self, notes: &[Note]) -> Result<String> {
        let mut text = String::new();
        for note in notes {
            text += &match (&*note.keyword, note.text.split_once(" = ")) {
                ("assert", _) => format!("assert {{ {} }};\n", self.claim(note)),
                ("apply", _) => format!("(ghost {});\n", self.claim(note)),
                ("let", Some((name, value))) => {
                    let name = syn::parse_str(name).ok().and_then(|name| lowercase(&name).ok());
                    let is_free = |name: &String| self.variables.iter().all(|v| v.name != *name);
                    let Some(name) = name.filter(is_free) else {
                        return Err(Error::on_line(note.line, "a `let` note needs a new name"));
                    };
                    let value = logic(value, self.declarations, &self.variables);
                    self.variables.push(Variable { name: name.clone(), ty: None, in_cell: false });
                    format!("let ghost {name} = pure {{ {value} }} in\n")
                }
                _ => return Err(note.misplaced()),
            };
        }
        Ok(text)
    }

    fn local(&mut self, local: &Local) -> Result<String> {
        let (pattern, declared) = match &local.pat {
            Pat::Type(typed) => (&*typed.pat, Some(self.declarations.ty(&typed.ty)?)),
            pattern => (pattern, None),
        };
        let (
            Pat::Ident(binding @ syn::PatIdent { by_ref: None, subpat: None, .. }),
            Some(syn::LocalInit { expr, diverge: None, .. }),
        ) = (pattern, &local.init)
        else {
            return refuse(local, "a `let` that is not a name and its value");
        };
        let Term { mut text, ty } = self.located(expr, declared.as_ref(), Role::Step)?;
        let name = lowercase(&binding.ident)?;
        let in_cell = binding.mutability.is_some() && !self.declarations.is_object(&ty);
        if in_cell {
            text = format!("{{ {}.value = {text} }}", ty.cells());
        }
        self.variables.push(Variable { name: name.clone(), ty: Some(ty), in_cell });
        Ok(format!("let {name} = {text} in\n"))
    }

    fn repetition(&mut self, expr: &Expr, clauses: &[Note]) -> Result<String> {
        let outer = self.variables.len();
        let (head, element, body) = match expr {
            Expr::While(repeat) if repeat.label.is_none() => {
                let condition = self.operand(&repeat.cond, Some(&Type::Bool))?;
                (format!("while {}", condition.text), None, &repeat.body)
            }
            Expr::ForLoop(repeat) if repeat.label.is_none() => {
                let (head, element) = self.iteration(repeat)?;
                (head, element, &repeat.body)
            }
            _ => return refuse(expr, "a label"),
        };
        let mut text = format!("{head} do\n");
        for note in clauses {
            if !matches!(&*note.keyword, "invariant" | "variant") {
                return Err(note.misplaced());
            }
            text += &format!("{} {{ {} }}\n", note.keyword, self.claim(note));
        }
        if let Some((name, value)) = element {
            text += &format!("let {name} = {} in\n", value.text);
            self.bind(&name, value.ty);
        }
        text += &self.block(body, None, Role::Step)?.text;
        self.variables.truncate(outer);
        Ok(self.locate(line_of(expr), &(text + "\ndone")))
    }

    /// The head of a `for` loop, and the element that each round takes. The proof knows the index of
    /// an element `x` as `x_index`.
    fn iteration(&mut self, repeat: &syn::ExprForLoop) -> Result<(String, Option<(String, Term)>)> {
        match (&*repeat.pat, &*repeat.expr) {
            (pattern, Expr::Range(range)) => {
                let (Some(start), RangeLimits::HalfOpen(_), Some(end)) =
                    (&range.start, range.limits, &range.end)
                else {
                    return refuse(range, "a range that is not `start..end`");
                };
                let (start, end) = self.operands(start, end, None)?;
                let name = plain_binding(pattern)?;
                self.bind(&name, start.ty);
                Ok((format!("for {name} = {} to {} - 1", start.text, end.text), None))
            }
            (Pat::Reference(pattern), vector) if pattern.mutability.is_none() => {
                let (vector, element) = self.vector(vector)?;
                let name = plain_binding(&pattern.pat)?;
                let (scope, index) = (element.vectors(), format!("{name}_index"));
                self.variables.push(Variable { name: index.clone(), ty: None, in_cell: false });
                let head =
                    format!("let _all = {vector} in for {index} = 0 to {scope}.len _all - 1");
                let value = Term::stored(format!("({scope}.get _all {index})"), element);
                Ok((head, Some((name, value))))
            }
            _ => refuse(repeat, "a loop that is not `for i in a..b` or `for &x in slice`"),
        }
    }

    /// Stores `value`, which has no effects, in `place`.
    pub(super) fn store(&mut self, place: &Expr, value: &str) -> Result<Term> {
        let name = path_of(place);
        match place {
            _ if let Some(cell) = self.variables.iter().rfind(|v| v.name == name)
                && cell.in_cell =>
            {
                Ok(Term::unit(format!("({} <- {value})", cell.value())))
            }
            Expr::Field(field) => {
                let (base, name, ty) = self.field(field)?;
                if !self.declarations.is_object(&base.ty) || self.declarations.is_object(&ty) {
                    return refuse(place, "an assignment to part of a value, or to a whole object");
                }
                Ok(Term::unit(format!("({}._{name} <- {value})", base.text)))
            }
            Expr::Index(index) => {
                let (vector, element) = self.vector(&index.expr)?;
                let at = self.index(&index.index)?;
                self.store(
                    &index.expr,
                    &format!("({}.set {vector} {at} {value})", element.vectors()),
                )
            }
            _ => refuse(place, "an assignment to this place"),
        }
    }
}

fn is_hint(note: &Note) -> bool {
    matches!(&*note.keyword, "assert" | "apply" | "let")
}

fn jumps(expr: &Expr) -> bool {
    matches!(expr, Expr::Return(_) | Expr::Break(_) | Expr::Continue(_))
}
