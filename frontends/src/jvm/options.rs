//! The flags and keys of rulecheck.toml that belong to the JVM.

use crate::base::options::{LanguageOption, OptionKind};

pub(super) const DEFAULT_MAX_CLASS_SIZE: u64 = 64 << 20;

pub(super) const MAX_CLASS_SIZE: LanguageOption = LanguageOption {
    key: "max-class-size",
    flag: "max-class-size",
    short: None,
    value_name: "BYTES",
    help: "Refuse a class in an archive that expands to more [default: 64 MiB]",
    kind: OptionKind::Limit { default: DEFAULT_MAX_CLASS_SIZE },
};

pub(super) const CLASSPATH: LanguageOption = LanguageOption {
    key: "classpath",
    flag: "classpath",
    short: None,
    value_name: "A:B",
    help: "JVM: jars and folders of classes. The JDK is found by itself",
    kind: OptionKind::SearchPath,
};
