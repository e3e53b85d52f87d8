/* The C interface, in C99: the cone solver, clustering, paths and the check of a certificate.
 *
 * A struct that you fill in begins with `size`. Zero the whole struct and set that to its sizeof,
 * as `sonclust_request request = {.size = sizeof request};` does. A field that stays 0 or NULL has
 * its default. Later releases add fields only at the end, so a compiled program keeps working.
 *
 * A struct that the library fills in is its own, and is only to be read. It may grow too, and its
 * `size` says how much of it this library has.
 *
 * No function keeps a pointer to your arrays or strings. Separate objects may be used on separate
 * threads at once. A callback runs on the calling thread, and must return: no longjmp. */
#ifndef SONCLUST_SONCLUST_H
#define SONCLUST_SONCLUST_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

/* A run that proves nothing, or an infeasible program, is no error: see the result's status. After
 * an error, the pointer for the result is set to NULL. */
typedef enum sonclust_code {
  SONCLUST_OK = 0,
  SONCLUST_ERROR_INPUT = 1, /* Bad data, a bad option, an unusable file, or too large a problem. */
  SONCLUST_ERROR_MEMORY = 2,
  SONCLUST_ERROR_INTERRUPTED = 3, /* A limit stopped work that has no partial result. */
  SONCLUST_ERROR_INTERNAL = 4
} sonclust_code;

/* The cause of this thread's last error. It lasts until the next. */
const char* sonclust_error_message(void);

/* Such as "1.2.0". */
const char* sonclust_version(void);

/* ---- Cone programs ---- */

/* What a block u of consecutive slacks must satisfy. */
enum {
  SONCLUST_CONE_ZERO = 0,         /* u = 0 */
  SONCLUST_CONE_NONNEGATIVE = 1,  /* u >= 0 */
  SONCLUST_CONE_SECOND_ORDER = 2, /* u0 >= |(u1, u2, ...)| */
  SONCLUST_CONE_ROTATED = 3       /* 2 u0 u1 >= |(u2, u3, ...)|^2, with u0 >= 0 and u1 >= 0 */
};

/* This struct will not grow. */
typedef struct sonclust_cone {
  int kind;
  int rows;
} sonclust_cone;

/* A sparse matrix in compressed columns, counted from 0: column j has the entries starts[j] to
 * starts[j + 1] - 1, in any order. With no `starts` it is zero. This struct will not grow. */
typedef struct sonclust_columns {
  const int* starts;
  const int* rows;
  const double* values;
} sonclust_columns;

/* Minimise 1/2 x'Px + c'x + constant subject to Ax + s = b, with s in the cones. */
typedef struct sonclust_cone_program {
  size_t size;
  int64_t variables;
  int64_t constraints; /* The rows of A. */
  sonclust_columns P;  /* Positive semidefinite, given whole or as either triangle. */
  const double* c;
  sonclust_columns A;
  const double* b; /* It may be INFINITY in a non-negative row. */
  int64_t cone_count;
  const sonclust_cone* cones; /* They cover the rows in order. */
  double constant;
} sonclust_cone_program;

enum {
  SONCLUST_CONE_OPTIMAL = 0,
  SONCLUST_CONE_PRIMAL_INFEASIBLE = 1, /* z is the proof: A'z = 0 and b'z = -1. */
  SONCLUST_CONE_DUAL_INFEASIBLE = 2,   /* x is a ray: Px = 0, Ax + s = 0 and c'x = -1. */
  SONCLUST_CONE_OPTIMAL_INACCURATE = 3,
  SONCLUST_CONE_PRIMAL_INFEASIBLE_INACCURATE = 4,
  SONCLUST_CONE_DUAL_INFEASIBLE_INACCURATE = 5,
  SONCLUST_CONE_ITERATION_LIMIT = 6,
  SONCLUST_CONE_TIME_LIMIT = 7,
  SONCLUST_CONE_INTERRUPTED = 8,
  SONCLUST_CONE_STALLED = 9,
  SONCLUST_CONE_NUMERICAL_ERROR = 10
};

