//! Proves a sum of parity constraints (after Philipp and Rebola-Pardo, "DRAT Proofs for XOR
//! Reasoning", 2016).
//!
//! A constraint becomes a *chain*: fresh variables for the sums of its first two, three, ..
//! variables, the last of which is fixed. Two chains are added in one walk along their variables,
//! which keeps as a lemma that the prefixes of both and of their sum add up to 0. Chains are added in
//! a balanced order, so `n` variables in `m` constraints take `n log m` steps.

use super::Constraint;
use crate::base::{Key, Lit, Var};
use crate::simplify::parity;
use crate::simplify::proof_builder::{Halt, ProofBuilder};
use crate::simplify::summation::Summation;
use crate::store::{Because, ClauseRef, Exit, Kind, Store};

struct Link {
    var: Var,
    /// The sum of the chain's variables up to `var`. That of the first is `var` itself.
    prefix: Var,
    /// The temporary lemmas that define it.
    definition: Vec<ClauseRef>,
}

/// Its variables ascend, and the root fixes its last prefix to `odd`.
struct Chain {
    links: Vec<Link>,
    odd: bool,
}

/// Adds the sum of `constraints` to the formula: as a chain, if it has more than two variables. Returns
/// whether it has, which it has not if the run is to stop or no fresh variable is left.
pub(super) fn derive(store: &mut Store, constraints: &[&Constraint]) -> Result<bool, Exit> {
    derive_row(store, constraints, false)
}

/// The same, and if it `is_for_search`, the sum also becomes a row of the store's parities.
pub(super) fn derive_row(
    store: &mut Store,
    constraints: &[&Constraint],
    is_for_search: bool,
) -> Result<bool, Exit> {
    let scope = |term: &&Constraint| term.vars.iter().map(|var| var.index()).collect();
    let Some(summation) = Summation::by_neighbours(store, constraints.iter().map(scope).collect())
    else {
        return Ok(false);
    };
    let mut is_derived = false;
    store.statistics.parity_sums += 1;
    store.stop_watching();
    ProofBuilder::run(store, u64::MAX, |proof| {
        let total = summation.fold(
            proof,
            &mut (),
            |proof, (), index| Chain::of(proof, constraints[index]),
            |proof, (), [left, right], _| Chain::add(proof, left, right),
        )?;
        if is_for_search && total.links.len() > 1 {
            let links = total.links.iter().map(|it| (it.var, it.prefix, &it.definition[..]));
            proof.store.add_parity_row(&Vec::from_iter(links), total.odd);
        }
        total.keep(proof);
        is_derived = true;
        Ok(())
    })?;
    Ok(is_derived)
}

/// The clauses that make the sum of `vars` `odd`; those with the first one positive come last.
fn clauses(vars: &[Var], odd: bool) -> impl Iterator<Item = Vec<Lit>> {
    let wrong =
        (0..1u32 << vars.len()).rev().filter(move |values| (values.count_ones() % 2 == 1) != odd);
    wrong.map(|values| {
        let literal = |(index, var): (usize, &Var)| {
            var.positive() ^ (values >> (vars.len() - 1 - index) & 1 == 1)
        };
        vars.iter().enumerate().map(literal).collect()
    })
}

impl Chain {
    fn of(proof: &mut ProofBuilder, constraint: &Constraint) -> Result<Chain, Halt> {
        let mut chain = Chain { links: Vec::new(), odd: constraint.odd };
        let mut premises = constraint.clauses.clone();
        for &var in &constraint.vars {
            premises.extend(&chain.extend(proof, var)?.definition);
        }
        if constraint.vars.len() > parity::WIDEST {
            // Each case reads all clauses. For a narrower constraint, its links pay for that.
            proof.store.ticks += constraint.clauses.len().pow(2) as u64;
        }
        chain.fix_total(proof, &premises)?;
        Ok(chain)
    }

    fn add(proof: &mut ProofBuilder, left: Chain, right: Chain) -> Result<Chain, Halt> {
        let mut sum = Chain { links: Vec::new(), odd: left.odd != right.odd };
        let mut rests = [&left, &right].map(|chain| chain.links.iter().peekable());
        let (mut prefixes, mut lemma) = ([None; 3], Vec::new());
        while let Some(var) = rests.iter_mut().filter_map(|rest| rest.peek().map(|l| l.var)).min() {
            let [a, b] = rests.each_mut().map(|rest| rest.next_if(|link| link.var == var));
            let both =
                if a.is_some() == b.is_some() { None } else { Some(sum.extend(proof, var)?) };
            let mut premises = lemma.clone();
            for (prefix, link) in prefixes.iter_mut().zip([a, b, both]) {
                *prefix = link.map(|link| link.prefix).or(*prefix);
                premises.extend(link.iter().flat_map(|link| &link.definition));
            }
            // A variable that is the prefix of two chains cancels.
            let is_single = |var: &Var| prefixes.iter().filter(|&&p| p == Some(*var)).count() == 1;
            let vars: Vec<Var> = prefixes.into_iter().flatten().filter(is_single).collect();
            let next =
                clauses(&vars, false).map(|c| proof.add(&c, Because::Cases(&premises))).collect();
            proof.discard(std::mem::replace(&mut lemma, next));
            proof.store.ticks += 100;
        }
        sum.fix_total(proof, &lemma)?;
        proof.discard(lemma);
        left.discard(proof);
        right.discard(proof);
        Ok(sum)
    }

    /// Appends `var`, and defines the new prefix.
    fn extend(&mut self, proof: &mut ProofBuilder, var: Var) -> Result<&Link, Halt> {
        let mut link = Link { var, prefix: var, definition: Vec::new() };
        if let Some(last) = self.links.last() {
            link.prefix = proof.fresh_variable()?;
            for clause in clauses(&[link.prefix, last.prefix, var], false) {
                // Each clause of one sign is blocked by those of the other.
                let opposite = if clause[0].is_negative() { 0 } else { 2 };
                let groups: Vec<_> =
                    link.definition[..opposite].iter().map(|&c| (c, None)).collect();
                link.definition.push(proof.add(&clause, Because::Fresh(&groups)));
            }
        }
        self.links.push(link);
        Ok(&self.links[self.links.len() - 1])
    }

    fn fix_total(&self, proof: &mut ProofBuilder, premises: &[ClauseRef]) -> Result<(), Halt> {
        let store = &mut *proof.store;
        match self.links.last() {
            Some(last) => store.fix(last.prefix.with_value(self.odd), Because::Cases(premises)),
            None if self.odd => Err(store.refute(Because::Set(premises))),
            None => Ok(()),
        }
        .map_err(Halt::Exit)
    }

    /// Adds it to the formula.
    fn keep(self, proof: &mut ProofBuilder) {
        if let [first, second] = &self.links[..] {
            for clause in clauses(&[first.var, second.var], self.odd) {
                proof.store.add(&clause, Kind::Irredundant, Because::Set(&second.definition));
            }
        } else {
            self.links.iter().skip(1).for_each(|link| proof.keep(link.prefix, &link.definition));
        }
        self.discard(proof);
    }

    fn discard(self, proof: &mut ProofBuilder) {
        proof.discard(self.links.into_iter().flat_map(|link| link.definition));
    }
}
