//! A client that keeps what an editor would show.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::path::Path;
use std::thread::JoinHandle;

use horntype_lsp::{Ending, serve};
use serde_json::{Value, json};

pub struct Editor {
    input: PipeWriter,
    output: BufReader<PipeReader>,
    server: JoinHandle<Ending>,
    root: String,
    pub texts: BTreeMap<String, String>,
    /// By URI, for the files that have some.
    pub diagnostics: BTreeMap<String, Value>,
    /// All that the server sent of its own accord.
    pub heard: Vec<Value>,
}

pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::Builder::new().prefix("a földer").tempdir().unwrap();
    for (name, text) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

fn offset(text: &str, wanted: &Value) -> usize {
    (0..=text.len()).find(|&at| text.is_char_boundary(at) && position(text, at) == *wanted).unwrap()
}

impl Editor {
    pub fn connect(root: &Path) -> Self {
        let ((requests, input), (output, answers)) = (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        let server = std::thread::spawn(|| serve(BufReader::new(requests), answers, Default::default()).unwrap());
        let root = format!("file://{}", root.display()).replace(' ', "%20").replace('ö', "%C3%B6");
        let (texts, diagnostics) = Default::default();
        Self { input, output: BufReader::new(output), server, root, texts, diagnostics, heard: vec![] }
    }

    pub fn start(root: &Path) -> Self {
        let mut editor = Self::connect(root);
        let capabilities = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
        editor.request("initialize", json!({"rootUri": editor.root, "capabilities": capabilities}));
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { format!("{}/{name}", self.root) }
    }

    pub fn send(&mut self, body: &str) {
        write!(self.input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({"jsonrpc": "2.0", "id": "mine", "method": method, "params": params}).to_string());
        loop {
            let header: Vec<String> = (&mut self.output).lines().take(2).map(Result::unwrap).collect();
            let mut body = vec![0; header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            if message["id"] == "mine" {
                return message;
            }
            if let (Some(uri), Some(all)) = (message["params"]["uri"].as_str(), message["params"].get("diagnostics")) {
                self.diagnostics.insert(uri.into(), all.clone());
                self.diagnostics.retain(|_, all| *all != json!([]));
            }
            self.heard.push(message);
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": self.uri(name), "version": 1, "text": text}}),
        );
    }

    pub fn tell(&mut self, event: &str, name: &str) {
        self.notify(&format!("textDocument/{event}"), json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn edit(&mut self, name: &str, range: std::ops::Range<usize>, new: &str) {
        let text = self.texts.get_mut(name).unwrap();
        let change =
            json!({"range": {"start": position(text, range.start), "end": position(text, range.end)}, "text": new});
        text.replace_range(range, new);
        let document = json!({"uri": self.uri(name), "version": 2});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[name].find(old).unwrap();
        self.edit(name, start..start + old.len(), new);
    }

    pub fn apply(&mut self, name: &str, action: &Value) {
        let (edit, text) = (&action["edit"]["changes"][self.uri(name)][0], &self.texts[name]);
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        self.edit(name, range, edit["newText"].as_str().unwrap());
    }

    /// Asks with the cursor at the start of `place`.
    pub fn ask(&mut self, what: &str, name: &str, place: &str) -> Value {
        let text = &self.texts[name];
        let (at, end) = (position(text, text.find(place).unwrap()), position(text, text.len()));
        let range = json!({"start": at, "end": if what == "inlayHint" { &end } else { &at }});
        let params = json!({"textDocument": {"uri": self.uri(name)}, "position": at, "range": range});
        let response = self.request(&format!("textDocument/{what}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// As `file:line:column`, from 0.
    pub fn place(&self, uri: &str, range: &Value) -> String {
        let name = uri.strip_prefix(&format!("{}/", self.root)).unwrap_or(uri);
        format!("{name}:{}:{}", range["start"]["line"], range["start"]["character"])
    }

    /// Once the server has caught up, each finding's place and rule.
    pub fn findings(&mut self) -> Vec<String> {
        self.request("workspace/symbol", json!({"query": "?"}));
        let all =
            self.diagnostics.iter().flat_map(|(uri, all)| all.as_array().unwrap().iter().map(move |it| (uri, it)));
        all.map(|(uri, it)| format!("{} {}", self.place(uri, &it["range"]), it["code"].as_str().unwrap())).collect()
    }

    pub fn exit(mut self) -> Ending {
        self.notify("exit", Value::Null);
        self.server.join().unwrap()
    }
}
