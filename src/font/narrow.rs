//! Full-width characters as the half-width ones that ROMs hold.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

/// Unicode maps half-width katakana to full-width ones; this is the way back.
static HALF_WIDTH: LazyLock<HashMap<char, char>> = LazyLock::new(|| {
    let paired = ('｡'..='ﾟ').flat_map(|half| half.nfkd().map(move |full| (full, half)));
    // These have no half-width form of their own, and are customarily written so.
    let unpaired = "ヮヰヱヵヶ゛゜".chars().zip("ﾜｲｴｶｹﾞﾟ".chars());
    paired.chain(unpaired).collect()
});

/// The cell that shows `character`, and a second one for the mark of a voiced katakana.
pub(super) fn narrow(character: char) -> (char, Option<char>) {
    match character {
        '\u{3000}' | '！'..='～' | '￠' | '￡' | '￥' | '￦' => {
            (character.nfkd().next().unwrap_or(character), None)
        }
        '、'..='ー' => {
            let mut halves = character.nfd().map_while(|part| HALF_WIDTH.get(&part).copied());
            halves.next().map_or((character, None), |kana| (kana, halves.next()))
        }
        _ => (character, None),
    }
}
