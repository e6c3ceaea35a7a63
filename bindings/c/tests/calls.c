/* Propagators, constraints, copies and the proof of many searches. It leaves calls.lidrup and calls.icnf. */
#include <qedsat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))

enum { SIZE = 4 };

/* At most one of the variables 1 to SIZE is true. */
typedef struct {
    int32_t chosen, clause[3], stray;
    size_t level, chosen_level;
    /* A bit for each variable that has been a decision. A literal may be told more than once. */
    unsigned decided;
} AtMostOne;

static void assigned(void *data, qedsat_context *context, const int32_t *lits, size_t count) {
    AtMostOne *it = data;
    for (size_t i = 0; i < count; i++) {
        CHECK(qedsat_context_value(context, -lits[i]) == lits[i]);
        if (qedsat_context_is_decision(context, lits[i])) it->decided |= 1u << abs(lits[i]);
        if (lits[i] > 0 && !it->chosen) it->chosen = lits[i], it->chosen_level = it->level;
    }
}

static void opened(void *data, qedsat_context *context) {
    (void)context;
    ((AtMostOne *)data)->level++;
}

static void backtracked(void *data, qedsat_context *context, size_t level) {
    AtMostOne *it = data;
    (void)context;
    CHECK(level < it->level);
    it->level = level;
    if (it->chosen_level > level) it->chosen = 0;
}

static int32_t implied(void *data, qedsat_context *context) {
    AtMostOne *it = data;
    for (int32_t other = 1; it->chosen && other <= SIZE; other++)
        if (other != it->chosen && qedsat_context_value(context, other) != -other) return -other;
    return it->stray;
}

static const int32_t *reason(void *data, qedsat_context *context, int32_t lit) {
    AtMostOne *it = data;
    (void)context;
    it->clause[0] = lit, it->clause[1] = -it->chosen;
    return it->clause;
}

static int gives_up(void *data, qedsat_context *context, const int32_t *model, size_t count) {
    (void)data, (void)model, (void)count;
    qedsat_context_abort(context, "no luck");
    return 1;
}

static void connect_to(void *solver, AtMostOne *theory) {
    qedsat_propagator table = {theory, 0, 1, assigned, opened, backtracked, 0, implied, reason, 0, 0};
    qedsat_connect(solver, &table);
    for (int32_t variable = 1; variable <= SIZE; variable++) qedsat_observe(solver, variable);
}

static void add(void *solver, int32_t first, int32_t second) {
    ipasir_add(solver, first);
    if (second) ipasir_add(solver, second);
    ipasir_add(solver, 0);
}

static void a_theory_takes_part_in_certified_searches_with_one_proof(void) {
    AtMostOne theory = {0};
    void *solver = ipasir_init();
    qedsat_certify(solver);
    qedsat_write_lidrup(solver, "calls.lidrup", "calls.icnf");
    connect_to(solver, &theory);
    add(solver, 1, 2);
    ipasir_assume(solver, 2);
    CHECK(ipasir_solve(solver) == 10 && ipasir_val(solver, 1) == -1 && ipasir_val(solver, 4) == -4);
    CHECK(theory.decided == 1u << 2 && theory.level == 0 && qedsat_trusted_clauses(solver) == 0);
    add(solver, 3, 4);
    CHECK(ipasir_solve(solver) == 20 && qedsat_trusted_clauses(solver) >= 4);
    qedsat_finish_proof(solver);
    CHECK(!qedsat_error(solver));
    ipasir_release(solver);
}

static void a_breach_or_an_abortion_is_the_error(void) {
    AtMostOne theory = {.stray = 9};
    void *solver = ipasir_init();
    connect_to(solver, &theory);
    CHECK(ipasir_solve(solver) == 0 && strstr(qedsat_error(solver), "propagated 9"));
    ipasir_release(solver);

    qedsat_propagator table = {.check_model = gives_up};
    qedsat_connect(solver = ipasir_init(), &table);
    CHECK(ipasir_solve(solver) == 0 && strstr(qedsat_error(solver), "aborted the call: no luck"));
    ipasir_release(solver);

    qedsat_observe(solver = ipasir_init(), 1);
    CHECK(strstr(qedsat_error(solver), "no propagator"));
    ipasir_release(solver);
}

static void a_constraint_lasts_for_one_search_and_a_copy_goes_its_own_way(void) {
    int has_conflict = 1;
    void *solver = ipasir_init();
    add(solver, -1, 2), add(solver, -2, 3), add(solver, 7, 0);
    qedsat_freeze(solver, 2), ipasir_assume(solver, 1);
    CHECK(!memcmp(qedsat_propagate(solver, &has_conflict), (int32_t[]){1, 2, 3, 0}, 16) && !has_conflict);
    CHECK(!memcmp(qedsat_fixed(solver), (int32_t[]){7, 0}, 8));

    ipasir_assume(solver, 1);
    qedsat_constrain(solver, -2), qedsat_constrain(solver, -3), qedsat_constrain(solver, 0);
    CHECK(ipasir_solve(solver) == 20 && ipasir_failed(solver, 1) && qedsat_constraint_failed(solver));

    void *copy = qedsat_copy(solver);
    add(copy, -3, 0);
    ipasir_assume(copy, 1), ipasir_assume(solver, 1);
    CHECK(ipasir_solve(copy) == 20 && !qedsat_constraint_failed(copy) && ipasir_solve(solver) == 10);
    ipasir_release(copy);
    ipasir_release(solver);
}

int main(void) {
    a_theory_takes_part_in_certified_searches_with_one_proof();
    a_breach_or_an_abortion_is_the_error();
    a_constraint_lasts_for_one_search_and_a_copy_goes_its_own_way();
    return 0;
}
