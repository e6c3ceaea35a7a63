/* What qedsat offers beyond IPASIR. Texts are UTF-8. */
#ifndef QEDSAT_H
#define QEDSAT_H

#include <stddef.h>

#include "ipasir.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The solver's first error, or NULL. The text lives until ipasir_release(). */
const char *qedsat_error(void *solver);

/* 1 if the kernel checks this solver's answers, else 0. */
int qedsat_is_certifying(void *solver);

/* Each later ipasir_solve() gives up after this many conflicts. A negative number means never. */
void qedsat_limit_conflicts(void *solver, int64_t conflicts);

/* Limits this solver's own memory, with its kernel's, to so many megabytes of 2^20 bytes. Near the
 * limit it forgets learned clauses and skips costly techniques, and at the limit ipasir_solve()
 * gives up, which is no error. 0 is no limit. The default is 90% of the container's limit, if there
 * is one. It may be changed between searches. */
void qedsat_set_memory_limit(void *solver, uint64_t megabytes);

/* 1 if the last ipasir_solve() gave up at the memory limit, else 0. */
int qedsat_is_out_of_memory(void *solver);

/* The next five belong straight after ipasir_init(), in any order. */

/* ipasir_solve() returns 10 or 20 only once the kernel has checked the model, or the refutation
 * with its failed assumptions. A refusal is an error. */
void qedsat_certify(void *solver);

/* Sets an option that `qedsat --list-options` names. */
void qedsat_set_option(void *solver, const char *name, uint64_t value);

/* Has that many threads search at once; 0 is one for each core. With any number but 1 the solver
 * takes a single search, as with a proof. Callbacks still come on the calling thread. */
void qedsat_use_threads(void *solver, uint32_t threads);

/* Writes a binary proof to `path`: LRAT, DSR or LSR if the name ends so, else DRAT. It is whole
 * when ipasir_solve() returns 20. A proof covers a single search, so a second one is an error. In
 * the proof the assumptions are unit clauses that follow the others. */
void qedsat_write_proof(void *solver, const char *path);

/* Writes one LIDRUP proof of all searches and, unless its path is NULL, the interaction file. So does
 * qedsat_write_proof() with a name that ends in .lidrup. Plain files are whole after each search,
 * and compressed ones after qedsat_finish_proof() or ipasir_release(). */
void qedsat_write_lidrup(void *solver, const char *proof, const char *interactions);

/* The rest needs a solver for many searches: one thread, and no proof but LIDRUP. */

/* Completes the LIDRUP proof, with an error if that fails. No clause or search may follow. */
void qedsat_finish_proof(void *solver);

/* Adds a literal to a clause that holds in the next search alone. 0 closes it, and a further
 * literal starts it afresh. */
void qedsat_constrain(void *solver, int32_t lit_or_zero);

/* After ipasir_solve() has returned 20: 1 if that clause was needed, else 0. */
int qedsat_constraint_failed(void *solver);

/* Keeps the variable of lit from being simplified away, so that qedsat_propagate() reports it. */
void qedsat_freeze(void *solver, int32_t lit);

/* Uses up the assumptions, and makes them true with unit propagation alone. Returns the literals
 * that this assigns, but for fixed ones, and sets *has_conflict unless that is NULL. The list ends in
 * 0 and lasts until the next call on the solver. It is NULL after an error, or at the memory limit. */
const int32_t *qedsat_propagate(void *solver, int *has_conflict);

/* The literals that are known by now to be true in every model, as such a list. */
const int32_t *qedsat_fixed(void *solver);

/* A new solver with the same options, clauses and memory limit, which certifies if this one does.
 * It has no other limit, no callbacks, no propagator and no proof. NULL after an error. */
void *qedsat_copy(void *solver);

/* External propagators (IPASIR-UP). A callback must not call the solver. It may call the
 * qedsat_context functions with the context that it is given, which lasts until it returns. */
typedef struct qedsat_context qedsat_context;

/* Any function may be NULL. All literals must be observed. A clause ends in 0, and must last until
 * the next callback. Each search starts and ends at level 0. A breach is the solver's error. */
typedef struct qedsat_propagator {
    /* The first argument of each function. */
    void *data;
    /* If not 0, it is told of no assignment, and asked for clauses only as a search starts and after
     * it has rejected a model. */
    int is_lazy;
    /* If not 0, the solver may forget a reason, as it does a learned clause. */
    int are_reasons_forgettable;
    /* These literals have become true, on the level that was opened last. */
    void (*notify_assignments)(void *data, qedsat_context *, const int32_t *lits, size_t count);
    void (*notify_new_level)(void *data, qedsat_context *);
    /* All levels above this one are gone, with the literals that were told on them. */
    void (*notify_backtrack)(void *data, qedsat_context *, size_t level);
    /* The next decision, or 0 to leave it to the solver. */
    int32_t (*decide)(void *data, qedsat_context *);
    /* An implied literal, or 0. A false one is a conflict. */
    int32_t (*propagate)(void *data, qedsat_context *);
    /* The clause that implied a propagated literal: that, and others that were false by then. */
    const int32_t *(*explain)(void *data, qedsat_context *, int32_t lit);
    /* A clause to add, or NULL. If *is_forgettable is set, the solver may forget it. */
    const int32_t *(*next_clause)(void *data, qedsat_context *, int *is_forgettable);
    /* Whether it accepts these values of the observed variables. If not, it must go on to give a
     * clause or a literal against them, or observe a new variable. */
    int (*check_model)(void *data, qedsat_context *, const int32_t *model, size_t count);
} qedsat_propagator;

/* Connects a copy of the table in the place of any other, or with NULL just disconnects that. No
 * variable is observed afterwards. */
void qedsat_connect(void *solver, const qedsat_propagator *propagator);

/* Lets the propagator see and use the variable of lit, or no longer. */
void qedsat_observe(void *solver, int32_t lit);
void qedsat_unobserve(void *solver, int32_t lit);

/* How many clauses and reasons have been taken on a propagator's word. */
uint64_t qedsat_trusted_clauses(void *solver);

/* lit if it is observed and true, -lit if it is observed and false, else 0. */
int32_t qedsat_context_value(const qedsat_context *, int32_t lit);

/* 1 if the variable of an observed literal has its value from a decision or an assumption, else 0. */
int qedsat_context_is_decision(const qedsat_context *, int32_t lit);

/* Observes a variable, which may be new, before the next clause or literal is used. */
void qedsat_context_observe(qedsat_context *, int32_t lit);

/* In decide(): goes back to a lower level, in the place of a decision. */
void qedsat_context_force_backtrack(qedsat_context *, size_t level);

/* Ends the search with an error that says why. */
void qedsat_context_abort(qedsat_context *, const char *why);

#ifdef __cplusplus
}
#endif

#endif
