//! `rulecheck serve`

use std::io::{self, Write};
use std::time::Duration;

use rulecheck_frontends::Status;

use crate::cli::playground::server::Server;
use crate::cli::playground::worker::answer;
use crate::cli::status::Failure;
use crate::library::error::Error;

const MORE_HELP: &str = "\
Example:
  rulecheck serve --port 0    serve on any free port, and print the address";

/// Serve a playground for rules and programs, to this machine only
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// The port on 127.0.0.1; 0 for any that is free
    #[arg(long, default_value_t = 8427)]
    port: u16,
    /// Stop a check that takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    /// Answer one request from standard input, as the server's child
    #[arg(long, hide = true)]
    worker: bool,
}

pub(crate) fn run(Arguments { port, time_limit, worker }: Arguments) -> Result<Status, Failure> {
    let time_limit = Duration::from_secs(time_limit.into());
    if worker {
        // The server kills a worker that passes the time limit. This timer ends the worker if the server has itself
        // been killed.
        std::thread::spawn(move || {
            std::thread::sleep(2 * time_limit);
            std::process::exit(Status::Unchecked as i32)
        });
        io::stdout().write_all(answer(&io::read_to_string(io::stdin())?).as_bytes())?;
        return Ok(Status::Accepted);
    }
    let server = Server::bind(port, time_limit).map_err(|error| {
        Error::new(format!("cannot serve on 127.0.0.1:{port}: {error}")).help("choose another port with `--port`")
    })?;
    writeln!(io::stdout(), "the playground is at http://{}/ (Ctrl-C to stop)", server.address())?;
    server.run()
}
