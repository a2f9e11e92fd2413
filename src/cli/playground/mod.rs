//! The playground: a page and its examples, served on loopback from the binary.
//!
//! `http` reads requests and `server` routes them. Each check runs in a child process, so that it can be stopped: that
//! is `worker`, whose rules and front end are given no disk.

mod examples;
mod http;
pub(crate) mod server;
pub(crate) mod worker;