/* An iterate or a solution, in the program's own units. At an optimum, Px + A'z + c = 0. */
typedef struct sonclust_cone_point {
  size_t size;
  const double* x;
  const double* s;
  const double* z;
  double objective;
  double dual_objective;
  double primal_residual;
  double dual_residual;
  double gap;
  double seconds;
  int iterations;
  /* The rest is only for a solution. */
  int status;
  const char* status_name; /* Such as "optimal". */
  const char* attempt;     /* The one that found these vectors, such as "warm_start". */
} sonclust_cone_point;

typedef struct sonclust_cone_settings {
  size_t size;
  const char* step_rule;        /* "mehrotra" by default; "mty" or "mty-narrow". */
  double feasibility_tolerance; /* These three are 1e-8 by default. */
  double gap_tolerance;
  double certificate_tolerance;
  double reduced_tolerance; /* For the inaccurate statuses; 1e-5 by default. */
  double time_limit;        /* In seconds; none by default. */
  int max_iterations;
  int threads; /* 1 by default. */
  /* Sees each iterate, which lasts until it returns. It returns 0 to stop the solver. */
  int (*callback)(const sonclust_cone_point* iterate, void* context);
  void* context;
} sonclust_cone_settings;

/* It solves a program, and then others like it. */
typedef struct sonclust_cone_solver sonclust_cone_solver;

/* `settings` may be NULL. */
sonclust_code sonclust_cone_solver_new(const sonclust_cone_program* program,
                                       const sonclust_cone_settings* settings,
                                       sonclust_cone_solver** solver);

/* Replaces the program, and keeps the analysis if the cones and patterns are the same. Updates and
 * solves then allocate nothing. After an error the solver still has the old program. */
sonclust_code sonclust_cone_solver_update(sonclust_cone_solver* solver,
                                          const sonclust_cone_program* program);

/* Gives the next warm start this point, in place of the last solution. */
sonclust_code sonclust_cone_solver_start_from(sonclust_cone_solver* solver, const double* x,
                                              const double* z);

/* Unless `warm_start` is 0, it starts near the last solution, and falls back on a cold start. The
 * solution belongs to the solver, and lasts until its next solve or start_from. */
sonclust_code sonclust_cone_solver_solve(sonclust_cone_solver* solver, int warm_start,
                                         const sonclust_cone_point** solution);

/* Like the other functions that free, it accepts NULL. */
void sonclust_cone_solver_free(sonclust_cone_solver* solver);

/* ---- Clustering ---- */

typedef struct sonclust_data {
  size_t size;
  int64_t rows;
  int64_t columns;
  const double* values; /* Row by row. NaN is a gap. */
  /* For compressed sparse rows: row i has the values row_starts[i] to row_starts[i + 1] - 1. */
  const int64_t* row_starts;
  const int* value_columns;
} sonclust_data;

/* Between two rows of the data, counted from 0. This struct will not grow. */
typedef struct sonclust_edge {
  int i;
  int j;
  double weight;
} sonclust_edge;

/* The options have the meanings, the words and the defaults of the program's. */
typedef struct sonclust_request {
  size_t size;

  /* The goal of sonclust_fit: a lambda, a number of clusters, or neither, and then it is chosen. */
  double lambda;
  int has_lambda; /* Needed only for a lambda of 0. */
  int clusters;

  /* The goal of sonclust_fit_path: these levels, the top of the tree, or neither, for all of it. */
  const double* lambdas;
  int lambda_count;
  int max_clusters;

  /* The data. */
  const double* weights;        /* One for each row. A row of weight 0 is left out. */
  const double* column_weights; /* One for each column. */
  const int* categorical;       /* For each column: do its numbers stand for categories? */
  int impute;
  int drop_incomplete;
  int standardize;
  int density_weights;

  /* The graph. */
  const char* metric; /* "euclidean", "cosine" or "precomputed". */
  const char* graph;  /* "knn", "auto", "diffusion", "best", "complete", "chain" or "grid". */
  double phi;
  int has_phi; /* Needed only for a phi of 0. */
  int neighbors;
  const sonclust_edge* edges; /* Your own graph. */
  int64_t edge_count;
  const int* neighbor_lists; /* For each row, `list_length` rows near it; -1 is no row. */
  int list_length;
  int grid_width;

  /* The search. */
  int reweight; /* 1 turns it on, and -1 off. */
  int ranges;   /* Proves each partition over an interval of lambda. */
  int min_size;
  int assign;
  const char* solver;    /* "auto", "mty", "mty-narrow", "mehrotra" or "admm". */
  const char* test;      /* "polished" or "published". */
  const char* precision; /* "auto", "double" or "extended". */
  double time_limit;     /* In seconds; none by default. */
  int max_iterations;
  int threads; /* One for each core by default. */
  /* Called often. It returns 0 to end the run, as SONCLUST_INTERRUPTED. */
  int (*may_continue)(void* context);
  void* context;

  /* A file to write the proof to. For a path it implies `ranges`. sonclust_verify ignores it. */
  const char* certificate;
} sonclust_request;

