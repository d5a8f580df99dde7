//! The main loop: takes in all that has arrived, then checks once.

use std::collections::VecDeque;
use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use horntype_ide::Workspace;
use horntype_project::{BASELINE, Config, Settings};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::lines::Lines;
use crate::protocol::{Abilities, DocumentEvent};
use crate::requests::{Answers, Refusal, capabilities};
use crate::uris::Uris;
use crate::{convert, transport};

const ERROR_MESSAGE: u8 = 1;
const WATCHES_FILES: &str = "/workspace/didChangeWatchedFiles/dynamicRegistration";
/// After a pause this long the user may have changed files elsewhere, which not every editor reports.
const PAUSE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked for a shutdown first.
    Orderly,
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

struct Server<W> {
    output: W,
    stage: Stage,
    abilities: Abilities,
    uris: Uris,
    workspace: Workspace,
    versions: FxHashMap<Arc<Path>, i64>,
    /// What has arrived and is not handled yet.
    inbox: VecDeque<Result<Message, String>>,
    requests_sent: i32,
    last_edit: Instant,
}

/// Serves one client until it exits or its messages end.
pub fn serve(mut input: impl BufRead + Send + 'static, output: impl Write, settings: Settings) -> io::Result<Ending> {
    let (sender, arrivals) = mpsc::channel();
    std::thread::spawn(move || {
        while let Ok(Some(message)) = transport::read(&mut input)
            && sender.send(message).is_ok()
        {}
    });
    let mut server = Server {
        output,
        stage: Stage::Starting,
        abilities: Abilities::default(),
        uris: Uris::default(),
        workspace: Workspace::new(settings),
        versions: FxHashMap::default(),
        inbox: VecDeque::new(),
        requests_sent: 0,
        last_edit: Instant::now(),
    };
    loop {
        server.inbox.extend(arrivals.try_iter());
        if server.inbox.is_empty() {
            server.refresh()?;
        }
        match server.inbox.pop_front().or_else(|| arrivals.recv().ok()) {
            Some(Ok(Message::Request(request))) => server.respond(request)?,
            Some(Ok(Message::Notification(notice))) if notice.method == "exit" => break,
            Some(Ok(Message::Notification(notice))) if server.stage == Stage::Running => server.take(notice)?,
            Some(Ok(_)) => {}
            Some(Err(reason)) => transport::write_refusal(&mut server.output, &reason)?,
            None => break,
        }
    }
    let ending = if server.stage == Stage::ShutDown { Ending::Orderly } else { Ending::Abrupt };
    // Freeing a large program takes time that the exit saves.
    std::mem::forget(server.workspace);
    Ok(ending)
}

