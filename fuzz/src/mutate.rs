//! Edits of whole tokens and lines. libFuzzer's own edits of bytes seldom leave a text that parses.

use std::ops::Range;

use fastrand::Rng;

/// Numbers at the edges of the integer types and of the stated limits.
const EDGES: &str = "0 1 63 64 255 256 32768 65535 65536 16777215 1073741824 2147483647 2147483648 4294967295 \
                     4294967296 9223372036854775807 9223372036854775808 18446744073709551615";

/// Mutates the first `size` bytes of `data`, as `fuzz_mutator!` asks, and returns the new size.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let edited = if random.u8(..3) == 0 { None } else { edit(&data[..size], &mut random) };
    match edited.filter(|edited| edited.len() <= max_size) {
        Some(edited) => {
            data[..edited.len()].copy_from_slice(&edited);
            edited.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
}

fn edit(text: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let tokens = ranges(text.chunk_by(|a, b| is_word(a) && is_word(b)));
    let lines = ranges(text.split_inclusive(|&byte| byte == b'\n'));
    let starting = |test: fn(&u8) -> bool| tokens.iter().filter(|token| test(&text[token.start])).cloned().collect();
    let [words, numbers, signs]: [Vec<_>; 3] = [is_word, u8::is_ascii_digit, u8::is_ascii_punctuation].map(starting);
    let groups = groups(text);
    let operands = [&words[..], &groups].concat();
    let replace = |old: Range<usize>, new: &[u8]| Some([&text[..old.start], new, &text[old.end..]].concat());
    let kind = random.u8(..10);
    let mut pick = |ranges: &[Range<usize>]| random.choice(ranges).cloned();
    match kind {
        0..3 => replace(pick(&words)?, &text[pick(&words)?]),
        3 => replace(pick(&signs)?, &text[pick(&signs)?]),
        4 => replace(pick(&operands)?, &text[pick(&operands)?]),
        5 => replace(pick(&words)?, &text[pick(&groups)?]),
        6 => replace(pick(&numbers)?, random.choice(EDGES.split(' ').collect::<Vec<_>>())?.as_bytes()),
        7 => replace(pick(&lines)?, b""),
        8 => replace(pick(&lines).map(|line| line.end..line.end)?, &text[pick(&lines)?]),
        _ => {
            let first = pick(&tokens)?.start;
            let last = tokens.iter().filter(|token| token.start >= first).take(random.usize(1..8)).last()?;
            replace(first..last.end, &text[first..last.end].repeat(random.usize(..3).pow(random.u32(1..7))))
        }
    }
}

fn ranges<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> Vec<Range<usize>> {
    pieces.scan(0, |end, piece| Some(std::mem::replace(end, *end + piece.len())..*end)).collect()
}

/// Each bracket with its partner and all between them.
fn groups(text: &[u8]) -> Vec<Range<usize>> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (at, byte) in text.iter().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => groups.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    groups
}
