//! A group-by and a hash join, on batches.

use koel::HashMap;

struct Order {
    customer: u32,
    cents: u64,
}

fn main() {
    let orders: Vec<Order> = (0..5_000_000_u64)
        .map(|n| Order { customer: (n * n % 999_983) as u32, cents: n % 5000 })
        .collect();

    // SELECT customer, SUM(cents) FROM orders GROUP BY customer
    let mut spent = HashMap::<u32, u64>::new();
    let rows = orders.iter().map(|order| (order.customer, order.cents));
    spent.entry_batch(rows, |total, cents| *total.or_default() += cents);

    // Join a list of customers to those totals. The results come in the order of the keys.
    let subscribers: Vec<u32> = (0..1_000_000).step_by(3).collect();
    let joined = subscribers.iter().zip(spent.get_batch(&subscribers));
    let buyers: Vec<_> = joined.filter_map(|(customer, total)| Some((*total?, customer))).collect();

    println!("{} customers, of whom {} subscribe", spent.len(), buyers.len());
    if let Some((cents, customer)) = buyers.iter().max() {
        println!("the best subscriber is number {customer}, with {cents} cents");
    }
}
