//! As much of HTTP/1.1 as one page needs: one request on each connection, of limited size and duration.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const LARGEST_HEAD: usize = 32 << 10;
const LARGEST_BODY: usize = 1 << 20;
const MOST_HEADERS: usize = 64;
/// For a whole request to arrive.
const PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Request {
    pub method: String,
    pub path: String,
    /// With their names in lower case.
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

pub(super) struct Response {
    status: &'static str,
    content_type: &'static str,
    body: Vec<u8>,
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

impl Response {
    pub fn ok(content_type: &'static str, body: impl Into<Vec<u8>>) -> Response {
        Response { status: "200 OK", content_type, body: body.into() }
    }

    pub fn refusal(status: &'static str, why: &str) -> Response {
        Response { status, content_type: "text/plain", body: why.into() }
    }
}

pub(super) struct Connection {
    stream: TcpStream,
    deadline: Instant,
}

impl Connection {
    pub fn new(stream: TcpStream) -> Self {
        Connection { stream, deadline: Instant::now() + PATIENCE }
    }

    pub fn request(&mut self) -> Result<Request, Response> {
        let malformed = |why| Response::refusal("400 Bad Request", why);
        let mut received = Vec::new();
        let mut request = loop {
            self.receive(&mut received).map_err(|_| malformed("the request did not arrive whole"))?;
            let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
            let mut head = httparse::Request::new(&mut headers);
            match head.parse(&received).map_err(|_| malformed("this is not an HTTP request"))? {
                httparse::Status::Partial if received.len() <= LARGEST_HEAD => {}
                httparse::Status::Partial => {
                    return Err(Response::refusal("431 Request Header Fields Too Large", "the headers are too long"));
                }
                httparse::Status::Complete(end) => {
                    let header = |it: &httparse::Header| {
                        (it.name.to_ascii_lowercase(), String::from_utf8_lossy(it.value).into())
                    };
                    break Request {
                        method: head.method.unwrap_or_default().to_owned(),
                        path: head.path.and_then(|path| path.split('?').next()).unwrap_or_default().to_owned(),
                        headers: head.headers.iter().map(header).collect(),
                        body: received[end..].to_vec(),
                    };
                }
            }
        };
        if request.header("transfer-encoding").is_some() {
            return Err(Response::refusal("411 Length Required", "send the body with a Content-Length"));
        }
        let length: usize = request
            .header("content-length")
            .unwrap_or("0")
            .parse()
            .map_err(|_| malformed("the length is no number"))?;
        if length > LARGEST_BODY {
            return Err(Response::refusal("413 Content Too Large", "the rules and the program may have 1 MiB in all"));
        }
        while request.body.len() < length {
            self.receive(&mut request.body).map_err(|_| malformed("the request did not arrive whole"))?;
        }
        request.body.truncate(length);
        Ok(request)
    }

    fn receive(&mut self, received: &mut Vec<u8>) -> io::Result<()> {
        // Once the deadline has passed the timeout is zero. `set_read_timeout` gives an error for that, which ends the
        // request.
        self.stream.set_read_timeout(Some(self.deadline.saturating_duration_since(Instant::now())))?;
        let mut buffer = [0; 8 << 10];
        let count = self.stream.read(&mut buffer)?;
        received.extend_from_slice(&buffer[..count]);
        if count == 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
    }

    pub fn respond(mut self, Response { status, content_type, body }: Response) -> io::Result<()> {
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {content_type}; charset=utf-8\r\nContent-Length: {}\r\n\
             Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'\r\n\
             X-Content-Type-Options: nosniff\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n",
            body.len()
        );
        self.stream.set_write_timeout(Some(PATIENCE))?;
        self.stream.write_all(&[head.as_bytes(), &body].concat())?;
        self.stream.shutdown(Shutdown::Write)?;
        // Closing a socket that has unread data resets the connection, and the client might then never see the
        // response. So the rest of a refused body is read first.
        while self.receive(&mut Vec::new()).is_ok() {}
        Ok(())
    }
}
