//! Sets of tokens, such as those that a sort can start with.

/// One bit for each token.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct TokenSet(Vec<u64>);

impl TokenSet {
    pub fn of(token: usize) -> TokenSet {
        let mut words = vec![0; token / 64 + 1];
        words[token / 64] = 1 << (token % 64);
        TokenSet(words)
    }

    pub fn has(&self, token: usize) -> bool {
        self.0.get(token / 64).is_some_and(|word| word >> (token % 64) & 1 == 1)
    }

    /// Adds the tokens of `other`, and returns whether any was new.
    pub fn add_all(&mut self, other: &TokenSet) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let add = |is_new, (word, added): (&mut u64, &u64)| is_new | (std::mem::replace(word, *word | added) != *word);
        self.0.iter_mut().zip(&other.0).fold(false, add)
    }

    /// Those that `other` lacks, if there are any.
    pub fn without(&self, other: &TokenSet) -> Option<TokenSet> {
        let words =
            || self.0.iter().zip(other.0.iter().chain(std::iter::repeat(&0))).map(|(word, other)| word & !other);
        words().any(|word| word != 0).then(|| TokenSet(words().collect()))
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(at, &word)| {
            let without_lowest = |&word: &u64| Some(word & word.wrapping_sub(1));
            let words = std::iter::successors(Some(word), without_lowest).take_while(|&word| word != 0);
            words.map(move |word| 64 * at + word.trailing_zeros() as usize)
        })
    }
}
