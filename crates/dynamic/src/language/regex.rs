//! From a regular expression to an automaton, through `regex-automata`.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

use super::Dfa;
use super::alphabet::Alphabet;
use super::limits::Budget;
use super::table::{Key, Table};
use crate::{Error, Result};

/// About the size of a state of the nondeterministic automaton while it is built.
const NFA_STATE_BYTES: usize = 64;

impl Key for StateID {}

pub(super) fn compile(pattern: &str, budget: &mut Budget) -> Result<Dfa> {
    let limits = budget.options;
    let syntax = syntax::Config::new()
        .unicode(false)
        .utf8(false)
        .dot_matches_new_line(true);
    let expression = syntax::parse_with(pattern, &syntax).map_err(syntax_error)?;

    let nfa_bytes = limits
        .memory_limit
        .min(limits.state_limit.saturating_mul(NFA_STATE_BYTES));
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(nfa_bytes));
    let nfa = thompson::Compiler::new()
        .configure(config)
        .build_from_hir(&expression)
        .map_err(|error| match error.size_limit() {
            Some(limit) => too_large("bytes for the expression's automaton states", limit),
            None => unsupported(&error),
        })?;

    // A state costs a row of the table, and time for each of its members in each column.
    let classes = nfa.byte_classes();
    let row_bytes = size_of::<StateID>() << classes.stride2();
    let work_bytes =
        usize::try_from(limits.work_limit / classes.alphabet_len() as u64).unwrap_or(usize::MAX);
    // The builder adds a few states of its own.
    let dfa_bytes = limits.memory_limit.min(
        limits
            .state_limit
            .saturating_add(16)
            .saturating_mul(row_bytes),
    );
    let subset_bytes = limits.memory_limit.min(work_bytes);
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(Some(dfa_bytes))
        .determinize_size_limit(Some(subset_bytes));
    let dfa = dense::Builder::new()
        .configure(config)
        .build_from_nfa(&nfa)
        .map_err(|error| match error.is_size_limit_exceeded() {
            true => too_large(
                "bytes for deterministic automaton states",
                dfa_bytes.min(subset_bytes),
            ),
            false => unsupported(&error),
        })?;

    let classes = dfa.byte_classes();
    let representatives =
        Vec::from_iter(classes.representatives(..).filter_map(|unit| unit.as_u8()));
    let start = dfa
        .start_state(&start::Config::new().anchored(Anchored::Yes))
        .map_err(|error| unsupported(&error))?;
    let step = |&state: &StateID, class: usize| dfa.next_state(state, representatives[class]);
    // A match shows one step late, so one that ends with the word shows after the end of input.
    let accepts = |&state: &StateID| dfa.is_match_state(dfa.next_eoi_state(state));
    let entries = (0..=u8::MAX).map(|byte| (byte.into(), classes.get(byte).into()));
    Ok(Dfa {
        table: Table::build(start, representatives.len(), budget, step, accepts)?,
        alphabet: Alphabet::new(entries.collect())?,
        start: 0,
    })
}

fn syntax_error(error: regex_syntax::Error) -> Error {
    let (span, message) = match &error {
        regex_syntax::Error::Parse(error) => (error.span(), error.kind().to_string()),
        regex_syntax::Error::Translate(error) => (error.span(), error.kind().to_string()),
        other => return unsupported(other),
    };
    Error::Syntax {
        offset: span.start.offset,
        message,
    }
}

fn unsupported(error: &dyn std::error::Error) -> Error {
    Error::Syntax {
        offset: 0,
        message: error.to_string(),
    }
}

fn too_large(what: &'static str, limit: usize) -> Error {
    Error::LimitExceeded {
        what,
        needed: limit as u128 + 1,
        limit: limit as u128,
    }
}
