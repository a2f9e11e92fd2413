//! Finds the programs and files that rows need, and says which are absent.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::job::Job;

/// Something that a row needs is not installed.
#[derive(Clone, Debug)]
pub struct Absent(String);

impl fmt::Display for Absent {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// A thing, or why it is not there.
pub type Found<T> = Result<T, Absent>;

/// Where things are.
pub struct Tools {
    pub rulecheck: PathBuf,
    pub this: PathBuf,
    /// The folder of the workloads.
    pub work: PathBuf,
    pub reference: Option<PathBuf>,
    pub jars: PathBuf,
}

impl Tools {
    pub fn rulecheck(&self) -> Job {
        Job::new(&self.rulecheck)
    }

    pub fn by_hand(&self) -> Job {
        Job::new(&self.this).with(["by-hand"])
    }

    pub fn gcc(&self) -> Found<Job> {
        Ok(installed("gcc", &["--version"], "gcc")?.with(["-fsyntax-only", "-x", "c", "-include", "stddef.h"]))
    }

    pub fn souffle(&self) -> Found<Job> {
        installed("souffle", &["--version"], "Soufflé")
    }

    pub fn slang(&self) -> Found<Job> {
        Ok(python_with_slang()?.with([concat!(env!("CARGO_MANIFEST_DIR"), "/peers/slang.py")]))
    }

    pub fn jvm_oracle(&self) -> Found<Job> {
        let jars = [self.jar("asm")?, self.jar("asm-tree")?, self.jar("asm-analysis")?];
        let classpath = jars.map(|jar| jar.display().to_string()).join(":");
        let java = installed("java", &["-version"], "Java")?.with(["-cp", &classpath]);
        Ok(java.with([self.reference("tools/JvmOracle.java")?]).with(["time"]))
    }

    pub fn jar(&self, name: &str) -> Found<PathBuf> {
        existing(self.jars.join(format!("{name}.jar")))
    }

    /// In the JDK of `JAVA_HOME`, or else of the `java` on the path.
    pub fn java_base(&self) -> Found<PathBuf> {
        let on_path = || {
            let path = std::env::var_os("PATH")?;
            let java = std::env::split_paths(&path).find_map(|folder| folder.join("java").canonicalize().ok())?;
            java.ancestors().nth(2).map(Path::to_owned)
        };
        let home = std::env::var_os("JAVA_HOME").map(PathBuf::from).or_else(on_path);
        existing(home.ok_or_else(|| Absent("no JDK is installed".to_owned()))?.join("jmods/java.base.jmod"))
    }

    pub fn reference(&self, path: &str) -> Found<PathBuf> {
        let folder = self.reference.as_ref().ok_or_else(|| Absent(format!("{path} needs `--reference`")))?;
        existing(folder.join(path))
    }

    /// One module of 100,000 statements from `sv_oracle.py`. It is slow to make, so it is kept between runs.
    pub fn oracle_design(&self) -> Found<PathBuf> {
        let (script, folder) = (self.reference("tools/sv_oracle.py")?, self.work.join("sv-oracle"));
        let design = folder.join("gen_1_000.sv");
        if !design.exists() {
            let generate = ["generate", "--seed", "1", "--files", "1", "--statements", "100000"];
            let job = python_with_slang()?.with([script]).with(generate).with([folder]);
            job.run().map_err(|error| Absent(format!("{error:#}")))?;
        }
        existing(design)
    }
}

fn python_with_slang() -> Found<Job> {
    installed("python3", &["-c", "import pyslang"], "pyslang")
}

fn installed(program: &str, probe: &[&str], name: &str) -> Found<Job> {
    let status = Command::new(program).args(probe).stdout(Stdio::null()).stderr(Stdio::null()).status();
    let works = status.is_ok_and(|status| status.success());
    if works { Ok(Job::new(program)) } else { Err(Absent(format!("{name} is not installed"))) }
}

fn existing(path: PathBuf) -> Found<PathBuf> {
    if path.exists() { Ok(path) } else { Err(Absent(format!("there is no {}", path.display()))) }
}
