//! Accepts connections from this machine, and answers those that come from the playground's own page.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use crate::cli::playground::examples;
use crate::cli::playground::http::{Connection, Request, Response};
use crate::render::html::{STYLE, VIEWS};

/// Browsers open connections ahead of need, and each holds a thread until it is used or times out.
const THREADS: usize = 16;

pub(crate) struct Server {
    listener: TcpListener,
    address: SocketAddr,
    time_limit: Duration,
    /// Held while a check runs, as one at a time is all the memory that the playground may take.
    turn: Mutex<()>,
}

impl Server {
    pub fn bind(port: u16, time_limit: Duration) -> io::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Server { address: listener.local_addr()?, listener, time_limit, turn: Mutex::default() })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn run(&self) -> ! {
        thread::scope(|scope| {
            (1..THREADS).for_each(|_| _ = scope.spawn(|| self.accept_for_ever()));
            self.accept_for_ever()
        })
    }

    fn accept_for_ever(&self) -> ! {
        loop {
            let served = self.listener.accept().and_then(|(stream, _)| {
                let mut connection = Connection::new(stream);
                let response = connection.request().map_or_else(|refusal| refusal, |request| self.route(&request));
                connection.respond(response)
            });
            if let Err(error) = served {
                tracing::info!(%error, "a connection failed");
            }
        }
    }

    fn route(&self, request: &Request) -> Response {
        // The Host header is checked because another site's name may resolve to this machine (DNS rebinding). The
        // Origin header is checked because another site's page may post here.
        let Some(host) = request.header("host").filter(|host| self.is_own(host)) else {
            return Response::refusal("403 Forbidden", &format!("open the playground at http://{}/", self.address));
        };
        if request.header("origin").is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Response::refusal("403 Forbidden", "only the playground's own page may ask this");
        }
        let is_json = request.header("content-type").is_some_and(|kind| kind.starts_with("application/json"));
        match (request.method.as_str(), request.path.as_str()) {
            ("GET", "/") => Response::ok("text/html", include_str!("playground.html")),
            ("GET", "/style.css") => Response::ok("text/css", STYLE),
            ("GET", "/playground.js") => {
                Response::ok("text/javascript", [VIEWS, include_str!("playground.js")].concat())
            }
            ("GET", "/examples") => Response::ok("application/json", examples::all().to_string()),
            ("POST", "/check") if is_json => self.check(&request.body).unwrap_or_else(|error| {
                Response::refusal("500 Internal Server Error", &format!("the check could not be run: {error}"))
            }),
            ("POST", "/check") => Response::refusal("415 Unsupported Media Type", "send application/json"),
            _ => Response::refusal("404 Not Found", "there is no such page"),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port.parse() == Ok(self.address.port())
    }

    /// The worker starts in an empty folder, so that nothing lies beside the program that it is given.
    fn check(&self, body: &[u8]) -> io::Result<Response> {
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = tempfile::tempdir()?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["serve", "--worker", "--time-limit", &self.time_limit.as_secs().to_string()]);
        command.current_dir(folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut worker = command.spawn()?;
        let (pipes, (sender, receiver)) = (worker.stdin.take().zip(worker.stdout.take()), mpsc::channel());
        let converse = move || {
            let (mut input, mut output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
            input.write_all(body)?;
            drop(input);
            let mut answer = Vec::new();
            output.read_to_end(&mut answer).map(|_| answer)
        };
        let answer = thread::scope(|scope| {
            scope.spawn(move || sender.send(converse()));
            receiver.recv_timeout(self.time_limit).inspect_err(|_| _ = worker.kill())
        });
        Ok(match (answer, worker.wait()?.success()) {
            (Ok(answer), true) => Response::ok("application/json", answer?),
            (Ok(_), false) => Response::refusal("500 Internal Server Error", "the check ended without an answer"),
            (Err(_), _) => {
                let why = format!("the check was stopped after {} s (--time-limit)", self.time_limit.as_secs());
                Response::refusal("422 Unprocessable Content", &why)
            }
        })
    }
}
