# Writes an unsatisfiable formula to train on.
#   kind=random   3-SAT with `size` variables, and too many clauses
#   kind=miter    the claim that a * b and b * a differ, for numbers of `size` bits

function clause(literals) { clauses[++count] = literals " 0" }

# The same numbers with any awk.
function below(end) { state = state * 16807 % 2147483647; return state % end }

function literal() { return (1 + below(size)) * (below(2) ? 1 : -1) }

function and_gate(a, b,    out) {
    out = ++variables
    clause(-out " " a); clause(-out " " b); clause(out " " (-a) " " (-b))
    return out
}

function xor_gate(a, b,    out) {
    out = ++variables
    clause(-out " " a " " b); clause(-out " " (-a) " " (-b))
    clause(out " " (-a) " " b); clause(out " " a " " (-b))
    return out
}

# The low bits of the product of the numbers whose variables follow `a` and `b`.
function multiply(a, b, sum,    row, bit, term, half, carry) {
    for (bit = 1; bit <= size; bit++) sum[bit] = and_gate(a + bit, b + 1)
    for (row = 2; row <= size; row++) {
        carry = zero
        for (bit = row; bit <= size; bit++) {
            term = and_gate(a + bit - row + 1, b + row)
            half = xor_gate(sum[bit], term)
            term = and_gate(sum[bit], term)
            sum[bit] = xor_gate(half, carry)
            carry = -and_gate(-term, -and_gate(half, carry))
        }
    }
}

BEGIN {
    if (kind == "random") {
        variables = size; state = 1
        while (count < 4.6 * size) clause(literal() " " literal() " " literal())
    } else {
        zero = variables = 2 * size + 1
        clause(-zero)
        multiply(0, size, first); multiply(size, 0, second)
        for (bit = 1; bit <= size; bit++) differs = differs " " xor_gate(first[bit], second[bit])
        clause(differs)
    }
    print "p cnf", variables, count
    for (line = 1; line <= count; line++) print clauses[line]
}
