//! Binary decision diagrams for the placings of queens, and for the bits of a multiplier.

mod driver;

use biodivine_lib_bdd::{Bdd, BddVariableSet};

/// Adds one rank at a time: it has a queen, and no queen on it sees one on an earlier square.
fn queens(n: usize) -> Bdd {
    let variables = BddVariableSet::new_anonymous((n * n) as u16);
    let squares = variables.variables();
    let mut placings = variables.mk_true();
    for rank in (0..n).rev() {
        let mut choices = variables.mk_false();
        for file in 0..n {
            let mut choice = variables.mk_var(squares[rank * n + file]);
            for (other, &square) in squares.iter().enumerate() {
                let (down, across) = (rank.abs_diff(other / n), file.abs_diff(other % n));
                if (down == 0) != (across == 0) || (down == across && down > 0) {
                    choice = choice.and(&variables.mk_not_var(square));
                }
            }
            choices = choices.or(&choice);
        }
        placings = placings.and(&choices);
    }
    placings
}

/// The low half of the product of two numbers of `width` bits, by shifts and ripple adders.
fn product(width: usize) -> Vec<Bdd> {
    let variables = BddVariableSet::new_anonymous(2 * width as u16);
    let bits = Vec::from_iter(variables.variables().into_iter().map(|bit| variables.mk_var(bit)));
    let mut sum = vec![variables.mk_false(); width];
    for shift in 0..width {
        let mut carry = variables.mk_false();
        for place in shift..width {
            let term = bits[2 * shift].and(&bits[2 * (place - shift) + 1]);
            let half = sum[place].xor(&term);
            let next = sum[place].and(&term).or(&half.and(&carry));
            sum[place] = half.xor(&carry);
            carry = next;
        }
    }
    sum
}

fn main() {
    driver::run(|size| {
        for diagram in product(size.pick(10, 12)).into_iter().chain([queens(8)]) {
            println!("{} nodes, true in {} cases", diagram.size(), diagram.exact_cardinality());
        }
    });
}
