/* NumPy and SciPy take these from the C runtime, and Wine's lacks them. On Windows a long double is a double. */
typedef struct { double re, im; } wide;
typedef struct { float re, im; } narrow;

double creal(wide z) { return z.re; }
double cimag(wide z) { return z.im; }
float crealf(narrow z) { return z.re; }
float cimagf(narrow z) { return z.im; }
double creall(wide z) { return z.re; }
double cimagl(wide z) { return z.im; }
