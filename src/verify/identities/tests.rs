use super::*;

#[test]
fn every_statement_is_true_and_every_control_is_false() {
    let mut faults = Vec::new();
    for family in TOPICS.iter().flat_map(|(_, families)| *families) {
        let t = std::time::Instant::now();
        let cases = (family.cases)().expect(family.scope);
        for check in family.checks {
            let found = (is_true(check.statement, &cases), is_true(&check.wrong_statement(), &cases));
            if found != (Ok(true), Ok(false)) {
                faults.push(format!("{}: {found:?}", check.name));
            }
        }
        eprintln!("{} {:?}", family.scope, t.elapsed());
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