enum {
  SONCLUST_CERTIFIED = 0, /* With any other status, the labels are a best guess. */
  SONCLUST_INCONCLUSIVE = 1,
  SONCLUST_ITERATION_LIMIT = 2,
  SONCLUST_TIME_LIMIT = 3,
  SONCLUST_INTERRUPTED = 4
};

/* Something that the user should know about their input or its result. */
typedef struct sonclust_notice {
  size_t size;
  const char* code; /* Such as "disconnected_graph". */
  const char* text;
  int64_t row_count;
  const int64_t* rows;
  int is_warning;
} sonclust_notice;

/* The partition at one lambda. */
typedef struct sonclust_clustering {
  size_t size;
  int status;
  int clusters;
  const char* status_name;
  double lambda;

  /* These have an entry for each row of the data. */
  int64_t rows;
  const int* labels;              /* From 0, by first appearance; -1 if the row was left out. */
  const unsigned char* certified; /* Is the row's cluster proved? */
  const unsigned char* outliers;  /* Is it too small to count? NULL if there is no least size. */
  const int* groups;              /* With `assign`, and otherwise NULL. They are not proved. */

  int64_t features;
  const double* centroids; /* A row for each cluster, in the model's features: after any scaling. */
  double centroid_error;   /* A proved bound on the error of each, or NaN. */
  double objective;
  /* With `ranges`, the labels are proved all over this interval. NaN if there is none. */
  double range_from;
  double range_to;

  const char* graph;
  const char* route;
  const char* method;
  int iterations;
  int notice_count;
  const sonclust_notice* const* notices;
} sonclust_clustering;

/* Cleans the data, builds the model, and finds and proves its clusters. `request` may be NULL. */
sonclust_code sonclust_fit(const sonclust_data* data, const sonclust_request* request,
                           sonclust_clustering** clustering);
void sonclust_clustering_free(sonclust_clustering* clustering);

typedef struct sonclust_path {
  size_t size;
  int status; /* It is certified if every level is. */
  int level_count;
  const char* status_name;
  const sonclust_clustering* const* levels; /* By rising lambda. They are freed with the path. */
  /* SciPy's linkage matrix, with 4 columns. Its leaves are the rows that were kept, in order. */
  int64_t linkage_rows;
  const double* linkage;
  const sonclust_notice* const* notices;
  int notice_count;
} sonclust_path;

/* The same for many values of lambda. */
sonclust_code sonclust_fit_path(const sonclust_data* data, const sonclust_request* request,
                                sonclust_path** path);
void sonclust_path_free(sonclust_path* path);

/* What sonclust_verify requires, beyond the request. */
typedef struct sonclust_requirements {
  size_t size;
  const int* labels; /* They must be the certificate's partition, under any names. */
  int64_t label_count;
  int whole;        /* Every cluster must be claimed. */
  int chosen_count; /* The partition must be the one that a chosen count gives. */
} sonclust_requirements;

typedef struct sonclust_verdict {
  size_t size;
  const char* text; /* What was proved, or why the certificate is rejected. */
  int accepted;
} sonclust_verdict;

/* Checks the file of a certificate. It must have any lambda or count of the request; and with data,
 * its model must be the one that the request builds. Those three pointers may be NULL. A rejection
 * is no error, so look at `accepted`. */
sonclust_code sonclust_verify(const char* certificate, const sonclust_data* data,
                              const sonclust_request* request,
                              const sonclust_requirements* requirements,
                              sonclust_verdict** verdict);
void sonclust_verdict_free(sonclust_verdict* verdict);

#ifdef __cplusplus
}
#endif

#endif
