//! The one table of options. It yields their names, help, ranges, defaults and random settings.
//!
//! One table for all of these follows Kissat. So do many defaults, such as those of
//! `chronological_levels`, `decay`, `minimize_depth`, `mode_interval`, `rephase_interval`,
//! `restart_margin`, `reluctant_interval` and the bounds of elimination.

use std::num::NonZero;
use std::thread;

use crate::base::Random;

/// What there is to know about one option. A switch is a number from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name that [`Options::set`] takes.
    pub name: &'static str,
    /// The value unless another is set.
    pub default: u64,
    /// The least value allowed.
    pub min: u64,
    /// The greatest value allowed.
    pub max: u64,
    /// One line on what it does.
    pub help: &'static str,
}

/// A setting that was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// No option has this name.
    #[error("there is no option `{0}`")]
    Unknown(String),
    /// The value is no number in the option's range.
    #[error("option `{}` takes a number from {} to {}, not `{value}`", .option.name, .option.min, .option.max)]
    BadValue {
        /// The option that was named.
        option: OptionInfo,
        /// The text that was given for it.
        value: String,
    },
}

/// A switch is `name = on;` or `name = off;`. A number is `name = default in min..=max, tested
/// low..=high;`, where random settings come from the last range. After the options comes
/// `aliases { old = new, ... }`: an old name has a row of its own, and sets the same value.
macro_rules! options {
    (
        $(#[doc = $help:literal] $name:ident = $default:tt $(in $min:literal..=$max:expr, tested $tested:expr)?;)*
        aliases { $($old:ident = $new:ident,)* }
    ) => {
        /// The place of each option in `OPTIONS`.
        #[expect(non_camel_case_types)]
        enum Row { $($name,)* }

        const OPTIONS: &[OptionInfo] = &[$(OptionInfo {
            name: stringify!($name),
            default: options!(@value $default) as u64,
            min: options!(@or $($min,)? 0),
            max: options!(@or $($max,)? 1),
            help: $help.trim_ascii(),
        },)*];

        /// The settings of a solver. [`Options::TABLE`] describes them.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Options {
            $(pub(crate) $name: options!(@type $default),)*
        }

        impl Default for Options {
            fn default() -> Options {
                Options { $($name: options!(@value $default),)* }
            }
        }

        impl Options {
            /// Every option, and then the aliases.
            pub const TABLE: &[OptionInfo] = &[
                $(OPTIONS[Row::$name as usize],)*
                $(OptionInfo {
                    name: stringify!($old),
                    help: concat!("Another name for ", stringify!($new)),
                    ..OPTIONS[Row::$new as usize]
                },)*
            ];

            /// Each option's name and value, in the order of [`Options::TABLE`].
            pub fn values(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [
                    $((stringify!($name), u64::from(self.$name)),)*
                    $((stringify!($old), u64::from(self.$new)),)*
                ].into_iter()
            }

            /// Settings for tests: most switches on, and intervals and limits so small that every
            /// technique runs on a tiny formula.
            pub fn random(seed: u64) -> Options {
                let random = &mut Random::new(seed);
                Options { $($name: options!(@random random $($tested)?),)* }
            }

            fn store(&mut self, name: &str, value: u64) {
                match name {
                    $(stringify!($name) => self.$name = options!(@from value $default),)*
                    $(stringify!($old) => self.store(stringify!($new), value),)*
                    _ => unreachable!("the name is from the table"),
                }
            }
        }
    };
    (@type $number:literal) => { u64 };
    (@type $switch:ident) => { bool };
    (@value on) => { true };
    (@value off) => { false };
    (@value $number:literal) => { $number };
    (@from $value:ident $number:literal) => { $value };
    (@from $value:ident $switch:ident) => { $value == 1 };
    (@or $first:expr $(, $second:expr)?) => { $first };
    (@random $random:ident) => { $random.below(5) > 0 };
    (@random $random:ident $range:expr) => { pick($random, $range) };
}

fn pick(random: &mut Random, range: std::ops::RangeInclusive<u64>) -> u64 {
    range.start() + random.below((range.end() - range.start() + 1) as usize) as u64
}

const MANY: u64 = 1_000_000_000;

