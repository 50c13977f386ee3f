// Reads calls of the function that argv[1] names, each as four arguments and a result. Prints the worst error in ulps
// against long double, the index of that call, and the number of calls.
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

_Static_assert(LDBL_MANT_DIG >= 64 && LDBL_MAX_EXP >= 4096, "the reference needs a long double wider than a double");

#define UNARY(function) \
  if (strcmp(name, #function) == 0) return function##l(a);

static long double reference(const char *name, long double a, long double b, long double c, long double d) {
  UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan) UNARY(sinh) UNARY(cosh) UNARY(tanh)
  UNARY(exp) UNARY(expm1) UNARY(log) UNARY(log1p) UNARY(log2) UNARY(log10) UNARY(cbrt)
  if (strcmp(name, "atan2") == 0) return atan2l(a, b);
  // ECMAScript differs from C in the powers of 1 and -1 that are not finite.
  if (strcmp(name, "pow") == 0) return fabsl(a) == 1 && !isfinite(b) ? NAN : powl(a, b);
  if (strcmp(name, "hypot") == 0)
    return isinf(a) || isinf(b) || isinf(c) || isinf(d) ? INFINITY : sqrtl(a * a + b * b + c * c + d * d);
  return NAN;
}

/** Infinity counts as the number after the greatest double, so that a result near overflow has a finite error. */
static long double clamp(long double value) { return fmaxl(-0x1p1024L, fminl(value, 0x1p1024L)); }

static double ulps(double actual, long double exact) {
  const double WRONG = 1e300;
  if (isnan(actual) || isnan(exact)) return isnan(actual) && isnan(exact) ? 0 : WRONG;
  if (!signbit(actual) != !signbit(exact)) return WRONG;
  long double size = fmaxl(DBL_MIN, fminl(fabsl(exact), DBL_MAX));
  return fminl(ldexpl(fabsl(clamp(actual) - clamp(exact)), 52 - ilogbl(size)), WRONG);
}

int main(int argc, char **argv) {
  if (argc != 2) return 1;
  double call[5], worst = 0;
  long count = 0, worstIndex = 0;
  for (; fread(call, sizeof call, 1, stdin) == 1; count++) {
    double error = ulps(call[4], reference(argv[1], call[0], call[1], call[2], call[3]));
    if (error > worst) worst = error, worstIndex = count;
  }
  printf("[%.17g,%ld,%ld]\n", worst, worstIndex, count);
}
