//! Runs the binary in a folder of its own.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const ACCEPTED: &str = "fn main() -> int { return 0; }\n";
/// BINOP-REST rejects it, at 3:12.
pub const REJECTED: &str = "fn main() -> int {\n  let p: &int;\n  return *(p + 1);\n}\n";

/// A temporary working folder.
pub struct Folder(TempDir);

impl Folder {
    /// A folder with these files.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A folder with a copy of everything below `source`.
    pub fn copy_of(source: &Path) -> Folder {
        let folder = Folder::with(&[]);
        for file in
            WalkDir::new(source).into_iter().map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file())
        {
            folder.write(file.strip_prefix(source).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs the binary here. The arguments are separated by spaces.
    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut command(self.0.path(), arguments), "")
    }
}

/// Runs the binary at the top of the repository. The arguments are separated by spaces.
pub fn run(arguments: &str) -> Run {
    Run::of(&mut command(repository(), arguments), "")
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn nested(depth: usize, open: &str, inner: &str, close: &str) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

/// The text of a file under examples/.
pub fn example(path: &str) -> String {
    fs::read_to_string(repository().join("examples").join(path)).unwrap()
}

/// A folder with rules for s-expressions in sexp.dl, for JSON in json.dl, and with a grammar in starter.dl.
pub fn with_tree_rules() -> Folder {
    let folder = Folder::with(&[]);
    ["sexp", "json", "starter"]
        .iter()
        .for_each(|name| folder.write(&format!("{name}.dl"), example(&format!("{name}/rules.dl"))));
    folder
}

/// The binary with pipes for all three streams, not yet started.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rulecheck"));
    command.current_dir(folder).args(arguments.split_whitespace()).env_remove("RULECHECK_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// A finished run. Its assertions can be chained.
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command, stdin: &str) -> Run {
        let mut child = command.spawn().unwrap();
        // A command that is refused exits without reading.
        let _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, Some(status), "\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Standard output contains `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Run {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Standard error contains `text`.
    #[track_caller]
    pub fn complains(self, text: &str) -> Run {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}{}", self.stderr, self.stdout);
        self
    }

    /// Each line of standard output.
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
