//! The schemas that `.frontend NAME` brings in.

#[rustfmt::skip]
const SCHEMAS: &[(&str, &str)] = &[
    ("jvm", include_str!("jvm/schema.dl")),
    ("cb", include_str!("cb/schema.dl")),
    ("sv", include_str!("sv/schema.dl")),
    ("tal0", include_str!("tal0/schema.dl")),
    ("c0", include_str!("c0/schema.dl")),
    ("sexp", include_str!("sexp/schema.dl")),
    ("json", include_str!("json/schema.dl")),
];

/// The text of a front end's schema.
pub fn schema(frontend: &str) -> Option<&'static str> {
    SCHEMAS.iter().find(|(name, _)| *name == frontend).map(|(_, text)| *text)
}
