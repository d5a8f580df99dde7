//! "Did you mean".

/// The candidate that a slip of the keyboard could have turned into `written`. Ties go to the first in the alphabet.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match written.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let letters =
        |name: &str| name.chars().filter(|&next| next != '_').flat_map(char::to_lowercase).collect::<String>();
    let plain = letters(written);
    let close = candidates.into_iter().filter(|other| *other != written && other.len().abs_diff(written.len()) <= 2);
    let scored = close.map(|other| (strsim::osa_distance(&plain, &letters(other)), other));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, name)| name)
}
