use super::*;
use crate::Figure;
use crate::results::Target;

/// Ours takes 1 µs in both rows. The strongest baseline takes 4 µs in one and 0.5 µs in the other.
fn results() -> Results {
    let row = |label: &str, x: f64, seconds: [f64; 3]| RowResult {
        label: label.into(),
        x: Some(x),
        targets: vec![Target {
            ratio: 2.0,
            against: None,
        }],
        cells: (["ours", "scan", "table"].map(String::from).into_iter())
            .zip(seconds.map(Figure::Seconds))
            .collect(),
    };
    let table = TableResult {
        id: "demo/update".into(),
        heading: "n".into(),
        columns: vec!["ours".into(), "scan".into(), "table".into()],
        ours: vec!["ours".into()],
        baselines: vec!["scan".into(), "table".into()],
        rows: vec![
            row("long", 1e6, [1e-6, 9e-6, 4e-6]),
            row("short", 10.0, [1e-6, 5e-7, 2e-6]),
        ],
        ..TableResult::default()
    };
    let variant = TableResult {
        id: "demo/update@avx2".into(),
        ..table.clone()
    };
    [table, variant]
        .map(|table| (table.id.clone(), table))
        .into()
}

fn fill(page: &str) -> Result<String, String> {
    marker::rewrite(page, |marker| Ok(text(marker, &results()).ok()))
}

#[test]
fn a_selection_keeps_the_ratio_to_the_strongest_baseline() {
    let marker = r#"<!-- table demo/update rows="long" columns="ours@avx2; scan" -->"#;
    let filled = fill(&format!("a\n{marker}\nstale\n<!-- end -->\nz\n")).unwrap();
    let table = "\
| n    | ours@avx2 | scan | Ratio to best baseline | Target  |
| ---- | --------: | ---: | ---------------------: | ------- |
| long |      1 µs | 9 µs |                     4× | 2×: met |";
    assert_eq!(
        filled,
        format!("a\n{marker}\n\n{table}\n\n<!-- end -->\nz\n")
    );
    assert_eq!(fill(&filled).unwrap(), filled);
}

#[test]
fn markers_without_results_and_markers_in_code_are_left_alone() {
    let page = "<!-- table demo/other -->\nkept\n<!-- end -->\n```\n<!-- machine -->\n```\n";
    assert_eq!(fill(page).unwrap(), page);
}

#[test]
fn a_marker_without_an_end_does_not_swallow_the_page() {
    assert!(fill("<!-- machine -->\nprose\n<!-- losses -->\n<!-- end -->\n").is_err());
}

#[test]
fn summaries_pick_their_rows() {
    let losses = fill("<!-- losses -->\n<!-- end -->").unwrap();
    assert!(losses.contains("500 ns (scan)") && !losses.contains("long"));
    assert!(
        fill("<!-- targets -->\n<!-- end -->")
            .unwrap()
            .contains("**missed**")
    );
    let summary = fill("<!-- summary\ndemo/update | long | Caption\n-->\n<!-- end -->").unwrap();
    assert!(summary.contains("| Caption ") && summary.contains("4 µs (table)"));
}

#[test]
fn plots_draw_every_cell_that_suits_them() {
    let table = &results()["demo/update"];
    assert_eq!(plot::bars(table).unwrap().matches("<rect x").count(), 6);
    assert_eq!(plot::lines(table).unwrap().matches("<circle").count(), 6);
    assert_eq!(plot::grid(table), None);
}
