//! How the library's public types print themselves. This is here so that the library need not import its rendering.

use std::fmt;

use crate::library::error::Error;
use crate::library::report::Report;
use crate::render::json;
use crate::render::text::Style;

impl Report {
    /// The report as the one line of JSON that the command line prints, without its line end.
    pub fn to_json(&self) -> String {
        json::report(self)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&Style::PLAIN.report(self))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(Style::PLAIN.diagnostics(self.diagnostics(), None).trim_end())
    }
}

impl std::error::Error for Error {}
