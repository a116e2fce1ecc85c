//! The ledger of the real pages. Its parts are tested beside its code, with rows of their own.

use std::fs;

use glverdict_docbook::{LedgerEntry, ScriptSource, ledger};

use crate::reference::{reference, workspace};

#[test]
#[ignore = "needs ../shared/reference"]
fn every_entry_has_a_rule_or_a_reason_and_the_documented_counts_are_current() {
    let page = fs::read_to_string(workspace().join("docs/audit.md")).unwrap();
    for folder in ["gl4", "es3"] {
        let ledger = ledger(reference(&format!("refpages/{folder}"))).unwrap();
        let open = Vec::from_iter(ledger.entries().iter().filter(|own| own.problem().is_some()));
        assert!(open.is_empty(), "{open:#?}");
        assert_eq!(ledger.stale_rows(), []);
        assert!(ledger.is_complete(), "{:?}", ledger.problems());

        let count = |counts: &dyn Fn(&LedgerEntry) -> bool| {
            ledger.entries().iter().filter(|own| counts(own)).count().to_string()
        };
        let sources = [
            ScriptSource::Grammar,
            ScriptSource::Example,
            ScriptSource::Walk,
            ScriptSource::Written,
        ];
        let mut cells = vec![count(&|_| true), count(&|own| own.rule().is_some())];
        cells.extend(sources.map(|source| count(&|own| own.source() == Some(source))));
        cells.push(count(&|own| own.reason().is_some()));
        let row = format!("| `{folder}` | {} |", cells.join(" | "));
        assert!(page.contains(&row), "docs/audit.md should have the row {row}");
    }
}
