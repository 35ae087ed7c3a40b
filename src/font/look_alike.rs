//! Characters that a 5x8 cell cannot tell apart.

use std::sync::LazyLock;

/// Each group starts with its most usual member.
#[rustfmt::skip]
const GROUPS: &[&str] = &[
    // Latin, then Greek, then Cyrillic.
    "AΑА", "BΒВ", "CС", "EΕЕ", "HΗН", "IΙІ", "JЈ", "KΚК", "MΜМ",
    "NΝ", "OΟО", "PΡР", "SЅ", "TΤТ", "XΧХ", "YΥ", "ZΖ",
    "aа", "cс", "eе", "iі", "jј", "oοо", "pр", "sѕ", "xх", "yу",
    "ÈЀ", "ËЁ", "ÏΪЇ", "ŸΫ", "ÐĐ", "èѐ", "ëё", "ïї", "óό", "ħћℏ", "ŞȘ", "şș", "ŢȚ", "ţț",
    // Greek, Cyrillic and the maths signs made from them.
    "ΓГ", "Δ∆", "ΠП∏", "Σ∑", "ΦФ", "µμ", "кκĸ", "εϵ", "θϑ", "φϕ",
    // The ohm and angstrom signs, which normalisation would turn into letters.
    "Ω\u{2126}", "Å\u{212B}",
    // Spaces of every width, then hyphens, dashes, minus, the box line and the katakana length mark.
    " \u{A0}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\u{2008}\u{2009}\u{200A}\u{202F}\u{205F}",
    "-\u{AD}\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2015}\u{2212}─ｰ",
    // Punctuation and symbols.
    "'‘’‛′ʼ", "\"“”‟″", ",‚", "/⁄∕", "\\∖", "*∗", ":∶", "|∣", "~∼", "·･∙⋅", "°˚", "¯‾ˉ▔", "´΄", "≤⩽", "≥⩾", "∅⌀",
    "✓✔", "✗✘", "×✕", "♥❤", "♦◆", "▶►", "◀◄", "↵⏎",
    // Eighths of a cell that round to the same number of columns.
    "▎▏", "▌▋", "▊▉",
];

/// Every member of a group, with that group, sorted by member.
static MEMBERS: LazyLock<Vec<(char, &str)>> = LazyLock::new(|| {
    let mut members: Vec<_> =
        GROUPS.iter().flat_map(|&group| group.chars().map(move |member| (member, group))).collect();
    members.sort_unstable();
    members
});

/// Whether `a` and `b` are equal, or differ in nothing that a cell can show: `µ` and `μ`, or Latin and Cyrillic `A`.
pub fn look_same(a: char, b: char) -> bool {
    a == b || usual_form(a) == usual_form(b)
}

/// The group that `character` is in, most usual first; empty if it is in none.
pub(super) fn look_alikes(character: char) -> impl Iterator<Item = char> {
    let found = MEMBERS.binary_search_by_key(&character, |&(member, _)| member);
    found.map_or("", |index| MEMBERS[index].1).chars()
}

/// The most usual character that looks like this one, which may be itself.
pub(super) fn usual_form(character: char) -> char {
    look_alikes(character).next().unwrap_or(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_is_in_two_groups() {
        for pair in MEMBERS.windows(2) {
            assert_ne!(pair[0].0, pair[1].0);
        }
    }

    #[test]
    fn look_alikes_match_both_ways() {
        for (a, b) in [('\u{B5}', '\u{3BC}'), ('\u{391}', '\u{410}'), ('Ë', '\u{401}'), ('-', '\u{2212}'), ('語', '語')]
        {
            assert!(look_same(a, b) && look_same(b, a), "{a} and {b}");
        }
    }

    #[test]
    fn stand_ins_and_near_misses_do_not_match() {
        for (a, b) in [('°', 'ﾟ'), ('ß', 'β'), ('O', '0'), ('o', 'O'), ('e', 'é'), ('語', '本')] {
            assert!(!look_same(a, b), "{a} and {b}");
        }
    }
}