options! {
    /// Seed of all random choices; any but 0 also perturbs the first decisions
    seed = 0 in 0..=u64::MAX, tested 0..=3;

    /// Pass over a clause whose blocking literal is true
    blocking_literals = on;
    /// Resume the search for a new watch where the last one ended
    position_saving = on;
    /// With few variables, propagate by counting in a matrix of bits
    matrix = on;
    /// Most variables for that
    matrix_variables = 1024 in 0..=100_000, tested 20..=2000;

    /// Remove literals that the rest of a learned clause implies
    minimize = on;
    /// Longest chain of reasons that minimization follows, unless analysis is bitwise
    minimize_depth = 1000 in 1..=2000, tested 1..=10;
    /// Replace a learned clause's literals of one level by their implication point
    shrink = on;
    /// On a trail of up to 1024 literals, analyze conflicts with sets of bits
    bitwise = on;
    /// Strengthen a reason when a resolvent subsumes it, unless analysis is bitwise
    on_the_fly = on;
    /// Delete recent learned clauses that a new one subsumes
    eager_subsume = on;
    /// Also bump the variables that imply a learned clause's literals
    bump_reasons = on;
    /// Backtrack one level instead of jumping far
    chronological = on;
    /// Longest backjump, in levels
    chronological_levels = 100 in 0..=MANY, tested 0..=3;

    /// Search in focused mode
    focused = on;
    /// Search in stable mode
    stable = on;
    /// Conflicts in the first focused phase
    mode_interval = 1000 in 1..=MANY, tested 1..=10;
    /// Give stable mode fewer ticks while its glue is far above that of focused mode
    cut_stable = on;
    /// Ratio of the two glues above which stable mode is cut
    cut_stable_glue = 3 in 1..=1000, tested 1..=2;
    /// Where the search is dense, decide by scores in focused mode too, and keep fewer clauses
    dense = on;
    /// Decisions by scores for 100 conflicts of focused mode, below which the search is dense
    dense_decisions = 200 in 100..=MANY, tested 100..=300;
    /// Clauses resolved for a learned one, from which on a search is not dense unless it is split
    dense_resolutions = 55 in 1..=MANY, tested 3..=30;
    /// Most variables in a dense search
    dense_variables = 2048 in 0..=MANY, tested 20..=2000;
    /// Thousandths by which scores decay at each conflict of a dense search
    dense_decay = 20 in 1..=200, tested 1..=200;
    /// Start with the variables in the most short clauses, not with the last of the file
    hubs_first = off;
    /// Thousandths by which scores decay at each conflict
    decay = 50 in 1..=200, tested 1..=200;
    /// Decide random variables now and then in focused mode
    random_decisions = on;
    /// Conflicts before the first random decisions
    random_interval = 1000 in 1..=MANY, tested 1..=30;
    /// The value tried first for a variable
    initial_phase = on;
    /// Decide a variable as it was last assigned
    phase_saving = on;
    /// In stable mode, steer toward the longest trail without conflict
    target_phases = on;
    /// Reset the phases now and then
    rephase = on;
    /// Conflicts before the first rephasing
    rephase_interval = 1000 in 1..=MANY, tested 1..=10;
    /// Try four fixed assignments before searching
    lucky = on;

    /// Split a long search into cubes, where an estimate shows that to pay; threads divide them
    split = on;
    /// Conflicts before that is first tried
    split_interval = 32_000 in 1..=MANY, tested 1..=40;
    /// Most conflicts in a cube before it is split
    split_conflicts = 5000 in 1..=MANY, tested 1..=10;
    /// Most that all cubes may be expected to take, in multiples of the search so far; less with many variables
    split_patience = 32 in 1..=1_000_000, tested 1..=64;

    /// Restart
    restart = on;
    /// Percent by which recent glue must exceed the usual for a focused restart
    restart_margin = 10 in 0..=100, tested 0..=20;
    /// Conflicts over which the usual glue is averaged
    restart_window = 4000 in 100..=MANY, tested 100..=200;
    /// Conflicts in the shortest stable restart interval
    reluctant_interval = 1024 in 1..=MANY, tested 1..=8;
    /// At a restart, keep the decisions that would be made again
    reuse_trail = on;

    /// Forget learned clauses
    reduce = on;
    /// Conflicts before the first reduction
    reduce_interval = 500 in 1..=MANY, tested 2..=20;

    /// Ticks between two looks at a library caller's time limit and terminate callback
    poll_interval = 20_000 in 1..=MANY, tested 1..=50;

    /// Searches that run at once on a whole formula; 0 is one for each core
    threads = 1 in 0..=Options::MOST_THREADS as u64, tested 1..=1;
    /// Thousands of ticks that one search takes alone, at least, before the others start
    fork_delay = 10_000 in 0..=MANY * MANY / 1000, tested 0..=1;
    /// Ticks between two exchanges of clauses
    share_interval = 400_000 in 1..=MANY, tested 20..=1000;
    /// Intervals by which a search may be ahead of another, and by which clauses arrive late
    share_delay = 4 in 0..=1000, tested 0..=3;
    /// Literals that a search is offered by the others, in percent of those that it learns
    share_volume = 50 in 0..=10_000, tested 0..=200;

    /// Simplify, before and during search; 0 turns off all options below
    simplify = on;
    /// Ticks of search for each clause before the first round of probing
    probe_delay = 6 in 0..=MANY, tested 0..=1;
    /// Conflicts before the second round of probing
    probe_interval = 2500 in 1..=MANY, tested 1..=10;
    /// Ticks of search for each clause before the first round of elimination
    eliminate_delay = 40 in 0..=MANY, tested 0..=1;
    /// Conflicts before the second round of elimination
    eliminate_interval = 6000 in 1..=MANY, tested 1..=20;
    /// Thousands of search ticks with which the budget of each technique starts
    least_effort = 5000 in 0..=MANY, tested 0..=100;

    /// Remove duplicate binary clauses
    deduplicate = on;
    /// Remove subsumed clauses, and strengthen by self-subsuming resolution
    subsume = on;
    /// Ticks for subsumption, in thousandths of the search's
    subsume_effort = 100 in 1..=100_000, tested 1..=1000;
    /// Remove binary clauses that a path of others implies
    transitive = on;
    /// Ticks for transitive reduction, in thousandths of the search's
    transitive_effort = 10 in 1..=100_000, tested 1..=1000;
    /// Eliminate variables by resolution
    eliminate = on;
    /// Ticks for elimination, in thousandths of the search's
    eliminate_effort = 100 in 1..=100_000, tested 1..=1000;
    /// Most clauses that an elimination may add, once the smaller bounds are exhausted
    eliminate_bound = 16 in 0..=8192, tested 0..=16;
    /// Most clauses that an eliminated variable may be in
    eliminate_occurrences = 2000 in 0..=MANY, tested 2..=40;
    /// Most literals in a resolvent
    eliminate_size = 100 in 2..=MANY, tested 2..=12;
    /// Use definitions by AND, XOR, if-then-else and equivalence in elimination
    gates = on;
    /// Remove blocked clauses
    block = off;
    /// Ticks for blocked clauses, in thousandths of the search's
    block_effort = 20 in 1..=100_000, tested 1..=1000;
    /// Probe for failed literals, with hyper-binary resolution
    probe = off;
    /// Ticks for failed literals, in thousandths of the search's
    probe_effort = 10 in 1..=100_000, tested 1..=1000;
    /// Find the units that binary clauses imply
    backbone = on;
    /// Ticks for binary backbones, in thousandths of the search's
    backbone_effort = 20 in 1..=100_000, tested 1..=1000;
    /// Replace equivalent literals by one of them
    substitute = on;
    /// Vivify learned clauses
    vivify = on;
    /// Ticks for vivifying learned clauses, in thousandths of the search's
    vivify_effort = 150 in 1..=100_000, tested 1..=1000;
    /// Vivify irredundant clauses
    vivify_irredundant = on;
    /// Ticks for vivifying irredundant clauses, in thousandths of the search's
    vivify_irredundant_effort = 30 in 1..=100_000, tested 1..=1000;
    /// Merge gates that compute the same function of equivalent inputs
    congruence = on;
    /// Ticks for congruence closure, in thousandths of the search's
    congruence_effort = 50 in 1..=100_000, tested 1..=1000;
    /// Find units and equivalences in small neighbourhoods with an embedded solver
    sweep = on;
    /// Ticks for sweeping, in thousandths of the search's
    sweep_effort = 100 in 1..=100_000, tested 1..=1000;
    /// Before elimination, merge the gates of a circuit that simulation suggests to be equal
    sweep_circuits = on;
    /// Ticks for that, in thousandths of the search's, apart from those that its results earn
    sweep_circuits_effort = 20 in 1..=100_000, tested 1..=1000;
    /// Most variables in a first neighbourhood
    sweep_variables = 256 in 2..=100_000, tested 2..=30;
    /// Add variables that factor clauses, if the rule set allows
    factor = on;
    /// Ticks for factoring, in thousandths of the search's
    factor_effort = 50 in 1..=100_000, tested 1..=1000;
    /// Add up XOR constraints by Gaussian elimination, if the rule set allows
    gauss = on;
    /// Ticks for Gaussian elimination, in thousandths of the search's
    gauss_effort = 20 in 1..=100_000, tested 1..=1000;
    /// Before the search, take out variables that only XORs hold, if that leaves fewer XORs
    project = on;
    /// Add up the XORs that are then left during the search too, if they are few and long
    gauss_jordan = on;
    /// Refute or solve cardinality constraints by counting, if the rule set allows
    counting = on;
    /// Most lemmas in a refutation by counting
    counting_lemmas = 30_000_000 in 0..=MANY, tested 0..=800;
    /// Thousands of ticks for each look for parity and cardinality constraints before search
    constraint_effort = 30 in 0..=1_000_000, tested 0..=30;
    /// With more clauses, parity and counting wait for the first round of elimination
    constraint_clauses = 50_000 in 0..=MANY, tested 0..=2000;
    /// Break symmetries before the search, if the rule set allows
    symmetry = on;
    /// Thousands of ticks in which a formula must show that it may have symmetries
    symmetry_effort = 1000 in 1..=MANY, tested 1..=300;
    /// Most literals, in thousands, that breaking symmetries may add to a proof in DRAT or LRAT
    symmetry_literals = 100_000 in 0..=MANY, tested 0..=300;
    /// Improve phases by local search
    walk = on;
    /// Ticks for local search, in thousandths of the search's
    walk_effort = 50 in 1..=100_000, tested 1..=1000;

    aliases {
        reason_clauses = constraint_clauses,
        reason_effort = constraint_effort,
        wander = random_decisions,
        wander_interval = random_interval,
    }
}

