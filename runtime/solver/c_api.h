/* Written by hullfit: the C interface of one compiled model. */
#ifndef hullfit_solver_INCLUDED
#define hullfit_solver_INCLUDED

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using): this is C */

/* The data, settings and latest answer of a fit. Use each from one thread at a time; several may run at once. */
typedef struct hullfit_solver_fit hullfit_solver_fit;

/* The numbers are the exit codes of `hullfit solve`. */
typedef enum {
  hullfit_solver_OK = 0,     /* After solving: there is at least one cluster of solutions. */
  hullfit_solver_ERROR = 1,  /* The error function says why. */
  hullfit_solver_EMPTY = 3,  /* It is proved that there is no solution. */
  hullfit_solver_STOPPED = 4 /* The clusters are coarse, but hold every solution. */
} hullfit_solver_status;

/* A parameter or derived quantity over one cluster. The limits lo and hi are guaranteed. Under a cost, best and
   se are the best value and its standard error, and mean and sd repeat them. Under hits, best is the value at the point
   with the most hits, and se is NaN. */
typedef struct {
  double mean, sd, lo, hi, best, se;
} hullfit_solver_estimate;

/* The least cost lies between lo and hi; it is proved if they are at most 1% of delta apart. The limits hold every
   point that costs at most hi + delta. What has no meaning is NaN, like the scale of bars that were known. */
typedef struct {
  double lo, hi, delta, dof, p_value, scale;
  int proved;
} hullfit_solver_minimum;

/* NOLINTEND(modernize-use-using) */

/* Null if memory has run out. */
hullfit_solver_fit* hullfit_solver_new(void);
void hullfit_solver_free(hullfit_solver_fit* fit);

/* What is set is copied, and stays until it is set again. A data block takes a file or columns, whichever came last;
   NaN is a missing value. The options are "tolerance", "effort", "threads", "time-limit" (in seconds) and
   "inner-box" (0 or 1). */
hullfit_solver_status hullfit_solver_set_file(hullfit_solver_fit* fit, const char* block, const char* path);
hullfit_solver_status hullfit_solver_set_column(hullfit_solver_fit* fit, const char* block, const char* column,
                                                const double* values, size_t count);
hullfit_solver_status hullfit_solver_set_constant(hullfit_solver_fit* fit, const char* name, double value);
hullfit_solver_status hullfit_solver_set_option(hullfit_solver_fit* fit, const char* name, double value);

/* Prints nothing, and leaves signals and the floating-point environment as they were. */
hullfit_solver_status hullfit_solver_solve(hullfit_solver_fit* fit);
/* Ends the solve that is under way, like a time limit. Any thread or signal handler may call it. */
void hullfit_solver_stop(hullfit_solver_fit* fit);

/* Clusters are numbered from 0, the best first. A confirmed one has a point that is proved to be a solution. */
size_t hullfit_solver_cluster_count(const hullfit_solver_fit* fit);
int hullfit_solver_is_confirmed(const hullfit_solver_fit* fit, size_t cluster);
hullfit_solver_status hullfit_solver_get(hullfit_solver_fit* fit, size_t cluster, const char* name,
                                         hullfit_solver_estimate* estimate);
/* A parameter's side of a box that holds only solutions. An error unless "inner-box" is 1 and a box was found. */
hullfit_solver_status hullfit_solver_get_inner_box(hullfit_solver_fit* fit, size_t cluster, const char* name,
                                                   double* lo, double* hi);
/* An error unless the model minimises a cost. */
hullfit_solver_status hullfit_solver_get_minimum(hullfit_solver_fit* fit, hullfit_solver_minimum* minimum);

/* The estimate has grown. The function `get` fills only its first four numbers, for programs that were compiled with an
   older header; this one fills `size` bytes, and the macro calls it. */
hullfit_solver_status hullfit_solver_get_sized(hullfit_solver_fit* fit, size_t cluster, const char* name,
                                               hullfit_solver_estimate* estimate, size_t size);
#define hullfit_solver_get(fit, cluster, name, estimate) \
  hullfit_solver_get_sized(fit, cluster, name, estimate, sizeof(hullfit_solver_estimate))

/* UTF-8 text, never null. The report and the JSON last until the next solve, the error until the next call. */
const char* hullfit_solver_report(const hullfit_solver_fit* fit);
const char* hullfit_solver_json(const hullfit_solver_fit* fit);
const char* hullfit_solver_error(const hullfit_solver_fit* fit);

#ifdef __cplusplus
}
#endif

/* In C++, a structured binding names the four numbers that an estimate had at first. */
#ifdef __cpp_structured_bindings
extern "C++" {
#include <utility>
template <>
struct std::tuple_size<hullfit_solver_estimate> : std::integral_constant<size_t, 4> {};
template <size_t Index>
struct std::tuple_element<Index, hullfit_solver_estimate> {
  using type = double;
};
template <size_t Index>
double& get(hullfit_solver_estimate& from) {
  return Index == 0 ? from.mean : Index == 1 ? from.sd : Index == 2 ? from.lo : from.hi;
}
template <size_t Index>
double get(const hullfit_solver_estimate& from) {
  hullfit_solver_estimate copy = from;
  return get<Index>(copy);
}
}
#endif

#endif
