//! A progress bar on standard error. It shows only at a terminal, and only once a run has proved to be long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use horntype_project::{Error, Project};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(300);
const FRAME: Duration = Duration::from_millis(80);

/// The bar is wiped when this is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// Dropping the sender stops the thread.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start() -> Self {
        let bar = ProgressBar::hidden();
        let painter = io::stderr().is_terminal().then(|| {
            let ((stop, stopped), bar) = (mpsc::channel(), bar.clone());
            let paint = move || {
                let is_running = |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
                if is_running(DELAY) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                while is_running(FRAME) {
                    bar.tick();
                }
            };
            (stop, thread::spawn(paint))
        });
        Self { bar, painter }
    }

    /// Loads the project, and follows the check that comes next.
    pub fn load(&self, project: &mut Project) -> Result<horntype_program::Program, Error> {
        if self.painter.is_none() {
            return project.load();
        }
        self.stage("Reading");
        let program = project.load()?;
        self.stage("Inferring types");
        let bar = self.bar.clone();
        project.checker.on_file_checked = Box::new(move |total| {
            if bar.length().is_none() {
                bar.set_length(total as u64);
                bar.set_style(style("{spinner} Checking [{bar:30}] {pos}/{len} files").progress_chars("=> "));
            }
            bar.inc(1);
        });
        Ok(program)
    }

    pub fn stage(&self, name: &'static str) {
        self.bar.set_style(style("{spinner} {msg}"));
        self.bar.set_message(name);
        self.bar.unset_length();
        self.bar.set_position(0);
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            _ = painter.join();
            self.bar.finish_and_clear();
        }
    }
}
