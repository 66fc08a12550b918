//! Upper, lower and title case.

use flow_value::Text;

use super::unicode::{is_cased, is_titlecase};

pub(super) fn upper(text: &Text) -> Text {
    if text.is_ascii() { text.in_ascii_case(true) } else { text.to_uppercase().into() }
}

pub(super) fn lower(text: &Text) -> Text {
    if text.is_ascii() { text.in_ascii_case(false) } else { text.to_lowercase().into() }
}

pub(super) fn casefold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            'ı' => folded.push(character),
            'ẞ' => folded.push_str("ss"),
            // Cherokee folds to its capitals, which Unicode had first.
            'Ꭰ'..='ᏽ' | 'ꭰ'..='ꮿ' => folded.extend(character.to_uppercase()),
            _ => folded.extend(character.to_uppercase().flat_map(char::to_lowercase)),
        }
    }
    folded
}

pub fn swap_case(text: &str) -> String {
    recase(text, |out, character, lowered| match character {
        _ if character.is_uppercase() => out.push_str(lowered),
        _ if character.is_lowercase() => out.extend(character.to_uppercase()),
        _ => out.push(character),
    })
}

pub fn capitalize(text: &str) -> String {
    recase(
        text,
        |out, character, lowered| {
            if out.is_empty() { push_titlecase(out, character) } else { out.push_str(lowered) }
        },
    )
}

pub fn title(text: &str) -> String {
    let mut in_word = false;
    recase(text, |out, character, lowered| {
        if in_word {
            out.push_str(lowered)
        } else {
            push_titlecase(out, character)
        }
        in_word = is_cased(character);
    })
}

/// Visits each character with its lower case, which for a sigma depends on the letters around it.
fn recase(text: &str, mut push: impl FnMut(&mut String, char, &str)) -> String {
    let (mut out, all_lowered) = (String::with_capacity(text.len()), text.to_lowercase());
    let mut rest = all_lowered.as_str();
    for character in text.chars() {
        let lowered;
        (lowered, rest) =
            rest.split_at_checked(character.to_lowercase().map(char::len_utf8).sum()).unwrap_or((rest, ""));
        push(&mut out, character, lowered);
    }
    out
}

fn push_titlecase(out: &mut String, character: char) {
    let shifted = |by| char::from_u32(u32::from(character) + by);
    match character {
        'Ǆ'..='ǆ' => out.push('ǅ'),
        'Ǉ'..='ǉ' => out.push('ǈ'),
        'Ǌ'..='ǌ' => out.push('ǋ'),
        'Ǳ'..='ǳ' => out.push('ǲ'),
        'ŉ' => out.extend(character.to_uppercase()),
        // Greek with an iota below has capitals of its own for titles.
        'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => out.extend(shifted(8)),
        'ᾳ' | 'ῃ' | 'ῳ' => out.extend(shifted(9)),
        // Georgian does not capitalise titles.
        'ა'..='ჿ' => out.push(character),
        _ if is_titlecase(character) => out.push(character),
        _ => {
            let mut capitals = character.to_uppercase();
            out.extend(capitals.next());
            out.extend(capitals.flat_map(char::to_lowercase));
        }
    }
}

pub(super) fn is_lower(text: &str) -> bool {
    text.chars().any(char::is_lowercase) && !text.chars().any(|c| c.is_uppercase() || is_titlecase(c))
}

pub(super) fn is_upper(text: &str) -> bool {
    text.chars().any(char::is_uppercase) && !text.chars().any(|c| c.is_lowercase() || is_titlecase(c))
}

pub(super) fn is_title(text: &str) -> bool {
    let mut in_word = false;
    text.chars().any(is_cased)
        && text.chars().all(|character| {
            let follows_letter = std::mem::replace(&mut in_word, is_cased(character));
            !in_word || character.is_lowercase() == follows_letter
        })
}
