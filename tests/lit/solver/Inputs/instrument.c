#include <fenv.h>
#include <stdio.h>

#include "level.h"
#include "square-law.h"

static void solve(level_fit* fit, const char* title) {
  level_estimate twice;
  const level_status status = level_solve(fit);
  const int rounding = fegetround();
  printf("%s: status %d, %zu cluster, confirmed %d, ", title, status, level_cluster_count(fit),
         level_is_confirmed(fit, 0));
  if (level_get(fit, 0, "twice", &twice) != level_OK) {
    puts(level_error(fit));
    return;
  }
  fesetround(FE_TONEAREST);
  printf("twice in [%.2f, %.2f]\n", twice.lo, twice.hi);
  fesetround(rounding);
}

static void show_inner_box(level_fit* fit) {
  double lo = 0, hi = 0;
  const level_status unasked = level_get_inner_box(fit, 0, "a", &lo, &hi);
  level_set_option(fit, "inner-box", 1);
  level_solve(fit);
  level_get_inner_box(fit, 0, "a", &lo, &hi);
  printf("inner box: unasked %d, inside %d, nearly all %d\n", unasked, lo >= 8.5 && hi <= 12, hi - lo > 3.4);
}

static void show_error(const level_fit* fit, level_status status) { printf("%d %s\n", status, level_error(fit)); }

int main(int argc, char** argv) {
  const double values[] = {10, 10.5, 50};
  level_fit* fit = level_new();
  square_law_fit* squared = square_law_new();
  FILE* json = fopen(argv[argc - 1], "w");
  fesetround(FE_UPWARD);

  solve(fit, "file");
  fputs(level_json(fit), json);
  fclose(json);
  level_set_column(fit, "d", "y", values, 2);
  level_set_constant(fit, "width", 2);
  solve(fit, "columns");
  show_inner_box(fit);
  level_set_column(fit, "d", "y", values, 3);
  solve(fit, "apart");

  show_error(fit, level_set_file(fit, "D", "level.csv"));
  show_error(fit, level_set_option(fit, "tolerance", 2));
  show_error(fit, level_set_column(fit, "d", "y", NULL, 3));
  level_set_constant(fit, "power", 3);
  show_error(fit, level_solve(fit));
  level_free(fit);

  printf("squared: status %d, ", square_law_solve(squared));
  printf("%zu clusters\n", square_law_cluster_count(squared));
  square_law_set_option(squared, "time-limit", 0);
  printf("no time: status %d\n", square_law_solve(squared));
  square_law_free(squared);
  printf("rounding kept: %d\n", fegetround() == FE_UPWARD);
  return 0;
}
