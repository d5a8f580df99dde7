//! The format `json`.

use serde_json::{Map, Value, json};

use crate::{Annotation, Place, Point};

impl Annotation<'_> {
    /// One object, with a line for each point.
    pub fn json(&self) -> String {
        let points: Vec<String> = self.points.iter().map(|point| format!("\n  {}", self.point(point))).collect();
        let (entry, exit, points) = (json!(self.entry), json!(self.exit), points.join(","));
        let is_complete = !self.is_out_of_budget;
        format!(
            "{{\"version\": 1,\n \"entry\": {entry},\n \"exit\": {exit},\n \"within_budget\": {is_complete},\n \"points\": [{points}]}}\n"
        )
    }

    fn point(&self, point: &Point) -> Value {
        let (source, predicate) = (&self.program[point.file].source, &self.program[point.predicate]);
        let (start, end) = (source.position(point.span.start), source.position(point.span.end));
        let typing = |typing: &Vec<(_, String)>| -> Map<_, _> {
            typing.iter().map(|(name, ty)| (format!("{name}"), ty.as_str().into())).collect()
        };
        json!({
            "file": source.path().to_string_lossy(),
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
            "predicate": format!("{}/{}", predicate.name, predicate.arity),
            "kind": if point.place == Place::Exit { "exit" } else { "call" },
            "typings": point.typings.iter().map(typing).collect::<Vec<_>>(),
        })
    }
}
