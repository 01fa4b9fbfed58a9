//! What a subcommand has found, for people and as JSON.

use std::{
    io::{self, IsTerminal},
    time::Duration,
};

use pge::{Result, RowStream};
use serde_json::{Map, Value};

use crate::{args::Shared, terminal};

pub struct Report {
    /// The parts of the one-line summary.
    summary: Vec<String>,
    json: Map<String, Value>,
    /// The result, where that is text.
    answer: Option<String>,
}

impl Report {
    /// A report that starts with the field and the shape of a matrix.
    pub fn about(matrix: &dyn RowStream) -> Self {
        let (field, rows, cols) = (matrix.field(), matrix.rows(), matrix.cols());
        let summary = vec![field.to_string(), format!("{rows} x {cols}")];
        Self { summary, json: Map::new(), answer: None }
            .detail("field", field.order())
            .detail("rows", rows)
            .detail("cols", cols)
    }

    /// Adds a value to the summary and to the JSON.
    pub fn fact(mut self, name: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        self.summary.push(format!("{name} {value}"));
        self.detail(name, value)
    }

    /// Adds a value to the JSON alone.
    pub fn detail(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.json.insert(name.into(), value.into());
        self
    }

    /// Sets what goes to standard output, unless JSON is asked for.
    pub fn answer(self, answer: impl ToString) -> Self {
        Self { answer: Some(answer.to_string()), ..self }
    }

    /// JSON gives way to a matrix on standard output, and goes to standard error.
    pub fn print(self, shared: &Shared, time: Duration, stdout_is_taken: bool) -> Result<()> {
        if shared.json {
            let json = Value::Object(self.detail("seconds", time.as_micros() as f64 / 1e6).json);
            if !stdout_is_taken {
                return terminal::print(json);
            }
            terminal::tell(json);
            return Ok(());
        }
        if let Some(answer) = &self.answer {
            terminal::print(answer)?;
        }
        // A script that asks for one number gets that alone.
        if !shared.quiet && (self.answer.is_none() || io::stderr().is_terminal()) {
            terminal::tell(format_args!("{}, {:.3} s", self.summary.join(", "), time.as_secs_f64()));
        }
        Ok(())
    }
}