impl<W: Write> Server<W> {
    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        Message::from(Notification { method: method.into(), params }).write(&mut self.output)
    }

    /// The client's answer does not matter.
    fn ask(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests_sent += 1;
        Message::from(Request { id: self.requests_sent.into(), method: method.into(), params }).write(&mut self.output)
    }

    fn refresh(&mut self) -> io::Result<()> {
        if self.stage != Stage::Running {
            return Ok(());
        }
        let news = self.workspace.refresh();
        for path in &news.files {
            let findings = self.workspace.findings(path);
            let lines = Lines::new(findings.first().map_or("", |found| found.source.text()));
            let diagnostics: Value = findings.iter().map(|it| convert::diagnostic(it, &lines, &self.uris)).collect();
            let mut params = json!({"uri": self.uris.uri(path), "diagnostics": diagnostics});
            self.versions.get(path).into_iter().for_each(|&version| params["version"] = version.into());
            self.notify("textDocument/publishDiagnostics", params)?;
        }
        for trouble in news.troubles {
            self.notify(
                "window/showMessage",
                json!({"type": ERROR_MESSAGE, "message": format!("horntype: {trouble}")}),
            )?;
        }
        // An editor asks again by itself only for the file that was edited.
        if news.may_affect_others && self.abilities.has("/workspace/inlayHint/refreshSupport") {
            self.ask("workspace/inlayHint/refresh", Value::Null)?;
        }
        Ok(())
    }

    fn respond(&mut self, request: Request) -> io::Result<()> {
        let (id, refusal) = (request.id.clone(), |code, reason: &str| Err((code, reason.to_owned())));
        let answer: Result<Value, Refusal> = match (self.stage, request.method.as_str()) {
            (Stage::Starting, "initialize") => Ok(self.initialize(request.params)),
            (Stage::Starting, _) => refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Stage::Running, "initialize") => refusal(ErrorCode::InvalidRequest, "the server is initialized already"),
            (Stage::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "shutdown") => {
                self.refresh()?;
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ if self.later("$/cancelRequest").any(|params| params["id"] == json!(id)) => {
                refusal(ErrorCode::RequestCanceled, "cancelled")
            }
            // Editors ask for these after every key.
            (_, "textDocument/inlayHint") if self.is_overtaken(&request) => {
                refusal(ErrorCode::ContentModified, "outdated")
            }
            (_, method) => {
                self.refresh()?;
                let answers = Answers { workspace: &self.workspace, uris: &self.uris, abilities: &self.abilities };
                catch_unwind(AssertUnwindSafe(|| answers.answer(method, request.params)))
                    .unwrap_or_else(|_| refusal(ErrorCode::InternalError, "this request met a bug in horntype"))
            }
        };
        let response = match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, reason)) => Response::new_err(id, code as i32, reason),
        };
        Message::from(response).write(&mut self.output)
    }

    /// The parameters of the notifications of this kind that are waiting.
    fn later(&self, method: &'static str) -> impl Iterator<Item = &Value> {
        self.inbox.iter().filter_map(move |message| match message {
            Ok(Message::Notification(notice)) if notice.method == method => Some(&notice.params),
            _ => None,
        })
    }

    fn is_overtaken(&self, request: &Request) -> bool {
        let uri = &request.params["textDocument"]["uri"];
        self.later("textDocument/didChange").any(|params| params["textDocument"]["uri"] == *uri)
    }

    fn initialize(&mut self, params: Value) -> Value {
        self.uris.folders = folder_uris(&params["workspaceFolders"]);
        if self.uris.folders.is_empty() {
            self.uris.folders.extend(params["rootUri"].as_str().map(String::from));
        }
        self.workspace.set_folders(self.uris.folder_paths());
        (self.abilities, self.stage) = (Abilities(params["capabilities"].clone()), Stage::Running);
        json!({"capabilities": capabilities(), "serverInfo": {"name": "horntype", "version": env!("CARGO_PKG_VERSION")}})
    }

    fn take(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        match method.as_str() {
            "initialized" if self.abilities.has(WATCHES_FILES) => {
                let patterns = ["*.{pl,pro,prolog,plt}", Config::FILE_NAME, BASELINE, ".gitignore"];
                let watchers = patterns.map(|name| json!({"globPattern": format!("**/{name}")}));
                let method = "workspace/didChangeWatchedFiles";
                let registration = json!({"id": "files", "method": method, "registerOptions": {"watchers": watchers}});
                self.ask("client/registerCapability", json!({"registrations": [registration]}))?;
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.disk_changed(),
            "workspace/didChangeWorkspaceFolders" => {
                let removed = folder_uris(&params["event"]["removed"]);
                self.uris.folders.retain(|uri| !removed.contains(uri));
                self.uris.folders.extend(folder_uris(&params["event"]["added"]));
                self.workspace.set_folders(self.uris.folder_paths());
            }
            "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose" => {
                if let Err(reason) = self.follow_document(&method, params) {
                    let message = format!("ignored {method}: {reason}");
                    self.notify("window/logMessage", json!({"type": ERROR_MESSAGE, "message": message}))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn follow_document(&mut self, method: &str, params: Value) -> Result<(), String> {
        let DocumentEvent { text_document: document, content_changes } =
            serde_json::from_value(params).map_err(|error| error.to_string())?;
        let (path, mut text) = if method.ends_with("didOpen") {
            (self.uris.open(&document.uri), document.text.ok_or("it has no text")?)
        } else {
            let path = self.uris.path(&document.uri);
            let text = self.workspace.text(&path).ok_or("the document is not open")?.to_owned();
            (path, text)
        };
        self.versions.remove(&path);
        if method.ends_with("didClose") {
            self.workspace.close(&path);
            return Ok(());
        }
        for change in content_changes {
            let range = change.range.map_or(0..text.len(), |range| Lines::new(&text).span(range).range());
            text.replace_range(range, &change.text);
        }
        self.versions.extend(document.version.map(|version| (Arc::clone(&path), version)));
        self.workspace.set_text(&path, text);
        if std::mem::replace(&mut self.last_edit, Instant::now()).elapsed() > PAUSE
            && !self.abilities.has(WATCHES_FILES)
        {
            self.workspace.disk_changed();
        }
        Ok(())
    }
}

fn folder_uris(folders: &Value) -> Vec<String> {
    folders.as_array().into_iter().flatten().filter_map(|folder| Some(folder["uri"].as_str()?.to_owned())).collect()
}
