//! The README's table, which repeats the main figures of the page of benchmarks.

use crate::data::{Data, mean, range};
use crate::markdown::table;
use crate::statistics::{geometric_mean, median};
use crate::{apps, large, memory, speeds};

pub(crate) fn render(files: &[Data]) -> String {
    let [apps, programs, memory, speed, batches] = files else {
        panic!("the headlines need five files of results")
    };
    let rows =
        [crates(apps), own(programs), bytes(memory), single(speed), far_beyond_cache(batches)];
    table("Measure | koel", rows.concat())
}

fn spread(leads: &[f64]) -> String {
    let mean = format!("{:.2}x", geometric_mean(leads.iter().copied()));
    if leads.len() == 1 { mean } else { format!("{mean}, from {}", range(leads, 2)) }
}

fn crates(data: &Data) -> Vec<String> {
    let crates = data.by("crate").into_iter().map(|(_, data)| data);
    let (alike, others): (Vec<_>, Vec<_>) = crates.partition(apps::keeps_hasher);
    let speeds = |crates: &[Data], side| {
        spread(&Vec::from_iter(crates.iter().map(|data| median(apps::speeds(data, side)))))
    };
    let instructions = geometric_mean(alike.iter().map(|data| apps::cost(data, "instructions")));
    let [same, noise] = ["koel", "control"].map(|side| speeds(&alike, side));
    let (count, more, changed) = (alike.len(), others.len(), speeds(&others, "koel"));
    vec![
        format!("**{count} crates by other people,** with the same hasher on both sides | {same}"),
        format!("The machine's noise: those crates, unchanged, against themselves | {noise}"),
        format!("Instructions that they run with koel | {instructions:.2} times as many"),
        format!("{more} more crate, which also gives up std's SipHash | {changed}"),
    ]
}

fn own(data: &Data) -> Vec<String> {
    let [hashbrown, std] = ["hashbrown", "std"].map(|peer| {
        let ranked = speeds::ranked(data.by("program"), peer);
        let leads = Vec::from_iter(ranked.iter().map(|(lead, _)| *lead));
        format!("{}; slower in {}", spread(&leads), speeds::behind(&ranked).len())
    });
    let count = data.by("program").len();
    vec![
        format!("**{count} programs of our own,** each map with its default hasher | {hashbrown}"),
        format!("The same programs, against std | {std}"),
    ]
}

fn bytes(data: &Data) -> Vec<String> {
    let [tiny, middling, large] = memory::by_size(data);
    let share = |label, data, column| {
        format!("{label} | {:.2} of hashbrown's", mean(&memory::shares(data, column)))
    };
    let [ours, theirs] = memory::per_entry(&large, "reserved");
    vec![
        share("**Memory** at the peak of growing, for 65 to a million entries", &middling, "peak"),
        share("After growing, at those sizes", &middling, "grown"),
        share("After growing, for up to 64 entries", &tiny, "grown"),
        format!(
            "After `with_capacity`, for a million `u64 -> u64` or more | \
             {ours} bytes per entry, against {theirs}"
        ),
    ]
}

fn single(data: &Data) -> Vec<String> {
    let count = data.by("row").len();
    let all =
        format!("**{count} single operations,** from 500 entries up, with foldhash on both sides");
    let row = |name| data.with("row", name);
    let rows = [
        (all.as_str(), data.clone()),
        ("Looking up a present key", row("hit")),
        ("Looking up an absent key", row("miss")),
        ("Inserting, from empty", row("growing")),
        ("Inserting, after `with_capacity`", row("reserved")),
        ("Removing one key and inserting another (churn)", row("churn")),
    ];
    rows.map(|(label, data)| format!("{label} | {:.2}x", data.lead_over("hashbrown"))).into()
}

fn far_beyond_cache(data: &Data) -> Vec<String> {
    let ram = data.with("tier", "ram");
    let row = |label, prefix, side| {
        let lead = |job| format!("{:.2}x", large::lead(&ram, &format!("{prefix}{job}"), side));
        format!("{label} | {}", ["hit", "miss", "entry"].map(lead).join("; "))
    };
    vec![
        row("**4 to 100 million entries:** a present key; an absent key; `entry`", "", "loop"),
        row(
            "The same after `with_capacity`, which trades speed for the memory above",
            "reserved-",
            "loop",
        ),
        row("The same, through `get_batch` and `entry_batch` on grown maps", "", "batch"),
    ]
}
