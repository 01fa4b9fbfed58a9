//! `pge calc`: sums, products, powers and Kronecker products of matrices, by one expression.

mod grammar;
mod value;

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use clap::Parser;
use pge::{Field, Matrix, Options, Result, RowStream};

use crate::{
    args::Out,
    report::Report,
    run::{Run, invalid},
    subcommand::Subcommand,
};
use grammar::{Expression, Step};
use value::Value;

const HELP: &str = "\
An expression has names, integers, + - *, powers such as A^-1, parentheses, kron(A, B) and transpose(A). Integers are
taken modulo p, and x is the root of an extension field's polynomial. A scalar in a sum is that multiple of the identity.

Examples:
  pge random --field 9 --rows 50 --cols 50 --rank 50 -o g.m64
  pge calc 'A*A + x*A^-1 - 1' A=g.m64 -o word.m64";

/// Write the value of an expression in some matrices
#[derive(Parser)]
#[command(name = "calc", after_help = HELP)]
pub struct Calc {
    /// As in 'A*B^-1 + 2*kron(C, D)'
    #[arg(allow_hyphen_values = true)]
    expression: Expression,
    /// The matrix for each name
    #[arg(value_name = "NAME=FILE", required = true, value_parser = binding)]
    bindings: Vec<(String, PathBuf)>,
    #[command(flatten)]
    out: Out,
}

fn binding(text: &str) -> std::result::Result<(String, PathBuf), String> {
    let parts = text.split_once('=').filter(|(name, path)| grammar::is_name(name) && !path.is_empty());
    parts.map(|(name, path)| (name.into(), path.into())).ok_or("give a name and a file, as in A=a.m64".into())
}

impl Subcommand for Calc {
    fn inputs(&self) -> Vec<&Path> {
        self.bindings.iter().map(|(_, path)| path.as_path()).collect()
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn eliminates(&self) -> bool {
        false
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        if let Err(message) = self.check_names() {
            run.usage(&message);
        }
        let first = run.open(&self.bindings[0].1)?;
        let others = self.bindings[1..]
            .iter()
            .map(|(_, path)| run.open_beside(path, first.field()))
            .collect::<Result<Vec<_>>>()?;
        let (field, target) = (first.field().clone(), run.create_like(&self.out.output, &first)?);
        let mut matrices = HashMap::new();
        for ((name, _), input) in self.bindings.iter().zip([first].into_iter().chain(others)) {
            if *input.field() != field {
                return Err(invalid(format!(
                    "{} is over {field}, but {name} is over {}",
                    self.bindings[0].0,
                    input.field()
                )));
            }
            matrices.insert(name.as_str(), run.load(input)?);
        }
        match evaluate(&self.expression, &field, &matrices, &run.options)? {
            Value { is_scalar: true, .. } => Err(invalid("the expression has no matrix in it")),
            Value { matrix, .. } => run.save(target, matrix.stream()).map(Some),
        }
    }
}

impl Calc {
    fn check_names(&self) -> std::result::Result<(), String> {
        let files_for = |name: &str| self.bindings.iter().filter(|(own, _)| own == name).count();
        if let Some((name, _)) = self.bindings.iter().find(|(name, _)| files_for(name) > 1) {
            return Err(format!("{name} is given twice"));
        }
        for step in &self.expression.0 {
            if let Step::Name(name) = step
                && name != "x"
                && files_for(name) == 0
            {
                return Err(format!("the expression has {name}, but there is no {name}=FILE"));
            }
        }
        Ok(())
    }
}

fn evaluate(
    expression: &Expression,
    field: &Field,
    matrices: &HashMap<&str, Matrix>,
    options: &Options,
) -> Result<Value> {
    let mut stack = Vec::<Value>::new();
    for step in &expression.0 {
        let mut pop = || stack.pop().expect("the grammar gives each step its operands");
        let value = match step {
            Step::Integer(integer) => Value::integer(field, integer)?,
            Step::Name(name) => match matrices.get(name.as_str()) {
                Some(matrix) => Value::matrix(matrix.clone()),
                None if field.degree() > 1 => Value::scalar(field, field.wide_characteristic().clone())?,
                None => return Err(invalid(format!("{field} is a prime field, and has no x"))),
            },
            Step::Power { exponent, is_negative } => pop().power(exponent, *is_negative, options)?,
            Step::Negate => {
                pop().map(|a| pge::difference(&Matrix::zero(field, a.rows(), a.cols())?, a, options))?
            }
            Step::Transpose => pop().map(|a| pge::transpose(a, options))?,
            Step::Add | Step::Multiply | Step::Kronecker => {
                let (right, left) = (pop(), pop());
                match step {
                    Step::Add => left.plus(right, options)?,
                    Step::Kronecker if !left.is_scalar && !right.is_scalar => {
                        left.map(|a| pge::kronecker(a, &right.matrix, options))?
                    }
                    _ => left.times(right, options)?,
                }
            }
        };
        stack.push(value);
    }
    Ok(stack.pop().expect("an expression has a value"))
}
