//! Which files the proved reader takes. That it reads them rightly is proved; that it takes them is not.

use qedsat_kernel::{Cnf, Refusal, read_dimacs};

#[test]
fn every_ordinary_layout_gives_the_same_clauses() {
    let expected = Cnf { variables: 12, all_literals: vec![1, -10, 3], lengths: vec![2, 0, 1] };
    for text in [
        "p cnf 12 3\n1 -10 0\n0\n3 0\n",
        "p cnf 12 3\r\n1 -10 0\r\n0\r\n3 0",
        "c p cnf 1 1\n\np cnf\t12  3 \n 1\n-010\t0 0 3\n0\n\n",
        "p cnf 12 3 c counts\n1 c 2 0 \u{e9}\n-10 0\nc\n00\n3 0\nc the end",
    ] {
        assert_eq!(read_dimacs(text.as_bytes()), Ok(expected.clone()), "{text:?}");
    }
}

#[test]
fn the_largest_variable_fits() {
    let cnf = read_dimacs(b"p cnf 2147483647 1\n-2147483647 0\n").unwrap();
    assert_eq!(cnf.all_literals, [-i32::MAX]);
}

#[test]
fn anything_odd_is_left_to_another_reader() {
    for text in [
        "",
        "1 0\n",
        "p cnf",
        "p cnf 1\n1\n1 0\n",
        "p cnf 1 1 1 0\n",
        "p cnf -1 0\n",
        "p wcnf 1 1\n1 0\n",
        "\u{feff}p cnf 1 1\n1 0\n",
        "p cnf 1 2\n1 0\n",
        "p cnf 1 1\n1 0\n1 0\n",
        "p cnf 1 1\n2 0\n",
        "p cnf 1 1\n1 0\n1\n",
        "p cnf 1 1\n1 -0\n",
        "p cnf 1 1\n1 -\n",
        "p cnf 1 1\n+1 0\n",
        "p cnf 1 1\n1-1 0\n",
        "p cnf 1 1\n1 0c\n",
        "p cnf 1 1\n4294967297 0\n",
        "p cnf 1 2\n1 0\n%\n0\n",
    ] {
        assert_eq!(read_dimacs(text.as_bytes()), Err(Refusal::NotOrdinary), "{text:?}");
    }
}
