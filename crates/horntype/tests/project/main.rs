//! `horntype check` as a user runs it in a project.

mod baseline;
mod config;
mod inputs;
mod java;
mod readme;
mod report;
mod suppression;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Has an error on line 2.
const FAULTY: &str = "area(square(S), A) :- A is S * S.\nmain :- area(sqare(2), A), print(A).\n";
/// Has a warning on line 1.
const SLOPPY: &str = "first([X|Rest], X).\n";

struct Folder(tempfile::TempDir);

struct Done {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::Builder::new().prefix("project").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_horntype"));
        command.args(arguments.split_whitespace()).current_dir(self.path());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Done {
        finish(&mut self.command(arguments), "")
    }

    /// The findings of `check`, each as `file:line severity[rule]`.
    fn check(&self, arguments: &str) -> Vec<String> {
        self.run(&format!("check --format concise {arguments}")).findings()
    }
}

fn finish(command: &mut Command, input: &str) -> Done {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let (done, text) = (child.wait_with_output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    Done { status: done.status.code().unwrap(), out: text(done.stdout), err: text(done.stderr) }
}

impl Done {
    fn findings(&self) -> Vec<String> {
        assert!(self.status < 2, "{}", self.err);
        let brief = |line: &str| {
            let parts: Vec<&str> = line.split(':').collect();
            format!("{}:{}{}", parts[0].replace('\\', "/"), parts[1], parts[3])
        };
        self.out.lines().map(brief).collect()
    }
}
