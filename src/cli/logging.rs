//! Sends what `tracing` records to standard error.

use std::io;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::prelude::*;

use crate::library::error::Error;

pub(super) fn start(verbosity: u8, trace: bool, profile: bool) -> Result<(), Error> {
    let mut filter = match (std::env::var("RULECHECK_LOG").ok().filter(|filter| !filter.is_empty()), verbosity) {
        (Some(filter), 0) => filter.parse().map_err(|error| Error::new(format!("RULECHECK_LOG: {error}")))?,
        (None, 0) if !trace && !profile => return Ok(()),
        (None, 0) => Targets::new().with_default(LevelFilter::WARN),
        (_, 1) => Targets::new().with_default(LevelFilter::INFO),
        _ => Targets::new().with_default(LevelFilter::DEBUG).with_target("rulecheck_engine", LevelFilter::TRACE),
    };
    for (target, is_wanted) in [("rulecheck::trace", trace), ("rulecheck::profile", profile)] {
        if is_wanted {
            filter = filter.with_target(target, LevelFilter::TRACE);
        }
    }
    let layer = tracing_subscriber::fmt::layer()
        .with_writer(io::stderr)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        .with_span_events(FmtSpan::CLOSE)
        .log_internal_errors(false);
    tracing_subscriber::registry().with(layer).with(filter).init();
    Ok(())
}
