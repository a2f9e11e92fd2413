//! What a misspelt name was meant to be.

/// The known name that is nearest to `word`, if one is near enough for a slip.
pub(crate) fn closest<'k>(word: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let (word, most) = (word.to_lowercase(), word.chars().count() / 4);
    let distances = known.into_iter().map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    distances.filter(|&(distance, _)| distance <= most).min().map(|(_, name)| name)
}
