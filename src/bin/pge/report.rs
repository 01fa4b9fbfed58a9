//! What a subcommand has found, for people and as JSON.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
    io::{self, IsTerminal},
    time::Duration,
};

use pge::{Natural, Phases, Result, RowStream, Selection};
use serde_json::{Value, json};

use crate::{args::Shared, outputs::is_stdout, terminal};

pub struct Report {
    /// The parts of the one-line summary.
    summary: Vec<String>,
    json: Object,
    /// The result, where that is text.
    answer: Option<Box<dyn Display>>,
    /// That of an extension field.
    polynomial: Option<String>,
}

impl Report {
    /// A report that starts with the field and the shape of a matrix.
    pub fn about(matrix: &dyn RowStream) -> Self {
        let (field, rows, cols) = (matrix.field(), matrix.rows(), matrix.cols());
        let summary = vec![field.name(), format!("{rows} x {cols}")];
        let polynomial = (field.degree() > 1).then(|| field.polynomial_text());
        Self { summary, json: Object(BTreeMap::new()), answer: None, polynomial }
            .detail("field", number(field.wide_order()))
            .detail("rows", rows)
            .detail("cols", cols)
    }

    /// Adds a value to the summary and to the JSON.
    pub fn fact(mut self, name: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        self.summary.push(format!("{name} {value}"));
        self.detail(name, value)
    }

    /// Adds how many pivots each phase took, if there was a sparse one.
    pub fn phases(mut self, Phases { cheap, triangular, dense, .. }: Phases) -> Self {
        if cheap + triangular == 0 {
            return self;
        }
        self.summary.push(format!("pivots {cheap} cheap + {triangular} triangular + {dense} dense"));
        self.detail("pivots", json!({"cheap": cheap, "triangular": triangular, "dense": dense}))
    }

    /// Adds a value to the JSON alone.
    pub fn detail(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.json.0.insert(name.into(), Box::new(value.into()));
        self
    }

    /// The same for some positions, which may be too many to hold as text.
    pub fn positions(mut self, name: &str, positions: &Selection) -> Self {
        let positions = positions.clone();
        let list = Lazy(move |f: &mut fmt::Formatter| {
            f.write_str("[")?;
            positions
                .iter()
                .enumerate()
                .try_for_each(|(i, at)| write!(f, "{}{at}", if i == 0 { "" } else { "," }))?;
            f.write_str("]")
        });
        self.json.0.insert(name.into(), Box::new(list));
        self
    }

    /// Sets what goes to standard output, unless JSON is asked for.
    pub fn answer(self, answer: impl ToString) -> Self {
        let text = answer.to_string();
        Self { answer: (!text.is_empty()).then(|| Box::new(text) as _), ..self }
    }

    /// The same for an answer that may be too long to hold as text.
    pub fn long_answer(self, write: impl Fn(&mut fmt::Formatter) -> fmt::Result + 'static) -> Self {
        Self { answer: Some(Box::new(Lazy(write))), ..self }
    }

    /// The answer and JSON give way to a matrix on standard output. They then go to standard error, where JSON stands
    /// alone and holds the warnings.
    pub fn print(
        mut self,
        shared: &Shared,
        time: Duration,
        stdout_is_taken: bool,
        warnings: &[String],
    ) -> Result<()> {
        if let Some(polynomial) = self.polynomial.take() {
            self.summary.push(format!("polynomial {polynomial}"));
            self = self.detail("polynomial", polynomial);
        }
        if !(shared.json && stdout_is_taken) {
            warn(warnings);
        }
        if shared.json {
            if !warnings.is_empty() {
                self = self.detail("warnings", warnings);
            }
            let json = self.detail("seconds", time.as_micros() as f64 / 1e6).json;
            if !stdout_is_taken {
                return terminal::print(json);
            }
            terminal::tell(json);
            return Ok(());
        }
        // After a trace, the answer is the last line.
        let holds_matrix = stdout_is_taken && !shared.trace.as_deref().is_some_and(is_stdout);
        match &self.answer {
            Some(answer) if !holds_matrix => terminal::print(answer)?,
            Some(answer) => terminal::tell(answer),
            None => {}
        }
        // A script that asks for one number gets that alone.
        if !shared.quiet && (self.answer.is_none() || io::stderr().is_terminal()) {
            terminal::tell(format_args!("{}, {:.3} s", self.summary.join(", "), time.as_secs_f64()));
        }
        Ok(())
    }
}

/// An object of JSON, whose values are written as they are printed.
struct Object(BTreeMap<String, Box<dyn Display>>);

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("{")?;
        for (i, (name, value)) in self.0.iter().enumerate() {
            write!(f, "{}\"{name}\":{value}", if i == 0 { "" } else { "," })?;
        }
        f.write_str("}")
    }
}

/// Text that a function writes.
struct Lazy<F>(F);

impl<F: Fn(&mut fmt::Formatter) -> fmt::Result> Display for Lazy<F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0(f)
    }
}

/// A number of any size in JSON.
pub fn number(natural: &Natural) -> Value {
    Value::Number(natural.to_string().parse().expect("digits are a number"))
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        terminal::tell(format_args!("pge: warning: {warning}"));
    }
}
