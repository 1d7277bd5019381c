//! The tables on whole programs and single operations.

use crate::data::Data;
use crate::markdown::{cells, table, wrap};

/// koel's speed against `peer` in each group, from the worst up.
pub(crate) fn ranked(groups: Vec<(String, Data)>, peer: &str) -> Vec<(f64, String)> {
    let mut leads =
        Vec::from_iter(groups.into_iter().map(|(name, data)| (data.lead_over(peer), name)));
    leads.sort_by(|a, b| a.0.total_cmp(&b.0));
    leads
}

/// Those of the `ranked` in which koel is behind, as far as two decimals show.
pub(crate) fn behind(ranked: &[(f64, String)]) -> &[(f64, String)] {
    &ranked[..ranked.partition_point(|(lead, _)| *lead < 0.995)]
}

fn list(leads: &[(f64, String)]) -> String {
    let items = Vec::from_iter(leads.iter().map(|(lead, name)| format!("{name} {lead:.2}")));
    if items.is_empty() { "none".into() } else { items.join(", ") }
}

pub(crate) fn programs(release: &Data, lto: &Data) -> String {
    assert_eq!(release.note("text"), lto.note("text"), "the two profiles read different texts");
    let (mut rows, mut losses) = (Vec::new(), Vec::new());
    for peer in ["hashbrown", "std"] {
        for (profile, data) in [("release", release), ("fat LTO", lto)] {
            let programs = data.by("program").into_iter();
            let leads =
                ranked(programs.map(|(name, data)| (format!("`{name}`"), data)).collect(), peer);
            let (count, lost) = (leads.len(), behind(&leads));
            rows.push(format!(
                "{peer}, {profile} | {:.2} | {} | {} | {} of {count}",
                data.lead_over(peer),
                list(&leads[..1]),
                list(&leads[count - 1..]),
                lost.len()
            ));
            if !lost.is_empty() {
                losses.push(format!("Behind {peer} ({profile}): {}. ", list(lost)));
            }
        }
    }
    let notes = format!("{}The text that some read was {}.", losses.concat(), release.note("text"));
    format!(
        "{}\n\n{}",
        table("Speed against | Mean | Worst | Best | Behind in", rows),
        wrap(&notes)
    )
}

pub(crate) fn scoreboard(speed: &Data, tiny: &Data) -> String {
    let mut columns = vec![("tiny".to_string(), tiny.clone())];
    columns.extend(speed.by("tier"));
    columns.push(("**l1 to ram**".into(), speed.clone()));
    columns.extend(speed.by("shape"));
    let line = |label: &str, pick: &dyn Fn(&Data) -> Data| {
        let leads = columns.iter().map(|(_, data)| pick(data).lead_over("hashbrown"));
        format!("{label} | {}", cells(leads.map(|lead| format!("{lead:.2}"))))
    };
    let rows =
        speed.by("row").into_iter().map(|(row, _)| line(&row, &|data| data.with("row", &row)));
    let header = cells(columns.iter().map(|(name, _)| name.clone()));
    table(&format!("Speed | {header}"), rows.chain([line("**all**", &Data::clone)]))
}

pub(crate) fn losses(speed: &Data, tiny: &Data) -> String {
    let (mut large, mut small) = (Vec::new(), Vec::new());
    for (row, data) in speed.by("row") {
        for (shape, data) in data.by("shape") {
            let named = |(tier, data)| (format!("{row} ({shape}, {tier})"), data);
            large.extend(data.by("tier").into_iter().map(named));
        }
        let named = |(entries, data)| (format!("{row} ({entries} entries)"), data);
        small.extend(tiny.with("row", &row).by("entries").into_iter().map(named));
    }
    let kinds =
        [("combinations of operation, shape and size", large), ("cases in tiny maps", small)];
    let items = kinds.map(|(kind, groups)| {
        let leads = ranked(groups, "hashbrown");
        let (lost, count, worst) =
            (behind(&leads).len(), leads.len(), list(&leads[..leads.len().min(5)]));
        wrap(&format!(
            "- koel is behind hashbrown in {lost} of the {count} {kind}. The lowest: {worst}."
        ))
    });
    items.join("\n")
}
