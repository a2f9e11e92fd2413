//! The flags and keys of rulecheck.toml that belong to SystemVerilog.

use crate::base::options::{LanguageOption, OptionKind};

pub(super) const INCLUDE_PATHS: LanguageOption = LanguageOption {
    key: "include-paths",
    flag: "include",
    short: Some('I'),
    value_name: "FOLDER",
    help: "SystemVerilog: a folder to search for included files",
    kind: OptionKind::Paths,
};

pub(super) const DEFINES: LanguageOption = LanguageOption {
    key: "defines",
    flag: "define",
    short: Some('D'),
    value_name: "NAME[=TEXT]",
    help: "SystemVerilog: define a macro",
    kind: OptionKind::Assignments { implied: Some("1") },
};

pub(super) const PARAMETERS: LanguageOption = LanguageOption {
    key: "parameters",
    flag: "parameter",
    short: Some('P'),
    value_name: "NAME=VALUE",
    help: "SystemVerilog: set a top-level parameter",
    kind: OptionKind::Assignments { implied: None },
};

pub(super) const LIBRARIES: LanguageOption = LanguageOption {
    key: "libraries",
    flag: "lib",
    short: None,
    value_name: "PATH",
    help: "SystemVerilog: a file or folder that holds packages",
    kind: OptionKind::Paths,
};