impl Options {
    pub(crate) const MOST_THREADS: usize = 1024;

    /// How many searches the option `threads` asks for on this machine.
    pub fn threads(&self) -> usize {
        match self.threads {
            0 => thread::available_parallelism().map_or(1, NonZero::get).min(Options::MOST_THREADS),
            threads => threads as usize,
        }
    }

    /// Sets an option from text. A name may have `-` for `_`, and a switch may be `true` or `false`.
    ///
    /// # Errors
    /// If there is no such option, or the value is not in its range.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let known = Options::TABLE.iter().find(|option| option.name == name.replace('-', "_"));
        let &option = known.ok_or_else(|| OptionError::Unknown(name.to_owned()))?;
        let switch = value.parse::<bool>().ok().filter(|_| option.max == 1);
        let number = switch.map(u64::from).or(value.parse().ok());
        let number = number
            .filter(|number| (option.min..=option.max).contains(number))
            .ok_or_else(|| OptionError::BadValue { option, value: value.to_owned() })?;
        self.store(option.name, number);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_and_random_settings_are_in_range() {
        for options in (0..50).map(Options::random).chain([Options::default()]) {
            for (option, (name, value)) in Options::TABLE.iter().zip(options.values()) {
                assert_eq!(option.name, name);
                assert!((option.min..=option.max).contains(&value), "{name} = {value}");
            }
        }
    }

    #[test]
    fn settings_are_read_from_text() {
        let mut options = Options::default();
        options.set("reduce-interval", "77").unwrap();
        options.set("shrink", "false").unwrap();
        assert_eq!((options.reduce_interval, options.shrink), (77, false));
    }

    #[test]
    fn an_alias_sets_and_shows_the_value_of_its_option() {
        let mut options = Options::default();
        options.set("wander-interval", "77").unwrap();
        let changed: Vec<_> = options.values().filter(|&(_, value)| value == 77).collect();
        assert_eq!(changed, [("random_interval", 77), ("wander_interval", 77)]);
    }

    #[test]
    fn a_refused_setting_says_why_and_changes_nothing() {
        let mut options = Options::default();
        let mut refusal = |name, value| options.set(name, value).unwrap_err().to_string();
        assert_eq!(refusal("shrinks", "1"), "there is no option `shrinks`");
        assert_eq!(refusal("shrink", "2"), "option `shrink` takes a number from 0 to 1, not `2`");
        assert_eq!(
            refusal("decay", "true"),
            "option `decay` takes a number from 1 to 200, not `true`"
        );
        assert_eq!(options, Options::default());
    }
}
