//! Random scripts for the interpreter.

use crate::random::Random;

pub(crate) enum Expression {
    Number(u64),
    Variable(String),
    Add(Box<Expression>, Box<Expression>),
    Multiply(Box<Expression>, Box<Expression>),
}

pub(crate) enum Statement {
    Let(String, Expression),
    Assign(String, Expression),
    /// Runs the body so many times, each in a new scope.
    Repeat(usize, Vec<Statement>),
}

const NAMES: &str = "\
    i j k n x y dx dy len sum min max low high left right node next prev item count total index \
    value width height offset result buffer cursor weight current row_count is_valid best_score \
    line_number retry_limit start_position elapsed_seconds remaining_capacity";

/// A script that declares each variable before it is used.
pub(crate) fn generate(statements: usize) -> Vec<Statement> {
    let names = Vec::from_iter(NAMES.split(' '));
    let mut writer = Writer { random: Random::new(1), names, visible: Vec::new() };
    writer.block(statements, 3)
}

struct Writer {
    random: Random,
    names: Vec<&'static str>,
    visible: Vec<&'static str>,
}

impl Writer {
    fn block(&mut self, statements: usize, depth: usize) -> Vec<Statement> {
        let outer = self.visible.len();
        let block = (0..statements).map(|_| self.statement(depth)).collect();
        self.visible.truncate(outer);
        block
    }

    fn statement(&mut self, depth: usize) -> Statement {
        match self.random.below(10) {
            0..2 if depth > 0 => {
                let statements = 3 + self.random.below(6);
                Statement::Repeat(1 + self.random.below(8), self.block(statements, depth - 1))
            }
            0..7 if !self.visible.is_empty() => {
                Statement::Assign(self.variable(), self.expression(2))
            }
            _ => {
                let (name, value) = (*self.random.pick(&self.names), self.expression(2));
                self.visible.push(name);
                Statement::Let(name.into(), value)
            }
        }
    }

    fn expression(&mut self, depth: usize) -> Expression {
        match self.random.below(8) {
            kind @ 0..3 if depth > 0 => {
                let [a, b] = [(); 2].map(|()| Box::new(self.expression(depth - 1)));
                if kind == 0 { Expression::Multiply(a, b) } else { Expression::Add(a, b) }
            }
            0..7 if !self.visible.is_empty() => Expression::Variable(self.variable()),
            _ => Expression::Number(self.random.below(100) as u64),
        }
    }

    /// Most often one that was declared lately.
    fn variable(&mut self) -> String {
        self.visible[self.visible.len() - 1 - self.random.skewed(self.visible.len())].into()
    }
}
