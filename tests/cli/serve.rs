//! `rulecheck serve`. Each test talks only to a server that it has started.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::support::{ACCEPTED, Folder, REJECTED, command};

struct Server {
    process: Child,
    address: String,
    folder: Folder,
}

impl Server {
    fn start(options: &str) -> Server {
        let folder =
            Folder::with(&[("extra.dl", "// marker\n"), ("extra.h0", "int marker();\n"), ("extra.svh", "// marker\n")]);
        let mut process = command(&folder.path(""), &format!("serve --port 0 {options}")).spawn().unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Server { process, address: line.split('/').nth(2).unwrap().to_owned(), folder }
    }

    /// The status and the body of the response.
    fn send(&self, request: &str) -> (u32, String) {
        let (mut stream, mut response) = (TcpStream::connect(&self.address).unwrap(), String::new());
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn get(&self, path: &str, headers: &str) -> (u32, String) {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n{headers}\r\n", self.address))
    }

    fn post(&self, content_type: &str, body: &str) -> (u32, String) {
        let headers = format!("Host: {0}\r\nOrigin: http://{0}\r\nContent-Type: {content_type}", self.address);
        self.send(&format!("POST /check HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
    }

    fn check(&self, submission: &Value) -> Value {
        let (status, body) = self.post("application/json", &submission.to_string());
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn submission(rules: &str, file: &str, program: &str) -> Value {
    json!({"entry": "mine.dl", "rules": {"mine.dl": rules}, "file": file, "program": program})
}

#[test]
fn serves_the_page_on_loopback() {
    let server = Server::start("");
    assert!(server.address.starts_with("127.0.0.1:"));
    for path in ["/", "/style.css", "/playground.js"] {
        let (status, body) = server.get(path, "");
        assert!(status == 200 && !body.contains("://"), "{path}");
    }
    assert_eq!(server.get("/extra.dl", "").0, 404);
    let port = server.address.split_once(':').unwrap().1;
    server.folder.run(&format!("serve --port {port}")).exits(2).complains("choose another port");
}

#[test]
fn every_example_has_a_derivation() {
    let server = Server::start("--time-limit 600");
    let examples: Vec<Value> = serde_json::from_str(&server.get("/examples", "").1).unwrap();
    for set in rulecheck_rules::NAMES {
        assert!(examples.iter().any(|example| example["entry"] == format!("rules/{set}.dl")), "{set}");
    }
    for example in &examples {
        let answer = server.check(example);
        assert!(answer["verdict"] == "ok" || answer["verdict"] == "type-error", "{answer}");
        assert!(answer["derivations"][0]["steps"].as_array().unwrap().len() > 3, "{}", example["title"]);
    }
}

#[test]
fn a_rule_that_is_off_is_not_used_but_is_still_shown() {
    let (server, mut work) = (Server::start("--time-limit 600"), submission(".extends \"cb\"", "p.cb", ACCEPTED));
    assert_eq!(server.check(&work)["verdict"], "ok");
    work["off"] = json!(["NUM", "SINCE-DELETED"]);
    let answer = server.check(&work);
    assert!(answer["verdict"] == "type-error" && answer["typeset"].as_str().unwrap().contains(">NUM<"));
    assert_eq!(server.check(&submission(".extends \"cb\"", "p.cb", REJECTED))["diagnostics"][0]["rule"], "BINOP-REST");
    assert_eq!(server.check(&submission("\nbroken(", "p.cb", ACCEPTED))["diagnostics"][0]["span"]["file"], "mine.dl");
}

#[test]
fn refuses_other_hosts_and_origins() {
    let server = Server::start("");
    let port = server.address.split_once(':').unwrap().1;
    let with_host = |host: &str| server.send(&format!("GET / HTTP/1.1\r\n{host}\r\n")).0;
    assert_eq!(with_host(&format!("Host: localhost:{port}\r\n")), 200);
    assert_eq!(with_host(&format!("Host: other.invalid:{port}\r\n")), 403);
    assert_eq!(with_host(""), 403);
    assert_eq!(server.get("/examples", "Origin: http://other.invalid\r\n").0, 403);
    assert_eq!(server.get("/examples", "Origin: null\r\n").0, 403);
    assert_eq!(server.post("text/plain", "{}").0, 415);
}

#[test]
fn refuses_requests_that_are_malformed_or_too_large() {
    let server = Server::start("--time-limit 600");
    assert_eq!(server.send("\u{1}\r\n\r\n").0, 400);
    assert_eq!(server.get("/", &format!("Padding: {}\r\n", "x".repeat(100_000))).0, 431);
    assert_eq!(server.post("application/json", &" ".repeat(2 << 20)).0, 413);
    assert!(server.post("application/json", "{").1.contains("the request is malformed"));
}

#[test]
fn the_page_cannot_name_a_file_on_disk() {
    let server = Server::start("--time-limit 600");
    let path = |name| server.folder.path(name).display().to_string();
    for work in [
        submission(&format!(".extends \"cb\"\n.include {:?}", path("extra.dl")), "p.cb", ACCEPTED),
        submission(&format!(".extends {:?}", path("extra.dl")), "p.cb", ACCEPTED),
        submission(".extends \"c0\"", "p.c0", &format!("#use {:?}\nint main() {{ return 0; }}", path("extra.h0"))),
        json!({"entry": path("extra.dl"), "rules": {}, "file": "p.cb", "program": ""}),
    ] {
        let answer = server.check(&work);
        assert!(answer["verdict"] != "ok" && answer.to_string().contains("the playground reads no files"), "{answer}");
    }
    let program = format!("`include {:?}\nmodule m; endmodule", path("extra.svh"));
    server.folder.write("p.sv", &program);
    server.folder.run("p.sv").exits(0);
    assert_ne!(server.check(&submission(".extends \"sv\"", "p.sv", &program))["verdict"], "ok");
    let answer = server.check(&submission(".extends \"cb\"", &path("p.cb"), ACCEPTED));
    assert!(answer.to_string().contains("the program's name may have only"));
}

#[test]
fn evaluation_that_does_not_end_is_stopped() {
    let rules =
        |body: &str| format!(".extends \"cb\" .decl e(n: number) {body} no_main(p) :- program(p, _, _, _, _), e(-1).");
    let growing = submission(&rules("e(0). e(n + 1) :- e(n)."), "p.cb", ACCEPTED);
    let answer = Server::start("--time-limit 600").check(&growing);
    assert!(answer["verdict"] == "unchecked" && answer.to_string().contains("kept growing"), "{answer}");

    let server = Server::start("--time-limit 1");
    let numbers = Vec::from_iter(0..2000);
    let idle = format!("e(0) :- r = {numbers:?}, a in r, b in r, c in r, d in r, a + b + c + d < 0.");
    let (status, why) = server.post("application/json", &submission(&rules(&idle), "p.cb", ACCEPTED).to_string());
    assert!(status == 422 && why.contains("stopped after 1 s"), "{why}");
    assert_eq!(server.get("/", "").0, 200);
}
