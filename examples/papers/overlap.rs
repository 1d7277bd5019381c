//! Lehman and Panigrahy's account of why overlapping blocks help, and of when they do not.

use std::path::Path;

use koel::schemes::Layout::{self, Disjoint, Overlapping};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::plot::{self, Axis, Panel};
use crate::report::{self, Result};
use crate::trial::{Set, Shape, fill_until_refused, mean};

const SLOTS: usize = 1 << 20;

pub(crate) fn tree_widths(out: &Path) -> Result {
    const DEPTH: usize = 6;
    const KEYS: usize = 1_000;
    let title = "Search trees of refused keys";
    let mut panel = Panel::new(title, Axis::Linear("depth"), Axis::Log10("slots"));
    let mut rows = Vec::new();
    for (shape, published) in [
        (Shape(Disjoint, 3, 1), "3|6|12|24|48|96"),
        (Shape(Disjoint, 4, 1), "4|12|36|108|324|972"),
        (Shape(Disjoint, 2, 2), "4|8|16|32|64|128"),
        (Shape(Overlapping, 2, 2), "4|9-11|20-24|49-62|122-150|305-364"),
    ] {
        eprintln!("  {shape}");
        rows.push(format!("{shape}|published|{published}"));
        let mut set = fill_until_refused(shape.scheme(), SLOTS)?;
        let fresh = (SLOTS as u64..).take(KEYS);
        let any: Vec<_> = fresh.map(|key| set.search_widths(&key, DEPTH)).collect();
        // No free slot cuts short the tree of a key that is refused.
        let refused = (SLOTS as u64..).filter_map(|key| {
            let (key, ()) = set.insert_within_capacity(key, ()).err()?;
            Some(set.search_widths(&key, DEPTH))
        });
        for (keys, trees) in [("refused keys", refused.take(KEYS).collect()), ("any keys", any)] {
            let mut row = format!("{shape}|{keys}");
            for depth in 0..DEPTH {
                let width = mean(trees.iter().map(|tree| *tree.get(depth).unwrap_or(&0) as f64));
                row += &format!("|{width:.1}");
                if keys == "refused keys" {
                    panel.add(&shape.to_string(), (depth + 1) as f64, width);
                }
            }
            rows.push(row);
        }
    }
    report::table("shape|trees of|depth 1|2|3|4|5|6", &rows)?;
    plot::save(out, "schemes-widths", &[panel])
}

/// Throws as many balls as there are bins, each into the emptiest bin of the emptier of two blocks,
/// and returns the balls in each bin. Bins have no limit, so this is not a `SchemeMap`.
fn throw_balls(layout: Layout, block: usize) -> Vec<u32> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut bins = vec![0; SLOTS];
    let stride = if layout == Overlapping { 1 } else { block };
    for _ in 0..SLOTS {
        let blocks = [(); 2].map(|()| rng.random_range(0..SLOTS / stride) * stride);
        let [a, b] = blocks.map(|start| (start..start + block).map(|bin| bin % SLOTS));
        let emptier = std::cmp::min_by_key(a, b, |ats| ats.clone().map(|at| bins[at]).sum::<u32>());
        let emptiest = emptier.min_by_key(|&at| bins[at]).expect("a block has bins");
        bins[emptiest] += 1;
    }
    bins
}

/// The share of keys refused when a table that never displaces is offered one for each slot.
fn share_refused(layout: Layout, block: usize) -> Result<f64> {
    let mut set = Set::with_slots(Shape(layout, 2, block).scheme().with_move_limit(1), SLOTS)?;
    let refused = (0..SLOTS as u64).filter(|&key| set.insert_within_capacity(key, ()).is_err());
    Ok(refused.count() as f64 / SLOTS as f64)
}

pub(crate) fn without_moves(out: &Path) -> Result {
    let panel = |title, y| Panel::new(title, Axis::Log2("block size k"), Axis::Linear(y));
    let mut balls = panel("Balls into bins", "variance of a bin's load");
    let mut keys = panel("A table with a move limit of 1", "share of keys refused");
    let mut rows = Vec::new();
    for block in [2, 4, 8, 16, 32] {
        eprintln!("  k = {block}");
        for (name, layout) in [("disjoint", Disjoint), ("overlapping", Overlapping)] {
            let bins = throw_balls(layout, block);
            let fullest = bins.iter().max().unwrap_or(&0);
            let variance = mean(bins.iter().map(|&load| (f64::from(load) - 1.0).powi(2)));
            let crowded = bins.iter().filter(|&&load| load >= 3).count();
            let refused = share_refused(layout, block)?;
            rows.push(format!("{block}|{name}|{fullest}|{crowded}|{variance:.4}|{refused:.4}"));
            balls.add(name, block as f64, variance);
            keys.add(name, block as f64, refused);
        }
    }
    report::table("k|blocks|fullest bin|bins with 3 or more|variance|keys refused", &rows)?;
    plot::save(out, "schemes-no-moves", &[balls, keys])
}
