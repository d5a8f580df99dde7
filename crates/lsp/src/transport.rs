//! Cuts the input into messages. Unlike `lsp_server`'s reader, it goes on after a faulty one.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::json;

/// The next message, or why it is none. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, String>>> {
    let mut length = None;
    loop {
        let mut line = vec![];
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a body that was longer than its header said, the line starts with the rest of that.
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = Some(number.trim().parse::<u64>()),
            None if line.trim().is_empty() && length.is_some() => break,
            None => {}
        }
    }
    let Some(Ok(length)) = length else { return Ok(Some(Err("Content-Length is not a number".into()))) };
    let mut body = vec![];
    input.take(length).read_to_end(&mut body)?;
    let text = String::from_utf8_lossy(&body);
    let message = serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    Ok(Some(message.map_err(|error| error.to_string())))
}

/// An editor's text may hold half of a UTF-16 pair, and Rust's may not. The stand-in is one unit long too.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended += if is_lone { "\\ufffd" } else { &rest[..length] };
        rest = &rest[length..];
    }
    mended + rest
}

/// The answer to a message whose id could not be read.
pub fn write_refusal(output: &mut impl Write, reason: &str) -> io::Result<()> {
    let error = json!({"code": ErrorCode::ParseError as i32, "message": reason});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
