//! The headers that `#use <name>` brings in.

macro_rules! headers {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("headers/", $name, ".h0")))),*] };
}

const HEADERS: &[(&str, &str)] =
    headers!("args" "conio" "dub" "file" "fpt" "img" "parse" "rand" "string" "util" "15411");

/// The library's name, which outlives the program that asked for it, and its text.
pub(super) fn header(name: &str) -> Option<(&'static str, &'static str)> {
    HEADERS.iter().copied().find(|(known, _)| *known == name)
}

/// The names of all libraries, for a message.
pub(super) fn names() -> String {
    HEADERS.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
}
