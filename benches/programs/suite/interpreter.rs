//! Walks a script's tree, with a map of named variables for each scope.

use super::HashMap;
use crate::script::{self, Expression, Statement};
use crate::text::Text;

pub(crate) fn input(_: &Text) -> Vec<Statement> {
    script::generate(1000)
}

struct Interpreter {
    scopes: Vec<HashMap<String, u64>>,
    /// The sum of all the values assigned.
    trace: u64,
}

impl Interpreter {
    fn evaluate(&self, expression: &Expression) -> u64 {
        match expression {
            Expression::Number(number) => *number,
            Expression::Variable(name) => {
                *self.scopes.iter().rev().find_map(|scope| scope.get(name)).expect("declared")
            }
            Expression::Add(a, b) => self.evaluate(a).wrapping_add(self.evaluate(b)),
            Expression::Multiply(a, b) => self.evaluate(a).wrapping_mul(self.evaluate(b)),
        }
    }

    fn execute(&mut self, block: &[Statement]) {
        self.scopes.push(HashMap::new());
        for statement in block {
            match statement {
                Statement::Let(name, value) => {
                    let value = self.evaluate(value);
                    self.scopes.last_mut().expect("a scope").insert(name.clone(), value);
                }
                Statement::Assign(name, value) => {
                    let value = self.evaluate(value);
                    let mut scopes = self.scopes.iter_mut().rev();
                    *scopes.find_map(|scope| scope.get_mut(name)).expect("declared") = value;
                    self.trace = self.trace.wrapping_add(value);
                }
                Statement::Repeat(times, body) => (0..*times).for_each(|_| self.execute(body)),
            }
        }
        self.scopes.pop();
    }
}

#[inline(never)]
pub(crate) fn run(script: &[Statement]) -> u64 {
    let mut interpreter = Interpreter { scopes: Vec::new(), trace: 0 };
    interpreter.execute(script);
    interpreter.trace
}
