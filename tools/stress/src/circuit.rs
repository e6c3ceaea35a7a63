//! Clauses built gate by gate.

use fastrand::Rng;

use crate::Clauses;

#[derive(Default)]
pub(crate) struct Builder {
    pub(crate) clauses: Clauses,
    pub(crate) variables: i32,
}

/// A gate whose inputs are signals: inputs and earlier gates, counted from 1 and signed.
pub(crate) enum Gate {
    And(Vec<i32>),
    Xor(Vec<i32>),
    IfThenElse([i32; 3]),
}

pub(crate) fn signed(random: &mut Rng, variable: i32) -> i32 {
    if random.bool() { variable } else { -variable }
}

pub(crate) fn random_gates(random: &mut Rng, inputs: i32, count: i32) -> Vec<Gate> {
    let gate = |signals: i32| {
        let kind = random.u8(0..10);
        let mut signal = || {
            let recent = if random.bool() { (signals - 5).max(1) } else { 1 };
            let variable = random.i32(recent..=signals);
            signed(random, variable)
        };
        match kind {
            0..4 => Gate::And(vec![signal(), signal()]),
            4 => Gate::And((0..4).map(|_| signal()).collect()),
            5..7 => Gate::Xor(vec![signal(), signal()]),
            7 => Gate::Xor(vec![signal(), signal(), signal()]),
            _ => Gate::IfThenElse([signal(), signal(), signal()]),
        }
    };
    (inputs..inputs + count).map(gate).collect()
}

impl Builder {
    pub(crate) fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    pub(crate) fn and(&mut self, inputs: &[i32]) -> i32 {
        let output = self.fresh();
        self.clauses.extend(inputs.iter().map(|&input| vec![-output, input]));
        self.clauses.push(inputs.iter().map(|input| -input).chain([output]).collect());
        output
    }

    pub(crate) fn or(&mut self, a: i32, b: i32) -> i32 {
        -self.and(&[-a, -b])
    }

    /// An odd or an even number of `literals` is true.
    pub(crate) fn parity(&mut self, literals: &[i32], odd: bool) {
        let wrong = (0..1u32 << literals.len()).filter(|bits| (bits.count_ones() % 2 == 1) != odd);
        for bits in wrong {
            let sign =
                |(index, &lit): (usize, &i32)| if bits >> index & 1 == 1 { -lit } else { lit };
            self.clauses.push(literals.iter().enumerate().map(sign).collect());
        }
    }

    pub(crate) fn xor(&mut self, inputs: &[i32]) -> i32 {
        let output = self.fresh();
        self.parity(&[inputs, &[output]].concat(), false);
        output
    }

    fn if_then_else(&mut self, [condition, then, otherwise]: [i32; 3]) -> i32 {
        let output = self.fresh();
        for (guard, branch) in [(-condition, then), (condition, otherwise)] {
            self.clauses.extend([vec![guard, -output, branch], vec![guard, output, -branch]]);
        }
        output
    }

    /// Encodes `gates` on `inputs`, and returns every signal. With the chance `detours`, a gate is
    /// built from others, so that two copies are equivalent without being alike.
    pub(crate) fn encode(
        &mut self,
        random: &mut Rng,
        inputs: &[i32],
        gates: &[Gate],
        detours: f32,
    ) -> Vec<i32> {
        let mut signals = inputs.to_vec();
        for gate in gates {
            let read = |signal: &i32| signal.signum() * signals[signal.unsigned_abs() as usize - 1];
            let is_detour = random.f32() < detours;
            let output = match gate {
                Gate::And(inputs) if is_detour => {
                    inputs.iter().fold(read(&inputs[0]), |all, input| self.and(&[all, read(input)]))
                }
                Gate::And(inputs) => self.and(&inputs.iter().map(read).collect::<Vec<_>>()),
                Gate::Xor(inputs) if is_detour => {
                    inputs[1..].iter().map(read).fold(read(&inputs[0]), |a, b| {
                        let (either, both) = (self.or(a, b), self.and(&[a, b]));
                        self.and(&[either, -both])
                    })
                }
                Gate::Xor(inputs) => self.xor(&inputs.iter().map(read).collect::<Vec<_>>()),
                Gate::IfThenElse([condition, then, otherwise]) if is_detour => {
                    let then = self.and(&[read(condition), read(then)]);
                    let otherwise = self.and(&[-read(condition), read(otherwise)]);
                    self.or(then, otherwise)
                }
                Gate::IfThenElse(inputs) => self.if_then_else(inputs.each_ref().map(read)),
            };
            signals.push(output);
        }
        signals
    }
}
