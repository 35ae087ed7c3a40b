//! Telling the user of characters that cannot be shown as they are. Each comes with the one that stands in for it.

use std::collections::BTreeSet;

use super::codes;
use crate::choices::list;
use crate::driver::page::Page;
use crate::error::{Result, invalid};

/// As many as the largest screen holds.
const MOST_NAMED: usize = 160;

#[derive(Clone, Default)]
pub(super) struct Warnings {
    /// Each character is told of once.
    seen: BTreeSet<char>,
    /// Several pages may go out before the caller next asks.
    untold: Vec<(char, char)>,
    message: Option<String>,
}

impl Warnings {
    pub fn note(&mut self, page: &Page, fallbacks: Vec<(char, char)>) {
        let told = self.untold.len();
        self.untold.extend(fallbacks.into_iter().filter(|&(character, _)| self.seen.insert(character)));
        self.untold.truncate(MOST_NAMED);
        if self.untold.len() > told {
            self.message = Some(explain(page, &self.untold, true));
        }
    }

    pub fn take(&mut self) -> Option<String> {
        self.untold.clear();
        self.message.take()
    }
}

pub(super) fn refuse(page: &Page, fallbacks: &[(char, char)]) -> Result<()> {
    if fallbacks.is_empty() {
        Ok(())
    } else {
        Err(invalid!("{}, or give `strict=False`", explain(page, fallbacks, false)))
    }
}

/// Says which characters cannot be shown, why, and what to do.
fn explain(page: &Page, fallbacks: &[(char, char)], shown: bool) -> String {
    let name = |&(character, plain): &(char, char)| {
        let name = format!("{character:?} (U+{:04X})", character as u32);
        if shown { format!("{name} as {plain:?}") } else { name }
    };
    let alphabet = page.alphabet();
    let (crowded, unknown): (Vec<_>, Vec<_>) =
        fallbacks.iter().partition(|(character, _)| alphabet.shape(*character).is_some());
    let verb = if shown { "showing" } else { "cannot show" };
    let mut sentences = vec![];
    if !crowded.is_empty() {
        let (names, slots) = (list(crowded.into_iter().map(name)), codes::slots(page.font()).count());
        sentences.push(format!(
            "{verb} {names}: only {slots} characters from outside ROM {} fit on the screen at once; use fewer",
            page.font().rom.name()
        ));
    }
    if !unknown.is_empty() {
        let names = list(unknown.into_iter().map(name));
        sentences.push(format!("{verb} {names}: no dots are known; give some with define_glyph"));
    }
    sentences.join(". Also ")
}
