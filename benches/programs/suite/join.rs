//! Joins orders to 50,000 products. One order in ten names a product that is gone.

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

/// Products with their prices, and orders of a product with their quantities.
type Input = (Vec<(u64, u32)>, Vec<(u64, u32)>);

pub(crate) fn input(_: &Text) -> Input {
    let mut random = Random::new(10);
    let mut products =
        Vec::from_iter((0..55_555).map(|_| (random.bits() >> 20, random.below(5000) as u32)));
    let orders = (0..600_000).map(|_| (random.pick(&products).0, 1 + random.below(9) as u32));
    let orders = orders.collect();
    products.truncate(50_000);
    (products, orders)
}

#[inline(never)]
pub(crate) fn run((products, orders): &Input) -> u64 {
    let prices: HashMap<u64, u32> = products.iter().copied().collect();
    let mut joined = Vec::new();
    for (product, quantity) in orders {
        if let Some(price) = prices.get(product) {
            joined.push(price * quantity);
        }
    }
    joined.into_iter().map(u64::from).sum()
}
